"""The workbooks of Eurostat's Data Browser, which spread one table over many sheets."""

import re
from collections.abc import Iterator

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import NamedSheet, Sheet
from cabalidad.reading.visit import Unreadable, Visit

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
_HEADING = re.compile(r"([A-Z][A-Z0-9_]+)(?: \((?:Labels|Codes)\))?")


class _Gathered(Sheet):
    """Each row keeps the number that it had in its own sheet, below a header that is row 1."""

    def __init__(self, header: list[str], rows: list[list[str]], numbers: list[int]) -> None:
        self._rows, self._numbers = [header, *rows], [1, *numbers]
        self.head = [header]

    def frame(self) -> pd.DataFrame:
        return super().frame().set_axis(self._numbers)


def as_one_table(sheets: list[NamedSheet], visit: Visit) -> list[NamedSheet]:
    """One sheet in the layout of SDMX-CSV, so that totals and open ages are seen beside the other ages.

    Other workbooks are left as they are, and so is one whose sheets study.toml names.
    """
    data = {name: sheet for name, _hidden, sheet in sheets if any(map(_STAMP.match, next(iter(sheet.head), [])))}
    if not data or visit.settings.sheet or visit.settings.sheets:
        return sheets
    figures = [figure for name, sheet in data.items() for figure in _figures(name, sheet.rows())]
    header = list(dict.fromkeys(name for _number, labels in figures for name in labels))
    if not {"geo", "time_period"} <= set(header):
        return sheets
    rows = [[labels.get(name, "") for name in header] for _number, labels in figures]
    others = [each for each in sheets if each[0] not in (*data, *_CONTENTS)]
    return [("", False, _Gathered(header, rows, [number for number, _labels in figures])), *others]


def _figures(name: str, rows: list[list[str]]) -> Iterator[tuple[int, dict[str, str]]]:
    """Above the table are the dimensions that the whole sheet shares. Its last header row names the row labels."""
    blocks = _blocks(rows)
    table = next((block for block in blocks[1:] if _HEADING.fullmatch(block[0][1][0])), [])
    corner = next((at for at, (_number, row) in enumerate(table) if _names_labels(row)), 0)
    if not corner:
        raise Unreadable(
            _("The sheet {name} is not laid out as Eurostat wrote it. Download the table again.", name=name),
            'sheet = "…"',
        )
    shared = {"dataflow": " ".join(text for _number, row in blocks[0][1:2] for text in row[1:] if text)}
    for block in blocks[1 : blocks.index(table)]:
        shared |= {_dimension(row[0]): next(filter(None, row[1:]), "") for _number, row in block}
    stub = [_dimension(text) for text in table[corner][1] if text]
    columns = _columns([row for _number, row in table[:corner]], len(stub))
    for number, row in table[corner + 1 :]:
        labels = shared | dict(zip(stub, row, strict=False))
        for at, own in columns.items():
            flag = row[at + 1] if at + 1 < len(row) and at + 1 not in columns else ""
            yield number, labels | own | {"obs_value": row[at], "obs_flag": flag}


def _blocks(rows: list[list[str]]) -> list[list[tuple[int, list[str]]]]:
    """The numbered rows between empty ones."""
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
        if header[-1][at]:
            columns[at] = dict(current)
    return columns


def _dimension(text: str) -> str:
    """From `GEO (Labels)`, `Age class` or `Age class [AGE]`."""
    code = _HEADING.fullmatch(text) or re.search(r"\[(\w+)\]$", text)
    name = (code[1] if code else text).lower()
    return _DIMENSIONS.get(name, name)
