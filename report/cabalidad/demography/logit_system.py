"""Brass's relational logit system (1971): logit l(x) = alpha + beta · logit of a standard's l(x).

The standard may be Brass's general one, a model table or any other life table. A positive alpha raises mortality, and
a beta above 1 raises that of adults against that of children.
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
    """½·ln((1 - l)/l); NaN unless 0 < l < 1."""
    survivors = np.asarray(lx, float)
    return log(divide(1 - survivors, survivors)) / 2


def survivors_from_logit(logit: ArrayLike) -> Array:
    return 1 / (1 + np.exp(2 * np.asarray(logit, float)))


@checked
def relational_survivors(standard_lx: Array, alpha: ArrayLike, beta: ArrayLike = 1.0) -> Array:
    """l(x) at the standard's ages; NaN unless beta is positive.

    With beta = 1 and l(x)/l(5) for l(x), this is Preston's (1983) variant from age 5, whose K is exp(2·alpha).
    """
    slope = np.where(over_ages(beta) > 0, over_ages(beta), np.nan)
    survivors = survivors_from_logit(over_ages(alpha) + slope * brass_logit(standard_lx))
    return np.where(np.isin(standard_lx, (0, 1)) & np.isfinite(slope + over_ages(alpha)), standard_lx, survivors)


@checked
def fit_relational(lx: Array, standard_lx: Array, fit: Literal["least_squares", "wald"] = "least_squares") -> Line:
    """Alpha and beta from l(x) at ages above 0. One age fixes beta at 1. NaN unless beta comes out positive."""
    observed, standard = np.broadcast_arrays(brass_logit(lx), brass_logit(standard_lx))
    if observed.shape[-1] == 1:
        alpha = (observed - standard)[..., 0]
        return Line(alpha, np.where(np.isnan(alpha), np.nan, 1.0))
    line = least_squares(standard, observed) if fit == "least_squares" else wald(standard, observed, share_middle=True)
    return Line(*(np.where(line.slope > 0, part, np.nan) for part in line))


def relational_table(standard: SurvivalTable, alpha: ArrayLike, beta: ArrayLike = 1.0) -> SurvivalTable:
    """The whole table. Each closed group keeps the standard's nax; the open one is scaled by the ratio of hazards."""
    lx = relational_survivors(standard.lx, alpha, beta)
    widths = np.diff(standard.ages)
    lived = divide(standard.Lx[..., :-1] - widths * standard.lx[..., 1:], -np.diff(standard.lx, axis=-1))
    closed = widths * lx[..., 1:] - np.nan_to_num(lived) * np.diff(lx, axis=-1)
    hazard_ratio = over_ages(beta) * divide(1 - lx[..., -1:], 1 - standard.lx[..., -1:])
    open_years = lx[..., -1:] * divide(standard.Lx[..., -1:], standard.lx[..., -1:]) / hazard_ratio
    return SurvivalTable(standard.ages, lx, np.concatenate([closed, open_years], axis=-1))


def general_standard_table(alpha: ArrayLike = 0.0, beta: ArrayLike = 1.0) -> SurvivalTable:
    """The table related to Brass's general standard, which serves either sex, at ages 0, 1, 2, 3, 4, 5, 10 … 110.

    The standard stops at age 100. Past it, by our own rule, its logit keeps rising as it did from 95.
    """
    logits = coefficients.column("brass_general_standard", "logit")[1:]
    logits = np.append(logits, logits[-1] + (logits[-1] - logits[-6]) / 5 * np.arange(1, _LAST_AGE - 99))
    lx = relational_survivors(np.append(1, survivors_from_logit(logits)), alpha, beta)
    years = (lx[..., :-1] + lx[..., 1:]) / 2
    years[..., :5] = general_child_years(alpha, beta)[..., :5]
    at = _AGES.astype(int)
    return SurvivalTable(_AGES, lx[..., at], np.add.reduceat(years, at, axis=-1))


def general_child_years(alpha: ArrayLike, beta: ArrayLike = 1.0, separation_factor: float = 0.3) -> Array:
    """L(x) at single ages 0 to 14, as Pujol, Moya and Orellana (1979) relate them to the general standard."""
    at_age_1 = coefficients.column("brass_general_standard", "logit")[1]
    logits = np.append(at_age_1, coefficients.column("brass_general_standard", "logit_L")[1:15])
    years = relational_survivors(survivors_from_logit(logits), alpha, beta)
    years[..., 0] = separation_factor + (1 - separation_factor) * years[..., 0]
    return years
