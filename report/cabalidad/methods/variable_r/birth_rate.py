"""The birth rate that growth rates imply, with a life table or with the registered deaths."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.variable_r.fertility import birth_rate
from cabalidad.demography.variable_r.mortality import stationary_deaths
from cabalidad.methods import references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.completeness import ALL_AGES_INDICATOR, caution_few_deaths, is_implausible
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Exhibit, Points, Worksheet
from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS, BIRTH_RATE
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result, result_for
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import caution_unequal_coverage
from cabalidad.methods.variable_r.inputs import (
    Inputs,
    deaths_by_age,
    gather,
    per_head,
    registered_births,
    require_from_birth,
    with_open_e,
)
from cabalidad.methods.variable_r.life_tables import life_table, own_table
from cabalidad.methods.variable_r.options import TableOptions
from cabalidad.methods.variable_r.plausibility import caution_implausible_birth_rate
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas

_ID = "birth_rate"
_COMPLETENESS_FROM = "seg_cumulated"
_ALSO_CHARTED = ("preston_integrated", "cumulated_age_match", "coverage_regression", "completeness_regression")
_HIGHEST_PLAUSIBLE = 1.1

_FROM_TABLE, _FROM_DEATHS, _REGISTERED = _("From the life table"), _("From the deaths"), _("Registered")
_SOURCES = {_FROM_TABLE: _("the life table"), _FROM_DEATHS: _("the deaths"), _REGISTERED: _("the register of births")}


class BirthRateOptions(TableOptions):
    completeness: Annotated[
        float | None,
        Field(gt=0, le=2),
        About(_("Completeness of death registration, per 1."), _("The result of seg_cumulated.")),
    ] = None


def estimate(case: IntervalCase, options: BirthRateOptions) -> Result:
    # A model table has five-year groups, so single years need the user's.
    table = own_table(case, options)
    single = single_year_areas(case, [*deaths_by_age(case), *table]) & bool(table)
    return at_best_width(options, single, lambda width: _estimate(case, options, width))


def _estimate(case: IntervalCase, options: BirthRateOptions, width: int) -> Result:
    result = Result(case)
    deaths, table = deaths_by_age(case), life_table(case, options, result, width)
    if table is None and not deaths:
        raise CannotEstimate(_("Needs the deaths of the period by age, or a life table."))
    inputs = gather(case, options, result, width, table, deaths)
    require_from_birth(inputs.ages)
    inputs = with_open_e(inputs, options, result, table)
    registered = registered_births(case, inputs, options.sex_ratio_at_birth, result)
    years = table_deaths = None
    rates: dict[Text, Array] = {}

    if table is not None:
        if not deaths:
            table.require(result)
        years = table.years(inputs.ages, inputs.growth)
        births = _sum_of_sexes(case, "births", birth_rate(inputs.growth, years) * inputs.total)
        rates[_FROM_TABLE] = rate = per_head(inputs, births)
        result.add("birth_rate", rate)
        result.add("births", births)
        caution_implausible_birth_rate(result, rate)
        if registered is not None:
            _add_birth_completeness(result, divide(registered, births))
    if deaths:
        table_deaths = stationary_deaths(inputs.growth, inputs.data.deaths)
        # Beside a life table the deaths give a second estimate, whose doubts must not fall on the first.
        with nullcontext() if table is None else result.apart():
            births = divide(table_deaths.sum(axis=-1), _completeness(case, options, result))
            births = _sum_of_sexes(case, "births_from_deaths", births)
            rates[_FROM_DEATHS] = rate = per_head(inputs, births)
            result.add("births_from_deaths", births)
            result.add("birth_rate_from_deaths", rate)
        result.note(
            np.isfinite(rate),
            "birth_rate_low",
            _("The rate from deaths is too low if children's deaths are registered worse than adults', as is usual."),
        )
        if table is None:
            caution_implausible_birth_rate(result, rate)
            caution_few_deaths(result, np.sum([series.counts.sum(axis=-1) for series in deaths], axis=0))
        if registered is not None:
            all_ages = divide(table_deaths.sum(axis=-1), registered)
            for indicator in ("completeness", ALL_AGES_INDICATOR):
                result.add(indicator, all_ages, doubtful=is_implausible(all_ages))
            result.note(
                np.isfinite(registered),
                "births_trusted",
                _("Its completeness of deaths is for all ages together, and takes the registered births as complete."),
            )
    if registered is not None:
        rates[_REGISTERED] = per_head(inputs, registered)
    caution_unequal_coverage(case, options, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        own = {label: 1000 * values[area] for label, values in rates.items() if np.isfinite(values[area])}
        listed = [
            _("{rate:.1f} according to {source}", source=_SOURCES[label], rate=rate) for label, rate in own.items()
        ]
        yield Comment(_("The birth rate, per 1,000, is {rates}.", rates=listed))
        every = own | _other_methods(case, area)
        points = Points(list(every.values()), np.arange(len(every)))
        yield Chart(_("Estimates of the birth rate"), BIRTH_RATE.label, "", [points], rows=list(every))
        yield Worksheet(
            _("Births implied by growth"), list(_columns(inputs, years, table_deaths, area)), place=inputs.place
        )

    result.exhibits = exhibits
    return result


def _add_birth_completeness(result: Result, completeness: Array) -> None:
    result.add("birth_completeness", completeness)
    result.caution(
        completeness > _HIGHEST_PLAUSIBLE,
        "completeness_high",
        _(
            "The registered births are {value:.0%} of those estimated. Either the censuses miss many people, or the "
            "method's assumptions do not hold.",
            value=completeness,
        ),
    )


def _sum_of_sexes(case: IntervalCase, indicator: str, own: Array) -> Array:
    """The births of both sexes are those of girls plus those of boys, wherever each has been estimated."""
    parts = [result_for(case, _ID, sex) for sex in ("female", "male")] if case.sex == "both" else []
    found = [part for part in parts if part is not None and np.isfinite(part.get(indicator)).any()]
    if len(found) != 2:
        return own
    total = found[0].get(indicator) + found[1].get(indicator)
    return np.where(np.isfinite(total), total, own)


def _completeness(case: IntervalCase, options: BirthRateOptions, result: Result) -> Array:
    if options.completeness is not None:
        return np.full(len(case), options.completeness)
    other = result_for(case, _COMPLETENESS_FROM)
    if other is None:
        return np.full(len(case), np.nan)
    result.choose("completeness", other.get("completeness"), options.about("completeness").origin, ".3f")
    return other.get("completeness")


def _other_methods(case: IntervalCase, area: int) -> dict[Text, float]:
    results = (result_for(case, method_id) for method_id in _ALSO_CHARTED)
    rates = {result.title: result.get("birth_rate")[area] for result in results if result}
    return {title: 1000 * rate for title, rate in rates.items() if np.isfinite(rate)}


def _columns(inputs: Inputs, years: Array | None, table_deaths: Array | None, area: int) -> Iterator[Column]:
    yield Column(AGE_GROUP, inputs.ages.labels)
    yield from inputs.growth_columns(area)
    if years is not None:
        per_birth = inputs.growth.per_birth(years)[area]
        yield Column(wording.TABLE_YEARS, years[area], ".4f", "L", years[area].sum())
        yield Column(_("Person-years for each birth"), per_birth, ".4f", "exp(−S)·L", per_birth.sum())
    if table_deaths is not None:
        yield Column(wording.DEATHS, inputs.data.deaths[area], ",.0f", "D", inputs.data.deaths[area].sum())
        yield Column(wording.TABLE_DEATHS, table_deaths[area], ",.0f", "d", table_deaths[area].sum())


METHOD = Method(
    id=_ID,
    title=_("Birth rate from growth rates"),
    topic="birth_registration",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "Growth rates and a life table fix how many people are alive for each yearly birth, and so the birth rate, "
        "even if both censuses miss children. The deaths, weighted by growth, also add up to the births. Comparing "
        "with the register gives the completeness of birth registration."
    ),
    formula=r"b = \dfrac{1}{\sum_x e^{-S(x)}L(x)},\qquad B = \dfrac{1}{c}\sum_x D(x)\,e^{S(x)}",
    symbols=_(
        "b: birth rate; B: births; S(x): growth rates cumulated to the mean age of a group's people, or of its deaths; "
        "L(x): life-table years; D(x): registered deaths; c: their completeness."
    ),
    assumptions=(
        *wording.GROWTH_ASSUMPTIONS,
        wording.TABLE_IS_RIGHT,
        _("For the rate from deaths, children's deaths are registered as well as adults'."),
    ),
    needs=GROWTH,
    options=BirthRateOptions,
    headlines=(BIRTH_RATE, BIRTH_COMPLETENESS),
    estimate=estimate,
    sensitive_to=(*sensitivity.PARITIES, "young_children"),
)
