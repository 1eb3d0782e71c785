"""Births by age of the mother over an interval, from the register or from the women's reports."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.methods.completeness import FEWEST_EVENTS
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Scope
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.inputs.interval_counts import use_events
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

YOUNGEST, OLDEST = 10, 50
_REACH_YEARS = 3
_WIDEST_GROUP = 10


@dataclass(frozen=True, eq=False)
class MothersCase(IntervalCase):
    births: tuple[Series, ...]
    """The births are by age of the mother. They are the register's, or else those of the last year in children.csv."""

    @property
    def registered(self) -> bool:
        return self.births[0].kind.name == "births"


def mothers_cases(scope: Scope) -> Iterator[MothersCase]:
    for case in GROWTH.cases(scope) if scope.sex == "female" else ():
        registers = (case.interval.events("births", sex) for sex in ("both", "female"))
        inquiries = (
            tuple(series for series in scope.series("children", sex) if _has_recent_births(series, case))
            for sex in ("both", "female")
        )
        by_age = (tuple(series for series in events if len(series.ages) != 1) for events in registers)
        if births := next(filter(None, (*by_age, *inquiries)), None):
            yield MothersCase(scope, case.period, case.sources, case.interval, (), births)


def _has_recent_births(inquiry: Series, case: IntervalCase) -> bool:
    near = abs(inquiry.period.middle - case.period.middle) <= case.interval.years / 2 + _REACH_YEARS
    return near and not inquiry.has_errors and len(inquiry.ages) > 1 and inquiry.has("births_last_year")


def births_by_age(case: MothersCase, ages: Ages, result: Result) -> Array:
    """Gives the births in these groups: the interval's totals from the register, or the mean age pattern of the
    inquiries.
    """
    given = [series.counts if case.registered else series.values["births_last_year"] for series in case.births]
    given = [np.nan_to_num(counts) for counts in given]
    spread = [_regrouped(series, counts, ages) for series, counts in zip(case.births, given, strict=True)]
    result.note(
        any(
            ((series.ages.widths > 5) & (series.ages.starts >= YOUNGEST) & (series.ages.ends <= OLDEST + 5)).any()
            for series in case.births
        ),
        "births_spread",
        _("Births in groups broader than five years were spread evenly over the mothers' ages."),
    )
    counted = np.sum([counts.sum(axis=-1) for counts in given], axis=0)
    result.caution(
        counted < FEWEST_EVENTS,
        "few_births",
        _("The ages of the mothers rest on few births ({births:,.0f}).", births=counted),
    )
    if case.registered:
        use_events(case.interval, case.births, result)
        return case.interval.total(case.births, spread, np.zeros_like(spread[0]))
    result.note(
        True,
        "births_last_year",
        _(
            "The ages of the mothers are those reported with the births of the last year ({dates}). They were half a "
            "year younger when they gave birth, so the rates are too high by about half a year's growth.",
            dates=[series.period for series in case.births],
        ),
    )
    shares = [np.nan_to_num(divide(counts, counts.sum(axis=-1, keepdims=True))) for counts in spread]
    return np.mean(shares, axis=0) * over_ages(counted)


def _regrouped(series: Series, counts: Array, ages: Ages) -> Array:
    """Spreads each group evenly. The first and last may be open-ended, such as under 15 and 45+."""
    top = ages.ends[-1]
    ends = np.clip(np.where(np.isinf(series.ages.ends), series.ages.starts + 5, series.ages.ends), YOUNGEST + 1, top)
    starts = np.minimum(
        np.where(series.ages.starts < YOUNGEST, np.maximum(ends - 5, YOUNGEST), series.ages.starts), ends - 1
    )
    too_broad = (ends - starts > _WIDEST_GROUP) | (np.isinf(series.ages.ends) & (starts < OLDEST - _WIDEST_GROUP))
    if too_broad.any():
        raise CannotEstimate(
            _(
                "{series}: the group {age} is too broad to be split into five-year groups.",
                series=series.name,
                age=series.ages.labels[int(too_broad.argmax())],
            )
        )
    overlap = np.maximum(0, np.minimum(ends[:, None], ages.ends) - np.maximum(starts[:, None], ages.starts))
    return (counts[:, :, None] * (overlap / (ends - starts)[:, None])).sum(axis=1)
