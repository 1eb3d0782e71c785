"""Indices of preference for final digits of age.

Unless a function says otherwise, `counts` are by single year of age from 0, and never include an open group. A range
of ages includes both its ends. Results by digit have the digits 0 to 9 on the last axis.
"""

from typing import Literal

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, log, over_ages


@checked
def whipple(counts: Array, first: int = 23, last: int = 62) -> Array:
    """100 if ages ending in 0 or 5 hold a fifth of the range, and 500 if they hold it all. United Nations (1955).

    Where those ages are not exactly a fifth of the range, as from 25 to 60, their own share takes the fifth's place.
    """
    ages = _ages(counts, first, last)
    favoured = ages[ages % 5 == 0]
    scale = divide(100 * len(ages), len(favoured))
    return scale * divide(counts[..., favoured].sum(axis=-1), counts[..., ages].sum(axis=-1))


@checked
def myers_digits(
    counts: Array, first: int = 10, last: int = 89, blend: Literal["equal", "same_end"] = "equal"
) -> Array:
    """The percentage of the blended population at each final digit. Myers (1940).

    With `equal` the weights rise over the first ten ages and fall over the last ten. With `same_end`, as in the Census
    Bureau's spreadsheets, they rise and then stay level.
    """
    ages = _ages(counts, first, last)
    weights = np.minimum(ages - first + 1, np.minimum(10, last - ages) if blend == "equal" else 10)
    blended = _by_digit(counts[..., ages] * weights, ages)
    return 100 * divide(blended, over_ages(blended.sum(axis=-1)))


@checked
def bachi_digits(counts: Array, first: int = 23, last: int = 77) -> Array:
    """The percentage at each final digit, in a range of whole decades centred on that digit. Bachi (1951)."""
    _ages(counts, first, last)
    shares = []
    for digit in range(10):
        ages = first + (digit - first) % 5 + np.arange(last - first - 3)
        weighted = counts[..., ages] * np.where((ages == ages[0]) | (ages == ages[-1]), 0.5, 1)
        shares.append(100 * divide(weighted[..., ages % 10 == digit].sum(axis=-1), weighted.sum(axis=-1)))
    return np.stack(shares, axis=-1)


@checked
def misplaced_percentage(digit_percentages: Array) -> Array:
    """Myers's or Bachi's index, from 0 to 90: half the sum of the distances from 10%."""
    return abs(digit_percentages - 10).sum(axis=-1) / 2


@checked
def noumbissi(counts: Array, first: int = 23, last: int = 62) -> Array:
    """For each final digit, its ages over a fifth of the five ages around them. Noumbissi (1992)."""
    ages = _ages(counts, first, last, margin=2)
    around = _windows(counts, ages, 2).sum(axis=-1)
    return 5 * divide(_by_digit(counts[..., ages], ages), _by_digit(around, ages))


@checked
def spoorenberg(counts: Array, first: int = 23, last: int = 62) -> Array:
    """The total modified Whipple's index, from 0 to 16. Spoorenberg and Dutreuilh (2007)."""
    return abs(noumbissi(counts, first, last) - 1).sum(axis=-1)


@checked
def coale_li(counts: Array, first: int = 40, last: int = 90) -> Array:
    """The mean ratio of ages ending in 0 to a twice-taken five-term moving average. Coale and Li (1991)."""
    ages = _ages(counts, first, last, margin=4)
    ages = ages[ages % 10 == 0]
    smooth = (_windows(counts, ages, 4) * (5 - abs(np.arange(-4, 5)))).sum(axis=-1) / 25
    return divide(counts[..., ages], smooth).mean(axis=-1)


@checked
def kannisto(counts: Array, age: int) -> Array:
    """One age over the geometric mean of the five around it; NaN if one of them is empty. Kannisto (1999)."""
    window = _windows(counts, _ages(counts, age, age, margin=2), 2)[..., 0, :]
    return counts[..., age] / np.exp(log(window).mean(axis=-1))


@checked
def sawtooth(groups: Array, first: int = 40, last: int = 75) -> Array:
    """How far the groups that start at a 0 stand above those that start at a 5. After Feeney (2013).

    `groups` are five-year groups from age 0; `first` and `last` are the ages at which groups start.
    """
    at = _ages(groups, first // 5, last // 5, margin=1)
    ratios = divide(2 * groups[..., at], groups[..., at - 1] + groups[..., at + 1])
    return divide(ratios[..., at % 2 == 0].mean(axis=-1), ratios[..., at % 2 == 1].mean(axis=-1))


@checked
def roughness(groups: Array, first: int = 20, last: int = 75) -> Array:
    """The mean relative distance of the steps between five-year groups from a smooth curve through them.

    As defined by Riffe and others in DemoTools. Arguments as for `sawtooth`. It has no bound where the curve nears 0.
    """
    steps = np.diff(groups[..., _ages(groups, first // 5, last // 5)], axis=-1)
    smooth = (steps[..., None, :] * _local_quadratic(steps.shape[-1])).sum(axis=-1)
    smooth = smooth * over_ages(divide(steps.sum(axis=-1), smooth.sum(axis=-1)))
    return divide(abs(steps - smooth), abs(smooth)).mean(axis=-1)


def _local_quadratic(points: int) -> Array:
    """Row i weights evenly spaced points into Cleveland's tricube fit at point i, over three quarters of them."""
    rows = []
    for centre in range(points):
        offsets = np.arange(points) - centre
        reach = np.sort(abs(offsets))[points * 3 // 4 - 1]
        roots = np.clip(1 - (abs(offsets) / reach) ** 3, 0, None) ** 1.5
        rows.append(np.linalg.pinv(np.vander(offsets, 3) * roots[:, None])[-1] * roots)
    return np.array(rows)


def _ages(counts: Array, first: int, last: int, margin: int = 0) -> np.ndarray:
    if first < margin or last < first or last + margin >= counts.shape[-1]:
        raise ValueError(f"the counts must cover positions {first - margin} to {last + margin}")
    return np.arange(first, last + 1)


def _windows(counts: Array, ages: np.ndarray, reach: int) -> Array:
    return counts[..., ages[:, None] + np.arange(-reach, reach + 1)]


def _by_digit(counts: Array, ages: np.ndarray) -> Array:
    return np.stack([counts[..., ages % 10 == digit].sum(axis=-1) for digit in range(10)], axis=-1)
