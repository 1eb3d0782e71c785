"""Estimates and findings as CSV and JSON."""

import json
from collections.abc import Callable, Iterable
from typing import NamedTuple, TextIO

import numpy as np
import pandas as pd
from pydantic_core import to_json

from cabalidad.common.findings import Finding
from cabalidad.common.language import Language
from cabalidad.study.table import parse_number

_FINDING_LABELS = ["severity", "check", "table", "area", "sex", "period", "age", "value", "file"]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MOST_PAIRS_PER_ROW = 4
"""Columns are coded together only while their possible combinations are at most this many times the rows."""

Parts = pd.DataFrame | Iterable[pd.DataFrame]
"""A table, or one table in several parts."""


def findings_table(findings: Iterable[Finding], translate: Language) -> pd.DataFrame:
    rows = [
        (*(getattr(finding, name) for name in _FINDING_LABELS), finding.row, translate(finding.message))
        for finding in findings
    ]
    table = pd.DataFrame(rows, columns=[*_FINDING_LABELS, "row", "message"])
    return table.astype(dict.fromkeys(table.columns, "str") | {"row": "Int64"})


def write_csv(table: Parts, file: TextIO) -> None:
    """Writes a table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for number, part in enumerate(_parts(table)):
        if number == 0:
            file.write(",".join(part.columns) + "\n")
        prefixes = ["", *[","] * (part.shape[1] - 1)]
        file.write(_lines(part, prefixes, end="\n", as_text=_csv_text, missing=""))


def write_json(table: Parts, file: TextIO) -> None:
    """Writes a table as a JSON list of objects, one to a line. A missing number is null."""
    file.write("[")
    started = False
    for part in _parts(table):
        # Every row opens with the comma that parts it from the row before, so the very first comma is removed.
        prefixes = [(", " if at else ",\n{") + f"{_json_text(name)}: " for at, name in enumerate(part.columns)]
        lines = _lines(part, prefixes, end="}", as_text=_json_text, missing="null")
        file.write(lines if started else lines.removeprefix(","))
        started = started or bool(lines)
    file.write("\n]\n")


def _parts(table: Parts) -> Iterable[pd.DataFrame]:
    return [table] if isinstance(table, pd.DataFrame) else table


def _lines(table: pd.DataFrame, prefixes: list[str], end: str, as_text: Callable[[str], str], missing: str) -> str:
    """Writes the rows of a table, with each column's prefix before its cell and `end` after each row.

    Neighbouring columns of labels have few distinct combinations, so each combination is written once and then looked
    up. A row is thus joined from a few pieces, which is many times as fast as pandas' writers.
    """
    rows = len(table)
    pieces: list[list[str]] = []  # each holds one string for each row
    pending = _CodedText.blank(rows)  # the columns since the last piece
    for prefix, (_name, column) in zip(prefixes, table.items(), strict=True):
        if column.dtype.kind == "f" and rows and np.isfinite(column).all():  # numbers seldom repeat
            pieces += [pending.by_row(suffix=prefix), _number_texts(column.to_numpy())]
            pending = _CodedText.blank(rows)
            continue
        codes, texts = _factorized(column, as_text)
        cells = _CodedText(codes, prefix + np.array([missing, *texts], dtype=object))
        if len(pending.texts) > 1 and len(pending.texts) * len(cells.texts) > _MOST_PAIRS_PER_ROW * rows:
            pieces.append(pending.by_row())
            pending = _CodedText.blank(rows)
        pending = pending.followed_by(cells)
    pieces.append(pending.by_row(suffix=end))
    return _joined_row_by_row(pieces)


def _joined_row_by_row(pieces: list[list[str]]) -> str:
    """Joins the first string of every piece, then the second of every piece, and so on."""
    interleaved = [""] * (len(pieces) * len(pieces[0]))
    for position, piece in enumerate(pieces):
        interleaved[position :: len(pieces)] = piece
    return "".join(interleaved)


class _CodedText(NamedTuple):
    """The text of one or more neighbouring columns, in which row i reads `texts[codes[i]]`."""

    codes: np.ndarray
    texts: np.ndarray

    @classmethod
    def blank(cls, rows: int) -> "_CodedText":
        return cls(np.zeros(rows, np.int64), np.array([""], dtype=object))

    def followed_by(self, right: "_CodedText") -> "_CodedText":
        """Appends a column. Only the pairs of texts that occur in some row are joined, and they are numbered anew."""
        pair_of_row = self.codes * len(right.texts) + right.codes
        occurs = np.bincount(pair_of_row, minlength=1) > 0
        code_of_pair = occurs.cumsum() - 1
        left_codes, right_codes = np.divmod(np.flatnonzero(occurs), len(right.texts))
        return _CodedText(code_of_pair[pair_of_row], self.texts[left_codes] + right.texts[right_codes])

    def by_row(self, suffix: str = "") -> list[str]:
        return (self.texts + suffix)[self.codes].tolist()


def _factorized(column: pd.Series, as_text: Callable[[str], str]) -> tuple[np.ndarray, list[str]]:
    """Gives each row's code, which is 0 where the value is missing, and the texts of the codes from 1 up."""
    if column.dtype.kind == "f":  # each known number gets a code of its own
        known = np.isfinite(column.to_numpy())
        return known.cumsum() * known, _number_texts(column.to_numpy()[known])
    # Categories may include many that this part of the table does not use, so they serve only if they are few.
    if isinstance(column.dtype, pd.CategoricalDtype) and len(column.cat.categories) < len(column) / 50:
        codes, labels = column.cat.codes.to_numpy(np.int64), column.cat.categories
    else:
        codes, labels = pd.factorize(column)
    return codes + 1, [as_text(label) if isinstance(label, str) else str(label) for label in labels]


def _number_texts(values: np.ndarray) -> list[str]:
    """Writes each number in the fewest digits that read back exactly, as repr does but in a fifth of the time."""
    return to_json(values.tolist())[1:-1].decode().split(",") if len(values) else []


def _csv_text(text: str) -> str:
    if text.startswith(_FORMULA_STARTS) and pd.isna(parse_number(text)):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\n\r') else text


def _json_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
