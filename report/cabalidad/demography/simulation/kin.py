"""What a census of a simulated population would learn by asking about relatives.

Arrays are (population, single age of the respondent from 0 to 69), with a sex axis between where it is said.
Answers are truthful, and relatives' deaths are unrelated.
"""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array
from cabalidad.demography.simulation.projection import History
from cabalidad.demography.simulation.rates import CELLS_PER_YEAR, OLDEST, SEX_SHARES, STEP, VitalRates

RESPONDENT_AGES = 70
MARRIAGE_AGES = (22.0, 25.0)
"""These are the mean ages at marriage of women and of men."""
FATHERS_OLDER_BY = 5
_SIBLING_SPREAD = 8.5
"""This is the standard deviation of the difference in age between siblings."""


@dataclass(frozen=True, eq=False)
class KinReports:
    children_born: Array
    """This and the next two are given per woman, by sex of the children."""
    children_surviving: Array
    births_last_year: Array
    mother_alive: Array
    father_alive: Array
    siblings_alive: Array
    """This share is of the siblings who reached 15, by their sex."""
    ever_married: Array
    """This and the next are given by sex of the respondent."""
    first_spouse_alive: Array
    newborn_survival: Array
    """This is the survival from birth to the census of those of both sexes who would be of each age."""


def kin_reports(history: History, census: int = -1) -> KinReports:
    """The mortality met before the history began is that of its stable start."""
    scenario, rates = history.scenario, VitalRates(history.scenario)
    now = scenario.census_years[census] - scenario.census_years[0]
    survival, newborn = _survival_to_census(rates, now)
    born, surviving, recent = _children(rates, now, newborn)
    married, spouse_alive = _spouses(survival)
    by_age = newborn.reshape(*newborn.shape[:-1], RESPONDENT_AGES, CELLS_PER_YEAR).mean(axis=-1)
    return KinReports(
        born,
        surviving,
        recent,
        *_parents(history, census, survival),
        _siblings(survival),
        married,
        spouse_alive,
        (by_age * SEX_SHARES[:, None]).sum(axis=1),
    )


def _survival_to_census(rates: VitalRates, now: float) -> tuple[Array, Array]:
    """Gives the survival to the census as (population, sex, j, x), for someone aged x + ½ at j + ½ years before it, and
    by step of birth for the newborn.
    """
    cells = OLDEST * CELLS_PER_YEAR
    from_cell = np.ones((rates.scenario.populations, 2, cells))
    yearly, newborn = [], []
    for steps_ago in range(RESPONDENT_AGES * CELLS_PER_YEAR):
        through = from_cell * np.exp(-rates.hazard(now - (steps_ago + 0.5) * STEP))
        newborn.append(through[..., 0])
        from_cell = np.concatenate([through[..., 1:], np.zeros_like(through[..., :1])], axis=-1)
        if steps_ago % CELLS_PER_YEAR == 1:
            yearly.append((from_cell[..., 1::CELLS_PER_YEAR] + from_cell[..., 2::CELLS_PER_YEAR]) / 2)
    return np.stack(yearly, axis=2), np.stack(newborn, axis=-1)


def _children(rates: VitalRates, now: float, newborn: Array) -> tuple[Array, Array, Array]:
    cells = RESPONDENT_AGES * CELLS_PER_YEAR
    totals = np.zeros((3, rates.scenario.populations, 2, cells))
    for steps_ago in range(cells - 1):
        fertility = rates.fertility(now - (steps_ago + 0.5) * STEP)
        in_step = (fertility[:, :-1] + fertility[:, 1:])[:, None, : cells - steps_ago - 1] * STEP / 2
        born = in_step * SEX_SHARES[:, None]
        alive = born * newborn[..., steps_ago, None]
        totals[..., steps_ago + 1 :] += (born, alive, born * (steps_ago < CELLS_PER_YEAR))
    born, alive, recent = totals.reshape(*totals.shape[:-1], RESPONDENT_AGES, CELLS_PER_YEAR).mean(axis=-1)
    return born, alive, recent


def _parents(history: History, census: int, survival: Array) -> tuple[Array, Array]:
    born_in = history.scenario.census_years[census] - np.arange(RESPONDENT_AGES) - 0.5 - history.birth_years[0]
    mothers = history.births[:, born_in.astype(int).clip(0)]
    mothers = mothers / mothers.sum(axis=-1, keepdims=True)
    ages = mothers.shape[-1]
    father = survival[:, 1, :, FATHERS_OLDER_BY : FATHERS_OLDER_BY + ages]
    # A father need only have been alive at the conception, three quarters of a year earlier.
    a_year_earlier = np.concatenate([survival[:, 1, 1:], survival[:, 1, -1:]], axis=1)
    father = 0.25 * father + 0.75 * a_year_earlier[..., FATHERS_OLDER_BY - 1 : FATHERS_OLDER_BY - 1 + ages]
    return (mothers * survival[:, 0, :, :ages]).sum(axis=-1), (mothers * father).sum(axis=-1)


def _siblings(survival: Array) -> Array:
    since_15 = (survival[..., 14] + survival[..., 15]) / 2
    gap = np.arange(RESPONDENT_AGES)[:, None] - (15 + np.arange(RESPONDENT_AGES))
    weights = np.exp(-((gap / _SIBLING_SPREAD) ** 2) / 2) * (gap != 0)
    return np.einsum("psj,aj->psa", since_15, weights / weights.sum(axis=-1, keepdims=True))


def _spouses(survival: Array) -> tuple[Array, Array]:
    ages = np.arange(RESPONDENT_AGES)
    married, alive = [], []
    for sex, mean_age in enumerate(MARRIAGE_AGES):
        past_start = np.clip(ages + 0.5 - (mean_age - 8), 0, None)
        marrying = past_start**3 * np.exp(-past_start / 2)  # a gamma curve with that mean
        spouse_age = (ages + round(MARRIAGE_AGES[1 - sex] - mean_age)).clip(0)
        years = ages[:, None] - ages
        weights = 0.95 * marrying / marrying.sum() * np.where(years > 0, 1, np.where(years == 0, 0.5, 0))
        # Married at age m and now aged a, on average a - m years ago: between two of the tabled times.
        spans = [survival[:, 1 - sex, (years - back).clip(0), spouse_age] for back in (0, 1)]
        married.append(weights.sum(axis=-1))
        alive.append((weights * (spans[0] + spans[1]) / 2).sum(axis=-1))
    first_spouse_alive = np.stack(alive, axis=1)
    return np.broadcast_to(np.stack(married), first_spouse_alive.shape), first_spouse_alive
