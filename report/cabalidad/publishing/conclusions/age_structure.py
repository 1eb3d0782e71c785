"""Conclusions from standardization: how much of the differences in crude death rates is due to age structure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cabalidad.common.text import Message, unaccented
from cabalidad.methods.direct.shared import RATE_PER_1000
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions.measurements import on_wrong_counts
from cabalidad.publishing.conclusions.quantities import CRUDE_RATE, E5
from cabalidad.publishing.conclusions.registration import by_age
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.report_context import AreaResult
from cabalidad.quality.counts import totals
from cabalidad.study.ages import Ages

_LEVEL, _APART = 0.03, 0.1
"""Two rates within the first share of each other are level, and beyond the second they are apart."""
_MOST_SEARCHED = 30


@dataclass(frozen=True)
class AreaRates:
    """One area's registered rates, per 1. The arrays are by the age groups of the standard."""

    area: str
    years: str
    crude: float
    direct: float
    indirect: float
    people: np.ndarray
    death_rates: np.ndarray
    shares_at_standard_ages: np.ndarray
    shares_at_standard_rates: np.ndarray
    """This and the field above hold the shares of deaths by age, without the effect of mortality or of structure."""

    @property
    def standardized(self) -> float:
        return self.direct if math.isfinite(self.direct) else self.indirect


@dataclass(frozen=True)
class Split:
    """The excess of one area's crude rate over another's, and the part of it that is left once standardized."""

    higher: AreaRates
    lower: AreaRates

    @property
    def crude(self) -> float:
        return self.higher.crude - self.lower.crude

    @property
    def mortality(self) -> float:
        return self.higher.standardized - self.lower.standardized

    @property
    def structure(self) -> float:
        return self.crude - self.mortality


@dataclass(frozen=True)
class Standardization:
    standard: Message | None
    """The area whose population and rates are the standard, or None if all are pooled."""
    ages: Ages
    areas: list[AreaRates]
    """The areas, from the highest standardized rate down."""
    split: Split
    """The pair that the authors chose, or else the highest and the lowest crude rate."""
    drawn_level: Split | None
    """A pair that is apart in its crude rates and level in the standardized ones."""
    cases: list[tuple[MethodRun, AreaResult]]
    weighs_infants_by_births: bool

    @property
    def by_name(self) -> list[AreaRates]:
        """The areas in the order that they have in every table with a column for each."""
        return sorted(self.areas, key=lambda area: (unaccented(area.area).casefold(), area.area))


def standardization(setting: Setting) -> Iterator[Standardization]:
    direct, indirect = setting.run("direct_standardization"), setting.run("indirect_standardization")
    run = direct or indirect
    adjusted = any(measurement.basis != "registered" for measurement in setting.latest(E5, setting.parts))
    if run is None or (adjusted and not setting.context.configured(run)):  # raw rates would rival the adjusted ones
        return
    with_ages = [rates for area in setting.parts if (rates := _rates_of(setting, area))]
    if len({ages for ages, _rates in with_ages}) != 1 or len(with_ages) < 2:
        return
    areas = sorted((rates for _ages, rates in with_ages), key=lambda rates: -rates.standardized)
    by_name = {area.area: area for area in areas}
    chosen = [by_name[name] for name in (direct and direct.options[setting.sex].compare) or () if name in by_name]
    by_crude = sorted(chosen if len(chosen) == 2 else areas, key=lambda rates: -rates.crude)
    pairs = [Split(*sorted(pair, key=lambda rates: -rates.crude)) for pair in combinations(areas[:_MOST_SEARCHED], 2)]
    level = [
        pair
        for pair in pairs
        if abs(pair.mortality) < _LEVEL * pair.lower.standardized and pair.crude > _APART * pair.lower.crude
    ]
    split = Split(by_crude[0], by_crude[-1])
    cases = [
        (run, area_result)
        for run in (direct, indirect)
        if run and (area_result := setting.last_case(run.method.id, split.higher.area, setting.sex))
    ]
    options, drawn_level = run.options[setting.sex], max(level, key=lambda pair: pair.crude, default=None)
    yield Standardization(
        options.standard, with_ages[0][0], areas, split, drawn_level, cases, options.infant_weight == "births"
    )


def _rates_of(setting: Setting, area: str) -> tuple[Ages, AreaRates] | None:
    direct, indirect = (
        setting.last_case(f"{kind}_standardization", area, setting.sex) for kind in ("direct", "indirect")
    )
    area_result = direct or indirect
    if area_result is None:
        return None
    labels = by_age(area_result, "expected_death_share")[0]
    ages = Ages.cut_at(int(label.rstrip("+").split("-")[0]) for label in labels)
    unknown = np.full(len(ages), np.nan)

    def value_of(case: AreaResult | None, indicator: str) -> float:
        return float(case.result.get(indicator)[case.position]) if case else math.nan

    def column(case: AreaResult | None, indicator: str) -> np.ndarray:
        its_labels, values = by_age(case, indicator) if case else ([], unknown)
        return values if its_labels == labels else unknown

    rate = value_of(area_result, "standardized_rate")
    crude = rate + value_of(direct, "structure_effect") if direct else rate / value_of(indirect, "structure_index")
    if (
        not (CRUDE_RATE.is_possible(crude) and CRUDE_RATE.is_possible(rate))
        or on_wrong_counts(area_result.result)[area_result.position]
    ):
        return None
    census = area_result.result.case.sources[0]
    people = totals(census, ages)[area_result.position] if census.ages.merges_into(ages) else unknown
    return ages, AreaRates(
        area,
        area_result.period,
        crude,
        value_of(direct, "standardized_rate"),
        value_of(indirect, "standardized_rate"),
        people,
        _death_rates(setting, direct) if direct and setting.few_parts else unknown,
        column(direct, "expected_death_share"),
        column(indirect, "expected_death_share"),
    )


def _death_rates(setting: Setting, direct: AreaResult) -> np.ndarray:
    columns = setting.context.exhibits(direct, Worksheet)[0].columns
    return next(np.asarray(column.values, float) / 1000 for column in columns if column.head is RATE_PER_1000)
