"""Turns the worksheets of several cases into as few tables as read well."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cabalidad.common.text import Text, Words, joined
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.publishing.document import Table
from cabalidad.publishing.material import Material, Shown
from cabalidad.publishing.wording import gist, labelled

_MOST_COLUMNS_SIDE_BY_SIDE = 10
_MOST_ROWS_STACKED = 9

Sheets = Sequence[tuple[Shown, Worksheet]]


def cells_in(sheets: Sheets) -> int:
    return sum(len(column.values) + 1 for _shown, sheet in sheets for column in sheet.columns)


def tables_of(material: Material, sheets: Sheets) -> Iterator[Table]:
    alike: dict[tuple[str, ...], list[tuple[Shown, Worksheet]]] = {}
    for shown, sheet in sheets:
        alike.setdefault((gist(sheet.title), shown.area, shown.period), []).append((shown, sheet))
    for group in alike.values():
        merged = _merged(material, group) if len(group) == len({shown.sex for shown, _sheet in group}) > 1 else None
        yield from (
            [merged]
            if merged
            else (
                Table(joined(sheet.title, material.name(shown), by=". "), sheet.columns, sheet.note)
                for shown, sheet in group
            )
        )


def _merged(material: Material, group: Sheets) -> Table | None:
    """The sexes side by side if the sheet is narrow, or one under another if it is short."""
    shown, first = group[0]
    sheets = [sheet for _shown, sheet in group]
    sexes = [material.name(each, "sex") for each, _sheet in group]
    title = joined(first.title, material.name(shown, "area", "period") if shown.period else None, by=", ")
    if len({tuple((gist(each.head), each.symbol, each.format) for each in sheet.columns) for sheet in sheets}) > 1:
        return None
    note = _notes(sexes, [sheet.note for sheet in sheets])
    rows = [len(sheet.columns[0].values) for sheet in sheets]
    same_rows = len({tuple(map(gist, sheet.columns[0].values)) for sheet in sheets}) == 1  # type: ignore[arg-type]
    narrow = 1 + len(sheets) * (len(first.columns) - 1) <= _MOST_COLUMNS_SIDE_BY_SIDE
    numeric = all(column.format and not column.group for column in first.columns[1:])
    if same_rows and narrow and numeric and rows[0] > 1:
        spanned = [
            replace(each, group=sex) for sex, sheet in zip(sexes, sheets, strict=True) for each in sheet.columns[1:]
        ]
        return Table(title, [first.columns[0], *spanned], note)
    even = all(len(each.values) == length for sheet, length in zip(sheets, rows, strict=True) for each in sheet.columns)
    if even and max(rows) <= _MOST_ROWS_STACKED and all(column.total is None for column in first.columns):
        columns = [
            replace(column, values=[value for sheet in sheets for value in sheet.columns[at].values])
            for at, column in enumerate(first.columns)
        ]
        return Table(title, columns, note, subheads={sum(rows[:at]): sex for at, sex in enumerate(sexes)})
    return None


def _notes(sexes: Sequence[Text], notes: Sequence[Words | None]) -> Words | None:
    if len(set(map(gist, notes))) == 1:
        return notes[0]
    return joined(*(labelled(sex, note) for sex, note in zip(sexes, notes, strict=True) if note))
