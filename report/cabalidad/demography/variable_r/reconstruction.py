"""The age distribution that growth rates and vital events imply (Preston and Coale 1982)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages
from cabalidad.demography.variable_r.growth import Growth


@checked
def population_forward(growth: Growth, births: ArrayLike, table_years: Array) -> Array:
    """Person-years from the period's births and L(x) of radix 1: equation 7."""
    return over_ages(births) * growth.per_birth(table_years)


@checked
def age_shares(growth: Growth, table_years: Array) -> Array:
    """The share of each group among those given, which needs no count of births."""
    weights = growth.per_birth(table_years)
    return divide(weights, weights.sum(axis=-1, keepdims=True))


@checked
def birthdays_backward(growth: Growth, exits: Array, closing_count: ArrayLike | None = None) -> Array:
    """People reaching the start of each closed group and the end of the last, from the exits above: equation 15.

    Exits are deaths, plus net emigrants unless `growth` includes them. `closing_count` is the last of these numbers;
    with an open group it may be left out.
    """
    last = exits[..., -1] * growth.open_factor if closing_count is None else np.asarray(closing_count, dtype=float)
    to_boundary = _to_boundaries(growth)
    at_end = over_ages(last) * np.exp(to_boundary[..., -1:])
    weighted = np.concatenate([growth.stationary(exits)[..., growth.closed], at_end], axis=-1)
    return from_age_up(weighted) * np.exp(-to_boundary)


@checked
def birthdays_from_births(growth: Growth, births: ArrayLike, exits: Array) -> Array:
    """The same numbers from births and the exits below: equation 14. NaN from the age where nobody is left."""
    gone = np.cumsum(growth.stationary(exits)[..., growth.closed], axis=-1)
    left = over_ages(births) - np.concatenate([np.zeros_like(gone[..., :1]), gone], axis=-1)
    return np.where(np.minimum.accumulate(left, axis=-1) > 0, left, np.nan) * np.exp(-_to_boundaries(growth))


@checked
def between_birthdays(birthdays: Array, width: int) -> Array:
    """Person-years in each closed group, as the geometric mean of its two ends."""
    reached = np.where(birthdays >= 0, birthdays, np.nan)
    return width * np.sqrt(reached[..., :-1] * reached[..., 1:])


@checked
def group_ratios(group_rates: Array, step: int, table_years: Array) -> Array:
    """The size of each closed five-year group over that of the first: equation 3a.

    `group_rates` belong to five-year groups that start every `step` years (1 or 5); `table_years` are 5L(x).
    """
    trapezoids = step * (group_rates[..., :-1] + group_rates[..., 1:]) / 2
    integral = np.concatenate([np.zeros_like(trapezoids[..., :1]), np.cumsum(trapezoids, axis=-1)], axis=-1)
    return np.exp(-integral[..., :: 5 // step]) * divide(table_years, table_years[..., :1])


@checked
def excess_over_neighbours(recorded: Array, rebuilt: Array) -> Array:
    """How far each single age's count lies above the rebuilt one, once the gap common to nearby ages is taken out.

    That gap is the median of rebuilt / recorded at the two ages on either side.
    """
    ratio = divide(rebuilt, recorded)
    edges = [(0, 0)] * (ratio.ndim - 1) + [(2, 2)]
    nearby = np.sort(sliding_window_view(np.pad(ratio, edges, constant_values=np.nan), 5, -1)[..., [0, 1, 3, 4]])
    known = np.isfinite(nearby).sum(axis=-1, keepdims=True)
    middle = np.take_along_axis(nearby, np.concatenate([(known - 1) // 2, known // 2], axis=-1), axis=-1)
    return recorded - divide(rebuilt, middle.mean(axis=-1))


def _to_boundaries(growth: Growth) -> Array:
    if growth.open_e is not None:
        return growth.to_start
    at_end = growth.to_start[..., -1:] + growth.width * growth.rates[..., -1:]
    return np.concatenate([growth.to_start, at_end], axis=-1)
