"""Preston's completeness from the age distribution of deaths."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import divide, mid_ages
from cabalidad.demography.stable import preston_completeness, preston_weighted_shares
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP, five_year_groups
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FiveYearAge
from cabalidad.methods.stable.cases import CENSUS_AND_DEATHS, CensusCase
from cabalidad.methods.stable.growth import caution_if_not_stable, growth_rate
from cabalidad.methods.stable.options import MidAgeOptions, MovePopulation
from cabalidad.methods.stable.preparation import at_time_of_deaths, first_age, from_age, open_mid_age
from cabalidad.study.census_events import yearly_mean, years_covered
from cabalidad.study.five_years import in_groups

_RATE_STEP = 0.002
_AGE_STEP = 5


class PrestonOptions(MidAgeOptions):
    min_age: Annotated[
        FiveYearAge,
        About(_("First age used."), _("As in Méndez: children's deaths are registered worse than adults'.")),
    ] = 5
    move_population: MovePopulation = None


def estimate(case: CensusCase, options: PrestonOptions) -> Result:
    result = Result(case)
    groups = five_year_groups(result, case.sources, options.open_age)
    first = first_age(groups, options.min_age, options, result)
    ages = from_age(groups, first)
    open_age = int(ages.starts[-1])
    rate = growth_rate(case, options.growth_rate, result)
    population = at_time_of_deaths(case, in_groups(case.census, ages).counts, rate, options.move_population, result)
    deaths = yearly_mean(case.deaths, ages)
    open_mid = open_mid_age(case, options, open_age, rate, result)
    years = mid_ages(ages.starts, open_mid) - first
    weighted = preston_weighted_shares(deaths, rate, years)
    completeness = preston_completeness(population, deaths, rate, years)
    death_rate = divide(deaths.sum(axis=-1), population.sum(axis=-1))

    add_completeness(result, completeness)
    result.add("weighted_sum", weighted.sum(axis=-1))
    result.add("partial_death_rate", death_rate, first)
    caution_few_deaths(result, deaths.sum(axis=-1) * years_covered(case.deaths))
    caution_if_not_stable(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        total = deaths[area].sum()
        yield Worksheet(
            _("Deaths weighted by growth"),
            [
                Column(AGE_GROUP, ages.labels),
                Column(_("Yearly deaths"), deaths[area], ",.0f", "D(x)", total),
                Column(_("Share of deaths"), divide(deaths[area], total), ".5f", "s", 1.0),
                Column(_("Years past age {age}", age=first), years[area], ".1f", "m − a"),
                Column(_("Weighted share"), weighted[area], ".5f", "s·exp(r(m − a))", weighted[area].sum()),
            ],
        )
        yield Worksheet(
            _("Completeness from age {age} up", age=first),
            [
                Column(_("Population"), [population[area].sum()], ",.0f", "P(a+)"),
                Column(_("Growth rate"), [rate[area]], ".5f", "r"),
                Column(_("Yearly deaths"), [total], ",.0f", "D(a+)"),
                Column(_("Death rate"), [death_rate[area]], ".5f", "D(a+) / P(a+)"),
                Column(_("Weighted sum less one"), [weighted[area].sum() - 1], ".5f", "S − 1"),
                Column(_("Completeness"), [completeness[area]], ".4f", "c"),
                Column(_("Correction factor"), [divide(1, completeness[area])], ".4f", "1 / c"),
            ],
        )
        mids = open_mid[area] + np.array([0, _AGE_STEP])
        by_mid = preston_completeness(population[area], deaths[area], rate[area], mid_ages(ages.starts, mids) - first)
        by_rate = preston_completeness(
            population[area], deaths[area], rate[area] + np.array([-1, 1]) * _RATE_STEP, years[area]
        )
        yield Comment(
            _(
                "With the open group {group} placed at age {used:.1f}, completeness is {value:.3f}; at {older:.1f} it "
                "would be {if_older:.3f}. A growth rate {step:.3f} lower or higher would give {if_slower:.3f} or "
                "{if_faster:.3f}.",
                group=ages.labels[-1],
                used=mids[0],
                older=mids[1],
                value=by_mid[0],
                if_older=by_mid[1],
                step=_RATE_STEP,
                if_slower=by_rate[0],
                if_faster=by_rate[1],
            )
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="preston_1978",
    title=_("Preston's method (1978)"),
    topic="death_registration",
    premise="stable",
    references=(references.PRESTON_1978, references.MENDEZ),
    idea=_(
        "In a stable population, the growth rate and the ages at which people die fix the death rate, however many "
        "deaths go unregistered. Completeness is the registered death rate divided by that one."
    ),
    formula=r"c = \dfrac{D(a+)}{P(a+)}\cdot\dfrac{S-1}{r},\qquad S=\sum_{x\geq a}\dfrac{D(x)}{D(a+)}\,e^{\,r\,(m-a)}",
    symbols=_(
        "D(x): yearly registered deaths in a group, and m its middle age; P(a+) and D(a+): population and deaths from "
        "the first age used, a, up; r: growth rate; c: completeness."
    ),
    assumptions=(assumptions.STABLE, assumptions.CLOSED, assumptions.EVEN_COMPLETENESS, assumptions.TRUE_AGES),
    needs=CENSUS_AND_DEATHS,
    options=PrestonOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate,
    sensitive_to=sensitivity.STABLE_AGES,
)
