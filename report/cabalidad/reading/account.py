"""What was read of each sheet and each table, as plain data for a terminal or a page to show."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import SEX_NAMES, TableKind
from cabalidad.common.text import Text
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.label import TOTAL
from cabalidad.reading.labels.numbers import STORED, is_number
from cabalidad.reading.ledger import Entry, Ledger, Role
from cabalidad.reading.read_context import ReadContext, excerpt
from cabalidad.reading.tidying.counts import TableFragment, counts_in_fragment, sums_by
from cabalidad.reading.tidying.nested import WHOLE
from cabalidad.reading.tidying.scaling import RATES

_WHY_NOT_READ = ("unreadable_file", "file_ignored", "sheet_not_read")
_FIRST_ROWS, _LAST_ROWS, _UNEXPLAINED_ROWS = 24, 8, 10
_FIRST_COLUMNS, _LAST_COLUMNS = 20, 4
_OF_NUMBERS: tuple[Role, ...] = ("count", "total", "passed_over", "unexplained")


@dataclass(frozen=True)
class Cell:
    text: str
    role: Role
    reason: Text | None = None


class ShownRow(NamedTuple):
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
    rows: tuple[ShownRow, ...]
    """Its first and last rows, and some that hold numbers that are not explained."""
    numbers: tuple[tuple[Role, Text | None, int], ...]
    """How many numbers of the whole sheet have each role and reason. It is empty unless this is an office table."""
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
    """It is of `summed_date` or else of all times together, and None for a table that has no counts."""
    printed: float | None
    """The file's own total of the same numbers, if it prints one."""
    summed_date: str = ""
    """The latest date of a table that has several. Adding censuses together gives nothing that could be checked."""


@dataclass(frozen=True)
class Account:
    tables: tuple[TableAccount, ...] = ()
    sheets: tuple[SheetAccount, ...] = ()


def account_of(contexts: Iterable[ReadContext], fragments: Sequence[TableFragment], parents: Iterable[str]) -> Account:
    """`fragments` are those that are in the tables of the study."""
    areas = {
        *parents,
        *(name for fragment in fragments if "area" in fragment.cells for name in fragment.cells["area"].unique()),
    }
    by_file, by_context = defaultdict(list), defaultdict(list)
    for fragment in fragments:
        by_file[fragment.context.file, fragment.kind].append(fragment)
        by_context[id(fragment.context)].append(fragment)
    sheets = (
        _sheet(context, by_context[id(context)], areas) for context in contexts if any(map(any, context.ledger.rows))
    )
    return Account(tuple(map(_table, by_file.values())), tuple(sheets))


def _table(fragments: list[TableFragment]) -> TableAccount:
    kind, by_fragment = fragments[0].kind, [counts_in_fragment(fragment) for fragment in fragments]
    counts = pd.concat(by_fragment)
    times = tuple(sorted(filter(None, counts["period"].unique())))
    latest = times[-1] if kind.time == "date" and len(times) > 1 else ""
    sums = [sums_by(own[own["period"] == latest] if latest else own, ["period"]) for own in by_fragment]
    printed = [total for fragment, own in zip(fragments, sums, strict=True) for total in _printed(fragment, own)]
    has_counts = not set(kind.values) <= set(RATES)
    return TableAccount(
        file=fragments[0].context.file,
        sheets=tuple(dict.fromkeys(fragment.context.sheet for fragment in fragments if fragment.context.sheet)),
        kind=kind,
        times=times,
        sexes=tuple(sex for sex in SEX_NAMES if kind.has_sex and (counts["sex"] == sex).any()),
        ages=tuple(sorted(filter(None, counts["age"].unique()), key=lambda age: (bounds(age) or (np.inf,), age))),
        areas=counts["area"].nunique(),
        sum=float(sum(own.sum() for own in sums)) if has_counts else None,
        printed=None if not printed or np.isnan(printed).any() else float(sum(printed)),
        summed_date=latest,
    )


def _printed(fragment: TableFragment, sums: pd.Series) -> list[float]:
    """Gives the printed total of all periods if there is one, and else that of each, or NaN where it has none.

    A printed total is of no use beside what is left of a table that gave some of its series to another.
    """

    def total_of(period: str, count: float) -> float:
        own, total = fragment.printed.get(period, (np.nan, np.nan))
        return total if np.isclose(own, count) else np.nan

    if not np.isnan(overall := total_of(TOTAL, sums.sum())):
        return [overall]
    return [total_of(str(period), count) for period, count in sums.items()]


def _sheet(context: ReadContext, fragments: list[TableFragment], areas: set[str]) -> SheetAccount:
    ledger = context.ledger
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
        else set(numbers).intersection(np.concatenate([[], *(fragment.cells["row"] for fragment in fragments)]))
    )

    def cell(number: int, at: int) -> Cell:
        text = texts[number][at] if at < len(texts[number]) else ""
        entry = entries[grid[number - 1, at]] if number <= len(grid) and at < grid.shape[1] else Entry("")
        if not ledger.is_whole and not entry.role and text:
            entry = ledger.by_column(at, number in read, number)
        role: Role = "area" if entry.role == "heading" and text in areas and text != WHOLE else entry.role
        return Cell(excerpt(text.removesuffix(STORED) if is_number(text) else text, 200), role, entry.reason)

    why = next((finding for finding in context.findings if finding.check in _WHY_NOT_READ), None)
    return SheetAccount(
        file=context.file,
        sheet=context.sheet,
        columns=tuple((at, column_letter(at)) for at in shown),
        rows=tuple(
            ShownRow(number, tuple(cell(number, at) for at in shown), number in after_gaps) for number in numbers
        ),
        numbers=numbers_by_role(ledger) if ledger.is_whole else (),
        remark=why.message if why and not fragments else None,
    )


def numbers_by_role(ledger: Ledger) -> tuple[tuple[Role, Text | None, int], ...]:
    if ledger.numeric is None:
        ledger.numeric = np.fromiter(map(is_number, chain.from_iterable(ledger.rows)), bool)
    (grid, entries), numeric = ledger.settled(), ledger.numeric
    tally: Counter[tuple[Role, str]] = Counter()
    reasons = {}
    for entry, count in zip(entries, np.bincount(grid.ravel()[numeric], minlength=len(entries)).tolist(), strict=True):
        if count and entry.role in _OF_NUMBERS:
            key = (entry.role, entry.reason.template if entry.reason else "")
            tally[key] += count
            reasons[key] = entry.reason
    keys = sorted(tally, key=lambda key: (_OF_NUMBERS.index(key[0]), -tally[key], key[1]))
    return tuple((key[0], reasons[key], tally[key]) for key in keys)
