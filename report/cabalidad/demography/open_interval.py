"""The open age interval: every rule for its life expectancy, and the people who enter it.

The rules differ because the methods know different things:

- `credible_expectancy` takes 1/m as it stands, which is right in a stationary population.
- `growth_adjusted_expectancy` starts from 1/m too, and allows for growth.
- `kannisto_expectancy` extends the rates of the closed groups.
- `expectancy_at_level` reads a model table. Its level comes from adult survival (`level_from_survival`) or, where
  completeness is unknown, from the ages of the dead (`level_from_deaths`) or the living (`level_from_population`).
"""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, divide, log, over_ages
from cabalidad.demography.lines import correlation, least_squares
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.survival_table import SurvivalTable

LOWEST_LEVEL, HIGHEST_LEVEL = 3, 25
"""A level that is read from the ages of the dead or of the living is held within these."""
_KANNISTO_AGES = (60, 95)
"""Past 95 the counts of all but the largest populations are too few to guide a curve."""
_LEAST_CORRELATION = 0.9
_STEP = 0.25
_OLDEST_MEAN_AGE = 115
_AGAINST_MODEL = (0.6, 1.5)


def entries_per_death(growth_rate: Array, open_e: ArrayLike) -> Array:
    """Gives the people who reach the open age for each death above it: exp(z) - z²/6, with z = r·e.

    The approximation is Bennett and Horiuchi's (1981).
    """
    z = growth_rate * np.asarray(open_e, dtype=float)
    return np.exp(z) - z**2 / 6


def credible_expectancy(expectancy: Array, age: int) -> Array:
    """Gives NaN for a life expectancy at this age that would carry people well beyond any known span of life."""
    return np.where(expectancy <= max(_OLDEST_MEAN_AGE - age, 5), expectancy, np.nan)


def growth_adjusted_expectancy(open_rate: Array, growth: Array, open_age: int, model: SurvivalTable) -> Array:
    """Gives 1/m, less what a growing open group gains by being younger than a life table's, as in the model."""
    old = model.ages >= open_age
    discount = np.exp(-over_ages(growth) * (model.ages[old] + 2.5 - open_age))
    years = model.Lx[..., old] * discount
    stable_rate = (years * np.nan_to_num(model.mx[..., old])).sum(axis=-1) / years.sum(axis=-1)
    against_model = stable_rate / np.maximum(open_rate, 1e-9)
    return model.expectancy(open_age) * against_model.clip(*_AGAINST_MODEL)


def kannisto_expectancy(rates: Array, edges: Array) -> Array:
    """Gives e(x) at the last edge, from a logistic curve through the rates of the closed groups from 60 to 94.

    The curve is that of Thatcher, Kannisto and Vaupel (1998). The result is NaN where none fits: with fewer than three
    groups, a rate outside 0 to 1, or logits whose correlation with age is below 0.9 (our own limit).
    """
    used = (edges[:-1] >= _KANNISTO_AGES[0]) & (edges[:-1] < _KANNISTO_AGES[1])
    if used.sum() < 3:
        return np.full(rates.shape[:-1], np.nan)
    middles, logits = ((edges[:-1] + edges[1:]) / 2)[used], log(divide(rates, 1 - rates))[..., used]
    fits = correlation(middles, logits) >= _LEAST_CORRELATION
    ages = edges[-1] + np.arange(_STEP / 2, max(130 - edges[-1], 10), _STEP)
    hazard = 1 / (1 + np.exp(-least_squares(middles, logits).at(ages).clip(-30, 30)))
    reaching = np.exp(-_STEP * (np.cumsum(hazard, axis=-1) - hazard))
    years = (reaching * -np.expm1(-_STEP * hazard) / hazard)[..., :-1].sum(axis=-1) + (reaching / hazard)[..., -1]
    return np.where(fits, years, np.nan)


def expectancy_at_level(family: ModelFamily, level: Array, open_age: float) -> Array:
    """Gives e(x) of the model table at this level, interpolated between its ages and held past the last."""
    ages, open_age = family.tables.ages, min(open_age, family.tables.ages[-1])
    below, above = ages[ages <= open_age][-1], ages[ages >= open_age][0]
    if below == above:
        return family.read(lambda model: model.expectancy(open_age), level)
    weight = (open_age - below) / (above - below)
    return family.read(lambda model: (1 - weight) * model.expectancy(below) + weight * model.expectancy(above), level)


def level_from_survival(table: SurvivalTable, family: ModelFamily) -> Array:
    """Finds the level that is nearest in survival from age 15 to age 70, or to the open age if that is lower."""
    shared = [age for age in table.ages if age in family.tables.ages]
    adult = [age for age in shared if 15 <= age <= 70]
    first, *_between, last = adult if len(adult) > 1 else shared if len(shared) > 1 else (0, 0)
    if first == last:
        return np.full(table.lx.shape[:-1], np.nan)
    return family.nearest_level(first, last, table.death_probability(first, last))


def level_from_deaths(life_table_deaths: Array, family: ModelFamily) -> Array:
    """Finds the level with the same ratio of deaths at 10-39 to deaths at 40-59 (Bennett and Horiuchi 1984).

    `life_table_deaths` are those of the ten groups 10-14 … 55-59, on any scale.
    """
    ratio = divide(life_table_deaths[..., :6].sum(axis=-1), life_table_deaths[..., 6:].sum(axis=-1))
    return family.level_of(_young_over_middle_deaths, ratio, hold_ends=True).clip(LOWEST_LEVEL, HIGHEST_LEVEL)


def level_from_population(stationary: Array, family: ModelFamily) -> Array:
    """Finds the level with the same ratio of person-years at 40-59 to those at 10-39.

    This is our own counterpart of `level_from_deaths`, on the same ten groups, for a census without deaths.
    """
    ratio = divide(stationary[..., 6:].sum(axis=-1), stationary[..., :6].sum(axis=-1))
    return family.level_of(_middle_over_young_years, ratio, hold_ends=True).clip(LOWEST_LEVEL, HIGHEST_LEVEL)


def _young_over_middle_deaths(table: SurvivalTable) -> Array:
    return (table.survivors(10) - table.survivors(40)) / (table.survivors(40) - table.survivors(60))


def _middle_over_young_years(table: SurvivalTable) -> Array:
    return table.person_years(40, 60) / table.person_years(10, 40)
