"""The mortality level from which the life expectancy of the open age group is read."""

from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.survival_table import SurvivalTable


def level_from_deaths(life_table_deaths: Array, family: ModelFamily) -> Array:
    """The level with the same ratio of deaths at 10-39 to deaths at 40-59, held within levels 3 to 25.

    Bennett and Horiuchi (1984). `life_table_deaths` are those of the ten groups 10-14 … 55-59, on any scale.
    """
    ratio = divide(life_table_deaths[..., :6].sum(axis=-1), life_table_deaths[..., 6:].sum(axis=-1))
    return family.level_of(_young_over_middle_deaths, ratio, hold_ends=True).clip(3, 25)


def level_from_population(stationary: Array, family: ModelFamily) -> Array:
    """The level with the same ratio of person-years at 40-59 to those at 10-39, held within levels 3 to 25.

    Our own counterpart of `level_from_deaths`, for a census without deaths, on the same ten groups.
    """
    ratio = divide(stationary[..., 6:].sum(axis=-1), stationary[..., :6].sum(axis=-1))
    return family.level_of(_middle_over_young_years, ratio, hold_ends=True).clip(3, 25)


def _young_over_middle_deaths(table: SurvivalTable) -> Array:
    return (table.survivors(10) - table.survivors(40)) / (table.survivors(40) - table.survivors(60))


def _middle_over_young_years(table: SurvivalTable) -> Array:
    return table.person_years(40, 60) / table.person_years(10, 40)
