"""Life tables from growth rates, with or without registered deaths (Preston and Coale 1982)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, over_ages
from cabalidad.demography.roots import falling_root
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.variable_r.growth import Growth, reaching_exact_ages

Radix = Literal["stationary", "population"]
_FIRST_NAX = {1: 0.3, 5: 1.0}
"""Those who die in the first group of life live this many years on average, by the width of the group."""


@checked
def stationary_survivors(growth: Growth, person_years: Array, radix: Radix = "stationary") -> Array:
    """Estimates the survivors of the life table from the age distribution and its growth.

    Parameters
    ----------
    growth : Growth
        The growth rates by age. The last group is open.
    person_years : array_like, shape (..., groups)
        The person-years lived in each group during the period.
    radix : {"stationary", "population"}, default "stationary"
        Whether neighbouring groups are averaged after growth is taken out, or before. The second is Preston and
        Coale's own suggestion, and suffers more from uneven cohorts.

    Returns
    -------
    ndarray, shape (..., groups)
        l*(a) at the start of each group, on the scale of the period's births. The first and the last are NaN.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259:
    l*(a) = (L*(a-n) + L*(a)) / 2n, with L*(x) = P(x)·exp(Sm(x)).

    Examples
    --------
    In this stationary population 400 are born, and 100 die in every five years of age.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.mortality import stationary_survivors
    >>> stationary_survivors(Growth([0] * 4, 5, open_e=2.5), [1750, 1250, 750, 250])
    array([ nan, 300., 200.,  nan])
    """
    if radix == "stationary":
        inner = reaching_exact_ages(growth.stationary(person_years)[..., :-1], growth.width)
    else:
        inner = reaching_exact_ages(person_years[..., :-1], growth.width) * np.exp(growth.to_start[..., 1:-1])
    blank = np.full_like(inner[..., :1], np.nan)
    return np.concatenate([blank, inner, blank], axis=-1)


@checked
def preston_bennett(growth: Growth, person_years: Array, radix: Radix = "stationary") -> Array:
    """Estimates life expectancy from the age distribution and its growth alone, without any deaths.

    Parameters
    ----------
    growth : Growth
        The growth rates by age. The last group is open.
    person_years : array_like, shape (..., groups)
        The person-years lived in each group during the period.
    radix : {"stationary", "population"}, default "stationary"
        Whether neighbouring groups are averaged after growth is taken out, or before. The second is Preston and
        Coale's own suggestion, and suffers more from uneven cohorts.

    Returns
    -------
    ndarray, shape (..., groups)
        The life expectancy at the start of each group, in years. The first and the last are NaN.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259, equation 3:
    e(a) = (L*(a) + … + L*(A)) / l*(a), with L*(x) = P(x)·exp(Sm(x)).

    Preston and Bennett (1983), *Population Studies* 37(1): 91-104.

    Examples
    --------
    In this stationary population deaths are spread evenly up to age 20, so e(x) is half of the years left to it.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.mortality import preston_bennett
    >>> preston_bennett(Growth([0] * 4, 5, open_e=2.5), [1750, 1250, 750, 250])
    array([nan, 7.5, 5. , nan])
    """
    return divide(from_age_up(growth.stationary(person_years)), stationary_survivors(growth, person_years, radix))


@checked
def years_in_state(growth: Growth, person_years: Array, births: ArrayLike, shares: ArrayLike = 1.0) -> Array:
    """Estimates the years that a newborn can expect to spend in a state, such as work or marriage.

    Parameters
    ----------
    growth : Growth
        The growth rates by age. The last group is open.
    person_years : array_like, shape (..., groups)
        The person-years lived in each group during the period.
    births : array_like, shape (...)
        The births of the period.
    shares : array_like, shape (..., groups), default 1
        The share of each group that is in the state, per 1. With 1 the result is the life expectancy at birth.

    Returns
    -------
    ndarray, shape (...)
        The expected years.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259, Cuadro 6 of the Spanish translation:
    the sum of g(x)·P(x)·exp(Sm(x)) over all ages, divided by the births.

    Examples
    --------
    In this stationary population 400 are born and 1,000 person-years are lived from age 10.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.mortality import years_in_state
    >>> growth = Growth([0] * 4, 5, open_e=2.5)
    >>> print(years_in_state(growth, [1750, 1250, 750, 250], births=400, shares=[0, 0, 1, 1]))
    2.5
    """
    return divide((growth.stationary(person_years) * np.asarray(shares, dtype=float)).sum(axis=-1), births)


@checked
def match_cumulated_share(
    growth: Growth, person_years: Array, match_age: int, levels: Array, table_years: Array
) -> tuple[Array, Array]:
    """Finds the model life table that, with these growth rates, gives the recorded share of young people.

    Parameters
    ----------
    growth : Growth
        The growth rates by age. The last group is open.
    person_years : array_like, shape (..., groups)
        The person-years lived in each group during the period.
    match_age : int
        The share of people below this age is matched, in years.
    levels : array_like, shape (tables,)
        The level of each model table, in order of rising life expectancy.
    table_years : array_like, shape (tables, groups)
        The column nLx of each of those tables, of radix 1.

    Returns
    -------
    level : ndarray, shape (...)
        The level, interpolated between the tables, or NaN if it lies outside them.
    birth_rate : ndarray, shape (...)
        The births per person and year that go with it.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259:
    the age distribution is proportional to w(x) = exp(-Sm(x))·L(x), and the birth rate is 1 / Σw.

    Examples
    --------
    The stationary population of level 13, where e(0) is 50, has a birth rate of 1/50.

    >>> from cabalidad.demography.model_tables import model_family
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.mortality import match_cumulated_share
    >>> levels = range(1, 26)
    >>> years = model_family("west", "female").at_level(levels).regrouped(range(0, 85, 5)).Lx
    >>> level, birth_rate = match_cumulated_share(Growth([0] * 17, 5, open_e=5), years[12], 35, levels, years)
    >>> print(level.round(2), birth_rate.round(4))
    13.0 0.02
    """
    below = growth.starts < match_age
    share = divide(person_years[..., below].sum(axis=-1), person_years.sum(axis=-1))
    discount = np.exp(-growth.to_middle)
    contrast = discount * (below - over_ages(share))

    def years_at(position: Array) -> Array:
        row = np.minimum(np.nan_to_num(position).astype(int), len(levels) - 2)
        return table_years[row] + over_ages(position - row) * (table_years[row + 1] - table_years[row])

    def excess_of_young(position: Array, rows: Mask) -> Array:
        return (contrast[rows] * years_at(position)).sum(axis=-1)

    last = len(levels) - 1
    position = falling_root(excess_of_young, np.full(contrast.shape[:-1], last / 2), 1, 0, last)
    return np.interp(position, np.arange(len(levels)), levels), divide(1, (discount * years_at(position)).sum(axis=-1))


@checked
def stationary_deaths(growth: Growth, deaths: Array) -> Array:
    """Frees the deaths of the effect of growth, which makes them those of the life table.

    Parameters
    ----------
    growth : Growth
        The growth rates by age.
    deaths : array_like, shape (..., groups)
        The deaths of the period in each group.

    Returns
    -------
    ndarray, shape (..., groups)
        The column d(x), on the scale of the period's births. If all deaths are registered, it adds up to the births.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259, equation 16:
    B = Σd, with d(x) = D(x)·exp(S(x) + nax·r(x)).

    Examples
    --------
    Growth of 2% a year over the 2.5 years lived by those who die at 60-64 raises their weight by exp(0.05).

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.mortality import stationary_deaths
    >>> stationary_deaths(Growth([0.02], 5, first=60), [100]).round(1)
    array([105.1])
    """
    factors = np.exp(growth.to_start + _nax(growth) * growth.rates)
    if growth.open_e is not None:
        factors[..., -1] = np.exp(growth.to_start[..., -1]) * growth.open_factor
    return deaths * factors


@checked
def life_table_from_deaths(growth: Growth, deaths: Array) -> SurvivalTable:
    """Builds a life table from the deaths and the growth rates by age, without the size of the population.

    Completeness of registration cancels out if it is the same at all ages.

    Parameters
    ----------
    growth : Growth
        The growth rates by age. Without `open_e`, ValueError is raised.
    deaths : array_like, shape (..., groups)
        The deaths of the period in each group.

    Returns
    -------
    SurvivalTable
        The table, with one survivor at the first age.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259, before equation 16:
    l(x) = d(x) + … + d(A), with the d(x) of `stationary_deaths`.

    Examples
    --------
    Without growth, the survivors to an age are the share of deaths above it.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.mortality import life_table_from_deaths
    >>> life_table_from_deaths(Growth([0] * 3, 5, open_e=10, first=60), [10, 20, 70]).lx
    array([1. , 0.9, 0.7])
    """
    if growth.open_e is None:
        raise ValueError("a life table needs an open group: give open_e")
    dx = stationary_deaths(growth, deaths)
    dx = divide(dx, dx.sum(axis=-1, keepdims=True))
    lx = from_age_up(dx)
    closed = growth.width * lx[..., 1:] + (_nax(growth) * dx)[..., :-1]
    return SurvivalTable(growth.starts, lx, np.concatenate([closed, lx[..., -1:] * over_ages(growth.open_e)], axis=-1))


def _nax(growth: Growth) -> Array:
    half = growth.width / 2
    return np.where(growth.starts == 0, _FIRST_NAX.get(growth.width, half), half)
