"""Mortality and completeness from the survival of cohorts between two censuses.

Groups are of five years, the last one open, and the censuses are `steps` times five years apart. Deaths, net migrants
and person-years are totals over the interval. Cohorts are named by their age at the first census.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, over_ages
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.roots import falling_root
from cabalidad.demography.summaries import summarise

_WHOLE_LEVELS = np.arange(1.0, 26)
_WIDEST_COMPLETENESS = 100


@checked
def open_cohorts(first: Array, second: Array, steps: int) -> tuple[Array, Array]:
    """People aged x and over at the first census, and the same cohorts at the second."""
    return from_age_up(first)[..., :-steps], from_age_up(second)[..., steps:]


@checked
def open_cohort_events(events: Array, steps: int) -> Array:
    """Deaths or migrants of each open cohort: the trapezoid mean of those above x, x + 5, … x + t.

    The straight line of P1/P2 on these deaths over P2 is that of Preston and Hill (1980).
    """
    above = from_age_up(events)
    count = above.shape[-1] - steps
    weights = np.array([0.5, *[1] * (steps - 1), 0.5]) / steps
    return np.sum([weight * above[..., step : step + count] for step, weight in enumerate(weights)], axis=0)


@checked
def project_open_cohorts(first: Array, exits: Array, person_years: Array, steps: int) -> Array:
    """What is left of each open cohort when people leave at the rates `exits` / `person_years`.

    A cohort meets the mean rate of its own group and the next, less a twelfth of the rates' second difference, since it
    spends most of the step near the age between them. The last two groups move as one.
    """
    rates = _rates(exits, person_years)
    met = (rates[..., :-1] + rates[..., 1:]) / 2
    bend = np.diff(rates[..., 1:-1], 2)  # without the first group, whose rate says nothing of the curve after it
    if bend.shape[-1]:
        met[..., 2:-1] -= (bend + np.concatenate([bend[..., 1:], bend[..., -1:]], axis=-1)) / 24
    oldest = _rates(exits[..., -2:].sum(axis=-1), person_years[..., -2:].sum(axis=-1))
    met[..., -1] = (oldest + rates[..., -1]) / 2
    survival = np.exp(-5 * met)
    people = first
    for step in range(steps):
        merged = np.concatenate([people[..., :-2], people[..., -2:].sum(axis=-1, keepdims=True)], axis=-1)
        people = merged * survival[..., step:]
    return from_age_up(people)


@checked
@dataclass(frozen=True, eq=False)
class Projection:
    """The forward projection of the first census, as Bennett and Horiuchi (1981) describe it."""

    first: Array
    second: Array
    deaths: Array
    person_years: Array
    migrants: Array
    steps: int

    def survivors(self, completeness: ArrayLike = 1.0) -> Array:
        """Of each open cohort, under the registered deaths divided by `completeness`."""
        exits = self.deaths / over_ages(completeness) - self.migrants
        return project_open_cohorts(self.first, exits, self.person_years, self.steps)

    def ratio(self, completeness: ArrayLike = 1.0) -> Array:
        """Projected over observed losses by death. Without migration, (P1 - projected) / (P1 - P2)."""
        return self._ratio(self.survivors(np.inf), completeness)

    def completeness(self, used: slice) -> Array:
        """The completeness at which the median ratio of the cohorts at these positions is 1."""
        undying = self.survivors(np.inf)

        def excess(log_completeness: Array, rows: Mask) -> Array:
            counts = np.broadcast_arrays(self.first, self.second, self.deaths, self.person_years, self.migrants)
            first, second, deaths, person_years, migrants = (count[rows] for count in counts)
            some = Projection(first, second, deaths, person_years, migrants, self.steps)
            return summarise(some._ratio(undying[rows], np.exp(log_completeness))[..., used]) - 1

        one_pass = summarise(self._ratio(undying, 1.0)[..., used])
        start, limit = np.log(np.where(one_pass > 0, one_pass, np.nan)), np.log(_WIDEST_COMPLETENESS)
        return np.exp(falling_root(excess, start, 0.05, -limit, limit))

    def _ratio(self, undying: Array, completeness: ArrayLike) -> Array:
        counted = from_age_up(self.second)[..., self.steps :]
        return divide(undying - self.survivors(completeness), undying - counted)


class SurvivalChains(NamedTuple):
    survival: Array
    """Over ten years, of each closed cohort and then of the open one."""
    relative_years: Array
    """L(x) of each closed group, over L(0) or L(5): whichever lies a multiple of ten years below."""
    open_factor: Array
    weight_0_4: Array
    weight_5_9: Array

    @checked
    def life_years(self, years_0_4: Array, years_5_9: Array) -> Array:
        """The T(0) that follows from each of several values of 5L0 and 5L5."""
        return over_ages(self.weight_0_4) * years_0_4 + over_ages(self.weight_5_9) * years_5_9


@checked
def carrier_hobcraft_chains(first: Array, second: Array) -> SurvivalChains:
    """T(0) as a weighted sum of 5L0 and 5L5, from censuses ten years apart. Carrier and Hobcraft (1971)."""
    cohorts = np.concatenate([first[..., :-3], first[..., -3:].sum(axis=-1, keepdims=True)], axis=-1)
    survival = divide(second[..., 2:], cohorts)
    relative = np.ones((*survival.shape[:-1], first.shape[-1] - 1))
    for group in range(2, relative.shape[-1]):
        relative[..., group] = relative[..., group - 2] * survival[..., group - 2]
    of_open = survival[..., -1]
    factor = np.where(of_open < 1, divide(of_open, 1 - of_open), np.nan)
    from_0, from_5 = (
        chain.sum(axis=-1) + factor * chain[..., -1] for chain in (relative[..., ::2], relative[..., 1::2])
    )
    return SurvivalChains(survival, relative, factor, from_0, from_5)


def carrier_hobcraft_level(chains: SurvivalChains, family: ModelFamily, nearest: bool = False) -> Array:
    """The level whose own T(0) is the one that its 5L0 and 5L5 lead to: between whole levels, or the nearest of them.

    NaN if no level from 1 to 25 is.
    """
    tables = family.at_level(_WHOLE_LEVELS)
    excess = chains.life_years(tables.person_years(0, 5), tables.person_years(5, 10)) - tables.person_years(0)
    crosses = (excess[..., :-1] >= 0) & (excess[..., 1:] < 0)
    below = crosses.argmax(axis=-1)
    before, after = (np.take_along_axis(excess, (below + step)[..., None], axis=-1)[..., 0] for step in (0, 1))
    level: Array = np.where(crosses.any(axis=-1), _WHOLE_LEVELS[below] + divide(before, before - after), np.nan)
    return np.round(level) if nearest else level


def _rates(events: Array, person_years: Array) -> Array:
    """Zero for a group in which nobody lives."""
    return events / np.where(person_years == 0, np.inf, person_years)
