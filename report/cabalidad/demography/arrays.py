"""Small operations along the age axis."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def divide(numerator: ArrayLike, denominator: ArrayLike) -> Array:
    """Divides, and gives NaN where the denominator is zero."""
    below = np.asarray(denominator, dtype=float)
    return np.asarray(numerator, dtype=float) / np.where(below == 0, np.nan, below)


def log(values: ArrayLike) -> Array:
    """Takes the natural logarithm, and gives NaN where the value is not positive."""
    given = np.asarray(values, dtype=float)
    return np.log(np.where(given > 0, given, np.nan))


def over_ages(parameter: ArrayLike) -> Array:
    """Gives a parameter of each population an age axis to be broadcast along."""
    return np.asarray(parameter, dtype=float)[..., None]


def from_age_up(counts: Array) -> Array:
    """Gives P(x+), the total of each group and all older ones."""
    return np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]


def sum_groups(values: Array, starts: ArrayLike, new_starts: ArrayLike, new_ends: ArrayLike | None = None) -> Array:
    """Adds each age group into the new group in which it starts. Every regrouping of ages comes here.

    Without `new_ends`, the new groups follow each other and the last is open. A group that starts in none of them is
    left out, and a new group that receives nothing is NaN. An unknown value spoils only its own new group.
    """
    old, new = np.asarray(starts), np.asarray(new_starts)
    target = np.searchsorted(new, old, side="right") - 1
    taken = np.flatnonzero(target >= 0)
    if new_ends is not None:
        taken = taken[old[taken] < np.asarray(new_ends)[target[taken]]]
    filled, firsts = np.unique(target[taken], return_index=True)
    totals = np.full((*values.shape[:-1], len(new)), np.nan)
    # A matrix product would spread a NaN to all groups, and make the sums depend on the BLAS.
    totals[..., filled] = np.add.reduceat(values[..., taken], firsts, axis=-1)
    return totals


def prorate(counts: Array, unknown: ArrayLike) -> Array:
    """Shares out the counts of unknown age in proportion to the known ones."""
    share = np.nan_to_num(divide(unknown, counts.sum(axis=-1)))
    return counts * (1 + over_ages(share))


def mid_ages(starts: Array, open_mid_age: ArrayLike) -> Array:
    """Gives the middle of each closed group, then the age that stands for the open one."""
    last = over_ages(open_mid_age)
    closed = np.broadcast_to((starts[:-1] + starts[1:]) / 2, (*last.shape[:-1], len(starts) - 1))
    return np.concatenate([closed, last], axis=-1)
