"""These functions estimate the completeness of death registration and the relative coverage of two censuses.

In the formulas, n is the width of the groups, P(x) is the person-years of the group that starts at age x, and L(x) is
the life table's. S(x) and Sm(x) are the growth rates cumulated up to the start and the middle of that group, as
`growth.Growth` gives them. The regressions use the midpoint a of each group, the total P of all person-years, and the
registered death rates m:

    Y(x) = ln(P(x) / (n·P)) + Sm(x)
    H(x) = n·(m(0) + … + m(x - n)) + n·m(x)/2
"""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, log, over_ages
from cabalidad.demography.lines import least_squares
from cabalidad.demography.variable_r.growth import Growth, cumulated_below
from cabalidad.demography.variable_r.reconstruction import between_birthdays, birthdays_backward


class SurvivalRegression(NamedTuple):
    """A survival regression is the fit y = intercept + age_slope·age + hazard_slope·hazard.

    Attributes
    ----------
    age : ndarray, shape (points,)
        The midpoint of each group that was fitted, in years.
    hazard : ndarray, shape (..., points)
        The registered death rates cumulated up to that age, H(x).
    y : ndarray, shape (..., points)
        The logarithm of survival as the censuses show it, Y(x), less that of the life table if one was given.
    intercept, age_slope, hazard_slope : ndarray, shape (...)
        The coefficients. A term that was left out of the fit has a slope of 0.
    """

    age: Array
    hazard: Array
    y: Array
    intercept: Array
    age_slope: Array
    hazard_slope: Array

    @property
    def fitted(self) -> Array:
        """These are the values of y that the fit gives at each point."""
        slopes = over_ages(self.age_slope) * self.age + over_ages(self.hazard_slope) * self.hazard
        return over_ages(self.intercept) + slopes

    @property
    def r_squared(self) -> Array:
        """This is the share of the variance of y that the fit explains."""
        return 1 - divide((self.y - self.fitted).var(axis=-1), self.y.var(axis=-1))

    @property
    def hazard_slope_error(self) -> Array:
        """This is the standard error of the hazard's slope, in a fit that has no other slope."""
        return divide((self.y - self.fitted).std(axis=-1), self.hazard.std(axis=-1) * np.sqrt(len(self.age) - 2))

    @property
    def birth_rate(self) -> Array:
        """The births per person-year are exp(intercept)."""
        return np.exp(self.intercept)

    @property
    def completeness(self) -> Array:
        """The share of deaths that is registered is -1 / hazard_slope."""
        return divide(-1, self.hazard_slope)

    def coverage_ratio(self, years: float) -> Array:
        """Compute the coverage of the second census over that of the first.

        Parameters
        ----------
        years : float
            The time between the censuses, in years.

        Returns
        -------
        ndarray, shape (...)
            The ratio exp(age_slope · years).

        Examples
        --------
        This stationary population only seems to shrink, because the second census, ten years on, misses 3% of it.

        >>> import numpy as np
        >>> from cabalidad.demography.variable_r.completeness import coverage_regression
        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> table_years = 5 * np.exp(-0.02 * np.arange(2.5, 80, 5))
        >>> growth = Growth([np.log(0.97) / 10] * 16, width=5)
        >>> regression = coverage_regression(growth, 1000 * table_years, table_years)
        >>> print(regression.coverage_ratio(years=10).round(3))
        0.97
        """
        return np.exp(self.age_slope * years)


@checked
def cumulated_completeness(growth: Growth, person_years: Array, deaths: Array) -> Array:
    """Estimate the completeness of death registration from the population that the deaths rebuild above each age.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, the last of which must be open.
    person_years : array_like, shape (..., groups)
        The years P(x) lived in each group during the period.
    deaths : array_like, shape (..., groups)
        The deaths registered in each group during the period.

    Returns
    -------
    ndarray, shape (..., groups - 1)
        The completeness from the start of each closed group up. It is the same at all ages if the data are sound.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. The person-years are rebuilt by
    `reconstruction.birthdays_backward` and `reconstruction.between_birthdays`. Over the closed groups from age y up,

        C(y) = Σ rebuilt person-years / Σ P(x)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 17.

    Examples
    --------
    In this stationary population 100 people die each year, all at ages 20 and over, and 80 are registered.

    >>> from cabalidad.demography.variable_r.completeness import cumulated_completeness
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> growth = Growth([0] * 5, width=5, open_e=10)
    >>> cumulated_completeness(growth, [500, 500, 500, 500, 1000], [0, 0, 0, 0, 80]).round(3)
    array([0.8, 0.8, 0.8, 0.8])
    """
    rebuilt = between_birthdays(birthdays_backward(growth, deaths), growth.width)
    return divide(from_age_up(rebuilt), from_age_up(person_years[..., growth.closed]))


@checked
def completeness_regression(
    growth: Growth, person_years: Array, deaths: Array, min_age: int = 5, max_age: int = 74
) -> SurvivalRegression:
    """Estimate the completeness of death registration by regressing survival on the registered death rates.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    person_years : array_like, shape (..., groups)
        The years P(x) lived in each group during the period.
    deaths : array_like, shape (..., groups)
        The deaths registered in each group during the period.
    min_age, max_age : int, default 5 and 74
        The first and the last age, in completed years, of the groups that are fitted.

    Returns
    -------
    SurvivalRegression
        The fit, with its `completeness` and `birth_rate`.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. The censuses must have equal
    coverage. By least squares,

        Y(x) = ln(birth rate) - H(x) / completeness

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. The regression follows equation 17.

    Examples
    --------
    In this stationary population everyone dies at a rate of 0.02, and 80% of the deaths are registered.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.completeness import completeness_regression
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> person_years = 5000 * np.exp(-0.02 * np.arange(2.5, 80, 5))
    >>> regression = completeness_regression(Growth([0] * 16, width=5), person_years, 0.8 * 0.02 * person_years)
    >>> print(regression.completeness.round(3))
    0.8
    """
    age, hazard, y = _points(growth, person_years, deaths, min_age, max_age)
    line = least_squares(hazard, y)
    return SurvivalRegression(age, hazard, y, line.intercept, np.zeros_like(line.slope), line.slope)


