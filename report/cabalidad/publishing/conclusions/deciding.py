"""The one step that turns an analysis into a ranked list of conclusions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from cabalidad.publishing.conclusions import comparison, differences, mortality, outlook, quantities
from cabalidad.publishing.conclusions.age_structure import Standardization, standardization
from cabalidad.publishing.conclusions.ages import AgeReporting, age_reporting
from cabalidad.publishing.conclusions.comparison import Adoption, AreaDepartures, AuthorsChoice, MethodsCompared
from cabalidad.publishing.conclusions.differences import AreaSpread, AreaTrends, SexGap, Trend
from cabalidad.publishing.conclusions.faults import Fault, Repair, faults, repairs
from cabalidad.publishing.conclusions.grounds import Grounds, grounds
from cabalidad.publishing.conclusions.late_registration import LateRegistration, late_registration
from cabalidad.publishing.conclusions.mortality import ChildMethods, DatedReports, Hump, LatestLevel, LifeTables
from cabalidad.publishing.conclusions.outlook import Fitness, Limit, Remedy
from cabalidad.publishing.conclusions.registration import (
    ChildCohorts,
    Registration,
    ShiftedRatios,
    StandardGraphs,
    Tally,
    cohorts,
    evidence,
    registration,
    shifted_ratios,
    tallies,
)
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.report_context import ReportContext

MainResult = (
    Registration
    | Tally
    | LatestLevel
    | Hump
    | Trend
    | AreaTrends
    | AreaSpread
    | SexGap
    | ChildCohorts
    | Standardization
)
Support = (
    StandardGraphs
    | ShiftedRatios
    | LifeTables
    | ChildMethods
    | DatedReports
    | MethodsCompared
    | Adoption
    | AuthorsChoice
    | AreaDepartures
    | Grounds
    | LateRegistration
)
Caveat = AgeReporting | Fault | Repair | Limit | Fitness | Remedy
Conclusion = MainResult | Support | Caveat
Kind = TypeVar("Kind", bound=Conclusion)


@dataclass(frozen=True)
class Conclusions:
    setting: Setting
    ranked: list[Conclusion]
    """The conclusions: the results in order of interest, then what supports them, then what qualifies them."""

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [conclusion for conclusion in self.ranked if isinstance(conclusion, kind)]

    def first(self, kind: type[Kind]) -> Kind | None:
        return next(iter(self.all(kind)), None)


def decide(context: ReportContext) -> Conclusions:
    setting = Setting(context)
    verdict, by_cohort = next(registration(setting), None), next(cohorts(setting), None)
    counted, data_faults, limits = list(tallies(setting)), faults(setting, by_cohort), outlook.limits(setting)
    of_parts = next((tally for tally in counted if tally.level == "parts"), None)
    graphs, by_structure = next(evidence(setting), None), next(standardization(setting), None)
    ranked: list[Conclusion] = [
        *_results(setting, verdict, counted, by_cohort, by_structure),
        *comparison.adoption(setting),
        *comparison.authors_choices(setting),
        *comparison.area_departures(setting),
        *comparison.methods_compared(setting, data_faults),
        *filter(None, [graphs]),
        *shifted_ratios(setting),
        *late_registration(setting),
        *mortality.life_tables(setting),
        *mortality.child_methods(setting),
        *mortality.dated_reports(setting),
        *grounds(setting, graphs, by_structure),
        *age_reporting(setting),
        *data_faults,
        *repairs(setting),
        *limits,
        *outlook.fitness(setting, data_faults),
        *outlook.remedies(setting, verdict, of_parts, data_faults, limits),
    ]
    return Conclusions(setting, ranked)


def _results(
    setting: Setting,
    verdict: Registration | None,
    counted: list[Tally],
    by_cohort: ChildCohorts | None,
    by_structure: Standardization | None,
) -> Iterable[MainResult]:
    """Yields the main results in the order in which the summary gives them."""
    years = (
        {quantities.BIRTH_COMPLETENESS: by_cohort.span(True), quantities.CHILD_COMPLETENESS: by_cohort.span(False)}
        if by_cohort
        else {}
    )
    humps = list(mortality.humps(setting))
    levels = _by_interest(list(mortality.levels(setting, years)), bool(verdict), bool(humps))
    # This many estimates come before the other results.
    if counted:
        leading = int(setting.lead is not None)
    elif humps:
        leading = 2
    else:
        leading = 1 if by_cohort and not verdict else 3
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


def _by_interest(levels: list[LatestLevel], with_verdict: bool, with_hump: bool) -> list[LatestLevel]:
    """Sorts the estimates by their interest to the reader.

    One life expectancy is enough to lead with. Under a hump, the estimates that lead are those that show it.
    """
    first = [quantities.E5, quantities.Q15_60] if with_hump else []
    first += [] if with_verdict else [quantities.BIRTH_COMPLETENESS, quantities.CHILD_COMPLETENESS]
    order = list(dict.fromkeys([*first, *quantities.QUANTITIES]))
    levels = sorted(levels, key=lambda level: order.index(level.measurement.quantity))
    further = [level for level in levels if level.measurement.quantity.indicator == "e"][1:]
    levels = [replace(level, repeats_another=level in further) for level in levels]
    return sorted(levels, key=lambda level: (level.measurement.basis == "assumed", level.repeats_another))
