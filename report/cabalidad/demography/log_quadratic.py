"""The log-quadratic model life table of Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012)."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, log, over_ages
from cabalidad.demography.life_table import life_table_from_rates
from cabalidad.demography.roots import falling_root
from cabalidad.demography.separation_factors import InfantRule, separation_factors
from cabalidad.demography.sexes import pooled_tables
from cabalidad.demography.survival_table import SurvivalTable

_AGES = np.array([0, 1, *range(5, 111, 5)], dtype=float)
_WIDEST_K = 10
_NEAR_ENOUGH = 1e-7


@checked
def log_quadratic_table(
    sex: str, q5: ArrayLike, k: ArrayLike = 0.0, a0: InfantRule | float = "andreev_kingkade"
) -> SurvivalTable:
    """Builds the log-quadratic model life table that has this under-five mortality.

    Parameters
    ----------
    sex : {"female", "male", "both"}
        The model has no coefficients for both sexes, so that table pools the female and male ones of the same inputs.
    q5 : array_like, shape (...)
        The probability of dying before age 5, per 1.
    k : array_like, shape (...), default 0
        The departure of adult mortality from what is usual at that q(5). A positive k raises it.
    a0 : {"andreev_kingkade", "coale_demeny"} or float, default "andreev_kingkade"
        The rule for the part of a year lived by an infant who dies, or that part itself.

    Returns
    -------
    SurvivalTable
        The table at ages 0, 1, 5, 10 … 110. It is NaN unless q(5) lies between 0 and 1.

    References
    ----------
    Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012), *Population Studies* 66(1): 1-28:
    ln m(x) = a(x) + b(x)·h + c(x)·h² + v(x)·k, with h = ln q(5).

    Examples
    --------
    The table has the q(5) that it was given.

    >>> from cabalidad.demography.log_quadratic import log_quadratic_table
    >>> log_quadratic_table("female", [0.02, 0.1]).death_probability(0, 5).round(6)
    array([0.02, 0.1 ])
    """
    if sex == "both":
        return pooled_tables(*(log_quadratic_table(one_sex, q5, k, a0) for one_sex in ("female", "male")))
    a, b, c, v = (coefficients.column("logquad", name, sex=sex) for name in "abcv")
    q0_5 = np.where(np.asarray(q5, float) < 1, q5, np.nan)
    h = over_ages(log(q0_5))
    rates = np.insert(np.exp(a + b * h + c * h**2 + v * over_ages(k)), 1, 0, axis=-1)
    # Ages 1-4 have no coefficients: they take what is left of q(5).
    a0_years, a1_years = np.moveaxis(separation_factors(rates[..., :2], _AGES[:3], sex, a0), -1, 0)
    q1_4 = 1 - (1 - q0_5) / (1 - rates[..., 0] / (1 + (1 - a0_years) * rates[..., 0]))
    rates[..., 1] = np.where(q1_4 >= 0, q1_4 / (4 - (4 - a1_years) * q1_4), np.nan)
    return life_table_from_rates(rates, _AGES, sex, a0)


@checked
def log_quadratic_k(sex: str, q5: ArrayLike, q15_60: ArrayLike) -> Array:
    """Finds the k at which the log-quadratic table also has a given adult mortality.

    Parameters
    ----------
    sex : {"female", "male", "both"}
        The model has no coefficients for both sexes, so that table pools the female and male ones of the same inputs.
    q5 : array_like, shape (...)
        The probability of dying before age 5, per 1.
    q15_60 : array_like, shape (...)
        The probability of dying between ages 15 and 60, per 1.

    Returns
    -------
    ndarray, shape (...)
        The parameter k, or NaN if none between -10 and 10 gives that probability.

    References
    ----------
    Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012), *Population Studies* 66(1): 1-28:
    ln m(x) = a(x) + b(x)·h + c(x)·h² + v(x)·k, with h = ln q(5).

    Examples
    --------
    >>> from cabalidad.demography.log_quadratic import log_quadratic_k, log_quadratic_table
    >>> k = log_quadratic_k("male", q5=0.1, q15_60=0.35)
    >>> print(log_quadratic_table("male", 0.1, k).death_probability(15, 60).round(6))
    0.35
    """

    child, adult = np.broadcast_arrays(np.asarray(q5, float), np.asarray(q15_60, float))

    def shortfall(k: Array, rows: Mask) -> Array:
        model = log_quadratic_table(sex, child[rows], k)
        gap = _log_hazard(adult[rows]) - _log_hazard(model.death_probability(15, 60))
        return np.where(abs(gap) <= _NEAR_ENOUGH, 0, gap)

    return falling_root(shortfall, np.ones(child.shape), 1, -_WIDEST_K, _WIDEST_K, before=np.zeros(child.shape))


def _log_hazard(q: Array) -> Array:
    """The log of the cumulated hazard is almost a straight line in k, so the search needs few steps."""
    return log(-log(1 - q))
