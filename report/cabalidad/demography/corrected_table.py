"""A life table from corrected adult rates and a separate level of child mortality, and the intervals of its indices."""

from collections.abc import Callable

import numpy as np

from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.life_table import death_rates_of, life_table_from_rates
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.uncertain import Uncertain

_OPEN_E_AGAINST_MODEL = (0.6, 1.5)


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


def spliced_table(
    rates: Array, starts: Array, sex: str, q5: Array, open_e: Array, family: ModelFamily
) -> SurvivalTable:
    """`rates` are from age 5. Under five, deaths fall by age as in the model table with that q(5)."""
    adult = life_table_from_rates(rates, starts, sex, open_e=open_e)
    level = family.level_of(lambda table: table.dying(0, 5), q5, hold_ends=True)

    def per_death(index: Callable[[SurvivalTable], Array]) -> Array:
        return q5 * family.read(lambda table: index(table) / table.dying(0, 5), level)

    l1, l5 = 1 - per_death(lambda table: table.dying(0, 1)), over_ages(1 - q5)
    years = (
        1 - per_death(lambda table: 1 - table.person_years(0, 1)),
        4 - per_death(lambda table: 4 - table.person_years(1, 5)),
    )
    return SurvivalTable(
        np.append([0, 1], starts),
        np.concatenate([np.stack([np.ones_like(l1), l1], axis=-1), adult.lx * l5], axis=-1),
        np.concatenate([np.stack(years, axis=-1), adult.Lx * l5], axis=-1),
    )


def interval_from_shifts(values: Array) -> Uncertain:
    """The first row is the estimate. Each later pair has one independent input at either end of its interval."""
    shifts = (values[1:] - values[0]).reshape(-1, 2, *values.shape[1:])
    down, up = (np.sqrt((side.max(axis=1).clip(0) ** 2).sum(axis=0)) for side in (-shifts, shifts))
    # Shifts that add up to more than the figure itself must still leave it positive.
    return Uncertain(
        values[0], np.maximum(values[0] - down, values[0] * divide(values[0], values[0] + down) / 2), values[0] + up
    )
