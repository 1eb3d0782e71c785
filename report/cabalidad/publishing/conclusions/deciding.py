"""The one step that turns an analysis into a ranked list of conclusions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from cabalidad.publishing.conclusions import comparison, differences, mortality, outlook, quantities
from cabalidad.publishing.conclusions.age_structure import Standardization, standardization
from cabalidad.publishing.conclusions.ages import AgeReporting, age_reporting
from cabalidad.publishing.conclusions.comparison import Adoption, AreaDepartures, MethodsCompared
from cabalidad.publishing.conclusions.differences import AreaSpread, AreaTrends, SexGap, Trend
from cabalidad.publishing.conclusions.faults import Fault, Repair, faults, repairs
from cabalidad.publishing.conclusions.grounds import Grounds, grounds
from cabalidad.publishing.conclusions.mortality import ChildMethods, DatedReports, Hump, Level, LifeTables
from cabalidad.publishing.conclusions.outlook import Fitness, Limit, Remedy
from cabalidad.publishing.conclusions.registration import (
    Cohorts,
    Evidence,
    Registration,
    ShiftedRatios,
    Tally,
    cohorts,
    evidence,
    registration,
    shifted_ratios,
    tallies,
)
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.report_context import ReportContext

Result = Registration | Tally | Level | Hump | Trend | AreaTrends | AreaSpread | SexGap | Cohorts | Standardization
Support = (
    Evidence
    | ShiftedRatios
    | LifeTables
    | ChildMethods
    | DatedReports
    | MethodsCompared
    | Adoption
    | AreaDepartures
    | Grounds
)
Caveat = AgeReporting | Fault | Repair | Limit | Fitness | Remedy
Conclusion = Result | Support | Caveat
Kind = TypeVar("Kind", bound=Conclusion)


@dataclass(frozen=True)
class Conclusions:
    setting: Setting
    ranked: list[Conclusion]
    """What was found comes first, in the order of its interest; then what supports it; then what qualifies it."""

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [conclusion for conclusion in self.ranked if isinstance(conclusion, kind)]

    def first(self, kind: type[Kind]) -> Kind | None:
        return next(iter(self.all(kind)), None)


def decide(context: ReportContext) -> Conclusions:
    setting = Setting(context)
    verdict, by_cohort = next(registration(setting), None), next(cohorts(setting), None)
    counted, found_faults, limits = list(tallies(setting)), faults(setting, by_cohort), outlook.limits(setting)
    of_parts = next((tally for tally in counted if tally.level == "parts"), None)
    graphs, by_structure = next(evidence(setting), None), next(standardization(setting), None)
    ranked: list[Conclusion] = [
        *_results(setting, verdict, counted, by_cohort, by_structure),
        *comparison.adoption(setting),
        *comparison.area_departures(setting),
        *comparison.methods_compared(setting, found_faults),
        *filter(None, [graphs]),
        *shifted_ratios(setting),
        *mortality.life_tables(setting),
        *mortality.child_methods(setting),
        *mortality.dated_reports(setting),
        *grounds(setting, graphs, by_structure),
        *age_reporting(setting),
        *found_faults,
        *repairs(setting),
        *limits,
        *outlook.fitness(setting, found_faults),
        *outlook.remedies(setting, verdict, of_parts, found_faults, limits),
    ]
    return Conclusions(setting, ranked)


def _results(
    setting: Setting,
    verdict: Registration | None,
    counted: list[Tally],
    by_cohort: Cohorts | None,
    by_structure: Standardization | None,
) -> Iterable[Result]:
    years = (
        {quantities.BIRTH_COMPLETENESS: by_cohort.span(True), quantities.CHILD_COMPLETENESS: by_cohort.span(False)}
        if by_cohort
        else {}
    )
    humps = list(mortality.humps(setting))
    levels = _by_interest(list(mortality.levels(setting, years)), bool(verdict), bool(humps))
    leading = int(setting.lead is not None) if counted else 2 if humps else 1 if by_cohort and not verdict else 3
    yield from filter(None, [verdict])
    yield from levels[:leading]
    yield from humps
    yield from filter(None, [by_cohort])
    yield from counted
    yield from filter(None, [by_structure])
    yield from differences.area_trends(setting)
    yield from differences.trends(setting)
    yield from differences.area_spreads(setting)
    yield from differences.sex_gaps(setting)
    yield from levels[leading:]


def _by_interest(levels: list[Level], with_verdict: bool, with_hump: bool) -> list[Level]:
    """One life expectancy is enough to lead with. Under a hump, the figures that lead are those that show it."""
    first = [quantities.E5, quantities.Q15_60] if with_hump else []
    first += [] if with_verdict else [quantities.BIRTH_COMPLETENESS, quantities.CHILD_COMPLETENESS]
    order = list(dict.fromkeys([*first, *quantities.QUANTITIES]))
    levels = sorted(levels, key=lambda level: order.index(level.measurement.quantity))
    further = [level for level in levels if level.measurement.quantity.indicator == "e"][1:]
    levels = [replace(level, repeats_another=level in further) for level in levels]
    return sorted(levels, key=lambda level: (level.measurement.basis == "assumed", level.repeats_another))
