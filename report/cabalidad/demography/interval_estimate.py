"""Positive figures with a 90% interval."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, divide, log

Z90 = 1.6448536269514722


class IntervalEstimate(NamedTuple):
    """Holds a positive estimate and the ends of its 90% interval.

    Its errors are standard errors of the logarithm, and so roughly relative ones.
    """

    value: Array
    lower: Array
    upper: Array

    @classmethod
    def around(cls, value: Array, error: ArrayLike) -> "IntervalEstimate":
        reach = np.exp(Z90 * np.asarray(error, dtype=float))
        return cls(value, value / reach, value * reach)

    @classmethod
    def unknown(cls, count: int) -> "IntervalEstimate":
        return cls(*np.full((3, count), np.nan))

    @property
    def bounds(self) -> tuple[Array, Array]:
        return self.lower, self.upper

    @property
    def error(self) -> Array:
        return log(divide(self.upper, self.lower)) / (2 * Z90)

    def inverse(self) -> "IntervalEstimate":
        return IntervalEstimate(divide(1, self.value), divide(1, self.upper), divide(1, self.lower))

    def times(self, factor: ArrayLike) -> "IntervalEstimate":
        return IntervalEstimate(*(bound * np.asarray(factor, dtype=float) for bound in self))

    def moved_to(self, value: Array) -> "IntervalEstimate":
        """Gives another figure with an interval as wide in proportion. Where that is NaN, the figure stays."""
        moved = self.times(divide(value, self.value))._replace(value=value)
        return moved.where(np.isfinite(moved.lower), self)

    def at_least(self, floor: ArrayLike) -> "IntervalEstimate":
        return IntervalEstimate(*(np.maximum(bound, floor) for bound in self))

    def at_most(self, ceiling: ArrayLike) -> "IntervalEstimate":
        return IntervalEstimate(*(np.minimum(bound, ceiling) for bound in self))

    def widened(self, error: ArrayLike) -> "IntervalEstimate":
        """Gives the same estimate with one more error, which is independent of the rest."""
        below, above = (np.hypot(log(divide(end, self.value)), Z90 * np.asarray(error, float)) for end in self.bounds)
        return IntervalEstimate(self.value, self.value * np.exp(-below), self.value * np.exp(above))

    def where(self, kept: ArrayLike, otherwise: "IntervalEstimate | None" = None) -> "IntervalEstimate":
        others: Iterable[ArrayLike] = otherwise or np.full(3, np.nan)
        return IntervalEstimate(*(np.where(kept, own, other) for own, other in zip(self, others, strict=True)))
