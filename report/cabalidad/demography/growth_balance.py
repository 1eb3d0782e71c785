"""Completeness of death registration from the balance of entries, growth and deaths above each age.

Groups are of five years, the last one open. Deaths, net migrants and person-years are totals over the interval. From
groups 0-4 … A+, the results are for the exact ages 5 … A-5.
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
    """Yearly figures for the population above each exact age."""

    population: Array
    birthdays: Array
    growth_rate: Array
    death_rate: Array
    entry_minus_growth: Array
    """Entries by birthday and by net migration, less growth: the death rate that the censuses imply."""


class Coverage(NamedTuple):
    completeness: Array
    """Of deaths, against the geometric mean of the coverage of the two censuses."""
    census_ratio: Array
    """Coverage of the second census over that of the first."""

    @checked
    def relative_to(self, scale: Scale) -> Array:
        """Completeness against one census. `larger` takes the better of the two as complete."""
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
    """The points of the generalized growth balance (Hill 1987), from two censuses `years` apart.

    `log` and `cohort` are the forms of Hill, You and Choi (2009); `difference` is that of the IUSSP's workbook.
    """
    before, after = _above(first), _above(second)
    population = np.sqrt(before * after)
    product = first[..., :-2] * second[..., 1:-1]
    if birthdays == "four_point":
        product = np.sqrt(product * first[..., 1:-1] * second[..., :-2])
    reaching_age = np.sqrt(product) / 5
    rate = (log(divide(after, before)) if growth == "log" else divide(after - before, population)) / years
    entries = reaching_age if migrants is None else reaching_age + _above(migrants) / years
    death_rate = divide(_above(deaths) / years, population)
    return Balance(population, reaching_age, rate, death_rate, divide(entries, population) - rate)


def hill_coverage(line: Line, years: ArrayLike) -> Coverage:
    """What a line through `entry_minus_growth` against `death_rate` says. NaN unless it rises."""
    rises = np.where(line.slope > 0, 1, np.nan)
    return Coverage(divide(rises, line.slope), rises * np.exp(-line.intercept * np.asarray(years)))


@checked
def martin_balance(
    person_years: Array, growth: Array, deaths: Array, years: float, migrants: Array | None = None
) -> Balance:
    """Brass's balance with the growth rate above each age: completeness is `death_rate` / `entry_minus_growth`.

    Martin (1980). r(x+) is the mean of `growth`, r(x), weighted by person-years.
    """
    rates, above = brass_partial_rates(person_years, deaths), _above(person_years)
    rate = divide(_above(person_years * growth), above)
    entries = rates.birth_rate if migrants is None else rates.birth_rate + divide(_above(migrants), above)
    return Balance(above / years, rates.reaching_age / years, rate, rates.death_rate, entries - rate)


def _above(counts: Array) -> Array:
    return from_age_up(counts)[..., 1:-1]
