"""These indices measure the preference for certain final digits in reported ages.

A range of ages includes both of its ends. In the formulas, P(a) is the count at the single age a.
"""

from typing import Literal

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, log, over_ages


@checked
def whipple(counts: Array, first: int = 23, last: int = 62) -> Array:
    """Compute Whipple's index of the preference for ages that end in 0 or 5.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    first, last : int, default 23 and 62
        The first and the last age of the range, in years.

    Returns
    -------
    ndarray, shape (...)
        The index, which is 100 without any preference and 500 if every age ends in 0 or 5.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    Over a range of whole decades, the index is

        500 · Σ P(a) at ages ending in 0 or 5 / Σ P(a) at all ages of the range

    Where those ages are not exactly a fifth of the range, as from 25 to 60, the factor 500 becomes 100 divided by their
    share of the range. An even distribution thus always gives 100.

    References
    ----------
    United Nations (1955). Manual II: Methods of Appraisal of Quality of Basic Data for Population Estimates. Population
    Studies, No. 23. New York: United Nations.

    Examples
    --------
    By definition, equal counts give 100, and counts that all lie at multiples of five give 500.

    >>> from cabalidad.demography.age_heaping import whipple
    >>> whipple([[1000] * 100, [5000, 0, 0, 0, 0] * 20])
    array([100., 500.])
    """
    ages = _ages(counts, first, last)
    favoured = ages[ages % 5 == 0]
    scale = divide(100 * len(ages), len(favoured))
    return scale * divide(counts[..., favoured].sum(axis=-1), counts[..., ages].sum(axis=-1))


@checked
def myers_digits(
    counts: Array, first: int = 10, last: int = 89, blend: Literal["equal", "same_end"] = "equal"
) -> Array:
    """Compute the percentage of Myers's blended population at each final digit.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    first, last : int, default 10 and 89
        The first and the last age of the range, in years. The range should hold whole decades.
    blend : {"equal", "same_end"}, default "equal"
        With "equal", the weights rise over the first ten ages and fall over the last ten. With "same_end", as in the
        spreadsheets of the United States Census Bureau, they rise and then stay level.

    Returns
    -------
    ndarray, shape (..., 10)
        The percentages at the digits 0 to 9. `misplaced_percentage` turns them into Myers's index.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    With the default range and blend, the blended population at the digit j is

        (j + 1) · (P(10 + j) + … + P(70 + j)) + (9 - j) · (P(20 + j) + … + P(80 + j))

    References
    ----------
    Myers, R. J. (1940). Errors and bias in the reporting of ages in census data. Transactions of the Actuarial Society
    of America 41(2): 395–415.

    Examples
    --------
    Equal counts at all ages put a tenth of the people at each digit.

    >>> from cabalidad.demography.age_heaping import myers_digits
    >>> myers_digits([1000] * 90)
    array([10., 10., 10., 10., 10., 10., 10., 10., 10., 10.])
    """
    ages = _ages(counts, first, last)
    weights = np.minimum(ages - first + 1, np.minimum(10, last - ages) if blend == "equal" else 10)
    blended = _by_digit(counts[..., ages] * weights, ages)
    return 100 * divide(blended, over_ages(blended.sum(axis=-1)))


@checked
def bachi_digits(counts: Array, first: int = 23, last: int = 77) -> Array:
    """Compute Bachi's percentage at each final digit, each in a range of ages centred on that digit.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    first, last : int, default 23 and 77
        The first and the last age used, in years. The range should hold whole decades and five more ages.

    Returns
    -------
    ndarray, shape (..., 10)
        The percentages at the digits 0 to 9. `misplaced_percentage` turns them into Bachi's index.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    By default each digit has 51 ages, of which the first and the last count half. They start at 23 for the digits 3 and
    8, at 24 for 4 and 9, and so on up to 27. The percentage of the digit j is

        100 · Σ P(a) at its ages that end in j / Σ P(a) at all its ages

    References
    ----------
    Bachi, R. (1951). The tendency to round off age returns: measurement and correction. Bulletin of the International
    Statistical Institute 33(4): 195–222.

    Examples
    --------
    Equal counts at all ages put a tenth of the people at each digit.

    >>> from cabalidad.demography.age_heaping import bachi_digits
    >>> bachi_digits([1000] * 80)
    array([10., 10., 10., 10., 10., 10., 10., 10., 10., 10.])
    """
    _ages(counts, first, last)
    shares = []
    for digit in range(10):
        ages = first + (digit - first) % 5 + np.arange(last - first - 3)
        weighted = counts[..., ages] * np.where((ages == ages[0]) | (ages == ages[-1]), 0.5, 1)
        shares.append(100 * divide(weighted[..., ages % 10 == digit].sum(axis=-1), weighted.sum(axis=-1)))
    return np.stack(shares, axis=-1)


