"""These functions estimate the completeness of death registration from the balance of the population above each age.

The people above an age gain by birthdays and migration and lose by death, so their growth implies a death rate. Age
groups are five years wide, and the last one is open. From the groups 0-4 … A+, the results are for the exact ages 5 to
A - 5. In the formulas, P1 and P2 are the two censuses, and "x+" sums from age x up.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, log
from cabalidad.demography.lines import Line
from cabalidad.demography.stable import brass_partial_rates

Growth = Literal["log", "difference"]
Birthdays = Literal["cohort", "four_point"]
Scale = Literal["mean", "first", "second", "larger"]


class Balance(NamedTuple):
    """A balance holds the yearly figures of the population above each exact age from 5 to A - 5.

    Attributes
    ----------
    population : ndarray, shape (..., groups - 2)
        The mean number of people above the age, N(x+).
    birthdays : ndarray, shape (..., groups - 2)
        The people who reach the age in a year.
    growth_rate : ndarray, shape (..., groups - 2)
        The yearly growth rate r(x+).
    death_rate : ndarray, shape (..., groups - 2)
        The registered deaths above the age per person-year.
    entry_minus_growth : ndarray, shape (..., groups - 2)
        The rate of entry by birthday and by net migration, less growth. It is the death rate that the censuses imply.
    """

    population: Array
    birthdays: Array
    growth_rate: Array
    death_rate: Array
    entry_minus_growth: Array


class Coverage(NamedTuple):
    """Coverage says how complete the deaths and the second census are, as `hill_coverage` finds them.

    Attributes
    ----------
    completeness : ndarray, shape (...)
        The share of deaths that is registered, relative to the geometric mean of the coverage of the two censuses.
    census_ratio : ndarray, shape (...)
        The coverage of the second census over that of the first, R.
    """

    completeness: Array
    census_ratio: Array

    @checked
    def relative_to(self, scale: Scale) -> Array:
        """Express the completeness of deaths relative to the coverage of one census.

        Parameters
        ----------
        scale : {"mean", "first", "second", "larger"}
            The census that is taken as complete. "larger" takes the better of the two, and "mean" their geometric mean.

        Returns
        -------
        ndarray, shape (...)
            The completeness times sqrt(R) for the first census, or divided by sqrt(R) for the second.

        Examples
        --------
        If the first census is complete and the second counts 81%, their mean is 90%, and 80% of that is 72%.

        >>> from cabalidad.demography.growth_balance import Coverage
        >>> print(Coverage(completeness=0.8, census_ratio=0.81).relative_to("first").round(2))
        0.72
        """
        root = np.sqrt(self.census_ratio)
        against = {"mean": self.completeness, "first": self.completeness * root, "second": self.completeness / root}
        return np.minimum(against["first"], against["second"]) if scale == "larger" else against[scale]


@checked
def hill_balance(
    first: Array,
    second: Array,
    deaths: Array,
    years: float,
    migrants: Array | None = None,
    growth: Growth = "log",
    birthdays: Birthdays = "cohort",
) -> Balance:
    """Compute the points of the generalized growth balance from two censuses and the deaths between them.

    Parameters
    ----------
    first, second : array_like, shape (..., groups)
        The people counted at each census, in five-year groups from age 0, the last one open.
    deaths : array_like, shape (..., groups)
        The deaths registered during the whole interval.
    years : float
        The length t of the interval, in years.
    migrants : array_like, shape (..., groups), optional
        The arrivals less the departures of the whole interval. By default there are none.
    growth : {"log", "difference"}, default "log"
        The form of the growth rate: that of Hill, You and Choi, or that of the IUSSP's workbook.
    birthdays : {"cohort", "four_point"}, default "cohort"
        Whether birthdays come from one cohort at both censuses, or from both groups next to the age at both censuses.

    Returns
    -------
    Balance
        The points. Fit a line to `entry_minus_growth` against `death_rate`, and pass it to `hill_coverage`.

    Notes
    -----
    With D and M the yearly deaths and net migrants,

        N(x+) = sqrt(P1(x+) · P2(x+))
        B(x)  = sqrt(P1(x - 5) · P2(x)) / 5                         "cohort"
              = (P1(x - 5) · P1(x) · P2(x - 5) · P2(x))^(1/4) / 5   "four_point"
        r(x+) = ln(P2(x+) / P1(x+)) / t                             "log"
              = (P2(x+) - P1(x+)) / (t · N(x+))                     "difference"
        death_rate         = D(x+) / N(x+)
        entry_minus_growth = (B(x) + M(x+)) / N(x+) - r(x+)

    References
    ----------
    Hill, K. (1987). Estimating census and death registration completeness. Asian and Pacific Population Forum 1(3):
    8–13, 23–24.

    Hill, K., You, D. and Choi, Y. (2009). Death distribution methods for estimating adult mortality: sensitivity
    analysis with simulated data errors. Demographic Research 21: 235–254.

    Examples
    --------
    In this stationary population 100 people are born and 100 die each year, all at ages 20 and over. Of the 1,000
    deaths of ten years, 800 are registered.

    >>> from cabalidad.demography.growth_balance import hill_balance
    >>> census = [500, 500, 500, 500, 1000]
    >>> balance = hill_balance(census, census, deaths=[0, 0, 0, 0, 800], years=10)
    >>> (balance.death_rate / balance.entry_minus_growth).round(3)
    array([0.8, 0.8, 0.8])
    """
    first_above, second_above = _above(first), _above(second)
    population = np.sqrt(first_above * second_above)
    product = first[..., :-2] * second[..., 1:-1]
    if birthdays == "four_point":
        product = np.sqrt(product * first[..., 1:-1] * second[..., :-2])
    reaching_age = np.sqrt(product) / 5
    if growth == "log":
        growth_rate = log(divide(second_above, first_above)) / years
    else:
        growth_rate = divide(second_above - first_above, population) / years
    entries = reaching_age if migrants is None else reaching_age + _above(migrants) / years
    death_rate = divide(_above(deaths) / years, population)
    return Balance(population, reaching_age, growth_rate, death_rate, divide(entries, population) - growth_rate)


def hill_coverage(line: Line, years: ArrayLike) -> Coverage:
    """Read the completeness of deaths and the relative coverage of the censuses from the growth-balance line.

    Parameters
    ----------
    line : Line
        The line fitted to `entry_minus_growth` against `death_rate`, from `lines.fit_line`.
    years : array_like, shape (...)
        The length t of the interval, in years.

    Returns
    -------
    Coverage
        Both figures, which are NaN unless the line rises.

    Notes
    -----
    For a line of intercept a and slope b,

        completeness = 1 / b
        census_ratio = exp(-a · t)

    References
    ----------
    Hill, K. (1987). Estimating census and death registration completeness. Asian and Pacific Population Forum 1(3):
    8–13, 23–24.

    Examples
    --------
    If the censuses imply 1.25 deaths for each one registered, four in five are registered.

    >>> from cabalidad.demography.growth_balance import hill_coverage
    >>> from cabalidad.demography.lines import Line
    >>> coverage = hill_coverage(Line(intercept=0, slope=1.25), years=10)
    >>> print(coverage.completeness, coverage.census_ratio)
    0.8 1.0
    """
    intercept, slope = np.asarray(line.intercept, float), np.asarray(line.slope, float)
    rises = np.where(slope > 0, 1, np.nan)
    return Coverage(divide(rises, slope), rises * np.exp(-intercept * np.asarray(years)))


@checked
def martin_balance(
    person_years: Array, growth: Array, deaths: Array, years: float, migrants: Array | None = None
) -> Balance:
    """Compute the points of Brass's growth balance with a growth rate of its own above each age.

    Parameters
    ----------
    person_years : array_like, shape (..., groups)
        The years lived during the interval, in five-year groups from age 0, the last one open.
    growth : array_like, shape (..., groups)
        The yearly growth rate r(x) of each group.
    deaths : array_like, shape (..., groups)
        The deaths registered during the whole interval.
    years : float
        The length t of the interval, in years.
    migrants : array_like, shape (..., groups), optional
        The arrivals less the departures of the whole interval. By default there are none.

    Returns
    -------
    Balance
        The points. At each of them, completeness is `death_rate` / `entry_minus_growth`.

    Notes
    -----
    With b and d from `stable.brass_partial_rates`, and r(x+) the mean of r(x) weighted by person-years, the
    completeness c satisfies

        b(x) - r(x+) = d(x) / c

    References
    ----------
    Martin, L. G. (1980). A modification for use in destabilized populations of Brass's technique for estimating
    completeness of death registration. Population Studies 34(2): 381–395.

    Examples
    --------
    In this stationary population 100 people are born and 100 die each year, all at ages 20 and over. Of the 1,000
    deaths of ten years, 800 are registered.

    >>> from cabalidad.demography.growth_balance import martin_balance
    >>> balance = martin_balance([5000, 5000, 5000, 5000, 10_000], [0] * 5, [0, 0, 0, 0, 800], years=10)
    >>> (balance.death_rate / balance.entry_minus_growth).round(3)
    array([0.8, 0.8, 0.8])
    """
    rates, above = brass_partial_rates(person_years, deaths), _above(person_years)
    growth_rate = divide(_above(person_years * growth), above)
    entries = rates.birth_rate if migrants is None else rates.birth_rate + divide(_above(migrants), above)
    return Balance(above / years, rates.reaching_age / years, growth_rate, rates.death_rate, entries - growth_rate)


def _above(counts: Array) -> Array:
    return from_age_up(counts)[..., 1:-1]
