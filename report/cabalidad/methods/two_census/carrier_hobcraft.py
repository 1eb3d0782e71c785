"""Carrier and Hobcraft's level of mortality from ten-year survival between censuses."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.cohorts import SurvivalChains, carrier_hobcraft_chains, carrier_hobcraft_level
from cabalidad.demography.model_tables import ModelFamily, model_family
from cabalidad.methods import assumptions, exhibit_parts, references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.framework.exhibits import Column, Exhibit, Worksheet, padded
from cabalidad.methods.framework.headlines import E0
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import CENSUSES, IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare
from cabalidad.methods.shared_options import Family, OpenAge
from cabalidad.methods.two_census.assumptions import SAME_COVERAGE
from cabalidad.methods.two_census.whole_steps import in_whole_steps
from cabalidad.study.ages import Ages
from cabalidad.study.five_years import shared_five_years

_OPEN_AGE = 80
_OPEN_AGE_ORIGIN = _(
    "80, or the open age of the data if that is lower. Rincón's 45 adds years to life expectancy if the population "
    "grows."
)
_LOWEST_SAFE_OPEN_AGE = 70
_SLOW_GROWTH = 0.005
_HIGHEST_SURVIVAL = 1.02
"""Age heaping alone lifts a ratio a little above 1."""
_LEVELS_SHOWN = 5


class CarrierHobcraftOptions(Options):
    open_age: Annotated[OpenAge, About(_("All groups from this age up are merged into one."), _OPEN_AGE_ORIGIN)] = None
    family: Family = "west"
    level_choice: Annotated[
        Literal["interpolate", "nearest"],
        About(
            _("Interpolate between the model's whole levels, or take the nearest."),
            _("Whole levels are 2.5 years of life expectancy apart."),
        ),
    ] = "interpolate"


def estimate(case: IntervalCase, options: CarrierHobcraftOptions) -> Result:
    result = Result(case)
    open_age = options.open_age
    if open_age is None:
        open_age = min(_OPEN_AGE, int(shared_five_years(case.sources).starts[-1]))
        result.choose("open_age", open_age, _OPEN_AGE_ORIGIN)
    data = prepare(case, result, open_age, migration=False)
    if data.ages.first:
        raise CannotEstimate(_("The method needs the groups 0-4 and 5-9 of both censuses."))
    moved = in_whole_steps(data, result, steps=2)
    chains = carrier_hobcraft_chains(moved.first, moved.second)
    family = model_family(options.family, case.sex)
    level = carrier_hobcraft_level(chains, family, options.level_choice == "nearest")
    cohorts = [*data.ages.labels[:-3], f"{open_age - 10}+"]
    _judge(result, chains, level, cohorts)
    result.caution(
        (open_age < _LOWEST_SAFE_OPEN_AGE) & (data.growth[:, -1] > _SLOW_GROWTH),
        "open_group_grows",
        _(
            "The method takes the group {group} as stationary, but it grows by {rate:.1%} a year and so is younger. "
            "With so low an open age, that can add several years to life expectancy.",
            group=data.ages.labels[-1],
            rate=data.growth[:, -1],
        ),
    )
    result.caution(
        _has_migrants(case),
        "migration_ignored",
        _("The study records migration, which this method cannot tell from mortality."),
    )
    result.add("e", family.read(lambda table: table.expectancy(), level), 0)
    result.add("level", level)
    result.add("survival", chains.survival, cohorts, doubtful=chains.survival > 1)
    result.add("relative_person_years", chains.relative_years, data.ages.labels[:-1])
    for name in ("open_factor", "weight_0_4", "weight_5_9"):
        result.add(name, getattr(chains, name))

    def exhibits(area: int) -> Iterator[Exhibit]:
        own = SurvivalChains(*(values[area] for values in chains))
        yield _chains_sheet(data.ages, moved.first[area], moved.second[area], own)
        yield _levels_sheet(own, family, level[area])

    result.exhibits = exhibits
    return result


def _judge(result: Result, chains: SurvivalChains, level: Array, cohorts: list[str]) -> None:
    result.fail(
        chains.survival[:, -1] >= 1,
        "open_cohort_grows",
        _("The cohort aged {age} did not shrink between the censuses, so no life table fits.", age=cohorts[-1]),
    )
    result.fail(
        np.isnan(level), "outside_model", _("No level of the model family has the survival that the censuses show.")
    )
    highest = chains.survival.max(axis=-1)
    grows = _(
        "The cohort aged {age} grew between the censuses (survival {value:.3f}), through undercount, misstated ages or "
        "immigration. Its ratio was kept.",
        age=np.array(cohorts, dtype=object)[chains.survival.argmax(axis=-1)],
        value=highest,
    )
    result.note((highest > 1) & (highest <= _HIGHEST_SURVIVAL), "survival_above_one", grows)
    result.caution(highest > _HIGHEST_SURVIVAL, "survival_above_one", grows)


def _has_migrants(case: IntervalCase) -> Mask:
    given = [series.values["net_migrants"].any(axis=-1) for series in case.interval.events("migration")]
    return np.any([np.zeros(len(case), bool), *given], axis=0)


def _chains_sheet(ages: Ages, first: Array, second: Array, chains: SurvivalChains) -> Worksheet:
    relative, rows = padded(chains.relative_years, after=1), np.arange(len(ages))
    from_0, from_5 = (np.where(rows % 2 == start, relative, np.nan) for start in (0, 1))
    return Worksheet(
        _("Ten-year survival, chained"),
        [
            Column(AGE_GROUP, ages.labels),
            exhibit_parts.counts(exhibit_parts.FIRST_CENSUS, first, "P₁"),
            exhibit_parts.counts(exhibit_parts.SECOND_CENSUS, second, "P₂"),
            Column(_("Survival"), padded(chains.survival, after=2), ".5f", "s"),
            Column(_("Chain from 0-4"), from_0, ".5f", "L(x) / L(0)", np.nansum(from_0)),
            Column(_("Chain from 5-9"), from_5, ".5f", "L(x) / L(5)", np.nansum(from_5)),
        ],
        _(
            "The last survival ratio is that of everyone from that age up, and gives K = {factor:.5f}. Each chain's "
            "total plus K times its last term is its weight: {first:.5f} and {second:.5f}.",
            factor=chains.open_factor,
            first=chains.weight_0_4,
            second=chains.weight_5_9,
        ),
    )


def _levels_sheet(chains: SurvivalChains, family: ModelFamily, level: float) -> Worksheet:
    levels = np.clip(round(level) - _LEVELS_SHOWN // 2, 1, 26 - _LEVELS_SHOWN) + np.arange(_LEVELS_SHOWN)
    tables = family.at_level(levels)
    own, young, older = tables.person_years(0), tables.person_years(0, 5), tables.person_years(5, 10)
    implied = chains.life_years(young, older)
    return Worksheet(
        _("The model level that agrees with the censuses"),
        [
            Column(_("Level"), levels, ".0f"),
            Column(_("Years of life in the model"), own, ".3f", "T(0)"),
            Column(_("Years lived at 0-4"), young, ".4f", "L(0)"),
            Column(_("Years lived at 5-9"), older, ".4f", "L(5)"),
            Column(_("Years of life from the censuses"), implied, ".3f", "T*"),
            Column(exhibit_parts.RATIO, own / implied, ".3f", "T(0) / T*"),
        ],
    )


METHOD = Method(
    id="carrier_hobcraft",
    title=_("Carrier and Hobcraft's intercensal survival"),
    topic="adult_mortality",
    premise="equal_censuses",
    references=(references.CARRIER_HOBCRAFT, references.RINCON_1979),
    idea=_(
        "Two censuses ten years apart show what share of each cohort survived. Chained together, those shares give a "
        "whole life table but for its first ten years. The estimate is the model table whose first ten years, carried "
        "on by the chains, lead back to its own life expectancy."
    ),
    formula=r"T^{*} = w_0\,L(0) + w_5\,L(5) = T(0),\qquad K=\dfrac{s}{1-s}",
    symbols=_(
        "L(0), L(5) and T(0): years lived at 0-4, at 5-9 and in all, in a model table; w₀ and w₅: sums of the chained "
        "survival ratios, closed with K; s: survival of the open cohort."
    ),
    assumptions=(SAME_COVERAGE, assumptions.EVEN_COVERAGE, assumptions.CLOSED, assumptions.FAMILY_FITS),
    needs=CENSUSES,
    options=CarrierHobcraftOptions,
    headlines=(E0,),
    estimate=estimate,
    sensitive_to=sensitivity.EQUAL_CENSUSES,
)