@checked
def misplaced_percentage(digit_percentages: Array) -> Array:
    """Turn the percentages at each final digit into Myers's or Bachi's index.

    Parameters
    ----------
    digit_percentages : array_like, shape (..., 10)
        The percentages at the digits 0 to 9, from `myers_digits` or `bachi_digits`.

    Returns
    -------
    ndarray, shape (...)
        The index, from 0 to 90. It is about the least percentage of people who gave a wrong final digit.

    Notes
    -----
    The index is half the sum of the distances from 10%. Some programs print the whole sum, from 0 to 180.

        Σ |percentage - 10| / 2

    References
    ----------
    Myers, R. J. (1940). Errors and bias in the reporting of ages in census data. Transactions of the Actuarial Society
    of America 41(2): 395–415.

    Bachi, R. (1951). The tendency to round off age returns: measurement and correction. Bulletin of the International
    Statistical Institute 33(4): 195–222.

    Examples
    --------
    If everyone gives an age that ends in 0, nine in ten of them must be wrong.

    >>> from cabalidad.demography.age_heaping import misplaced_percentage
    >>> print(misplaced_percentage([100, 0, 0, 0, 0, 0, 0, 0, 0, 0]))
    90.0
    """
    return abs(digit_percentages - 10).sum(axis=-1) / 2


@checked
def noumbissi(counts: Array, first: int = 23, last: int = 62) -> Array:
    """Compute Noumbissi's index of the attraction of each final digit.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    first, last : int, default 23 and 62
        The first and the last age of the range, in years. The counts must reach two years beyond either end.

    Returns
    -------
    ndarray, shape (..., 10)
        The index of the digits 0 to 9. A digit above 1 attracts, and one below 1 is avoided.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    With both sums taken over the ages a of the range that end in the digit, its index is

        5 · Σ P(a) / Σ (P(a - 2) + … + P(a + 2))

    References
    ----------
    Noumbissi (1992), as given by Riffe and others, the R package DemoTools 01.13.87, against which this function is
    tested.

    Examples
    --------
    If every age is rounded to a multiple of five, the digits 0 and 5 each hold five times their share.

    >>> from cabalidad.demography.age_heaping import noumbissi
    >>> noumbissi([5000, 0, 0, 0, 0] * 20)
    array([5., 0., 0., 0., 0., 5., 0., 0., 0., 0.])
    """
    ages = _ages(counts, first, last, margin=2)
    around = _windows(counts, ages, 2).sum(axis=-1)
    return 5 * divide(_by_digit(counts[..., ages], ages), _by_digit(around, ages))


@checked
def spoorenberg(counts: Array, first: int = 23, last: int = 62) -> Array:
    """Compute the total modified Whipple's index, which sums the preference over all ten digits.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    first, last : int, default 23 and 62
        The first and the last age of the range, in years. The counts must reach two years beyond either end.

    Returns
    -------
    ndarray, shape (...)
        The index, which is 0 without any preference and 16 if every age ends in 0 or 5.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    With W(j) the index of the digit j from `noumbissi`, the total is

        Σ |W(j) - 1|

    References
    ----------
    Spoorenberg, T. and Dutreuilh, C. (2007). Quality of age reporting: extension and application of the modified
    Whipple's index. Population 62(4): 729–741.

    Examples
    --------
    If every age is rounded to a multiple of five, two digits are off by 4 and the other eight by 1.

    >>> from cabalidad.demography.age_heaping import spoorenberg
    >>> print(spoorenberg([5000, 0, 0, 0, 0] * 20))
    16.0
    """
    return abs(noumbissi(counts, first, last) - 1).sum(axis=-1)


@checked
def coale_li(counts: Array, first: int = 40, last: int = 90) -> Array:
    """Compute Coale and Li's index of heaping on the ages that end in 0.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    first, last : int, default 40 and 90
        The first and the last age of the range, in years. The counts must reach four years beyond either end.

    Returns
    -------
    ndarray, shape (...)
        The index, which is 1 without heaping and 5 if every age ends in 0.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    The index is the mean of P(a) / S(a) over the ages that end in 0. S is a five-term moving average taken twice:

        S(a) = (P(a - 4) + 2·P(a - 3) + … + 5·P(a) + … + 2·P(a + 3) + P(a + 4)) / 25

    References
    ----------
    Coale and Li (1991), as given by Riffe and others, the R package DemoTools 01.13.87, against which this function is
    tested.

    Examples
    --------
    If every age ends in 0, S(a) is a fifth of P(a).

    >>> from cabalidad.demography.age_heaping import coale_li
    >>> print(coale_li([1000, 0, 0, 0, 0, 0, 0, 0, 0, 0] * 10))
    5.0
    """
    ages = _ages(counts, first, last, margin=4)
    ages = ages[ages % 10 == 0]
    smooth = (_windows(counts, ages, 4) * (5 - abs(np.arange(-4, 5)))).sum(axis=-1) / 25
    return divide(counts[..., ages], smooth).mean(axis=-1)


