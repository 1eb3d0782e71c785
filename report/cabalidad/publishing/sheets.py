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
    return sum(len(column.values) + 1 for _area_result, sheet in sheets for column in sheet.columns)


def tables_of(context: ReportContext, sheets: Sheets) -> Iterator[Table]:
    """Yields a table for each worksheet, or one for the sexes of an area and period where they can be merged."""
    alike: dict[tuple[str, ...], list[tuple[AreaResult, Worksheet]]] = {}
    for area_result, sheet in sheets:
        alike.setdefault((dedup_key(sheet.title), area_result.area, area_result.period), []).append(
            (area_result, sheet)
        )
    for group in alike.values():
        one_per_sex = len(group) == len({area_result.sex for area_result, _sheet in group})
        if one_per_sex and len(group) > 1 and (merged := _merged(context, group)):
            yield merged
            continue
        for area_result, sheet in group:
            yield Table(joined(sheet.title, context.name(area_result), by=". "), sheet.columns, sheet.note)


def _merged(context: ReportContext, group: Sheets) -> Table | None:
    """Merges the sexes' worksheets: side by side if they are narrow, or one under another if they are short."""
    area_result, first = group[0]
    sheets = [sheet for _area_result, sheet in group]
    sexes = [context.name(result, "sex") for result, _sheet in group]
    title = joined(first.title, context.name(area_result, "area", "period") if area_result.period else None, by=", ")
    layouts = {
        tuple((dedup_key(column.head), column.symbol, column.format) for column in sheet.columns) for sheet in sheets
    }
    if len(layouts) > 1:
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
