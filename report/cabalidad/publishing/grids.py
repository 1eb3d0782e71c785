"""A table as rows of set cells, with column widths that fit the page.

The widths are worked out here so that no table can overflow, and because WeasyPrint's automatic layout sets every
cell three times.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from numbers import Real

import numpy as np
from markupsafe import Markup

from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Table
from cabalidad.publishing.fonts import ems
from cabalidad.publishing.numbering import Numbering
from cabalidad.publishing.wording import DOUBT_MARK

WIDTH = 476
"""The width of the text, in points."""
DENSITIES = {"roomy": (8.5, 11.0), "dense": (8.0, 7.0), "densest": (7.2, 6.0)}
"""The size of type and the room between columns at each density, in points, as report.css sets them."""
_LONGEST_WORD = 16
"""The width, in ems, beyond which a word is broken."""
_LONGEST_UNBROKEN_CELL = 11
_MOST_SPARE, _LEAST_SHARE = 7, 0.65
"""The most ems of spare room that a column gets, unless the table would take less than this share of the width."""


@dataclass(frozen=True)
class SetColumn:
    """A column whose cells have been translated, formatted and measured."""

    head: Markup
    symbol: str
    group: str
    cells: list[Markup]
    numeric: bool
    least: float
    """The width, in ems, below which words or numbers would break."""
    full: float
    """The width at which no cell wraps."""
    mean: float
    """The mean width of the cells. The more text a column holds, the more of any spare room it gets."""


@dataclass(frozen=True)
class Grid:
    columns: Sequence[SetColumn]
    shares: list[float]
    width: float
    """The width as a percentage of that of the text. Numbers far from their labels are hard to read."""
    density: str
    has_total: bool

    @property
    def rows(self) -> list[tuple[Markup, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    def keeping(self, subheads: int) -> str:
        """Gives the class by which report.css keeps the grid on one page.

        A tall table that is kept whole leaves a gap.
        """
        rows = len(self.columns[0].cells)
        if not subheads and all(column.numeric for column in self.columns[1:]):
            return "whole" if rows <= 19 else "sheet" if rows <= 24 else ""
        lines_per_row = max(1, 8.5 * sum(column.mean for column in self.columns) / (0.8 * WIDTH))
        return "whole" if rows * lines_per_row + subheads <= 10 else "wordy" if lines_per_row > 2 else ""

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The spanning heads, each with the number of columns that it spans. The list is empty if there is none."""
        spans = [(group, len(list(same))) for group, same in groupby(column.group for column in self.columns)]
        return spans if any(group for group, _span in spans) else []


def grids(table: Table, text: Numbering) -> list[Grid]:
    """Sets a table as one grid, or as several if it is wider than the page. Each then repeats the first column."""
    has_total = any(column.total is not None for column in table.columns)
    length = max(len(column.values) for column in table.columns)
    strong = {*table.strong_rows, *([length] if has_total else [])}
    columns = [_set(column, length, has_total, at == 0, strong, text) for at, column in enumerate(table.columns)]
    return [_fitted(part, has_total) for part in _parts(columns)]


def _set(column: Column, length: int, has_total: bool, first: bool, strong: set[int], text: Numbering) -> SetColumn:
    values = [*column.values, *[None] * (length - len(column.values))]
    numeric = bool(column.format) or all(value is None or isinstance(value, Real) for value in values)
    if has_total:
        values.append(_("Total") if first and column.total is None else column.total)
    plain = [text.plain(value, column.format) for value in values]
    cells = [_hanging(cell) for cell in plain] if numeric else [text.markup(value) for value in values]
    full = max((ems(line, row in strong) for row, cell in enumerate(plain) for line in cell.split("\n")), default=0)
    words = [ems(word, row in strong) for row, cell in enumerate(plain) for word in cell.split()]
    least = full if numeric or full < _LONGEST_UNBROKEN_CELL else max(_LONGEST_UNBROKEN_CELL * 0.7, *words)
    head = text.plain(column.head)
    heads = [ems(word, bold=True) for word in head.split(" ")] + [ems(word) for word in column.symbol.split(" ")]
    least = min(max(least, *heads), _LONGEST_WORD)
    full = max(full, least, ems(column.symbol), ems(head, bold=True) * 0.58)
    return SetColumn(
        text.markup(column.head),
        column.symbol,
        text.plain(column.group),
        cells,
        numeric,
        least,
        full,
        float(np.mean([1, *map(ems, plain)])),
    )


def _hanging(cell: str) -> Markup:
    """Hangs the mark of doubt outside the column, so that the digits stay in line."""
    if cell.endswith(DOUBT_MARK):
        return Markup('{}<span class="mark">{}</span>').format(cell.removesuffix(DOUBT_MARK), DOUBT_MARK)
    return Markup.escape(cell)


def _room(columns: Sequence[SetColumn], density: str) -> float:
    size, between = DENSITIES[density]
    return (WIDTH - between * len(columns)) / size


def _parts(columns: list[SetColumn]) -> Iterator[list[SetColumn]]:
    """Splits columns that are wider than the page, between two groups if possible. Each part repeats the first."""
    if len(columns) <= 2 or sum(column.least for column in columns) <= _room(columns, "densest"):
        yield columns
        return
    middle = (len(columns) + 1) // 2
    starts = [at for at in range(2, len(columns)) if columns[at].group != columns[at - 1].group]
    cut = min(starts, key=lambda at: abs(at - middle), default=middle)
    yield from _parts(columns[:cut])
    yield from _parts([columns[0], *columns[cut:]])


def _fitted(columns: Sequence[SetColumn], has_total: bool) -> Grid:
    """Chooses the roomiest density at which the columns fit, and shares the width out among them."""
    least, full = np.array([(column.least, column.full) for column in columns]).T
    comfortable = np.minimum(full, least * 2.2).sum()
    density = "roomy" if comfortable <= _room(columns, "roomy") else "dense"
    density = density if least.sum() <= _room(columns, density) else "densest"
    room = _room(columns, density)
    if full.sum() <= room:
        narrowest = (_LEAST_SHARE * room - full.sum()) / len(columns)
        widths = full + min((room - full.sum()) / len(columns), max(_MOST_SPARE, narrowest))
    else:
        widths = least.copy()
        for _round in columns:  # a column that needs less than its share leaves the rest to the others
            wants = np.array([column.mean for column in columns]) ** 0.8 * (widths < full)
            widths = np.minimum(full, widths + max(room - widths.sum(), 0) * wants / max(wants.sum(), 1e-9))
    size, between = DENSITIES[density]
    points = widths * size + between
    width = 100 * points.sum() / WIDTH
    return Grid(columns, list(100 * points / points.sum()), width if width < 85 else 100, density, has_total)
