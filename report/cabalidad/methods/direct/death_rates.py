"""The crude death rate, the rates by age, and their ratios."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.direct import headlines, shared
from cabalidad.methods.direct.across_areas import locate, unknown_area
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Curve, Exhibit, Layer, Points, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs, Scope
from cabalidad.methods.inputs.given_table import UNUSABLE
from cabalidad.methods.inputs.rate_cases import MovingOptions, RatesCase, rate_cases
from cabalidad.methods.inputs.rates import DeathRates, explain_rates, rates_of
from cabalidad.study.ages import Ages, common_ages


class DeathRatesOptions(MovingOptions):
    reference_area: Annotated[
        str | None,
        About(_("The area by whose rates those of the others are divided."), _("None: no such ratio is given.")),
    ] = None


def _cases(scope: Scope) -> list[RatesCase]:
    return [
        case
        for case in rate_cases(scope)
        if case.deaths or all(series.has_errors or series.has("mx") for series in case.table)
    ]


def estimate(case: RatesCase, options: DeathRatesOptions) -> Result:
    result, rates = Result(case), rates_of(case, options)
    ages, mx = rates.ages, rates.mx
    result.fail(bool(case.table) & np.isnan(mx).all(axis=-1), "unusable_life_table", UNUSABLE)
    explain_rates(result, rates, options)
    caution_few_deaths(result, rates.registered)
    deaths, population = rates.counts(ages)
    by_age = {"mx": mx} if len(ages) > 1 or not ages.covers_all else {}
    if len(ages) > 1:
        by_age["death_share"] = divide(deaths, over_ages(rates.deaths.total if rates.deaths else np.nan))
        by_age["ratio_to_minimum"] = divide(mx, np.fmin.reduce(mx, axis=-1, keepdims=True))
    result.add("crude_death_rate", rates.crude)
    for indicator, values in by_age.items():
        result.add(indicator, values, ages.labels)
    result.note(
        rates.population is not None and not ages.covers_all and bool(np.isnan(rates.crude).all()),
        "no_crude_rate",
        _("The tables do not cover all ages, so there is no crude death rate."),
    )

    ratios: dict[str, tuple[Ages, Array]] = {}
    if case.sex == "both":
        male, female = (_nearest(replace(case.scope, sex=sex), case, same_period=True) for sex in ("male", "female"))
        if male and female:
            ratios["male_excess"] = _ratio(male, female, slice(None))
    reference = _reference(result, case, options.reference_area)
    if reference:
        ratios["ratio_to_reference"] = _ratio(rates, reference[0], slice(reference[1], reference[1] + 1))
    for indicator, (groups, values) in ratios.items():
        result.add(indicator, values, groups.labels)

    def exhibits(area: int) -> Iterator[Exhibit]:
        if np.isfinite(rates.crude[area]):
            yield Comment(_("The crude rate is {rate:.2f} deaths per 1,000 people.", rate=1000 * rates.crude[area]))
            yield Comment(
                _("A crude rate depends on the age structure as much as on mortality, so it is unfit to rank areas.")
            )
        if not by_age:
            return
        middles = shared.plotted_ages(ages)
        layers: list[Layer] = [Points(middles, 1000 * mx[area], _("Observed"), joined=True)]
        if reference:
            other, row = reference
            layers.append(Curve(shared.plotted_ages(other.ages), 1000 * other.mx[row], options.reference_area or ""))
        if (mx[area] > 0).sum() > 2:
            yield Chart(_("Death rates by age"), AGE, shared.RATE_PER_1000, layers, "log")
        columns = [
            Column(AGE_GROUP, ages.labels),
            Column(shared.POPULATION, population[area], ",.0f", "N", population[area].sum()),
            Column(shared.YEARLY_DEATHS, deaths[area], ",.1f", "D", deaths[area].sum()),
            Column(shared.RATE_PER_1000, 1000 * mx[area], ".2f", "m", 1000 * rates.crude[area]),
            *(
                Column(head, by_age[indicator][area], spec)
                for indicator, head, spec in (
                    ("death_share", shared.DEATH_SHARE, ".1%"),
                    ("ratio_to_minimum", _("Ratio to the lowest rate"), ".1f"),
                )
                if indicator in by_age
            ),
        ]
        heads = {"male_excess": _("Male over female rate"), "ratio_to_reference": _("Ratio to the reference area")}
        for indicator, (groups, values) in ratios.items():
            by_label = dict(zip(groups.labels, values[area], strict=True))
            columns.append(Column(heads[indicator], [by_label.get(label, np.nan) for label in ages.labels], ".2f"))
        filled = [
            columns[0],
            *(column for column in columns[1:] if np.isfinite(np.asarray(column.values, float)).any()),
        ]
        yield Worksheet(_("Death rates by age"), filled, place=shared.place_for(len(ages)))

    result.exhibits = exhibits
    return result


def _nearest(scope: Scope, case: RatesCase, same_period: bool = False) -> DeathRates | None:
    """Gives the rates of another sex or stack, at the time of this case."""
    cases = [other for other in _cases(scope) if other.period == case.period or not same_period]
    if not cases:
        return None
    chosen = min(cases, key=lambda other: abs(other.period.middle - case.period.middle))
    try:
        return rates_of(chosen, scope.options())
    except CannotEstimate:  # reported where those rates are the subject
        return None


def _reference(result: Result, case: RatesCase, name: str | None) -> tuple[DeathRates, int] | None:
    if name is None:
        return None
    place = locate(case.scope, name)
    if place is None:
        result.note(True, "unknown_area", unknown_area(case.scope, "reference_area", name))
        return None
    stack, row = place
    rates = case.scope.once(case.period, lambda: _nearest(replace(case.scope, stack=stack), case))
    result.note(rates is None, "no_reference", _("The reference area, {area}, has no such rates.", area=name))
    return (rates, row) if rates else None


def _ratio(above: DeathRates, below: DeathRates, rows: slice) -> tuple[Ages, Array]:
    """Divides two sets of rates in the groups that they share. Rates without counts behind them cannot be merged."""
    ages = common_ages(above.ages, below.ages)
    if not len(ages):
        return ages, above.mx[:, :0]

    def in_shared_groups(rates: DeathRates) -> Array:
        merged = divide(*rates.counts(ages))
        for column, group in enumerate(ages.groups):
            if group in rates.ages.groups:
                merged[:, column] = rates.mx[:, rates.ages.groups.index(group)]
        return merged

    return ages, divide(in_shared_groups(above), in_shared_groups(below)[rows])


METHOD = Method(
    id="death_rates",
    title=_("Crude and age-specific death rates"),
    topic="direct_rates",
    premise="complete_register",
    references=(references.RINCON_1979,),
    idea=_(
        "The yearly deaths, averaged where possible over the three years around the census, are divided by the "
        "population. The rates should be lowest between ages 5 and 14, rise steadily afterwards, and be higher for men "
        "than for women at nearly every age. Nothing is corrected for omission."
    ),
    formula=r"d = \dfrac{D}{N},\qquad m(x) = \dfrac{D(x)}{N(x)}",
    symbols=_("D: mean yearly deaths; N: population; x: age group."),
    assumptions=(shared.COMPLETE_REGISTER, assumptions.TRUE_AGES),
    needs=Needs(_("registered deaths and a population of about the same time, or a life table with mx"), (), _cases),
    options=DeathRatesOptions,
    headlines=(headlines.CRUDE_RATE,),
    estimate=estimate,
    sensitive_to=sensitivity.REGISTERED_RATES,
)
