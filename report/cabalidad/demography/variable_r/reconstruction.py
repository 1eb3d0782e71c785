"""These functions rebuild the age distribution that growth rates and vital events imply.

In the formulas, n is the width of the groups, P(x) is the person-years of the group that starts at age x, and L(x) is
the life table's. S(x) and Sm(x) are the growth rates cumulated up to the start and the middle of that group, as
`growth.Growth` gives them.
"""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages
from cabalidad.demography.variable_r.growth import Growth


@checked
def population_forward(growth: Growth, births: ArrayLike, table_years: Array) -> Array:
    """Rebuild the person-years of each age group from the period's births and a life table.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    births : array_like, shape (...)
        The births B of the period.
    table_years : array_like, shape (..., groups)
        The life table's person-years L(x), of radix 1.

    Returns
    -------
    ndarray, shape (..., groups)
        The person-years that the period should have in each group.

    Notes
    -----
    The rebuilt person-years are

        P(x) = B · exp(-Sm(x)) · L(x)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 7.

    Examples
    --------
    With 100 births every year and no growth, the population is 100 times that of the life table.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.reconstruction import population_forward
    >>> population_forward(Growth([0] * 3, width=5), births=100, table_years=[5, 3, 2])
    array([500., 300., 200.])
    """
    return over_ages(births) * growth.per_birth(table_years)


@checked
def age_shares(growth: Growth, table_years: Array) -> Array:
    """Rebuild the share of each age group from a life table, without a count of births.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups.
    table_years : array_like, shape (..., groups)
        The life table's person-years L(x), on any radix.

    Returns
    -------
    ndarray, shape (..., groups)
        The share of each group among those given.

    Notes
    -----
    The births cancel out of `population_forward`, which leaves

        share(x) = exp(-Sm(x))·L(x) / Σ exp(-Sm(x))·L(x)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. The shares follow from equation 7.

    Examples
    --------
    If nobody dies and births double every five years, each group is half the one before: 4/7, 2/7 and 1/7.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.reconstruction import age_shares
    >>> age_shares(Growth([np.log(2) / 5] * 3, width=5), table_years=[5, 5, 5]).round(3)
    array([0.571, 0.286, 0.143])
    """
    weights = growth.per_birth(table_years)
    return divide(weights, weights.sum(axis=-1, keepdims=True))


@checked
def birthdays_backward(growth: Growth, exits: Array, closing_count: ArrayLike | None = None) -> Array:
    """Rebuild the number of people who reach each age from the exits above it.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups.
    exits : array_like, shape (..., groups)
        The deaths of the period, plus its net emigrants unless `growth` already includes them.
    closing_count : array_like, shape (...), optional
        The people who reach the end of the last closed group during the period. If there is an open group, they are by
        default worked out from its exits.

    Returns
    -------
    ndarray, shape (..., closed groups + 1)
        The people N(x) who reach the start of each closed group, and the end of the last, during the period.

    Raises
    ------
    ValueError
        If there is neither an open group nor a `closing_count`.

    Notes
    -----
    Going down from the oldest age, with r(x) the growth rate of the group,

        N(x) = N(x + n)·exp(n·r(x)) + exits(x)·exp(n·r(x)/2)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 15.

    Examples
    --------
    In a stationary population, as many people reach an age as die above it.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.reconstruction import birthdays_backward
    >>> birthdays_backward(Growth([0] * 3, width=5, open_e=10), exits=[10, 20, 70])
    array([100.,  90.,  70.])
    """
    last = exits[..., -1] * growth.open_factor if closing_count is None else np.asarray(closing_count, dtype=float)
    to_boundary = _to_boundaries(growth)
    at_end = over_ages(last) * np.exp(to_boundary[..., -1:])
    weighted = np.concatenate([growth.stationary(exits)[..., growth.closed], at_end], axis=-1)
    return from_age_up(weighted) * np.exp(-to_boundary)


@checked
def birthdays_from_births(growth: Growth, births: ArrayLike, exits: Array) -> Array:
    """Rebuild the number of people who reach each age from the births and the exits below it.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    births : array_like, shape (...)
        The births B of the period.
    exits : array_like, shape (..., groups)
        The deaths of the period, plus its net emigrants unless `growth` already includes them.

    Returns
    -------
    ndarray, shape (..., closed groups + 1)
        The people N(x) who reach the start of each closed group, and the end of the last, during the period. They are
        NaN from the age at which nobody is left.

    Notes
    -----
    Errors grow with age. Going up from N(0) = B, with r(x) the growth rate of the group,

        N(x + n) = N(x)·exp(-n·r(x)) - exits(x)·exp(-n·r(x)/2)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 14.

    Examples
    --------
    In a stationary population, those who reach an age are the births less the deaths below it.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.reconstruction import birthdays_from_births
    >>> birthdays_from_births(Growth([0] * 3, width=5, open_e=10), births=100, exits=[10, 20, 70])
    array([100.,  90.,  70.])
    """
    exited = np.cumsum(growth.stationary(exits)[..., growth.closed], axis=-1)
    left = over_ages(births) - np.concatenate([np.zeros_like(exited[..., :1]), exited], axis=-1)
    return np.where(np.minimum.accumulate(left, axis=-1) > 0, left, np.nan) * np.exp(-_to_boundaries(growth))


