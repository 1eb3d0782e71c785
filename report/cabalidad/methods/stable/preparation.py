"""Steps that the stable-population methods share before their own formula."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import Options
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.stable import exponential_discount
from cabalidad.methods.framework.result import Result
from cabalidad.methods.open_interval import LEVEL_AGES, open_e_from_deaths, open_e_from_population, require_level_ages
from cabalidad.methods.stable.cases import CensusCase, DeathsCase
from cabalidad.methods.stable.options import MidAgeOptions, StableOptions
from cabalidad.methods.timing import years_to_move
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import yearly_mean
from cabalidad.study.five_years import in_groups


def at_time_of_deaths(case: CensusCase, population: Array, rate: Array, asked: bool | None, result: Result) -> Array:
    """Carries the census to the middle of its deaths at this growth rate, if it is to be moved."""
    return moved(population, rate, years_to_move(result, case.years_apart, asked))


def moved(population: Array, rate: Array, years: float) -> Array:
    return population * np.exp(over_ages(rate) * years) if years else population


def open_expectancy(
    case: CensusCase | DeathsCase, options: StableOptions, open_age: int, rate: Array, result: Result
) -> Array:
    """Gives the user's `open_e`, else a model table's at the level of the deaths or, without deaths, of the census."""
    if options.open_e is not None:
        return np.full(len(case), options.open_e)
    discount = exponential_discount(rate, LEVEL_AGES.starts + 2.5)
    by_age = [series for series in case.deaths if series.ages.first <= 10 and series.ages.starts[-1] >= 60]
    if case.census is None or (by_age and len(by_age) == len(case.deaths)):
        for series in case.deaths:
            require_level_ages(series.ages)
        return open_e_from_deaths(result, yearly_mean(case.deaths, LEVEL_AGES) / discount, open_age, options.family)
    require_level_ages(case.census.ages)
    return open_e_from_population(
        result, in_groups(case.census, LEVEL_AGES).counts / discount, open_age, options.family
    )


def open_mid_age(
    case: CensusCase | DeathsCase, options: MidAgeOptions, open_age: int, rate: Array, result: Result
) -> Array:
    if options.open_mid_age is None:
        mid_age = open_age + open_expectancy(case, options, open_age, rate, result)
        result.choose("open_mid_age", mid_age, MidAgeOptions.about("open_mid_age").origin, ".2f")
        return mid_age
    if options.open_mid_age <= open_age:
        raise CannotEstimate(
            _("open_mid_age ({mid:.1f}) must lie above the open age, {age}.", mid=options.open_mid_age, age=open_age)
        )
    return np.full(len(case), options.open_mid_age)


def first_age(ages: Ages, asked: int, options: Options, result: Result) -> int:
    """Gives `min_age`, or the first age of the data if that is higher and the user did not set it."""
    if asked >= ages.first or "min_age" in options.model_fields_set:
        return asked
    result.choose("min_age", ages.first, _("Raised to the first age that the tables give in enough detail."))
    return ages.first


def from_age(ages: Ages, first: int) -> Ages:
    """Gives the groups from this age up."""
    if not ages.first <= first < ages.starts[-1] - 5:
        raise CannotEstimate(
            _(
                "The method starts at age {age}, but the groups run from {first} to {last}.",
                age=first,
                first=ages.labels[0],
                last=ages.labels[-1],
            )
        )
    return Ages(ages.groups[ages.index(first) :])
