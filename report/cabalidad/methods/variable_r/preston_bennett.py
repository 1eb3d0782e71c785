"""Life expectancy from two censuses alone."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import _, number
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.model_tables import extended_family
from cabalidad.demography.variable_r.mortality import Radix, preston_bennett, stationary_survivors, years_in_state
from cabalidad.methods import references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Layer, Points, Worksheet
from cabalidad.methods.framework.headlines import E5, E10
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.shared_options import FiveYearAge
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import (
    SENSITIVE,
    caution_unequal_coverage,
    coverage_comment,
    if_growth_understated,
)
from cabalidad.methods.variable_r.inputs import Inputs, gather, registered_births, with_open_e
from cabalidad.methods.variable_r.options import SexRatioAtBirth, UseBirths, WidthOptions
from cabalidad.methods.variable_r.plausibility import caution_implausible_expectancy
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas

_MOST_RISE = 0.02


class PrestonBennettOptions(WidthOptions):
    radix: Annotated[
        Radix,
        About(
            _("Whether survivors to an age are averaged from the stationary groups around it, or the recorded ones."),
            _("The stationary groups suffer less from cohorts of uneven size."),
        ),
    ] = "stationary"
    max_age: Annotated[
        FiveYearAge,
        Field(ge=10),
        About(_("Oldest age for which life expectancy is given."), _("Above 50, overstated ages weigh too much.")),
    ] = 50
    use_births: UseBirths = True
    sex_ratio_at_birth: SexRatioAtBirth = 1.05


def estimate(case: IntervalCase, options: PrestonBennettOptions) -> Result:
    return at_best_width(options, single_year_areas(case), lambda width: _estimate(case, options, width))


def _estimate(case: IntervalCase, options: PrestonBennettOptions, width: int) -> Result:
    result = Result(case)
    inputs = with_open_e(gather(case, options, result, width), options, result)
    ages, growth, people = inputs.ages, inputs.growth, inputs.person_years
    exact = [int(age) for age in ages.starts[1:-1] if age % 5 == 0 and age <= options.max_age]
    if not exact:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    at = [ages.index(age) for age in exact]
    stationary, survivors = growth.stationary(people), stationary_survivors(growth, people, options.radix)
    e = preston_bennett(growth, people, options.radix)
    result.add("e", e[:, at], exact)

    if options.use_births and ages.first == 0:
        births = registered_births(case, inputs, options.sex_ratio_at_birth, result)
        if births is not None:
            result.add("e", years_in_state(growth, people, births), 0, doubtful=births < stationary[:, 0] / width)
            result.note(
                np.isfinite(births),
                "births_trusted",
                _("Life expectancy at birth, and no other, takes the registered births to be complete."),
            )
    _caution_rising(result, inputs, stationary)
    caution_implausible_expectancy(result, e[:, at[0]], exact[0])
    caution_unequal_coverage(case, options, result, SENSITIVE)
    result.note(
        width == 5 and exact[0] == 5,
        "e5_low",
        _("Five-year groups put life expectancy at 5 about half a year too low. That at 10 is free of this bias."),
    )
    shown = 10 if 10 in exact else exact[0]
    otherwise = preston_bennett(if_growth_understated(inputs), people, options.radix)[:, ages.index(shown)]

    def exhibits(area: int) -> Iterator[Exhibit]:
        value = e[area, ages.index(shown)]
        indicator = _("Life expectancy at age {age}", age=shown)
        yield coverage_comment(inputs, indicator, number(value, ".1f"), number(otherwise[area], ".1f"))
        tables = extended_family(options.family, case.sex)
        model = tables.at_level(tables.level_of(lambda table: table.expectancy(shown), value))
        layers: list[Layer] = [Points(exact, e[area, at], _("From the censuses"))]
        if np.isfinite(model.lx).all():
            label = _("Model table with the same life expectancy at {age}", age=shown)
            layers.append(Curve(exact, [float(model.expectancy(age)) for age in exact], label))
        yield Chart(_("Life expectancy from the censuses alone"), AGE, wording.EXPECTANCY, layers)
        yield Worksheet(
            _("The stationary population that the censuses imply"),
            [
                Column(AGE_GROUP, ages.labels),
                Column(_("At the start"), inputs.data.first[area], ",.0f", "P₁"),
                Column(_("At the end"), inputs.data.second[area], ",.0f", "P₂"),
                *inputs.growth_columns(area),
                Column(wording.PERSON_YEARS, people[area], ",.0f", "P"),
                Column(_("Stationary population"), stationary[area], ",.0f", "L*"),
                Column(wording.SURVIVORS, survivors[area], ",.0f", "l*"),
                Column(wording.EXPECTANCY, np.where(ages.starts <= options.max_age, e[area], np.nan), ".2f", "e"),
            ],
            place=inputs.place,
        )

    result.exhibits = exhibits
    return result


def _caution_rising(result: Result, inputs: Inputs, stationary: Array) -> None:
    per_group = 5 // inputs.growth.width
    count = len(inputs.growth.middles) // per_group
    fives = stationary[:, : count * per_group].reshape(len(stationary), count, per_group).sum(axis=-1)
    rise = np.nan_to_num(divide(fives[:, 1:], fives[:, :-1]) - 1)
    result.caution(
        (rise > _MOST_RISE).any(axis=-1),
        "stationary_rises",
        _(
            "The stationary population rises by {rise:.0%} at age {age}, where deaths should make it fall. That points "
            "to immigration, uneven coverage or misstated ages.",
            rise=rise.max(axis=-1),
            age=inputs.ages.first + 5 * (rise.argmax(axis=-1) + 1),
        ),
    )


METHOD = Method(
    id="preston_bennett",
    title=_("Preston and Bennett's census method"),
    topic="adult_mortality",
    premise="equal_censuses",
    references=(references.PRESTON_BENNETT, references.PRESTON_COALE),
    idea=_(
        "Weighting each age group by the growth of all the younger ones turns the population into the stationary "
        "population of its own life table. Life expectancy is read from that, with no deaths and no model table."
    ),
    formula=r"L^*(x) = P(x)\,e^{S(x)},\qquad e(a) = \dfrac{2n\sum_{x\geq a} L^*(x)}{L^*(a-n)+L^*(a)}",
    symbols=_(
        "P(x): person-years in a group n years wide; S(x): growth rates cumulated to its middle; L*(x): stationary "
        "population; e(a): life expectancy at age a."
    ),
    assumptions=(*wording.GROWTH_ASSUMPTIONS, _("The censuses count all ages equally well, and ages are about right.")),
    needs=GROWTH,
    options=PrestonBennettOptions,
    headlines=(E5, E10),
    estimate=estimate,
    sensitive_to=(*sensitivity.EQUAL_CENSUSES, "uneven_groups"),
)
