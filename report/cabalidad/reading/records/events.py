"""Counts deaths and births."""

import numpy as np
import pandas as pd

from cabalidad.reading.records import dates
from cabalidad.reading.records.deriving import age_of, date_of
from cabalidad.reading.records.sums import Sums, Values
from cabalidad.reading.records.tally import BOTH, Batch, Tally


class EventCounter:
    """Sums the deaths or births of one file into two frames.

    `counts` makes the tables. `timing` tells which years the file covers, and how late they were registered.
    """

    def __init__(self, tally: Tally) -> None:
        self._tally, self._span = tally, tally.context.settings.span
        self._counts = Sums("year", "registration_year", "area", "sex", "age")
        self._timing = Sums("year", "month", "registration_year", "registration_month", "place", "sex")

    def add(self, batch: Batch) -> None:
        when = date_of(batch.values)
        if when is not None:
            kept = self._within_period(when, batch.rows)
            batch, when = batch.only(kept), when if kept.all() else when[kept]
            if len(self._tally.days) < 2:
                self._tally.days |= set(np.flatnonzero(np.bincount(when % 100)).tolist()) - {0}
        keys: dict[str, Values] = {**batch.names, "sex": batch.values.get("sex", BOTH)}
        keys["year"], keys["month"] = _year_and_month(when)
        registered = date_of(batch.values, "registration_")
        if registered is not None and when is not None:
            earlier = np.flatnonzero((registered > 0) & (registered < when))
            earlier = earlier[dates.extremes(registered[earlier])[1] < when[earlier]]
            self._tally.oddities["registered_earlier"].add(batch.rows[earlier])
            registered[earlier] = 0
        keys["registration_year"], keys["registration_month"] = _year_and_month(None if when is None else registered)
        keys["age"] = age_of(batch, when, self._tally)
        self._counts.add(keys, batch.amounts, len(batch.rows))
        self._timing.add(keys, batch.amounts, len(batch.rows))

    def frames(self) -> dict[str, pd.DataFrame]:
        return {"counts": self._counts.frame(), "timing": self._timing.frame()}

    def _within_period(self, when: np.ndarray, rows: np.ndarray) -> np.ndarray:
        dated = when > 0
        if not self._span:
            self._tally.left_out["no_year"].add(rows[~dated])
            return dated
        start, end = (int(day.strftime("%Y%m%d")) for day in (self._span.start, self._span.end))
        earliest, latest = dates.extremes(when)
        latest = np.where(when % 100 > 0, latest, latest - 3)  # a month without its day ends on the 28th, as any may
        inside, outside = (earliest >= start) & (latest <= end), dated & ((latest < start) | (earliest > end))
        self._tally.left_out["outside"].add(rows[outside])
        self._tally.left_out["no_year"].add(rows[~inside & ~outside])
        return inside


def _year_and_month(when: np.ndarray | None) -> tuple[Values, Values]:
    if when is None:
        return 0, 0
    year = when // 10000
    return year, when // 100 - year * 100
