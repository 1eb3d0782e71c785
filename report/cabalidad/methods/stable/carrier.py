"""Carrier's life table from the ages at death."""

from collections.abc import Iterator
from operator import methodcaller
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, from_age_up, mid_ages
from cabalidad.demography.coale_demeny import Edition
from cabalidad.demography.model_tables import FamilyName, is_coale_demeny, model_family
from cabalidad.demography.stable import carrier_discount, exponential_discount, survival_from_deaths
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP, note_groups
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.framework.exhibits import Column, Exhibit, Worksheet, padded
from cabalidad.methods.framework.headlines import E0, E5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES, FiveYearAge
from cabalidad.methods.stable.cases import DEATHS, DeathsCase
from cabalidad.methods.stable.growth import caution_if_not_stable, growth_rate
from cabalidad.methods.stable.options import MidAgeOptions
from cabalidad.methods.stable.preparation import first_age, from_age, open_mid_age
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import yearly_mean, years_covered
from cabalidad.study.five_years import shared_five_years

_MENDEZ = _("Méndez's choice.")
_LAST_MODEL_AGE = 80
_LAST_LEVEL_OF_1966 = 24
_MODERN_E0 = 70


class CarrierOptions(MidAgeOptions):
    min_age: Annotated[FiveYearAge, About(_("First age used."), _MENDEZ)] = 5
    group_width: Annotated[int, Field(ge=5, le=20, multiple_of=5), About(_("Width of the age groups."), _MENDEZ)] = 10
    discount: Annotated[
        Literal["carrier", "exponential"],
        About(_("Growth is undone by (1 − r) to the power of age (carrier), or continuously (exponential)."), _MENDEZ),
    ] = "carrier"
    average_ages: Annotated[
        list[FiveYearAge], Field(min_length=1), About(_("Ages whose implied life expectancies are averaged."), _MENDEZ)
    ] = [25, 35, 45]


