"""Net migration by age, as what growth and mortality leave unexplained."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import divide
from cabalidad.demography.variable_r.flows import NetMigration, net_migration
from cabalidad.methods import references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.framework.exhibits import (
    Chart,
    Column,
    Comment,
    Curve,
    Exhibit,
    Layer,
    Points,
    ReferenceLine,
    Worksheet,
)
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.inputs import gather, registered_births
from cabalidad.methods.variable_r.life_tables import own_table, required_life_table
from cabalidad.methods.variable_r.options import TableOptions, UseBirths
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas

MIGRATION_RATE = Headline("net_migration_rate", _("Net migration rate, per 1,000"), "i", ".1f", per=1000)
_MOST_BEYOND_BIRTHS = 0.04
_COVERAGE_STEP = 0.01


class MigrationOptions(TableOptions):
    migration: Annotated[
        bool,
        About(_("Show the recorded migration beside the estimate."), _("It is shown if the study has it.")),
    ] = True
    max_age: Annotated[
        int,
        Field(ge=14, le=120),
        About(_("Last age used."), _("At older ages, errors in ages and in mortality swamp migration.")),
    ] = 69
    use_births: UseBirths = True


def estimate(case: IntervalCase, options: MigrationOptions) -> Result:
    single = single_year_areas(case, own_table(case, options)) & (not case.interval.has_censuses)
    origin = _("Single years only with true person-years: those worked out from two censuses are too rough.")
    return at_best_width(options, single, lambda width: _estimate(case, options, width), origin)


def _estimate(case: IntervalCase, options: MigrationOptions, width: int) -> Result:
    result = Result(case)
    table = required_life_table(case, options, result, width)
    inputs = gather(case, options, result, width, table, need_open=False)
    ages, growth, people = inputs.ages, inputs.own_growth, inputs.person_years
    births = None
    if options.use_births and ages.first == 0:
        births = registered_births(case, inputs, options.sex_ratio_at_birth, result)
    years = table.years(ages, growth)
    flows = net_migration(growth, people, years)
    if births is not None:
        # An area without births keeps the other groups, which do not depend on them.
        known, with_births = np.isfinite(births)[:, None], net_migration(growth, people, years, births)
        flows = NetMigration(*(np.where(known, *pair) for pair in zip(with_births, flows, strict=True)))
    rows = slice(min(len(growth.middles) - 1, int((ages.ends <= options.max_age + 1).sum())))
    if rows.stop < 2:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    rates = flows.rates[:, rows]
    migrants = rates * people[:, rows]
    counted = np.isfinite(rates)
    result.fail(
        ~counted[:, 1:].all(axis=-1), "no_estimate", _("Some age groups are empty, so migration cannot be measured.")
    )
    total = np.where(counted, migrants, 0).sum(axis=-1)
    overall = divide(total, (people[:, rows] * counted).sum(axis=-1))
    result.add("net_migration_rate", rates, ages.labels[rows])
    result.add("net_migration_rate", overall)
    result.add("net_migrants", migrants, ages.labels[rows])
    result.add("net_migrants", total)
    result.caution(
        rates[:, 0] * width > _MOST_BEYOND_BIRTHS,
        "children_beyond_births",
        _(
            "There are {excess:.0%} more young children than the registered births explain, and they are counted as "
            "immigrants. If births go unregistered, set use_births = false.",
            excess=np.expm1(rates[:, 0] * width),
        ),
    )
    table.caution_if_model(result)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(
            _(
                "Arrivals less departures at ages {first} to {last} come to {total:+,.0f}, or {rate:+.1f} per 1,000 a "
                "year. Every error of coverage or mortality is read as migration: a second census 1% more complete "
                "than the first would by itself add {bias:.1f} per 1,000.",
                first=int(ages.starts[counted[area].argmax()]),
                last=int(ages.ends[rows][-1]) - 1,
                total=total[area],
                rate=1000 * overall[area],
                bias=1000 * np.log1p(_COVERAGE_STEP) / inputs.data.years,
            )
        )
        middles = growth.middles[rows]
        layers: list[Layer] = [ReferenceLine(0), Points(middles, 1000 * rates[area], _("Estimated"), joined=True)]
        if inputs.data.migrants[area].any():
            layers.append(Curve(middles, 1000 * inputs.data.migration_rate[area, rows], wording.RECORDED))
        yield Chart(_("Net migration by age"), AGE, MIGRATION_RATE.label, layers)
        yield Worksheet(
            _("Net migration by age"),
            [
                Column(AGE_GROUP, ages.labels[rows]),
                Column(wording.PERSON_YEARS, people[area, rows], ",.0f", "P"),
                Column(wording.GROWTH_RATE, growth.rates[area, rows], ".5f", "r"),
                Column(wording.CUMULATED_GROWTH, growth.to_middle[area, rows], ".4f", "S"),
                Column(wording.TABLE_YEARS, years[area, rows], ".4f", "L"),
                Column(_("Cumulated to the middle"), flows.to_middle[area, rows], ".4f", "J"),
                Column(_("Cumulated to the start"), flows.to_start[area, rows], ".4f", "Z"),
                Column(_("Net migration rate"), rates[area], "+.5f", "i", overall[area]),
                Column(_("Net migrants"), migrants[area], "+,.0f", "i·P", total[area]),
            ],
            place=inputs.place,
        )

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="net_migration",
    title=_("Net migration from growth rates"),
    topic="population_dynamics",
    premise="true_growth",
    references=(references.PRESTON_COALE,),
    idea=_(
        "Without migration, growth rates and the life table would explain the whole age distribution. What they leave "
        "unexplained from one age to the next is net migration. In a population known to be closed, the same figures "
        "measure the errors in the growth rates."
    ),
    formula=r"J(x) = \ln\dfrac{P(x)}{B\,L(x)} + S(x),\qquad i(x) = \dfrac{J(x+n)-J(x-n)}{2n}",
    symbols=_(
        "P(x): person-years in a group n years wide; B: births, which matter only for the first group; L(x): "
        "life-table years; S(x): growth rates cumulated to the middle of the group; i(x): rate of net immigration."
    ),
    assumptions=(
        wording.SAME_COVERAGE,
        wording.TABLE_IS_RIGHT,
        _("The censuses count all ages equally well, and ages are about right."),
    ),
    needs=GROWTH,
    options=MigrationOptions,
    headlines=(MIGRATION_RATE,),
    estimate=estimate,
    sensitive_to=(*GRAVEST, *sensitivity.SINGLE_GROUPS),
)
