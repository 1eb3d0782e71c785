"""One figure from the ratios at several ages, and the runs of ages over which it may be taken."""

from typing import Literal

import numpy as np

from cabalidad.demography.arrays import Array

Summary = Literal["median", "mean", "trimean"]


def summarise(values: Array, summary: Summary = "median") -> Array:
    """Sums up the values along the last axis.

    The trimean is (Q1 + 2·median + Q3)/4 (Tukey 1977), with quartiles interpolated. One NaN gives NaN.
    """
    if summary == "mean":
        return values.mean(axis=-1)
    ordered = np.sort(values, axis=-1)  # several times faster than np.median on short rows

    def quantile(share: float) -> Array:
        position = share * (ordered.shape[-1] - 1)
        below, above = ordered[..., int(position)], ordered[..., int(np.ceil(position))]
        return below + (position % 1) * (above - below)

    middle = quantile(0.5) if summary == "median" else (quantile(0.25) + 2 * quantile(0.5) + quantile(0.75)) / 4
    return np.where(np.isnan(ordered[..., -1]), np.nan, middle)


def age_span(ages: Array, first: float, last: float) -> slice:
    """Gives the positions of the ages from `first` to `last`, both included."""
    return slice(int(np.searchsorted(ages, first)), int(np.searchsorted(ages, last, side="right")))


def age_runs(ages: Array, first: float = 15, last: float = 75, shortest: int = 8) -> list[slice]:
    """Gives every run of at least `shortest` consecutive ages within a span: the longer first, and then the younger.

    The defaults are those of the R package DDM (Riffe, Lima and Queiroz), and give 21 runs.
    """
    span = age_span(ages, first, last)
    return [
        slice(start, start + length)
        for length in range(span.stop - span.start, shortest - 1, -1)
        for start in range(span.start, span.stop - length + 1)
    ]