@checked
def between_birthdays(birthdays: Array, width: int) -> Array:
    """Turn the numbers who reach each exact age into the person-years lived between those ages.

    Parameters
    ----------
    birthdays : array_like, shape (..., groups + 1)
        The people N(x) who reach the start of each closed group, and the end of the last.
    width : int
        The width n of the groups, in years.

    Returns
    -------
    ndarray, shape (..., groups)
        The person-years of each group, which are NaN next to a negative count.

    Notes
    -----
    The geometric mean is the convention that reproduces the paper's table for Sweden in 1976:

        P(x) = n · sqrt(N(x) · N(x + n))

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Cuadro 2 of the Spanish translation.

    Examples
    --------
    The geometric mean of 100 and 64 is 80, and that of 64 and 25 is 40.

    >>> from cabalidad.demography.variable_r.reconstruction import between_birthdays
    >>> between_birthdays([100, 64, 25], width=5)
    array([400., 200.])
    """
    reached = np.where(birthdays >= 0, birthdays, np.nan)
    return width * np.sqrt(reached[..., :-1] * reached[..., 1:])


@checked
def group_ratios(group_rates: Array, step: Literal[1, 5], table_years: Array) -> Array:
    """Rebuild the size of each closed five-year group relative to that of the first.

    Parameters
    ----------
    group_rates : array_like, shape (..., starts)
        The yearly growth rates of the five-year groups that start every `step` years, such as 0-4, 1-5, 2-6 and so on.
    step : {1, 5}
        The years between the starts of those groups. Steps of one year are the more exact.
    table_years : array_like, shape (..., groups)
        The life table's person-years 5L(x) of the groups 0-4, 5-9 and so on, on any radix.

    Returns
    -------
    ndarray, shape (..., groups)
        The population of each of those groups over that of the first.

    Notes
    -----
    With I(x) the trapezoid integral of the rates from the first group to the one that starts at x,

        ratio(x) = exp(-I(x)) · 5L(x) / 5L(0)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 3a.

    Examples
    --------
    If nobody dies and births double every five years, each group is half the one before.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.reconstruction import group_ratios
    >>> group_ratios([np.log(2) / 5] * 3, step=5, table_years=[5, 5, 5]).round(2)
    array([1.  , 0.5 , 0.25])
    """
    trapezoids = step * (group_rates[..., :-1] + group_rates[..., 1:]) / 2
    integral = np.concatenate([np.zeros_like(trapezoids[..., :1]), np.cumsum(trapezoids, axis=-1)], axis=-1)
    return np.exp(-integral[..., :: 5 // step]) * divide(table_years, table_years[..., :1])


@checked
def excess_over_neighbours(recorded: Array, rebuilt: Array) -> Array:
    """Measure how far each single age lies above its rebuilt count, beyond the gap that nearby ages share.

    Parameters
    ----------
    recorded : array_like, shape (..., ages)
        The recorded person-years at each single age.
    rebuilt : array_like, shape (..., ages)
        The person-years at the same ages from `population_forward` or `between_birthdays`.

    Returns
    -------
    ndarray, shape (..., ages)
        The excess, in person-years. A large one points to a misprint or a miscount at that age.

    Notes
    -----
    With M(x) the median of rebuilt / recorded at the two ages on either side,

        excess(x) = recorded(x) - rebuilt(x) / M(x)

    References
    ----------
    This is our own rule for finding errors such as the one at age 17 that is reported in Preston, S. H. and Coale, A.
    J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population Index 48(2): 217–259.

    Examples
    --------
    The rebuilt counts are all 1% too low, and one recorded count is 500 too high.

    >>> from cabalidad.demography.variable_r.reconstruction import excess_over_neighbours
    >>> print(excess_over_neighbours([1000, 1000, 1500, 1000, 1000], [990] * 5)[2].round())
    500.0
    """
    ratio = divide(rebuilt, recorded)
    edges = [(0, 0)] * (ratio.ndim - 1) + [(2, 2)]
    nearby = np.sort(sliding_window_view(np.pad(ratio, edges, constant_values=np.nan), 5, -1)[..., [0, 1, 3, 4]])
    known = np.isfinite(nearby).sum(axis=-1, keepdims=True)
    middle = np.take_along_axis(nearby, np.concatenate([(known - 1) // 2, known // 2], axis=-1), axis=-1)
    return recorded - divide(rebuilt, middle.mean(axis=-1))


def _to_boundaries(growth: Growth) -> Array:
    if growth.open_e is not None:
        return growth.to_start
    at_end = growth.to_start[..., -1:] + growth.width * growth.rates[..., -1:]
    return np.concatenate([growth.to_start, at_end], axis=-1)
