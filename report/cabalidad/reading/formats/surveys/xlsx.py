"""xlsx and xlsm. The size that a sheet declares is not trusted: its cells are looked at."""

import re
from functools import cache

from cabalidad.reading.formats import limits
from cabalidad.reading.formats.error_values import OTHER, UNCALCULATED, error_code
from cabalidad.reading.formats.surveys.package import Attributes, Package, elements, local, walk
from cabalidad.reading.formats.surveys.survey import Damaged, Survey

_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")


def survey_xlsx(package: Package) -> list[Survey]:
    workbook, paths = package.read("xl/workbook.xml"), package.paths_by_id("workbook.xml")
    sheets = [_SheetSurveyor(package.read(paths.get(sheet.get("id", ""), ""))) for sheet in elements(workbook, "sheet")]
    # Programs that cannot calculate store 0 for every formula, and ask the spreadsheet to work them out on opening.
    is_stale = any(element.get("fullCalcOnLoad") in ("1", "true") for element in elements(workbook, "calcPr"))
    if is_stale and not any(sheet.has_results for sheet in sheets):
        for sheet in sheets:
            sheet.survey.errors |= dict.fromkeys(sheet.zero_formulas, UNCALCULATED)
    return [sheet.survey for sheet in sheets]


class _SheetSurveyor:
    def __init__(self, xml: bytes) -> None:
        self.zero_formulas: list[tuple[int, int]] = []
        self.has_results = False
        self._row = self._column = -1
        self._type = self._element = ""
        self._parts: dict[str, str] = {}
        """The text of each element of the current cell: `f` for its formula, `v` for its value."""
        plain = _plain_survey(xml)
        self.survey = plain or Survey()
        if plain is None:
            walk(xml, self._start, self._end, self._text)

    def _start(self, name: str, attributes: Attributes) -> None:
        self._element = local(name)
        if self._element == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif self._element == "c":
            self._row, self._column = _position(attributes["r"]) if "r" in attributes else (self._row, self._column + 1)
            self._type, self._parts = attributes.get("t", ""), {}
        elif self._element in ("f", "v", "is"):
            self._parts[self._element] = ""

    def _text(self, text: str) -> None:
        if self._element == "v":
            self._parts["v"] += text

    def _end(self, name: str) -> None:
        self._element = ""
        if local(name) != "c" or not self._parts:
            return
        place, value = (self._row, self._column), self._parts.get("v", "").strip()
        self.survey.fill(*place)
        is_text = "is" in self._parts or (self._type == "str" and "v" in self._parts)
        if self._type == "e":
            self.survey.errors[place] = error_code(value) or OTHER
        elif "f" in self._parts and not (value or is_text):
            self.survey.errors[place] = UNCALCULATED
        elif "f" in self._parts and value == "0":
            self.zero_formulas.append(place)
        elif "f" in self._parts:
            self.has_results = True


def _plain_survey(xml: bytes) -> Survey | None:
    """Surveys the usual sheet quickly: one of modest size, without formulas or errors, whose cells have addresses."""
    if b"<sheetData" not in xml or re.search(rb"<f[ >/]", xml) or b'"e"' in xml or b"'e'" in xml or b":c " in xml:
        return None
    if re.search(rb'<c(?=[\s>/])(?! r="[A-Z]{1,3}[0-9]{1,9}")', xml):
        return None
    height, columns = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        height = max(height, int(cell[2]))
    survey = Survey(height, max((_column_number(letters.decode()) for letters in columns), default=0))
    return survey if survey.cells <= limits.SHEET_CELLS else None


def _position(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if not match or not int(match[2]):
        raise Damaged(f"no such cell: {address}")
    return int(match[2]) - 1, _column_number(match[1].upper()) - 1


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters)))
