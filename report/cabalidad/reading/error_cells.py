"""Reports the cells of a table that hold a spreadsheet's error value. Those outside every table do no harm."""

from collections.abc import Iterable, Iterator

import pandas as pd

from cabalidad.common.findings import Finding, Severity
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.reading.formats.error_values import UNCALCULATED, ErrorCell, located_in
from cabalidad.reading.tidying.counts import Piece
from cabalidad.reading.visit import Unreadable, Visit

_MOST_LISTED = 20


def errors_among(texts: Iterable[str]) -> set[ErrorCell]:
    return set(filter(None, map(located_in, texts)))


def errors_in(cells: pd.DataFrame) -> set[ErrorCell]:
    """The columns are categorical."""
    found: set[ErrorCell] = set()
    for _name, column in cells.items():
        if suspects := [text for text in column.cat.categories.tolist() if located_in(text)]:
            found |= errors_among(column[column.isin(suspects)])
    return found


def refuse_errors(errors: Iterable[ErrorCell]) -> None:
    """For the cells without which it is not known what the others count: labels and headings."""
    for cell in _in_order(errors)[:1]:
        raise Unreadable(joined(_seen(cell), _advice(cell)), row=cell.row)


def report_errors(pieces: list[Piece], visit: Visit) -> None:
    """A count that is an error stays in its table, where the checks set its series aside."""
    if not visit.error_cells:
        return
    counts: set[ErrorCell] = set()
    for piece in pieces:
        values = [name for name in piece.kind.values if name in piece.cells]
        refuse_errors(errors_in(piece.cells.drop(columns=[*values, "file", "row", "origin"], errors="ignore")))
        counts |= errors_in(piece.cells[values])
    visit.findings += _listed(_in_order(counts), visit, used=True)
    visit.findings += _listed(_in_order(visit.error_cells - counts), visit, used=False)


def _listed(cells: list[ErrorCell], visit: Visit, used: bool) -> Iterator[Finding]:
    why = None if used else _("It is a total, or in a part of the table that was left out, and was not used.")
    severity: Severity = "error" if used else "warning"
    for cell in cells[:_MOST_LISTED]:
        yield Finding(severity, "error_cell", _seen(cell), why, _advice(cell), file=visit.place, row=cell.row)
    if more := len(cells[_MOST_LISTED:]):
        seen = ngettext("One more cell holds an error.", "{count} more cells hold errors.", more)
        yield Finding(severity, "error_cell", seen, file=visit.place)


def _in_order(cells: Iterable[ErrorCell]) -> list[ErrorCell]:
    return sorted(cells, key=lambda cell: (cell.row, len(cell.column), cell.column))


def _seen(cell: ErrorCell) -> Text:
    if cell.code == UNCALCULATED:
        return _("Cell {cell} holds a formula whose result was not saved.", cell=cell.address)
    return _("Cell {cell} holds the spreadsheet error “{code}”.", cell=cell.address, code=cell.code)


def _advice(cell: ErrorCell) -> Text:
    if cell.code == UNCALCULATED:
        return _("Open the workbook in a spreadsheet, recalculate it and save it.")
    return _("Correct the formula, or type the value in its place.")
