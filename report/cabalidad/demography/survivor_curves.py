"""Curves of survivors from a census alone and from death rates. Groups are of five years, the last one open."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.stable import stationary_population
from cabalidad.demography.survival_table import survivors_from_q


@checked
def survival_from_population(population: Array, growth_rate: ArrayLike) -> tuple[Array, Array]:
    """L(x) and l(x) of a stable population for the closed groups from age a, with l(a) = 1.

    Preston, Coale, Trussell and Weinstein (1980). `population` starts one group below a.
    """
    reaching_first = population[..., :2].sum(axis=-1, keepdims=True) / 10
    closed = population[..., 1:-1]
    years = divide(stationary_population(closed, growth_rate, 2.5 + 5.0 * np.arange(closed.shape[-1])), reaching_first)
    between = (years[..., :-1] + years[..., 1:]) / 10
    return years, np.concatenate([np.ones_like(years[..., :1]), between], axis=-1)


@checked
def survival_from_rates(rates: Array) -> Array:
    """l(x) at the start of each group, with q = 5M/(1 + 2.5M), which is held at 1 for rates above 0.4."""
    closed = rates[..., :-1]
    return survivors_from_q(np.minimum(5 * closed / (1 + 2.5 * closed), 1))
