"""Lines up deaths and the people at risk of them, in age and in time."""

from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, log
from cabalidad.demography.intercensal import mean_growth_factor
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.given_table import given_table, rates_per_one, sum_column
from cabalidad.methods.inputs.rate_cases import MovingOptions, RatesCase
from cabalidad.methods.timing import MOVED_IF, explain_gap, is_to_be_moved
from cabalidad.study.ages import Ages, common_ages
from cabalidad.study.census_events import mean_date, yearly_mean, years_apart, years_covered
from cabalidad.study.series import Series, require_valid


@dataclass(frozen=True, eq=False)
class ByAge:
    """Holds counts by age, with a row per area."""

    ages: Ages
    values: Array

    def merged(self, ages: Ages) -> Array:
        return self.ages.sum_into(self.values, ages)

    @property
    def total(self) -> Array:
        """The total is NaN unless every age is there."""
        return self.values.sum(axis=-1) * (1 if self.ages.covers_all else np.nan)


@dataclass(frozen=True, eq=False)
class DeathRates:
    """Holds the population and yearly deaths, each in its own groups, and the rates in the groups that they share."""

    case: RatesCase
    population: ByAge | None
    deaths: ByAge | None
    """The deaths are registered, or rebuilt from the life table's rates. There are none without a population."""
    ages: Ages
    mx: Array
    moved: bool = False

    @property
    def crude(self) -> Array:
        if self.deaths is None or self.population is None:
            return np.full(len(self.case), np.nan)
        return divide(self.deaths.total, self.population.total)

    @property
    def date(self) -> float:
        """This is the middle of the deaths as a decimal year, or NaN for the user's life table."""
        if self.case.interval:
            return self.case.period.middle
        return mean_date(self.case.deaths) if self.case.deaths else np.nan

    @property
    def registered(self) -> Array:
        """This many deaths are behind the rates. It is NaN for the user's life table."""
        return np.sum([series.counts.sum(axis=-1) for series in self.case.deaths] or np.nan, axis=0)

    def counts(self, ages: Ages) -> tuple[Array, Array]:
        """Gives the deaths and the population in wider groups. Both are NaN without a population."""
        if self.deaths is None or self.population is None:
            unknown = np.full((len(self.case), len(ages)), np.nan)
            return unknown, unknown
        return self.deaths.merged(ages), self.population.merged(ages)


def rates_of(case: RatesCase, options: MovingOptions) -> DeathRates:
    require_valid(case.sources)
    if not case.deaths:
        return _from_life_table(case)
    census = case.population
    assert census is not None, "registered deaths come with a population"
    death_ages = common_ages(*(series.ages for series in case.deaths))
    ages = common_ages(census.ages, death_ages)
    if not len(ages):
        raise CannotEstimate(_("The deaths and the population have no age group in common."))
    if case.interval:
        deaths, people = _over_interval(case, census, death_ages), census.counts / case.interval.years
        moved = False
    else:
        deaths = yearly_mean(case.deaths, death_ages)
        gap = years_apart(census.period, case.deaths)
        moved = case.other_census is not None and is_to_be_moved(gap, options.move_population)
        people = _moved(census, case.other_census, case.deaths) if moved and case.other_census else census.counts
    population, yearly = ByAge(census.ages, people), ByAge(death_ages, deaths)
    return DeathRates(case, population, yearly, ages, divide(yearly.merged(ages), population.merged(ages)), moved)


def explain_rates(result: Result, rates: DeathRates, options: MovingOptions) -> None:
    """Says where the rates came from, and how far apart in time the deaths and the population are."""
    case = rates.case
    if not case.deaths:
        result.note(True, "rates_from_life_table", _("The death rates are those of life_table.csv."))
    elif case.interval:
        covered = case.interval.covered(case.deaths)
        result.note(
            covered < 0.98,
            "deaths_filled",
            _("Deaths are given for {share:.0%} of the period; the rest take the nearest rates.", share=covered),
        )
    elif case.population:
        _explain_timing(result, rates, case.population.period, options)


def _explain_timing(result: Result, rates: DeathRates, census: Period, options: MovingOptions) -> None:
    other = rates.case.other_census
    if options.move_population is None:
        result.choose("move_population", rates.moved, MOVED_IF)
    result.note(
        options.move_population is True and other is None,
        "population_not_moved",
        _("The census cannot be moved as move_population asks, since there is no second census to show its growth."),
    )
    first, last = sorted([census.middle, other.period.middle if other else census.middle])
    explain_gap(result, rates.date - census.middle, rates.moved, max(first - rates.date, rates.date - last))


def _moved(census: Series, other: Series, deaths: tuple[Series, ...]) -> Array:
    """Gives the mean population while the deaths were registered.

    A group empty in either census grows as the total does.
    """
    shared, years = common_ages(census.ages, other.ages), other.period.middle - census.period.middle
    own, others = census.merged(shared).counts, other.merged(shared).counts
    by_age = log(divide(others, own)) / years
    overall = np.nan_to_num(log(divide(others.sum(axis=-1), own.sum(axis=-1))) / years)
    growth = np.where(np.isfinite(by_age), by_age, overall[:, None])
    growth = growth[:, np.searchsorted(shared.starts, census.ages.starts, side="right") - 1]
    person_years = np.zeros_like(growth)
    for period in (series.period for series in deaths):
        until_start = period.middle - period.years / 2 - census.period.middle
        person_years += period.years * np.exp(growth * until_start) * mean_growth_factor(growth * period.years)
    return census.counts * person_years / years_covered(deaths)


def _over_interval(case: RatesCase, exposure: Series, ages: Ages) -> Array:
    assert case.interval is not None, "person-years come with their period"
    at_start = np.searchsorted(exposure.ages.starts, ages.starts, side="right") - 1
    growth = np.nan_to_num(exposure.values["growth_rate"][:, at_start.clip(0)])
    counts = [series.merged(ages).counts for series in case.deaths]
    return case.interval.total(case.deaths, counts, growth) / case.interval.years


def _from_life_table(case: RatesCase) -> DeathRates:
    """Takes the table's own mx where its groups can stand.

    What the census cannot weigh, its stationary population does.
    """
    if not all(series.has("mx") for series in case.table):
        raise CannotEstimate(_("There are no registered deaths, and life_table.csv has no mx column."))
    ages = common_ages(*(series.ages for series in case.table))
    census = case.population
    if census and len(shared := common_ages(ages, census.ages)):
        ages = shared
    else:
        census = None
    first = case.table[0]
    if census and census.added_from and len(case.table) == 2:
        pairs = zip(census.added_from, case.table, strict=True)
        sexes = [_from_life_table(replace(case, population=people, table=(table,))) for people, table in pairs]
        mx = divide(*np.sum([sex.counts(ages) for sex in sexes], axis=0))
    elif len(case.table) == 1 and set(ages.groups) <= set(first.ages.groups):
        mx = rates_per_one(first)[:, [first.ages.groups.index(group) for group in ages.groups]]
    else:
        table = given_table(case.table, from_birth=False)
        mx = divide(sum_column(table, table.dx, ages), sum_column(table, table.Lx, ages))
    if census is None:
        return DeathRates(case, None, None, ages, mx)
    population = ByAge(census.ages, census.counts)
    return DeathRates(case, population, ByAge(ages, mx * population.merged(ages)), ages, mx)
