"""These functions estimate mortality and the completeness of death registration in a stable population.

A stable population has had constant fertility and mortality for long, so that every age grows at the same rate r. In
the formulas, P(x) and D(x) are the people and the yearly deaths of the group that starts at age x, and "x+" sums from
age x up.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages


class PartialRates(NamedTuple):
    """Partial rates are those of the population above each exact age that lies between two closed groups.

    Attributes
    ----------
    reaching_age : ndarray, shape (..., groups - 2)
        The people N(x) who reach the age in a year.
    birth_rate : ndarray, shape (..., groups - 2)
        The partial birth rate b(x), which is N(x) per person above the age.
    death_rate : ndarray, shape (..., groups - 2)
        The partial death rate d(x), which is the yearly deaths above the age per person above it.
    """

    reaching_age: Array
    birth_rate: Array
    death_rate: Array


@checked
def brass_partial_rates(population: Array, deaths: Array) -> PartialRates:
    """Compute the points of Brass's growth balance from one census and the deaths around it.

    Parameters
    ----------
    population : array_like, shape (..., groups)
        The people in five-year groups 0-4 … A+, the last one open.
    deaths : array_like, shape (..., groups)
        The yearly registered deaths in the same groups.

    Returns
    -------
    PartialRates
        The rates at the exact ages 5 … A - 5.

    Notes
    -----
    In a stable population the points lie on a line whose slope f is 1 / completeness:

        N(x) = (P(x - 5) + P(x)) / 10
        b(x) = N(x) / P(x+)
        d(x) = D(x+) / P(x+)
        b(x) = r + f·d(x)

    References
    ----------
    Brass, W. (1975). Methods for Estimating Fertility and Mortality from Limited and Defective Data. Chapel Hill:
    University of North Carolina, Laboratories for Population Statistics.

    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974.

    Examples
    --------
    Méndez's Cuadro A prints these rates at the ages 5, 10 and 15 for the women of Ecuador in 1974.

    >>> from cabalidad.demography.stable import brass_partial_rates
    >>> women = [485265, 430397, 353781, 295702, 225738, 180190, 164258, 139074]
    >>> women += [109861, 93853, 66563, 70594, 41938, 39813, 50147]
    >>> deaths = [1132, 521, 561, 647, 558, 573, 643, 679, 611, 666, 629, 997, 889, 1323, 5092]
    >>> rates = brass_partial_rates([516123, *women], [14169, *deaths])
    >>> print(rates.birth_rate[:3].round(4), rates.death_rate[:3].round(4))
    [0.0365 0.0405 0.0428] [0.0056 0.0064 0.0076]
    """
    reaching_age = (population[..., :-2] + population[..., 1:-1]) / 10
    above = from_age_up(population)[..., 1:-1]
    return PartialRates(reaching_age, divide(reaching_age, above), divide(from_age_up(deaths)[..., 1:-1], above))


@checked
def preston_weighted_shares(deaths: Array, growth_rate: ArrayLike, years_past_first_age: Array) -> Array:
    """Compute the terms of the sum S in Preston's method of 1978.

    Parameters
    ----------
    deaths : array_like, shape (..., groups)
        The registered deaths in the groups from age a up, the last one open.
    growth_rate : array_like, shape (...)
        The yearly growth rate r, per 1.
    years_past_first_age : array_like, shape (..., groups)
        The age m that stands for each group, less a, in years.

    Returns
    -------
    ndarray, shape (..., groups)
        Each group's share of the deaths, weighted for growth. The shares add up to S.

    Notes
    -----
    The term of the group that starts at x is

        D(x) / D(a+) · exp(r·(m - a))

    References
    ----------
    Preston, S. H. (1978). Estimating the Completeness of Death Registration. United Nations, Population Division.

    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974.

    Examples
    --------
    Méndez's worksheet has S = 6.38556 for the women of Ecuador in 1974, from age 5, with 75+ placed at 77.5.

    >>> import numpy as np
    >>> from cabalidad.demography.stable import preston_weighted_shares
    >>> deaths = [1132, 521, 561, 647, 558, 573, 643, 679, 611, 666, 629, 997, 889, 1323, 5092]
    >>> print(preston_weighted_shares(deaths, 0.03261, np.arange(2.5, 75, 5)).sum().round(2))
    6.39
    """
    return _shares(deaths) * np.exp(over_ages(growth_rate) * years_past_first_age)


@checked
def preston_completeness(
    population: Array, deaths: Array, growth_rate: ArrayLike, years_past_first_age: Array
) -> Array:
    """Estimate the completeness of death registration by Preston's method of 1978.

    Parameters
    ----------
    population : array_like, shape (..., groups)
        The people in the groups from age a up, the last one open.
    deaths : array_like, shape (..., groups)
        The yearly registered deaths in the same groups.
    growth_rate : array_like, shape (...)
        The yearly growth rate r, per 1.
    years_past_first_age : array_like, shape (..., groups)
        The age m that stands for each group, less a, in years.

    Returns
    -------
    ndarray, shape (...)
        The share of deaths that is registered, relative to the coverage of the census.

    Notes
    -----
    The result depends much on the age that stands for the open group. With S the sum of `preston_weighted_shares`,

        completeness = D(a+) / P(a+) · (S - 1) / r

    At r = 0, (S - 1) / r is replaced by its limit, the mean of m - a over the deaths.

    References
    ----------
    Preston, S. H. (1978). Estimating the Completeness of Death Registration. United Nations, Population Division.

    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974.

    Examples
    --------
    Méndez's Cuadro 9 prints 0.93310 for the women of Ecuador in 1974, from age 5, with 75+ placed at 77.5.

    >>> import numpy as np
    >>> from cabalidad.demography.stable import preston_completeness
    >>> women = [485265, 430397, 353781, 295702, 225738, 180190, 164258, 139074]
    >>> women += [109861, 93853, 66563, 70594, 41938, 39813, 50147]
    >>> deaths = [1132, 521, 561, 647, 558, 573, 643, 679, 611, 666, 629, 997, 889, 1323, 5092]
    >>> print(preston_completeness(women, deaths, 0.03261, np.arange(2.5, 75, 5)).round(2))
    0.93
    """
    rate = over_ages(growth_rate)
    years = np.where(rate == 0, years_past_first_age, divide(np.expm1(rate * years_past_first_age), rate))
    return divide(deaths.sum(axis=-1), population.sum(axis=-1)) * (_shares(deaths) * years).sum(axis=-1)


@checked
def carrier_discount(growth_rate: ArrayLike, mid_ages: Array) -> Array:
    """Compute the size at birth of each older cohort relative to today's, as Carrier does.

    Parameters
    ----------
    growth_rate : array_like, shape (...)
        The yearly growth rate r, per 1.
    mid_ages : array_like, shape (..., groups)
        The age m that stands for each group, in years.

    Returns
    -------
    ndarray, shape (..., groups)
        The factors. Deaths divided by them are proportional to the deaths of the life table.

    Notes
    -----
    The factor of a cohort born m years ago is

        (1 - r)^m

    References
    ----------
    Carrier, N. H. (1958). A note on the estimation of mortality and other population characteristics given deaths by
    age. Population Studies 12: 149–163.

    Examples
    --------
    With growth of 10% a year, each cohort is taken to be 90% of the one born a year later.

    >>> from cabalidad.demography.stable import carrier_discount
    >>> carrier_discount(0.1, [0, 1, 2]).round(2)
    array([1.  , 0.9 , 0.81])
    """
    return (1 - over_ages(growth_rate)) ** mid_ages


@checked
def exponential_discount(growth_rate: ArrayLike, mid_ages: Array) -> Array:
    """Compute the size at birth of each older cohort relative to today's, under continuous growth.

    Parameters
    ----------
    growth_rate : array_like, shape (...)
        The yearly growth rate r, per 1.
    mid_ages : array_like, shape (..., groups)
        The age m that stands for each group, in years.

    Returns
    -------
    ndarray, shape (..., groups)
        The factors. Deaths divided by them are proportional to the deaths of the life table.

    Notes
    -----
    The factor of a cohort born m years ago is

        exp(-r·m)

    References
    ----------
    This is the continuous form of the factor of Carrier, N. H. (1958). A note on the estimation of mortality and other
    population characteristics given deaths by age. Population Studies 12: 149–163.

    Examples
    --------
    If births double every 35 years, they were half as many 35 years ago and a quarter as many 70 years ago.

    >>> import numpy as np
    >>> from cabalidad.demography.stable import exponential_discount
    >>> exponential_discount(np.log(2) / 35, [35, 70]).round(2)
    array([0.5 , 0.25])
    """
    return np.exp(-over_ages(growth_rate) * mid_ages)


@checked
def survival_from_deaths(life_table_deaths: Array) -> Array:
    """Compute the survivors of a life table from its deaths.

    Parameters
    ----------
    life_table_deaths : array_like, shape (..., groups)
        The deaths w(x) of the life table on any scale, in the groups from age a up, the last one open.

    Returns
    -------
    ndarray, shape (..., groups)
        The survival l(x) / l(a) to the start of each group.

    Notes
    -----
    Everyone who reaches an age dies above it, so

        l(x) / l(a) = w(x+) / w(a+)

    References
    ----------
    Carrier, N. H. (1958). A note on the estimation of mortality and other population characteristics given deaths by
    age. Population Studies 12: 149–163.

    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974.

    Examples
    --------
    Méndez's Cuadro 1 prints 0.9791, 0.9577, 0.9300 and 0.8846 at the ages 15 to 45 for the women of Ecuador in 1974.

    >>> from cabalidad.demography.stable import carrier_discount, survival_from_deaths
    >>> discount = carrier_discount(0.03262, [9.5, 19.5, 29.5, 39.5, 67.5])
    >>> survival_from_deaths([1653, 1208, 1131, 1322, 10207] / discount).round(3)
    array([1.   , 0.979, 0.958, 0.93 , 0.885])
    """
    above = from_age_up(life_table_deaths)
    return divide(above, above[..., :1])


@checked
def stationary_population(population: Array, growth_rate: ArrayLike, mid_ages: Array) -> Array:
    """Remove the effect of growth from a stable age distribution.

    Parameters
    ----------
    population : array_like, shape (..., groups)
        The people in each age group.
    growth_rate : array_like, shape (...)
        The yearly growth rate r, per 1.
    mid_ages : array_like, shape (..., groups)
        The age m that stands for each group, in years.

    Returns
    -------
    ndarray, shape (..., groups)
        The people of the stationary population, who are proportional to the life table's L(x).

    Notes
    -----
    The stationary population of a group is

        P(x) · exp(r·m)

    References
    ----------
    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974. Cuadro 3.

    Examples
    --------
    Méndez prints 619,768 and 647,072 at the ages 5-9 and 10-14 for the women of Ecuador in 1974.

    >>> from cabalidad.demography.stable import stationary_population
    >>> stationary_population([485265, 430397], 0.03262, [7.5, 12.5]).round(-2)
    array([619800., 647100.])
    """
    return population / exponential_discount(growth_rate, mid_ages)


@checked
def stable_e5(stationary: Array, l5_divisor: float = 4.9) -> Array:
    """Estimate life expectancy at age 5 from the stationary population.

    Parameters
    ----------
    stationary : array_like, shape (..., groups)
        The result of `stationary_population` for the five-year groups from 5-9 up, the last one open.
    l5_divisor : float, default 4.9
        The ratio 5L5 / l(5), in years. The default is Méndez's.

    Returns
    -------
    ndarray, shape (...)
        The life expectancy e(5), in years.

    Notes
    -----
    A miscount at 5-9 passes straight into the result, which is

        e(5) = sum of all the groups / (the group 5-9 / l5_divisor)

    References
    ----------
    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974. Cuadro 3.

    Examples
    --------
    Méndez prints 64.4 years for the women of Ecuador in 1974, with 75+ placed at 77.5.

    >>> import numpy as np
    >>> from cabalidad.demography.stable import stable_e5
    >>> women = [485265, 430397, 353781, 295702, 225738, 180190, 164258, 139074]
    >>> women += [109861, 93853, 66563, 70594, 41938, 39813, 50147]
    >>> print(stable_e5(women * np.exp(0.03262 * np.arange(7.5, 80, 5))).round(1))
    64.4
    """
    return divide(stationary.sum(axis=-1), stationary[..., 0] / l5_divisor)


def _shares(counts: Array) -> Array:
    return divide(counts, counts.sum(axis=-1, keepdims=True))
