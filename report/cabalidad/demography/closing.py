"""What a life table's own groups do not tell: the life expectancy of the open group, and ages inside a broad one."""

import numpy as np

from cabalidad.demography.arrays import Array, divide, log
from cabalidad.demography.lines import correlation, least_squares
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.survival_table import SurvivalTable

_KANNISTO_AGES = (60, 95)
"""Past 95 the counts of all but the largest populations are too few to guide a curve."""
_LEAST_CORRELATION = 0.9
_STEP = 0.25
_OLDEST_MEAN_AGE = 115


def kannisto_expectancy(rates: Array, edges: Array) -> Array:
    """e(x) at the last edge, from a logistic curve through the rates of the closed groups from 60 to 94.

    Thatcher, Kannisto and Vaupel (1998). NaN where no curve fits: fewer than three groups, a rate outside 0 to 1, or
    logits whose correlation with age is below 0.9 (our own limit).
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


def model_expectancy(table: SurvivalTable, family: ModelFamily) -> Array:
    """e(x) at the open age, in the model table nearest in survival from age 15 to age 70 or the open age below it."""
    shared = [age for age in table.ages if age in family.tables.ages]
    adult = [age for age in shared if 15 <= age <= 70]
    first, last = (adult[0], adult[-1]) if len(adult) > 1 else (shared[0], shared[-1]) if shared else (0, 0)
    if first == last:
        return np.full(table.lx.shape[:-1], np.nan)
    level = family.level_of(lambda model: model.dying(first, last), table.dying(first, last), hold_ends=True)
    ages, open_age = family.tables.ages, min(table.ages[-1], family.tables.ages[-1])
    below, above = ages[ages <= open_age][-1], ages[ages >= open_age][0]
    weight = (open_age - below) / (above - below) if above > below else 0
    return family.read(lambda model: (1 - weight) * model.expectancy(below) + weight * model.expectancy(above), level)


def survivors_and_expectancy(table: SurvivalTable, age: float, family: ModelFamily) -> tuple[Array, Array]:
    """l(x) and e(x). Inside a closed group, deaths are timed as in the model table that loses as many there.

    NaN before the table's first age, inside its open group, or inside a group that the model does not have.
    """
    if age in table.ages:
        return table.survivors(age), table.expectancy(age)
    around = [*table.ages[table.ages < age][-1:], *table.ages[table.ages > age][:1]]
    if len(around) < 2 or not np.isin([age, *around], family.tables.ages).all():
        unknown = np.full(table.lx.shape[:-1], np.nan)
        return unknown, unknown
    start, end = around
    level = family.level_of(lambda model: model.dying(start, end), table.dying(start, end), hold_ends=True)
    share = family.read(lambda model: np.log1p(-model.dying(start, age)) / np.log1p(-model.dying(start, end)), level)
    survivors = table.survivors(start) * (1 - table.dying(start, end)) ** share

    def lived_by_the_dead(model: SurvivalTable) -> Array:
        years = model.person_years(start, age) - (age - start) * model.survivors(age)
        return years / (model.survivors(start) - model.survivors(age))

    before = (age - start) * survivors + family.read(lived_by_the_dead, level) * (table.survivors(start) - survivors)
    return survivors, divide(table.person_years(start) - before, survivors)


def credible_expectancy(expectancy: Array, age: int) -> Array:
    """Gives NaN for a life expectancy at this age that would carry people well beyond any known span of life."""
    return np.where(expectancy <= max(_OLDEST_MEAN_AGE - age, 5), expectancy, np.nan)
