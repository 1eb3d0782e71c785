"""A sheet: rows of trimmed text, from any format."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from cabalidad.reading.formats import limits
from cabalidad.reading.formats.error_values import STARTS, ErrorCell, error_code
from cabalidad.reading.labels.numbers import STORED

HEAD_ROWS = 40
_INVISIBLE = re.compile("[\u200b-\u200f\ufeff\u00ad]")
_SOFT_DASH = re.compile("(?<=[0-9]) ?\u00ad ?(?=[0-9])")
"""Some programs show a soft hyphen as a dash, and without it the ages 1-4 would be 14."""


class Sheet:
    """Frames have a categorical column for each column, numbered from 0, and the row's number from 1 as their index."""

    separator = ""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        width = max(map(len, rows), default=0)
        limits.require_cells(width * len(rows), limits.SHEET_CELLS)
        self._rows = [[*all_trimmed(row), *[""] * (width - len(row))] for row in rows]
        for number, row in enumerate(self._rows, 1):
            if any(map("".join(row).__contains__, STARTS)):
                row[:] = [_with_address(text, at, number) for at, text in enumerate(row)]
        self.head = self._rows[:HEAD_ROWS]
        """The first rows, which are enough to recognise a layout."""

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows, index=range(1, len(self._rows) + 1), dtype=object).astype("category")

    def chunks(self) -> Iterator[pd.DataFrame]:
        """Gives the frame in parts, so that a bulk file can be filtered without being held whole."""
        yield self.frame()

    def rows(self) -> list[list[str]]:
        limits.require_cells(sum(map(len, self._rows)), limits.OFFICE_CELLS)
        return [list(row) for row in self._rows]


NamedSheet = tuple[str, bool, Sheet]
"""The name of a sheet, whether it is hidden, and its cells."""


def stored_number(value: float) -> str:
    """Gives the cell of a number that its format holds as such, so that its decimal mark is in no doubt."""
    text = f"{value:.15g}"
    return text + STORED if "." in text and "e" not in text else text


def trimmed(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _SOFT_DASH.sub("-", text))).strip()


def all_trimmed(row: Sequence[str]) -> list[str]:
    return list(map(str.strip if "".join(row).isascii() else trimmed, row))


def with_errors_located(column: pd.Series, position: int) -> pd.Series:
    """`column` is that of a frame."""
    errors = [text for text in column.cat.categories.tolist() if error_code(text)]
    if not errors:
        return column
    texts, wrong = column.astype(str), column[column.isin(errors)]
    located = [_with_address(text, position, row) for row, text in zip(wrong.index, wrong, strict=True)]
    texts.update(pd.Series(located, wrong.index))
    return texts.astype("category")


def _with_address(text: str, position: int, row: int) -> str:
    code = error_code(text)
    return ErrorCell(code, column_letter(position), row).text if code else text


def recoded(column: pd.Series, new: Callable[[str], str] | Mapping[str, str]) -> pd.Series:
    """Rewrites each distinct text of a categorical column once. A missing cell becomes blank."""
    old: Iterable[str] = column.cat.categories.tolist()
    texts = [new.get(text, text) for text in old] if isinstance(new, Mapping) else list(map(new, old))
    codes, distinct = pd.factorize(np.array([*texts, ""], dtype=object))
    cells = pd.Categorical.from_codes(codes[column.cat.codes.to_numpy()], pd.Index(distinct))
    return without_unused(pd.Series(cells, index=column.index))


def without_unused(column: pd.Series) -> pd.Series:
    """Drops the unused categories. This is several times quicker than pandas' own way, which sorts the codes."""
    codes = column.cat.codes.to_numpy()
    used = np.bincount(codes, minlength=len(column.cat.categories)) > 0
    if used.all():
        return column
    return pd.Series(pd.Categorical.from_codes((used.cumsum() - 1)[codes], column.cat.categories[used]), column.index)


def column_letter(position: int) -> str:
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
