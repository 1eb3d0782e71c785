"""Straight lines through points that lie along the last axis."""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arrays import Array, divide, over_ages


class Line(NamedTuple):
    intercept: Array
    slope: Array

    def at(self, x: Array) -> Array:
        return over_ages(self.intercept) + over_ages(self.slope) * x


def half_means(values: Array, share_middle: bool = False) -> tuple[Array, Array]:
    """Means of the younger and the older half. An odd middle point counts in both, or in neither."""
    count = values.shape[-1]
    half = (count + share_middle) // 2
    return values[..., :half].mean(axis=-1), values[..., count - half :].mean(axis=-1)


def wald(x: Array, y: Array, share_middle: bool = False) -> Line:
    """The line that joins the mean points of the two halves (Wald 1940)."""
    (x_young, x_old), (y_young, y_old) = half_means(x, share_middle), half_means(y, share_middle)
    slope = divide(y_old - y_young, x_old - x_young)
    return Line(y_young - slope * x_young, slope)


def least_squares(x: Array, y: Array) -> Line:
    dx, dy = _centred(x), _centred(y)
    slope = divide((dx * dy).sum(axis=-1), (dx * dx).sum(axis=-1))
    return Line(y.mean(axis=-1) - slope * x.mean(axis=-1), slope)


def correlation(x: Array, y: Array) -> Array:
    dx, dy = _centred(x), _centred(y)
    return divide((dx * dy).sum(axis=-1), np.sqrt((dx * dx).sum(axis=-1) * (dy * dy).sum(axis=-1)))


def _centred(values: Array) -> Array:
    return values - values.mean(axis=-1, keepdims=True)
