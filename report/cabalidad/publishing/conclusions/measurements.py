"""The one value that the paper gives to each quantity, for each area, sex and period."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEXES
from cabalidad.demography.interval_estimate import Z90
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.premises import ON_REPORTS
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.quantities import QUANTITIES, Quantity, quantity_of
from cabalidad.publishing.report_context import ReportContext
from cabalidad.synthesis.recommended.cases import CHILD_METHODS
from cabalidad.synthesis.recommended.corrected import FROM_BIRTH, Corrected
from cabalidad.synthesis.recommended.recommendation import Recommendation

Basis = Literal["estimated", "assumed", "one_method", "registered"]
"""What a value rests on.

It is recommended from the data, recommended on an assumption, one method's without an interval, or as registered.
"""

_NEVER_FIT = ("no_deaths", "no_population", "unfit_tables")
"""The obstacles that cast no doubt on the other methods."""
_NEVER_BY_ONE_METHOD = (quantities.COMPLETENESS, quantities.STANDARDIZED_RATE)
"""The quantities that are never taken from a single method.

Completeness needs a verdict, and the two kinds of standardization are kept apart.
"""
_LIFE_TABLE = (quantities.E0, quantities.E5, quantities.E60, quantities.Q5, quantities.Q15_60)


@dataclass(frozen=True, slots=True)
class Measurement:
    """The value of one quantity for one area, sex and period. Values are per 1."""

    quantity: Quantity
    area: str
    sex: str
    period: Period
    basis: Basis
    value: float
    doubtful: bool
    lower: float = math.nan
    upper: float = math.nan
    """The ends of the 90% interval."""
    registered: float = math.nan
    date: float = math.nan
    """The decimal year to which the value refers, where that is not the period of the inquiry."""
    method: Method[Any, Any] | None = None
    """The method that gave the value, where a single one did."""
    from_reports: bool = False
    """Whether the value comes from one inquiry's reports on relatives, and so describes the years before it."""

    @property
    def has_interval(self) -> bool:
        return math.isfinite(self.lower + self.upper) and self.lower > 0

    @property
    def compared(self) -> float:
        """The value for comparisons. Completeness stops at 100%, since a register cannot be better than complete."""
        return min(self.value, 1) if self.quantity.unit == "percent" else self.value

    def differs_from(self, other: "Measurement") -> bool:
        """Tells whether the gap exceeds the errors of the two, taken as independent, at the level of 90%."""
        if not (self.has_interval and other.has_interval):
            return False
        low, high = sorted((self, other), key=lambda measurement: measurement.value)
        errors = math.log(low.upper / low.value) / Z90, math.log(high.value / high.lower) / Z90
        return math.log(high.compared / low.compared) > Z90 * math.hypot(*errors)


class Measurements:
    """All the measurements of a study. A single method's estimates stand in only where nothing is recommended."""

    def __init__(self, context: ReportContext) -> None:
        self._series: dict[tuple[str, str], dict[Quantity, list[Measurement]]] = {}
        self._fitted_periods = {
            (verdict.area, verdict.sex): verdict.period
            for verdicts in context.verdicts.values()
            for verdict in verdicts
            if math.isfinite(verdict.completeness[0])
        }
        methods = {id(run.method.title): run.method for run in context.runs}
        results = [result for run in context.of_topic("synthesis") for result in run.results]
        for result in sorted(results, key=lambda result: result.case.period.end):
            for measurement in _recommended(result, methods) if isinstance(result, Recommendation) else ():
                self._add(measurement)
        self._add_single_methods(context)

    def history(self, quantity: Quantity, area: str, sex: str) -> list[Measurement]:
        """Lists the measurements of every period, in order of time."""
        return self._series.get((area, sex), {}).get(quantity, [])

    def latest(self, quantity: Quantity, area: str, sex: str) -> Measurement | None:
        """Gives the latest measurement. That of an earlier period never stands beside the verdict of a later one."""
        history, fitted = self.history(quantity, area, sex), self._fitted_periods.get((area, sex))
        if fitted and quantity in (quantities.COMPLETENESS, *_LIFE_TABLE):
            history = [measurement for measurement in history if measurement.period == fitted]
        return history[-1] if history else None

    def of_area(self, area: str, sex: str) -> list[Measurement]:
        """Lists the latest of each quantity. Reports on mothers or brothers are given though they are of one sex."""
        latest = []
        for quantity in QUANTITIES:
            by_sex = [candidate for other in SEXES if (candidate := self.latest(quantity, area, other))]
            withheld = (area, sex) in self._fitted_periods and quantity in (quantities.COMPLETENESS, *_LIFE_TABLE)
            latest += [measurement for measurement in by_sex if measurement.sex == sex] or ([] if withheld else by_sex)
        return latest

    def quantities(self, area: str, sex: str) -> list[Quantity]:
        return [quantity for quantity in QUANTITIES if quantity in self._series.get((area, sex), {})]

    def _add(self, measurement: Measurement) -> None:
        by_quantity = self._series.setdefault((measurement.area, measurement.sex), {})
        by_quantity.setdefault(measurement.quantity, []).append(measurement)

    def _add_single_methods(self, context: ReportContext) -> None:
        judged = {area for area, verdicts in context.verdicts.items() if verdicts[0].obstacle not in _NEVER_FIT}
        recommended = judged | {area for area, _sex in self._series}
        with_table = {area for (area, _sex), by_quantity in self._series.items() if quantities.E5 in by_quantity}
        rivals: dict[tuple[Quantity, str, str], list[Measurement]] = {}
        for run in (run for run in context.runs if run.method.topic != "synthesis"):
            for headline in run.method.headlines:
                quantity = quantity_of(headline, run.method.premise)
                if quantity is None or quantity in _NEVER_BY_ONE_METHOD:
                    continue
                answered = with_table if quantity is quantities.Q1 else recommended
                answered = set() if quantity is quantities.INFANT_RATE else answered
                for result in (result for result in run.results if not answered.issuperset(result.areas)):
                    for rival in of_one_method(run, result, headline):
                        if rival.area not in answered and rival.quantity.is_possible(rival.value):
                            rivals.setdefault((rival.quantity, rival.area, rival.sex), []).append(rival)
        for candidates in rivals.values():
            method = _most_credible(candidates)
            for measurement in sorted(candidates, key=lambda measurement: measurement.period.end):
                if measurement.method is method:
                    self._add(measurement)


