"""ods, in which a row or a cell may stand for a million like it."""

from itertools import product

from cabalidad.reading.formats import limits
from cabalidad.reading.formats.error_values import OTHER, UNCALCULATED, error_code
from cabalidad.reading.formats.surveys.package import Attributes, Package, walk
from cabalidad.reading.formats.surveys.survey import Damaged, Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = frozenset(f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-"))


def survey_ods(package: Package) -> list[Survey]:
    if b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise Damaged("password")
    book = _BookSurveyor()
    walk(package.read("content.xml"), book.start, book.end, book.text)
    return book.surveys


class _BookSurveyor:
    """LibreOffice pads every sheet to its full size with empty cells, which count for nothing after the last value."""

    def __init__(self) -> None:
        self.surveys: list[Survey] = []
        self._survey = Survey()
        self._depth = 0
        """Of tables, since a drawing or a cell may hold one of its own."""
        self._rows = self._columns = range(0)
        self._cell: Attributes = {}
        self._shown: str | None = None
        self._in_comment = False
        self._held = self._letters = 0
        """The cells and the letters that the parser will spell out."""

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "table:table":
            self._depth += 1
            if self._depth == 1:
                self._survey, self._rows = Survey(), range(0)
                self.surveys += [self._survey] if "table:name" in attributes else []
        elif name == "table:table-row":
            self._rows, self._columns = _next(self._rows, attributes.get("table:number-rows-repeated")), range(0)
        elif name in _CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell, self._shown = attributes, None
        elif name == "office:annotation":
            self._in_comment = True
        elif name == "text:p" and not self._in_comment:
            self._shown = self._shown or ""
        elif name == "text:s":
            self._spell_out(len(_next(range(0), attributes.get("text:c"))))

    def text(self, text: str) -> None:
        if self._shown is not None and not self._in_comment:
            self._shown += text

    def end(self, name: str) -> None:
        if name in _CELLS:
            self._end_cell()
        elif name == "table:table-row":
            self._held += min(self._columns.start, limits.COLUMNS)
            limits.require_cells(self._held, limits.SHEET_CELLS)
        elif name == "table:table":
            self._depth -= 1
        elif name == "office:annotation":
            self._in_comment = False

    def _end_cell(self) -> None:
        cell, shown, self._shown = self._cell, self._shown, None
        has_value = "office:value-type" in cell or not _VALUES.isdisjoint(cell)
        has_formula = "table:formula" in cell
        if not (has_value or has_formula):
            return
        self._survey.fill(self._rows[-1], self._columns[-1])
        texts = (shown or "", cell.get("office:string-value", ""))
        self._spell_out(sum(map(len, texts)) + len(cell.get("table:formula", "")))
        is_error = "error" in (cell.get("calcext:value-type"), cell.get("office:value-type"))
        # Older programs store an error as the number 0, and only the text that is shown tells of it.
        code = error_code(texts[0].strip()) or error_code(texts[1]) or (OTHER if is_error else None)
        if has_formula and not code and shown is None and _VALUES.isdisjoint(cell):
            code = UNCALCULATED
        if code:
            limits.require_cells(len(self._survey.errors) + self._repeats, limits.OFFICE_CELLS)
            self._survey.errors |= dict.fromkeys(product(self._rows, self._columns), code)

    @property
    def _repeats(self) -> int:
        return len(self._rows) * len(self._columns)

    def _spell_out(self, letters: int) -> None:
        self._letters += letters * max(self._repeats, 1)
        limits.require_unpacked(self._letters)


def _next(previous: range, repeats: str | None) -> range:
    if repeats is not None and not (repeats.isdecimal() and len(repeats) < 19 and int(repeats)):
        raise Damaged(f"repeated {repeats} times")
    return range(previous.stop, previous.stop + int(repeats or 1))
