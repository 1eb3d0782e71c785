"""Completeness of death registration at all ages, from Adair and Lopez's regression."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About, nearest
from cabalidad.common.text import _, number
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.registration import adair_lopez_completeness
from cabalidad.demography.splitting import split_groups
from cabalidad.methods import references, sensitivity
from cabalidad.methods.completeness import ALL_AGES_INDICATOR, add_completeness, caution_few_deaths
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Curve, Exhibit, Points, Worksheet
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.child_level import child_level
from cabalidad.methods.inputs.rate_cases import MovingOptions, RatesCase, registered_cases
from cabalidad.methods.inputs.rates import ByAge, explain_rates, rates_of
from cabalidad.methods.registration.countries import listed_countries, listed_name

ALL_AGES_COMPLETENESS = Headline("completeness", _("Completeness of death registration at all ages"), "c(0+)", ".3f")
_CRUDE_RATE = _("Registered deaths per 1,000 people")
_INPUTS = (
    # The range of each in the authors' data.
    (_CRUDE_RATE, 0.7, 18.4, ".2f"),
    (_("Share of the population aged 65 and over"), 0.006, 0.29, ".4f"),
    (_("Under-five mortality"), 0.002, 0.19, ".4f"),
    (_("Year"), 1970, 2016, ".0f"),
)
_NEAR_YEARS = 5
_WIDEST_SPLIT = 10


class AdairLopezOptions(MovingOptions):
    q5: Annotated[
        float | None,
        Field(gt=0, lt=0.6),
        About(
            _("The true probability of dying before age 5, per 1."),
            _("From the children that women report, if that estimate is dated within five years of the deaths."),
        ),
    ] = None
    under5_completeness: Annotated[
        float | None,
        Field(gt=0, le=1),
        About(
            _("Registered over true under-five mortality. Giving it selects the authors' model 1."),
            _("None: model 2 is used."),
        ),
    ] = None
    country: Annotated[
        str | None,
        About(_("The country whose effect in the regression is added."), _("None: the effect is zero.")),
    ] = None


def estimate(case: RatesCase, options: AdairLopezOptions) -> Result:
    result, rates = Result(case), rates_of(case, options)
    if not (rates.population and rates.deaths and rates.population.ages.covers_all and rates.deaths.ages.covers_all):
        raise CannotEstimate(_("The deaths and the population must cover all ages."))
    crude, share = rates.crude, _share_65(rates.population)
    q5 = _q5(result, options, rates.date)
    year = np.full(len(case), rates.date - 0.5)  # the authors number a year by its start
    country = _country(result, options.country)

    def predicted(crude_rate: Array, rows: slice | int, country: str | None) -> Array:
        given = (share[rows], q5[rows], year[rows], options.under5_completeness)
        return adair_lopez_completeness(case.sex, crude_rate, *given, country)

    completeness, without_country = (predicted(crude, slice(None), effect) for effect in (country, None))
    result.fail(crude == 0, "no_estimate", _("No deaths were registered."))
    add_completeness(result, completeness)
    result.add(ALL_AGES_INDICATOR, completeness)
    result.add("completeness_no_country", without_country)
    explain_rates(result, rates, options)
    caution_few_deaths(result, rates.registered)
    inputs = (1000 * crude, share, q5, year)
    for values, (name, lowest, highest, spec) in zip(inputs, _INPUTS, strict=True):
        shown = [number(array, spec) for array in (values, lowest, highest)]
        result.caution(
            (values < lowest) | (values > highest),
            "outside_regression",
            _(
                "{name}: {value} lies outside the data on which the regression was fitted, {lowest} to {highest}.",
                name=name,
                **dict(zip(("value", "lowest", "highest"), shown, strict=True)),
            ),
        )

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(
            _(
                "The estimate, {value:.1%}, covers all ages, unlike those of the methods for adults, and cannot exceed "
                "100%. On the authors' own data, without the country effect, its mean error is 3 to 4 points, but 9 to "
                "11 where completeness lies between 30% and 80%.",
                value=completeness[area],
            )
        )
        grid = np.linspace(*_INPUTS[0][1:3], 60)
        yield Chart(
            _("Completeness predicted for each registered death rate"),
            _CRUDE_RATE,
            _("Completeness at all ages"),
            [
                Curve(grid, predicted(grid / 1000, area, country), _("Regression")),
                Points([1000 * crude[area]], [completeness[area]], _("Observed")),
            ],
        )
        names = [name for name, *_range in _INPUTS]
        cells = [number(values[area], spec) for values, (*_rest, spec) in zip(inputs, _INPUTS, strict=True)]
        for name, value in (
            (_("Completeness under age 5"), options.under5_completeness),
            (_("Completeness without the country effect"), without_country[area] if country else None),
            (_("Completeness at all ages"), completeness[area]),
        ):
            if value is not None:
                names.append(name)
                cells.append(number(value, ".3f"))
        yield Worksheet(
            _("Inputs and result of the regression"), [Column(_("Measure"), names), Column(_("Value"), cells)]
        )

    result.exhibits = exhibits
    return result


def _share_65(population: ByAge) -> Array:
    starts, counts = population.ages.starts, population.values
    if 65 not in starts:
        if starts[-1] < 65 or population.ages.widths[starts < 65][-1] > _WIDEST_SPLIT:
            raise CannotEstimate(_("The age groups do not show how many people are 65 and over."))
        finer = np.sort(np.append(starts, 65))
        starts, counts = finer, split_groups(counts, starts, np.inf, finer)
    return divide(counts[:, starts >= 65].sum(axis=-1), counts.sum(axis=-1))


def _q5(result: Result, options: AdairLopezOptions, date: float) -> Array:
    if options.q5 is not None:
        return np.full(len(result.case), options.q5)
    lack = _("Set q5, or add children born and surviving that date child mortality within five years of the deaths.")
    level = child_level(result.case.scope, result.case.sex, date)
    near = abs(level.date - date) <= _NEAR_YEARS if level else np.zeros(1, bool)
    if level is None or not near.any():
        raise CannotEstimate(lack)
    result.fail(~near, "no_child_mortality", lack)
    result.choose("q5", level.q5, level.origin, ".4f")
    return level.q5


def _country(result: Result, country: str | None) -> str | None:
    name = None if country is None else listed_name(country)
    if country is not None and name is None:
        result.caution(
            True,
            "unknown_country",
            _(
                "The regression has no effect for {country}, so none is added. The nearest name is {nearest}.",
                country=country,
                nearest=nearest(country, listed_countries()),
            ),
        )
    return name


METHOD = Method(
    id="adair_lopez",
    title=_("Adair and Lopez's empirical completeness"),
    topic="death_registration",
    premise="like_other_countries",
    references=(references.ADAIR_LOPEZ,),
    idea=_(
        "Child mortality and the share of old people say roughly what the crude death rate should be. A regression "
        "fitted to over a hundred countries turns the registered rate, given those two, into completeness at all ages. "
        "It assumes neither a stable nor a closed population, so it also serves districts."
    ),
    formula=r"\ln\dfrac{c}{1-c} = \beta_0 + \beta_1 d^2 + \beta_2 d + \beta_3 P_{65} + \beta_4 \ln q(5) + \beta_5 t"
    r" + \beta_6 c_5 + \gamma",
    symbols=_(
        "d: registered deaths per 1,000; P₆₅: share aged 65 and over; q(5): true under-five mortality; t: year; c₅: "
        "completeness under age 5, in model 1 only; γ: country effect."
    ),
    assumptions=(
        _("Adult mortality is usual for the child mortality. Epidemics, HIV and war make the register look better."),
        _("The under-five mortality and the population are right."),
    ),
    needs=Needs(
        _("total deaths, the population with those aged 65 and over, and the true under-five mortality"),
        ("deaths",),
        registered_cases,
    ),
    options=AdairLopezOptions,
    headlines=(ALL_AGES_COMPLETENESS,),
    estimate=estimate,
    sensitive_to=(*sensitivity.ADULT_AGES, "young_children"),
)
