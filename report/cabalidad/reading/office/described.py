"""Applies what study.toml says of a table's layout: its range, its header, and the role of its rows and columns."""

from dataclasses import dataclass, field

from cabalidad.common.text import _
from cabalidad.reading.cell_ranges import cells_named, columns_named, rows_named
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.dates import is_year_and_more
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import STORED, is_number
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.ledger import origin
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt

IGNORE = "ignore"
_TITLE_LENGTH = 45
"""A longer text in a column that is left out is a title that happens to begin there."""


@dataclass
class Description:
    """Rows and columns count from 0."""

    columns: dict[int, str] = field(default_factory=dict)
    rows: dict[int, list[str]] = field(default_factory=dict)
    header: range | None = None
    """If it is given, all that lies below it is one table, and nothing is guessed of where that begins or ends."""


def described(rows: list[list[str]], context: ReadContext) -> Description:
    """Blanks all that is left out, and relabels the rest. The text above a range stays, as its titles."""
    settings = context.settings
    top = _crop(rows, context) if settings.range else next(number for number, row in enumerate(rows) if any(row))
    if settings.labels:
        for row in rows:
            row[:] = [_relabelled(text, context) for text in row]
    found = Description(_column_roles(rows, top, context))
    for key, role in settings.rows.items():
        for number in range(len(rows))[rows_named(key).start : rows_named(key).stop]:
            context.use("rows", key)
            found.rows.setdefault(number, []).append(role)
    ignored = [at for at, role in found.columns.items() if role == IGNORE]
    cells = [(number, at) for at in ignored for number, row in enumerate(rows) if len(row[at]) <= _TITLE_LENGTH]
    cells += [(number, at) for number, roles in found.rows.items() if IGNORE in roles for at in range(len(rows[0]))]
    _leave_out(rows, cells, context)
    if settings.header_rows is not None:
        context.use("header_rows")
        found.header = range(top, min(top + settings.header_rows, len(rows)))
    return found


def description_of(rows: list[list[str]]) -> str:
    """Gives the lines of study.toml for the largest run of rows with numbers, and the rows of headings over it."""
    counted = [number for number, row in enumerate(rows) if sum(map(bool, row)) > 1 and any(map(is_number, row))]
    if not counted:
        return ""
    top = counted[0]
    while top and sum(map(bool, rows[top - 1])) > 1:
        top -= 1
    filled = [at for row in rows[top : counted[-1] + 1] for at, text in enumerate(row) if text]
    cells = f"{column_letter(min(filled))}{top + 1}:{column_letter(max(filled))}{counted[-1] + 1}"
    return f'range = "{cells}"\nheader_rows = {counted[0] - top or 1}'


def _relabelled(text: str, context: ReadContext) -> str:
    """A number may be a count, unless it is one such as 2024.06 that is said to be a time."""
    if not is_number(text):
        return context.relabelled(text)
    written = text.removesuffix(STORED)
    meaning = (
        context.relabelled(written, lambda meaning: read_label(meaning).when) if is_year_and_more(text) else written
    )
    return text if meaning == written else meaning


def _crop(rows: list[list[str]], context: ReadContext) -> int:
    """Gives the first row of the range."""
    numbers, columns = cells_named(context.settings.range)
    if not any(any(row[columns.start : columns.stop]) for row in rows[numbers.start : numbers.stop]):
        seen = _("study.toml gives the range {range}, which is empty.", range=context.settings.range)
        raise Unreadable(seen, *filter(None, [description_of(rows)]))
    context.use("range")
    first_title = numbers.start
    while first_title and sum(map(is_number, rows[first_title - 1])) < 2:  # up to the table above
        first_title -= 1
    outside = [
        (number, at)
        for number, row in enumerate(rows)
        if not (first_title <= number < numbers.start and sum(map(bool, row)) < 3)
        for at in range(len(row))
        if number not in numbers or at not in columns
    ]
    _leave_out(rows, outside, context)
    return numbers.start


def _column_roles(rows: list[list[str]], top: int, context: ReadContext) -> dict[int, str]:
    """A column is named by its letter or by its heading. Of two entries for one column the later holds."""
    context.use("columns")
    roles: dict[int, str] = {}
    for key, role in context.settings.columns.items():
        found = [at for at in columns_named(key) if at < len(rows[0])]
        for row in [] if found else rows[top : top + 60]:
            for at, text in enumerate(row):
                if text and (text == key or folded(text) == (folded(key) or key)):
                    found.append(at)
                    row[at] = role
        if not found:
            seen = _(
                "study.toml names the column {column}, which the table does not have. Its last column is {last}.",
                column=excerpt(key),
                last=column_letter(len(rows[0]) - 1),
            )
            raise Unreadable(seen)
        roles |= dict.fromkeys(found, role)
    return roles


def _leave_out(rows: list[list[str]], cells: list[tuple[int, int]], context: ReadContext) -> None:
    filled = [(number, at) for number, at in cells if rows[number][at]]
    context.ledger.pass_over((origin(number + 1, at) for number, at in filled), _("study.toml leaves it out."))
    for number, at in filled:
        rows[number][at] = ""