def _most_credible(rivals: list[Measurement]) -> Method[Any, Any] | None:
    """Picks one method, so that a value can be traced to it: of the latest estimates not in doubt, the middle one."""

    def merit(candidate: Measurement) -> tuple[bool, bool, int, bool]:
        assert candidate.method is not None
        return (
            not candidate.doubtful,
            candidate.basis != "registered",
            candidate.period.end.year,
            candidate.method.id == CHILD_METHODS[0],
        )

    best = max(map(merit, rivals))
    tied = sorted((rival for rival in rivals if merit(rival) == best), key=lambda measurement: measurement.value)
    return tied[(len(tied) - 1) // 2].method


def of_one_method(run: MethodRun, result: Result, headline: Headline) -> Iterator[Measurement]:
    """Yields one method's measurement for each area, unless it rests on wrong counts or on unconfirmed coefficients."""
    quantity, raw = quantity_of(headline, run.method.premise), run.method.topic == "direct_rates"
    if quantity is None:
        return
    values, doubtful = (
        result.get(headline.indicator, headline.age),
        result.is_doubtful(headline.indicator, headline.age),
    )
    dates = np.full(len(values), np.nan) if raw else confirmed_dates(result, "reference_date")
    for at in np.flatnonzero(
        np.isfinite(values) & ~result.is_unconfirmed(headline.indicator) & ~on_wrong_counts(result)
    ).tolist():
        yield Measurement(
            quantity,
            result.areas[at],
            result.case.sex,
            result.case.period,
            "registered" if raw else "one_method",
            float(values[at]),
            bool(doubtful[at]),
            registered=float(values[at]) if raw else math.nan,
            date=float(dates[at]),
            method=run.method,
            from_reports=run.method.premise in ON_REPORTS,
        )


def confirmed_dates(result: Result, indicator: str) -> np.ndarray:
    return np.where(result.is_unconfirmed(indicator), np.nan, result.get(indicator))


def on_wrong_counts(result: Result) -> np.ndarray:
    """Tells in which areas the whole result rests on counts that a check found to be wrong."""
    whole = (warning for warning in result.warnings if warning.keys is None)
    masks = (warning.where for warning in whole if "wrong_counts" in warning.finding.flaws)
    return np.any([np.zeros(len(result.case), bool), *masks], axis=0)


def remarked(result: Result, *checks: str) -> np.ndarray:
    """Tells in which areas the method made one of these remarks."""
    masks = (remark.where for remark in result.remarks if remark.check in checks)
    return np.any([np.zeros(len(result.case), bool), *masks], axis=0)


def _recommended(result: Recommendation, methods: dict[int, Method[Any, Any]]) -> Iterator[Measurement]:
    corrected = result.corrected
    registered = corrected.registered if corrected else {}
    missing = np.full(len(result.case), np.nan)
    for headline, interval in result.indicators.items():
        quantity = quantity_of(headline)
        if quantity is None or not result.find(headline.indicator, headline.age):
            continue
        values, raw = result.get(headline.indicator, headline.age), registered.get(headline, missing)
        doubtful, taken = result.is_doubtful(headline.indicator, headline.age), result.taken.get(headline)
        dates = confirmed_dates(result, f"{headline.indicator}_reference_date")
        for at in np.flatnonzero(np.isfinite(values) & ~result.is_unconfirmed(headline.indicator)).tolist():
            measurement = Measurement(
                quantity,
                result.areas[at],
                result.case.sex,
                result.case.period,
                "estimated",
                float(values[at]),
                bool(doubtful[at]),
                float(interval.lower[at]),
                float(interval.upper[at]),
                float(raw[at]),
                float(dates[at]),
                methods.get(id(taken.sources[taken.source[at]])) if taken else None,
                from_reports=corrected is None and quantity in (quantities.Q5, quantities.Q15_60),
            )
            if kept := (
                _fit_to_print(measurement, headline, result, corrected, at) if corrected and not taken else measurement
            ):
                yield kept


def _fit_to_print(
    measurement: Measurement, headline: Headline, result: Recommendation, corrected: Corrected, at: int
) -> Measurement | None:
    """Gives the measurement as it may be printed, or None if it may not be.

    Where completeness is not measurable the registered value stands, and nothing made from the fit is printed. Where
    the counts are wrong, not even that stands.
    """
    measured = corrected.children.measured[at]
    if headline in FROM_BIRTH and corrected.birth_estimates_unsafe[at]:
        return None
    if measurement.quantity is quantities.Q5 and measured:
        return measurement
    if not result.obstacles[at]:
        return replace(measurement, basis="assumed") if measurement.quantity is quantities.Q5 else measurement
    if result.obstacles[at] == "wrong_counts":
        return None
    if measurement.quantity is quantities.CHILD_COMPLETENESS:
        return measurement
    if not measurement.quantity.is_possible(measurement.registered):
        return None
    return replace(
        measurement, basis="registered", value=measurement.registered, lower=math.nan, upper=math.nan, doubtful=True
    )
