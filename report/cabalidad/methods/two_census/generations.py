"""What the three methods of extinct generations share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.demography.extinct_generations import ExtinctGenerations, RatiosByDelta, SegEstimate
from cabalidad.demography.growth_balance import Coverage, hill_coverage
from cabalidad.demography.model_tables import extended_family
from cabalidad.demography.summaries import age_span, summarise
from cabalidad.methods import exhibit_parts
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.age_ranges import OfRun, UsedAges, caution_uneven_ratios, used_ages
from cabalidad.methods.framework.exhibits import Column, Worksheet, padded
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.open_interval import open_e_from_deaths, require_level_ages
from cabalidad.methods.two_census.balance_line import BalanceLine, balance_line
from cabalidad.methods.two_census.options import SegAfterBalanceOptions, SegOptions
from cabalidad.methods.two_census.verdicts import caution_thin_data
from cabalidad.study.intercensal import Intercensal

SYMBOLS = _(
    "N(x): people who reached age x, rebuilt from the deaths; D(x), P(x) and r(x): registered deaths, person-years and "
    "growth rate (net of migration) of the group from age x; c: completeness."
)


@dataclass(frozen=True, eq=False)
class Reconstruction:
    """Holds one case on its way through a method of extinct generations."""

    case: IntervalCase
    options: SegOptions
    result: Result
    data: Intercensal
    generations: ExtinctGenerations

    def choose_ages(self, ratios: Callable[[slice], Array]) -> UsedAges:
        """`ratios` gives those of a run of ages. It is called only if the range is to be searched for."""
        options = self.options
        merit = (lambda run: -ratios(run).std(axis=-1)) if options.age_range == "auto" else None
        return used_ages(self.result, self.generations.ratio_ages, options.min_age, options.max_age, merit)

    @cached_property
    def unadjusted_ratio(self) -> Array:
        return self.generations.rebuild().ratio

    def summary(self, rebuilt: SegEstimate, used: UsedAges) -> Array:
        return used.of(lambda run: summarise(rebuilt.ratio[:, run], self.options.summary))

    def with_delta(self, curves: RatiosByDelta, delta: OfRun) -> OfRun:
        """Completeness over any run of ages, when each run has its own δ."""

        def completeness(run: slice) -> Array:
            own = delta(run)
            value = summarise(curves.at(own, run), self.options.summary)
            return Coverage(value, np.exp(-own * self.data.years)).relative_to(self.options.relative_to)

        return completeness

    def line_delta(self, fitted: BalanceLine) -> OfRun:
        """Gives the δ of the growth-balance line through the same ages as a run of ratios."""
        offset = len(self.generations.ratio_ages) - len(fitted.used.ages)

        def delta(run: slice) -> Array:
            line = fitted.over(slice(max(run.start - offset, 0), run.stop - offset))
            return -np.log(hill_coverage(line, 1).census_ratio)

        return delta

    def line(self, options: SegAfterBalanceOptions) -> BalanceLine:
        ages = options.ggb_min_age, options.ggb_max_age
        return balance_line(self.data, options, ages, options.age_range == "auto", self.result, "ggb_")

    def report(self, rebuilt: SegEstimate, used: UsedAges) -> None:
        result, ages = self.result, self.data.ages
        used.report(result)
        if self.options.open_e == "ratio":
            level_deaths = self.generations.level_deaths(rebuilt.growth)
            open_e_from_deaths(result, level_deaths, int(ages.starts[-1]), self.options.family)
        result.add("open_e", rebuilt.open_e)
        result.add("ratio", rebuilt.ratio, used.ages if self.options.span == 10 else ages.labels[:-1])
        result.add("estimated_at_age", rebuilt.at_age, ages.starts)
        result.add("estimated_population", rebuilt.population, ages.labels[:-1])
        caution_uneven_ratios(result, rebuilt.ratio, used)
        caution_thin_data(self.case, self.data, self.options.min_age, result)

    def worksheet(self, title: Text, rebuilt: SegEstimate, person_years: Array, area: int) -> Worksheet:
        data, wide = self.data, self.options.span == 10
        note = (
            _("Counts are totals over the interval. Each ratio covers its own group and the one before.")
            if wide
            else _("Counts are totals over the interval.")
        )
        return Worksheet(
            title,
            [
                Column(AGE_GROUP, data.ages.labels),
                Column(_("Growth rate used"), rebuilt.growth[area], ".5f", "r(x)"),
                exhibit_parts.counts(_("Registered deaths"), data.deaths[area], "D(x)"),
                *exhibit_parts.if_any(exhibit_parts.counts(_("Net migrants"), data.migrants[area], "M(x)")),
                exhibit_parts.counts(_("Person-years"), person_years[area], "P(x)"),
                Column(_("Reaching the age"), rebuilt.at_age[area], ",.0f", "N(x)"),
                Column(_("Rebuilt person-years"), padded(rebuilt.population[area], after=1), ",.0f", "P*(x)"),
                Column(exhibit_parts.RATIO, padded(rebuilt.ratio[area], int(wide), 1), ".3f", "P* / P"),
            ],
            note,
        )


def reconstruction(case: IntervalCase, options: SegOptions) -> Reconstruction:
    result = Result(case)
    data = prepare(case, result, options.open_age, options.migration)
    if options.open_e == "ratio":
        require_level_ages(data.ages)
        result.fail(
            ~data.deaths[:, age_span(data.ages.starts, 40, 55)].any(axis=-1),
            "no_open_e",
            _("With no deaths at ages 40-59, life expectancy at the open age cannot be found. Set open_e."),
        )
    geometric = options.exposure == "geometric" and case.interval.has_censuses
    generations = ExtinctGenerations(
        data.deaths,
        np.sqrt(data.first * data.second) * data.years if geometric else data.person_years,
        data.growth,
        extended_family(options.family, case.sex) if options.open_e == "ratio" else options.open_e,
        data.migrants,
        data.ages.first,
        options.span,
        options.gompertz_slope if options.curvature else None,
    )
    return Reconstruction(case, options, result, data, generations)
