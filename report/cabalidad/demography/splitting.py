"""Splits age groups into narrower ones."""

import numpy as np

from cabalidad.demography.arrays import Array


def split_groups(counts: Array, starts: Array, end: float, finer_starts: Array) -> Array:
    """Counts in the groups from `finer_starts`, which include all of `starts`; `end` is infinite for an open group.

    A monotone cubic (Fritsch and Butland 1984) is passed through the cumulated counts, so every group keeps its total
    and no part is negative. The open group is left whole.
    """
    from scipy.interpolate import PchipInterpolator

    is_open = np.isinf(end)
    closed = counts[..., :-1] if is_open else counts
    edges, finer_edges = (ages if is_open else np.append(ages, end) for ages in (starts, finer_starts))
    cumulated = np.concatenate([np.zeros((*counts.shape[:-1], 1)), np.cumsum(closed, axis=-1)], axis=-1)
    parts = np.diff(PchipInterpolator(edges, cumulated, axis=-1)(finer_edges), axis=-1)
    return np.concatenate([parts, counts[..., -1:]], axis=-1) if is_open else parts
