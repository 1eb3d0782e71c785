"""Each area's rates applied to one standard population."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.options import About
from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.methods import references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.direct import headlines, shared
from cabalidad.methods.direct.across_areas import locate, unknown_area
from cabalidad.methods.direct.standard import (
    Member,
    Standard,
    StandardOptions,
    all_members,
    member_of,
    standard_for,
    standardization_cases,
)
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.rate_cases import RatesCase


class DirectOptions(StandardOptions):
    compare: Annotated[
        list[str] | None,
        Field(min_length=2, max_length=2),
        About(
            _("Two areas whose difference in the crude rate is split into age structure and mortality."),
            _("None: no difference is split."),
        ),
    ] = None


def estimate(case: RatesCase, options: DirectOptions) -> Result:
    result, member = Result(case), member_of(case, options, rates_by_age=True)
    standard = standard_for(result, member, options, direct=True)
    if standard is None:
        return result
    mx, terms = _terms(member, standard)
    rate, expected = terms.sum(axis=-1), terms * over_ages(member.size)
    result.fail(np.isnan(rate), "no_estimate", shared.NOBODY_AT_RISK)
    caution_few_deaths(result, member.rates.registered)
    result.add("standardized_rate", rate)
    result.add("structure_effect", member.crude - rate)
    shares = shared.add_expected_deaths(result, expected, standard.ages)
    _split_difference(result, member, rate, standard, options.compare)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(
            _(
                "With the age structure of the standard ({standard}), the crude rate of {crude:.2f} per 1,000 would be "
                "{rate:.2f}.",
                standard=standard.name,
                crude=1000 * member.crude[area],
                rate=1000 * rate[area],
            )
        )
        yield Worksheet(
            _("Deaths expected under the age structure of the standard"),
            [
                Column(AGE_GROUP, standard.ages.labels),
                Column(_("Standard population"), standard.weights, ",.0f", "N′", standard.size),
                Column(shared.RATE_PER_1000, 1000 * mx[area], ".2f", "m", 1000 * rate[area]),
                Column(shared.EXPECTED_DEATHS, expected[area], ",.0f", "m·N′·ΣN/ΣN′", expected[area].sum()),
                Column(shared.DEATH_SHARE, shares[area], ".1%"),
            ],
            joined(
                _(
                    "The total of the rates is the standardized rate. The expected deaths are those of a population of "
                    "the area's size with the standard's age structure."
                ),
                shared.BIRTHS_AT_AGE_0 if options.infant_weight == "births" else None,
            ),
            shared.place_for(len(standard.ages)),
        )

    result.exhibits = exhibits
    return result


def _terms(member: Member, standard: Standard) -> tuple[Array, Array]:
    """Gives the rates, and what each adds to the standardized rate."""
    mx = divide(*member.rates.counts(standard.ages))
    return mx, np.where(standard.weights > 0, mx * standard.weights / standard.size, 0)


def _split_difference(result: Result, member: Member, rate: Array, standard: Standard, pair: list[str] | None) -> None:
    """Splits the difference between two areas at their nearest dates, and files it under the first."""
    if pair is None:
        return
    scope, middle = result.case.scope, result.case.period.middle
    first, second = (locate(scope, name) for name in pair)
    if first is None or second is None:
        result.note(True, "unknown_area", unknown_area(scope, "compare", pair[0] if first is None else pair[1]))
        return
    if first[0] is not scope.stack:
        return
    here = np.arange(len(rate)) == first[1]
    others = all_members(scope, rates_by_age=True).get(second[0], [])
    others = [other for other in others if other.rates.ages.merges_into(standard.ages)]
    other = min(others, key=lambda other: abs(other.rates.case.period.middle - middle), default=None)
    other_rate = _terms(other, standard)[1][second[1]].sum() if other else np.nan
    if other is None or np.isnan(other_rate):
        result.note(here, "no_comparison", _("{area} has no standardized rate to compare with.", area=pair[1]))
        return
    crude, residual = member.crude[first[1]] - other.crude[second[1]], rate[first[1]] - other_rate
    for name, value in {"crude": crude, "residual": residual, "structure": crude - residual}.items():
        result.add(f"{name}_difference", np.where(here, value, np.nan))
    # A note, since the report of a study with several areas prints no area's comments.
    result.note(
        here,
        "difference_split",
        _(
            "The crude rate of {first} less that of {second} is {crude:.2f} per 1,000: {structure:.2f} is due to age "
            "structure, and {residual:.2f} to mortality.",
            first=pair[0],
            second=pair[1],
            crude=1000 * crude,
            structure=1000 * (crude - residual),
            residual=1000 * residual,
        ),
    )


METHOD = Method(
    id="direct_standardization",
    title=_("Direct standardization"),
    topic="direct_rates",
    premise="complete_register",
    references=(references.RINCON_1979,),
    idea=_(
        "An old population has a high crude death rate even if its mortality is low. Applying each area's rates by age "
        "to one standard population removes that effect, and what is left of a difference is due to mortality. Another "
        "standard gives other figures."
    ),
    formula=r"s = \dfrac{\sum_x m(x)\,N'(x)}{\sum_x N'(x)}",
    symbols=_("m(x): the area's death rate in age group x; N′(x): the standard population."),
    assumptions=(shared.EQUAL_COMPLETENESS,),
    needs=Needs(_("two or more areas, each with its population and death rates by age"), (), standardization_cases),
    options=DirectOptions,
    headlines=(headlines.STANDARDIZED_RATE,),
    estimate=estimate,
    sensitive_to=sensitivity.REGISTERED_RATES,
)
