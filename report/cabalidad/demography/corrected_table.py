"""A life table from corrected adult rates and a separate level of child mortality, and the intervals of its indices."""

from collections.abc import Callable
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.demography.life_table import life_table_from_rates
from cabalidad.demography.model_tables import CoaleDemenyFamily, ModelFamily, extended_family
from cabalidad.demography.sexes import pooled, pooled_tables
from cabalidad.demography.survival_table import SurvivalTable

_EXCESS_RATIO, _EXCESS_HAZARD, _STANDARD_ERRORS = 1.3, 0.04, 3
"""Accidents lift young men above the models wherever mortality is low, so the excess must also be large in itself."""


def adult_level(rates: Array, starts: Array, family: ModelFamily) -> Array:
    """Finds the model level with the same probability of dying from 15 to 60, or over the part that is given."""
    used = (starts >= 15) & (starts < min(60, starts[-1]))
    first, last = starts[used][0], starts[used][-1] + 5
    return family.nearest_level(first, last, -np.expm1(-5 * rates[..., used].sum(axis=-1)))


def childhood_table(q5: Array, family: ModelFamily, registered: SurvivalTable, prefer_register: Mask) -> SurvivalTable:
    """Gives the groups 0 and 1-4 of a table with this q(5), and its survivors to 5.

    Deaths fall by age as in the model table with that q(5), or as in the register if that is preferred and shows it.
    """
    level = family.nearest_level(0, 5, q5)

    def per_death(index: Callable[[SurvivalTable], Array]) -> Array:
        share = family.read(lambda table: index(table) / table.death_probability(0, 5), level)
        if 1 in registered.ages:
            own = divide(index(registered), registered.death_probability(0, 5))
            share = np.where(prefer_register & np.isfinite(own), own, share)
        return q5 * share

    survivors = (np.ones_like(q5), 1 - per_death(lambda table: table.death_probability(0, 1)), 1 - q5)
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


def pooled_by_people(female: SurvivalTable, male: SurvivalTable, male_share: Array) -> SurvivalTable:
    """Pools the death rates from age 5, given the share of males among the people of each of those groups."""
    adult = female.ages >= 5
    rates = pooled(female.mx[..., adult], male.mx[..., adult], male_share)
    young = pooled_tables(female, male).regrouped(female.ages[female.ages <= 5])
    return spliced_table(young, life_table_from_rates(rates, female.ages[adult], "both"))


def table_where(kept: ArrayLike, table: SurvivalTable, otherwise: SurvivalTable) -> SurvivalTable:
    """Chooses between two tables with the same ages, for each population."""
    pairs = ((table.lx, otherwise.lx), (table.Lx, otherwise.Lx))
    return SurvivalTable(table.ages, *(np.where(np.asarray(kept)[..., None], own, other) for own, other in pairs))


def one_table(tables: SurvivalTable, position: int) -> SurvivalTable:
    """Picks a table, or a stack of them, along the first axis."""
    return SurvivalTable(tables.ages, tables.lx[position], tables.Lx[position])


def unlike_any_model(rates: Array, starts: Array, sex: str, young_deaths: Array) -> Mask:
    """Tells where those aged 20 to 44 die far more than in any Coale-Demeny table with the same mortality from 50.

    `young_deaths` is the number of deaths behind the rates at 20 to 44, which sets their sampling error.
    """
    end = min(70, starts[-1])
    if starts[0] > 20 or end < 60:
        return np.zeros(len(rates), bool)
    young, older = (
        5 * rates[:, (starts >= first) & (starts < last)].sum(axis=-1) for first, last in ((20, 45), (50, end))
    )
    expected = np.zeros(len(rates))
    for name in get_args(CoaleDemenyFamily):
        family = extended_family(name, sex)
        level = family.nearest_level(50, end, -np.expm1(-older))
        expected = np.maximum(expected, -np.log1p(-family.read(lambda table: table.death_probability(20, 45), level)))
    least = young * (1 - _STANDARD_ERRORS * np.sqrt(divide(1, young_deaths)))
    return (least > _EXCESS_RATIO * expected) & (least - expected > _EXCESS_HAZARD)


def interval_from_shifts(values: Array) -> IntervalEstimate:
    """Gives the interval of an index from the values that it takes as each input goes to either end of its own.

    The first row of `values` is the estimate, and each later pair belongs to one input. The inputs are independent.
    """
    estimate = values[0]
    shifts = (values[1:] - estimate).reshape(-1, 2, *estimate.shape)
    down, up = (np.sqrt((side.max(axis=1).clip(0) ** 2).sum(axis=0)) for side in (-shifts, shifts))
    # Shifts that add up to more than the estimate itself must still leave it positive.
    lower = np.maximum(estimate - down, estimate * divide(estimate, estimate + down) / 2)
    return IntervalEstimate(estimate, lower, estimate + up)
