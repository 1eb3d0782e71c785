"""Defines the stretches of time between censuses, and the registered events that go with each."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cabalidad.common.periods import DAYS_IN_YEAR, Period
from cabalidad.demography.arrays import Array
from cabalidad.demography.intercensal import mean_growth_factor
from cabalidad.study.census_events import most_telling
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack

_SHORTEST_YEARS = 0.9
_REACH_DAYS = 3 * DAYS_IN_YEAR
"""Deaths or births may lie so far outside an interval and still guide the filling of its ends."""
_STEP_DAYS = 183

Days = tuple[int, int]
"""A span of days is its first day and the day after its last, as ordinals."""


@dataclass(frozen=True, eq=False)
class Interval:
    """An interval runs from one census day to the next, or is the period of a table of person-years."""

    stack: Stack
    sex: str
    period: Period
    population: tuple[Series, ...]
    """Holds the two censuses, or the one series of exposure.csv."""

    @property
    def has_censuses(self) -> bool:
        return len(self.population) == 2

    @property
    def days(self) -> Days:
        start, after = _days(self.period)
        return (start, after - 1) if self.has_censuses else (start, after)

    @property
    def years(self) -> float:
        start, after = self.days
        return (after - start) / DAYS_IN_YEAR if self.has_censuses else self.period.years

    def events(self, table: str, sex: str | None = None) -> tuple[Series, ...]:
        """Chooses the series of deaths, births or migration to be used, in order of time. No two of them overlap.

        Where periods overlap, the one that covers more of the interval is kept. Deaths given only as a total are passed
        over if others are given by age. An uncovered end also gets the nearest deaths or births beyond it.
        """
        start, after = self.days
        reach = 0 if table == "migration" else _REACH_DAYS
        near = [
            series
            for series in self.stack.series(table, sex or self.sex)
            if self._inside(series) or (not series.has_errors and self._distance(series) < reach)
        ]
        chosen: list[Series] = []
        for series in sorted(
            most_telling(near), key=lambda series: (-self._inside(series), self._distance(series), series.period.years)
        ):
            first, last = _days(series.period)
            taken = [_days(other.period) for other in chosen]
            needless = (last <= start and any(other <= start for other, _after in taken)) or (
                first >= after and any(other >= after for _first, other in taken)
            )
            if not needless and not any(series.period.overlaps(other.period) for other in chosen):
                chosen.append(series)
        return tuple(sorted(chosen, key=lambda series: series.period))

    def covered(self, events: Sequence[Series]) -> float:
        """Gives the share of the interval for which these events are given."""
        start, after = self.days
        return sum(map(self._inside, events)) / (after - start)

    def overhang(self, series: Series) -> float:
        """Gives the years of a period that lie outside the interval, or 0 if the two do not overlap."""
        first, after = _days(series.period)
        return (after - first - self._inside(series)) / DAYS_IN_YEAR if self._inside(series) else 0.0

    def total(self, events: Sequence[Series], counts: Sequence[Array], growth: Array) -> Array:
        """Totals the events of the whole interval, from the `counts` of each series and the growth of those at risk.

        A period counts in proportion to its days inside the interval. In the stretches that none covers, the rates run
        in a straight line from the middle of one period to the middle of the next, stay level beyond the first and the
        last, and apply to a population that grows steadily.
        """
        start, _after = self.days
        middles, lengths = self._uncovered_steps(events)
        spans = (np.array([_days(series.period) for series in events]) - start) / DAYS_IN_YEAR
        total = np.zeros(np.broadcast_shapes(counts[0].shape, growth.shape))
        for series, count, (first, last), only in zip(events, counts, spans, np.eye(len(events)), strict=True):
            total += count * (self._inside(series) / DAYS_IN_YEAR / (last - first))
            weights = np.interp(middles, spans.mean(axis=-1), only) * lengths
            if weights.any():
                # The size of the population cancels between a rate and its use, so an empty group needs no rate.
                at_risk = sum(weights[k] * np.exp(growth * (middles[k] - first)) for k in np.flatnonzero(weights))
                total += count * at_risk / ((last - first) * mean_growth_factor(growth * (last - first)))
        return total

    def _uncovered_steps(self, events: Sequence[Series]) -> tuple[Array, Array]:
        """Gives the middles and lengths, in years from the start, of short steps through the stretches without data."""
        start, after = self.days
        edges = np.clip([start, *(day for series in events for day in _days(series.period)), after], start, after)
        steps = [
            step
            for first, last in edges.reshape(-1, 2).tolist()
            for step in pairwise(np.linspace(first, last, -((first - last) // _STEP_DAYS) + 1))
        ]
        years = (np.array(steps).reshape(-1, 2) - start) / DAYS_IN_YEAR
        return years.mean(axis=-1), years[:, 1] - years[:, 0]

    def _inside(self, series: Series) -> int:
        return max(0, self._overlap(series))

    def _distance(self, series: Series) -> int:
        return max(0, -self._overlap(series))

    def _overlap(self, series: Series) -> int:
        (start, after), (first, last) = self.days, _days(series.period)
        return min(after, last) - max(start, first)


def intervals(stack: Stack, sex: str) -> list[Interval]:
    """Lists each pair of consecutive censuses by age, and each period of exposure.csv that no such pair covers."""
    censuses = [census for census in stack.series("population", sex) if len(census.ages) != 1]
    pairs = [
        Interval(stack, sex, Period(first.period.start, second.period.start), (first, second))
        for first, second in pairwise(censuses)
        if first.period.years_until(second.period) >= _SHORTEST_YEARS
    ]
    given = [
        Interval(stack, sex, exposure.period, (exposure,))
        for exposure in stack.series("exposure", sex)
        if not any(pair.covered([exposure]) * pair.years >= 0.9 * exposure.period.years for pair in pairs)
    ]
    return sorted([*pairs, *given], key=lambda interval: interval.period)


def _days(period: Period) -> Days:
    return period.start.toordinal(), period.end.toordinal() + 1
