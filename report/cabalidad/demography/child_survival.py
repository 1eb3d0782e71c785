"""These functions estimate child mortality from the proportions dead among the children ever born.

The method is that of Brass (1964) and his successors. The last axis runs over five-year groups of women from 15-19. A
multiplier k turns a group's proportion dead D into q(x) = k·D, the probability of dying by the age x that stands at the
same place in `CHILD_AGES`: 1, 2, 3, 5, 10, 15 and so on. P1, P2 and P3 are the mean parities of women aged 15-19, 20-24
and 25-29.
"""

from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, log, over_ages
from cabalidad.demography.family_standards import standard_survivors
from cabalidad.demography.model_tables import CoaleDemenyFamily, FamilyName, is_coale_demeny, model_family
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.un_1982 import UnitedNationsPattern

CHILD_AGES = (1, 2, 3, 5, 10, 15, 20, 25, 30, 35)
BrassSelector = Literal["p1_p2", "p2_p3", "mean_age"]


@checked
def brass_multipliers(selector: BrassSelector, value: ArrayLike) -> Array:
    """Interpolate the multipliers of the proportions dead in Brass's table.

    Parameters
    ----------
    selector : {"p1_p2", "p2_p3", "mean_age"}
        The measure of how early childbearing is, by which the table is entered.
    value : array_like, shape (...)
        That parity ratio, or the mean age of the fertility schedule in years. Beyond the table, its edge is used.

    Returns
    -------
    ndarray, shape (..., 10)
        The multipliers of women aged 15-19 to 60-64.

    Notes
    -----
    Each multiplier k is interpolated in a straight line between two rows of the table, and then

        q(x) = k · proportion dead

    References
    ----------
    Brass, W. (1975). Methods for Estimating Fertility and Mortality from Limited and Defective Data. Chapel Hill:
    University of North Carolina, Laboratories for Population Statistics.

    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadro 17
    reprints the table.

    Examples
    --------
    Rincón's Cuadro 16 prints these multipliers for Nicaragua in 1971.

    >>> from cabalidad.demography.child_survival import brass_multipliers
    >>> brass_multipliers("p2_p3", 0.51057)[:3].round(4)
    array([0.9546, 0.9977, 0.9867])
    """
    column = partial(coefficients.column, "brass_child_multipliers")
    order = np.argsort(column(selector))
    entry = np.asarray(value, float)
    return np.stack([np.interp(entry, column(selector)[order], column(f"k{x}")[order]) for x in CHILD_AGES], axis=-1)


@checked
def sullivan_multipliers(family: CoaleDemenyFamily, p2_p3: ArrayLike) -> Array:
    """Compute Sullivan's multipliers of the proportions dead.

    Parameters
    ----------
    family : {"west", "north", "east", "south"}
        The Coale-Demeny family of model life tables.
    p2_p3 : array_like, shape (...)
        The mean parity at 20-24 over that at 25-29.

    Returns
    -------
    ndarray, shape (..., 4)
        The multipliers of women aged 15-19 to 30-34. The first is NaN, because Sullivan gives none for that group.

    Notes
    -----
    With the coefficients of each group of women,

        k = a + b·P2/P3

    References
    ----------
    Sullivan, J. M. (1972). Models for the estimation of the probability of dying between birth and exact ages of early
    childhood. Population Studies 26(1): 79–97.

    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadro 18
    reprints the coefficients.

    Examples
    --------
    Rincón's Cuadro 19 prints these multipliers for Nicaragua in 1971.

    >>> from cabalidad.demography.child_survival import sullivan_multipliers
    >>> sullivan_multipliers("west", 0.51057).round(5)
    array([    nan, 1.02429, 0.96577, 0.96151])
    """
    a, b = (np.append(np.nan, coefficients.column("sullivan", name, family=family)) for name in "ab")
    return a + b * over_ages(p2_p3)


@checked
def trussell_1975_multipliers(
    family: CoaleDemenyFamily, fertility: Literal["early", "intermediate"], p1_p2: ArrayLike, p2_p3: ArrayLike
) -> Array:
    """Compute the multipliers of the proportions dead from Trussell's regressions of 1975.

    Parameters
    ----------
    family : {"west", "north", "east", "south"}
        The Coale-Demeny family of model life tables.
    fertility : {"early", "intermediate"}
        The set of coefficients, named after the timing of childbearing that it was fitted to.
    p1_p2, p2_p3 : array_like, shape (...)
        The ratios P1/P2 and P2/P3 of the mean parities at 15-19, 20-24 and 25-29.

    Returns
    -------
    ndarray, shape (..., 7)
        The multipliers of women aged 15-19 to 45-49.

    Notes
    -----
    These are not the later coefficients of Manual X, which `trussell_multipliers` uses. For each group of women,

        k = a·P1/P2 + b·P2/P3 + c·ln(P1/P2) + d·ln(P2/P3) + e

    References
    ----------
    Trussell, T. J. (1975). A re-estimation of the multiplying factors for the Brass technique for determining childhood
    survivorship rates. Population Studies 29(1): 97–107.

    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadros 21 and
    22 reprint the coefficients.

    Examples
    --------
    Rincón's Cuadro 20 prints these multipliers for Nicaragua in 1971.

    >>> from cabalidad.demography.child_survival import trussell_1975_multipliers
    >>> trussell_1975_multipliers("west", "early", 0.18955, 0.51057)[:2].round(4)
    array([0.9934, 1.0257])
    """
    a, b, c, d, e = (coefficients.column("trussell_1975", name, family=family, fertility=fertility) for name in "abcde")
    p1_p2, p2_p3 = over_ages(p1_p2), over_ages(p2_p3)
    return a * p1_p2 + b * p2_p3 + c * log(p1_p2) + d * log(p2_p3) + e


