"""Steps that the stable-population methods share before their own formula."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import Options
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.stable import exponential_discount
from cabalidad.methods.framework.result import Result
from cabalidad.methods.open_group import LEVEL_AGES, open_e_from_deaths, open_e_from_population, require_level_ages
from cabalidad.methods.stable.cases import CensusCase, DeathsCase
from cabalidad.methods.stable.options import MidAgeOptions, StableOptions
from cabalidad.study.ages import Ages
from cabalidad.study.around_census import mean_date, yearly_mean
from cabalidad.study.five_years import in_groups

_NEAR_YEARS = 1
_FAR_YEARS = 2.5


def years_to_move(case: CensusCase, move: bool | None, result: Result) -> float:
    """From the census to the middle of the deaths; 0 if the census is to be used as it stands."""
    gap = mean_date(case.deaths) - case.period.middle
    if move is None:
        move = abs(gap) > _NEAR_YEARS
        origin = _(
            "The deaths are centred {years:.1f} years from the census; it is moved if that exceeds 1.", years=abs(gap)
        )
        result.choose("move_population", move, origin)
    result.caution(
        abs(gap) > (_FAR_YEARS if move else _NEAR_YEARS),
        "deaths_far_from_census",
        _(
            "The deaths are centred {years:.1f} years from the census, and the method needs both at one time.",
            years=abs(gap),
        ),
    )
    return gap if move else 0.0


def moved(population: Array, rate: Array, years: float) -> Array:
    return population * np.exp(over_ages(rate) * years) if years else population


def open_expectancy(
    case: CensusCase | DeathsCase, options: StableOptions, open_age: int, rate: Array, result: Result
) -> Array:
    """The user's `open_e`, else a model table's at the level of the deaths or, without deaths, of the census."""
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
    """`min_age`, or the first age of the data if that is higher and the user did not set it."""
    if asked >= ages.first or "min_age" in options.model_fields_set:
        return asked
    result.choose("min_age", ages.first, _("Raised to the first age that the tables give in enough detail."))
    return ages.first


def from_age(ages: Ages, first: int) -> Ages:
    """The groups from this age up."""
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
