"""The growth balance to even out the censuses, then extinct generations."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import _, joined
from cabalidad.demography.growth_balance import Coverage
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_ranges import add_spread
from cabalidad.methods.framework.exhibits import Comment, Curve, Exhibit
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.generations import SYMBOLS, reconstruction
from cabalidad.methods.two_census.options import SegAfterBalanceOptions
from cabalidad.methods.two_census.verdicts import add_coverage

_OF_CENSUSES = (
    _("Rebuilt over counted population, before and after evening out the censuses"),
    _("After the adjustment, the ratios are measured against the coverage of the second census."),
    _("The population rebuilt after evening out the censuses"),
)
"""These are the title and the note of the chart, and the title of the worksheet."""
_OF_GIVEN_RATES = (
    _("Rebuilt over counted population, before and after correcting the growth rates"),
    _("After the adjustment, the ratios are measured against the population at the end of the period."),
    _("The population rebuilt after correcting the growth rates"),
)


def estimate(case: IntervalCase, options: SegAfterBalanceOptions) -> Result:
    work = reconstruction(case, options)
    result, fitted = work.result, work.line(options)
    census_ratio = fitted.coverage.census_ratio
    adjusted = work.generations.first_census_times(census_ratio, work.data.years, options.exposure == "geometric")
    rebuilt = adjusted.rebuild()
    used = work.choose_ages(lambda run: rebuilt.ratio[:, run])
    against_second = work.summary(rebuilt, used)
    coverage = Coverage(against_second * np.sqrt(census_ratio), census_ratio)
    completeness = add_coverage(result, coverage, options.relative_to)
    # On the mean scale, enlarging the first census comes to the same as adding the line's intercept to the rates.
    over_run = work.with_delta(work.generations.by_delta(), work.line_delta(fitted))
    spread = add_spread(result, used, completeness, over_run)
    work.report(rebuilt, used)

    def exhibits(area: int) -> Iterator[Exhibit]:
        chart_title, chart_note, title = _OF_CENSUSES if case.interval.has_censuses else _OF_GIVEN_RATES
        yield exhibit_parts.ratio_chart(
            chart_title,
            rebuilt.ratio[area],
            against_second[area],
            used,
            area,
            chart_note,
            [Curve(used.ages, work.unadjusted_ratio[area], _("Before the adjustment"))],
        )
        yield work.worksheet(title, rebuilt, adjusted.person_years, area)
        ends = {"first": fitted.used.first[area], "last": fitted.used.last[area]}
        as_coverage = _(
            "The growth-balance line through ages {first:.0f} to {last:.0f} has the first census multiplied by "
            "{ratio:.3f}. Completeness is then {second:.3f} against the second census, and {mean:.3f} against the "
            "mean coverage of the two.",
            ratio=census_ratio[area],
            second=against_second[area],
            mean=coverage.completeness[area],
            **ends,
        )
        as_growth = _(
            "The growth-balance line through ages {first:.0f} to {last:.0f} corrects the growth rates given by "
            "{delta:+.5f}.",
            delta=fitted.line.intercept[area],
            **ends,
        )
        yield Comment(as_coverage if case.interval.has_censuses else as_growth)
        yield from spread.exhibits(area)

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="ggb_seg",
    title=_("Growth balance followed by extinct generations (GGB-SEG)"),
    topic="death_registration",
    premise="closed",
    references=(references.HILL_YOU_CHOI,),
    idea=_(
        "Extinct generations are easily upset by a change in census coverage, which the growth balance measures well. "
        "So the first census is brought to the coverage of the second, and the population is then rebuilt from the "
        "deaths."
    ),
    formula=r"P_1'(x) = R\,P_1(x),\qquad N(x) = N(x+5)\,e^{5r(x)} + D(x)\,e^{2.5r(x)},\qquad "
    r"c\approx\sqrt{R}\;\dfrac{2.5\,[N(x)+N(x+5)]}{P(x)}",
    symbols=joined(
        _("P₁: first census; R: coverage of the second over that of the first, from the growth balance."), SYMBOLS
    ),
    assumptions=assumptions.WITH_UNEQUAL_CENSUSES,
    needs=GROWTH_AND_DEATHS,
    options=SegAfterBalanceOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO),
    estimate=estimate,
    sensitive_to=sensitivity.ADULT_AGES,
)
