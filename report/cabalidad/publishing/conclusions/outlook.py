"""What limits the conclusions, whether the estimates are fit for use, and what would help most."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.demography.joint_fit.explanation import explain
from cabalidad.methods.completeness import LOWEST_CORRECTABLE
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.differences import main_quantities
from cabalidad.publishing.conclusions.faults import Fault
from cabalidad.publishing.conclusions.measurements import Measurement, remarked
from cabalidad.publishing.conclusions.registration import Registration, Tally
from cabalidad.publishing.conclusions.setting import Fit, Setting

LimitKind = Literal[
    "chosen",
    "children_unknown",
    "one_census",
    "most_missing",
    "wide",
    "deaths_in_part",
    "internal_migration",
    "children_short",
    "children_modelled",
    "children_from_register",
    "reports",
    "unadjusted",
    "model_only",
    "broad_groups",
    "sample",
    "oldest_cohort",
    "relative_to_census",
    "no_register",
]
RemedyKind = Literal[
    "check_counts",
    "register_adults",
    "register_areas",
    "register_children",
    "register_births",
    "same_population",
    "pool",
    "second_census",
    "ask_birth_dates",
    "yearly_deaths",
    "record_migration",
    "ask_women",
    "tabulate_deaths",
    "survey_coverage",
]

_MOST_OF_THE_WEIGHT = 0.5
_NEARLY_ALL = 0.75
"""The share of an interval that must have deaths. Below it, filling in the rest is a limit."""
_ALL_BUT = 0.975
"""A register less complete than this is worth improving."""
_TO_CHECK = ("errors", "wrong_counts", "abnormal_period", "too_many_children")
_MOST_REMEDIES, _MOST_NAMED = 4, 3


@dataclass(frozen=True)
class Limit:
    kind: LimitKind
    areas: list[str]
    everywhere: bool
    """Whether the limit holds of every area of which it could."""
    size: float = math.nan
    detail: str = ""
    """The years or the age that the limit concerns."""


@dataclass(frozen=True)
class Fitness:
    kind: Literal["fit", "partly", "guide", "registered", "unfit"]
    assumes_children: bool = False
    """Whether life expectancy at birth rests on a mortality of children that was not measured."""


@dataclass(frozen=True)
class Remedy:
    kind: RemedyKind
    size: float = math.nan
    areas: tuple[str, ...] = ()


def limits(setting: Setting) -> list[Limit]:
    """Lists the limits of the conclusions, from the one that matters most."""
    fits = [fit for fit in setting.fits if fit.measurable]
    estimates = [
        measurement for area in setting.subjects for measurement in setting.measurements.of_area(area, setting.sex)
    ]

    def of_fits(kind: LimitKind, holds: Callable[[Fit], object], size: float = math.nan) -> Limit:
        areas = [fit.area_result.area for fit in fits if holds(fit)]
        return Limit(kind, areas, len(areas) == len(fits), size)

    def of_estimates(kind: LimitKind, holds: Callable[[Measurement], bool]) -> Limit:
        areas = list(dict.fromkeys(estimate.area for estimate in estimates if holds(estimate)))
        return Limit(kind, areas, kind == "relative_to_census" or len(areas) == len(setting.subjects))

    def of_study(kind: LimitKind, holds: object) -> Limit:
        return Limit(kind, setting.subjects if holds else [], True)

    def assumed(fit: Fit) -> bool:
        return not (fit.corrected.children.measured[fit.at] or fit.corrected.unlike_models[fit.at])

    def from_register(fit: Fit) -> bool:
        return assumed(fit) and not (fit.corrected.children.short[fit.at] or fit.corrected.children.modelled[fit.at])

    covered = [share for fit in fits if (share := _share_with_deaths(fit)) < _NEARLY_ALL]
    without_register = all(
        verdict.obstacle == "no_deaths" for area in setting.subjects if (verdict := setting.verdict(area))
    )
    candidates = [
        of_fits("chosen", lambda fit: fit.corrected.adults.overridden),
        of_fits("children_unknown", lambda fit: fit.corrected.birth_estimates_unsafe[fit.at]),
        of_fits("one_census", lambda fit: fit.one_census and not fit.corrected.adults.overridden),
        of_fits("most_missing", lambda fit: fit.verdict.completeness[0] < LOWEST_CORRECTABLE),
        of_fits("wide", lambda fit: fit.corrected.adults.wide[fit.at] and not fit.one_census),
        of_fits("deaths_in_part", lambda fit: _share_with_deaths(fit) < _NEARLY_ALL, np.median(covered or [math.nan])),
        of_study("internal_migration", _areas_lack_migration(setting)),
        of_fits("children_short", lambda fit: assumed(fit) and fit.corrected.children.short[fit.at]),
        of_fits("children_modelled", lambda fit: assumed(fit) and fit.corrected.children.modelled[fit.at]),
        of_fits("children_from_register", from_register),
        of_estimates("reports", _rests_on_reports),
        of_estimates(
            "unadjusted",
            lambda measurement: (
                measurement.basis == "registered" and measurement.quantity is not quantities.INFANT_RATE
            ),
        ),
        of_estimates(
            "model_only", lambda measurement: measurement.basis == "one_method" and not _rests_on_reports(measurement)
        ),
        of_study("broad_groups", _has_broad_groups(setting)),
        *_samples(setting),
        *_oldest_cohort(setting),
        of_estimates("relative_to_census", lambda measurement: measurement.quantity.indicator.endswith("completeness")),
        of_study("no_register", without_register and estimates),
    ]
    return [limit for limit in candidates if limit.areas]


def _areas_lack_migration(setting: Setting) -> bool:
    parts = setting.parts if setting.lead is not None and "migration" not in setting.study.tables else []
    return any(fit.measurable for area in parts if (fit := setting.fit(area)))


def _has_broad_groups(setting: Setting) -> bool:
    results = (result for run in setting.context.of_topic("direct_rates") for result in run.results)
    return not setting.fits and any(remarked(result, "broad_groups").any() for result in results)


def _oldest_cohort(setting: Setting) -> Iterator[Limit]:
    """Yields a limit if the oldest cohort carries most of the weight of the fit."""
    fit = setting.lead_fit
    if fit and fit.measurable and not fit.corrected.adults.overridden:
        evidence = fit.corrected.adults.counts.evidence.of(slice(fit.at, fit.at + 1))
        weights = abs(explain(evidence).weights)
        if (share := weights[-1] / weights.sum()) > _MOST_OF_THE_WEIGHT:
            yield Limit("oldest_cohort", setting.subjects, True, share, f"{evidence.ledger.cohorts.ages[-1]:.0f}")


def _rests_on_reports(estimate: Measurement) -> bool:
    return estimate.from_reports or (estimate.basis == "estimated" and estimate.quantity is quantities.Q5)


def _share_with_deaths(fit: Fit) -> float:
    case = fit.result.case
    return case.interval.covered(case.deaths) if isinstance(case, IntervalCase) else 1.0


def _samples(setting: Setting) -> Iterator[Limit]:
    """Yields a limit if a census seems to be a sample: its counts are not whole numbers, while another's are."""
    areas: dict[str, list[str]] = {}
    for fit in setting.fits:
        censuses = [source for source in fit.result.case.sources if source.kind.name == "population"]
        weighted = [census for census in censuses if (census.values["population"][fit.at] % 1 > 0).any()]
        if 0 < len(weighted) < len(censuses):
            areas.setdefault(weighted[0].period.short, []).append(fit.area_result.area)
    for years, sampled in list(areas.items())[:1]:
        yield Limit("sample", sampled, len(sampled) == len(setting.fits), detail=years)


