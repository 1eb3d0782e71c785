"""Every applicable method under the assumption that it most depends on, and why the adopted figure may differ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.premises import Premise
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.faults import Fault, FaultKind
from cabalidad.publishing.conclusions.measurements import (
    Measurement,
    of_one_method,
    on_wrong_counts,
    remarked,
)
from cabalidad.publishing.conclusions.quantities import Quantity, quantity_of
from cabalidad.publishing.conclusions.setting import Fit, Setting
from cabalidad.synthesis.recommended.departure import FOR_FIRST_PAGE, LEAST_SHARE, WORTH_SAYING
from cabalidad.synthesis.verdict import NEARLY_COMPLETE

Standing = Literal["holds", "untested", "in_doubt", "fails"]
_ABSURD = ("implausible_expectancy", "implausible_factor", "implausible_rate", "implausible_birth_rate")
_MOST = 0.5

_BROKEN_BY: dict[Premise, tuple[FaultKind, ...]] = {
    "closed": ("migration", "overstated_ages", "irregular_ages"),
    "equal_censuses": ("unequal_coverage", "migration", "overstated_ages", "irregular_ages"),
    "stable": ("irregular_ages", "migration", "overstated_ages"),
    "children_reported": ("children_omitted",),
    "children_counted": ("children_omitted", "heaped_ages"),
    "steady_fertility": ("children_omitted",),
    "true_growth": ("unequal_coverage", "wrong_growth", "irregular_ages"),
}
_TESTED_BY: dict[Premise, tuple[str, Standing]] = {
    "stable": ("not_stable", "fails"),
    "equal_censuses": ("unequal_coverage", "in_doubt"),
    "steady_fertility": ("ratios_rise", "fails"),
}
"""The caution by which a method of the group tells that the assumption is broken."""


@dataclass(frozen=True)
class Line:
    """One method's latest result."""

    run: MethodRun
    quantity: Quantity
    figures: list[Measurement]
    """By subject and sex. None is absurd."""
    withheld: Literal["", "absurd", "failed", "unconfirmed", "wrong_counts"]
    """Why there is no figure at all."""
    cautions: list[str]
    """The codes of those that it raised in most of the subjects."""


@dataclass(frozen=True)
class Group:
    premise: Premise
    standing: Standing
    reason: str
    """The kind of fault, or the code of the caution, that tells against the assumption."""
    areas_against: int
    lines: list[Line]


@dataclass(frozen=True)
class MethodsCompared:
    groups: list[Group]
    diagnostic: list[MethodRun]
    """The methods that were applied and give no single figure."""

    def lines(self, quantity: Quantity) -> list[tuple[Group, Line]]:
        return [(group, line) for group in self.groups for line in group.lines if line.quantity is quantity]


@dataclass(frozen=True)
class Adoption:
    """How the adopted completeness stands to that of the standard methods."""

    fit: Fit
    value: float
    standard: tuple[float, float] | None
    """The lowest and the highest of them."""
    gap: float
    """From the nearest of them, in completeness per 1. It is 0 if the figure lies among them, or all but does."""
    cause: str
    """The fault that accounts for the gap, if one does."""
    effect: float
    coverage: tuple[float, float] | None
    """The change in census coverage by the growth balance and by the fit, where they disagree."""

    @property
    def choice_contradicts_data(self) -> bool:
        adults, at = self.fit.corrected.adults, self.fit.at
        chosen = adults.completeness.value[at]
        return adults.overridden and bool(chosen < adults.fitted.lower[at] or chosen > adults.fitted.upper[at])

    @property
    def departs_far(self) -> bool:
        return abs(self.gap) >= FOR_FIRST_PAGE


def methods_compared(setting: Setting, faults: list[Fault]) -> Iterator[MethodsCompared]:
    lines: dict[Premise, list[Line]] = {}
    diagnostic = []
    for run, premise in ((run, run.method.premise) for run in setting.material.runs if run.method.premise):
        results = _latest_results(setting, run)
        if line := _line(setting, run, results):
            given_growth = premise == "equal_censuses" and not setting.has_two_censuses
            lines.setdefault("true_growth" if given_growth else premise, []).append(line)
        elif results and not run.method.headlines:
            diagnostic.append(run)
    groups = [_group(setting, premise, lines[premise], faults) for premise in get_args(Premise) if premise in lines]
    if groups:
        yield MethodsCompared(groups, diagnostic)


def _latest_results(setting: Setting, run: MethodRun) -> list[Result]:
    """Takes the latest even where it failed, so that an earlier period's figure is never passed off as recent."""
    wanted = set(setting.subjects)
    in_order = sorted(run.results, key=lambda each: each.case.period.end)
    latest = {(each.case.scope.stack, each.case.sex): each for each in in_order}
    return [each for each in latest.values() if not wanted.isdisjoint(each.areas)]


def _line(setting: Setting, run: MethodRun, results: list[Result]) -> Line | None:
    wanted = set(setting.subjects)
    for headline, quantity in _by_preference(run):
        given = [each for each in results if each.find(headline.indicator, headline.age)]
        absurd = {(area, each.case.sex) for each in given for area in each.areas[remarked(each, *_ABSURD)]}
        found = [each for result in given for each in of_one_method(run, result, headline) if each.area in wanted]
        if found:
            sound = [each for each in found if quantity.is_possible(each.value) and (each.area, each.sex) not in absurd]
            figures = [own for each in sound if (own := _as_in_the_paper(setting, each))]
            if figures or not sound:
                return Line(run, quantity, figures, "" if sound else "absurd", _cautions(setting, given))
        elif any(on_wrong_counts(each)[np.isin(each.areas, setting.subjects)].any() for each in given):
            return Line(run, quantity, [], "wrong_counts", [])
        elif any(each.is_unconfirmed(headline.indicator).any() for each in given):
            return Line(run, quantity, [], "unconfirmed", [])
    failed = results and all(each.failed[np.isin(each.areas, setting.subjects)].all() for each in results)
    return next((Line(run, quantity, [], "failed", []) for _headline, quantity in _by_preference(run) if failed), None)


