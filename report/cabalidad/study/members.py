"""Finds the parts of a region or of the whole, and what each of them has of every table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEXES, TABLES
from cabalidad.study.adding import Addend
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack
from cabalidad.study.study import Study


class SeriesKey(NamedTuple):
    table: str
    period: Period
    sex: str


class _Holdings:
    """Holds what the areas of one stack have."""

    def __init__(self, shared: Stack, unshared: Stack) -> None:
        self.areas = shared.areas
        self.given = {SeriesKey(series.kind.name, series.period, series.sex) for series in shared.given}
        by_key: dict[SeriesKey, tuple[Series, ...]] = {}
        for table in {key.table for key in self.given}:
            for sex in SEXES:
                # A sum shares out its own counts of unknown sex, but those for both sexes must hold them already.
                for series in (shared if sex == "both" else unshared).series(table, sex):
                    key = SeriesKey(table, series.period, sex)
                    by_key[key] = (*by_key.get(key, ()), series)
        self.addends = {key: Addend(several) for key, several in by_key.items()}


@dataclass(frozen=True)
class Members:
    """Holds some areas, by the stack that each is in."""

    names: Sequence[str]
    rows: dict[_Holdings, np.ndarray]

    def series_given(self) -> list[SeriesKey]:
        """Lists all that any of them gives."""
        order = {name: position for position, name in enumerate(TABLES)}
        given = {key for holdings in self.rows for key in holdings.given}
        return sorted(given, key=lambda key: (order[key.table], key.period, SEXES.index(key.sex)))

    def having(self, key: SeriesKey) -> Iterator[tuple[Addend, np.ndarray, np.ndarray]]:
        """Yields each addend, with the rows and the names of the members in it."""
        for holdings, rows in self.rows.items():
            if addend := holdings.addends.get(key):
                yield addend, rows, holdings.areas[rows]


class Directory:
    """Finds the given areas among the stacks of a study."""

    def __init__(self, checked: Study, as_read: Study) -> None:
        """Takes the study twice, as checked and as read.

        The study as read has the nesting, and the counts from before those of unknown sex were shared out.
        """
        self._checked, self._as_read = checked, as_read

    @cached_property
    def _places(self) -> dict[str, tuple[_Holdings, int]]:
        shared, tables = self._checked, self._as_read.tables
        unshared = shared if shared.tables == tables else replace(shared, tables=tables)
        every = (_Holdings(*pair) for pair in zip(shared.stacks, unshared.stacks, strict=True))
        return {area: (holdings, row) for holdings in every for row, area in enumerate(holdings.areas)}

    def parts_of(self, area: str) -> Members:
        return self.members(self._as_read.nesting.parts(area, self._as_read.given_areas))

    def members(self, names: Sequence[str]) -> Members:
        rows: dict[_Holdings, list[int]] = {}
        for holdings, row in (self._places[name] for name in names if name in self._places):
            rows.setdefault(holdings, []).append(row)
        return Members(names, {holdings: np.array(positions) for holdings, positions in rows.items()})
