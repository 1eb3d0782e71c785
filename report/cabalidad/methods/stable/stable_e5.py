"""Life expectancy at age 5 from one census and a growth rate."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import mid_ages
from cabalidad.demography.stable import stable_e5, stationary_population
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP, five_year_groups
from cabalidad.methods.framework.exhibits import Column, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import E5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.stable.cases import CENSUS, CensusCase
from cabalidad.methods.stable.growth import caution_if_not_stable, growth_rate
from cabalidad.methods.stable.options import MidAgeOptions
from cabalidad.methods.stable.preparation import from_age, open_mid_age
from cabalidad.study.five_years import in_groups

_PLAUSIBLE_E5 = (30, 85)


class StableE5Options(MidAgeOptions):
    l5_divisor: Annotated[
        float,
        Field(gt=4, le=5),
        About(_("Years lived between ages 5 and 10 by each child who reaches 5."), _("Méndez's empirical value.")),
    ] = 4.9


def estimate(case: CensusCase, options: StableE5Options) -> Result:
    result = Result(case)
    ages = from_age(five_year_groups(result, [case.census], options.open_age), 5)
    rate = growth_rate(case, options.growth_rate, result)
    population = in_groups(case.census, ages).counts
    middles = mid_ages(ages.starts, open_mid_age(case, options, int(ages.starts[-1]), rate, result))
    stationary = stationary_population(population, rate, middles)
    e5 = stable_e5(stationary, options.l5_divisor)

    result.fail(~np.isfinite(e5), "no_estimate", _("Nobody was counted at ages 5-9, or nobody died at ages 40-59."))
    result.add("e", e5, 5)
    result.add("stationary_population", stationary, ages.labels)
    result.caution(
        (e5 < _PLAUSIBLE_E5[0]) | (e5 > _PLAUSIBLE_E5[1]),
        "implausible_expectancy",
        _(
            "A life expectancy of {years:.1f} years at age 5 is not credible: the growth rate is wrong, ages 5-9 are "
            "miscounted, or the population is not stable.",
            years=e5,
        ),
    )
    caution_if_not_stable(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        total = stationary[area].sum()
        yield Worksheet(
            _("The stationary population behind the census"),
            [
                Column(AGE_GROUP, ages.labels),
                Column(_("Middle age"), middles[area], ".1f", "m"),
                Column(_("Population"), population[area], ",.0f", "P(x)", population[area].sum()),
                Column(_("Stationary population"), stationary[area], ",.0f", "P(x)·exp(r·m)", total),
            ],
            _(
                "With r = {rate:.5f}, e(5) = {total:,.0f} / ({first:,.0f} / {divisor:.2f}) = {e5:.1f} years.",
                rate=rate[area],
                total=total,
                first=stationary[area, 0],
                divisor=options.l5_divisor,
                e5=e5[area],
            ),
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="stable_e5",
    title=_("Life expectancy from the stable age structure"),
    topic="adult_mortality",
    premise="stable",
    references=(references.MENDEZ,),
    idea=_(
        "Each age group of a growing population comes from a smaller number of births than the one below it. Undoing "
        "that growth leaves the stationary population of the life table, from which life expectancy at age 5 is read. "
        "A miscount at ages 5-9 passes straight into the result."
    ),
    formula=r"e(5) = k\,\dfrac{\sum_{x\geq 5} L(x)}{L(5)},\qquad L(x) = P(x)\,e^{\,r\,m}",
    symbols=_(
        "P(x): population of the five-year group from age x, and m its middle age; r: growth rate; k: years lived "
        "between ages 5 and 10 by each child who reaches 5."
    ),
    assumptions=(assumptions.STABLE, assumptions.CLOSED, assumptions.EVEN_COVERAGE, assumptions.TRUE_AGES),
    needs=CENSUS,
    options=StableE5Options,
    headlines=(E5,),
    estimate=estimate,
    sensitive_to=sensitivity.STABLE_AGES,
)
