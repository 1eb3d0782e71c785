"""What became of each cell of a sheet.

A step that leaves numbers out says why, and those that reach the study are marked last of all. A number that was
lost on the way therefore has no entry, and the user is told of it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import numpy as np
import numpy.typing as npt
import pandas as pd

from cabalidad.common.text import Text, _

Role = Literal["", "heading", "age", "sex", "time", "area", "count", "total", "passed_over", "unexplained"]
Origins = npt.ArrayLike | Iterable[int]
"""Cells, each given as one number by `origin`."""
Number = TypeVar("Number", int, np.ndarray)
NO_ORIGIN = 0
"""Stands for a number that is in no single cell, such as a zero that a total proves."""
_COLUMNS = 1 << 14


@dataclass(frozen=True)
class Entry:
    role: Role
    reason: Text | None = None


def origin(row: Number, position: Number | int) -> Number:
    """Rows count from 1, as in a spreadsheet, and columns from 0."""
    return row * _COLUMNS + position


def place_of(origins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Gives the row and the column of each cell, both from 0."""
    return origins // _COLUMNS - 1, origins % _COLUMNS


@dataclass
class Ledger:
    rows: list[list[str]] = field(default_factory=list)
    """The sheet as it was opened. Of a clean table or a standard source, only the first rows are here."""
    is_whole: bool = False
    """Whether every number of the sheet is to be accounted for."""
    end: Callable[[], pd.DataFrame] = pd.DataFrame
    """Gives a frame of the sheet that ends with its last rows, where `rows` are only the first."""
    header_row: int = 0
    columns: dict[int, Role] = field(default_factory=dict)
    """The role of each column below `header_row`, in a table that has one role to a column."""
    numeric: np.ndarray | None = None
    """Which cells of `rows` hold a number, once that has been worked out."""
    _first: list[tuple[np.ndarray, Entry]] = field(default_factory=list)
    _last: list[tuple[np.ndarray, Entry]] = field(default_factory=list)
    _followers: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)

    def mark(self, cells: Origins, role: Role, reason: Text | None = None) -> None:
        """Of two such marks on one cell, the first holds."""
        self._first.append((_array(cells), Entry(role, reason)))

    def pass_over(self, cells: Origins, reason: Text) -> None:
        self.mark(cells, "passed_over", reason)

    def overrule(self, cells: Origins, role: Role, reason: Text | None = None) -> None:
        """Replaces every earlier mark."""
        self._last.append((_array(cells), Entry(role, reason)))

    def follow(self, cells: Origins, leaders: Origins) -> None:
        """Records that each cell went into the number of its leader, and shares its fate."""
        self._followers.append((_array(cells), _array(leaders)))

    def by_column(self, position: int, is_read: bool, row: int) -> Entry:
        """Gives the entry of a cell in a table that has one role to a column."""
        if row <= self.header_row or not self.columns:
            return Entry("heading" if self.columns else "")
        role = self.columns.get(position, "passed_over")
        if role in ("count", "total") and not is_read:
            return Entry("passed_over", _("Its row is a total, or was left out as the findings say."))
        return Entry(role, _("The table does not need this column.") if role == "passed_over" else None)

    def settled(self) -> tuple[np.ndarray, list[Entry]]:
        """Gives the entries, and for each cell of `rows` the position of its own. The first is the empty one."""
        grid = np.zeros((len(self.rows), max(map(len, self.rows), default=0)), np.int32)
        entries = [Entry("")]

        def inside(cells: np.ndarray) -> np.ndarray:
            rows, columns = place_of(cells)
            return np.asarray((rows >= 0) & (rows < grid.shape[0]) & (columns < grid.shape[1]))

        for cells, entry in (*reversed(self._first), *self._last):
            grid[place_of(cells[inside(cells)])] = len(entries)
            entries.append(entry)
        for cells, leaders in reversed(self._followers):
            known = inside(cells) & inside(leaders)
            grid[place_of(cells[known])] = grid[place_of(leaders[known])]
        return grid, entries


def _array(cells: Origins) -> np.ndarray:
    return np.asarray(cells if hasattr(cells, "dtype") else list(cells), np.int64)  # type: ignore[arg-type]
