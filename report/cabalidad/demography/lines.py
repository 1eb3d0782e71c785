"""Straight lines through points that lie along the last axis."""

from typing import Literal, NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, over_ages
from cabalidad.demography.roots import falling_root
from cabalidad.demography.summaries import summarise

Fit = Literal["sd_ratio", "ols", "orthogonal", "resistant", "wald"]


class Line(NamedTuple):
    intercept: Array
    slope: Array

    @checked
    def at(self, x: Array) -> Array:
        return over_ages(self.intercept) + over_ages(self.slope) * x


@checked
def half_means(values: Array, share_middle: bool = False) -> tuple[Array, Array]:
    """Means of the younger and the older half. An odd middle point counts in both, or in neither."""
    count = values.shape[-1]
    half = (count + share_middle) // 2
    return values[..., :half].mean(axis=-1), values[..., count - half :].mean(axis=-1)


@checked
def wald(x: Array, y: Array, share_middle: bool = False) -> Line:
    """The line that joins the mean points of the two halves (Wald 1940)."""
    (x_young, x_old), (y_young, y_old) = half_means(x, share_middle), half_means(y, share_middle)
    slope = divide(y_old - y_young, x_old - x_young)
    return Line(y_young - slope * x_young, slope)


@checked
def least_squares(x: Array, y: Array) -> Line:
    xx, xy, _yy = _sums_of_products(x, y)
    return _through_means(x, y, divide(xy, xx))


@checked
def sd_ratio(x: Array, y: Array) -> Line:
    """The reduced major axis, of slope sd(y)/sd(x). That is never negative, so a falling cloud gives NaN."""
    xx, xy, yy = _sums_of_products(x, y)
    return _through_means(x, y, np.where(xy > 0, np.sqrt(divide(yy, xx)), np.nan))


@checked
def orthogonal(x: Array, y: Array) -> Line:
    """The line with the least sum of squared perpendicular distances."""
    xx, xy, yy = _sums_of_products(x, y)
    return _through_means(x, y, divide(yy - xx + np.hypot(yy - xx, 2 * xy), 2 * xy))


@checked
def resistant(x: Array, y: Array) -> Line:
    """Tukey's (1977) line: the thirds of the points with the lowest and the highest x have the same median residual."""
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
    """`share_middle` is for `wald` alone."""
    if fit == "wald":
        return wald(x, y, share_middle)
    return {"sd_ratio": sd_ratio, "ols": least_squares, "orthogonal": orthogonal, "resistant": resistant}[fit](x, y)


@checked
def correlation(x: Array, y: Array) -> Array:
    xx, xy, yy = _sums_of_products(x, y)
    return divide(xy, np.sqrt(xx * yy))


def _sums_of_products(x: Array, y: Array) -> tuple[Array, Array, Array]:
    dx, dy = x - x.mean(axis=-1, keepdims=True), y - y.mean(axis=-1, keepdims=True)
    return (dx * dx).sum(axis=-1), (dx * dy).sum(axis=-1), (dy * dy).sum(axis=-1)


def _through_means(x: Array, y: Array, slope: Array) -> Line:
    return Line(y.mean(axis=-1) - slope * x.mean(axis=-1), slope)
