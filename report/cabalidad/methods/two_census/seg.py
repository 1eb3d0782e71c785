"""Bennett and Horiuchi's synthetic extinct generations."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import divide
from cabalidad.demography.summaries import summarise
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.age_ranges import add_spread
from cabalidad.methods.completeness import add_completeness
from cabalidad.methods.framework.exhibits import Chart, Curve, Exhibit, Points
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.equal_coverage import note_unequal_coverage
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.generations import SYMBOLS, reconstruction
from cabalidad.methods.two_census.options import SegOptions


def estimate(case: IntervalCase, options: SegOptions) -> Result:
    work = reconstruction(case, options)
    result, generations = work.result, work.generations
    rebuilt = generations.rebuild()
    used = work.choose_ages(lambda run: rebuilt.ratio[:, run])
    completeness = work.summary(rebuilt, used)
    add_completeness(result, completeness)
    spread = add_spread(result, used, completeness, lambda run: summarise(rebuilt.ratio[:, run], options.summary))
    work.report(rebuilt, used)
    note_unequal_coverage(case, result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        counted = generations.person_years[area]
        mean_rate = divide((rebuilt.growth[area] * counted).sum(), counted.sum())
        stable = replace(
            generations,
            deaths=generations.deaths[area],
            person_years=counted,
            growth=np.full(len(counted), mean_rate),
            open_e=rebuilt.open_e[area],
            migrants=0.0,
        )
        yield exhibit_parts.ratio_chart(
            _("Population rebuilt from the deaths, over that counted"),
            rebuilt.ratio[area],
            completeness[area],
            used,
            area,
            _(
                "A steady slope points to unequal census coverage or to migration; a rise at the oldest ages alone, to "
                "overstated ages."
            ),
            [Curve(used.ages, stable.rebuild().ratio, _("With one growth rate for all ages"))],
        )
        middles, years = work.data.ages.starts[:-1] + 2.5, work.data.years
        yield Chart(
            _("Counted and rebuilt population"),
            AGE,
            _("Mean population"),
            [
                Points(middles, counted[:-1] / years, _("Counted"), joined=True),
                Curve(middles, rebuilt.population[area] / years, _("Rebuilt from the deaths")),
            ],
        )
        yield work.worksheet(_("The population rebuilt from the deaths"), rebuilt, generations.person_years, area)
        yield from spread.exhibits(area)

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="seg",
    title=_("Synthetic extinct generations (SEG)"),
    topic="death_registration",
    premise="equal_censuses",
    references=(references.BENNETT_HORIUCHI_1981, references.BENNETT_HORIUCHI_1984),
    idea=_(
        "Everyone now at a given age will die at some later one. Today's deaths above that age, enlarged by the growth "
        "rates of the age groups between, therefore rebuild the number now at it. Completeness is the rebuilt "
        "population over the counted one. The population need not be stable."
    ),
    formula=r"N(x) = N(x+5)\,e^{5r(x)} + D(x)\,e^{2.5r(x)},\qquad c\approx\dfrac{2.5\,[N(x)+N(x+5)]}{P(x)}",
    symbols=SYMBOLS,
    assumptions=assumptions.WITH_EQUAL_CENSUSES,
    needs=GROWTH_AND_DEATHS,
    options=SegOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
