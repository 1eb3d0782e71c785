"""Solves one equation for each of many populations at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, Mask, divide

_MOST_STEPS = 80


def falling_root(
    function: Callable[[Array, Mask], Array], start: Array, step: ArrayLike, low: ArrayLike, high: ArrayLike
) -> Array:
    """Where a falling function crosses zero between `low` and `high`, to a millionth of `step`; NaN if it does not.

    Secant steps from `start`, the first of size `step`, kept inside the bracket found so far. `function(x, rows)` gets
    only the populations still unsolved, `rows` being their mask, so no answer depends on the rest of the stack.
    """
    shape = np.shape(start)
    x, step, low, high = (np.broadcast_to(array, shape).astype(float).ravel() for array in (start, step, low, high))
    x = np.clip(x, low, high)
    root, above, below, last_x, last_y = np.full((5, len(x)), np.nan)
    rows = np.isfinite(x)
    for count in range(_MOST_STEPS):
        if not rows.any():
            break
        y = np.full(len(x), np.nan)
        y[rows] = function(x[rows], rows.reshape(shape))
        below, above = np.where(y > 0, x, below), np.where(y < 0, x, above)
        move = divide(y * (x - last_x), last_y - y)
        move = np.where(move * y > 0, move, np.sign(y) * step * 2.0 ** min(count, 30))
        following = np.clip(x + move, low, high)
        astray = (following <= below) | (following >= above) | (count > 10 and count % 2 == 1)
        settled = abs(move) < step * 1e-6
        following = np.where(astray & ~settled & np.isfinite(above + below), (above + below) / 2, following)
        solved = rows & (settled | (abs(above - below) < step * 1e-6))
        root[solved] = following[solved]
        rows = rows & ~solved & np.isfinite(y) & (following != x)
        last_x, last_y, x = x, y, following
    return root.reshape(shape)