def fitness(setting: Setting, faults: list[Fault]) -> Iterator[Fitness]:
    """Yields the judgement on what use the estimates are fit for, if there is anything to judge."""
    of_parts = [
        measurement
        for quantity in main_quantities(setting.compared_quantities)
        for measurement in setting.latest(quantity, setting.parts)
    ]
    estimates = of_parts if setting.lead is None else setting.measurements.of_area(setting.lead, setting.sex)
    estimates = [estimate for estimate in estimates if estimate.basis != "assumed"]
    corrected = [estimate for estimate in estimates if estimate.basis != "registered"]
    doubtful = [estimate for estimate in corrected if estimate.doubtful]
    wrong = any(fault.kind == "wrong_counts" and fault.is_grave for fault in faults)
    if wrong and len(doubtful) == len(corrected):
        yield Fitness("unfit")
    elif estimates and not corrected:
        yield Fitness("registered")
    elif corrected and (
        len(doubtful) == len(corrected) or all(estimate.basis == "one_method" for estimate in corrected)
    ):
        yield Fitness("guide")
    elif corrected:
        marked = doubtful or any(measurement.doubtful and measurement.basis != "registered" for measurement in of_parts)
        assumed = any(measurement.basis == "assumed" for measurement in setting.latest(quantities.Q5, setting.subjects))
        yield Fitness("partly" if marked else "fit", assumed)