@checked
def kannisto(counts: Array, age: int) -> Array:
    """Compute Kannisto's index of heaping on one old age.

    Parameters
    ----------
    counts : array_like, shape (..., ages)
        People or deaths by single year of age from 0, without the open group.
    age : int
        The age to examine, in years. The counts must reach two years beyond it on either side.

    Returns
    -------
    ndarray, shape (...)
        The index, which is about 1 without heaping. It is NaN if one of the five ages is empty.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    The count is divided by the geometric mean of the five counts around it:

        P(a) / (P(a - 2) · P(a - 1) · P(a) · P(a + 1) · P(a + 2))^(1/5)

    References
    ----------
    Kannisto (1999), as given by Riffe and others, the R package DemoTools 01.13.87, against which this function is
    tested.

    Examples
    --------
    The geometric mean of 100, 100, 3,200, 100 and 100 is 200, and 3,200 is 16 times that.

    >>> from cabalidad.demography.age_heaping import kannisto
    >>> print(kannisto([100] * 80 + [3200, 100, 100], age=80).round(1))
    16.0
    """
    window = _windows(counts, _ages(counts, age, age, margin=2), 2)[..., 0, :]
    return counts[..., age] / np.exp(log(window).mean(axis=-1))


@checked
def sawtooth(groups: Array, first: int = 40, last: int = 75) -> Array:
    """Measure how far the five-year groups that start at a 0 stand above those that start at a 5.

    Parameters
    ----------
    groups : array_like, shape (..., groups)
        People or deaths in closed five-year groups from age 0.
    first, last : int, default 40 and 75
        The ages at which the first and the last group of the range start. One more group is needed on either side.

    Returns
    -------
    ndarray, shape (...)
        The index. A value above 1 suggests that the digit 0 attracts more than 5.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    With G(x) the group that starts at x, the index is the mean of q at 40, 50, … over its mean at 45, 55, …, where

        q(x) = 2·G(x) / (G(x - 5) + G(x + 5))

    References
    ----------
    After Feeney (2013), as given by Riffe and others, the R package DemoTools 01.13.87, against which this function is
    tested.

    Examples
    --------
    In groups of 120 and 80 in turn, q is 3/2 and 2/3 in turn, and their quotient is 9/4.

    >>> from cabalidad.demography.age_heaping import sawtooth
    >>> print(sawtooth([120, 80] * 9).round(2))
    2.25
    """
    positions = _ages(groups, first // 5, last // 5, margin=1)
    ratios = divide(2 * groups[..., positions], groups[..., positions - 1] + groups[..., positions + 1])
    return divide(ratios[..., positions % 2 == 0].mean(axis=-1), ratios[..., positions % 2 == 1].mean(axis=-1))


@checked
def roughness(groups: Array, first: int = 20, last: int = 75) -> Array:
    """Measure how far the steps between five-year groups lie from a smooth curve through them.

    Parameters
    ----------
    groups : array_like, shape (..., groups)
        People or deaths in closed five-year groups from age 0.
    first, last : int, default 20 and 75
        The ages at which the first and the last group of the range start.

    Returns
    -------
    ndarray, shape (...)
        The index, which is 0 for smooth counts. It has no upper bound, and explodes where the curve nears 0.

    Raises
    ------
    ValueError
        If the counts do not cover the ages that the index needs.

    Notes
    -----
    The steps g(x) = G(x) - G(x - 5) between groups are smoothed by local quadratic regression, and the smooth steps
    s(x) are scaled to the same sum. The index is the mean of

        |g(x) - s(x)| / |s(x)|

    References
    ----------
    Riffe and others, the R package DemoTools 01.13.87, against which this function is tested.

    Examples
    --------
    Counts on a parabola have steps on a straight line, which smoothing leaves as it is.

    >>> from cabalidad.demography.age_heaping import roughness
    >>> print(roughness([10_000 - 20 * group**2 for group in range(16)]).round(6))
    0.0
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
        root_weights = np.clip(1 - (abs(offsets) / reach) ** 3, 0, None) ** 1.5
        rows.append(np.linalg.pinv(np.vander(offsets, 3) * root_weights[:, None])[-1] * root_weights)
    return np.array(rows)


def _ages(counts: Array, first: int, last: int, margin: int = 0) -> np.ndarray:
    if first < margin or last < first or last + margin >= counts.shape[-1]:
        raise ValueError(f"the counts must cover positions {first - margin} to {last + margin}")
    return np.arange(first, last + 1)


def _windows(counts: Array, ages: np.ndarray, reach: int) -> Array:
    return counts[..., ages[:, None] + np.arange(-reach, reach + 1)]


def _by_digit(counts: Array, ages: np.ndarray) -> Array:
    return np.stack([counts[..., ages % 10 == digit].sum(axis=-1) for digit in range(10)], axis=-1)
