"""Growth and person-years between two censuses."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, Mask, divide, log


class PooledCounts(NamedTuple):
    first: Array
    second: Array
    log_ratio: Array
    """This is ln(P2/P1), which over the years between the censuses is the growth rate."""
    empty: Mask
    """These are the groups that had nobody in one census or in both."""


def mean_growth_factor(log_ratio: ArrayLike) -> Array:
    """Gives the mean size, against its first, of a count that grows steadily by exp(z).

    That is (exp(z) - 1)/z, or 1 at z = 0.
    """
    z = np.asarray(log_ratio, dtype=float)
    return np.where(z == 0, 1.0, divide(np.expm1(z), z))


def pool_empty_groups(first: Array, second: Array) -> PooledCounts:
    """Gives a growth rate to the groups that are empty in either census, and leaves the others as they are.

    Our own rule. An empty group is pooled with the younger ones next to it until both censuses have people in the pool
    (the youngest groups join the pool above). Its groups take the pool's growth rate, and share its two totals in
    proportion to P1 + P2. A population with nobody in one census gives NaN.
    """
    empty = (first <= 0) | (second <= 0)
    log_ratio = log(divide(second, first))
    rows = empty.any(axis=-1)
    if not rows.any():
        return PooledCounts(first, second, log_ratio, empty)
    first, second = first.astype(float), second.astype(float)
    some_first, some_second = first[rows], second[rows]
    pools = _pools(some_first, some_second)
    pool_first, pool_second = (
        np.bincount(pools.ravel(), counts.ravel())[pools] for counts in (some_first, some_second)
    )
    share = divide(some_first + some_second, pool_first + pool_second)
    alone = np.bincount(pools.ravel())[pools] == 1
    first[rows] = np.where(alone, some_first, pool_first * share)
    second[rows] = np.where(alone, some_second, pool_second * share)
    log_ratio[rows] = log(divide(pool_second, pool_first))
    return PooledCounts(first, second, log_ratio, empty)


def _pools(first: Array, second: Array) -> np.ndarray:
    """Gives a number for each group's pool, which no two rows share."""
    count, groups = first.shape
    pools = np.empty((count, groups), int)
    current = np.zeros(count, int)
    has_first, has_second = np.zeros((2, count), bool)
    for group in reversed(range(groups)):
        pools[:, group] = current
        has_first, has_second = has_first | (first[:, group] > 0), has_second | (second[:, group] > 0)
        whole = has_first & has_second
        current = current + whole
        has_first, has_second = has_first & ~whole, has_second & ~whole
    return np.minimum(pools, np.maximum(current - 1, 0)[:, None]) + groups * np.arange(count)[:, None]
