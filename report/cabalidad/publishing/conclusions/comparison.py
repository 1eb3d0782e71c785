"""Every applicable method under the assumption that it most depends on, and why the adopted value may differ."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from cabalidad.common.tables import SEXES
from cabalidad.common.text import Text
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.premises import Premise
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.faults import Fault, FaultKind
from cabalidad.publishing.conclusions.measurements import Measurement, of_one_method, on_wrong_counts, remarked
from cabalidad.publishing.conclusions.quantities import Quantity, quantity_of
from cabalidad.publishing.conclusions.registration import cohorts
from cabalidad.publishing.conclusions.setting import Fit, Setting
from cabalidad.synthesis.recommended.departure import FOR_FIRST_PAGE, LEAST_SHARE, WORTH_SAYING
from cabalidad.synthesis.verdict import NEARLY_COMPLETE

Standing = Literal["holds", "untested", "in_doubt", "fails"]
_ABSURD = ("implausible_expectancy", "implausible_factor", "implausible_rate", "implausible_birth_rate")
_MOST, _A_FEW = 0.5, 0.2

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
class MethodLine:
    """One method's latest result."""

    run: MethodRun
    quantity: Quantity
    estimates: list[Measurement]
    """The estimates for each subject and sex. Absurd ones are left out."""
    withheld: Literal["", "absurd", "failed", "left_out", "wrong_counts"]
    """The reason why there is no estimate at all, or "" if there is one."""
    cautions: list[str]
    """The codes of the cautions that the method raised in most of the subjects."""


@dataclass(frozen=True)
class PremiseGroup:
    """The methods that share an assumption, and whether the data bear it out."""

    premise: Premise
    standing: Standing
    reason: str
    """The kind of fault, or the code of the caution, that tells against the assumption."""
    areas_against: int
    lines: list[MethodLine]


@dataclass(frozen=True)
class MethodsCompared:
    groups: list[PremiseGroup]
    diagnostic: list[MethodRun]
    """The methods that were applied and give no single estimate."""

    def lines(self, quantity: Quantity) -> list[tuple[PremiseGroup, MethodLine]]:
        return [(group, line) for group in self.groups for line in group.lines if line.quantity is quantity]


@dataclass(frozen=True)
class Adoption:
    """How the adopted completeness stands to that of the standard methods."""

    fit: Fit
    value: float
    standard: tuple[float, float] | None
    """The lowest and the highest completeness that the standard methods give."""
    gap: float
    """The distance from the nearest standard method, per 1. It is 0 if the value lies among them, or all but does."""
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
    def interval_is_borrowed(self) -> bool:
        """Whether the authors chose a value and gave no interval, so that it has the width of the fit's."""
        scope = self.fit.result.case.scope
        has_own = any(scope.options(sex=sex).completeness_range for sex in SEXES)
        return self.fit.corrected.adults.overridden and not has_own

    @property
    def departs_far(self) -> bool:
        return abs(self.gap) >= FOR_FIRST_PAGE and not self.fit.corrected.adults.overridden


@dataclass(frozen=True)
class AuthorsChoice:
    """What the authors put in place of the fit's completeness, and why."""

    method: Text | None
    """The title of the method that they took. It is None if they gave a value of their own."""
    reason: str
    sexes: list[str]
    """The sexes for which they chose so. It is empty if the choice holds for all."""


@dataclass(frozen=True)
class AreaDepartures:
    """The areas whose adopted completeness lies well outside the standard methods, on the commoner side."""

    above: bool
    areas: int
    cause: str
    """The fault that most often accounts for it, if any does."""


def authors_choices(setting: Setting) -> Iterator[AuthorsChoice]:
    runs = {run.method.id: run for run in setting.context.runs}
    sexes_by_choice: dict[tuple[str | None, str], list[str]] = {}
    for sex, options in runs["recommended"].options.items() if "recommended" in runs else ():
        is_used = any(
            fit and fit.corrected.adults.overridden for fit in (setting.fit(area, sex) for area in setting.subjects)
        )
        if is_used and (options.method in runs or options.reason_given):
            sexes_by_choice.setdefault((options.method, options.reason_given), []).append(sex)
    for (method, reason), sexes in sexes_by_choice.items():
        title = runs[method].method.title if method in runs else None
        yield AuthorsChoice(title, reason, [] if set(sexes) >= set(setting.sexes) - {"both"} else sexes)


