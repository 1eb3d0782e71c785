"""The faults of the data, from the checks and from the joint fit, each with the direction in which it pushes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from cabalidad.common.findings import Finding
from cabalidad.common.flaws import Flaw
from cabalidad.publishing.conclusions.registration import ChildCohorts
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.report_context import last_results
from cabalidad.quality.aspects import Aspect
from cabalidad.quality.counts import between
from cabalidad.quality.declaration import CHECKS
from cabalidad.synthesis.recommended.diagnosis import has_coverage_gap, leans_on_migration, likely_faults

FaultKind = Literal[
    "errors",
    "wrong_counts",
    "abnormal_period",
    "gaps",
    "too_many_children",
    "unequal_coverage",
    "wrong_growth",
    "migration",
    "overstated_ages",
    "irregular_ages",
    "heaped_ages",
    "children_omitted",
    "slope",
    "young_children",
]
"""The kinds of fault, from the gravest down."""

_GOOD_SHARE = 0.2
_MISDATED = "census_misdated"
_MOST_AGED_5_TO_14 = 0.36
"""A share above that in a stable population that grows by 4% a year."""
_GRAVITY: tuple[FaultKind, ...] = get_args(FaultKind)
_OF_FLAW: dict[Flaw, FaultKind] = {
    "wrong_counts": "wrong_counts",
    "abnormal_period": "abnormal_period",
    "young_children": "young_children",
    "unequal_coverage": "unequal_coverage",
    "migration": "migration",
    "overstated_ages": "overstated_ages",
    "heaped_ages": "heaped_ages",
    "uneven_groups": "irregular_ages",
    "irregular_ages": "irregular_ages",
    "births_omitted": "children_omitted",
    "deaths_omitted": "children_omitted",
}
_OF_ASPECT: dict[Aspect, FaultKind] = {
    "censuses": "young_children",
    "age_extremes": "young_children",
    "age_reporting": "irregular_ages",
    "sexes": "irregular_ages",
    "levels": "irregular_ages",
    "children": "children_omitted",
}
"""The kind of fault behind a warning too slight to cast doubt.

