"""Completeness of death registration and relative census coverage (Preston and Coale 1982)."""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, log, over_ages
from cabalidad.demography.lines import least_squares
from cabalidad.demography.variable_r.growth import Growth, cumulated_below
from cabalidad.demography.variable_r.reconstruction import between_birthdays, birthdays_backward


class SurvivalRegression(NamedTuple):
    """y = intercept + age_slope·age + hazard_slope·hazard, over the groups fitted. A term left out has slope 0."""

    age: Array
    hazard: Array
    y: Array
    intercept: Array
    age_slope: Array
    hazard_slope: Array

    @property
    def fitted(self) -> Array:
        slopes = over_ages(self.age_slope) * self.age + over_ages(self.hazard_slope) * self.hazard
        return over_ages(self.intercept) + slopes

    @property
    def r_squared(self) -> Array:
        return 1 - divide((self.y - self.fitted).var(axis=-1), self.y.var(axis=-1))

    @property
    def hazard_slope_error(self) -> Array:
        """The standard error of that slope, where it is the only one."""
        return divide((self.y - self.fitted).std(axis=-1), self.hazard.std(axis=-1) * np.sqrt(len(self.age) - 2))

    @property
    def birth_rate(self) -> Array:
        return np.exp(self.intercept)

    @property
    def completeness(self) -> Array:
        return divide(-1, self.hazard_slope)

    def coverage_ratio(self, years: float) -> Array:
        """Coverage of the second census over that of the first, `years` before."""
        return np.exp(self.age_slope * years)


@checked
def cumulated_completeness(growth: Growth, person_years: Array, deaths: Array) -> Array:
    """Rebuilt over recorded person-years, from the start of each closed group to the end of the last: equation 17."""
    rebuilt = between_birthdays(birthdays_backward(growth, deaths), growth.width)
    return divide(from_age_up(rebuilt), from_age_up(person_years[..., growth.closed]))


@checked
def completeness_regression(
    growth: Growth, person_years: Array, deaths: Array, min_age: int = 5, max_age: int = 74
) -> SurvivalRegression:
    """Survival as the censuses show it, against the cumulated registered death rates. It follows equation 17."""
    age, hazard, y = _points(growth, person_years, deaths, min_age, max_age)
    line = least_squares(hazard, y)
    return SurvivalRegression(age, hazard, y, line.intercept, np.zeros_like(line.slope), line.slope)


@checked
def coverage_regression(
    growth: Growth, person_years: Array, table_years: Array, min_age: int = 5, max_age: int = 74
) -> SurvivalRegression:
    """Survival as the censuses show it over that of a life table of radix 1, against age: equation 18."""
    age, hazard, y = _points(growth, person_years, np.zeros_like(person_years), min_age, max_age)
    y = y - log(table_years[..., fitted_groups(growth, min_age, max_age)] / growth.width)
    line = least_squares(age, y)
    return SurvivalRegression(age, hazard, y, line.intercept, line.slope, np.zeros_like(line.slope))


@checked
def joint_regression(
    growth: Growth, person_years: Array, deaths: Array, min_age: int = 5, max_age: int = 74
) -> SurvivalRegression:
    """Against both age and cumulated death rates: equation 19. The two rise together, so the slopes are unsteady."""
    age, hazard, y = _points(growth, person_years, deaths, min_age, max_age)
    hazard_slope = least_squares(hazard - least_squares(age, hazard).at(age), y).slope
    rest = least_squares(age, y - over_ages(hazard_slope) * hazard)
    return SurvivalRegression(age, hazard, y, rest.intercept, rest.slope, hazard_slope)


def fitted_groups(growth: Growth, min_age: int, max_age: int) -> np.ndarray:
    """Positions of the closed groups that lie wholly within these ages."""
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
