"""What each fault of the data would do to the balance of each cohort of the population at hand.

A pattern is an array (population, shape, cohort): the people whom the censuses would seem to lose beyond those who
die. A fault is a sum of shapes with normal weights, whose means and spreads are fitted elsewhere.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.joint_fit.cohorts import CohortMatrices, cohorts

Shapes = dict[str, Array]
"""This holds patterns by the name of their size."""
_ADULT = 15
_MORTALITY_DECLINE = 0.01
"""Mortality is taken to fall by this share a year. That only shares the deaths out between neighbouring cohorts."""
USUAL_COMPLETENESS = 0.7
"""This stands for the real completeness in the noise of the deaths, so that the estimate is exactly proportional to
them.
"""


@dataclass(frozen=True, eq=False)
class Stocks:
    """Holds the counts as arrays (population, five-year group), with the last group open.

    Deaths and migrants are totals over the interval.
    """

    first_age: int
    years: float
    first: Array
    second: Array
    deaths: Array
    migrants: Array

    @cached_property
    def starts(self) -> Array:
        return self.first_age + 5.0 * np.arange(self.first.shape[-1])

    @cached_property
    def middles(self) -> Array:
        return self.starts + 2.5

    @cached_property
    def cohorts(self) -> CohortMatrices:
        return cohorts(self.first_age, int(self.starts[-1]), self.years)

    @cached_property
    def people(self) -> Array:
        return (self.first + self.second) / 2

    @cached_property
    def lost(self) -> Array:
        """Each cohort lost those counted at first and the net migrants, less those counted in the end."""
        return self.miscounted(self.first[:, None], self.second[:, None])[:, 0] + self.met(self.migrants[:, None])[:, 0]

    @cached_property
    def registered(self) -> Array:
        return self.met(self.deaths[:, None])[:, 0]

    def miscounted(self, first: Array, second: Array) -> Array:
        return first @ self.cohorts.at_first - second @ self.cohorts.at_second

    def met(self, events: Array) -> Array:
        """Events (population, shape, group), by cohort."""
        return events @ self.cohorts.during + (events * self._growth[:, None]) @ self.cohorts.drift

    def recounted(self, first: Array, second: Array) -> Array:
        """Gives the pattern of each census counting these shares (shape, group) too many."""
        return self.miscounted(self.first[:, None] * first, self.second[:, None] * second)

    def about_adult_mean(self, shapes: Array, weights: Array) -> Array:
        """Completeness and coverage are defined on ages 15 and over, so no other fault may change their level."""
        adults = (weights * (self.starts >= _ADULT))[:, None]
        return shapes - np.nan_to_num(divide((adults * shapes).sum(axis=-1), adults.sum(axis=-1)))[..., None]

    @cached_property
    def _growth(self) -> Array:
        return (np.log((self.second + 1) / (self.first + 1)) / self.years).clip(-0.1, 0.1) - _MORTALITY_DECLINE


def coverage(ledger: Stocks) -> Array:
    """Gives the pattern per unit of ln(k2/k1) or, with one census, per unit of growth that the first guess has in
    excess.
    """
    return ledger.recounted(np.array([[-0.5]]), np.array([[0.5]]))


def slope(ledger: Stocks, deaths: Array) -> Array:
    """Gives the pattern per unit of relative rise in completeness with ten years of age.

    `deaths` are corrected ones, here and below.
    """
    rise = ledger.about_adult_mean(ledger.middles.clip(_ADULT)[None] / 10, deaths)
    return -ledger.met(deaths[:, None] * rise)


def bends(ledger: Stocks, deaths: Array) -> Array:
    """Departures of completeness from a straight line."""
    return ledger.met(deaths[:, None] * ledger.about_adult_mean(_bell(ledger.middles, [5, 25, 45, 65, 85], 15), deaths))


def splitting(ledger: Stocks) -> Array:
    """Gives the people whom the spline puts in the wrong cohort: more where the groups are uneven, and none if none is
    split.
    """
    edges = ledger.cohorts.ages[1:]
    unevenness = abs(np.diff(ledger.first[:, :-1], 3, axis=-1))
    nearby = _bell(ledger.starts[2:-2], edges, 8).T
    misplaced = (unevenness[:, None] @ (nearby / nearby.sum(axis=0)))[:, 0] * abs(np.sin(np.pi * ledger.years / 5))
    return misplaced[..., None] * np.diff(np.eye(len(edges) + 1), axis=0)


def migration(ledger: Stocks) -> Shapes:
    """Gives the patterns per net arrival per person and year.

    The first is Rogers and Castro's standard, and the rest vary it.
    """
    ages = ledger.middles
    rates = {
        "migration": _standard_migration(ages),
        "migration_young": _bell(ages, [5, 15, 22, 29, 37], 7),
        "migration_old": np.vstack([_bell(ages, [47, 62], 11), np.ones_like(ages)]),
    }
    return _migrating(ledger, rates)


def mixed_migration(ledger: Stocks) -> Shapes:
    """Gives the patterns of the flows that real populations add to that of workers.

    Each may go either way on its own.
    """
    ages = ledger.middles
    rates = {
        "mixed_workers": _standard_migration(ages),
        "mixed_youth": _bell(ages, [22], 7),
        "mixed_students": _bell(ages, [20], 5) - 0.7 * _bell(ages, [29], 6),
        "mixed_families": np.exp(-np.clip(ages[None] - 30, 0, None) / 22),
        "mixed_children": _bell(ages, [5, 15], 7),
        "mixed_retired": _bell(ages, [62], 11),
        "mixed_oldest": _bell(ages, [80], 11),
        "mixed_uneven": np.eye(len(ages)),
    }
    return _migrating(ledger, rates)


def _standard_migration(ages: Array) -> Array:
    past_peak = ages[None] - 20.5
    return (0.02 * np.exp(-0.1 * ages) + 0.06 * np.exp(-0.1 * past_peak - np.exp(-0.4 * past_peak)) + 0.002) / 0.017


def _migrating(ledger: Stocks, rates: Shapes) -> Shapes:
    return {name: -ledger.met(ledger.people[:, None] * ledger.years * rate) for name, rate in rates.items()}


def undercount(ledger: Stocks) -> Shapes:
    """Gives the patterns per share of children, young adults or the old who are missed, by both censuses alike or by
    one more.
    """
    ages = ledger.middles
    young = np.vstack([np.exp(-(ages - 7.5) / 4) / 3, _bell(ages, [25], 10)])
    others = np.vstack([_bell(ages, [17, 25, 35], 7), np.clip((ages - 55) / 30, 0, 1) / 2])
    young, others = (-ledger.about_adult_mean(shapes, ledger.people) for shapes in (young, others))
    blocks = np.eye(len(ages))[ages < 45]
    change = np.concatenate([young.sum(axis=1, keepdims=True), others / 3], axis=1)
    return {
        "undercount": ledger.recounted(young, young),
        "undercount_shape": ledger.recounted(others, others),
        "undercount_uneven": ledger.recounted(blocks, blocks),
        "undercount_change": ledger.recounted(-change, change),
    }


def misstatement(ledger: Stocks, deaths: Array) -> Shapes:
    """Gives the patterns per year added to ages: in all sources alike, in the deaths alone, or in one census more than
    in the other.
    """
    edges = ledger.starts
    adults, by_group = np.clip((edges[None] - 10) / 15, 0, 1), np.eye(len(edges))
    old, tens = np.clip((edges[None] - 52) / 25, 0, None), adults * np.where(edges % 10, -1, 1)
    old_shapes = np.vstack([_bell(edges, [45, 60, 75, 90], 11), by_group[edges >= 45] / 2])
    first, second, died = (_near_edges(counts)[:, None] for counts in (ledger.first, ledger.second, deaths))

    def pushed(near_edges: Array, years_added: Array) -> Array:
        return (near_edges * years_added) @ (by_group - np.eye(len(edges), k=-1))

    def in_deaths(added: Array) -> Array:
        return -ledger.met(pushed(died, added))

    def in_all(added: Array) -> Array:
        return ledger.miscounted(pushed(first, added), pushed(second, added)) + in_deaths(added)

    def in_one_census(added: Array) -> Array:
        return ledger.miscounted(-pushed(first, added), pushed(second, added))

    return {
        "overstatement": in_all(old),
        "overstatement_of_deaths": in_deaths(old),
        "overstatement_change": in_one_census(old),
        "overstatement_shape": in_all(old_shapes),
        "overstatement_shape_of_deaths": in_deaths(old_shapes[:4]),
        "heaping": in_all(adults),
        "heaping_of_deaths": in_deaths(adults),
        "heaping_change": in_one_census(np.vstack([adults, tens / 2])),
        "heaping_onset": in_all(np.vstack([by_group[1:6], np.clip((edges - 20) / 30, 0, 1)])),
        "heaping_on_tens": in_all(np.vstack([tens, tens * _bell(edges, [15, 35, 70], 20) / 2])),
        "heaping_on_tens_of_deaths": in_deaths(tens),
        "heaping_uneven": in_all(by_group[1:]),
    }


def roughness(ledger: Stocks, deaths: Array) -> Array:
    """Gives the patterns per unit of relative error in each age group of each source, and in broad bands of age."""
    by_group = np.vstack(
        [np.diag(1 + np.clip((ledger.middles - 50) / 30, 0, 1)), _bell(ledger.middles, range(10, 90, 15), 12)]
    )
    return np.concatenate(
        [
            ledger.recounted(by_group, 0 * by_group),
            ledger.recounted(0 * by_group, by_group),
            ledger.met(deaths[:, None] * by_group),
        ],
        axis=1,
    )


def noise_in_censuses(ledger: Stocks) -> tuple[Array, Array]:
    """Gives the Poisson noise in the first count of each group, and in the second."""
    return (
        np.sqrt(ledger.first + 1)[..., None] * ledger.cohorts.at_first,
        -np.sqrt(ledger.second + 1)[..., None] * ledger.cohorts.at_second,
    )


def noise_in_deaths(ledger: Stocks, deaths: Array, death_years: float) -> Array:
    """Gives the Poisson noise in deaths that were registered for `death_years` only."""
    return np.sqrt((deaths + 1) * ledger.years / death_years / USUAL_COMPLETENESS)[..., None] * ledger.cohorts.during


def instability(ledger: Stocks) -> Shapes:
    """Gives the patterns per unit of growth by age that one census hides: from falling fertility or mortality, or waves
    of births.
    """
    ages = ledger.middles
    rates = {
        "fertility_decline": (np.tanh((ages - np.array([[8], [18], [28], [40]])) / 7) - 1) / 2,
        "ageing": np.clip((ages[None] - 45) / 40, 0, 1),
        "waves": _bell(ages, range(5, 90, 7), 6),
    }
    centred = {name: ledger.about_adult_mean(rate, ledger.people) * ledger.years for name, rate in rates.items()}
    return {name: ledger.recounted(rate / 2, -rate / 2) for name, rate in centred.items()}


def _bell(ages: Array, centres: object, width: float) -> Array:
    return np.exp(-(((ages - np.asarray(centres, dtype=float)[:, None]) / width) ** 2))


def _near_edges(counts: Array) -> Array:
    """Gives the count per year of age just below the start of each group. Nothing moves up into the first."""
    fall = ((counts[:, -2:-1] + 1) / (counts[:, -3:-2] + 1)).clip(0.2, 1.5)
    inner = (2 * counts[:, :-2] + counts[:, 1:-1]) / 3
    return np.concatenate([0 * fall, inner, counts[:, -2:-1] * fall ** (1 / 3)], axis=-1) / 5
