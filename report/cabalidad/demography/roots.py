"""The root finder, which solves one equation for each of many populations at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, Mask, divide

_Function = Callable[[Array, Mask], Array]
_MOST_STEPS = 80
_SECANT_ONLY_STEPS = 10
"""After this many steps every other one halves the bracket, so that a function with a jump is solved too."""


def falling_root(
    function: _Function, start: Array, step: ArrayLike, low: ArrayLike, high: ArrayLike, before: Array | None = None
) -> Array:
    """Finds where a falling function crosses zero between `low` and `high`, and gives NaN if it does not.

    The search takes secant steps from `start`, the first of size `step`, and ends within a millionth of `step`.
    `function(x, rows)` gets only the populations that are still unsolved, and `rows` is their mask. So no answer
    depends on the rest of the stack. Given a second guess, `before`, the first step is the secant through the two.
    """
    shape = np.shape(start)
    x, step, low, high = (np.broadcast_to(array, shape).astype(float).ravel() for array in (start, step, low, high))
    x, tolerance = np.clip(x, low, high), step * 1e-6
    # The root lies between `left` and `right`, each of which is NaN until a point on that side has been tried.
    root, left, right, last_x, last_y = np.full((5, len(x)), np.nan)
    unsolved = np.isfinite(x)
    if before is not None:
        last_x = before.ravel()
        last_y[unsolved] = function(last_x[unsolved], unsolved.reshape(shape))
    for count in range(_MOST_STEPS):
        if not unsolved.any():
            break
        y = np.full(len(x), np.nan)
        y[unsolved] = function(x[unsolved], unsolved.reshape(shape))
        left, right = np.where(y > 0, x, left), np.where(y < 0, x, right)

        # Where there is no secant yet, or it points away from the root, the step doubles each time.
        secant = divide(y * (x - last_x), last_y - y)
        move = np.where(secant * y > 0, secant, np.sign(y) * step * 2.0 ** min(count, 30))
        next_x, converged = np.clip(x + move, low, high), abs(move) < tolerance

        bisect = (next_x <= left) | (next_x >= right) | (count > _SECANT_ONLY_STEPS and count % 2 == 1)
        next_x = np.where(bisect & ~converged & np.isfinite(left + right), (left + right) / 2, next_x)

        solved = unsolved & (converged | (abs(right - left) < tolerance))
        root[solved] = next_x[solved]
        # A search that stands still has reached `low` or `high` without finding a root.
        unsolved &= ~solved & np.isfinite(y) & (next_x != x)
        last_x, last_y, x = x, y, next_x
    return root.reshape(shape)
