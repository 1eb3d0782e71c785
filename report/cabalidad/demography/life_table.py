"""The ordinary life table, from any one of its columns. Age groups may have any widths."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked, rising_ages
from cabalidad.demography.arrays import Array, divide, over_ages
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
    """Builds a life table from death rates by age.

    Parameters
    ----------
    rates : array_like, shape (..., groups)
        The deaths per person and year in each group. A negative rate counts as unknown, and gives NaN.
    starts : array_like, shape (groups,)
        The exact age at which each group starts, in years. The last group is open.
    sex : {"female", "male", "both"}
        The sex, which sets nax in childhood.
    a0 : {"andreev_kingkade", "coale_demeny"} or float, default "andreev_kingkade"
        The rule for the part of a year lived by an infant who dies, or that part itself. Ages 1-4 follow Coale and
        Demeny's West rule. Other groups of early childhood take the nax of the West table with the same rate.
    nax : {"greville", "midpoint", "constant_hazard"}, default "greville"
        The rule for the years lived in a group by those who die in it, from age 5. Greville's is used from age 15,
        and gives way to a constant hazard where the rates are too erratic or too high for it.
    open_e : array_like, shape (...), optional
        The life expectancy at the open age, in years. By default it is 1/m, which is NaN if nobody died there.

    Returns
    -------
    SurvivalTable
        The table, with one survivor at the first age.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography: Measuring and Modeling Population Processes*:
    nqx = n·m / (1 + (n - nax)·m), and nLx = n·l(x+n) + nax·ndx.

    Andreev and Kingkade (2015), *Demographic Research* 33: 363-390, give the default rule for age 0.

    Examples
    --------
    With the same death rate m at every age, life expectancy is 1/m.

    >>> from cabalidad.demography.life_table import life_table_from_rates
    >>> table = life_table_from_rates([0.02] * 18, [0, 1, *range(5, 85, 5)], "female")
    >>> print(table.expectancy().round(1))
    50.0
    """
    rates = np.where(rates < 0, np.nan, rates)
    edges, closed = rising_ages(starts, rates.shape[-1]), rates[..., :-1]
    widths, ax = np.diff(edges), separation_factors(closed, edges, sex, a0, nax)
    lx = survivors_from_q(np.minimum(widths * closed / (1 + (widths - ax) * closed), 1))
    return _table(edges, lx, ax, divide(1, rates[..., -1]) if open_e is None else open_e)


@checked
def life_table_from_survivors(
    lx: Array,
    starts: ArrayLike,
    sex: str,
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
    open_e: ArrayLike = np.nan,
) -> SurvivalTable:
    """Builds the life table whose death rates give back these survivors.

    Parameters
    ----------
    lx : array_like, shape (..., groups)
        The survivors to the start of each group, on any radix.
    starts : array_like, shape (groups,)
        The exact age at which each group starts, in years. The last group is open.
    sex : {"female", "male", "both"}
        The sex, which sets nax in childhood.
    a0 : {"andreev_kingkade", "coale_demeny"} or float, default "andreev_kingkade"
        The rule for nax at age 0, as in `life_table_from_rates`.
    nax : {"greville", "midpoint", "constant_hazard"}, default "greville"
        The rule for nax from age 5, as in `life_table_from_rates`.
    open_e : array_like, shape (...), default NaN
        The life expectancy at the open age, in years. The survivors say nothing about it.

    Returns
    -------
    SurvivalTable
        The table, with one survivor at the first age.

    References
    ----------
    Preston, Heuveline and Guillot (2001): nLx = n·l(x+n) + nax·ndx. Since nax depends on the
    rates, the two are found in turn.

    Examples
    --------
    Of 1,000 people aged 60, 200 die at 62.5 on average, and the rest live 15 years past 65.

    >>> from cabalidad.demography.life_table import life_table_from_survivors
    >>> life_table_from_survivors([1000, 800], [60, 65], "male", nax="midpoint", open_e=15).Lx
    array([ 4.5, 12. ])
    """
    edges, lx = rising_ages(starts, lx.shape[-1]), divide(lx, lx[..., :1])
    widths, q = np.diff(edges), 1 - divide(lx[..., 1:], lx[..., :-1])
    rates = -np.log1p(-np.minimum(q, 1 - 1e-12)) / widths
    for _round in range(_ROUNDS):
        ax = separation_factors(rates, edges, sex, a0, nax)
        rates = divide(q, widths - (widths - ax) * q)
    return _table(edges, lx, np.nan_to_num(ax), open_e)


@checked
def life_table_from_person_years(
    person_years: Array,
    starts: ArrayLike,
    sex: str,
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
) -> SurvivalTable:
    """Builds the life table that has these person-years.

    Solving for l(x) group by group is exact for a table that was built by the same rules. For any other it makes
    l(x) zigzag, and l(x) is then read from the slope of a smooth curve through T(x).

    Parameters
    ----------
    person_years : array_like, shape (..., groups)
        The column nLx, for one survivor at the first age. That of the open group may be NaN.
    starts : array_like, shape (groups,)
        The exact age at which each group starts, in years. The last group is open.
    sex : {"female", "male", "both"}
        The sex, which sets nax in childhood.
    a0 : {"andreev_kingkade", "coale_demeny"} or float, default "andreev_kingkade"
        The rule for nax at age 0, as in `life_table_from_rates`.
    nax : {"greville", "midpoint", "constant_hazard"}, default "greville"
        The rule for nax from age 5, as in `life_table_from_rates`.

    Returns
    -------
    SurvivalTable
        The table, with one survivor at the first age.

    References
    ----------
    Preston, Heuveline and Guillot (2001): nLx = n·l(x+n) + nax·ndx, solved here for l(x+n).

    Examples
    --------
    If those who die do so in the middle of the group, 4.5 years lived out of 5 mean that a fifth died.

    >>> from cabalidad.demography.life_table import life_table_from_person_years
    >>> life_table_from_person_years([4.5, 12], [60, 65], "male", nax="midpoint").lx
    array([1. , 0.8])
    """
    edges, closed = rising_ages(starts, person_years.shape[-1]), person_years[..., :-1]
    rule = partial(separation_factors, sex=sex, a0=a0, nax=nax)
    smooth = _smooth_survivors(closed, edges, rule)
    solved = _solved_survivors(closed, edges, rule, smooth)
    deaths = -np.diff(solved, axis=-1)
    telling = (edges[:-1] >= 10) & (edges[1:] <= 60)  # where deaths are few, and a zigzag shows
    steady = (abs(solved - smooth)[..., 1:] <= _RIPPLE * deaths + 1e-4)[..., telling].all(axis=-1)
    steady |= telling.sum() < 2  # too short a table for the curve to be the better guide
    possible = (deaths >= 0).all(axis=-1) & (solved[..., -1] >= 0)
    return SurvivalTable(edges, np.where((steady & possible)[..., None], solved, smooth), person_years)


def deaths_of(table: SurvivalTable) -> Array:
    """Gives the column ndx of a life table, which is also its attribute `dx`.

    Parameters
    ----------
    table : SurvivalTable
        One life table or a stack of them.

    Returns
    -------
    ndarray, shape (..., groups)
        The deaths in each group, per 1 alive at the first age. All who reach the open group die in it.

    References
    ----------
    Preston, Heuveline and Guillot (2001): ndx = l(x) - l(x+n).

    Examples
    --------
    >>> from cabalidad.demography.life_table import deaths_of
    >>> from cabalidad.demography.survival_table import SurvivalTable
    >>> deaths_of(SurvivalTable(ages=[0, 5], lx=[1, 0.8], Lx=[4, 40]))
    array([0.2, 0.8])
    """
    return table.dx


def death_rates_of(table: SurvivalTable) -> Array:
    """Gives the column nmx of a life table, which is also its attribute `mx`.

    Parameters
    ----------
    table : SurvivalTable
        One life table or a stack of them.

    Returns
    -------
    ndarray, shape (..., groups)
        The deaths per person and year in each group.

    References
    ----------
    Preston, Heuveline and Guillot (2001): nmx = ndx / nLx.

    Examples
    --------
    >>> from cabalidad.demography.life_table import death_rates_of
    >>> from cabalidad.demography.survival_table import SurvivalTable
    >>> death_rates_of(SurvivalTable(ages=[0, 5], lx=[1, 0.8], Lx=[4, 40]))
    array([0.05, 0.02])
    """
    return table.mx


def expectancies_of(table: SurvivalTable) -> Array:
    """Gives the column e(x) of a life table, which is also its attribute `ex`.

    Parameters
    ----------
    table : SurvivalTable
        One life table or a stack of them.

    Returns
    -------
    ndarray, shape (..., groups)
        The life expectancy at the start of each group, in years.

    References
    ----------
    Preston, Heuveline and Guillot (2001): e(x) = T(x) / l(x).

    Examples
    --------
    >>> from cabalidad.demography.life_table import expectancies_of
    >>> from cabalidad.demography.survival_table import SurvivalTable
    >>> expectancies_of(SurvivalTable(ages=[0, 5], lx=[1, 0.8], Lx=[4, 40]))
    array([44., 50.])
    """
    return table.ex


def _table(edges: Array, lx: Array, ax: Array, open_e: ArrayLike) -> SurvivalTable:
    closed = np.diff(edges) * lx[..., 1:] - ax * np.diff(lx, axis=-1)
    return SurvivalTable(edges, lx, np.concatenate([closed, lx[..., -1:] * over_ages(open_e)], axis=-1))


def _solved_survivors(person_years: Array, edges: Array, rule: Callable[[Array, Array], Array], guess: Array) -> Array:
    widths, lx = np.diff(edges), guess.copy()
    for _round in range(_ROUNDS):
        rates = divide(-np.diff(lx, axis=-1), person_years).clip(0)
        ax = rule(rates, edges)
        for at, width in enumerate(widths):
            lx[..., at + 1] = (person_years[..., at] - ax[..., at] * lx[..., at]) / (width - ax[..., at])
    return lx


def _smooth_survivors(person_years: Array, edges: Array, rule: Callable[[Array, Array], Array]) -> Array:
    """Reads l(x) from the slope of a spline through T(x), except in the first years, where survival bends too much."""
    from scipy.interpolate import CubicSpline

    means = person_years / np.diff(edges)
    lx = np.concatenate([np.ones_like(means[..., :1]), means], axis=-1)
    young = 2 if edges[:3].tolist() in ([0, 1, 5], [0, 2, 5]) else 1
    if len(edges) - young > 2:
        cumulator = np.tri(len(edges) - young, len(edges) - young - 1, -1)
        slopes = CubicSpline(edges[young:], cumulator)(edges[young:], 1)
        lx[..., young:] = (person_years[..., None, young:] * slopes).sum(axis=-1)
    first = slice(0, young + 1)
    lx[..., first] = _solved_survivors(person_years[..., :young], edges[first], rule, lx[..., first])
    # l(x) lies between the mean survivors of the groups on either side of x.
    lx[..., 1:] = np.clip(lx[..., 1:], np.concatenate([means[..., 1:], 0 * means[..., :1]], axis=-1), means)
    return lx
