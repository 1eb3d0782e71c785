"""Life tables from growth rates, with or without registered deaths (Preston and Coale 1982)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.variable_r.growth import Growth, reaching_exact_ages

Radix = Literal["stationary", "population"]
_LIVED_IN_FIRST_GROUP = {1: 0.3, 5: 1.0}
"""Mean years lived by those who die in the first group of life, by its width."""


@checked
def stationary_survivors(growth: Growth, person_years: Array, radix: Radix = "stationary") -> Array:
    """l*(a) at the start of each group, on the scale of the period's births. NaN for the first and the open group."""
    if radix == "stationary":
        inner = reaching_exact_ages(growth.stationary(person_years)[..., :-1], growth.width)
    else:
        inner = reaching_exact_ages(person_years[..., :-1], growth.width) * np.exp(growth.to_start[..., 1:-1])
    blank = np.full_like(inner[..., :1], np.nan)
    return np.concatenate([blank, inner, blank], axis=-1)


@checked
def preston_bennett(growth: Growth, person_years: Array, radix: Radix = "stationary") -> Array:
    """Life expectancy at the start of each group, from the age distribution alone: equation 3."""
    return divide(from_age_up(growth.stationary(person_years)), stationary_survivors(growth, person_years, radix))


@checked
def years_in_state(growth: Growth, person_years: Array, births: ArrayLike, shares: ArrayLike = 1.0) -> Array:
    """Years that a newborn can expect to spend in a state, such as work, that holds `shares` of each group.

    Cuadro 6 of the Spanish edition. With shares of 1 this is life expectancy at birth.
    """
    return divide((growth.stationary(person_years) * np.asarray(shares, dtype=float)).sum(axis=-1), births)


@checked
def match_cumulated_share(
    growth: Growth, person_years: Array, match_age: int, levels: Array, table_years: Array
) -> tuple[Array, Array]:
    """The level of mortality that gives the recorded share of people under `match_age`, and the birth rate with it.

    `table_years` holds L(x) of radix 1 in a row per level, with life expectancy rising. NaN outside those levels.
    """
    below = growth.starts < match_age
    share = divide(person_years[..., below].sum(axis=-1), person_years.sum(axis=-1))
    discount = np.exp(-growth.to_middle)
    contrast = discount * (below - over_ages(share))

    def excess_of_young(row: np.ndarray) -> Array:
        return (contrast * table_years[row]).sum(axis=-1)

    low, high = np.zeros(share.shape, int), np.full(share.shape, len(levels) - 1)
    inside = (excess_of_young(low) >= 0) & (excess_of_young(high) <= 0)
    while (high - low > 1).any():
        middle = (low + high) // 2
        too_young = excess_of_young(middle) >= 0
        low, high = np.where(too_young, middle, low), np.where(too_young, high, middle)
    # The excess is linear in L(x), so between two neighbouring tables the root is exact.
    weight = np.where(inside, divide(excess_of_young(low), excess_of_young(low) - excess_of_young(high)), np.nan)
    years = table_years[low] + over_ages(weight) * (table_years[high] - table_years[low])
    return levels[low] + weight * (levels[high] - levels[low]), divide(1, (discount * years).sum(axis=-1))


@checked
def stationary_deaths(growth: Growth, deaths: Array) -> Array:
    """d(x) of the life table, on the scale of the period's births: their sum is equation 16."""
    factors = np.exp(growth.to_start + _lived_by_the_dead(growth) * growth.rates)
    if growth.open_e is not None:
        factors[..., -1] = np.exp(growth.to_start[..., -1]) * growth.open_factor
    return deaths * factors


@checked
def life_table_from_deaths(growth: Growth, deaths: Array) -> SurvivalTable:
    """Radix 1 at the first age. The last group is open. Completeness cancels out if it is the same at all ages."""
    if growth.open_e is None:
        raise ValueError("a life table needs an open group: give open_e")
    dying = stationary_deaths(growth, deaths)
    dying = divide(dying, dying.sum(axis=-1, keepdims=True))
    lx = from_age_up(dying)
    closed = growth.width * lx[..., 1:] + (_lived_by_the_dead(growth) * dying)[..., :-1]
    return SurvivalTable(growth.starts, lx, np.concatenate([closed, lx[..., -1:] * over_ages(growth.open_e)], axis=-1))


def _lived_by_the_dead(growth: Growth) -> Array:
    half = growth.width / 2
    return np.where(growth.starts == 0, _LIVED_IN_FIRST_GROUP.get(growth.width, half), half)
