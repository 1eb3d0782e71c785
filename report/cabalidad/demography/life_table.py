"""The ordinary life table, from any one of its columns. Age groups may have any widths."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages
from cabalidad.demography.separation_factors import AdultRule, InfantRule, separation_factors
from cabalidad.demography.survival_table import SurvivalTable, survivors_from_q

_ROUNDS = 25
_RIPPLE = 0.1
"""An l(x) solved from L(x) is kept if it strays from the smooth curve by less than this share of a group's deaths."""


@checked
def life_table_from_rates(
    rates: Array,
    starts: ArrayLike,
    sex: str,
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
    open_e: ArrayLike | None = None,
) -> SurvivalTable:
    """nqx = n·m / (1 + (n - nax)·m), with one survivor at the first age. The last group is open.

    Its life expectancy is `open_e` or, by default, 1/m, which is NaN if nobody died there. For `a0` and `nax` see
    `separation_factors`. A negative rate counts as unknown, and gives NaN.
    """
    rates = np.where(rates < 0, np.nan, rates)
    edges, closed = np.asarray(starts, float), rates[..., :-1]
    widths, lived = np.diff(edges), separation_factors(closed, edges, sex, a0, nax)
    lx = survivors_from_q(np.minimum(widths * closed / (1 + (widths - lived) * closed), 1))
    return _table(edges, lx, lived, divide(1, rates[..., -1]) if open_e is None else open_e)


@checked
def life_table_from_survivors(
    lx: Array,
    starts: ArrayLike,
    sex: str,
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
    open_e: ArrayLike = np.nan,
) -> SurvivalTable:
    """The table whose rates give back these l(x). They say nothing of the open group, which takes `open_e`."""
    edges, lx = np.asarray(starts, float), divide(lx, lx[..., :1])
    widths, q = np.diff(edges), 1 - divide(lx[..., 1:], lx[..., :-1])
    rates = -np.log1p(-np.minimum(q, 1 - 1e-12)) / widths
    for _round in range(_ROUNDS):
        lived = separation_factors(rates, edges, sex, a0, nax)
        rates = divide(q, widths - (widths - lived) * q)
    return _table(edges, lx, np.nan_to_num(lived), open_e)


@checked
def life_table_from_person_years(
    person_years: Array,
    starts: ArrayLike,
    sex: str,
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
) -> SurvivalTable:
    """The table that has these L(x), for one survivor at the first age. The last group is open, and may be NaN.

    Solving L = n·l(x+n) + nax·d group by group is exact for a table built by the same rules. For any other it makes
    l(x) zigzag, and l(x) is then read from the slope of a smooth curve through T(x).
    """
    edges, closed = np.asarray(starts, float), person_years[..., :-1]
    smooth = _smooth_survivors(closed, edges, sex, a0, nax)
    solved = _solved_survivors(closed, edges, sex, a0, nax, smooth)
    deaths = -np.diff(solved, axis=-1)
    telling = (edges[:-1] >= 10) & (edges[1:] <= 60)  # where deaths are few, and a zigzag shows
    steady = (abs(solved - smooth)[..., 1:] <= _RIPPLE * deaths + 1e-4)[..., telling].all(axis=-1)
    steady |= telling.sum() < 2  # too short a table for the curve to be the better guide
    possible = (deaths >= 0).all(axis=-1) & (solved[..., -1] >= 0)
    return SurvivalTable(edges, np.where((steady & possible)[..., None], solved, smooth), person_years)


def deaths_of(table: SurvivalTable) -> Array:
    """ndx. All who reach the open group die in it."""
    return np.diff(-table.lx, append=0, axis=-1)


def death_rates_of(table: SurvivalTable) -> Array:
    """nmx = ndx / nLx."""
    return divide(deaths_of(table), table.Lx)


def expectancies_of(table: SurvivalTable) -> Array:
    """e(x) at every age of the table."""
    return divide(from_age_up(table.Lx), table.lx)


def _table(edges: Array, lx: Array, lived: Array, open_e: ArrayLike) -> SurvivalTable:
    closed = np.diff(edges) * lx[..., 1:] - lived * np.diff(lx, axis=-1)
    return SurvivalTable(edges, lx, np.concatenate([closed, lx[..., -1:] * over_ages(open_e)], axis=-1))


def _solved_survivors(
    person_years: Array, edges: Array, sex: str, a0: InfantRule | float, nax: AdultRule, guess: Array
) -> Array:
    widths, lx = np.diff(edges), guess.copy()
    for _round in range(_ROUNDS):
        rates = divide(-np.diff(lx, axis=-1), person_years).clip(0)
        lived = separation_factors(rates, edges, sex, a0, nax)
        for at, width in enumerate(widths):
            lx[..., at + 1] = (person_years[..., at] - lived[..., at] * lx[..., at]) / (width - lived[..., at])
    return lx


def _smooth_survivors(person_years: Array, edges: Array, sex: str, a0: InfantRule | float, nax: AdultRule) -> Array:
    """Survival bends too sharply in the first years for a curve, so the rules are kept there."""
    from scipy.interpolate import CubicSpline

    means = person_years / np.diff(edges)
    lx = np.concatenate([np.ones_like(means[..., :1]), means], axis=-1)
    young = 2 if edges[:3].tolist() in ([0, 1, 5], [0, 2, 5]) else 1
    if len(edges) - young > 2:
        cumulator = np.tri(len(edges) - young, len(edges) - young - 1, -1)
        slopes = CubicSpline(edges[young:], cumulator)(edges[young:], 1)
        lx[..., young:] = (person_years[..., None, young:] * slopes).sum(axis=-1)
    first = slice(0, young + 1)
    lx[..., first] = _solved_survivors(person_years[..., :young], edges[first], sex, a0, nax, lx[..., first])
    # l(x) lies between the mean survivors of the groups on either side of x.
    lx[..., 1:] = np.clip(lx[..., 1:], np.concatenate([means[..., 1:], 0 * means[..., :1]], axis=-1), means)
    return lx
