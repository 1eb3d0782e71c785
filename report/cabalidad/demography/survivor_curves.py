"""Curves of survivors from a census alone and from death rates. Groups are of five years, the last one open."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.stable import stationary_population
from cabalidad.demography.survival_table import survivors_from_q


@checked
def survival_from_population(population: Array, growth_rate: ArrayLike) -> tuple[Array, Array]:
    """Reads a curve of survivors from the age distribution of a stable population.

    Parameters
    ----------
    population : array_like, shape (..., groups)
        The people in five-year groups, the last of them open. The first group lies just below the age a at which the
        curve starts.
    growth_rate : array_like, shape (...)
        The growth rate, per 1 and per year.

    Returns
    -------
    Lx : ndarray, shape (..., groups - 2)
        The person-years in the closed groups from age a, for one survivor at a.
    lx : ndarray, shape (..., groups - 2)
        The survivors to the start of those groups. Misstated ages can take them above 1.

    References
    ----------
    Preston, Coale, Trussell and Weinstein (1980), *Population Index* 46(2): 179-202:
    L(x) = P(x) / N(a)·exp(r·(x + 2.5 - a)) and l(x) = (L(x-5) + L(x)) / 10, with N(a) = (P(a-5) + P(a)) / 10.

    Examples
    --------
    Without growth, groups of equal size mean that nobody dies in them.

    >>> from cabalidad.demography.survivor_curves import survival_from_population
    >>> survival_from_population([500, 500, 500, 500, 2000], 0)
    (array([5., 5., 5.]), array([1., 1., 1.]))
    """
    reaching_first = population[..., :2].sum(axis=-1, keepdims=True) / 10
    closed = population[..., 1:-1]
    years = divide(stationary_population(closed, growth_rate, 2.5 + 5.0 * np.arange(closed.shape[-1])), reaching_first)
    between = (years[..., :-1] + years[..., 1:]) / 10
    return years, np.concatenate([np.ones_like(years[..., :1]), between], axis=-1)


@checked
def survival_from_rates(rates: Array) -> Array:
    """Turns death rates in five-year groups into a curve of survivors, with deaths in the middle of each group.

    Parameters
    ----------
    rates : array_like, shape (..., groups)
        The deaths per person and year. The last group is open, and its rate is not used.

    Returns
    -------
    ndarray, shape (..., groups)
        l(x) at the start of each group, with 1 at the first age.

    References
    ----------
    Preston, Coale, Trussell and Weinstein (1980), *Population Index* 46(2): 179-202:
    q = 5M / (1 + 2.5M), which is held here at 1 for rates above 0.4.

    Examples
    --------
    A rate of 0.1 gives q = 0.5 / 1.25 = 0.4.

    >>> from cabalidad.demography.survivor_curves import survival_from_rates
    >>> survival_from_rates([0.1, 0.1, 0.3])
    array([1.  , 0.6 , 0.36])
    """
    closed = rates[..., :-1]
    return survivors_from_q(np.minimum(5 * closed / (1 + 2.5 * closed), 1))
