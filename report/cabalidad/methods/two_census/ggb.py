"""Hill's generalized growth balance."""

from collections.abc import Iterator

from cabalidad.common.text import _
from cabalidad.demography.arrays import from_age_up
from cabalidad.demography.growth_balance import hill_coverage
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.age_ranges import add_spread
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, ReferenceLine, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.balance_line import BalanceLine, balance_line
from cabalidad.methods.two_census.options import (
    AgeRange,
    BalanceOptions,
    FirstFitted,
    IntervalOptions,
    LastFitted,
    RelativeTo,
)
from cabalidad.methods.two_census.verdicts import add_coverage, caution_thin_data
from cabalidad.study.intercensal import Intercensal


class GgbOptions(BalanceOptions, IntervalOptions):
    min_age: FirstFitted = 5
    max_age: LastFitted = 65
    age_range: AgeRange = "fixed"
    relative_to: RelativeTo = "mean"


def estimate(case: IntervalCase, options: GgbOptions) -> Result:
    result = Result(case)
    data = prepare(case, result, options.open_age, options.migration)
    fitted = balance_line(data, options, (options.min_age, options.max_age), options.age_range == "auto", result)
    completeness = add_coverage(result, fitted.coverage, options.relative_to)
    spread = add_spread(
        result,
        fitted.used,
        completeness,
        lambda run: hill_coverage(fitted.over(run), data.years).relative_to(options.relative_to),
    )
    result.add("slope", fitted.line.slope)
    result.add("intercept", fitted.line.intercept)
    result.add("partial_death_rate", fitted.points.death_rate, fitted.used.ages)
    result.add("entry_minus_growth", fitted.points.entry_minus_growth, fitted.used.ages)
    caution_thin_data(case, data, options.min_age, result)
    result.exhibits = lambda area: [*_exhibits(data, fitted, area), *spread.exhibits(area)]
    return result


def _exhibits(data: Intercensal, fitted: BalanceLine, area: int) -> Iterator[Exhibit]:
    points, line, used = fitted.points, fitted.line, fitted.used
    x, y = points.death_rate[area], points.entry_minus_growth[area]
    on_line = line.intercept[area] + line.slope[area] * x
    yield Chart(
        _("Generalized growth balance"),
        _("Registered death rate, X"),
        _("Entry rate less growth, Y"),
        exhibit_parts.line_and_points(points.death_rate, points.entry_minus_growth, line, used, area),
        note=_(
            "Points are labelled by age. The slope is the correction factor for deaths, and the intercept measures the "
            "change in census coverage."
        ),
    )
    yield Chart(
        _("Residuals of the generalized growth balance"),
        AGE,
        _("Residual"),
        [ReferenceLine(0), exhibit_parts.by_age(y - on_line, used, area)],
        note=_("A bulge at young adult ages points to migration; a zigzag, to age heaping."),
    )
    deaths, migrants = data.deaths[area] / data.years, data.migrants[area] / data.years
    given = [
        exhibit_parts.counts(exhibit_parts.FIRST_CENSUS, data.first[area], "P₁"),
        exhibit_parts.counts(exhibit_parts.SECOND_CENSUS, data.second[area], "P₂"),
        exhibit_parts.counts(_("Yearly deaths"), deaths, "D"),
        *exhibit_parts.if_any(exhibit_parts.counts(_("Yearly net migrants"), migrants, "M")),
    ]
    yield Worksheet(
        _("Balance of the population above each age"),
        [
            Column(AGE, used.ages, ".0f", "x"),
            Column(_("Mean population above"), points.population[area], ",.0f", "N(x+)"),
            Column(_("Reaching the age"), points.birthdays[area], ",.0f", "B(x)"),
            Column(_("Growth rate"), points.growth_rate[area], ".5f", "r(x+)"),
            Column(_("Registered death rate"), x, ".5f", "X"),
            Column(_("Entry rate less growth"), y, ".5f", "Y"),
            Column(_("On the line"), on_line, ".5f", "a + b·X"),
            Column(_("Residual"), y - on_line, ".5f"),
        ],
        _(
            "The line is fitted to ages {first:.0f} to {last:.0f}: a = {intercept:.5f}, b = {slope:.4f}. The interval "
            "is {years:.3f} years.",
            first=used.first[area],
            last=used.last[area],
            intercept=line.intercept[area],
            slope=line.slope[area],
            years=data.years,
        ),
    )
    above = [
        Column(column.head, from_age_up(counts), ",.0f", f"{column.symbol}(x+)", group=_("From this age up"))
        for column, counts in zip(given, (data.first[area], data.second[area], deaths, migrants), strict=False)
    ]
    yield Worksheet(
        _("The two censuses and the deaths between them"),
        [Column(AGE_GROUP, data.ages.labels), *given, *above],
        None
        if data.interval.has_censuses
        else _("The censuses are those that the person-years and growth rates imply."),
    )


METHOD = Method(
    id="ggb",
    title=_("Generalized growth balance (GGB)"),
    topic="death_registration",
    premise="closed",
    references=(references.HILL_1987, references.HILL_YOU_CHOI),
    idea=_(
        "The population above any age grows by those who reach that age and shrinks by those who die, so two censuses "
        "imply a death rate above each age. Plotted against the registered rates, these form a line. Its slope tells "
        "by how much the deaths must be multiplied, and its intercept how the coverage of the censuses differs."
    ),
    formula=r"\dfrac{B(x)+M(x+)}{N(x+)} - r(x+) = a + b\,\dfrac{D(x+)}{N(x+)},\qquad c=\dfrac{1}{b},\qquad "
    r"\dfrac{k_2}{k_1}=e^{-a\,t}",
    symbols=_(
        "B(x): people who reach age x in a year; N(x+), r(x+), D(x+) and M(x+): mean population, growth rate, yearly "
        "registered deaths and yearly net migrants from that age up; c: completeness; k₁ and k₂: coverage of the "
        "censuses; t: years between them. Completeness is then rescaled to the coverage of the census chosen as the "
        "reference, or to the mean of the two."
    ),
    assumptions=assumptions.WITH_UNEQUAL_CENSUSES,
    needs=GROWTH_AND_DEATHS,
    options=GgbOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO),
    estimate=estimate,
    sensitive_to=sensitivity.ADULT_AGES,
)
