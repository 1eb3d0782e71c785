"""Closes the books of each sheet, once it is known what the study has taken from it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cabalidad.common.text import _, joined, ngettext
from cabalidad.reading.account import figures_by_role
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.numbers import is_figure, rough_size
from cabalidad.reading.ledger import origin
from cabalidad.reading.tidying.counts import Piece, counts_in_piece, sums_by
from cabalidad.reading.visit import Visit

_MOST_LISTED = 6
_OF_UNUSED_SHEETS = ("repeated_table", "file_ignored", "total_differs", "error_cell")
"""The findings that still matter when nothing of their sheet is in the study."""


def close_books(visits: Sequence[Visit], read: Sequence[Piece], kept: Sequence[Piece]) -> None:
    """`read` are the pieces that the sheets gave, and `kept` what is left of them in the study."""
    gave, gives = ({id(piece.visit) for piece in pieces} for pieces in (read, kept))
    for visit in visits:
        if id(visit) in gave and visit.ledger.is_whole:
            if id(visit) not in gives:
                visit.findings[:] = [each for each in visit.findings if each.check in _OF_UNUSED_SHEETS]
            _warn_of_remainder(visit)
            if id(visit) in gives:
                _sum_up(visit)
        elif any(each.check == "unreadable_file" for each in visit.findings) and visit.sheet:
            _excuse_other_crossing(visit, [piece for piece in kept if piece.visit.file == visit.file])


def _sum_up(visit: Visit) -> None:
    """This note also tells `verify` that the study has an office table, which an earlier release may have misread."""
    tally: Counter[str] = Counter()
    for role, _reason, figures in figures_by_role(visit.ledger.rows, *visit.ledger.settled()):
        tally[role] += figures
    seen = _(
        "Figures read as counts: {counts:,.0f}; checked as totals: {totals:,.0f}; passed over: {others:,.0f}.",
        counts=tally["count"],
        totals=tally["total"],
        others=tally["passed_over"],
    )
    visit.note("figures_accounted", seen)


def _warn_of_remainder(visit: Visit) -> None:
    rows = visit.ledger.rows
    unmarked = np.argwhere(visit.ledger.settled()[0] == 0).tolist()
    left = [(number, at) for number, at in unmarked if rows[number][at] and is_figure(rows[number][at])]
    if not left:
        return
    visit.ledger.overrule((origin(number + 1, at) for number, at in left), "unexplained")
    size = sum(max(rough_size(rows[number][at]), 0) for number, at in left)
    cells = ", ".join(f"{column_letter(at)}{number + 1}" for number, at in left[:_MOST_LISTED])
    seen = ngettext(
        "One figure, {size:,.0f}, was neither read nor explained: {cells}.",
        "{count} figures that add up to {size:,.0f} were neither read nor explained: {cells}.",
        len(left),
        size=size,
        cells=cells + ("…" if left[_MOST_LISTED:] else ""),
    )
    first, last = left[0][0] + 1, left[-1][0] + 1
    is_a_run = len({number for number, _at in left}) > last - first
    lines = [f'rows = {{ "{first}:{last}" = "ignore" }}'] if is_a_run and _fill_their_rows(rows, left) else []
    (visit.warn if size else visit.note)("figures_unexplained", seen, *lines, row=first, value=str(size))


def _fill_their_rows(rows: list[list[str]], cells: list[tuple[int, int]]) -> bool:
    return sum(sum(map(is_figure, rows[number])) for number in {number for number, _at in cells}) == len(cells)


def _excuse_other_crossing(visit: Visit, pieces: list[Piece]) -> None:
    """A yearbook divides the same events in many ways. One that cannot be read is no loss, if one by age was read."""
    largest = sorted({rough_size(text) for row in visit.ledger.rows[:200] for text in row if is_figure(text)})[-3:]
    if visit.settings.sheet or visit.settings.describes_layout:
        return
    for piece in pieces:
        counts = counts_in_piece(piece)
        if (
            counts["age"].nunique() > 2
            and sums_by(counts, ["period"]).isin([size for size in largest if size > 3000]).any()
        ):
            seen = _("The sheet was not read. It has the same total as {other}, which was.", other=piece.visit.place)
            visit.findings[:] = [
                replace(each, severity="note", check="file_ignored", seen=joined(seen, each.seen), table="")
                for each in visit.findings
            ]
            return
