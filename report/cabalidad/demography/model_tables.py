"""Families of model life tables: the table at any level, and the level that matches an index."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.coale_demeny import Edition, coale_demeny_table
from cabalidad.demography.logit_system import general_standard_table
from cabalidad.demography.sexes import pooled_tables
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.un_1982 import UnitedNationsPattern, un_1982_table

CoaleDemenyFamily = Literal["west", "north", "east", "south"]
FamilyName = Literal[CoaleDemenyFamily, UnitedNationsPattern, "brass_general"]

LEVELS = np.linspace(1, 25, 2401)
"""Tables are generated at steps of 0.01 level. Interpolating between them moves l(x) by less than 0.00001."""
LEVELS.flags.writeable = False

Index = Callable[[SurvivalTable], Array]


@dataclass(frozen=True, eq=False)
class ModelFamily:
    """One family of model life tables for one sex, at every level of mortality. `model_family` makes it.

    Level L has a life expectancy at birth of 17.5 + 2.5·L. For Coale-Demeny that is the female table's, whatever the
    sex. The United Nations tables have no levels of their own, and here the same formula gives the life expectancy of
    the table's own sex. So it does for `brass_general`, the logit system on Brass's general standard with beta = 1,
    whose tables are the same for either sex.

    Parameters
    ----------
    tables : SurvivalTable
        A stack of 2,401 tables, for the levels 1, 1.01 … 25.

    References
    ----------
    Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*.

    Examples
    --------
    >>> from cabalidad.demography.model_tables import model_family
    >>> model_family("west", "female").tables.expectancy()[[0, -1]].round(2)
    array([20., 80.])
    """

    tables: SurvivalTable

    def at_level(self, level: ArrayLike) -> SurvivalTable:
        """Gives the model life table at each of these levels.

        Parameters
        ----------
        level : array_like, shape (...)
            The level of mortality, whole or fractional.

        Returns
        -------
        SurvivalTable
            The tables, with the same leading axes as `level`. They are NaN outside levels 1 to 25.

        References
        ----------
        Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*:
        the female table of level L has e(0) = 17.5 + 2.5·L.

        Examples
        --------
        >>> from cabalidad.demography.model_tables import model_family
        >>> model_family("west", "female").at_level([9, 13.5]).expectancy().round(2)
        array([40.  , 51.25])
        """
        position = np.interp(np.asarray(level, float), LEVELS, np.arange(len(LEVELS)), left=np.nan, right=np.nan)
        below = np.minimum(np.nan_to_num(position).astype(int), len(LEVELS) - 2)
        weight = over_ages(position - below)
        lx, years = (grid[below] * (1 - weight) + grid[below + 1] * weight for grid in (self.tables.lx, self.tables.Lx))
        return SurvivalTable(self.tables.ages, lx, years)

    def level_of(self, index: Index, target: ArrayLike, hold_ends: bool = False) -> Array:
        """Finds the level at which an index of mortality takes a given value.

        Parameters
        ----------
        index : callable
            A function that takes a stack of tables and gives one number for each. It must rise or fall
            steadily with the level, or ValueError is raised.
        target : array_like, shape (...)
            The values to match, in the units of the index.
        hold_ends : bool, default False
            Whether a target outside the family gives level 1 or 25 instead of NaN.

        Returns
        -------
        ndarray, shape (...)
            The level, from 1 to 25.

        References
        ----------
        Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*.
        The level is interpolated linearly between tables that are 0.01 level apart.

        Examples
        --------
        United Nations (1990) has q(5) = 0.10146 in the West female table of level 17.

        >>> from cabalidad.demography.model_tables import model_family
        >>> west = model_family("west", "female")
        >>> print(west.level_of(lambda table: table.death_probability(0, 5), 0.10146).round(2))
        17.0
        """
        values, levels = index(self.tables), LEVELS
        if values[0] > values[-1]:
            values, levels = values[::-1], levels[::-1]
        if (np.diff(values) <= 0).any():
            raise ValueError("the index does not rise or fall steadily with the level")
        outside = None if hold_ends else np.nan
        return np.interp(np.asarray(target, float), values, levels, left=outside, right=outside)

    def nearest_level(self, start: float, end: float, q: ArrayLike) -> Array:
        """Finds the level whose probability of dying between two ages comes nearest to a given one.

        Parameters
        ----------
        start, end : float
            Two of the ages of the tables, in years.
        q : array_like, shape (...)
            The probability of dying between those ages, per 1.

        Returns
        -------
        ndarray, shape (...)
            The level. It is 1 or 25 for a probability that lies outside the family.

        References
        ----------
        Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*.

        Examples
        --------
        United Nations (1990) has q(5) = 0.10146 in the West female table of level 17.

        >>> from cabalidad.demography.model_tables import model_family
        >>> model_family("west", "female").nearest_level(0, 5, [0.9, 0.10146, 0]).round(2)
        array([ 1., 17., 25.])
        """
        return self.level_of(lambda table: table.death_probability(start, end), q, hold_ends=True)

    def read(self, index: Index, level: ArrayLike) -> Array:
        """Gives one index of mortality at each of these levels, which is quicker than building the tables.

        Parameters
        ----------
        index : callable
            A function that takes a stack of tables and gives one number for each.
        level : array_like, shape (...)
            The level of mortality, whole or fractional.

        Returns
        -------
        ndarray, shape (...)
            The index, or NaN outside levels 1 to 25.

        References
        ----------
        Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*.
        The index is interpolated linearly between tables that are 0.01 level apart.

        Examples
        --------
        >>> from cabalidad.demography.model_tables import model_family
        >>> model_family("west", "female").read(lambda table: table.expectancy(0), [9, 17]).round(2)
        array([40., 60.])
        """
        return np.interp(np.asarray(level, float), LEVELS, index(self.tables), left=np.nan, right=np.nan)


def is_coale_demeny(family: str) -> bool:
    """Tells whether a family is one of Coale and Demeny's four.

    Parameters
    ----------
    family : str
        The name of a family, in lower case.

    Returns
    -------
    bool
        True for "west", "north", "east" and "south".

    References
    ----------
    Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*.

    Examples
    --------
    >>> from cabalidad.demography.model_tables import is_coale_demeny
    >>> is_coale_demeny("south"), is_coale_demeny("south_asian")
    (True, False)
    """
    return family in get_args(CoaleDemenyFamily)


@cache
@checked
def model_family(family: FamilyName, sex: str, edition: Edition = 1966) -> ModelFamily:
    """Gives a family of model life tables, which is generated from its published coefficients on first use.

    Parameters
    ----------
    family : str
        Coale and Demeny's "west", "north", "east" or "south"; the United Nations' "latin_american", "chilean",
        "south_asian", "far_eastern" or "general"; or "brass_general".
    sex : {"female", "male", "both"}
        Both sexes are pooled at 105 boys born for every 100 girls.
    edition : {1966, 1983}, default 1966
        The edition of the Coale-Demeny tables. Only that of 1983 goes past age 80. Other families ignore it.

    Returns
    -------
    ModelFamily
        The family. All callers share it, so its arrays are read-only.

    References
    ----------
    Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*; second edition, 1983.

    United Nations (1982), *Model Life Tables for Developing Countries*.

    Brass (1971), "On the scale of mortality", in *Biological Aspects of Demography*.

    Examples
    --------
    United Nations (1990) has q(5) = 0.13971 in the South female table of level 17.

    >>> from cabalidad.demography.model_tables import model_family
    >>> print(model_family("south", "female").at_level(17).death_probability(0, 5).round(4))
    0.1397
    """
    tables = _tables_of(family, sex, edition)
    for column in (tables.ages, tables.lx, tables.Lx):
        column.flags.writeable = False  # every caller shares them
    return ModelFamily(tables)


@checked
def extended_family(family: FamilyName, sex: str) -> ModelFamily:
    """Gives a family of model life tables in the edition that goes past age 80, as an open age group needs.

    Parameters
    ----------
    family : str
        The name of the family, as in `model_family`.
    sex : {"female", "male", "both"}
        The sex of the tables.

    Returns
    -------
    ModelFamily
        The same as `model_family` gives for the edition of 1983.

    References
    ----------
    Coale and Demeny, with Vaughan (1983), *Regional Model Life Tables and Stable Populations*, second edition.

    Examples
    --------
    >>> from cabalidad.demography.model_tables import extended_family
    >>> print(extended_family("west", "male").tables.ages[-1])
    110.0
    """
    return model_family(family, sex, 1983)


def _tables_of(family: FamilyName, sex: str, edition: Edition) -> SurvivalTable:
    if family == "brass_general":
        return general_standard_table(_parameters_of_levels(general_standard_table, 1.5, -2.5))
    if sex == "both":
        return pooled_tables(*(model_family(family, one_sex, edition).tables for one_sex in ("female", "male")))
    if is_coale_demeny(family):
        return coale_demeny_table(family, sex, _female_indices(family, edition), edition)
    build = partial(un_1982_table, cast(UnitedNationsPattern, family), cast(Literal["female", "male"], sex))
    return build(_parameters_of_levels(build, 5, -6))


@cache
def _female_indices(family: str, edition: Edition) -> Array:
    return _parameters_of_levels(lambda index: coale_demeny_table(family, "female", index, edition), 18, 88)


def _parameters_of_levels(build: Callable[[Array], SurvivalTable], worst: float, best: float) -> Array:
    """Inverts life expectancy on a coarse grid, and corrects the result three times along the grid's slope.

    That leaves e(0) within 0.0001 years of its level's. `roots.falling_root` would come closer, and so would move
    every estimate that rests on a model table by enough for an earlier archive to fail verification.
    """
    grid = np.linspace(worst, best, 281)
    expectancies = build(grid).expectancy()
    wanted = 17.5 + 2.5 * LEVELS
    parameters = np.interp(wanted, expectancies, grid)
    slope = np.interp(wanted, expectancies, np.gradient(grid, expectancies))
    for _step in range(3):
        parameters += (wanted - build(parameters).expectancy()) * slope
    return parameters