def _by_preference(run: MethodRun) -> list[tuple[Headline, Quantity]]:
    """Life expectancy at 5 is what methods on adults measure. That at birth is only their model's."""
    pairs = [
        (headline, quantity)
        for headline in run.method.headlines
        if (quantity := quantity_of(headline, run.method.premise))
    ]
    of_adults = run.method.topic == "adult_mortality"
    return sorted(pairs, key=lambda pair: (not (of_adults and pair[1] is quantities.E5), pair[1] is quantities.E60))


def _as_in_the_paper(setting: Setting, found: Measurement) -> Measurement | None:
    """A registered figure is that of the paper's own life table, so that the quantity has one value."""
    if found.basis != "registered" or found.quantity in (quantities.CRUDE_RATE, quantities.STANDARDIZED_RATE):
        return found
    adopted = setting.measurements.latest(found.quantity, found.area, found.sex)
    if adopted is None:
        return None if setting.fit(found.area, found.sex) else found
    return (
        replace(found, value=adopted.registered, period=adopted.period) if math.isfinite(adopted.registered) else found
    )


def _areas_cautioned(setting: Setting, results: list[Result]) -> dict[str, int]:
    areas: dict[str, set[str]] = {}
    of_groups = [check for check, _standing in _TESTED_BY.values()]
    wanted = set(setting.subjects)
    for result in results:
        for remark in (each for each in result.remarks if each.kind == "caution" or each.check in of_groups):
            areas.setdefault(remark.check, set()).update(wanted.intersection(result.areas[remark.where]))
    return {check: len(own) for check, own in areas.items()}


def _cautions(setting: Setting, results: list[Result]) -> list[str]:
    counts = _areas_cautioned(setting, [each for each in results if each.case.sex == setting.sex] or results)
    return [check for check, count in counts.items() if count >= _MOST * len(setting.subjects)]


def _group(setting: Setting, premise: Premise, lines: list[Line], faults: list[Fault]) -> Group:
    lines = sorted(lines, key=lambda line: (bool(line.withheld), quantities.QUANTITIES.index(line.quantity)))
    if premise == "complete_register":
        return Group(premise, *_register_standing(setting), lines)
    against: list[tuple[Standing, str, int]] = []
    if premise in _TESTED_BY:
        check, standing = _TESTED_BY[premise]
        results = [result for line in lines for result in _latest_results(setting, line.run)]
        against.append((standing, check, _areas_cautioned(setting, results).get(check, 0)))
    for fault in (each for each in faults if each.kind in _BROKEN_BY.get(premise, ())):
        seen = fault.kind != "irregular_ages" or any(each.flaws for each in fault.findings)
        against.append(("in_doubt", fault.kind, len(fault.areas) * seen))
    if (strongest := max(against, key=lambda each: each[2], default=None)) and strongest[2]:
        return Group(premise, *strongest, lines)
    with_growth = any(not fit.one_census for fit in setting.fits)
    tested = premise in ("children_reported", "steady_fertility") or (
        premise in ("closed", "equal_censuses", "stable") and with_growth
    )
    return Group(premise, "holds" if tested else "untested", "", 0, lines)


def _register_standing(setting: Setting) -> tuple[Standing, str, int]:
    kinds = [verdict.kind for area in setting.subjects if (verdict := setting.verdict(area))]
    of_children = setting.latest(quantities.CHILD_COMPLETENESS, setting.subjects)
    short = max(kinds.count("incomplete"), sum(each.upper < 1 for each in of_children))
    if short:
        return "fails", "incomplete", short
    corrected = sum(fit.measurable and bool(fit.corrected.adults.visibly_corrected[fit.at]) for fit in setting.fits)
    if corrected := max(corrected, sum(each.value < NEARLY_COMPLETE for each in of_children)):
        return "in_doubt", "corrected", corrected
    return ("holds" if kinds and set(kinds) == {"complete"} else "untested"), "", 0


def adoption(setting: Setting) -> Iterator[Adoption]:
    fit = setting.lead_fit
    if fit is None or not fit.measurable or fit.result.departure is None:
        return
    departure, adults, at = fit.result.departure, fit.corrected.adults, fit.at
    given = [float(each[at]) for each in departure.standard.values() if quantities.COMPLETENESS.is_possible(each[at])]
    gap = float(np.nan_to_num(departure.gap[at])) if given else 0.0
    gap = gap if abs(gap) >= WORTH_SAYING else 0.0
    effect = float(departure.effect[at])
    cause = str(departure.cause[at]) if gap and effect / gap >= LEAST_SHARE else ""
    coverage = float(departure.coverage_ratio[at] - 1), float(adults.coverage_ratio.value[at] - 1)
    disagree = fit.source == "two_censuses" and abs(coverage[0] - coverage[1]) >= WORTH_SAYING
    standard = (min(given), max(given)) if given else None
    yield Adoption(fit, float(adults.fitted.value[at]), standard, gap, cause, effect, coverage if disagree else None)
