"""Preston and Coale's stable population rebuilt from its deaths."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, from_age_up
from cabalidad.demography.extinct_generations import preston_coale_population, shifted_ratio
from cabalidad.demography.summaries import summarise
from cabalidad.methods import assumptions, exhibit_parts, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP, five_year_groups
from cabalidad.methods.age_ranges import caution_uneven_ratios, used_ages
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.exhibits import (
    Chart,
    Column,
    Comment,
    Curve,
    Exhibit,
    ReferenceLine,
    Worksheet,
    padded,
)
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FiveYearAge, RangeOfAges
from cabalidad.methods.stable.cases import CENSUS_AND_DEATHS, CensusCase
from cabalidad.methods.stable.growth import caution_if_not_stable, growth_rate
from cabalidad.methods.stable.options import MovePopulation, StableOptions
from cabalidad.methods.stable.preparation import at_time_of_deaths, open_expectancy
from cabalidad.study.census_events import yearly_mean, years_covered
from cabalidad.study.five_years import in_groups

_RATE_STEP = 0.002
_LARGEST_OPEN_GROWTH = 0.4
"""Where r·e(A) is beyond this, 1 + r·e falls short of the factor that it stands for by more than 4%."""
_LARGEST_DRIFT = 0.05
"""Cumulating the ratios halves their slope."""
_FIRST_EIGHT = _("Mina advises the first eight ratios, from age 5 or 10.")
_CUMULATIVE = _("Ratio from this age up")


class PrestonCoaleOptions(StableOptions, RangeOfAges):
    min_age: Annotated[FiveYearAge, About(_("First age used."), _FIRST_EIGHT)] = 10
    max_age: Annotated[FiveYearAge, About(_("Last age used."), _FIRST_EIGHT)] = 45
    move_population: MovePopulation = None


def estimate(case: CensusCase, options: PrestonCoaleOptions) -> Result:
    result = Result(case)
    ages = five_year_groups(result, case.sources, options.open_age)
    used = used_ages(result, ages.starts, options.min_age, options.max_age)
    rate = growth_rate(case, options.growth_rate, result)
    counted = at_time_of_deaths(case, in_groups(case.census, ages).counts, rate, options.move_population, result)
    deaths = yearly_mean(case.deaths, ages)
    open_e = open_expectancy(case, options, int(ages.starts[-1]), rate, result)
    at_age, rebuilt = preston_coale_population(deaths, rate, open_e)
    ratio, cumulative = divide(rebuilt, counted), _cumulative_ratio(rebuilt, counted)
    shifted = shifted_ratio(rebuilt, counted)
    stable = rebuilt * divide(counted.sum(axis=-1, keepdims=True), rebuilt.sum(axis=-1, keepdims=True))
    shifted_stable = shifted_ratio(rebuilt, stable)
    (run,) = used.runs
    completeness = summarise(cumulative[:, run])

    add_completeness(result, completeness)
    result.add("estimated_at_age", at_age, ages.starts)
    result.add("estimated_population", rebuilt, ages.labels)
    result.add("ratio", ratio, ages.labels)
    result.add("cumulative_ratio", cumulative, ages.starts)
    result.add("shifted_ratio", shifted, ages.starts[:-1])
    result.add("shifted_ratio_stable", shifted_stable, ages.starts[:-1])
    result.caution(
        abs(rate * open_e) > _LARGEST_OPEN_GROWTH,
        "open_group_wide",
        _("The open group, {group}, is too wide for the method's approximation of it.", group=ages.labels[-1]),
    )
    caution_uneven_ratios(result, cumulative, used, _LARGEST_DRIFT)
    caution_few_deaths(result, deaths[:, run.start :].sum(axis=-1) * years_covered(case.deaths))
    caution_if_not_stable(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Chart(
            _("Stable population rebuilt from the deaths, over that counted"),
            AGE,
            exhibit_parts.RATIO,
            [
                ReferenceLine(completeness[area], _("Estimate")),
                Curve(ages.starts, ratio[area], _("Ratio in each group")),
                exhibit_parts.by_age(cumulative[area], used, area),
            ],
            note=_(
                "The points are the ratios from each age up. If they rise, the growth rate is too low or ages at death "
                "are overstated; if they fall, it is too high or registration worsens with age."
            ),
        )
        yield Worksheet(
            _("The stable population rebuilt from the deaths"),
            [
                Column(AGE_GROUP, ages.labels),
                exhibit_parts.counts(_("Yearly deaths"), deaths[area], "D(x)"),
                exhibit_parts.counts(_("Population"), counted[area], "P(x)"),
                Column(_("Population above"), from_age_up(counted[area]), ",.0f", "P(x+)"),
                Column(_("Reaching the age"), at_age[area], ",.0f", "N(x)"),
                exhibit_parts.counts(_("Rebuilt population"), rebuilt[area], "P*(x)"),
                Column(_("Rebuilt population above"), from_age_up(rebuilt[area]), ",.0f", "P*(x+)"),
                Column(exhibit_parts.RATIO, ratio[area], ".3f", "P* / P"),
                Column(_CUMULATIVE, cumulative[area], ".3f"),
            ],
        )
        yield Worksheet(
            _("Mina's ratios with the ages at death lowered by five years"),
            [
                Column(AGE, ages.starts, ".0f", "x"),
                Column(_CUMULATIVE, cumulative[area], ".3f"),
                Column(_("Shifted"), padded(shifted[area], after=1), ".3f", "P*((x+5)+) / P(x+)"),
                Column(_("Shifted, over the stable population"), padded(shifted_stable[area], after=1), ".3f"),
            ],
            _("They are a check on overstated ages, not a completeness: they fall below 1 even with perfect data."),
        )
        rates = rate[area] + np.array([-1, 1]) * _RATE_STEP
        _at_age, others = preston_coale_population(deaths[area], rates, open_e[area])
        slower, faster = summarise(_cumulative_ratio(others, counted[area])[:, run])
        yield Comment(
            _(
                "With a growth rate {step:.3f} lower or higher, completeness would be {slower:.3f} or {faster:.3f}.",
                step=_RATE_STEP,
                slower=slower,
                faster=faster,
            )
        )

    result.exhibits = exhibits
    return result


def _cumulative_ratio(rebuilt: Array, counted: Array) -> Array:
    return divide(from_age_up(rebuilt), from_age_up(counted))


METHOD = Method(
    id="preston_coale",
    title=_("Preston and Coale's method"),
    topic="death_registration",
    premise="stable",
    references=(references.PRESTON_1980, references.MINA),
    idea=_(
        "In a stable population, the number of people at any age equals the deaths above that age, each enlarged by "
        "the growth over the years between. Completeness is the population so rebuilt from the registered deaths, over "
        "the census."
    ),
    formula=r"N(x) = N(x+5)\,e^{5r} + D(x)\,e^{2.5r},\qquad P^{*}(x)=2.5\,[N(x)+N(x+5)],\qquad "
    r"c\approx\dfrac{P^{*}(x+)}{P(x+)}",
    symbols=_(
        "N(x): people who reach age x in a year, rebuilt from the deaths; D(x): yearly registered deaths; P and P*: "
        "counted and rebuilt population; r: growth rate; c: completeness, the median over the ages used."
    ),
    assumptions=(assumptions.STABLE, assumptions.CLOSED, assumptions.EVEN_COMPLETENESS, assumptions.TRUE_AGES),
    needs=CENSUS_AND_DEATHS,
    options=PrestonCoaleOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate,
    sensitive_to=sensitivity.STABLE_AGES,
)
