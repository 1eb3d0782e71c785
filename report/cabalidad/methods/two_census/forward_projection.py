"""Completeness from projecting the first census with the registered deaths."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.cohorts import open_cohorts
from cabalidad.demography.summaries import summarise
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_ranges import caution_uneven_ratios, used_ages
from cabalidad.methods.completeness import add_completeness
from cabalidad.methods.framework.exhibits import Column, Comment, Curve, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.equal_coverage import note_unequal_coverage
from cabalidad.methods.inputs.interval_cases import CENSUSES_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.options import IntervalOptions
from cabalidad.methods.two_census.verdicts import caution_thin_data
from cabalidad.methods.two_census.whole_steps import in_whole_steps

_CORRECTED = _("With the deaths corrected")


class ProjectionOptions(IntervalOptions):
    iterate: Annotated[
        bool,
        About(
            _("Correct the deaths and project again until the median ratio is 1; otherwise stop at the first ratio."),
            _("One pass is biased towards 1, since those who die early are not there to die later."),
        ),
    ] = True


def estimate(case: IntervalCase, options: ProjectionOptions) -> Result:
    result = Result(case)
    data = prepare(case, result, options.open_age, options.migration)
    projection = in_whole_steps(data, result)
    used = used_ages(result, data.ages.starts[: -projection.steps], options.min_age, options.max_age)
    ratio = projection.ratio()
    one_pass = used.of(lambda run: summarise(ratio[:, run]))
    completeness = used.of(projection.completeness) if options.iterate else one_pass
    corrected = projection.ratio(np.where(completeness > 0, completeness, np.nan))
    add_completeness(result, completeness)
    result.add("one_pass_completeness", one_pass)
    result.add("ratio", ratio, used.ages)
    caution_uneven_ratios(result, corrected, used)
    caution_thin_data(case, data, options.min_age, result)
    note_unequal_coverage(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield exhibit_parts.ratio_chart(
            _("Projected over observed losses of each cohort"),
            ratio[area],
            completeness[area],
            used,
            area,
            _("Each cohort is everyone above that age at the first census."),
            [Curve(used.ages, corrected[area], _CORRECTED)],
        )
        first, second = open_cohorts(projection.first[area], projection.second[area], projection.steps)
        yield Worksheet(
            _("The first census projected with the registered deaths"),
            [
                Column(exhibit_parts.COHORT, [f"{age:.0f}+" for age in used.ages]),
                Column(exhibit_parts.FIRST_CENSUS, first, ",.0f", "P₁"),
                Column(exhibit_parts.SECOND_CENSUS, second, ",.0f", "P₂"),
                Column(_("Projected"), projection.survivors()[area], ",.0f", "P*"),
                Column(exhibit_parts.RATIO, ratio[area], ".3f"),
                Column(_CORRECTED, corrected[area], ".3f"),
            ],
        )
        if options.iterate:
            yield Comment(
                _(
                    "A single projection gives a median ratio of {one_pass:.3f}. The median is 1 once the deaths are "
                    "divided by {completeness:.3f}, which is the estimate.",
                    one_pass=one_pass[area],
                    completeness=completeness[area],
                )
            )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="forward_projection",
    title=_("Forward projection"),
    topic="death_registration",
    premise="equal_censuses",
    references=(references.BENNETT_HORIUCHI_1981,),
    idea=_(
        "The first census is carried to the date of the second with the registered death rates. If deaths are missing, "
        "the cohorts lose fewer members in the projection than they did between the censuses. Completeness is the "
        "number by which the deaths must be divided for the losses to agree."
    ),
    formula=r"\dfrac{P_1(x+) - P^{*}(x+)}{P_1(x+) - P_2((x+t)+)} = 1",
    symbols=_(
        "P₁ and P₂: the censuses, t years apart; P*: survivors of those aged x and over, projected with the registered "
        "deaths divided by completeness. Net migrants, if given, are added to P₁ and to the projection."
    ),
    assumptions=assumptions.WITH_EQUAL_CENSUSES,
    needs=CENSUSES_AND_DEATHS,
    options=ProjectionOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate,
    sensitive_to=(*sensitivity.EQUAL_CENSUSES, *sensitivity.SINGLE_GROUPS),
)
