"""Brass's relational logit system (1971) makes a life table from a standard one and two parameters.

The logit of l(x) is alpha + beta times the logit of the standard's l(x). The standard may be Brass's general one, a
model table or any other life table. A positive alpha raises mortality, and a beta above 1 raises that of adults against
that of children.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, log, over_ages
from cabalidad.demography.lines import Line, least_squares, wald
from cabalidad.demography.survival_table import SurvivalTable

_AGES = np.array([0, 1, 2, 3, 4, *range(5, 111, 5)], dtype=float)
_LAST_AGE = 130


def brass_logit(lx: ArrayLike) -> Array:
    """Compute Brass's logit of a probability of survival.

    Parameters
    ----------
    lx : array_like, of any shape
        The survivors l(x), of radix 1.

    Returns
    -------
    ndarray, of the same shape
        The logits, which are NaN unless 0 < l(x) < 1.

    Notes
    -----
    Brass's logit is half the logarithm of the odds of dying:

        logit = ln((1 - l(x)) / l(x)) / 2

    References
    ----------
    Brass, W. (1971). On the scale of mortality. Biological Aspects of Demography: 69–110. London: Taylor and Francis.

    Examples
    --------
    Even odds have a logit of 0. Brass's general standard has l(1) = 0.8499 and a logit of -0.8670.

    >>> from cabalidad.demography.logit_system import brass_logit
    >>> brass_logit([0.5, 0.8499]).round(3)
    array([ 0.   , -0.867])
    """
    survivors = np.asarray(lx, float)
    return log(divide(1 - survivors, survivors)) / 2


def survivors_from_logit(logit: ArrayLike) -> Array:
    """Turn Brass's logit back into a probability of survival.

    Parameters
    ----------
    logit : array_like, of any shape
        The logits, as `brass_logit` defines them.

    Returns
    -------
    ndarray, of the same shape
        The survivors l(x), of radix 1.

    Notes
    -----
    The inverse of the logit is

        l(x) = 1 / (1 + exp(2·logit))

    References
    ----------
    Brass, W. (1971). On the scale of mortality. Biological Aspects of Demography: 69–110. London: Taylor and Francis.

    Examples
    --------
    A logit of 0 means even odds. Brass's general standard has a logit of -0.8670 and l(1) = 0.8499.

    >>> from cabalidad.demography.logit_system import survivors_from_logit
    >>> survivors_from_logit([0, -0.8670]).round(4)
    array([0.5   , 0.8499])
    """
    return 1 / (1 + np.exp(2 * np.asarray(logit, float)))


@checked
def relational_survivors(standard_lx: Array, alpha: ArrayLike, beta: ArrayLike = 1.0) -> Array:
    """Compute the survivors of the life table that alpha and beta make of a standard.

    Parameters
    ----------
    standard_lx : array_like, shape (..., ages)
        The standard's survivors ls(x), of radix 1.
    alpha : array_like, shape (...)
        The level of mortality. A positive value raises it above the standard's.
    beta : array_like, shape (...), default 1
        The slope. A value above 1 raises the mortality of adults against that of children.

    Returns
    -------
    ndarray, shape (..., ages)
        The survivors l(x) at the standard's ages, which are NaN unless beta is positive.

    Notes
    -----
    The relation is

        logit l(x) = alpha + beta · logit ls(x)

    With beta = 1, and l(x)/l(5) in place of l(x), this is Preston's variant from age 5, whose K is exp(2·alpha).

    References
    ----------
    Brass, W. (1971). On the scale of mortality. Biological Aspects of Demography: 69–110. London: Taylor and Francis.

    Preston, S. H. (1983). An integrated system for demographic estimation from two age distributions. Demography 20(2).

    Examples
    --------
    An alpha of ln(2)/2 doubles the odds of dying, from 1:4 to 1:2 and from 1:1 to 2:1.

    >>> import numpy as np
    >>> from cabalidad.demography.logit_system import relational_survivors
    >>> relational_survivors([1, 0.8, 0.5], alpha=np.log(2) / 2).round(3)
    array([1.   , 0.667, 0.333])
    """
    slope = np.where(over_ages(beta) > 0, over_ages(beta), np.nan)
    survivors = survivors_from_logit(over_ages(alpha) + slope * brass_logit(standard_lx))
    return np.where(np.isin(standard_lx, (0, 1)) & np.isfinite(slope + over_ages(alpha)), standard_lx, survivors)


@checked
def fit_relational(lx: Array, standard_lx: Array, fit: Literal["least_squares", "wald"] = "least_squares") -> Line:
    """Fit alpha and beta to observed survivors.

    Parameters
    ----------
    lx : array_like, shape (..., ages)
        The observed survivors, of radix 1, at ages above 0. With one age only, beta is fixed at 1.
    standard_lx : array_like, shape (..., ages)
        The standard's survivors ls(x) at the same ages.
    fit : {"least_squares", "wald"}, default "least_squares"
        The rule by which the line is fitted. With "wald", an odd middle point counts in both halves.

    Returns
    -------
    Line
        Alpha as the intercept and beta as the slope. Both are NaN unless beta comes out positive.

    Notes
    -----
    The line is

        logit l(x) = alpha + beta · logit ls(x)

    References
    ----------
    Brass, W. (1971). On the scale of mortality. Biological Aspects of Demography: 69–110. London: Taylor and Francis.

    Examples
    --------
    These survivors have twice the standard's odds of dying, so alpha is ln(2)/2 = 0.347 and beta is 1.

    >>> from cabalidad.demography.logit_system import fit_relational
    >>> alpha, beta = fit_relational([2 / 3, 1 / 3], standard_lx=[0.8, 0.5])
    >>> print(alpha.round(3), beta.round(3))
    0.347 1.0
    """
    observed, standard = np.broadcast_arrays(brass_logit(lx), brass_logit(standard_lx))
    if observed.shape[-1] == 1:
        alpha = (observed - standard)[..., 0]
        return Line(alpha, np.where(np.isnan(alpha), np.nan, 1.0))
    line = least_squares(standard, observed) if fit == "least_squares" else wald(standard, observed, share_middle=True)
    return Line(*(np.where(line.slope > 0, part, np.nan) for part in line))


def relational_table(standard: SurvivalTable, alpha: ArrayLike, beta: ArrayLike = 1.0) -> SurvivalTable:
    """Build the whole life table that alpha and beta make of a standard table.

    Parameters
    ----------
    standard : SurvivalTable
        The standard life table.
    alpha : array_like, shape (...)
        The level of mortality. A positive value raises it above the standard's.
    beta : array_like, shape (...), default 1
        The slope. A value above 1 raises the mortality of adults against that of children.

    Returns
    -------
    SurvivalTable
        The related table, in the standard's age groups.

    Notes
    -----
    The survivors are those of `relational_survivors`. By our own rule, each closed group keeps the standard's nax, and
    the life expectancy of the open group is the standard's divided by the ratio of the two hazards at the open age A:

        beta · (1 - l(A)) / (1 - ls(A))

    References
    ----------
    Brass, W. (1971). On the scale of mortality. Biological Aspects of Demography: 69–110. London: Taylor and Francis.

    Examples
    --------
    The general standard has l(1) = 0.8499. Twice its odds of dying leave 1 / (1 + 2·0.1501/0.8499) = 0.739.

    >>> import numpy as np
    >>> from cabalidad.demography.logit_system import general_standard_table, relational_table
    >>> table = relational_table(general_standard_table(), alpha=np.log(2) / 2)
    >>> print(table.survivors(1).round(3))
    0.739
    """
    lx = relational_survivors(standard.lx, alpha, beta)
    widths = np.diff(standard.ages)
    nax = divide(standard.Lx[..., :-1] - widths * standard.lx[..., 1:], -np.diff(standard.lx, axis=-1))
    closed = widths * lx[..., 1:] - np.nan_to_num(nax) * np.diff(lx, axis=-1)
    hazard_ratio = over_ages(beta) * divide(1 - lx[..., -1:], 1 - standard.lx[..., -1:])
    open_years = lx[..., -1:] * divide(standard.Lx[..., -1:], standard.lx[..., -1:]) / hazard_ratio
    return SurvivalTable(standard.ages, lx, np.concatenate([closed, open_years], axis=-1))


def general_standard_table(alpha: ArrayLike = 0.0, beta: ArrayLike = 1.0) -> SurvivalTable:
    """Build the life table that alpha and beta make of Brass's general standard, which serves either sex.

    Parameters
    ----------
    alpha : array_like, shape (...), default 0
        The level of mortality. A positive value raises it above the standard's.
    beta : array_like, shape (...), default 1
        The slope. A value above 1 raises the mortality of adults against that of children.

    Returns
    -------
    SurvivalTable
        The table at the ages 0, 1, 2, 3, 4, 5, 10 … 110.

    Notes
    -----
    The survivors are those of `relational_survivors`. The standard stops at age 100. Past it, by our own rule, its
    logit keeps rising as it did from 95.

    References
    ----------
    Brass, W. (1971). On the scale of mortality. Biological Aspects of Demography: 69–110. London: Taylor and Francis.

    Examples
    --------
    By default the table is the standard itself, which has l(1) = 0.8499 and l(2) = 0.8070.

    >>> from cabalidad.demography.logit_system import general_standard_table
    >>> general_standard_table().lx[:3].round(4)
    array([1.    , 0.8499, 0.807 ])
    """
    logits = coefficients.column("brass_general_standard", "logit")[1:]
    logits = np.append(logits, logits[-1] + (logits[-1] - logits[-6]) / 5 * np.arange(1, _LAST_AGE - 99))
    lx = relational_survivors(np.append(1, survivors_from_logit(logits)), alpha, beta)
    years = (lx[..., :-1] + lx[..., 1:]) / 2
    years[..., :5] = general_child_years(alpha, beta)[..., :5]
    starts = _AGES.astype(int)
    return SurvivalTable(_AGES, lx[..., starts], np.add.reduceat(years, starts, axis=-1))


def general_child_years(alpha: ArrayLike, beta: ArrayLike = 1.0, separation_factor: float = 0.3) -> Array:
    """Compute the person-years lived at each age of childhood, in a table related to the general standard.

    Parameters
    ----------
    alpha : array_like, shape (...)
        The level of mortality. A positive value raises it above the standard's.
    beta : array_like, shape (...), default 1
        The slope. A value above 1 raises the mortality of adults against that of children.
    separation_factor : float, default 0.3
        The mean part f of their first year that infants who die have lived.

    Returns
    -------
    ndarray, shape (..., 15)
        The person-years L(x), of radix 1, at the single ages 0 to 14.

    Notes
    -----
    The logit system is applied to the standard's person-years Ls(x), and not to its survivors:

        logit L(x) = alpha + beta · logit Ls(x)      from age 1
        L(0) = f + (1 - f)·l(1)

    References
    ----------
    Pujol, J. M., Moya, O. and Orellana, H. (1979). Aplicaciones del método de Brass para estimar subregistro de
    nacimientos y defunciones con base en distribuciones por edad de hijos tenidos nacidos vivos y sobrevivientes.
    Documento de trabajo para el Panel de América Latina. Santiago de Chile: CELADE.

    Examples
    --------
    Cuadro 2 of that paper prints 0.9600, 0.9431 and 0.9325 at the ages 1 to 3 for Panama in 1970.

    >>> from cabalidad.demography.logit_system import general_child_years
    >>> general_child_years(alpha=-0.0211, beta=2.0313)[1:3].round(3)
    array([0.96 , 0.943])
    """
    at_age_1 = coefficients.column("brass_general_standard", "logit")[1]
    logits = np.append(at_age_1, coefficients.column("brass_general_standard", "logit_L")[1:15])
    years = relational_survivors(survivors_from_logit(logits), alpha, beta)
    years[..., 0] = separation_factor + (1 - separation_factor) * years[..., 0]
    return years
