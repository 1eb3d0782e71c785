"""Three curves of survivors that coincide in a stable population with sound data."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import divide, from_age_up, mid_ages
from cabalidad.demography.stable import stationary_population, survival_from_deaths
from cabalidad.demography.survivor_curves import survival_from_population, survival_from_rates
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP, five_year_groups
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Curve, Exhibit, Points, Worksheet, padded
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FiveYearAge
from cabalidad.methods.stable.cases import CENSUS_AND_DEATHS, CensusCase
from cabalidad.methods.stable.growth import caution_if_not_stable, growth_rate
from cabalidad.methods.stable.options import MidAgeOptions, MovePopulation
from cabalidad.methods.stable.preparation import at_time_of_deaths, first_age, from_age, open_mid_age
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import yearly_mean, years_covered
from cabalidad.study.five_years import in_groups

_COMPARED_AGE = 60
_FROM_POPULATION, _FROM_DEATHS, _FROM_RATES = _("From the census"), _("From the deaths"), _("From the death rates")


class ThreeTablesOptions(MidAgeOptions):
    min_age: Annotated[
        FiveYearAge, Field(ge=5), About(_("The age at which the three curves equal 1."), _("As in Mina."))
    ] = 10
    move_population: MovePopulation = None


def estimate(case: CensusCase, options: ThreeTablesOptions) -> Result:
    result = Result(case)
    shared = five_year_groups(result, case.sources, options.open_age)
    # The people who reach the first age are read from the groups on either side of it.
    first = first_age(Ages(shared.groups[1:]), options.min_age, options, result)
    census = in_groups(case.census, from_age(shared, first - 5)).counts
    ages = from_age(shared, first)
    rate = growth_rate(case, options.growth_rate, result)
    population = at_time_of_deaths(case, census[:, 1:], rate, options.move_population, result)
    deaths = yearly_mean(case.deaths, ages)
    middles = mid_ages(ages.starts, open_mid_age(case, options, int(ages.starts[-1]), rate, result))
    years_lived, by_population = survival_from_population(census, rate)
    weighted = stationary_population(deaths, rate, middles - first)
    by_deaths = survival_from_deaths(weighted)
    death_rates = divide(deaths, population)
    by_rates = survival_from_rates(death_rates)

    result.fail(~deaths.any(axis=-1), "no_deaths", _("No deaths are registered from age {age} up.", age=first))
    result.add("lx_population", by_population, ages.starts[:-1], doubtful=by_population > 1)
    result.add("lx_deaths", by_deaths, ages.starts)
    result.add("lx_rates", by_rates, ages.starts)
    caution_few_deaths(result, deaths.sum(axis=-1) * years_covered(case.deaths))
    caution_if_not_stable(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Chart(
            _("Three curves of survivors"),
            AGE,
            _("Survivors of those aged {age}", age=first),
            [
                Points(ages.starts[:-1], by_population[area], _FROM_POPULATION, joined=True),
                Curve(ages.starts, by_deaths[area], _FROM_DEATHS),
                Curve(ages.starts, by_rates[area], _FROM_RATES),
            ],
            note=_("Unregistered deaths lift only the curve from the rates. Misstated ages make the census's jagged."),
        )
        is_moved = not np.array_equal(population[area], census[area, 1:])
        yield Worksheet(
            _("Survivors from the census, from the deaths, and from both"),
            [
                Column(AGE_GROUP, ages.labels),
                Column(_("Population"), census[area, 1:], ",.0f", "P(x)"),
                *([Column(_("Population, moved"), population[area], ",.0f")] if is_moved else []),
                Column(_("Yearly deaths"), deaths[area], ",.0f", "D(x)"),
                Column("L(x)", padded(years_lived[area], after=1), ".4f", group=_FROM_POPULATION),
                Column("l(x)", padded(by_population[area], after=1), ".4f", group=_FROM_POPULATION),
                Column("w(x+)", from_age_up(weighted[area]), ",.0f", group=_FROM_DEATHS),
                Column("l(x)", by_deaths[area], ".4f", group=_FROM_DEATHS),
                Column("M(x)", death_rates[area], ".5f", group=_FROM_RATES),
                Column("l(x)", by_rates[area], ".4f", group=_FROM_RATES),
            ],
        )
        at = int(np.clip(np.searchsorted(ages.starts, _COMPARED_AGE), 1, len(ages) - 2))
        yield Comment(
            _(
                "Survival from age {first} to {age:.0f} is {population:.3f} by the census, {deaths:.3f} by the ages at "
                "death and {rates:.3f} by the registered death rates.",
                first=first,
                age=ages.starts[at],
                population=by_population[area, at],
                deaths=by_deaths[area, at],
                rates=by_rates[area, at],
            )
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="three_life_tables",
    title=_("Three life tables compared"),
    topic="death_registration",
    premise="stable",
    references=(references.PRESTON_1980, references.MINA),
    idea=_(
        "In a stable population, a life table can be had from the census alone, from the deaths alone, or from their "
        "quotient. With sound data the three agree. Only the last depends on how many deaths are registered, so a gap "
        "between it and the other two shows that deaths are missing."
    ),
    formula=r"L(x)=\dfrac{P(x)}{N(a)}\,e^{r(m-a)},\qquad w(x)=D(x)\,e^{r(m-a)},\qquad "
    r"q(x)=\dfrac{5\,M(x)}{1+2.5\,M(x)}",
    symbols=_(
        "P(x), D(x), M(x) and m: population, yearly deaths, death rate and middle age of a group; N(a): people who "
        "reach the first age, a, in a year; r: growth rate; L, w and q: years lived, deaths and probability of dying "
        "in the life tables."
    ),
    assumptions=(assumptions.STABLE, assumptions.CLOSED, assumptions.EVEN_COMPLETENESS, assumptions.TRUE_AGES),
    needs=CENSUS_AND_DEATHS,
    options=ThreeTablesOptions,
    headlines=(),
    estimate=estimate,
    sensitive_to=sensitivity.STABLE_AGES,
)
