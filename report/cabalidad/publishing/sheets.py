"""Turns the worksheets of several cases into as few tables as read well."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cabalidad.common.text import Message, Text, joined
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.publishing.document import Table
from cabalidad.publishing.report_context import AreaResult, ReportContext
from cabalidad.publishing.wording import dedup_key, labelled

_MOST_COLUMNS_SIDE_BY_SIDE = 10
_MOST_ROWS_STACKED = 9

Sheets = Sequence[tuple[AreaResult, Worksheet]]


def cells_in(sheets: Sheets) -> int:
    return sum(len(column.values) + 1 for _shown, sheet in sheets for column in sheet.columns)


def tables_of(context: ReportContext, sheets: Sheets) -> Iterator[Table]:
    alike: dict[tuple[str, ...], list[tuple[AreaResult, Worksheet]]] = {}
    for shown, sheet in sheets:
        alike.setdefault((dedup_key(sheet.title), shown.area, shown.period), []).append((shown, sheet))
    for group in alike.values():
        merged = _merged(context, group) if len(group) == len({shown.sex for shown, _sheet in group}) > 1 else None
        yield from (
            [merged]
            if merged
            else (
                Table(joined(sheet.title, context.name(shown), by=". "), sheet.columns, sheet.note)
                for shown, sheet in group
            )
        )


def _merged(context: ReportContext, group: Sheets) -> Table | None:
    """The sexes side by side if the sheet is narrow, or one under another if it is short."""
    shown, first = group[0]
    sheets = [sheet for _shown, sheet in group]
    sexes = [context.name(result, "sex") for result, _sheet in group]
    title = joined(first.title, context.name(shown, "area", "period") if shown.period else None, by=", ")
    if (
        len(
            {
                tuple((dedup_key(column.head), column.symbol, column.format) for column in sheet.columns)
                for sheet in sheets
            }
        )
        > 1
    ):
        return None
    note = _notes(sexes, [sheet.note for sheet in sheets])
    rows = [len(sheet.columns[0].values) for sheet in sheets]
    same_rows = len({tuple(map(dedup_key, sheet.columns[0].values)) for sheet in sheets}) == 1  # type: ignore[arg-type]
    narrow = 1 + len(sheets) * (len(first.columns) - 1) <= _MOST_COLUMNS_SIDE_BY_SIDE
    numeric = all(column.format and not column.group for column in first.columns[1:])
    if same_rows and narrow and numeric and rows[0] > 1:
        spanned = [
            replace(column, group=sex) for sex, sheet in zip(sexes, sheets, strict=True) for column in sheet.columns[1:]
        ]
        return Table(title, [first.columns[0], *spanned], note)
    even = all(
        len(column.values) == length for sheet, length in zip(sheets, rows, strict=True) for column in sheet.columns
    )
    if even and max(rows) <= _MOST_ROWS_STACKED and all(column.total is None for column in first.columns):
        columns = [
            replace(column, values=[value for sheet in sheets for value in sheet.columns[at].values])
            for at, column in enumerate(first.columns)
        ]
        return Table(title, columns, note, subheads={sum(rows[:at]): sex for at, sex in enumerate(sexes)})
    return None


def _notes(sexes: Sequence[Text], notes: Sequence[Message | None]) -> Message | None:
    if len(set(map(dedup_key, notes))) == 1:
        return notes[0]
    return joined(*(labelled(sex, note) for sex, note in zip(sexes, notes, strict=True) if note))