Cohorts that grow do so only where they were infants at the first census.
"""
_OF_FIT: dict[str, FaultKind] = {
    "coverage": "unequal_coverage",
    "migration": "migration",
    "misstatement": "overstated_ages",
    "slope": "slope",
    "irregularity": "irregular_ages",
}


@dataclass
class Fault:
    """One kind of fault of the data, with all that shows it and the areas that it affects."""

    kind: FaultKind
    findings: list[Finding] = field(default_factory=list)
    """The warnings or errors that show the fault. Those that make a main estimate doubtful come first."""
    areas: dict[str, None] = field(default_factory=dict)
    doubted: dict[str, None] = field(default_factory=dict)
    """The areas in which the fault makes a main estimate doubtful."""
    doubted_by_checks: bool = False
    """Whether the doubt comes from the first of the findings, and not only from the fit."""
    is_grave: bool = False
    """Whether the fault casts doubt on the population that the paper leads with, or on a good share of the areas."""
    is_widespread: bool = False
    """Whether the fault was found in that population or share of the areas, even if it casts no doubt."""
    size: float = math.nan
    """The size that the fit measures in the population that the paper leads with. Its sign gives the direction."""
    cohorts: ChildCohorts | None = None
    """The cohorts in which the fault was seen, by setting the children counted against the births registered."""


@dataclass(frozen=True)
class Repair:
    """Something that was done to the data before any method ran."""

    findings: list[Finding]


def faults(setting: Setting, cohorts: ChildCohorts | None) -> list[Fault]:
    """Gathers the faults that the checks, the fit and the cohorts show, the weightiest first."""
    by_kind: dict[FaultKind, Fault] = {}

    def fault(kind: FaultKind, area: str) -> Fault:
        by_kind.setdefault(kind, Fault(kind)).areas[area] = None
        return by_kind[kind]

    bearing = _bearing_on_main_estimates(setting)
    misdated = {finding.area for finding in _findings(setting) if finding.check == _MISDATED}
    # Areas share their censuses, so cohorts that line up badly in only a few of them have been moved by migration.
    dates_hold_elsewhere = setting.areas_share_censuses and 2 * len(misdated) < len(setting.subjects)
    for finding in sorted(_findings(setting), key=lambda finding: _likeness(finding) not in bearing):
        if finding.severity != "note" and not (finding.remedy and not finding.flaws):
            moved = finding.check == _MISDATED and dates_hold_elsewhere
            seen = fault("migration" if moved else _kind_of(finding), finding.area)
            seen.findings += [] if moved else [finding]
            if _likeness(finding) in bearing or finding.severity == "error":
                seen.doubted[finding.area] = None
                seen.doubted_by_checks |= not moved
    for fit in (fit for fit in setting.fits if fit.measurable and not fit.corrected.adults.overridden):
        adults, at, area = fit.corrected.adults, fit.at, fit.area_result.area
        heavy = {"migration": leans_on_migration(adults)[at], "coverage": has_coverage_gap(adults)[at]}
        for name in dict.fromkeys([*likely_faults(adults, at), *(name for name, holds in heavy.items() if holds)]):
            if name in _OF_FIT:
                of_growth = name == "coverage" and fit.source == "growth_rates"
                seen = fault("wrong_growth" if of_growth else _OF_FIT[name], area)
                if heavy.get(name):
                    seen.doubted[area] = None
                if setting.lead is not None and name in adults.fit.sizes:
                    seen.size = float(adults.fit.sizes[name][at])
    if cohorts and cohorts.most_undercounted is not None:
        fault("young_children", cohorts.area_result.area).cohorts = cohorts
    for area, share in _too_many_children(setting):
        seen = fault("too_many_children", area)
        seen.size, seen.doubted[area] = float(np.fmin(seen.size, share)), None  # the least, which holds for all
    for gathered in by_kind.values():
        gathered.doubted = {
            area: None for area in gathered.doubted if _has_estimates(setting, area)
        } or gathered.doubted
        gathered.is_widespread = len(gathered.areas) >= _GOOD_SHARE * len(setting.subjects)
        gathered.is_grave = gathered.kind == "errors" or len(gathered.doubted) >= _GOOD_SHARE * len(setting.subjects)
    # Among many areas the fit sees a fault in a few by chance.
    kept = (fault for fault in by_kind.values() if fault.findings or fault.doubted or fault.is_widespread)
    return sorted(kept, key=lambda fault: (-_weight(fault), _GRAVITY.index(fault.kind)))


def _has_estimates(setting: Setting, area: str) -> bool:
    fit = setting.fit(area)
    return fit is None or fit.measurable


def _weight(fault: Fault) -> int:
    """Weighs a fault. One that casts doubt on one area in thirty matters less than a milder one that is everywhere."""
    return len(fault.areas) + 3 * len(fault.doubted)


def _too_many_children(setting: Setting) -> Iterator[tuple[str, float]]:
    """Yields each area that has too many children aged 5 to 14 to be credible, with their share.

    The checks need five-year groups, but this can be seen in the broad ones of a table of several countries.
    """
    for area in setting.subjects if setting.few_parts else ():
        for census, row in setting.series("population", area, setting.sex)[-1:]:
            children, everyone = between(census, 5, 15), census.counts[row].sum()
            if census.ages.covers_all and children is not None and children[row] > _MOST_AGED_5_TO_14 * everyone > 0:
                yield area, float(children[row] / everyone)


def repairs(setting: Setting) -> Iterator[Repair]:
    alike: dict[tuple[str, str], list[Finding]] = {}
    for finding in _findings(setting):
        if finding.remedy and finding.severity == "warning":
            alike.setdefault((finding.check, finding.table), []).append(finding)
    yield from map(Repair, alike.values())


def _findings(setting: Setting) -> list[Finding]:
    """Lists the findings about the subjects' tables.

    What the reader says of files is for the analyst, unless it lost a table.
    """
    areas = {"", *setting.subjects}
    return [
        finding
        for finding in setting.context.analysis.data_findings
        if finding.severity == "error" or (finding.area in areas and finding.check in CHECKS)
    ]


def _kind_of(finding: Finding) -> FaultKind:
    if finding.severity == "error":
        return "errors"
    if finding.flaws:
        return "heaped_ages" if "heaped_ages" in finding.flaws else _OF_FLAW[finding.flaws[0]]
    check = CHECKS[finding.check]
    return _OF_ASPECT.get(check.aspect, "gaps") if check.flaws else "gaps"


def _likeness(finding: Finding) -> tuple[str, ...]:
    """Gives the key that findings share when one check raised them about the same series."""
    return finding.check, finding.table, finding.area, finding.sex, finding.period


def _bearing_on_main_estimates(setting: Setting) -> set[tuple[str, ...]]:
    """Gives the `_likeness` of each warning that makes a latest headline estimate doubtful."""
    context = setting.context
    runs = context.of_topic("synthesis") or context.runs
    return {
        (warning.finding.check, warning.finding.table, area, warning.finding.sex, warning.finding.period)
        for run in runs
        for result in last_results(run)
        for headline in run.method.headlines
        if result.find(headline.indicator, headline.age)
        for warning in result.warnings_on(headline.indicator, headline.age)
        for area in result.areas[warning.where & ~result.failed].tolist()
    }
