"""A life table from the deaths of two periods, for places with a register but no census."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About, Options
from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.intercensal import mean_growth_factor, pool_empty_groups
from cabalidad.demography.variable_r.fertility import birth_rate
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.demography.variable_r.mortality import life_table_from_deaths, stationary_deaths
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP, note_groups
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.framework.exhibits import (
    Chart,
    Column,
    Comment,
    Curve,
    Exhibit,
    Points,
    ReferenceLine,
    Worksheet,
)
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.methods.open_interval import at_level_ages, open_e_from_deaths
from cabalidad.methods.shared_options import Family, OpenAge, OpenE
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.life_table_from_deaths import add_life_table, life_table_columns
from cabalidad.study.census_events import mean_date, yearly_mean, years_covered
from cabalidad.study.intercensal import shared_ages
from cabalidad.study.intervals import intervals
from cabalidad.study.series import Series

_YEARS_AT_EACH_END = 3
_NEAREST_BY_DEFAULT = 2.9
"""The middles of the two periods must be this many years apart. Any closer, the growth of deaths is mostly chance."""

Years = Annotated[list[int] | None, Field(min_length=1)]


class TwoPeriodOptions(Options):
    first: Annotated[Years, About(_("Years of the earlier deaths."), _("The first three years of deaths."))] = None
    second: Annotated[Years, About(_("Years of the later deaths."), _("The last three years of deaths."))] = None
    group_width: Annotated[
        Literal[1, 5], About(_("Width of the age groups, in years: 1 or 5."), _("Single years have too few deaths."))
    ] = 5
    open_age: OpenAge = None
    open_e: OpenE = None
    family: Family = "west"


@dataclass(frozen=True, eq=False)
class TwoPeriods(Case):
    first: tuple[Series, ...]
    second: tuple[Series, ...]


def _cases(scope: Scope) -> Iterator[TwoPeriods]:
    options: TwoPeriodOptions = scope.options()
    asked = bool(options.first or options.second)
    deaths: list[Series] = []
    for series in sorted(scope.series("deaths"), key=lambda series: series.period.years):
        if len(series.ages) != 1 and not any(series.period.overlaps(other.period) for other in deaths):
            deaths.append(series)
    deaths.sort(key=lambda series: series.period)
    if len(deaths) < 2 or (intervals(scope.stack, scope.sex) and not asked):
        return
    half = len(deaths) // 2
    start, end = deaths[0].period.middle + _YEARS_AT_EACH_END - 0.5, deaths[-1].period.middle - _YEARS_AT_EACH_END + 0.5
    first = _in_years(deaths, options.first) if options.first else [s for s in deaths[:half] if s.period.middle < start]
    second = (
        _in_years(deaths, options.second) if options.second else [s for s in deaths[-half:] if s.period.middle > end]
    )
    if asked or mean_date(second) - mean_date(first) >= _NEAREST_BY_DEFAULT:
        used = (*first, *second)
        yield TwoPeriods(scope, Period.spanning(s.period for s in used or deaths), used, tuple(first), tuple(second))


def _in_years(deaths: Sequence[Series], years: Sequence[int]) -> list[Series]:
    return [
        series for series in deaths if any(series.period.start.year <= year <= series.period.end.year for year in years)
    ]


def estimate(case: TwoPeriods, options: TwoPeriodOptions) -> Result:
    result = Result(case)
    for name, given, found in (("first", options.first, case.first), ("second", options.second, case.second)):
        if missing := [year for year in given or () if not _in_years(found, [year])]:
            raise CannotEstimate(_("{option}: there are no deaths by age for {years}.", option=name, years=missing))
        if given is None:
            years = range(found[0].period.start.year, found[-1].period.end.year + 1)
            result.choose(name, [year for year in years if _in_years(found, [year])], options.about(name).origin)
    if case.first[-1].period.end >= case.second[0].period.start:
        raise CannotEstimate(_("All the years in first must come before those in second."))
    ages = shared_ages(case.sources, options.open_age, options.group_width)
    note_groups(result, case.sources, ages, options.open_age)
    earlier, later = yearly_mean(case.first, ages), yearly_mean(case.second, ages)
    apart = mean_date(case.second) - mean_date(case.first)
    pooled = pool_empty_groups(earlier, later)
    deaths, rates = apart * pooled.first * mean_growth_factor(pooled.log_ratio), pooled.log_ratio / apart
    if options.open_e is None:
        level_deaths = at_level_ages(Growth(rates, options.group_width, np.nan, ages.first), ages, deaths)
        open_e = open_e_from_deaths(result, level_deaths, int(ages.starts[-1]), options.family)
    else:
        open_e = np.full(len(case), options.open_e)
    growth = Growth(rates, options.group_width, open_e, ages.first)
    table = life_table_from_deaths(growth, deaths)

    add_life_table(result, ages, table)
    if ages.first == 0:
        result.add("births", stationary_deaths(growth, deaths).sum(axis=-1))
        result.add("birth_rate", birth_rate(growth, table.Lx))
    result.caution(
        True,
        "constant_mortality",
        _(
            "The method holds only if mortality and registration did not change at all between the two periods. In a "
            "test with mortality falling at an ordinary pace, it put life expectancy at birth 16 years too low and "
            "missed more than half the births."
        ),
    )
    result.note(
        pooled.empty.any(axis=-1),
        "empty_groups",
        _("Age groups with no deaths in one period were pooled with their neighbours to measure growth."),
    )
    registered = [
        mean.sum(axis=-1) * years_covered(part) for mean, part in ((earlier, case.first), (later, case.second))
    ]
    caution_few_deaths(result, np.minimum(*registered))

    def exhibits(area: int) -> Iterator[Exhibit]:
        adult = max(5, ages.first)
        yield Comment(
            _(
                "If mortality and registration were constant, life expectancy at age {age} would be {years:.1f} years.",
                age=adult,
                years=result.get("e", adult)[area],
            )
        )
        growing = Points(growth.middles, rates[area, :-1], joined=True)
        yield Chart(_("Growth of registered deaths, by age"), AGE, wording.GROWTH_RATE, [ReferenceLine(0), growing])
        survival = Curve(ages.starts, table.lx[area])
        yield Chart(_("Survival implied by the deaths of two periods"), AGE, wording.SURVIVORS, [survival])
        yield Worksheet(
            _("Life table from the deaths of two periods"),
            [
                Column(AGE_GROUP, ages.labels),
                Column(_("Earlier yearly deaths"), earlier[area], ",.0f", "D₁"),
                Column(_("Later yearly deaths"), later[area], ",.0f", "D₂"),
                *life_table_columns(growth, deaths, table, area),
            ],
            place="annex" if options.group_width == 5 else "workbook",
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="two_death_distributions",
    title=_("Life table from the deaths of two periods"),
    topic="adult_mortality",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "If mortality never changes, the deaths at each age grow as fast as the population does. Two sets of deaths "
        "then supply their own growth rates, and give a life table without any census. Mortality seldom stands still, "
        "so this is a last resort."
    ),
    formula=r"r(x) = \dfrac{\ln(D_2(x)/D_1(x))}{t},\qquad d(x) = \dfrac{D_2(x)-D_1(x)}{r(x)}\,e^{\,S(x)+u\,r(x)}",
    symbols=_(
        "D₁(x) and D₂(x): yearly deaths in a group in two periods t years apart; r(x): their growth rate; S(x): those "
        "rates cumulated to the start of the group; u: years lived in it by those who die; d(x): life-table deaths."
    ),
    assumptions=(
        _("Mortality at every age is the same in both periods."),
        _("The same share of deaths is registered in both periods and at all ages; all of them, to estimate births."),
        assumptions.CLOSED,
    ),
    needs=Needs(
        _("deaths by age in two periods three or more years apart; with two censuses, also the option first or second"),
        ("deaths",),
        _cases,
    ),
    options=TwoPeriodOptions,
    headlines=(),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
