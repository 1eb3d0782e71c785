"""Closes the books of each sheet, once it is known what the study has taken from it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from cabalidad.common.text import _, ngettext
from cabalidad.reading.account import numbers_by_role
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.numbers import is_number, rough_size
from cabalidad.reading.ledger import origin
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.side_tables import excuse_side_table
from cabalidad.reading.tidying.counts import TableFragment

_MOST_LISTED = 6
_OF_UNUSED_SHEETS = ("repeated_table", "file_ignored", "sheet_not_read", "total_differs", "error_cell")
"""The findings that still matter when nothing of their sheet is in the study."""


def close_books(contexts: Sequence[ReadContext], read: Sequence[TableFragment], kept: Sequence[TableFragment]) -> None:
    """`read` are the pieces that the sheets gave, and `kept` what is left of them in the study."""
    gave, gives = ({id(fragment.context) for fragment in fragments} for fragments in (read, kept))
    for context in contexts:
        if id(context) in gave and context.ledger.is_whole:
            if id(context) not in gives:
                context.findings[:] = [finding for finding in context.findings if finding.check in _OF_UNUSED_SHEETS]
            _warn_of_remainder(context)
            if id(context) in gives:
                _sum_up(context)
        elif any(finding.check == "unreadable_file" for finding in context.findings) and context.sheet:
            sheets = [other for other in contexts if other.file == context.file and other.sheet]
            excuse_side_table(context, sheets, [fragment for fragment in kept if fragment.context.file == context.file])


def _sum_up(context: ReadContext) -> None:
    """This note also tells `verify` that the study has an office table, which an earlier release may have misread."""
    tally: Counter[str] = Counter()
    for role, _reason, count in numbers_by_role(context.ledger):
        tally[role] += count
    seen = _(
        "Figures read as counts: {counts:,.0f}; checked as totals: {totals:,.0f}; passed over: {others:,.0f}.",
        counts=tally["count"],
        totals=tally["total"],
        others=tally["passed_over"],
    )
    context.note("numbers_accounted", seen)


def _warn_of_remainder(context: ReadContext) -> None:
    rows = context.ledger.rows
    unmarked = np.argwhere(context.ledger.settled()[0] == 0).tolist()
    left = [(number, at) for number, at in unmarked if rows[number][at] and is_number(rows[number][at])]
    if not left:
        return
    context.ledger.overrule((origin(number + 1, at) for number, at in left), "unexplained")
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
    (context.warn if size else context.note)("numbers_unexplained", seen, *lines, row=first, value=str(size))


def _fill_their_rows(rows: list[list[str]], cells: list[tuple[int, int]]) -> bool:
    return sum(sum(map(is_number, rows[number])) for number in {number for number, _at in cells}) == len(cells)
