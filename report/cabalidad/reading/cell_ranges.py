"""Rows, columns and ranges of cells as a spreadsheet names them: `7:24`, `C:H` and `A5:F40`."""

import re

_LAST_ROW = 20_000_000


def column_position(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def columns_named(text: str) -> range:
    """Gives positions from 0, or none if the text is not a letter or two joined by a colon."""
    match = re.fullmatch(r"([A-Z]{1,3})(?::([A-Z]{1,3}))?", text)
    return range(column_position(match[1]), column_position(match[2] or match[1]) + 1) if match else range(0)


def rows_named(text: str) -> range:
    """Gives positions from 0, or none if the text is not a row's number or two joined by a colon or a hyphen."""
    match = re.fullmatch(r"([1-9][0-9]{0,7})(?: ?[:-] ?([0-9]{1,8}))?", text)
    return range(int(match[1]) - 1, int(match[2] or match[1])) if match else range(0)


def cells_named(text: str) -> tuple[range, range]:
    """Gives the rows and the columns. `A5:F` runs to the foot of the sheet."""
    match = re.fullmatch(r"([A-Z]+)([0-9]+):([A-Z]+)([0-9]*)", text.upper().replace("$", "").replace(" ", ""))
    if not match:
        return range(0), range(0)
    return rows_named(f"{match[2]}:{match[4] or _LAST_ROW}"), columns_named(f"{match[1]}:{match[3]}")
