"""A spreadsheet's error values, such as #REF!, in any of its languages.

Such a cell is spelled `#REF! (C18)` from the moment that it is read, so that whoever meets it can name it.
"""

import re
from typing import NamedTuple

UNCALCULATED = "#FORMULA?"
"""Stands for a formula whose result the workbook does not hold."""
BY_NUMBER = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
    0x2B: "#GETTING_DATA",
}
"""As xls and xlsb store them: BErr in [MS-XLS] and [MS-XLSB]."""
OTHER = "#ERROR!"

_CODE = r"#[¡¿]?[^\W\d][\w/]{1,20} ?[!?]|#N/[AD]\w*|#NV|#GETTING_DATA|Err: ?[57][0-9]{2}"
_WHOLE_CELL = re.compile(rf"({_CODE})(?: \([A-Z]+[0-9]+\))?")
_LOCATED = re.compile(rf"({_CODE}) \(([A-Z]+)([0-9]+)\)")
STARTS = ("#", "Err:")


class ErrorCell(NamedTuple):
    code: str
    column: str
    row: int

    @property
    def address(self) -> str:
        return f"{self.column}{self.row}"

    @property
    def text(self) -> str:
        return f"{self.code} ({self.address})"


def error_code(text: str) -> str | None:
    """Gives the error value that fills this cell, if one does."""
    match = _WHOLE_CELL.fullmatch(text) if text.startswith(STARTS) else None
    return match[1] if match else None


def located_in(text: str) -> ErrorCell | None:
    """Gives the error cell that the text is, or was put together from."""
    match = _LOCATED.search(text) if "(" in text else None
    return ErrorCell(match[1], match[2], int(match[3])) if match else None
