"""These functions measure infant mortality from the births and deaths of calendar years, after Rincón (1979)."""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide


class InfantRates(NamedTuple):
    """These are the four infant mortality rates of a year z, in deaths per birth, that `infant_rates` computes.

    Attributes
    ----------
    classic : ndarray, shape (...)
        The deaths of the year over its births.
    cohort : ndarray, shape (...)
        The share of the year's births that die before age 1, in that year or the next.
    additive : ndarray, shape (...)
        The deaths of the year, each divided by the births of the year in which the child was born.
    refined : ndarray, shape (...)
        The probability of dying, from the survival of both cohorts that are infants during the year.
    """

    classic: Array
    cohort: Array
    additive: Array
    refined: Array


@checked
def previous_cohort_weights(first_days: Array, end_days: Array) -> Array:
    """Estimate the share of the infant deaths in each band of age that were born in the previous calendar year.

    Parameters
    ----------
    first_days, end_days : array_like, shape (..., bands)
        The exact ages in days at which each band starts and ends. The band "1-6 days" runs from 1 to 7.

    Returns
    -------
    ndarray, shape (..., bands)
        The shares. Their mean, weighted by deaths, is the separation factor.

    Notes
    -----
    Deaths are taken to be spread evenly over the band, so that wide bands overstate the share, which is

        (first day + end day) / 730, and at most 1

    References
    ----------
    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadro 15.

    Examples
    --------
    Rincón prints these deaths of the previous cohort for Costa Rica in 1973, at 0, 1-6 and 7-13 days.

    >>> from cabalidad.demography.infant_rates import previous_cohort_weights
    >>> (previous_cohort_weights([0, 1, 7], [1, 7, 14]) * [406, 372, 153]).round(4)
    array([0.5562, 4.0767, 4.4014])
    """
    return np.minimum((first_days + end_days) / 730, 1)


@checked
def infant_rates(births: Array, deaths: Array, separation_factor: Array) -> InfantRates:
    """Compute four infant mortality rates for the calendar year z.

    Parameters
    ----------
    births : array_like, shape (..., 2)
        The births B of the years z - 1 and z.
    deaths : array_like, shape (..., 3)
        The deaths D under age 1 of the years z - 1, z and z + 1.
    separation_factor : array_like, shape (..., 3)
        The share f of each of those years' infant deaths that were born in the year before.

    Returns
    -------
    InfantRates
        The rates, in deaths per birth. A rate is NaN if it needs a count that is NaN.

    Notes
    -----
    With each year's deaths split by that year's f,

        classic  = D(z) / B(z)
        cohort   = ((1 - f)·D(z) + f·D(z + 1)) / B(z)
        additive = (1 - f)·D(z) / B(z) + f·D(z) / B(z - 1)
        refined  = 1 - (1 - (1 - f)·D(z) / B(z)) · (1 - f·D(z) / (B(z - 1) - (1 - f)·D(z - 1)))

    References
    ----------
    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE).

    Examples
    --------
    With these invented counts, the classic rate is 60/1100, and the cohort rate is (45 + 13.75)/1100.

    >>> from cabalidad.demography.infant_rates import infant_rates
    >>> rates = infant_rates(births=[1000, 1100], deaths=[50, 60, 55], separation_factor=[0.25] * 3)
    >>> print(rates.classic.round(6), rates.cohort.round(6))
    0.054545 0.053409
    """
    born_before, born = births[..., 0], births[..., 1]
    of_previous_cohort = separation_factor * deaths
    of_own_cohort = deaths - of_previous_cohort
    first_part = divide(of_own_cohort[..., 1], born)
    second_part = divide(of_previous_cohort[..., 1], born_before - of_own_cohort[..., 0])
    return InfantRates(
        classic=divide(deaths[..., 1], born),
        cohort=first_part + divide(of_previous_cohort[..., 2], born),
        additive=first_part + divide(of_previous_cohort[..., 1], born_before),
        refined=1 - (1 - first_part) * (1 - second_part),
    )
