"""Figures taken from the best method that gives them, with an interval that the other methods widen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.synthesis.recommended.cases import answered

_BIRTHS = {"brass_registration": 0.04, "birth_rate": 0.06, "pf_ratio": 0.1}
_KIN = {"siblings": 0.15, "timaeus_orphanhood": 0.15, "brass_hill_orphanhood": 0.18, "widowhood": 0.2}
"""The methods are in order of preference, with the relative error that we allow each.

A doubtful estimate has twice as much.
"""
_COHORT_DEATHS_ERROR = 0.12
_NEAR_YEARS = 2


@dataclass(frozen=True, eq=False)
class Borrowed:
    estimate: IntervalEstimate
    doubtful: Mask
    date: Array
    sources: list[Text]
    """These are the titles of the methods that give the indicator."""
    source: np.ndarray
    """Each area took the method at this position among `sources`."""


def birth_completeness(taker: Result) -> Borrowed | None:
    return _best(taker, _BIRTHS, "birth_completeness", _births)


def cohort_death_completeness(taker: Result) -> Borrowed | None:
    def deaths(result: Result) -> Array:
        return result.get("death_completeness", "0-4") * _births(result) / 30

    return _best(taker, {"brass_registration": _COHORT_DEATHS_ERROR}, "death_completeness", deaths, age="0-4")


def adult_mortality_of_kin(taker: Result) -> Borrowed | None:
    def dead(result: Result) -> Array:
        series = result.sources[0]
        asked, *alive = (np.nansum(series.values[name], axis=-1) for name in series.kind.values)
        return (asked - np.max(alive, axis=0)) * series.sampling_fraction

    return _best(taker, _KIN, "q15_60", dead)


def _births(result: Result) -> Array:
    registers = [series for series in result.sources if series.kind.name == "births"]
    counts = [np.nansum(series.values["births"], axis=-1) * series.sampling_fraction for series in registers]
    return np.sum(counts or [np.full(len(result.case), np.inf)], axis=0)


def _best(
    taker: Result,
    errors: Mapping[str, float],
    indicator: str,
    events: Callable[[Result], Array],
    age: str | None = None,
) -> Borrowed | None:
    """Takes for each area the first method that is not doubtful, or else the first that gives the indicator at all.

    `events` counts the events behind a result, which set its sampling error.
    """
    results = [result for name in errors if (result := _nearest(taker.case, name, indicator, age))]
    if not results:
        return None
    # These arrays have a row per method and a column per area.
    values = np.array([result.get(indicator, age) for result in results])
    values[values <= 0] = np.nan
    doubtful = np.array([result.is_doubtful(indicator, age) for result in results])
    method_error = np.array([[errors[result.method_id]] for result in results]) * (1 + doubtful)
    sampling_variance = np.nan_to_num(divide(1, [np.maximum(events(result), 1) for result in results]))
    variance = method_error**2 + sampling_variance

    source = np.where(np.isnan(values), 2, doubtful).argmin(axis=0)
    taken = source, np.arange(len(taker.case))
    for position, result in enumerate(results):
        taker.only_from(result, source == position)
    # The method that disagrees most widens the interval, and the more so the more precise it is.
    disagreement = np.nan_to_num(log(values / values[taken])) ** 2 * variance[taken] / variance
    estimate = IntervalEstimate.around(values[taken], np.sqrt(variance[taken] + disagreement.max(axis=0) / 2))
    dates = np.array([result.get("reference_date") for result in results])
    return Borrowed(estimate, doubtful[taken], dates[taken], [result.title for result in results], source)


def _nearest(case: Case, method_id: str, indicator: str, age: str | None) -> Result | None:
    """Finds the method's result that gives the indicator and ends nearest this case, if that is near."""
    sex, end = case.sex, case.period.end
    if method_id == "pf_ratio":  # it takes the births of both sexes, and files them under their mothers
        if sex != "both":
            return None
        sex = "female"
    giving = [result for result in answered(case.scope, method_id, sex) if result.find(indicator, age)]
    nearest = min(giving, key=lambda result: abs(result.case.period.end - end), default=None)
    return nearest if nearest and abs(nearest.case.period.end.year - end.year) <= _NEAR_YEARS else None
