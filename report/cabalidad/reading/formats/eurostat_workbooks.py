"""Eurostat's workbooks, which spread one table over many sheets."""

import re
from collections.abc import Container, Iterator

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import NamedSheet, Sheet
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import ReadContext, Unreadable, quoted

_STAMP = re.compile(r"Data extracted on .* from \[ESTAT\]")
_CONTENTS = ("Summary", "Structure", "Flags")
_DIMENSIONS = {
    "time": "time_period",
    "time frequency": "freq",
    "unit of measure": "unit",
    "age class": "age",
    "age definition": "agedef",
    "geopolitical entity (reporting)": "geo",
}
_LEGEND = re.compile("Last update|Special value|Available flags|Observation flags|Confidentiality", re.I)
_CORNER = re.compile("[A-Z][A-Z0-9_]+/[A-Z][A-Z0-9_]+")
_HEADING = re.compile(r"([A-Z][A-Z0-9_]+)(?: \((?:Labels|Codes)\))?")


class _Gathered(Sheet):
    """Each row keeps the number that it had in its own sheet, below a header that is row 1."""

    def __init__(self, header: list[str], rows: list[list[str]], numbers: list[int]) -> None:
        self._rows, self._numbers = [header, *rows], [1, *numbers]
        self.head = [header]

    def frame(self) -> pd.DataFrame:
        return super().frame().set_axis(self._numbers)


def as_one_table(sheets: list[NamedSheet], context: ReadContext) -> list[NamedSheet]:
    """Joins the sheets in the layout of SDMX-CSV, so that totals and open ages are seen beside the other ages.

    Other workbooks are left as they are, and so is one whose sheets study.toml names.
    """
    data = {name: sheet for name, _hidden, sheet in sheets if _dataset(sheet)}
    named = {folded(name.rpartition("/")[2]) for name in (*context.settings.sheet, *context.settings.sheets)}
    if not data or named & {folded(name) for name, _hidden, _sheet in sheets}:
        return sheets
    values = [value for name, sheet in data.items() for value in _numbers(name, sheet)]
    header = list(dict.fromkeys(name for _number, labels in values for name in labels))
    if not {"geo", "time_period"} <= set(header):
        return sheets
    rows = [[labels.get(name, "") for name in header] for _number, labels in values]
    others = [sheet for sheet in sheets if sheet[0] not in (*data, *_CONTENTS)]
    return [("", False, _Gathered(header, rows, [number for number, _labels in values])), *others]


def _dataset(sheet: Sheet) -> str:
    """Gives the title, if the sheet is Eurostat's. The portal of before 2023 names itself below the title."""
    top = [row[:2] for row in sheet.head[:6] if len(row) > 1]
    if len(top) > 1 and _STAMP.match(top[0][0]):
        return top[1][1]
    return top[0][0] if ["Source of data", "Eurostat"] in top else ""


def _numbers(name: str, sheet: Sheet) -> Iterator[tuple[int, dict[str, str]]]:
    """Above each table are the dimensions that all its numbers share. The older sheets hold several tables."""
    shared, found = {"dataflow": _dataset(sheet)}, False
    for block in _blocks(sheet.rows())[1:]:
        if table := _table(block):
            found = True
            yield from ((number, shared | labels) for number, labels in table)
        elif not _LEGEND.match(block[0][1][0]):
            if any(sum(map(bool, row)) > 2 for _number, row in block):  # numbers that would be lost
                found = False
                break
            shared |= {_dimension(row[0]): next(filter(None, row[1:]), "") for _number, row in block}
    if not found:
        raise Unreadable(
            _("The sheet {name} is not laid out as Eurostat wrote it. Download the table again.", name=name),
            f"sheet = {quoted(name)}",
        )


def _table(block: list[tuple[int, list[str]]]) -> list[tuple[int, dict[str, str]]]:
    """The labels of the rows are named below the header, or in its corner, as `GEO/TIME`."""
    rows = [row for _number, row in block]
    corner = next((at for at, text in enumerate(rows[0]) if _CORNER.fullmatch(text)), None)
    if corner is not None:
        down, across = rows[0][corner].split("/")
        stub, header, first = [*rows[0][:corner], down], [[across, *rows[0][1:]]], 1
    else:
        below = next((at for at, row in enumerate(rows) if _names_labels(row)), 0)
        if not below or not _HEADING.fullmatch(rows[0][0]):
            return []
        stub, header, first = list(filter(None, rows[below])), rows[:below], below + 1
    names, columns = list(map(_dimension, stub)), _columns(header, len(stub))
    return [
        (number, dict(zip(names, row, strict=False)) | own | _observation(row, at, columns))
        for number, row in block[first:]
        for at, own in columns.items()
    ]


def _observation(row: list[str], at: int, columns: Container[int]) -> dict[str, str]:
    has_flags = at + 1 < len(row) and at + 1 not in columns
    return {"obs_value": row[at], "obs_flag": row[at + 1] if has_flags else ""}


def _blocks(rows: list[list[str]]) -> list[list[tuple[int, list[str]]]]:
    """Gives the numbered rows between empty ones."""
    blocks: list[list[tuple[int, list[str]]]] = [[]]
    for number, row in enumerate(rows, 1):
        if any(row):
            blocks[-1].append((number, row))
        else:
            blocks.append([])
    return [block for block in blocks if block]


def _names_labels(row: list[str]) -> bool:
    names = [text for text in row if text]
    return row[: len(names)] == names and all(map(_HEADING.fullmatch, names))


def _columns(header: list[list[str]], first: int) -> dict[int, dict[str, str]]:
    """A heading holds until the next in its row. A column without one of its own holds flags."""
    columns = {}
    current: dict[str, str] = {}
    for at in range(first, len(header[0])):
        current |= {_dimension(row[0]): row[at] for row in header if row[at]}
        if header[-1][at] and not header[-1][at].startswith("Flags"):
            columns[at] = dict(current)
    return columns


def _dimension(text: str) -> str:
    """Names the dimension of `GEO (Labels)`, `Age class` or `Age class [AGE]`."""
    code = _HEADING.fullmatch(text) or re.search(r"\[(\w+)\]$", text)
    name = (code[1] if code else text).lower()
    return _DIMENSIONS.get(name, name)