def methods_compared(setting: Setting, faults: list[Fault]) -> Iterator[MethodsCompared]:
    lines: dict[Premise, list[MethodLine]] = {}
    diagnostic = []
    for run, premise in ((run, run.method.premise) for run in setting.context.runs if run.method.premise):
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
    """Gives the latest results even where they failed, so that an earlier estimate is never passed off as recent."""
    wanted = set(setting.subjects)
    in_order = sorted(run.results, key=lambda result: result.case.period.end)
    latest = {(result.case.scope.stack, result.case.sex): result for result in in_order}
    return [result for result in latest.values() if not wanted.isdisjoint(result.areas)]


def _line(setting: Setting, run: MethodRun, results: list[Result]) -> MethodLine | None:
    """Gives a method's line in the comparison: its estimates of the first quantity that it has, or why it has none."""
    wanted = set(setting.subjects)
    measured: list[Measurement] = []
    for headline, quantity in _by_preference(run):
        given = [result for result in results if result.find(headline.indicator, headline.age)]
        absurd = {(area, result.case.sex) for result in given for area in result.areas[remarked(result, *_ABSURD)]}
        measured = [
            measurement
            for result in given
            for measurement in of_one_method(run, result, headline)
            if measurement.area in wanted
        ]
        if measured:
            credible = [
                measurement
                for measurement in measured
                if quantity.is_possible(measurement.value) and (measurement.area, measurement.sex) not in absurd
            ]
            estimates = [printed for measurement in credible if (printed := _as_in_the_paper(setting, measurement))]
            if estimates or not credible:
                return MethodLine(
                    run, quantity, estimates, "" if credible else "absurd", _cautions(setting, given, estimates)
                )
        elif any(on_wrong_counts(result)[np.isin(result.areas, setting.subjects)].any() for result in given):
            return MethodLine(run, quantity, [], "wrong_counts", [])
        elif any(result.is_unconfirmed(headline.indicator).any() for result in given):
            return MethodLine(run, quantity, [], "left_out", [])
    if any(_is_unsafe(setting, measurement) for measurement in measured):
        return MethodLine(run, measured[0].quantity, [], "left_out", [])
    failed = results and all(result.failed[np.isin(result.areas, setting.subjects)].all() for result in results)
    return next(
        (MethodLine(run, quantity, [], "failed", []) for _headline, quantity in _by_preference(run) if failed), None
    )


def _by_preference(run: MethodRun) -> list[tuple[Headline, Quantity]]:
    """Lists a method's headlines with their quantities, the one that stands for the method first.

    Life expectancy at 5 is what methods on adults measure. That at birth is only their model's.
    """
    pairs = [
        (headline, quantity)
        for headline in run.method.headlines
        if (quantity := quantity_of(headline, run.method.premise))
    ]
    return sorted(pairs, key=lambda pair: (pair[1] is not quantities.E5, pair[1] is quantities.E60))


def _is_unsafe(setting: Setting, estimate: Measurement) -> bool:
    """Tells whether this is a life expectancy at birth from a model table that does not fit, and so means nothing."""
    fit = setting.fit(estimate.area) if estimate.quantity is quantities.E0 else None
    return bool(fit and fit.corrected.birth_estimates_unsafe[fit.at])


def _as_in_the_paper(setting: Setting, estimate: Measurement) -> Measurement | None:
    """Gives an estimate as the paper prints it, or None if it is not printed.

    A registered value is that of the paper's own life table, so that the quantity has one value.
    """
    if _is_unsafe(setting, estimate):
        return None
    if estimate.basis != "registered" or estimate.quantity in (quantities.CRUDE_RATE, quantities.STANDARDIZED_RATE):
        return estimate
    adopted = setting.measurements.latest(estimate.quantity, estimate.area, estimate.sex)
    if adopted is None:
        return None if setting.fit(estimate.area, estimate.sex) else estimate
    return (
        replace(estimate, value=adopted.registered, period=adopted.period)
        if math.isfinite(adopted.registered)
        else estimate
    )


def _areas_cautioned(wanted: set[str], results: list[Result]) -> dict[str, int]:
    """Counts, for each caution, the wanted areas in which it was raised."""
    areas: dict[str, set[str]] = {}
    of_groups = [check for check, _standing in _TESTED_BY.values()]
    for result in results:
        for remark in (remark for remark in result.remarks if remark.kind == "caution" or remark.check in of_groups):
            areas.setdefault(remark.check, set()).update(wanted.intersection(result.areas[remark.where]))
    return {check: len(cautioned) for check, cautioned in areas.items()}


def _cautions(setting: Setting, results: list[Result], estimates: list[Measurement]) -> list[str]:
    areas = {estimate.area for estimate in estimates}
    counts = _areas_cautioned(areas, [result for result in results if result.case.sex == setting.sex] or results)
    return [check for check, count in counts.items() if count > _MOST * len(areas)]