def remedies(
    setting: Setting, registration: Registration | None, tally: Tally | None, faults: list[Fault], limits: list[Limit]
) -> list[Remedy]:
    """Lists what the office should do.

    The remedies are ranked by the error or the loss that each would remove, not by the methods that it would allow.
    """
    faulty = {fault.kind: fault for fault in faults if fault.is_widespread}
    limited = {limit.kind: limit for limit in limits}
    obstacles = {verdict.obstacle for area in setting.subjects if (verdict := setting.verdict(area))}
    incomplete = registration is not None and registration.verdict.kind == "incomplete"
    lowest = tuple(verdict.area for verdict in tally.incomplete[:_MOST_NAMED]) if tally else ()

    def shortfall(quantity: quantities.Quantity) -> float:
        short = [
            1 - measurement.value
            for measurement in setting.latest(quantity, setting.subjects)
            if measurement.value < _ALL_BUT
        ]
        return max(short, default=0) if setting.lead is not None else 0

    to_check = [fault for fault in faults if fault.kind in _TO_CHECK and fault.doubted]
    faulty_areas = dict.fromkeys(area for fault in to_check for area in fault.doubted if area)
    check_counts = Remedy("check_counts", areas=tuple(faulty_areas) if setting.lead is None else ())
    moved = (
        faulty.keys() & {"migration"} or "internal_migration" in limited
    ) and "migration" not in setting.study.tables
    unexplained = "wide" in obstacles and "migration" not in setting.study.tables
    unmeasured = limited.keys() & {"children_unknown", "children_short", "children_modelled", "children_from_register"}
    wanted: list[tuple[object, Remedy]] = [
        (any(fault.is_grave for fault in to_check), check_counts),
        (incomplete, Remedy("register_adults", registration.missed_a_year if registration else math.nan)),
        (lowest, Remedy("register_areas", areas=lowest)),
        ("ages" in obstacles, Remedy("ask_birth_dates")),
        (to_check, check_counts),
        (shortfall(quantities.CHILD_COMPLETENESS), Remedy("register_children")),
        (shortfall(quantities.BIRTH_COMPLETENESS), Remedy("register_births")),
        (setting.lead is not None and "excess" in obstacles, Remedy("same_population")),
        ("one_census" in limited or obstacles & {"one_census", "ages"}, Remedy("second_census")),
        ("deaths_in_part" in limited, Remedy("yearly_deaths")),
        (setting.has_two_censuses and (moved or unexplained), Remedy("record_migration")),
        (unmeasured, Remedy("ask_women")),
        ("excess" in obstacles, Remedy("same_population")),
        ("too_little" in obstacles, Remedy("pool")),
        (obstacles & {"no_deaths", "no_population", "unfit_tables"}, Remedy("tabulate_deaths")),
        (faulty.keys() & {"overstated_ages", "irregular_ages", "heaped_ages"}, Remedy("ask_birth_dates")),
        (faulty.keys() & {"unequal_coverage", "young_children"} or "wide" in obstacles, Remedy("survey_coverage")),
    ]
    return list({remedy.kind: remedy for needed, remedy in wanted if needed}.values())[:_MOST_REMEDIES]
