"""Reports the cells of a table that hold a spreadsheet's error value. Those outside every table do no harm."""

from collections.abc import Iterable, Iterator

import pandas as pd

from cabalidad.common.findings import Finding, Severity
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.reading.formats.error_values import UNCALCULATED, ErrorCell, located_in
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.tidying.counts import TableFragment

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
    """Refuses errors in labels and headings, without which it is not known what the other cells count."""
    for cell in _in_order(errors)[:1]:
        raise Unreadable(joined(_seen(cell), _advice(cell)), row=cell.row)


def report_errors(fragments: list[TableFragment], context: ReadContext) -> None:
    """A count that is an error stays in its table, where the checks set its series aside."""
    if not context.error_cells:
        return
    counts: set[ErrorCell] = set()
    for fragment in fragments:
        values = [name for name in fragment.kind.values if name in fragment.cells]
        refuse_errors(errors_in(fragment.cells.drop(columns=[*values, "file", "row", "origin"], errors="ignore")))
        counts |= errors_in(fragment.cells[values])
    context.findings += _listed(_in_order(counts), context, used=True)
    context.findings += _listed(_in_order(context.error_cells - counts), context, used=False)


def _listed(cells: list[ErrorCell], context: ReadContext, used: bool) -> Iterator[Finding]:
    why = None if used else _("It is a total, or in a part of the table that was left out, and was not used.")
    severity: Severity = "error" if used else "warning"
    for cell in cells[:_MOST_LISTED]:
        yield Finding(severity, "error_cell", _seen(cell), why, _advice(cell), file=context.place, row=cell.row)
    if more := len(cells[_MOST_LISTED:]):
        seen = ngettext("One more cell holds an error.", "{count} more cells hold errors.", more)
        yield Finding(severity, "error_cell", seen, file=context.place)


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
