"""Figures taken from the best method that gives them, with an interval that the other methods widen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.methods.framework.result import Result
from cabalidad.synthesis.recommended.cases import answered

_BIRTHS = {"brass_registration": 0.04, "birth_rate": 0.06, "pf_ratio": 0.1}
_KIN = {"siblings": 0.15, "timaeus_orphanhood": 0.15, "brass_hill_orphanhood": 0.18, "widowhood": 0.2}
"""In order of preference, with the relative error that we allow each. A doubtful figure has twice as much."""
_COHORT_DEATHS_ERROR = 0.12
_NEAR_YEARS = 2


@dataclass(frozen=True, eq=False)
class Borrowed:
    estimate: IntervalEstimate
    doubtful: Mask
    date: Array
    sources: list[Text]
    """The titles of the methods that give the figure."""
    source: np.ndarray
    """For each area, the position among `sources` of the method that was taken."""


def birth_completeness(taker: Result) -> Borrowed | None:
    def chance(result: Result) -> Array:
        return _total(result, "births", lambda values: values["births"])

    # Births are often tabulated by the mother's age alone, and then stand under females.
    return _best(
        taker, _BIRTHS, "birth_completeness", chance, {"pf_ratio": "female" if taker.case.sex == "both" else ""}
    )


def cohort_death_completeness(taker: Result) -> Borrowed | None:
    def deaths(result: Result) -> Array:
        return result.get("death_completeness", "0-4") * _total(result, "births", lambda values: values["births"]) / 30

    return _best(taker, {"brass_registration": _COHORT_DEATHS_ERROR}, "death_completeness", deaths, age="0-4")


def adult_mortality_of_kin(taker: Result) -> Borrowed | None:
    def dead(result: Result) -> Array:
        series = result.sources[0]
        asked, *alive = (np.nansum(series.values[name], axis=-1) for name in series.kind.values)
        return asked - np.max(alive, axis=0)

    return _best(taker, _KIN, "q15_60", dead)


def _total(result: Result, table: str, column: Callable[[dict[str, Array]], Array]) -> Array:
    counts = [np.nansum(column(series.values), axis=-1) for series in result.sources if series.kind.name == table]
    return np.sum(counts or [np.full(len(result.case), np.inf)], axis=0)


def _best(
    taker: Result,
    errors: Mapping[str, float],
    indicator: str,
    events: Callable[[Result], Array],
    sexes: Mapping[str, str] | None = None,
    age: str | None = None,
) -> Borrowed | None:
    """`events` counts those on which chance acts."""
    case, results = taker.case, []
    end = case.period.end
    for name in errors:
        sex = (sexes or {}).get(name, case.sex)
        giving = [result for result in (answered(case.scope, name, sex) if sex else []) if result.find(indicator, age)]
        nearest = min(giving, key=lambda result: abs(result.case.period.end - end), default=None)
        if nearest and abs(nearest.case.period.end.year - end.year) <= _NEAR_YEARS:
            results.append(nearest)
    if not results:
        return None
    values = np.array([result.get(indicator, age) for result in results])
    values, doubtful = (
        np.where(values > 0, values, np.nan),
        np.array([result.is_doubtful(indicator, age) for result in results]),
    )
    own = np.array([errors[result.method_id] for result in results])[:, None] * (1 + doubtful)
    own = np.sqrt(own**2 + np.nan_to_num(divide(1, [np.maximum(events(result), 1) for result in results])))
    best = np.where(np.isnan(values), 2, doubtful).argmin(axis=0), np.arange(len(case))
    for position, result in enumerate(results):
        taker.only_from(result, best[0] == position)
    gaps = np.nan_to_num(log(values / values[best])) ** 2 * (own[best] / own) ** 2
    estimate = IntervalEstimate.around(values[best], np.sqrt(own[best] ** 2 + gaps.max(axis=0) / 2))
    dates = np.array([result.get("reference_date") for result in results])
    return Borrowed(estimate, doubtful[best], dates[best], [result.title for result in results], best[0])
