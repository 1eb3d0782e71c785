"""Preston and Hill's line through the survival of cohorts."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography import lines
from cabalidad.demography.arrays import divide, log
from cabalidad.demography.cohorts import open_cohort_events, open_cohorts
from cabalidad.demography.growth_balance import Coverage
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_ranges import used_ages
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import CENSUSES_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.options import LINE_FIT, IntervalOptions, MiddlePoint, RelativeTo
from cabalidad.methods.two_census.verdicts import add_coverage, caution_off_line, caution_thin_data
from cabalidad.methods.two_census.whole_steps import in_whole_steps


class CohortSurvivalOptions(IntervalOptions):
    fit: Annotated[
        lines.Fit,
        About(LINE_FIT, _("The means of two halves are little moved by the oldest cohorts, whose ages are the worst.")),
    ] = "wald"
    middle_point: MiddlePoint = "drop"
    relative_to: RelativeTo = "mean"


def estimate(case: IntervalCase, options: CohortSurvivalOptions) -> Result:
    result = Result(case)
    data = prepare(case, result, options.open_age, options.migration)
    moved = in_whole_steps(data, result)
    used = used_ages(result, data.ages.starts[: -moved.steps], options.min_age, options.max_age)
    first, second = open_cohorts(moved.first, moved.second, moved.steps)
    deaths, migrants = (open_cohort_events(events, moved.steps) for events in (moved.deaths, moved.migrants))
    x, y = divide(deaths, second), divide(first + migrants, second)
    (run,) = used.runs
    line = lines.fit_line(x[:, run], y[:, run], options.fit, options.middle_point == "share")
    # Moving the second census by its growth rates stretched the change in coverage along with the interval.
    ratio = np.exp(-log(line.intercept) * data.years / (5 * moved.steps))
    add_coverage(result, Coverage(divide(1, line.slope * np.sqrt(ratio)), ratio), options.relative_to)
    result.add("slope", line.slope)
    result.add("intercept", line.intercept)
    caution_off_line(result, x, y, used)
    caution_thin_data(case, data, options.min_age, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        deaths_head, size_head = _("Deaths per survivor"), _("First census over second")
        yield Chart(
            _("Shrinking of each cohort against its registered deaths"),
            deaths_head,
            size_head,
            exhibit_parts.line_and_points(x, y, line, used, area),
            note=_("Each cohort is everyone above that age at the first census."),
        )
        yield Worksheet(
            _("Cohorts at the two censuses, and their deaths"),
            [
                Column(exhibit_parts.COHORT, [f"{age:.0f}+" for age in used.ages]),
                Column(exhibit_parts.FIRST_CENSUS, first[area], ",.0f", "P₁"),
                Column(exhibit_parts.SECOND_CENSUS, second[area], ",.0f", "P₂"),
                Column(_("Registered deaths"), deaths[area], ",.0f", "D"),
                *exhibit_parts.if_any(Column(_("Net migrants"), migrants[area], ",.0f", "M")),
                Column(deaths_head, x[area], ".4f", "D / P₂"),
                Column(size_head, y[area], ".4f", "(P₁ + M) / P₂"),
            ],
            _(
                "The line has α = {intercept:.4f} and β = {slope:.4f}. Against the first census, completeness is 1/β.",
                intercept=line.intercept[area],
                slope=line.slope[area],
            ),
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="cohort_survival",
    title=_("Intercensal cohort survival"),
    topic="death_registration",
    premise="equal_censuses",
    references=(references.PRESTON_HILL, references.BENNETT_HORIUCHI_1981),
    idea=_(
        "A cohort at the first census equals its survivors at the second plus its deaths. Divided by the survivors, "
        "that is a line across cohorts. Its intercept compares the coverage of the censuses, and its slope compares "
        "the first census with the register of deaths."
    ),
    formula=r"\dfrac{P_1 + M}{P_2} = \alpha + \beta\,\dfrac{D}{P_2},\qquad c=\dfrac{\sqrt{\alpha}}{\beta},\qquad "
    r"\dfrac{k_2}{k_1}=\dfrac{1}{\alpha}",
    symbols=_(
        "P₁ and P₂: a cohort at each census; D and M: its registered deaths and net migrants in between; k₁ and k₂: "
        "coverage of the censuses; c: completeness, against their mean coverage."
    ),
    assumptions=assumptions.WITH_UNEQUAL_CENSUSES,
    needs=CENSUSES_AND_DEATHS,
    options=CohortSurvivalOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO),
    estimate=estimate,
    sensitive_to=(*sensitivity.EQUAL_CENSUSES, *sensitivity.SINGLE_GROUPS),
)
