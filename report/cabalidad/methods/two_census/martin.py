"""Martin's growth balance for a population that is not stable."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import divide
from cabalidad.demography.growth_balance import martin_balance
from cabalidad.demography.lines import Line
from cabalidad.demography.summaries import summarise
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.age_ranges import caution_uneven_ratios, used_ages
from cabalidad.methods.completeness import add_completeness
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.equal_coverage import note_unequal_coverage
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.options import IntervalOptions
from cabalidad.methods.two_census.verdicts import caution_thin_data

_IMPLIED = _("Entry rate less growth")
_REGISTERED = _("Registered death rate")


def estimate(case: IntervalCase, options: IntervalOptions) -> Result:
    result = Result(case)
    data = prepare(case, result, options.open_age, options.migration)
    balance = martin_balance(data.person_years, data.growth, data.deaths, data.years, data.migrants)
    implied, registered = balance.entry_minus_growth, balance.death_rate
    ratio = divide(registered, implied)
    used = used_ages(result, data.ages.starts[1:-1], options.min_age, options.max_age)
    completeness = used.of(lambda run: summarise(ratio[:, run]))
    add_completeness(result, completeness)
    result.add("ratio", ratio, used.ages)
    caution_uneven_ratios(result, ratio, used)
    caution_thin_data(case, data, options.min_age, result)
    note_unequal_coverage(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Chart(
            _("Registered death rates against those that the censuses imply"),
            _IMPLIED,
            _REGISTERED,
            exhibit_parts.line_and_points(implied, registered, Line(np.zeros(len(case)), completeness), used, area),
            note=_("Points are labelled by age. The line runs through the origin, and its slope is completeness."),
        )
        yield Worksheet(
            _("Balance with the growth rate above each age"),
            [
                Column(AGE, used.ages, ".0f", "x"),
                Column(_("Mean population above"), balance.population[area], ",.0f", "P(x+)"),
                Column(_("Reaching the age"), balance.birthdays[area], ",.0f", "N(x)"),
                Column(_("Entry rate"), implied[area] + balance.growth_rate[area], ".5f", "b"),
                Column(_("Growth rate"), balance.growth_rate[area], ".5f", "r(x+)"),
                Column(_IMPLIED, implied[area], ".5f", "b − r(x+)"),
                Column(_REGISTERED, registered[area], ".5f", "d"),
                Column(exhibit_parts.RATIO, ratio[area], ".3f", "c"),
            ],
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="martin",
    title=_("Martin's growth balance"),
    topic="death_registration",
    premise="equal_censuses",
    references=(references.MARTIN, references.BENNETT_HORIUCHI_1981),
    idea=_(
        "Brass's balance holds in any population once the single growth rate gives way to that measured above each "
        "age. Entries less growth are then the true death rate above that age, and completeness is the median of the "
        "registered rate over it."
    ),
    formula=r"c = \dfrac{d(x)}{b(x) - r(x+)}",
    symbols=_(
        "b(x): people who reach age x, and any net migrants above it, over the person-years from that age up; d(x) and "
        "r(x+): registered death rate and growth rate from that age up; c: completeness."
    ),
    assumptions=assumptions.WITH_EQUAL_CENSUSES,
    needs=GROWTH_AND_DEATHS,
    options=IntervalOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
