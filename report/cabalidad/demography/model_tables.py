"""Families of model life tables: the table at any level, and the level that matches an index."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.coale_demeny import Edition, coale_demeny_table
from cabalidad.demography.logit_system import general_standard_table
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.un_1982 import un_1982_table

CoaleDemenyFamily = Literal["west", "north", "east", "south"]
UnitedNationsPattern = Literal["latin_american", "chilean", "south_asian", "far_eastern", "general"]
FamilyName = Literal[CoaleDemenyFamily, UnitedNationsPattern, "brass_general"]

LEVELS = np.linspace(1, 25, 2401)
"""Tables are generated at steps of 0.01 level. Interpolating between them moves l(x) by less than 0.00001."""
MALE_BIRTHS = 1.05 / 2.05

Index = Callable[[SurvivalTable], Array]


@dataclass(frozen=True, eq=False)
class ModelFamily:
    """Level L has a life expectancy at birth of 17.5 + 2.5·L.

    For Coale-Demeny that is the female table's, whatever the sex. The UN tables have no levels of their own, and here
    the same formula gives the life expectancy of the table's own sex. So it does for `brass_general`, the logit system
    on Brass's general standard with beta = 1, whose tables are the same for either sex.
    """

    tables: SurvivalTable

    def at_level(self, level: ArrayLike) -> SurvivalTable:
        """NaN outside levels 1 to 25."""
        position = np.interp(np.asarray(level, float), LEVELS, np.arange(len(LEVELS)), left=np.nan, right=np.nan)
        below = np.minimum(np.nan_to_num(position).astype(int), len(LEVELS) - 2)
        weight = over_ages(position - below)
        lx, years = (grid[below] * (1 - weight) + grid[below + 1] * weight for grid in (self.tables.lx, self.tables.Lx))
        return SurvivalTable(self.tables.ages, lx, years)

    def level_of(self, index: Index, target: ArrayLike, hold_ends: bool = False) -> Array:
        """The level at which `index`, any function of a table that rises or falls with the level, equals the target.

        A target outside the family gives NaN, or with `hold_ends` level 1 or 25.
        """
        values, levels = index(self.tables), LEVELS
        if values[0] > values[-1]:
            values, levels = values[::-1], levels[::-1]
        if (np.diff(values) <= 0).any():
            raise ValueError("the index does not rise or fall steadily with the level")
        outside = None if hold_ends else np.nan
        return np.interp(np.asarray(target, float), values, levels, left=outside, right=outside)

    def read(self, index: Index, level: ArrayLike) -> Array:
        """One function of the table at each level, without building the tables."""
        return np.interp(np.asarray(level, float), LEVELS, index(self.tables), left=np.nan, right=np.nan)


def is_coale_demeny(family: str) -> bool:
    return family in get_args(CoaleDemenyFamily)


@cache
@checked
def model_family(family: FamilyName, sex: str, edition: Edition = 1966) -> ModelFamily:
    """`sex` is female, male or both. `edition` matters for Coale-Demeny alone: only that of 1983 goes past age 80."""
    tables = _tables_of(family, sex, edition)
    for column in (tables.ages, tables.lx, tables.Lx):
        column.flags.writeable = False  # every caller shares them
    return ModelFamily(tables)


def _tables_of(family: FamilyName, sex: str, edition: Edition) -> SurvivalTable:
    if family == "brass_general":
        return general_standard_table(_parameters_of_levels(general_standard_table, 1.5, -2.5))
    if sex == "both":
        female, male = (model_family(family, one_sex, edition).tables for one_sex in ("female", "male"))
        lx, years = (f + MALE_BIRTHS * (m - f) for f, m in ((female.lx, male.lx), (female.Lx, male.Lx)))
        return SurvivalTable(female.ages, lx, years)
    if is_coale_demeny(family):
        return coale_demeny_table(family, sex, _female_indices(family, edition), edition)
    build = partial(un_1982_table, family, sex)
    return build(_parameters_of_levels(build, 5, -6))


@cache
def _female_indices(family: str, edition: Edition) -> Array:
    return _parameters_of_levels(lambda index: coale_demeny_table(family, "female", index, edition), 18, 88)


def _parameters_of_levels(build: Callable[[Array], SurvivalTable], worst: float, best: float) -> Array:
    """Solves for all levels at once: a first guess from a coarse grid, then Newton's steps with the grid's slope."""
    grid = np.linspace(worst, best, 281)
    expectancies = build(grid).expectancy()
    wanted = 17.5 + 2.5 * LEVELS
    parameters = np.interp(wanted, expectancies, grid)
    slope = np.interp(wanted, expectancies, np.gradient(grid, expectancies))
    for _step in range(3):
        parameters += (wanted - build(parameters).expectancy()) * slope
    return parameters
