"""What was read of each sheet and each table, as plain data for a terminal or a page to show."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEX_NAMES, TableKind
from cabalidad.common.text import Text
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.ages import bounds
from cabalidad.reading.labels.numbers import STORED, is_figure
from cabalidad.reading.ledger import Entry, Role
from cabalidad.reading.tidying.counts import Piece, counts_in_piece, sums_by
from cabalidad.reading.tidying.nested import WHOLE
from cabalidad.reading.tidying.scaling import RATES
from cabalidad.reading.visit import Visit, excerpt

_FIRST_ROWS, _LAST_ROWS, _UNEXPLAINED_ROWS = 24, 8, 10
_FIRST_COLUMNS, _LAST_COLUMNS = 20, 4
_OF_FIGURES: tuple[Role, ...] = ("count", "total", "passed_over", "unexplained")


@dataclass(frozen=True)
class Cell:
    text: str
    role: Role
    reason: Text | None = None


class Row(NamedTuple):
    number: int
    cells: tuple[Cell, ...]
    follows_gap: bool
    """Whether rows that are not shown come just before it."""


@dataclass(frozen=True)
class SheetAccount:
    file: str
    sheet: str
    columns: tuple[tuple[int, str], ...]
    """The position and the letter of each column that is shown."""
    rows: tuple[Row, ...]
    """Its first and last rows, and some that hold figures that are not explained."""
    figures: tuple[tuple[Role, Text | None, int], ...]
    """How many figures of the whole sheet have each role and reason. It is empty unless this is an office table."""
    remark: Text | None
    """Why the sheet was not used, if it was not."""


@dataclass(frozen=True)
class TableAccount:
    """What one file gives to one table of the study."""

    file: str
    sheets: tuple[str, ...]
    kind: TableKind
    times: tuple[str, ...]
    sexes: tuple[str, ...]
    ages: tuple[str, ...]
    areas: int
    sum: float | None
    """It is of all times together, and None for a table that has no counts."""
    printed: float | None
    """The file's own total of the same figures, if it prints one."""


@dataclass(frozen=True)
class Account:
    tables: tuple[TableAccount, ...] = ()
    sheets: tuple[SheetAccount, ...] = ()


def account_of(visits: Iterable[Visit], pieces: Sequence[Piece], parents: Iterable[str]) -> Account:
    """`pieces` are those that are in the tables of the study."""
    areas = {*parents, *(name for piece in pieces if "area" in piece.cells for name in piece.cells["area"].unique())}
    by_file, by_visit = defaultdict(list), defaultdict(list)
    for piece in pieces:
        by_file[piece.visit.file, piece.kind].append(piece)
        by_visit[id(piece.visit)].append(piece)
    sheets = (_sheet(visit, by_visit[id(visit)], areas) for visit in visits if any(map(any, visit.ledger.rows)))
    return Account(tuple(map(_table, by_file.values())), tuple(sheets))


def _table(pieces: list[Piece]) -> TableAccount:
    kind, each = pieces[0].kind, [counts_in_piece(piece) for piece in pieces]
    counts = pd.concat(each)
    sums = [sums_by(own, ["period"]) for own in each]
    # A printed total is of no use beside what is left of a table that gave some of its series to another.
    printed = [
        piece.printed[period][1] if period in piece.printed and np.isclose(piece.printed[period][0], total) else np.nan
        for piece, own in zip(pieces, sums, strict=True)
        for period, total in zip(map(str, own.index), own, strict=True)
    ]
    has_counts = not set(kind.values) <= set(RATES)
    return TableAccount(
        file=pieces[0].visit.file,
        sheets=tuple(dict.fromkeys(piece.visit.sheet for piece in pieces if piece.visit.sheet)),
        kind=kind,
        times=tuple(sorted(filter(None, counts["period"].unique()))),
        sexes=tuple(sex for sex in SEX_NAMES if kind.has_sex and (counts["sex"] == sex).any()),
        ages=tuple(sorted(filter(None, counts["age"].unique()), key=lambda age: (bounds(age) or (np.inf,), age))),
        areas=counts["area"].nunique(),
        sum=float(sum(own.sum() for own in sums)) if has_counts else None,
        printed=None if not printed or np.isnan(printed).any() else float(sum(printed)),
    )


def _sheet(visit: Visit, pieces: list[Piece], areas: set[str]) -> SheetAccount:
    ledger = visit.ledger
    grid, entries = ledger.settled()
    texts = dict(enumerate(ledger.rows, 1))
    end = pd.DataFrame() if ledger.is_whole else ledger.end().iloc[-_LAST_ROWS:]
    last = dict(zip(end.index.tolist(), end.astype(str).to_numpy().tolist(), strict=True))
    filled = [number for number, row in (texts | last).items() if any(row)]
    filled, texts = filled if last or ledger.is_whole else filled[:_FIRST_ROWS], texts | last
    odd = [at for at, entry in enumerate(entries) if entry.role == "unexplained"]
    odd_rows = (np.flatnonzero(np.isin(grid, odd).any(axis=1)) + 1).tolist()
    numbers = sorted({*filled[:_FIRST_ROWS], *filled[-_LAST_ROWS:], *odd_rows[:_UNEXPLAINED_ROWS]})
    after_gaps = {
        number
        for before, number in pairwise(numbers)
        if any(between not in texts or any(texts[between]) for between in range(before + 1, number))
    }
    used = sorted({at for number in numbers for at, text in enumerate(texts[number]) if text})
    shown = sorted({*used[:_FIRST_COLUMNS], *used[-_LAST_COLUMNS:]})
    read = (
        set()
        if ledger.is_whole
        else set(numbers).intersection(np.concatenate([[], *(each.cells["row"] for each in pieces)]))
    )

    def cell(number: int, at: int) -> Cell:
        text = texts[number][at] if at < len(texts[number]) else ""
        entry = entries[grid[number - 1, at]] if number <= len(grid) and at < grid.shape[1] else Entry("")
        if not ledger.is_whole and not entry.role and text:
            entry = ledger.by_column(at, number in read, number)
        role: Role = "area" if entry.role == "heading" and text in areas and text != WHOLE else entry.role
        return Cell(excerpt(text.removesuffix(STORED) if is_figure(text) else text, 200), role, entry.reason)

    why = next((each for each in visit.findings if each.check in ("unreadable_file", "file_ignored")), None)
    return SheetAccount(
        file=visit.file,
        sheet=visit.sheet,
        columns=tuple((at, column_letter(at)) for at in shown),
        rows=tuple(Row(number, tuple(cell(number, at) for at in shown), number in after_gaps) for number in numbers),
        figures=figures_by_role(ledger.rows, grid, entries) if ledger.is_whole else (),
        remark=why.message if why and not pieces else None,
    )


def figures_by_role(
    rows: list[list[str]], grid: np.ndarray, entries: list[Entry]
) -> tuple[tuple[Role, Text | None, int], ...]:
    codes, texts = pd.factorize(np.array(rows, object).ravel())
    is_number = np.array([is_figure(text) for text in texts], bool)[codes]
    tally: Counter[tuple[Role, str]] = Counter()
    reasons = {}
    for entry, count in zip(
        entries, np.bincount(grid.ravel()[is_number], minlength=len(entries)).tolist(), strict=True
    ):
        if count and entry.role in _OF_FIGURES:
            key = (entry.role, entry.reason.template if entry.reason else "")
            tally[key] += count
            reasons[key] = entry.reason
    keys = sorted(tally, key=lambda key: (_OF_FIGURES.index(key[0]), -tally[key], key[1]))
    return tuple((key[0], reasons[key], tally[key]) for key in keys)
