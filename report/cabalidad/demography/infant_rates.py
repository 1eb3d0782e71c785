"""Infant mortality from the births and deaths of calendar years. Rincón (1979)."""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide


class InfantRates(NamedTuple):
    classic: Array
    cohort: Array
    additive: Array
    refined: Array


@checked
def previous_cohort_weights(first_days: Array, end_days: Array) -> Array:
    """Of the deaths from one exact age in days to another, the share born in the previous calendar year."""
    return np.minimum((first_days + end_days) / 730, 1)


@checked
def infant_rates(births: Array, deaths: Array, separation_factor: Array) -> InfantRates:
    """For year z. The last axis of `births` is z-1, z; that of `deaths` and `separation_factor` is z-1, z, z+1.

    A rate that needs a count which is NaN is NaN.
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
