"""Brass's P/F ratio: the children that women have had, against those that current rates would have given them."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.options import About, Options
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.parities import parity_equivalents, rates_by_age_at_birth
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.completeness import caution_few_births
from cabalidad.methods.fertility.current_fertility import PARITIES_AND_BIRTHS, FertilityCase, births_and_women
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Exhibit, Points, ReferenceLine, Worksheet
from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS, TOTAL_FERTILITY
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.inputs.inquiry import CHILDBEARING, WOMENS_AGE, by_group, refuse
from cabalidad.methods.inputs.parities import corrected_parities

_LEVEL_WITHIN = 0.1
_USUAL_FACTORS = (0.8, 2.0)
_POSSIBLE_FACTORS = (0.4, 10.0)


class PFRatioOptions(Options):
    average_ages: Annotated[
        list[Annotated[int, Field(ge=15, le=45, multiple_of=5)]],
        Field(min_length=1),
        About(
            _("First ages of the groups whose ratios are averaged."),
            _("Women aged 20 to 34 remember their children best, and bore them recently."),
        ),
    ] = [20, 25, 30]


def estimate(case: FertilityCase, options: PFRatioOptions) -> Result:
    result = Result(case)
    table, labels, registered = case.table, CHILDBEARING.labels, bool(case.registered)
    births, women = births_and_women(case, result)
    born, asked = (by_group(table, table.values[name], CHILDBEARING) for name in ("children_born", "women"))
    corrected = corrected_parities(result, labels)
    parity = np.where(np.isnan(corrected), divide(born, asked), corrected)
    rates = divide(births, women)
    refuse(
        result,
        np.asarray(np.isnan(parity + rates).any(axis=-1)),
        "groups_missing",
        _("The women, their children and their recent births are needed in every group from 15-19 to 45-49."),
    )
    equivalent = parity_equivalents(rates, "at_birth" if registered else "at_census")
    ratio = divide(parity, np.where(equivalent > 0, equivalent, np.nan))
    averaged = np.isin(CHILDBEARING.starts, options.average_ages)
    factor = ratio[:, averaged].mean(axis=-1)
    reported = 5 * rates.sum(axis=-1)
    adjusted = over_ages(factor) * (rates if registered else rates_by_age_at_birth(rates))

    result.add("pf_ratio", ratio, labels, CHILDBEARING.starts < 20)
    result.add("correction_factor", factor)
    result.add("reported_total_fertility", reported)
    result.add("total_fertility", factor * reported)
    result.add("fertility_rate", adjusted, labels, not registered)
    if registered:
        result.add("completeness", 1 / factor)
        result.add(BIRTH_COMPLETENESS.indicator, 1 / factor)
    _judge_factor(result, factor, births.sum(axis=-1))
    _judge_trend(result, ratio)
    result.note(
        not registered,
        UNCONFIRMED,
        _("The coefficients that move the rates by age back half a year are unconfirmed. The total does not use them."),
        ("fertility_rate",),
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(_interpretation(registered, factor[area], reported[area]))
        points = Points(CHILDBEARING.starts + 2.5, ratio[area], "P/F", (), ~averaged, _("Not averaged"), joined=True)
        yield Chart(
            _("P/F ratios, from registered births")
            if registered
            else _("P/F ratios, from the births of the last year"),
            WOMENS_AGE,
            "P/F",
            [points, ReferenceLine(1, _("Full agreement")), ReferenceLine(factor[area], _("Correction factor"))],
        )
        yield Worksheet(
            _("Parities against current fertility"),
            [
                Column(WOMENS_AGE, labels, symbol="i"),
                Column(_("Women"), women[area], ",.0f"),
                Column(_("Yearly births"), births[area], ",.0f"),
                Column(_("Mean parity"), parity[area], ".4f", "P(i)"),
                Column(_("Reported rate"), rates[area], ".4f", "f(i)"),
                Column(_("Cumulated fertility"), 5 * np.cumsum(rates[area]), ".4f", "C(i)"),
                Column(_("Equivalent parity"), equivalent[area], ".4f", "F(i)"),
                Column(_("Ratio"), ratio[area], ".4f", "P/F"),
                Column(_("Corrected rate"), adjusted[area], ".4f"),
            ],
            _(
                "K = {factor:.4f}, the mean ratio of the women aged {groups}.",
                factor=factor[area],
                groups=np.array(labels)[averaged].tolist(),
            ),
        )

    result.exhibits = exhibits
    return result


def _judge_factor(result: Result, factor: Array, births: Array) -> None:
    result.fail(np.isnan(factor), "no_births", _("There are too few recent births to set against the parities."))
    result.fail(
        (factor < _POSSIBLE_FACTORS[0]) | (factor > _POSSIBLE_FACTORS[1]),
        "implausible_factor",
        _(
            "Parities are {factor:.2f} times what the recent births imply. The two cannot describe the same women.",
            factor=factor,
        ),
    )
    result.caution(
        (factor < _USUAL_FACTORS[0]) | (factor > _USUAL_FACTORS[1]),
        "implausible_factor",
        _(
            "The correction factor, {factor:.2f}, is far from 1. Check that the births are those of one year and of "
            "the same women, and are not counted twice.",
            factor=factor,
        ),
    )
    caution_few_births(result, births)


def _judge_trend(result: Result, ratio: Array) -> None:
    change = ratio[:, 4:].mean(axis=-1) / ratio[:, 1:3].mean(axis=-1) - 1
    result.caution(
        change > _LEVEL_WITHIN,
        "ratios_rise",
        _(
            "The ratios are {change:.0%} higher at ages 35-49 than at 20-29, a sign that fertility has been falling. "
            "The factor then corrects too much: fertility is overstated, and the completeness of births understated.",
            change=change,
        ),
    )
    result.note(
        change < -_LEVEL_WITHIN,
        "ratios_fall",
        _(
            "The ratios are {change:.0%} lower at ages 35-49 than at 20-29, a sign that older women omit children.",
            change=-change,
        ),
    )


def _interpretation(registered: bool, factor: float, reported: float) -> Text:
    values = {"share": 1 / factor, "reported": reported, "corrected": factor * reported}
    if registered:
        return _(
            "Registered births are {share:.0%} of those that the parities imply. Total fertility is {reported:.2f} as "
            "registered, and {corrected:.2f} once corrected.",
            **values,
        )
    return _(
        "The births of the last year are {share:.0%} of those that the parities imply. Total fertility is "
        "{reported:.2f} as reported, and {corrected:.2f} once corrected.",
        **values,
    )


METHOD = Method(
    id="pf_ratio",
    title=_("Brass's P/F ratio"),
    topic="birth_registration",
    premise="steady_fertility",
    references=(references.BRASS_1975, references.MANUAL_X),
    idea=_(
        "If fertility has not changed, adding up today's rates to a given age must give the number of children that "
        "women of that age have had. Young women report that number well, so the ratio between the two measures how "
        "fully recent births were reported or registered, and corrects them."
    ),
    formula=r"F(i) = C(i-1) + a\,f(i) + b\,f(i+1) + c\,C(7),\qquad K = \overline{P(i)/F(i)}",
    symbols=_(
        "P(i): mean parity of age group i; f(i): its current fertility rate; C(i): fertility cumulated to the end of "
        "the group; F(i): the parity that those rates imply; K: correction factor, the mean of the chosen ratios; "
        "a, b, c: coefficients."
    ),
    assumptions=(
        _("Fertility has been constant for the last fifteen or twenty years."),
        _("Recent births are missed equally at all ages of the mother."),
        _("Young women report all the children they have had."),
        assumptions.TRUE_AGES,
    ),
    needs=PARITIES_AND_BIRTHS,
    options=PFRatioOptions,
    headlines=(TOTAL_FERTILITY, BIRTH_COMPLETENESS),
    estimate=estimate,
    sensitive_to=sensitivity.PARITIES,
)
