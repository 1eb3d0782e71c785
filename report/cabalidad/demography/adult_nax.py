"""Two formulas for nax past childhood, which ordinary and model life tables share."""

import numpy as np

from cabalidad.demography.arrays import Array, log


def greville_nax(rates: Array, edges: Array) -> Array:
    """Gives Greville's (1943) nax, n/2 - n²/12·(m - k), for the closed groups between these exact ages.

    k is the slope of the log rates between the groups on either side, or to the only neighbour at either end.
    """
    widths, logs = np.diff(edges), log(rates)
    position, middles = np.arange(len(widths)), edges[:-1] + widths / 2
    below, above = np.maximum(position - 1, 0), np.minimum(position + 1, position[-1])
    slope = (logs[..., above] - logs[..., below]) / (middles[above] - middles[below])
    return widths / 2 - widths**2 / 12 * (rates - slope)


def constant_hazard_nax(rates: Array, widths: Array | float) -> Array:
    """Gives the nax of groups within which the force of mortality does not change."""
    hazard = np.clip(rates * widths, 1e-6, None)
    return widths * (1 / hazard + np.exp(-hazard) / np.expm1(-hazard))