@checked
def coverage_regression(
    growth: Growth, person_years: Array, table_years: Array, min_age: int = 5, max_age: int = 74
) -> SurvivalRegression:
    """Estimate the relative coverage of two censuses by comparing the survival that they show with a life table.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    person_years : array_like, shape (..., groups)
        The years P(x) lived in each group during the period.
    table_years : array_like, shape (..., groups)
        The life table's person-years L(x), of radix 1.
    min_age, max_age : int, default 5 and 74
        The first and the last age, in completed years, of the groups that are fitted.

    Returns
    -------
    SurvivalRegression
        The fit, with its `coverage_ratio` and `birth_rate`.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. The life table must not come
    from the same two censuses. By least squares,

        Y(x) - ln(L(x) / n) = ln(birth rate) + age_slope · a

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 18.

    Examples
    --------
    This stationary population only seems to shrink, because the second census, ten years on, misses 3% of it.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.completeness import coverage_regression
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> table_years = 5 * np.exp(-0.02 * np.arange(2.5, 80, 5))
    >>> growth = Growth([np.log(0.97) / 10] * 16, width=5)
    >>> regression = coverage_regression(growth, 1000 * table_years, table_years)
    >>> print(regression.coverage_ratio(years=10).round(3))
    0.97
    """
    age, hazard, y = _points(growth, person_years, np.zeros_like(person_years), min_age, max_age)
    y = y - log(table_years[..., fitted_groups(growth, min_age, max_age)] / growth.width)
    line = least_squares(age, y)
    return SurvivalRegression(age, hazard, y, line.intercept, line.slope, np.zeros_like(line.slope))


@checked
def joint_regression(
    growth: Growth, person_years: Array, deaths: Array, min_age: int = 5, max_age: int = 74
) -> SurvivalRegression:
    """Estimate the completeness of death registration and the relative coverage of the censuses together.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    person_years : array_like, shape (..., groups)
        The years P(x) lived in each group during the period.
    deaths : array_like, shape (..., groups)
        The deaths registered in each group during the period.
    min_age, max_age : int, default 5 and 74
        The first and the last age, in completed years, of the groups that are fitted.

    Returns
    -------
    SurvivalRegression
        The fit, with its `completeness`, `coverage_ratio` and `birth_rate`.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. Age and H rise together, so the
    two slopes are unsteady, and the result serves only as a check. By least squares,

        Y(x) = ln(birth rate) + age_slope · a - H(x) / completeness

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 19.

    Examples
    --------
    In this stationary population 80% of the deaths are registered, and the second census misses 3% of the people.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.completeness import joint_regression
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> death_rates = 0.001 * np.arange(1, 17)
    >>> person_years = 5000 * np.exp(-5 * (death_rates.cumsum() - death_rates / 2))
    >>> growth = Growth([np.log(0.97) / 10] * 16, width=5)
    >>> regression = joint_regression(growth, person_years, 0.8 * death_rates * person_years)
    >>> print(regression.completeness.round(3), regression.coverage_ratio(years=10).round(3))
    0.8 0.97
    """
    age, hazard, y = _points(growth, person_years, deaths, min_age, max_age)
    hazard_slope = least_squares(hazard - least_squares(age, hazard).at(age), y).slope
    age_line = least_squares(age, y - over_ages(hazard_slope) * hazard)
    return SurvivalRegression(age, hazard, y, age_line.intercept, age_line.slope, hazard_slope)


def fitted_groups(growth: Growth, min_age: int, max_age: int) -> np.ndarray:
    """Find the closed groups that lie wholly within a range of ages, which are those that the regressions fit.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups.
    min_age, max_age : int
        The first and the last age of the range, in completed years.

    Returns
    -------
    ndarray of int, shape (points,)
        The positions of those groups along the age axis.

    References
    ----------
    The choice of groups is our own. It serves the regressions of Preston, S. H. and Coale, A. J. (1982). Age structure,
    growth, attrition, and accession: a new synthesis. Population Index 48(2): 217–259.

    Examples
    --------
    The groups 5-9, 10-14 and 15-19 lie within the ages 5 to 22, and 20-24 does not.

    >>> from cabalidad.demography.variable_r.completeness import fitted_groups
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> fitted_groups(Growth([0] * 6, width=5, open_e=10), min_age=5, max_age=22).tolist()
    [1, 2, 3]
    """
    starts = growth.starts[growth.closed]
    return np.flatnonzero((starts >= min_age) & (starts + growth.width - 1 <= max_age))


def _points(
    growth: Growth, person_years: Array, deaths: Array, min_age: int, max_age: int
) -> tuple[Array, Array, Array]:
    groups = fitted_groups(growth, min_age, max_age)
    shares = divide(person_years, growth.width * person_years.sum(axis=-1, keepdims=True))
    rates = divide(deaths, person_years)
    hazard = growth.width * (cumulated_below(rates) + rates / 2)
    return growth.middles[groups], hazard[..., groups], (log(shares) + growth.to_middle)[..., groups]
