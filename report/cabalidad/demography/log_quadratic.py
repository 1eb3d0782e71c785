"""The log-quadratic model life table of Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012)."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, log, over_ages
from cabalidad.demography.life_table import life_table_from_rates
from cabalidad.demography.model_tables import MALE_BIRTHS
from cabalidad.demography.separation_factors import InfantRule, separation_factors
from cabalidad.demography.survival_table import SurvivalTable

_AGES = np.array([0, 1, *range(5, 111, 5)], dtype=float)
_WIDEST_K = 10
_NEAR_ENOUGH = 1e-7


@checked
def log_quadratic_table(
    sex: str, q5: ArrayLike, k: ArrayLike = 0.0, a0: InfantRule | float = "andreev_kingkade"
) -> SurvivalTable:
    """ln m(x) = a + b·h + c·h² + v·k, with h = ln q(5), at ages 0, 1, 5 … 110. A positive k raises adult mortality.

    The model has no coefficients for both sexes: that table pools the female and the male ones of the same q(5) and k.
    """
    if sex == "both":
        female, male = (log_quadratic_table(one_sex, q5, k, a0) for one_sex in ("female", "male"))
        lx, years = (f + MALE_BIRTHS * (m - f) for f, m in ((female.lx, male.lx), (female.Lx, male.Lx)))
        return SurvivalTable(_AGES, lx, years)
    a, b, c, v = (coefficients.column("logquad", name, sex=sex) for name in "abcv")
    dying = np.where(np.asarray(q5, float) < 1, q5, np.nan)
    h = over_ages(log(dying))
    rates = np.insert(np.exp(a + b * h + c * h**2 + v * over_ages(k)), 1, 0, axis=-1)
    # Ages 1-4 have no coefficients: they take what is left of q(5).
    lived_0, lived_1 = np.moveaxis(separation_factors(rates[..., :2], _AGES[:3], sex, a0), -1, 0)
    q1_4 = 1 - (1 - dying) / (1 - rates[..., 0] / (1 + (1 - lived_0) * rates[..., 0]))
    rates[..., 1] = np.where(q1_4 >= 0, q1_4 / (4 - (4 - lived_1) * q1_4), np.nan)
    return life_table_from_rates(rates, _AGES, sex, a0)


@checked
def log_quadratic_k(sex: str, q5: ArrayLike, q15_60: ArrayLike) -> Array:
    """The k at which the table has this probability of dying between 15 and 60; NaN if none within ±10 does."""

    def gap(k: Array) -> Array:
        return _log_hazard(log_quadratic_table(sex, q5, k).dying(15, 60)) - _log_hazard(q15_60)

    # The log of the cumulated hazard is almost straight in k, so the secant method needs few steps.
    before = np.zeros(np.broadcast_shapes(np.shape(q5), np.shape(q15_60)))
    k, gap_before = before + 1, gap(before)
    for _step in range(8):
        gap_now = gap(k)
        unsettled = abs(gap_now) > _NEAR_ENOUGH
        if not unsettled.any():
            break
        change = np.where(gap_now == gap_before, np.inf, gap_now - gap_before)
        step = np.where(unsettled, gap_now * (k - before) / change, 0)
        before, gap_before, k = k, gap_now, np.clip(k - step, -_WIDEST_K, _WIDEST_K)
    return np.where(abs(gap_now) <= _NEAR_ENOUGH, k, np.nan)


def _log_hazard(dying: ArrayLike) -> Array:
    return log(-log(1 - np.asarray(dying, float)))
