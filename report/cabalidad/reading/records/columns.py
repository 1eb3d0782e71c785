"""Turns the cells of a column into numbers, and counts each code on the way."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cabalidad.reading.records.codes import CodeList
from cabalidad.reading.records.formats.table import Cells, Chunk
from cabalidad.reading.records.meanings import BLANK, FAULTY, NOT_KNOWN, Reader, as_code, says_unknown
from cabalidad.reading.records.plan import CodesWhere, Condition
from cabalidad.reading.records.result import Code

_MOST_REMEMBERED, _MOST_FAULTY = 200_000, 200
_FEW_LABELS, _RECURRING = 20, 3
_PLAINLY_A_CODE = re.compile(r"-?[0-9]{1,5}([.,][0-9]{1,2})?|.{1,2}|\w?[0-9]{1,3}\w?")


@dataclass
class Meanings:
    """Gives the value of each text in one column.

    A code is looked up in study.toml, then in the layout, then in the file's value labels, and is last taken at its
    face value.
    """

    read: Reader
    own: CodeList | None = None
    known: CodeList | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    trusts_labels: bool = False
    """Tells whether the value labels come before the layout."""
    blank: int = BLANK

    def of(self, text: str) -> int:
        if not (self.own or self.known or self.labels):
            return self._read(text)
        label = self.labels.get(as_code(text))
        labelled = self._read(label) if label else FAULTY
        if self.own and (meaning := self.own.meaning_of(text)) is not None:
            return self._read(meaning)
        if self.trusts_labels and labelled != FAULTY:
            return labelled
        if self.known and (meaning := self.known.meaning_of(text)) is not None:
            return self._read(meaning)
        if labelled != FAULTY:
            return labelled
        is_unlisted = as_code(text).isdigit() and any(codes and codes.is_complete for codes in (self.own, self.known))
        return FAULTY if is_unlisted else self._read(text)

    def _read(self, text: str) -> int:
        if not text:
            return self.blank
        if not text[0].isdigit() and says_unknown(text):
            return NOT_KNOWN
        value = self.read(text)
        return FAULTY if value is None else value


class _Remembered:
    """Remembers the value of each text that it has met.

    A format may hand over the same list of texts with every chunk, having added those that are new.
    """

    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings
        self._texts: list[str] = []
        self._values = np.zeros(0, np.int64)
        self._by_text: dict[str, int] = {}

    def values(self, texts: list[str]) -> np.ndarray:
        if texts is not self._texts:
            self._texts, self._values = texts, self._values[:0]
        if new := texts[len(self._values) :]:
            self._by_text = self._by_text if len(self._by_text) < _MOST_REMEMBERED else {}
            self._by_text |= {text: self._meanings.of(text) for text in new if text not in self._by_text}
            self._values = np.append(self._values, np.array([self._by_text[text] for text in new], np.int64))
        return self._values


class Column:
    def __init__(
        self,
        position: int,
        meanings: Meanings,
        cases: Sequence[tuple[CodesWhere, Meanings]] = (),
        is_coded: bool = True,
    ) -> None:
        """Sets up the decoding of the column at `position`.

        The values of a column that is not coded, such as dates, are never counted one by one.
        """
        self.position, self._is_coded = position, is_coded
        self._usual = _Remembered(meanings)
        self._cases = [(case.conditions, _Remembered(case_meanings)) for case, case_meanings in cases]
        self.understood = 0
        """Counts how many cells had a meaning."""
        self._counts: Counter[tuple[str, int]] = Counter()
        self._first_rows: dict[str, int] = {}

    def values(self, chunk: Chunk) -> np.ndarray:
        cells = cells_at(chunk, self.position)
        if not self._cases:
            return self._decoded(cells, chunk.rows, self._usual)
        values, left = np.empty(len(chunk.rows), np.int64), np.ones(len(chunk.rows), bool)
        for conditions, meanings in [*self._cases, ([], self._usual)]:
            in_case = left & meeting(chunk, conditions)
            values[in_case] = self._decoded(Cells(cells.codes[in_case], cells.texts), chunk.rows[in_case], meanings)
            left &= ~in_case
        return values

    def codes(self, takes_any_word: bool = False) -> list[tuple[Code, int]]:
        """Gives each code with its value. A text that could be personal is shown only by its shape."""
        are_labels = self._is_coded and len(self._first_rows) <= _FEW_LABELS
        counts: Counter[tuple[str, int]] = Counter()
        first_rows: dict[str, int] = {}
        for (text, value), count in self._counts.items():
            is_label = are_labels and count >= _RECURRING and len(text) <= 30 and not re.search(r"\d{4}", text)
            is_known = value != FAULTY and not (takes_any_word and value == 0)
            shown = text if is_known or is_label or _PLAINLY_A_CODE.fullmatch(text) else shape_of(text)
            counts[shown, value] += count
            if value == FAULTY:
                first_rows[shown] = min(first_rows.get(shown, self._first_rows[text]), self._first_rows[text])
        return [
            (Code(text, count, first_row=first_rows[text] if value == FAULTY else None), value)
            for (text, value), count in counts.items()
        ]

    def _decoded(self, cells: Cells, rows: np.ndarray, meanings: _Remembered) -> np.ndarray:
        values = meanings.values(cells.texts)
        counts = np.bincount(cells.codes, minlength=len(values))
        self.understood += int(counts[values >= 0].sum())
        counted = np.flatnonzero((counts > 0) & (self._is_coded | (values == FAULTY)))
        first_rows = np.zeros(len(values), np.int64)
        if (values[counted] == FAULTY).any():
            faulty = np.flatnonzero((values == FAULTY)[cells.codes])[::-1]
            first_rows[cells.codes[faulty]] = rows[faulty]
        for at, value, count in zip(counted.tolist(), values[counted].tolist(), counts[counted].tolist(), strict=True):
            text = cells.texts[at]
            if value == FAULTY:
                text = self._within_bounds(text)
                self._first_rows.setdefault(text, int(first_rows[at]))
            elif len(self._counts) > 10 * _MOST_FAULTY and (text, value) not in self._counts:
                text = "…"
            self._counts[text, value] += count
        return values.take(cells.codes)

    def _within_bounds(self, text: str) -> str:
        """Keeps the memory flat where a column has the wrong role, and every cell is a new fault."""
        if text in self._first_rows or len(self._first_rows) < _MOST_FAULTY:
            return text
        return "…"


def cells_at(chunk: Chunk, position: int) -> Cells:
    cells = chunk.columns[position]
    assert isinstance(cells, Cells)
    return cells


def meeting(chunk: Chunk, conditions: Sequence[Condition]) -> np.ndarray:
    """Marks the rows that meet all the conditions."""
    met = np.ones(len(chunk.rows), bool)
    for position, codes in conditions:
        cells = cells_at(chunk, position)
        met &= np.array([codes.meaning_of(text) is not None for text in cells.texts], bool)[cells.codes]
    return met


def only_rows(chunk: Chunk, kept: np.ndarray) -> Chunk:
    if kept.all():
        return chunk
    columns = {
        at: Cells(cells.codes[kept], cells.texts) if isinstance(cells, Cells) else cells[kept]
        for at, cells in chunk.columns.items()
    }
    return Chunk(chunk.rows[kept], columns, chunk.done, chunk.shifted)


def shape_of(text: str) -> str:
    """Hides a text but for its shape: `31/02/2019` becomes `##/##/####`, and a word a row of x."""
    return re.sub(r"\d", "#", re.sub(r"[^\d /.,:+-]", "x", text[:20])) if text != "…" else text