@checked
def trussell_multipliers(family: CoaleDemenyFamily, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    """Compute Trussell's multipliers of the proportions dead, as Manual X gives them.

    Parameters
    ----------
    family : {"west", "north", "east", "south"}
        The Coale-Demeny family of model life tables.
    p1_p2, p2_p3 : array_like, shape (...)
        The ratios P1/P2 and P2/P3 of the mean parities at 15-19, 20-24 and 25-29.

    Returns
    -------
    ndarray, shape (..., 7)
        The multipliers of women aged 15-19 to 45-49.

    Notes
    -----
    With the coefficients of each group of women,

        k = a + b·P1/P2 + c·P2/P3

    References
    ----------
    United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. Population Studies, No. 81. New
    York: United Nations. Table 47.

    Examples
    --------
    Table 53 of Manual X prints q(1), q(2), q(3) and q(5) of 0.0766, 0.0514, 0.0652 and 0.0718 for Panama in 1976.

    >>> import numpy as np
    >>> from cabalidad.demography.child_survival import trussell_multipliers
    >>> women = np.array([2695, 2095, 1828, 1605])
    >>> born = np.array([557, 2633, 4757, 6085])
    >>> p1, p2, p3, p4 = born / women
    >>> proportions_dead = 1 - np.array([517, 2503, 4445, 5650]) / born
    >>> (trussell_multipliers("west", p1 / p2, p2 / p3)[:4] * proportions_dead).round(3)
    array([0.077, 0.051, 0.065, 0.072])
    """
    return _on_parity_ratios("trussell_manual_x", family, "abc", p1_p2, p2_p3)


@checked
def palloni_heligman_multipliers(
    family: UnitedNationsPattern, p1_p2: ArrayLike, p2_p3: ArrayLike, mean_age: ArrayLike
) -> Array:
    """Compute Palloni and Heligman's multipliers of the proportions dead.

    Parameters
    ----------
    family : {"latin_american", "chilean", "south_asian", "far_eastern", "general"}
        The United Nations pattern of model life tables.
    p1_p2, p2_p3 : array_like, shape (...)
        The ratios P1/P2 and P2/P3 of the mean parities at 15-19, 20-24 and 25-29.
    mean_age : array_like, shape (...)
        The mean age M of mothers at the birth of their children, in years.

    Returns
    -------
    ndarray, shape (..., 7)
        The multipliers of women aged 15-19 to 45-49.

    Notes
    -----
    With the coefficients of each group of women,

        k = a + b·P1/P2 + c·P2/P3 + d·M

    References
    ----------
    Palloni, A. and Heligman, L. (1985). Re-estimation of structural parameters to obtain estimates of mortality in
    developing countries. Population Bulletin of the United Nations 18: 10–33.

    Examples
    --------
    In the sample run of MORTPAK's QFIVE, women aged 15-19 have lost 16 of 154 children, and q(1) is 0.1058.

    >>> from cabalidad.demography.child_survival import palloni_heligman_multipliers
    >>> multipliers = palloni_heligman_multipliers("latin_american", 0.154 / 1.129, 1.129 / 2.562, mean_age=26)
    >>> print((multipliers[0] * 16 / 154).round(3))
    0.106
    """
    d = coefficients.column("palloni_heligman", "d", family=family)
    return _on_parity_ratios("palloni_heligman", family, "abc", p1_p2, p2_p3) + d * over_ages(mean_age)


@checked
def child_years_before(family: FamilyName, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    """Estimate how long before the inquiry each q(x) held, if mortality has changed steadily.

    Parameters
    ----------
    family : str
        A Coale-Demeny family, as for `trussell_multipliers`, or a United Nations pattern, as for
        `palloni_heligman_multipliers`.
    p1_p2, p2_p3 : array_like, shape (...)
        The ratios P1/P2 and P2/P3 of the mean parities at 15-19, 20-24 and 25-29.

    Returns
    -------
    ndarray, shape (..., 7)
        The years before the inquiry, for women aged 15-19 to 45-49.

    Notes
    -----
    With the coefficients of each group of women,

        years = e + f·P1/P2 + g·P2/P3

    References
    ----------
    United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. Population Studies, No. 81. New
    York: United Nations. Table 48, for the Coale-Demeny families.

    Palloni, A. and Heligman, L. (1985). Re-estimation of structural parameters to obtain estimates of mortality in
    developing countries. Population Bulletin of the United Nations 18: 10–33.

    Examples
    --------
    Table 53 of Manual X prints 2.37, 4.32 and 6.64 years for the women of Panama aged 20-24 to 30-34 in 1976.

    >>> import numpy as np
    >>> from cabalidad.demography.child_survival import child_years_before
    >>> women = np.array([2695, 2095, 1828, 1605])
    >>> born = np.array([557, 2633, 4757, 6085])
    >>> p1, p2, p3, p4 = born / women
    >>> child_years_before("west", p1 / p2, p2 / p3)[1:4].round(1)
    array([2.4, 4.3, 6.6])
    """
    table = "trussell_manual_x" if is_coale_demeny(family) else "palloni_heligman"
    return _on_parity_ratios(table, family, "efg", p1_p2, p2_p3)


@checked
def levels_of_q(family: FamilyName, sex: str, q: Array) -> Array:
    """Find the level of the model life table that has each probability of dying.

    Parameters
    ----------
    family : str
        The family of model life tables, as for `model_tables.model_family`.
    sex : {"female", "male", "both"}
        The sex of the children.
    q : array_like, shape (..., groups)
        The probabilities of dying by the first ages of `CHILD_AGES`: q(1), q(2), q(3), q(5) and so on.

    Returns
    -------
    ndarray, shape (..., groups)
        The levels, from 1 to 25. A probability that no table of the family has gives NaN.

    Notes
    -----
    Each level is the one at which 1 - l(x) = q(x), so this is the inverse of `q_at_level`.

    References
    ----------
    Coale, A. J. and Demeny, P. (1966). Regional Model Life Tables and Stable Populations. Princeton: Princeton
    University Press.

    Examples
    --------
    The probabilities of one model table all lead back to its level.

    >>> from cabalidad.demography.child_survival import levels_of_q, q_at_level
    >>> q = [q_at_level("west", "female", age, 13) for age in (1, 2, 3, 5)]
    >>> levels_of_q("west", "female", q).round(2)
    array([13., 13., 13., 13.])
    """
    tables = model_family(family, sex)
    levels = [
        tables.level_of(partial(_dead_by, family, sex, age), q[..., group])
        for group, age in enumerate(CHILD_AGES[: q.shape[-1]])
    ]
    return np.stack(levels, axis=-1)


@checked
def q_at_level(family: FamilyName, sex: str, age: int, level: ArrayLike) -> Array:
    """Read the probability of dying by an age of childhood in the model life table of each level.

    Parameters
    ----------
    family : str
        The family of model life tables, as for `model_tables.model_family`.
    sex : {"female", "male", "both"}
        The sex of the children.
    age : int
        The exact age x in years, which is one of `CHILD_AGES`.
    level : array_like, shape (...)
        The level of the table, from 1 to 25.

    Returns
    -------
    ndarray, shape (...)
        The probability q(x), which is NaN for a level outside the family.

    Notes
    -----
    The probability is q(x) = 1 - l(x). The United Nations' tables lack the ages 2 and 3, so their deaths at 1-4 are
    shared out as in the family's logit standard.

    References
    ----------
    Coale, A. J. and Demeny, P. (1966). Regional Model Life Tables and Stable Populations. Princeton: Princeton
    University Press.

    Examples
    --------
    The table that is matched to a q(1) of 0.1 has that q(1).

    >>> from cabalidad.demography.child_survival import levels_of_q, q_at_level
    >>> level = levels_of_q("west", "female", [0.1])
    >>> q_at_level("west", "female", 1, level).round(4)
    array([0.1])
    """
    return model_family(family, sex).read(partial(_dead_by, family, sex, age), level)


def _on_parity_ratios(table: str, family: str, names: str, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    constant, first, second = (coefficients.column(table, name, family=family) for name in names)
    return constant + first * over_ages(p1_p2) + second * over_ages(p2_p3)


def _dead_by(family: str, sex: str, age: int, table: SurvivalTable) -> Array:
    if is_coale_demeny(family) or age not in (2, 3):
        return table.death_probability(0, age)
    # The United Nations' coefficients skip ages 2 and 3: the deaths at 1-4 are shared out as in the standard.
    l1, lx, l5 = standard_survivors(family, sex, [1, age, 5])
    q1, q5 = table.death_probability(0, 1), table.death_probability(0, 5)
    return q1 + (l1 - lx) / (l1 - l5) * (q5 - q1)
