"""These functions fit straight lines through points that lie along the last axis.

In the formulas, Sxx, Syy and Sxy are the sums of the squares and of the products of the deviations from the means.
"""

from typing import Literal, NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, over_ages
from cabalidad.demography.roots import falling_root
from cabalidad.demography.summaries import summarise

Fit = Literal["sd_ratio", "ols", "orthogonal", "resistant", "wald"]


class Line(NamedTuple):
    """A line is y = intercept + slope·x, with one intercept and one slope for each population.

    Attributes
    ----------
    intercept : ndarray, shape (...)
        The value of y at x = 0.
    slope : ndarray, shape (...)
        The rise in y for each unit of x.
    """

    intercept: Array
    slope: Array

    @checked
    def at(self, x: Array) -> Array:
        """Evaluate the line.

        Parameters
        ----------
        x : array_like, shape (..., points)
            The places at which it is wanted.

        Returns
        -------
        ndarray, shape (..., points)
            The values of y.

        Examples
        --------
        The line y = 1 + 2·x is 1 at 0 and 7 at 3.

        >>> from cabalidad.demography.lines import Line
        >>> Line(intercept=1, slope=2).at([0, 3])
        array([1., 7.])
        """
        return over_ages(self.intercept) + over_ages(self.slope) * x


@checked
def half_means(values: Array, share_middle: bool = False) -> tuple[Array, Array]:
    """Average the younger and the older half of a series.

    Parameters
    ----------
    values : array_like, shape (..., points)
        The series, in order of age.
    share_middle : bool, default False
        Whether the middle one of an odd number of points counts in both halves. Otherwise it counts in neither.

    Returns
    -------
    younger, older : ndarray, shape (...)
        The mean of each half.

    References
    ----------
    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). These notes
    leave the middle point out.

    Méndez, G. (n.d.). Métodos para estimar la mortalidad en el Ecuador, 1974. That paper counts it in both halves.

    Examples
    --------
    The mean of 1 and 3 is 2, and that of 5 and 7 is 6.

    >>> from cabalidad.demography.lines import half_means
    >>> print(*half_means([1, 3, 100, 5, 7]))
    2.0 6.0
    """
    count = values.shape[-1]
    half = (count + share_middle) // 2
    return values[..., :half].mean(axis=-1), values[..., count - half :].mean(axis=-1)


@checked
def wald(x: Array, y: Array, share_middle: bool = False) -> Line:
    """Fit the line that joins the mean points of the younger and the older half of the points.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points, in order of age.
    share_middle : bool, default False
        Whether the middle one of an odd number of points counts in both halves. Otherwise it counts in neither.

    Returns
    -------
    Line
        The line, which is NaN if both halves have the same mean x.

    Notes
    -----
    With (x1, y1) and (x2, y2) the two mean points,

        slope = (y2 - y1) / (x2 - x1)

    References
    ----------
    Wald (1940), as applied in Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de
    Demografía (CELADE). Cuadro 26.

    Examples
    --------
    The mean points are (1, 3) and (5, 11), which lie on y = 1 + 2·x.

    >>> from cabalidad.demography.lines import wald
    >>> print(*wald([0, 2, 4, 6], [2, 4, 12, 10]))
    1.0 2.0
    """
    (x_young, x_old), (y_young, y_old) = half_means(x, share_middle), half_means(y, share_middle)
    slope = divide(y_old - y_young, x_old - x_young)
    return Line(y_young - slope * x_young, slope)


@checked
def least_squares(x: Array, y: Array) -> Line:
    """Fit the line with the least sum of squared vertical distances from the points.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points.

    Returns
    -------
    Line
        The line, which is NaN if all the points have the same x.

    Notes
    -----
    The line passes through the means, and

        slope = Sxy / Sxx

    References
    ----------
    This is ordinary least squares. The R package DDM 1.3-21 offers the same fit for the growth balance.

    Examples
    --------
    These points lie on y = 1 + 2·x.

    >>> from cabalidad.demography.lines import least_squares
    >>> print(*least_squares([0, 1, 2], [1, 3, 5]))
    1.0 2.0
    """
    xx, xy, _yy = _sums_of_products(x, y)
    return _through_means(x, y, divide(xy, xx))


@checked
def sd_ratio(x: Array, y: Array) -> Line:
    """Fit the reduced major axis, whose slope is the ratio of the standard deviations of y and x.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points.

    Returns
    -------
    Line
        The line. Its slope cannot be negative, so points that do not rise give NaN.

    Notes
    -----
    Some authors call this orthogonal regression, but it differs from `orthogonal`. The line passes through the means,
    and

        slope = sqrt(Syy / Sxx)

    References
    ----------
    The R package DDM 1.3-21 offers the same fit for the growth balance.

    Examples
    --------
    These points lie on y = 1 + 2·x.

    >>> from cabalidad.demography.lines import sd_ratio
    >>> print(*sd_ratio([0, 1, 2], [1, 3, 5]))
    1.0 2.0
    """
    xx, xy, yy = _sums_of_products(x, y)
    return _through_means(x, y, np.where(xy > 0, np.sqrt(divide(yy, xx)), np.nan))