def estimate(case: DeathsCase, options: CarrierOptions) -> Result:
    result = Result(case)
    ages = _groups(case, options, result)
    rate = growth_rate(case, options.growth_rate, result)
    deaths = yearly_mean(case.deaths, ages)
    middles = mid_ages(ages.starts, open_mid_age(case, options, int(ages.starts[-1]), rate, result))
    if options.discount == "carrier":
        middles[:, :-1] -= 0.5  # the mean of the first and last completed age
    discount = (carrier_discount if options.discount == "carrier" else exponential_discount)(rate, middles)
    weighted = deaths / discount
    survival = survival_from_deaths(weighted)

    model_ages = [int(age) for age in ages.starts[1:] if age <= _LAST_MODEL_AGE]
    averaged = _averaged_ages(options, model_ages, result)
    counted = np.isin(model_ages, averaged)
    e0, e5, edition = _implied(options.family, case.sex, ages.first, model_ages, counted, survival[:, 1:])
    mean_e0, mean_e5 = e0[:, counted].mean(axis=-1), e5[:, counted].mean(axis=-1)

    result.add("e", np.stack([mean_e0, mean_e5], axis=-1), [0, 5])
    result.add("survival", survival[:, 1:], ages.starts[1:])
    result.add("implied_e0", e0, model_ages)
    result.add("implied_e5", e5, model_ages)
    result.caution(
        np.isnan(mean_e0),
        "outside_model",
        _("Survival lies outside the range of the model tables, so no life expectancy is given."),
    )
    result.note(
        mean_e0 > _MODERN_E0,
        "classic_tables",
        _("Above a life expectancy of 70 years, the classic model tables depart from recent experience."),
    )
    caution_few_deaths(result, deaths.sum(axis=-1) * years_covered(case.deaths))
    caution_if_not_stable(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        beyond = len(ages) - 1 - len(model_ages)
        family = FAMILY_NAMES[options.family]
        if is_coale_demeny(options.family):
            family = _("{family}, {year} edition", family=family, year=int(edition[area]))
        yield Worksheet(
            _("Survival and life expectancy from the ages at death"),
            [
                Column(AGE_GROUP, ages.labels),
                Column(_("Middle age"), middles[area], ".1f", "m"),
                Column(_("Yearly deaths"), deaths[area], ",.0f", "D(x)"),
                Column(
                    _("Discount"), discount[area], ".5f", "(1 − r)ᵐ" if options.discount == "carrier" else "exp(−r·m)"
                ),
                Column(_("Life-table deaths"), weighted[area], ",.0f", "w(x)"),
                Column(_("From this age up"), from_age_up(weighted[area]), ",.0f", "w(x+)"),
                Column(AGE, ages.starts, ".0f", "x"),
                Column(_("Survival"), survival[area], ".4f", f"l(x) / l({ages.first})"),
                Column(_("Implied"), padded(e0[area], 1, beyond), ".1f", "e(0)"),
                Column(_("Implied"), padded(e5[area], 1, beyond), ".1f", "e(5)"),
            ],
            _(
                "With r = {rate:.5f}. Model tables: {family}. The result is the mean of the values at {ages}.",
                rate=rate[area],
                family=family,
                ages=averaged,
            ),
        )

    result.exhibits = exhibits
    return result


def _groups(case: DeathsCase, options: CarrierOptions, result: Result) -> Ages:
    groups = shared_five_years(case.deaths, options.open_age)
    first = first_age(groups, options.min_age, options, result)
    open_age = int(from_age(groups, first).starts[-1])
    ages = Ages.cut_at([*range(first, open_age, options.group_width), open_age])
    note_groups(result, case.deaths, ages, options.open_age)
    return ages


def _averaged_ages(options: CarrierOptions, model_ages: list[int], result: Result) -> list[int]:
    if set(options.average_ages) <= set(model_ages):
        return options.average_ages
    nearby = [age for age in model_ages if 25 <= age <= 45]
    if "average_ages" in options.model_fields_set or not nearby:
        raise CannotEstimate(_("average_ages must be among the ages at which groups start: {ages}.", ages=model_ages))
    result.choose("average_ages", nearby, _("The ages from 25 to 45 at which groups start."))
    return nearby


def _implied(
    family: FamilyName, sex: str, first: int, ages: list[int], counted: np.ndarray, survival: Array
) -> tuple[Array, Array, np.ndarray]:
    """Gives e(0) and e(5) of the model tables with this survival from `first` to each age, and the edition used."""

    def in_edition(edition: Edition) -> Array:
        tables = model_family(family, sex, edition)
        levels = np.stack(
            [
                tables.level_of(lambda table, age=age: 1 - table.death_probability(first, age), survival[:, column])  # type: ignore[misc]
                for column, age in enumerate(ages)
            ],
            axis=-1,
        )
        return np.stack([levels, *(tables.read(methodcaller("expectancy", age), levels) for age in (0, 5))])

    found = in_edition(1966)
    past_1966 = ~(found[0][:, counted] <= _LAST_LEVEL_OF_1966).all(axis=-1)
    if past_1966.any():
        found = np.where(past_1966[:, None], in_edition(1983), found)
    return found[1], found[2], np.where(past_1966, 1983, 1966)


METHOD = Method(
    id="carrier",
    title=_("Carrier's method"),
    topic="adult_mortality",
    premise="stable",
    references=(references.CARRIER, references.MENDEZ, references.COALE_DEMENY),
    idea=_(
        "Once the effect of growth is undone, the deaths of a stable population are distributed by age like those of "
        "its life table. That gives the chance of surviving to each age, and a model life table turns it into life "
        "expectancy. No census is needed, and deaths missed evenly at all ages do no harm."
    ),
    formula=r"\dfrac{l(x)}{l(a)} = \dfrac{w(x+)}{w(a+)},\qquad w(x) = \dfrac{D(x)}{(1-r)^{m}}",
    symbols=_(
        "l(x): survivors to age x; a: first age used; D(x): registered deaths in a group, and m its middle age; "
        "w(x+): the sum of w from age x up; r: growth rate."
    ),
    assumptions=(
        assumptions.STABLE,
        assumptions.CLOSED,
        assumptions.EVEN_COMPLETENESS,
        assumptions.TRUE_AGES,
        assumptions.FAMILY_FITS,
    ),
    needs=DEATHS,
    options=CarrierOptions,
    headlines=(E0, E5),
    estimate=estimate,
    sensitive_to=sensitivity.STABLE_AGES,
)