def _group(setting: Setting, premise: Premise, lines: list[MethodLine], faults: list[Fault]) -> PremiseGroup:
    """Groups the methods that share an assumption, and judges it by its own test and by the faults of the data."""
    lines = sorted(lines, key=lambda line: (bool(line.withheld), quantities.QUANTITIES.index(line.quantity)))
    if premise == "complete_register":
        return PremiseGroup(premise, *_register_standing(setting), lines)
    against: list[tuple[Standing, str, int]] = []
    if premise in _TESTED_BY:
        check, standing = _TESTED_BY[premise]
        results = [result for line in lines for result in _latest_results(setting, line.run)]
        reason = "unequal_by_growth_balance" if check == "unequal_coverage" and setting.has_two_censuses else check
        against.append((standing, reason, _areas_cautioned(set(setting.subjects), results).get(check, 0)))
    for fault in (fault for fault in faults if fault.kind in _BROKEN_BY.get(premise, ())):
        seen = fault.kind != "irregular_ages" or any(finding.flaws for finding in fault.findings)
        against.append(("in_doubt", fault.kind, len(fault.areas) * seen))
    # The group's own test speaks first, unless it fails in only a few of the areas.
    own_test = against[:1] if premise in _TESTED_BY and against[0][2] > _A_FEW * len(setting.subjects) else []
    if against:
        standing, reason, areas_against = max(own_test or against, key=lambda objection: objection[2])
        if areas_against:
            return PremiseGroup(premise, standing, reason, areas_against, lines)
    with_growth = any(not fit.one_census for fit in setting.fits)
    tested = premise in ("children_reported", "steady_fertility") or (
        premise in ("closed", "equal_censuses", "stable") and with_growth
    )
    return PremiseGroup(premise, "holds" if tested else "untested", "", 0, lines)


def _register_standing(setting: Setting) -> tuple[Standing, str, int]:
    """Judges the assumption of a complete register, and gives the reason and the number of areas against it."""
    kinds = [verdict.kind for area in setting.subjects if (verdict := setting.verdict(area))]
    of_children = setting.latest(quantities.CHILD_COMPLETENESS, setting.subjects)
    short = max(kinds.count("incomplete"), sum(child.upper < 1 for child in of_children))
    if short := max(short, sum(cohort.older_death_share < NEARLY_COMPLETE for cohort in cohorts(setting))):
        return "fails", "incomplete", short
    corrected = sum(fit.measurable and bool(fit.corrected.adults.visibly_corrected[fit.at]) for fit in setting.fits)
    if corrected := max(corrected, sum(child.value < NEARLY_COMPLETE for child in of_children)):
        return "in_doubt", "corrected", corrected
    return ("holds" if kinds and set(kinds) == {"complete"} else "untested"), "", 0


def adoption(setting: Setting) -> Iterator[Adoption]:
    if setting.lead_fit and (adopted := _adoption(setting.lead_fit)):
        yield adopted


def _adoption(fit: Fit) -> Adoption | None:
    if not fit.measurable or fit.result.departure is None:
        return None
    departure, adults, at = fit.result.departure, fit.corrected.adults, fit.at
    given = [float(values[at]) for values in departure.standard.values() if math.isfinite(values[at])]
    gap = float(np.nan_to_num(departure.gap[at])) if given else 0.0
    gap = gap if abs(gap) >= WORTH_SAYING else 0.0
    effect = float(departure.effect[at])
    cause = str(departure.cause[at]) if gap and effect / gap >= LEAST_SHARE else ""
    coverage = float(departure.coverage_ratio[at] - 1), float(adults.coverage_ratio.value[at] - 1)
    disagree = fit.source == "two_censuses" and abs(coverage[0] - coverage[1]) >= WORTH_SAYING
    standard = (min(given), max(given)) if given else None
    return Adoption(fit, float(adults.fitted.value[at]), standard, gap, cause, effect, coverage if disagree else None)


def area_departures(setting: Setting) -> Iterator[AreaDepartures]:
    far = [
        adopted for fit in setting.fits if setting.lead is None and (adopted := _adoption(fit)) and adopted.departs_far
    ]
    sides = [[adoption for adoption in far if (adoption.gap > 0) == above] for above in (True, False)]
    if most := max(sides, key=len):
        causes = Counter(adoption.cause for adoption in most if adoption.cause)
        yield AreaDepartures(most[0].gap > 0, len(most), causes.most_common(1)[0][0] if causes else "")
