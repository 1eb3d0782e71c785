"""A life table from the ages at death and the growth rates, whatever the completeness of registration."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import _, number
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.demography.variable_r.mortality import life_table_from_deaths
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Points, Worksheet
from cabalidad.methods.framework.headlines import E5, E10
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import registered_deaths
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import caution_unequal_coverage, coverage_comment, if_growth_understated
from cabalidad.methods.variable_r.inputs import gather, with_open_e
from cabalidad.methods.variable_r.options import WidthOptions
from cabalidad.methods.variable_r.plausibility import caution_implausible_expectancy
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas
from cabalidad.study.ages import Ages

_TOLERATED_COVERAGE_GAP = 0.03
"""It moves life expectancy at 5 by little more than a year."""


def estimate(case: IntervalCase, options: WidthOptions) -> Result:
    return at_best_width(options, single_year_areas(case, case.deaths), lambda width: _estimate(case, options, width))


def _estimate(case: IntervalCase, options: WidthOptions, width: int) -> Result:
    result = Result(case)
    inputs = with_open_e(gather(case, options, result, width), options, result)
    ages, growth, deaths = inputs.ages, inputs.growth, inputs.data.deaths
    table = life_table_from_deaths(growth, deaths)
    add_life_table(result, ages, table)
    adult = max(5, ages.first)
    result.note(
        ages.first == 0,
        "children_as_adults",
        _(
            "The figures below age 5, and survival from birth, take children's deaths to be registered as well as "
            "adults'. Life expectancy from age 5 up does not."
        ),
    )
    caution_few_deaths(result, registered_deaths(case, inputs.data, adult))
    caution_implausible_expectancy(result, table.expectancy(adult), adult)
    caution_unequal_coverage(case, options, result, _TOLERATED_COVERAGE_GAP)
    otherwise = life_table_from_deaths(if_growth_understated(inputs), deaths).expectancy(adult)

    def exhibits(area: int) -> Iterator[Exhibit]:
        indicator = _("Life expectancy at age {age}", age=adult)
        yield coverage_comment(
            inputs, indicator, number(result.get("e", adult)[area], ".1f"), number(otherwise[area], ".1f")
        )
        registered = divide(deaths[area], inputs.person_years[area])[:-1]
        rates = table.mx[area, :-1]
        yield Chart(
            _("Death rates of the life table, and as registered"),
            AGE,
            _("Death rate"),
            [
                Curve(growth.middles, np.where(rates > 0, rates, np.nan), _("Life table")),
                Points(growth.middles, np.where(registered > 0, registered, np.nan), _("Registered")),
            ],
            y_scale="log",
            note=_("The gap between the two is the share of deaths that goes unregistered."),
        )
        columns = [Column(AGE_GROUP, ages.labels), *life_table_columns(growth, deaths, table, area)]
        yield Worksheet(_("Life table from deaths and growth rates"), columns, place=inputs.place)

    result.exhibits = exhibits
    return result


def add_life_table(result: Result, ages: Ages, table: SurvivalTable) -> None:
    result.fail(~np.isfinite(table.ex[:, 0]), "no_estimate", _("The deaths are too few to make a life table."))
    result.add("e", table.ex, ages.starts)
    result.add("q", 1 - divide(table.lx[:, 1:], table.lx[:, :-1]), ages.labels[:-1])
    if ages.first == 0:
        result.add("survival", table.lx[:, 1:], ages.starts[1:])


def life_table_columns(growth: Growth, deaths: Array, table: SurvivalTable, area: int) -> list[Column]:
    return [
        Column(_("Deaths in the period"), deaths[area], ",.0f", "D"),
        Column(wording.GROWTH_RATE, growth.rates[area], ".5f", "r"),
        Column(wording.CUMULATED_GROWTH, growth.to_start[area], ".4f", "S"),
        Column(wording.TABLE_DEATHS, table.dx[area], ".5f", "d"),
        Column(wording.SURVIVORS, table.lx[area], ".5f", "l"),
        Column(wording.TABLE_YEARS, table.Lx[area], ".4f", "L"),
        Column(wording.EXPECTANCY, table.ex[area], ".2f", "e"),
    ]


METHOD = Method(
    id="life_table_from_deaths",
    title=_("Life table from deaths and growth rates"),
    topic="adult_mortality",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "Weighting the deaths at each age by the growth of all younger ages turns them into the deaths of the life "
        "table. The censuses supply only growth rates, and the share of deaths registered cancels out."
    ),
    formula=r"d(x) = D(x)\,e^{\,S(x)+u\,r(x)},\qquad l(x) = \dfrac{\sum_{y\geq x} d(y)}{\sum_y d(y)}",
    symbols=_(
        "D(x): registered deaths in a group; r(x): its growth rate plus net emigration; S(x): those rates cumulated to "
        "its start; u: years lived in it by those who die; d(x) and l(x): deaths and survivors of the life table."
    ),
    assumptions=(*wording.GROWTH_ASSUMPTIONS, assumptions.EVEN_COMPLETENESS, _("Ages at death are stated correctly.")),
    needs=GROWTH_AND_DEATHS,
    options=WidthOptions,
    headlines=(E5, E10),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
