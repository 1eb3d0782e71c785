"""Preston's integrated system estimates the birth rate, mortality and the true age distribution from two censuses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.lines import Line, least_squares
from cabalidad.demography.variable_r.growth import Growth

Fit = Literal["group_means", "least_squares"]
Point = tuple[Array, Array]


@checked
@dataclass(frozen=True, eq=False)
class IntegratedSystem:
    """An integrated system holds the points and the line that `preston_integrated` fits.

    Attributes
    ----------
    ages : ndarray, shape (ages,)
        The exact ages from 5 to the end of the standard, in years.
    x : ndarray, shape (..., ages)
        The standard's odds of dying by each age, raised to the power beta.
    y : ndarray, shape (..., points)
        The ordinates from the censuses, which start at age 5 and stop where the data do.
    line : Line
        The line of y against x.
    young_mean, old_mean : tuple of two ndarrays, shape (...)
        The mean x and the mean y of the young and of the old ages.
    p5 : ndarray, shape (...)
        The survival to age 5 that was given, or else 1.
    """

    ages: Array
    x: Array
    y: Array
    line: Line
    young_mean: Point
    old_mean: Point
    p5: Array

    @property
    def birth_rate(self) -> Array:
        """The births per person-year are 1 / intercept."""
        return divide(1, self.line.intercept)

    @property
    def level_k(self) -> Array:
        """The level K, slope / intercept, is the odds of dying over those of the standard."""
        return divide(self.line.slope, self.line.intercept)

    @property
    def survival(self) -> Array:
        """Survival from birth to each of `ages` is p(a) = p5 / (1 + K·x)."""
        return divide(over_ages(self.p5), 1 + over_ages(self.level_k) * self.x)

    def years_from_five(self, open_e: ArrayLike) -> Array:
        """Compute the person-years of the fitted life table from age 5, by trapezoids.

        Parameters
        ----------
        open_e : array_like, shape (...)
            The life expectancy at the last of `ages`, in years.

        Returns
        -------
        ndarray, shape (..., ages)
            The person-years L(x), of radix 1 at birth, of the groups that start at `ages`. The last group is open.

        Examples
        --------
        In this stationary population everyone lives to age 5, 80% live to 10, and half live to 15 and then for ten more
        years.

        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> from cabalidad.demography.variable_r.integrated import preston_integrated
        >>> growth, reaching, odds = Growth([0] * 4, width=5), [0.02, 0.016, 0.01], [0, 0.25, 1]
        >>> system = preston_integrated(growth, reaching, odds, young_ages=(5, 5), old_ages=(15, 15))
        >>> system.years_from_five(open_e=10).round(2)
        array([4.5 , 3.25, 5.  ])
        """
        p = self.survival
        closed = np.diff(self.ages) * (p[..., :-1] + p[..., 1:]) / 2
        return np.concatenate([closed, p[..., -1:] * over_ages(open_e)], axis=-1)

    def e5(self, open_e: ArrayLike) -> Array:
        """Compute the life expectancy at age 5 of the fitted life table.

        Parameters
        ----------
        open_e : array_like, shape (...)
            The life expectancy at the last of `ages`, in years.

        Returns
        -------
        ndarray, shape (...)
            The sum of `years_from_five` over p(5), in years.

        Examples
        --------
        In this stationary population everyone lives to age 5, 80% live to 10, and half live to 15 and then for ten more
        years. That makes 4.5 + 3.25 + 5 years.

        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> from cabalidad.demography.variable_r.integrated import preston_integrated
        >>> growth, reaching, odds = Growth([0] * 4, width=5), [0.02, 0.016, 0.01], [0, 0.25, 1]
        >>> system = preston_integrated(growth, reaching, odds, young_ages=(5, 5), old_ages=(15, 15))
        >>> print(system.e5(open_e=10).round(2))
        12.75
        """
        return divide(self.years_from_five(open_e).sum(axis=-1), self.survival[..., 0])

    @checked
    def table_years(self, open_e: ArrayLike, child_odds: Array) -> Array:
        """Compute the person-years of the fitted life table from birth.

        Parameters
        ----------
        open_e : array_like, shape (...)
            The life expectancy at the last of `ages`, in years.
        child_odds : array_like, shape (..., 4)
            The standard's odds of dying by the ages 1 to 4, over those of dying by 5. Five-year groups use only the
            first.

        Returns
        -------
        ndarray, shape (..., groups)
            The person-years L(x), of radix 1, in groups from age 0. The last group is open.

        Notes
        -----
        The standard's odds are scaled to pass through p(5). The first year has L(0) = 0.3 + 0.7·p(1), to which a
        five-year group adds 1.5·p(1) + 2.5·p(5).

        Examples
        --------
        In this stationary population everyone lives to age 5, 80% live to 10, and half live to 15 and then for ten more
        years.

        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> from cabalidad.demography.variable_r.integrated import preston_integrated
        >>> growth, reaching, odds = Growth([0] * 4, width=5), [0.02, 0.016, 0.01], [0, 0.25, 1]
        >>> system = preston_integrated(growth, reaching, odds, young_ages=(5, 5), old_ages=(15, 15))
        >>> system.table_years(open_e=10, child_odds=[0.6, 0.8, 0.9, 0.95]).round(2)
        array([5.  , 4.5 , 3.25, 5.  ])
        """
        p5 = self.survival[..., :1]
        p = np.concatenate([1 / (1 + child_odds * (divide(1, p5) - 1)), p5], axis=-1)
        infants = 0.3 + 0.7 * p[..., :1]
        if self.ages[1] - self.ages[0] == 1:
            children = np.concatenate([infants, (p[..., :-1] + p[..., 1:]) / 2], axis=-1)
        else:
            children = infants + 1.5 * p[..., :1] + 2.5 * p5
        return np.concatenate([children, self.years_from_five(open_e)], axis=-1)


@checked
def preston_integrated(
    growth: Growth,
    reaching: Array,
    standard_odds: Array,
    p5: ArrayLike = 1.0,
    *,
    beta: float = 1.0,
    fit: Fit = "group_means",
    young_ages: Sequence[int] = (5, 30),
    old_ages: Sequence[int] = (45, 70),
) -> IntegratedSystem:
    """Fit the line whose intercept gives the birth rate and whose slope gives the level of mortality.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    reaching : array_like, shape (..., points)
        The people who reach each exact age, over all person-years: c(a). The ages start at 5 and go in steps of the
        groups' width.
    standard_odds : array_like, shape (..., ages)
        The standard's odds of dying by the same ages, and perhaps by later ones. They are ls(5)/ls(a) - 1 if `p5` is
        given, and ls(0)/ls(a) - 1 if not.
    p5 : array_like, shape (...), default 1
        The probability of surviving from birth to age 5, from an independent source.
    beta : float, default 1
        The power to which the standard's odds are raised.
    fit : {"group_means", "least_squares"}, default "group_means"
        Whether the line joins the mean points of the young and the old ages, or is fitted by least squares to every
        point from the first young age to the last old one.
    young_ages, old_ages : pair of int, default (5, 30) and (45, 70)
        The first and the last exact age of each set of points.

    Returns
    -------
    IntegratedSystem
        The points and the line, with the birth rate and the life table that follow from them.

    Raises
    ------
    ValueError
        If there is no point at the young or at the old ages.

    Notes
    -----
    The odds of dying are taken to be K times those of the standard. With b the birth rate and S(a) the growth rates
    cumulated up to age a,

        p5 · exp(-S(a)) / c(a) = 1/b + (K/b) · odds(a)^beta

    References
    ----------
    Preston, S. H. (1983). An integrated system for demographic estimation from two age distributions. Demography 20(2).
    Equation 7 is the form with `p5`, and equation 6 the one without.

    Examples
    --------
    For Korea from 1966 to 1975, Preston's Cuadro 3 leads to a birth rate of 0.02707 and K = 1.186.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> from cabalidad.demography.variable_r.integrated import preston_integrated
    >>> rates = [-0.0066, -0.0036, 0.0255, 0.0484, 0.0358, 0.0101, 0.0117, 0.0306]
    >>> rates += [0.0318, 0.0330, 0.0281, 0.0192, 0.0317, 0.0229, 0.0243]
    >>> reaching = [0.02716, 0.02619, 0.02273, 0.01858, 0.01567, 0.01406, 0.01254]
    >>> reaching += [0.01101, 0.00915, 0.00758, 0.00633, 0.00507, 0.00401, 0.00294]
    >>> odds = [0, 0.0069, 0.0123, 0.0207, 0.0321, 0.0458, 0.0619]
    >>> odds += [0.0817, 0.1069, 0.1414, 0.1927, 0.2709, 0.4027, 0.6416]
    >>> korea = preston_integrated(Growth(rates, width=5), reaching, odds, p5=0.95292)
    >>> print(korea.birth_rate.round(5), korea.level_k.round(3))
    0.02707 1.186
    """
    ages = 5 + growth.width * np.arange(standard_odds.shape[-1], dtype=float)
    count, group_of_five = reaching.shape[-1], 5 // growth.width
    x = standard_odds**beta
    y = divide(over_ages(p5) * np.exp(-growth.to_start[..., group_of_five : group_of_five + count]), reaching)

    def points(first: int, last: int) -> Point:
        chosen = np.flatnonzero((ages[:count] >= first) & (ages[:count] <= last))
        if not len(chosen):
            raise ValueError(f"there is no point between ages {first} and {last}")
        return x[..., chosen], y[..., chosen]

    def mean_point(first: int, last: int) -> Point:
        chosen_x, chosen_y = points(first, last)
        return chosen_x.mean(axis=-1), chosen_y.mean(axis=-1)

    young, old = mean_point(*young_ages), mean_point(*old_ages)
    if fit == "group_means":
        slope = divide(old[1] - young[1], old[0] - young[0])
        line = Line(young[1] - slope * young[0], slope)
    else:
        line = least_squares(*points(young_ages[0], old_ages[1]))
    return IntegratedSystem(ages, x, y, line, young, old, np.asarray(p5, dtype=float))