@checked
def orthogonal(x: Array, y: Array) -> Line:
    """Fit the line with the least sum of squared perpendicular distances from the points.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points.

    Returns
    -------
    Line
        The line, which is NaN if x and y are uncorrelated.

    Notes
    -----
    The line passes through the means, and

        slope = (Syy - Sxx + sqrt((Syy - Sxx)² + 4·Sxy²)) / (2·Sxy)

    References
    ----------
    The R package DDM 1.3-21 offers the same fit for the growth balance.

    Examples
    --------
    These points are symmetric about y = x, which is therefore their line. Least squares give a slope of 0.8.

    >>> from cabalidad.demography.lines import orthogonal
    >>> print(*orthogonal([0, 1, 2, 3], [0, 2, 1, 3]))
    0.0 1.0
    """
    xx, xy, yy = _sums_of_products(x, y)
    return _through_means(x, y, divide(yy - xx + np.hypot(yy - xx, 2 * xy), 2 * xy))


@checked
def resistant(x: Array, y: Array) -> Line:
    """Fit Tukey's resistant line, which a few stray points do not move.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points.

    Returns
    -------
    Line
        The fitted line.

    Notes
    -----
    The slope b is the one at which the third of the points with the lowest x and the third with the highest x have the
    same median of y - b·x. The intercept is that median over all the points.

    References
    ----------
    Tukey (1977). The R package DDM 1.3-21 offers the same fit for the growth balance.

    Examples
    --------
    All these points but one lie on y = 1 + 2·x.

    >>> from cabalidad.demography.lines import resistant
    >>> line = resistant([0, 1, 2, 3, 4, 5, 6, 7, 8], [1, 3, 5, 7, 9, 11, 13, 15, 90])
    >>> print(line.intercept.round(3), line.slope.round(3))
    1.0 2.0
    """
    x, y = np.broadcast_arrays(x, y)
    order, third = np.argsort(x, axis=-1, kind="stable"), (x.shape[-1] + 1) // 3
    (x_low, y_low), (x_high, y_high) = (
        [np.take_along_axis(axis, end, axis=-1) for axis in (x, y)] for end in (order[..., :third], order[..., -third:])
    )

    def gap(slope: Array, rows: Mask) -> Array:
        tilt = over_ages(slope)
        return summarise(y_high[rows] - tilt * x_high[rows]) - summarise(y_low[rows] - tilt * x_low[rows])

    width = summarise(x_high) - summarise(x_low)
    start = divide(summarise(y_high) - summarise(y_low), width)
    slope = falling_root(gap, start, 0.01 * divide(np.ptp(y, axis=-1), width), -np.inf, np.inf)
    slope = np.where(np.ptp(y, axis=-1) == 0, start, slope)
    return Line(summarise(y - over_ages(slope) * x), slope)


@checked
def fit_line(x: Array, y: Array, fit: Fit, share_middle: bool = False) -> Line:
    """Fit a line by the rule that is named.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points, in order of age.
    fit : {"sd_ratio", "ols", "orthogonal", "resistant", "wald"}
        The function of this module to use, where "ols" stands for `least_squares`.
    share_middle : bool, default False
        Whether the middle one of an odd number of points counts in both halves. Only "wald" uses it.

    Returns
    -------
    Line
        The fitted line.

    References
    ----------
    Each of the five functions gives its own formula and source.

    Examples
    --------
    These points lie on y = 1 + 2·x, which every rule finds.

    >>> from cabalidad.demography.lines import fit_line
    >>> print(*fit_line([0, 1, 2], [1, 3, 5], "ols"))
    1.0 2.0
    """
    if fit == "wald":
        return wald(x, y, share_middle)
    return {"sd_ratio": sd_ratio, "ols": least_squares, "orthogonal": orthogonal, "resistant": resistant}[fit](x, y)


@checked
def correlation(x: Array, y: Array) -> Array:
    """Compute the correlation of x and y, which says how near the points lie to a line.

    Parameters
    ----------
    x, y : array_like, shape (..., points)
        The coordinates of the points.

    Returns
    -------
    ndarray, shape (...)
        The coefficient, from -1 to 1. It is NaN if x or y does not vary.

    Notes
    -----
    The coefficient is

        Sxy / sqrt(Sxx · Syy)

    References
    ----------
    This is Pearson's product-moment correlation.

    Examples
    --------
    Points on a falling line have a correlation of -1.

    >>> from cabalidad.demography.lines import correlation
    >>> print(correlation([0, 1, 2], [5, 3, 1]))
    -1.0
    """
    xx, xy, yy = _sums_of_products(x, y)
    return divide(xy, np.sqrt(xx * yy))


def _sums_of_products(x: Array, y: Array) -> tuple[Array, Array, Array]:
    dx, dy = x - x.mean(axis=-1, keepdims=True), y - y.mean(axis=-1, keepdims=True)
    return (dx * dx).sum(axis=-1), (dx * dy).sum(axis=-1), (dy * dy).sum(axis=-1)


def _through_means(x: Array, y: Array, slope: Array) -> Line:
    return Line(y.mean(axis=-1) - slope * x.mean(axis=-1), slope)
