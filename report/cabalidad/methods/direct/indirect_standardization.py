"""One standard's rates applied to each area's population."""

from collections.abc import Iterator

from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import divide, over_ages
from cabalidad.methods import references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.direct import headlines, shared
from cabalidad.methods.direct.standard import StandardOptions, member_of, standard_for, standardization_cases
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.rate_cases import RatesCase

_SCALED = _("The same, at the size of the standard")


def estimate(case: RatesCase, options: StandardOptions) -> Result:
    result, member = Result(case), member_of(case, options, rates_by_age=False)
    standard = standard_for(result, member, options, direct=False)
    if standard is None:
        return result
    weights = member.weights(standard.ages, options)
    terms = divide(standard.mx * weights, over_ages(member.size))
    expected_rate, expected = terms.sum(axis=-1), terms * standard.size
    index = divide(standard.crude, expected_rate)
    rate = index * member.crude
    caution_few_deaths(result, member.rates.registered)
    result.add("standardized_rate", rate)
    result.add("expected_rate", expected_rate)
    result.add("structure_index", index)
    shares = shared.add_expected_deaths(result, expected, standard.ages)
    own_expected, deaths = standard.mx * weights, member.crude * member.size
    ratio = divide(deaths, own_expected.sum(axis=-1))
    result.add("own_expected_deaths", own_expected.sum(axis=-1))
    result.add("own_expected_deaths", own_expected, standard.ages.labels)
    result.add("standardized_mortality_ratio", ratio)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(
            _(
                "With the death rates of the standard ({standard}), the crude rate would be {expected:.2f} per 1,000, "
                "against the standard's own {own:.2f}. Their ratio, {index:.3f}, turns the crude rate of {crude:.2f} "
                "into {rate:.2f}.",
                standard=standard.name,
                expected=1000 * expected_rate[area],
                own=1000 * standard.crude,
                index=index[area],
                crude=1000 * member.crude[area],
                rate=1000 * rate[area],
            )
        )
        yield Comment(
            _(
                "At those rates its own population would have {expected:,.1f} deaths a year, and it has {deaths:,.1f}: "
                "a standardized mortality ratio of {ratio:.3f}.",
                expected=own_expected[area].sum(),
                deaths=deaths[area],
                ratio=ratio[area],
            )
        )
        yield Worksheet(
            _("Deaths expected under the rates of the standard"),
            [
                Column(AGE_GROUP, standard.ages.labels),
                Column(shared.POPULATION, weights[area], ",.0f", "N", member.size[area]),
                Column(_("Standard rate per 1,000"), 1000 * standard.mx, ".2f", "m′", 1000 * expected_rate[area]),
                Column(shared.EXPECTED_DEATHS, own_expected[area], ",.1f", "m′·N", own_expected[area].sum()),
                Column(_SCALED, expected[area], ",.0f", "m′·N·ΣN′/ΣN", expected[area].sum()),
                Column(shared.DEATH_SHARE, shares[area], ".1%"),
            ],
            joined(
                _("The total of the rates is the crude rate that the area would have with the standard's rates."),
                shared.BIRTHS_AT_AGE_0 if options.infant_weight == "births" else None,
            ),
            shared.place_for(len(standard.ages)),
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="indirect_standardization",
    title=_("Indirect standardization"),
    topic="direct_rates",
    premise="complete_register",
    references=(references.RINCON_1979,),
    idea=_(
        "The standard's death rates, applied to an area's population, show how far its age structure alone raises or "
        "lowers its crude rate, which is then adjusted by that much. The area's own deaths are needed only as a total, "
        "so the method suits small areas."
    ),
    formula=r"s = d\;\dfrac{d'}{\sum_x m'(x)\,N(x)\;/\;\sum_x N(x)}",
    symbols=_(
        "d and N(x): the area's crude rate, and its population in age group x; d′ and m′(x): the standard's crude rate "
        "and rates by age."
    ),
    assumptions=(shared.EQUAL_COMPLETENESS, _("Each area's rates by age are about proportional to the standard's.")),
    needs=Needs(
        _("two or more areas, each with its population by age and its deaths, and one with deaths by age"),
        (),
        standardization_cases,
    ),
    options=StandardOptions,
    headlines=(headlines.INDIRECT_RATE,),
    estimate=estimate,
    sensitive_to=sensitivity.REGISTERED_RATES,
)
