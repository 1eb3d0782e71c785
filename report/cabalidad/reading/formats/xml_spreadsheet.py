"""The XML spreadsheets of Excel 2003, which portals often name .xls."""

import re
from xml.parsers.expat import ExpatError

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.error_values import OTHER, UNCALCULATED, error_code
from cabalidad.reading.formats.sheet import NamedSheet, Sheet, stored_number
from cabalidad.reading.formats.surveys.package import Attributes, local, walk
from cabalidad.reading.formats.surveys.survey import Survey
from cabalidad.reading.read_context import Unreadable, excerpt

_ROOT = re.compile(rb"<(\w+:)?Workbook\b[^>]*urn:schemas-microsoft-com:office:spreadsheet")
_DECLARATION = re.compile(rb"^\s*<\?xml[^>]*>")
_BARE_AMPERSAND = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")


def is_xml_spreadsheet(content: bytes) -> bool:
    return bool(_ROOT.search(content[:4000]))


def xml_sheets(content: bytes, budget: limits.Budget) -> list[NamedSheet]:
    """`content` is UTF-8, whatever it declares. No entity that it defines is expanded."""
    book = _Book(budget)
    try:
        walk(_BARE_AMPERSAND.sub(b"&amp;", _DECLARATION.sub(b"", content)), book.start, book.end, book.text)
    except (ExpatError, ValueError) as error:
        raise Unreadable(
            _("The XML spreadsheet is damaged or cut short ({cause}).", cause=excerpt(str(error)))
        ) from None
    return book.sheets


class _Book:
    """Rows and columns are numbered from 0. Empty ones are not written, and `Index` then says where the next is."""

    def __init__(self, budget: limits.Budget) -> None:
        self.sheets: list[NamedSheet] = []
        self._budget = budget
        self._open: list[str] = []
        self._cell: Attributes = {}
        self._type: str | None = None
        self._texts: list[str] = []
        self._begin_sheet("")

    def _begin_sheet(self, name: str) -> None:
        self._name, self._hidden, self._size = name, False, Survey()
        self._rows: list[list[str]] = []
        self._row = self._next_row = self._column = self._next_column = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        tag, own = local(tag), {local(key): value for key, value in attributes.items()}
        parent = self._open[-1] if self._open else ""
        self._open.append(tag)
        if tag == "Worksheet":
            self._begin_sheet(own.get("Name") or str(len(self.sheets) + 1))
        elif (parent, tag) == ("Table", "Row"):
            self._row, self._next_row = _placed(own, self._next_row, "Span")
            self._next_column = 0
        elif (parent, tag) == ("Row", "Cell"):
            self._column, self._next_column = _placed(own, self._next_column, "MergeAcross")
            self._cell, self._type, self._texts = own, None, []
        elif (parent, tag) == ("Cell", "Data"):
            self._type = own.get("Type", "")

    def text(self, text: str) -> None:
        if "Data" in self._open and not {"Comment", "Sup"} & set(self._open):
            self._texts.append(text)
        elif self._open[-2:] == ["WorksheetOptions", "Visible"]:
            self._hidden = "Hidden" in text

    def end(self, _tag: str) -> None:
        tag = self._open.pop()
        if tag == "Cell" and (value := self._value()):
            self._size.fill(self._row, self._column)
            self._rows += [[] for _missing in range(self._row + 1 - len(self._rows))]
            cells = self._rows[self._row]
            cells += [""] * (self._column + 1 - len(cells))
            cells[self._column] = value
        elif tag == "Worksheet":
            self._budget.fill(self._size.cells)
            self.sheets.append((self._name, self._hidden, Sheet(self._rows)))

    def _value(self) -> str:
        text = "".join(self._texts).strip()
        if self._type is None:
            return UNCALCULATED if self._cell.get("Formula") else ""
        if self._type == "Error":
            return error_code(text) or OTHER
        if self._type == "DateTime":
            return re.sub(r"T00:00:00(\.0+)?$", "", text)
        if self._type == "Number" and re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]{1,2})?", text):
            return stored_number(float(text))
        return text


def _placed(attributes: Attributes, expected: int, extent: str) -> tuple[int, int]:
    """Where a row or a cell is, and where the one after it will be."""
    at, further = int(attributes.get("Index", expected + 1)) - 1, int(attributes.get(extent, 0))
    if at < expected or further < 0:
        raise ValueError(f"Index {at + 1}")
    return at, at + further + 1
