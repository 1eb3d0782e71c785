"""Completeness of death registration from the population that the deaths imply above each age."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import _, number
from cabalidad.demography.variable_r.completeness import cumulated_completeness
from cabalidad.demography.variable_r.reconstruction import between_birthdays, birthdays_backward
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Points, ReferenceLine, Worksheet, padded
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import registered_deaths
from cabalidad.methods.shared_options import FiveYearAge, RangeOfAges
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import caution_unequal_coverage, coverage_comment, if_growth_understated
from cabalidad.methods.variable_r.inputs import gather, with_open_e
from cabalidad.methods.variable_r.options import WidthOptions
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas

_WIDEST_SPREAD = 0.06
_RATIO = _("Rebuilt over recorded, from this age up")


class CumulatedOptions(WidthOptions, RangeOfAges):
    min_age: Annotated[
        FiveYearAge, About(_("First age used."), _("Children's deaths are registered worse than adults'."))
    ] = 5
    max_age: Annotated[
        FiveYearAge,
        About(_("Last age from which the population is cumulated."), _("Above 60 the open group weighs too much.")),
    ] = 60


def estimate(case: IntervalCase, options: CumulatedOptions) -> Result:
    return at_best_width(options, single_year_areas(case, case.deaths), lambda width: _estimate(case, options, width))


def _estimate(case: IntervalCase, options: CumulatedOptions, width: int) -> Result:
    result = Result(case)
    inputs = with_open_e(gather(case, options, result, width), options, result)
    growth, people, deaths = inputs.growth, inputs.person_years, inputs.data.deaths
    starts = inputs.ages.starts[:-1]
    fives = starts % 5 == 0
    used = fives & (starts >= options.min_age) & (starts <= options.max_age)
    if not used.any():
        raise CannotEstimate(_("No closed age group lies between min_age and max_age."))
    ratios = cumulated_completeness(growth, people, deaths)
    completeness = np.median(ratios[:, used], axis=-1)
    add_completeness(result, completeness)
    result.add("ratio", ratios[:, used], starts[used])
    lowest, highest = ratios[:, used].min(axis=-1), ratios[:, used].max(axis=-1)
    result.caution(
        highest - lowest > _WIDEST_SPREAD * completeness,
        "ratios_not_level",
        _(
            "The ratios run from {lowest:.2f} to {highest:.2f} instead of lying level. That points to unequal census "
            "coverage, migration, misstated ages or completeness that varies with age.",
            lowest=lowest,
            highest=highest,
        ),
    )
    caution_few_deaths(result, registered_deaths(case, inputs.data, options.min_age))
    caution_unequal_coverage(case, options, result)
    otherwise = np.median(cumulated_completeness(if_growth_understated(inputs), people, deaths)[:, used], axis=-1)
    entries = birthdays_backward(growth, deaths)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield coverage_comment(
            inputs, _("Completeness"), number(completeness[area], ".3f"), number(otherwise[area], ".3f")
        )
        yield Chart(
            _("Population rebuilt from deaths over the recorded one, from each age up"),
            _("Age"),
            _RATIO,
            [
                Points(starts[fives], ratios[area, fives], _("Ratio"), (), ~used[fives], _("Not used"), joined=True),
                ReferenceLine(completeness[area], _("Median")),
            ],
        )
        yield Worksheet(
            _("Population rebuilt from deaths, cumulated"),
            [
                Column(AGE_GROUP, inputs.ages.labels),
                inputs.growth_columns(area)[0],
                Column(wording.DEATHS, deaths[area], ",.0f", "D"),
                Column(_("Reaching the age, from deaths"), entries[area], ",.0f", "N̂"),
                Column(_("From deaths"), padded(between_birthdays(entries[area], width), after=1), ",.0f", "P̂"),
                Column(wording.RECORDED, people[area], ",.0f", "P"),
                Column(_RATIO, padded(ratios[area], after=1), ".4f", "C(y)"),
            ],
            place=inputs.place,
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="seg_cumulated",
    title=_("Extinct generations, cumulated"),
    topic="death_registration",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "Deaths and growth rates rebuild the population above any age. Its ratio to the recorded population is the "
        "completeness of registration. Cumulating from each age up smooths out misstated ages."
    ),
    formula=(
        r"\hat N(x) = \hat N(x+n)\,e^{\,n\,r(x)} + D(x)\,e^{\,n\,r(x)/2},\qquad "
        r"C(y) = \dfrac{\sum_{x\geq y} n\sqrt{\hat N(x)\,\hat N(x+n)}}{\sum_{x\geq y} P(x)}"
    ),
    symbols=_(
        "D(x), P(x) and r(x): registered deaths, person-years, and growth plus net emigration in a closed group n "
        "years wide; N(x): people reaching age x, rebuilt from deaths. Completeness is the median of C(y)."
    ),
    assumptions=(*wording.GROWTH_ASSUMPTIONS, assumptions.EVEN_COMPLETENESS),
    needs=GROWTH_AND_DEATHS,
    options=CumulatedOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
