"""The model life table that gives the recorded share of young people."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import _, number
from cabalidad.demography.arrays import Array
from cabalidad.demography.model_tables import LEVELS, extended_family
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.demography.variable_r.mortality import match_cumulated_share
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Points, ReferenceLine, Worksheet
from cabalidad.methods.framework.headlines import BIRTH_RATE, CRUDE_DEATH_RATE, E0, E5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.shared_options import FAMILY_NAMES, FiveYearAge
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import (
    SENSITIVE,
    caution_unequal_coverage,
    coverage_comment,
    if_growth_understated,
)
from cabalidad.methods.variable_r.inputs import gather, per_head, require_from_birth, with_open_e
from cabalidad.methods.variable_r.options import GrowthOptions

_MATCH_AGES = range(10, 51, 5)
_COMPARED_AGES = (20, 30, 40, 50)
_WIDEST_SPREAD = 5
_MATCH_AGE = _("Age below which the share is matched")


class MatchOptions(GrowthOptions):
    match_age: Annotated[
        FiveYearAge,
        Field(ge=5),
        About(_("The share of people below this age is matched."), _("As Preston and Coale suggest.")),
    ] = 35


def estimate(case: IntervalCase, options: MatchOptions) -> Result:
    result = Result(case)
    inputs = gather(case, options, result, 5)
    ages, people = inputs.ages, inputs.person_years
    require_from_birth(ages)
    if options.match_age > ages.starts[-1]:
        raise CannotEstimate(_("match_age ({age}) lies inside the open group.", age=options.match_age))
    inputs = with_open_e(inputs, options, result)
    tables = extended_family(options.family, case.sex)
    years = tables.tables.regrouped(ages.starts).Lx

    def match(age: int, growth: Growth = inputs.growth, rows: slice = slice(None)) -> tuple[Array, Array, Array]:
        own = Growth(growth.rates[rows], 5, np.asarray(growth.open_e)[rows])
        level, birth_rate = match_cumulated_share(own, people[rows], age, LEVELS, years)
        return level, tables.read(lambda table: table.expectancy(0), level), birth_rate

    def share(age: int) -> Array:
        return per_head(inputs, people[:, ages.starts < age].sum(axis=-1))

    level, e0, birth_rate = match(options.match_age)
    result.fail(
        np.isnan(level),
        "outside_model",
        _(
            "With these growth rates, no {family} table has {share:.1%} of the population under {age}. Migration or a "
            "change in census coverage is the likely cause.",
            family=FAMILY_NAMES[options.family],
            share=share(options.match_age),
            age=options.match_age,
        ),
    )
    result.add("level", level)
    result.add("e", np.column_stack([e0, tables.read(lambda table: table.expectancy(5), level)]), [0, 5])
    result.add("birth_rate", birth_rate)
    result.add("crude_death_rate", birth_rate - per_head(inputs, (people * inputs.growth.rates).sum(axis=-1)))
    result.add("cumulated_share", share(options.match_age))
    others = np.column_stack([e0, *(match(age)[1] for age in _COMPARED_AGES if age <= ages.starts[-1])])
    result.caution(
        ~(np.ptp(others, axis=-1) <= _WIDEST_SPREAD),
        "match_unsteady",
        _(
            "Matching at other ages from 20 to 50 moves life expectancy at birth by more than five years, or finds no "
            "table at all. The family does not fit, or the censuses are faulty."
        ),
    )
    caution_unequal_coverage(case, options, result, SENSITIVE)

    def exhibits(area: int) -> Iterator[Exhibit]:
        row = slice(area, area + 1)
        tried = sorted({options.match_age, *(age for age in _MATCH_AGES if age <= ages.starts[-1])})
        levels, expectancies, rates = np.column_stack([np.concatenate(match(age, rows=row)) for age in tried])
        (otherwise,) = match(options.match_age, if_growth_understated(inputs), row)[1]
        if np.isfinite(otherwise):
            yield coverage_comment(inputs, E0.label, number(e0[area], ".1f"), number(otherwise, ".1f"))
        yield Chart(
            _("Life expectancy at birth, by the age matched"),
            _MATCH_AGE,
            E0.label,
            [Points(tried, expectancies, _("Matched table"), joined=True), ReferenceLine(e0[area], _("Adopted"))],
            note=_("The points lie level when the family fits and the censuses are sound."),
        )
        yield Worksheet(
            _("The model table matched at each age"),
            [
                Column(_MATCH_AGE, tried),
                Column(_("Share of the population"), [share(age)[area] for age in tried], ".4f", "C(a)"),
                Column(_("Level"), levels, ".2f"),
                Column(E0.label, expectancies, ".1f", "e(0)"),
                Column(wording.BIRTH_RATE, rates, ".4f", "b"),
            ],
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="cumulated_age_match",
    title=_("Model table matched to the cumulated age distribution"),
    topic="adult_mortality",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "With the observed growth rates, each model life table implies an age distribution, and the lower its "
        "mortality, the older that is. The table that gives the recorded share of people under 35 supplies the level "
        "of mortality and the birth rate."
    ),
    formula=r"C(a) = \dfrac{\sum_{x<a} e^{-S(x)}L(x)}{\sum_x e^{-S(x)}L(x)},\qquad b = \dfrac{1}{\sum_x e^{-S(x)}L(x)}",
    symbols=_(
        "C(a): share of the population under age a; L(x): years lived in a group in the model table; S(x): growth "
        "rates cumulated to the middle of the group; b: birth rate."
    ),
    assumptions=(
        *wording.GROWTH_ASSUMPTIONS,
        assumptions.FAMILY_FITS,
        _("Children die as the model table says, and are counted as well as adults."),
    ),
    needs=GROWTH,
    options=MatchOptions,
    headlines=(E0, E5, BIRTH_RATE, CRUDE_DEATH_RATE),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
