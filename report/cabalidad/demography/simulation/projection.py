"""Carries populations forward a quarter of a year at a time, and records what truly happened."""

import math
from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.simulation.rates import (
    CELL_AGES,
    CELLS_PER_YEAR,
    OLDEST,
    SEX_SHARES,
    STABLE_UNTIL,
    STEP,
    VitalRates,
)
from cabalidad.demography.simulation.scenario import Scenario
from cabalidad.demography.survival_table import SurvivalTable, survivors_from_q

_INFANT_YEARS_LIVED = 0.25


@dataclass(frozen=True, eq=False)
class History:
    """Holds the true counts, with single ages 0 to 109 on the last axis.

    The first axis is the population, and females come before males.
    """

    scenario: Scenario
    censuses: Array
    """The axes are (population, census, sex, age)."""
    interval_deaths: Array
    """The axes of this and the next two are (population, interval between censuses, sex, age)."""
    interval_migrants: Array
    interval_person_years: Array
    years: np.ndarray
    """These are the calendar years from the one before the first census to the one after the last."""
    deaths: Array
    """The axes of the deaths and of the migrants are (population, year, sex, age)."""
    migrants: Array
    birth_years: np.ndarray
    births: Array
    """The axes are (population, birth year, age of the mother up to 49), and the sexes are added up."""

    def life_table(self) -> SurvivalTable:
        """Gives the true period table of each population, interval and sex."""
        rates = np.nan_to_num(divide(self.interval_deaths, self.interval_person_years), nan=1.0)
        ax = np.append(_INFANT_YEARS_LIVED, np.full(OLDEST - 1, 0.5))
        q = np.minimum(rates / (1 + (1 - ax) * rates), 1)
        lx = survivors_from_q(q)[..., :-1]
        return SurvivalTable(np.arange(OLDEST, dtype=float), lx, lx * (1 - (1 - ax) * q))


def project(scenario: Scenario) -> History:
    census_years = np.array(scenario.census_years)
    if len(census_years) < 2 or (np.diff(census_years) <= 0).any() or (census_years * CELLS_PER_YEAR % 1).any():
        raise ValueError("census_years must be two or more rising decimal years, on quarters")
    rates, count = VitalRates(scenario), scenario.populations
    birth_years = np.arange(math.floor(census_years[0]) + STABLE_UNTIL, math.floor(census_years[-1]) + 2)
    years = birth_years[birth_years >= math.floor(census_years[0]) - 1]
    censuses = np.zeros((count, len(census_years), 2, OLDEST))
    by_interval = np.zeros((3, count, len(census_years) - 1, 2, OLDEST))
    by_year = np.zeros((2, count, len(years), 2, OLDEST))
    births = np.zeros((count, len(birth_years), 50))

    people = _stable_start(rates)
    for now in np.arange(birth_years[0], birth_years[-1] + 1, STEP):
        if now in census_years:
            censuses[:, list(census_years).index(now)] = _single_ages(people)
        before, time = people, now + STEP / 2 - census_years[0]
        people, born, died, arrived = _step(before, rates, time)
        births[:, int(now) - birth_years[0]] += _single_ages(born)[:, :50]
        if now >= years[0]:
            events = _single_ages(_by_age_at_event(died)), _single_ages(_by_age_at_event(arrived))
            by_year[:, :, int(now) - years[0]] += events
            interval = int(np.searchsorted(census_years, now, side="right")) - 1
            if 0 <= interval < len(census_years) - 1:
                by_interval[:, :, interval] += (*events, _single_ages(before + people) * STEP / 2)

    scale = (np.asarray(scenario.size) / censuses[:, 0].sum(axis=(1, 2)))[:, None, None, None]
    deaths, migrants, person_years = by_interval * scale
    yearly_deaths, yearly_migrants = by_year * scale
    return History(
        scenario,
        censuses * scale,
        deaths,
        migrants,
        person_years,
        years,
        yearly_deaths,
        yearly_migrants,
        birth_years,
        births * scale[..., 0],
    )


def _stable_start(rates: VitalRates) -> Array:
    survivors = np.exp(-np.cumsum(rates.hazard(STABLE_UNTIL), axis=-1))
    daughters = SEX_SHARES[0] * survivors[:, 0] * rates.fertility(STABLE_UNTIL) * STEP
    growth = np.zeros((len(survivors), 1))
    for _round in range(12):  # Coale's iteration for Lotka's equation
        growth += np.log((daughters * np.exp(-growth * CELL_AGES)).sum(axis=-1, keepdims=True)) / 28
    return SEX_SHARES[:, None] * survivors * np.exp(-growth * CELL_AGES)[:, None]


def _step(people: Array, rates: VitalRates, time: float) -> tuple[Array, Array, Array, Array]:
    """Gives the people a step later, the births by mother's cell, and deaths and migrants by the cell moved into."""
    surviving = np.exp(-rates.hazard(time))
    migration = rates.migration(time) * STEP
    entering = np.roll(people, 1, axis=-1)
    women_after = entering[:, 0] * surviving[:, 0] * (1 + migration[:, 0])
    born = rates.fertility(time) * STEP * (people[:, 0] + women_after) / 2
    entering[..., 0] = born.sum(axis=-1, keepdims=True) * SEX_SHARES
    staying = entering * surviving
    arrived = staying * migration
    return staying + arrived, born, entering - staying, arrived


def _by_age_at_event(by_cell_entered: Array) -> Array:
    """Half of what befalls a cohort during a step happens in the cell that it leaves."""
    half = by_cell_entered / 2
    half[..., 0] *= 2
    return half + np.concatenate([half[..., 1:], np.zeros_like(half[..., :1])], axis=-1)


def _single_ages(cells: Array) -> Array:
    return sum((cells[..., part::CELLS_PER_YEAR] for part in range(1, CELLS_PER_YEAR)), cells[..., ::CELLS_PER_YEAR])
