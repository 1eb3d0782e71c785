"""Child and adult mortality from every method and inquiry, against the dates to which they refer."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cabalidad.common.periods import UNDATED
from cabalidad.common.tables import SEXES
from cabalidad.common.text import Text, _
from cabalidad.common.topics import Topic
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.framework.exhibits import Chart, Points
from cabalidad.methods.framework.result import Estimate, Result
from cabalidad.methods.framework.runner import MethodRun

_DATE = "reference_date"
_SUBJECTS = {
    "q5": (_("Under-five mortality over time"), _("Deaths before age 5 per 1,000 births")),
    "q15_60": (_("Adult mortality over time"), _("Deaths before age 60 per 1,000 aged 15")),
}
_REGISTERED = _("Registered, uncorrected")
_SINGLE_ESTIMATES: dict[Topic, Text] = {
    "direct_rates": _REGISTERED,
    "death_registration": _("Registered, corrected"),
    "synthesis": _("Recommended"),
}
"""Methods that give one figure for their period share a label by topic, or the legend would outgrow the chart."""
_OTHER_SINGLE_ESTIMATES = _("From the censuses or the age structure")
_NOTE = _(
    "A line joins the estimates of one inquiry, a point for each age group of respondents: the older they are, the "
    "earlier the date."
)


@dataclass(frozen=True, eq=False)
class _Trace:
    """Holds one result's points, with a row per area and a column per point."""

    label: Text
    dates: Array
    values: Array
    doubtful: Mask
    bounds: tuple[Array, Array] | None


class Timeline:
    """Finds the estimates by their indicators, q5 and q15_60, and so knows no method by name. Build it once."""

    def __init__(self, runs: Iterable[MethodRun]) -> None:
        self._places: dict[str, tuple[int, int]] = {}
        self._traces: dict[tuple[str, int], list[tuple[str, _Trace]]] = {}
        stacks: dict[object, int] = {}
        for run in runs:
            for result in (result for result in run.results if not result.failed.all()):
                stack = result.case.scope.stack
                if stack not in stacks:
                    stacks[stack] = len(stacks)
                    self._places |= {area: (stacks[stack], row) for row, area in enumerate(stack.areas)}
                for indicator in _SUBJECTS:
                    if trace := _trace(run, result, indicator):
                        self._traces.setdefault((indicator, stacks[stack]), []).append((result.case.sex, trace))

    def figures(self, area: str = "") -> dict[str, list[tuple[str, Chart]]]:
        """Gives by indicator the panels of one figure, each a sex and its chart.

        A subject with a single point has no figure.

        The panels have the same layers in the same order, some of them empty, so a colour means the same in all.
        """
        stack, row = self._places.get(area, (-1, 0))
        found = {
            indicator: _panels(indicator, self._traces.get((indicator, stack), []), row) for indicator in _SUBJECTS
        }
        return {indicator: panels for indicator, panels in found.items() if panels}


def _trace(run: MethodRun, result: Result, indicator: str) -> _Trace | None:
    """Takes the estimates by the respondents' age if they are dated, or else the single estimate if it has a date."""
    dates = {
        tuple(estimate.ages): estimate.values
        for estimate in result.estimates
        if estimate.indicator in (_DATE, f"{indicator}_{_DATE}")
    }
    own = [estimate for estimate in result.estimates if estimate.indicator == indicator]

    def trace(label: Text, when: Array, estimate: Estimate) -> _Trace:
        values = np.where(result.failed[:, None], np.nan, estimate.values)
        return _Trace(label, when, values, estimate.doubtful | result.doubtful[:, None], estimate.bounds)

    for estimate in own:
        if estimate.ages != [""] and tuple(estimate.ages) in dates:
            return trace(run.method.title, dates[tuple(estimate.ages)], estimate)
    single = next((estimate for estimate in own if estimate.ages == [""]), None)
    period, topic = result.case.period, run.method.topic
    if single is None or not run.method.headlines:  # a method without headlines is not to be relied on
        return None
    label = _SINGLE_ESTIMATES.get(topic, _OTHER_SINGLE_ESTIMATES)
    if ("",) in dates:
        return trace(label, dates["",], single)
    # An inquiry's undated estimate describes some years before it, and a life table of the user's no stated time.
    if period == UNDATED or topic in ("child_mortality", "direct_rates"):
        return None
    return trace(label, np.full(single.values.shape, period.middle), single)


def _panels(indicator: str, traces: list[tuple[str, _Trace]], row: int) -> list[tuple[str, Chart]]:
    counts = [int(np.isfinite(trace.values[row] + trace.dates[row]).sum()) for _sex, trace in traces]
    traces, counts = [trace for trace, count in zip(traces, counts, strict=True) if count], [*filter(None, counts)]
    points = {sex: sum(count for trace, count in zip(traces, counts, strict=True) if trace[0] == sex) for sex in SEXES}
    if max(points.values()) < 2:
        return []
    labels = list(dict.fromkeys(trace.label for _sex, trace in traces))
    title, y_label = _SUBJECTS[indicator]
    note = _NOTE if max(counts) > 1 else None

    def chart(sex: str) -> Chart:
        own = [trace for other, trace in traces if other == sex]
        layers = [_points(label, [trace for trace in own if trace.label is label], row) for label in labels]
        return Chart(title, _("Year"), y_label, layers, x_is_year=True, note=note)

    return [(sex, chart(sex)) for sex in SEXES if points[sex]]


def _points(label: Text, traces: list[_Trace], row: int) -> Points:
    """A NaN after each trace keeps the line from running on to the next."""

    def strung(parts: Iterable[Array | Mask]) -> Array:
        return np.concatenate([np.empty(0), *(np.append(part[row], np.nan) for part in parts)])

    dates, values = strung(trace.dates for trace in traces), 1000 * strung(trace.values for trace in traces)
    ends = [trace.bounds or (np.nan * trace.values,) * 2 for trace in traces]
    lower, upper = (1000 * strung(end[side] for end in ends) for side in (0, 1))
    return Points(
        dates,
        values,
        label,
        hollow=(strung(trace.doubtful for trace in traces) == 1) & np.isfinite(values),
        hollow_label=_("Doubtful"),
        joined=True,
        y_range=(lower, upper) if np.isfinite(lower).any() else None,
    )
