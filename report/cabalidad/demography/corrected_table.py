"""A life table from corrected adult rates and a separate level of child mortality, and the intervals of its indices."""

from collections.abc import Callable
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, Mask, divide, over_ages
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.demography.life_table import death_rates_of, life_table_from_rates
from cabalidad.demography.model_tables import MALE_BIRTHS, CoaleDemenyFamily, ModelFamily, model_family
from cabalidad.demography.survival_table import SurvivalTable

_OPEN_E_AGAINST_MODEL = (0.6, 1.5)
_EXCESS_RATIO, _EXCESS_HAZARD, _STANDARD_ERRORS = 1.3, 0.04, 3
"""Accidents lift young men above the models wherever mortality is low, so the excess must also be large in itself."""


def adult_level(rates: Array, starts: Array, family: ModelFamily) -> Array:
    """The model level with the same chance of dying between 15 and 60, or in as much of that span as there is."""
    used = (starts >= 15) & (starts < min(60, starts[-1]))
    first, last = starts[used][0], starts[used][-1] + 5
    dying = -np.expm1(-5 * rates[..., used].sum(axis=-1))
    return family.level_of(lambda table: table.dying(first, last), dying, hold_ends=True)


def open_expectancy(open_rate: Array, growth: Array, open_age: int, model: SurvivalTable) -> Array:
    """1/m, less what a growing open group gains by being younger than a life table's, as it would in the model."""
    old = model.ages >= open_age
    discount = np.exp(-over_ages(growth) * (model.ages[old] + 2.5 - open_age))
    years = model.Lx[..., old] * discount
    stable_rate = (years * np.nan_to_num(death_rates_of(model)[..., old])).sum(axis=-1) / years.sum(axis=-1)
    against_model = stable_rate / np.maximum(open_rate, 1e-9)
    return model.expectancy(open_age) * against_model.clip(*_OPEN_E_AGAINST_MODEL)


def childhood_table(q5: Array, family: ModelFamily, registered: SurvivalTable, prefer_register: Mask) -> SurvivalTable:
    """Gives the groups 0 and 1-4 of a table with this q(5), and its survivors to 5.

    Deaths fall by age as in the model table with that q(5), or as in the register if that is preferred and shows it.
    """
    level = family.level_of(lambda table: table.dying(0, 5), q5, hold_ends=True)

    def per_death(index: Callable[[SurvivalTable], Array]) -> Array:
        share = family.read(lambda table: index(table) / table.dying(0, 5), level)
        if 1 in registered.ages:
            own = divide(index(registered), registered.dying(0, 5))
            share = np.where(prefer_register & np.isfinite(own), own, share)
        return q5 * share

    survivors = (np.ones_like(q5), 1 - per_death(lambda table: table.dying(0, 1)), 1 - q5)
    years = (
        1 - per_death(lambda table: 1 - table.person_years(0, 1)),
        4 - per_death(lambda table: 4 - table.person_years(1, 5)),
        np.full(q5.shape, np.nan),
    )
    return SurvivalTable(np.array([0.0, 1, 5]), np.stack(survivors, axis=-1), np.stack(years, axis=-1))


def spliced_table(young: SurvivalTable, adult: SurvivalTable) -> SurvivalTable:
    """Continues a table of childhood with one that starts at its last age."""
    reaching = young.lx[..., -1:]
    return SurvivalTable(
        np.append(young.ages[:-1], adult.ages),
        np.concatenate([young.lx[..., :-1], adult.lx * reaching], axis=-1),
        np.concatenate([young.Lx[..., :-1], adult.Lx * reaching], axis=-1),
    )


def pooled_by_births(female: SurvivalTable, male: SurvivalTable) -> SurvivalTable:
    """Gives the table of the boys and girls born together. Its every index lies between those of the sexes."""
    lx, years = (hers + MALE_BIRTHS * (his - hers) for hers, his in ((female.lx, male.lx), (female.Lx, male.Lx)))
    return SurvivalTable(female.ages, lx, years)


def pooled_by_people(female: SurvivalTable, male: SurvivalTable, male_share: Array) -> SurvivalTable:
    """Pools the death rates from age 5, given the share of males among the people of each of those groups."""
    adult = female.ages >= 5
    hers, his = (death_rates_of(table)[..., adult] for table in (female, male))
    young = pooled_by_births(female, male).regrouped(female.ages[female.ages <= 5])
    return spliced_table(young, life_table_from_rates(hers + male_share * (his - hers), female.ages[adult], "both"))


def table_where(kept: ArrayLike, table: SurvivalTable, otherwise: SurvivalTable) -> SurvivalTable:
    """Chooses between two tables with the same ages, for each population."""
    pairs = ((table.lx, otherwise.lx), (table.Lx, otherwise.Lx))
    return SurvivalTable(table.ages, *(np.where(np.asarray(kept)[..., None], own, other) for own, other in pairs))


def one_table(tables: SurvivalTable, position: int) -> SurvivalTable:
    """Picks a table, or a stack of them, along the first axis."""
    return SurvivalTable(tables.ages, tables.lx[position], tables.Lx[position])


def unlike_any_model(rates: Array, starts: Array, sex: str, young_deaths: Array) -> Mask:
    """Tells where those aged 20 to 44 die far more than in any Coale-Demeny table with the same mortality from 50.

    `young_deaths` is the number of deaths behind the rates at 20 to 44, on which chance acts.
    """
    end = min(70, starts[-1])
    if starts[0] > 20 or end < 60:
        return np.zeros(len(rates), bool)
    young, older = (
        5 * rates[:, (starts >= first) & (starts < last)].sum(axis=-1) for first, last in ((20, 45), (50, end))
    )
    expected = np.zeros(len(rates))
    for name in get_args(CoaleDemenyFamily):
        family = model_family(name, sex, 1983)
        level = family.level_of(lambda table: table.dying(50, end), -np.expm1(-older), hold_ends=True)
        expected = np.maximum(expected, -np.log1p(-family.read(lambda table: table.dying(20, 45), level)))
    least = young * (1 - _STANDARD_ERRORS * np.sqrt(divide(1, young_deaths)))
    return (least > _EXCESS_RATIO * expected) & (least - expected > _EXCESS_HAZARD)


def interval_from_shifts(values: Array) -> IntervalEstimate:
    """The first row is the estimate. Each later pair has one independent input at either end of its interval."""
    shifts = (values[1:] - values[0]).reshape(-1, 2, *values.shape[1:])
    down, up = (np.sqrt((side.max(axis=1).clip(0) ** 2).sum(axis=0)) for side in (-shifts, shifts))
    # Shifts that add up to more than the figure itself must still leave it positive.
    return IntervalEstimate(
        values[0], np.maximum(values[0] - down, values[0] * divide(values[0], values[0] + down) / 2), values[0] + up
    )
