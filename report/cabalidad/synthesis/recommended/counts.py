"""The people and deaths of a case in five-year groups, whether it has two censuses or one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.joint_fit import Evidence, Stocks
from cabalidad.demography.joint_fit.model import OLDEST, OLDEST_WITH_ONE_CENSUS
from cabalidad.methods.age_groups import five_year_groups
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.stable.cases import CensusCase
from cabalidad.methods.stable.growth import stated_growth_rate
from cabalidad.methods.timing import explain_gap, is_to_be_moved
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import yearly_mean, years_covered
from cabalidad.study.five_years import in_groups
from cabalidad.study.sampling import fraction_of
from cabalidad.study.series import Series
from cabalidad.synthesis.recommended.options import RecommendedOptions

_LOWEST_OPEN_AGE, _HIGHEST_FIRST_AGE = 50, 40
_UNSEEN_TREND = 0.05
"""This is the relative error of the deaths of an interval for which nearly all had to be filled in."""
_ERROR_PER_YEAR_APART = 0.01
_ALL_DEAD = 100
_UNDER_FIVE = Ages.cut_at([0, 1], 5)


@dataclass(frozen=True, eq=False)
class Counts:
    """Holds the counts with a row per area. Person-years and deaths are of the same span of time."""

    ages: Ages
    person_years: Array
    deaths: Array
    evidence: Evidence
    share_registered: float
    """This is the deaths that were really registered, which set the sampling error, over `deaths`."""
    timing_error: float
    """This relative error comes from deaths that do not cover the period."""
    infant_shares: tuple[Array, Array] | None
    """These are the shares of infants in the deaths and in the people under five, if the tables tell them apart."""
    years_moved: float = 0
    """A single census is carried this many years to the middle of its deaths."""
    growth_rate: float | None = None
    """This is the rate that the user gave for a single census."""

    def deaths_at(self, first: int, end: float = np.inf) -> Array:
        return self.deaths[:, (self.ages.starts >= first) & (self.ages.starts < end)].sum(axis=-1)

    def registered_at(self, first: int, end: float = np.inf) -> Array:
        """Counts the deaths that were really registered at these ages, which set the sampling error."""
        return self.deaths_at(first, end) * self.share_registered


def counts_of(case: IntervalCase | CensusCase, options: RecommendedOptions, result: Result) -> Counts:
    if isinstance(case, CensusCase):
        return _at_census(case, options, result)
    # A table that runs to the last survivors lacks nothing for want of an open group.
    need_open = any(series.ages.ends[-1] < _ALL_DEAD for series in case.sources)
    data = prepare(case, result, options.open_age, options.migration, need_open=need_open)
    ages = Ages.cut_at(data.ages.starts)
    first_age, groups = _for_fit(ages, options.min_age, OLDEST, data.first, data.second, data.deaths, data.migrants)
    death_years = min(years_covered(case.deaths), data.years) * _share_sampled(case.deaths)
    known = options.migration and bool(case.interval.events("migration"))
    return Counts(
        ages,
        data.person_years,
        data.deaths,
        Evidence(Stocks(first_age, data.years, *groups), death_years, known),
        death_years / data.years,
        _UNSEEN_TREND * (1 - case.interval.covered(case.deaths)),
        _infant_shares(case.deaths, case.interval.population),
    )


def _at_census(case: CensusCase, options: RecommendedOptions, result: Result) -> Counts:
    ages = five_year_groups(result, case.sources, options.open_age)
    people, deaths = in_groups(case.census, ages).counts, yearly_mean(case.deaths, ages)
    first_age, (fitted_people, fitted_deaths) = _for_fit(ages, options.min_age, OLDEST_WITH_ONE_CENSUS, people, deaths)
    years, moved = years_covered(case.deaths), is_to_be_moved(case.years_apart)
    explain_gap(result, case.years_apart, moved)
    growth = _given_growth(case, result)
    years *= _share_sampled(case.deaths)
    evidence = Evidence.from_one_census(first_age, fitted_people, fitted_deaths, years, growth)
    timing_error, infants = _ERROR_PER_YEAR_APART * abs(case.years_apart), _infant_shares(case.deaths, [case.census])
    return Counts(ages, people, deaths, evidence, years, timing_error, infants, case.years_apart * moved, growth)


def _share_sampled(deaths: Sequence[Series]) -> float:
    """A sample of the deaths has the sampling error of a shorter time. The areas of a stack share one figure."""
    return float(np.median(fraction_of(deaths, "deaths")))


def _infant_shares(deaths: Sequence[Series], population: Sequence[Series]) -> tuple[Array, Array] | None:
    if any(not series.ages.merges_into(_UNDER_FIVE) for series in (*deaths, *population)):
        return None
    died, counted = (
        np.sum([series.merged(_UNDER_FIVE).counts for series in table], axis=0) for table in (deaths, population)
    )
    return np.nan_to_num(divide(died[:, 0], died.sum(axis=-1))), divide(counted[:, 0], counted.sum(axis=-1))


def _given_growth(case: CensusCase, result: Result) -> float | None:
    if (own := case.scope.options().growth_rate) is not None:
        return own
    if stated := stated_growth_rate(case.scope):
        result.choose("growth_rate", *stated, ".5f")
        return stated[0]
    return None


def _for_fit(ages: Ages, youngest: int, oldest: int, *several: Array) -> tuple[int, list[Array]]:
    if ages.starts[-1] < _LOWEST_OPEN_AGE or ages.first > _HIGHEST_FIRST_AGE:
        raise CannotEstimate(
            _(
                "The age groups run from {first} to {last}, and must span at least ages 40 to 50.",
                first=ages.labels[0],
                last=ages.labels[-1],
            )
        )
    last = min(oldest, int(ages.starts[-1]))
    first = min(max(ages.first, youngest), last)
    return first, [ages.sum_into(counts, Ages.five_years(last, first)) for counts in several]
