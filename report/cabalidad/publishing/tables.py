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
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for number, part in enumerate(_parts(table)):
        if number == 0:
            file.write(",".join(part.columns) + "\n")
        file.write(_lines(part, ["", *[","] * (part.shape[1] - 1)], "\n", _csv_text, ""))


def write_json(table: Parts, file: TextIO) -> None:
    """A list of objects, one to a line. A missing number is null."""
    file.write("[")
    started = False
    for part in _parts(table):
        keys = [(", " if at else ",\n{") + f"{_json_text(name)}: " for at, name in enumerate(part.columns)]
        lines = _lines(part, keys, "}", _json_text, "null")
        file.write(lines if started else lines.removeprefix(","))
        started = started or bool(lines)
    file.write("\n]\n")


def _parts(table: Parts) -> Iterable[pd.DataFrame]:
    return [table] if isinstance(table, pd.DataFrame) else table


def _lines(table: pd.DataFrame, before: list[str], end: str, as_text: Callable[[str], str], missing: str) -> str:
    """Joins a few ready-worded pieces per row, which is many times as fast as pandas' writers."""
    pieces: list[list[str]] = []
    run = _Run.empty(len(table))
    for prefix, (_name, column) in zip(before, table.items(), strict=True):
        if column.dtype.kind == "f" and len(column) and np.isfinite(column).all():
            pieces += [run.worded(prefix), _figures(column.to_numpy())]
            run = _Run.empty(len(table))
            continue
        codes, words = _distinct(column, as_text)
        words = prefix + np.array([missing, *words], dtype=object)
        if len(run.words) > 1 and len(run.words) * len(words) > 4 * len(table):  # too many pairs to word them together
            pieces.append(run.worded(""))
            run = _Run.empty(len(table))
        run = run.followed_by(codes, words)
    pieces.append(run.worded(end))
    interleaved = [""] * (len(pieces) * len(table))
    for position, piece in enumerate(pieces):
        interleaved[position :: len(pieces)] = piece
    return "".join(interleaved)


class _Run(NamedTuple):
    """Neighbouring columns with few distinct combinations, each worded once."""

    codes: np.ndarray
    words: np.ndarray

    @classmethod
    def empty(cls, rows: int) -> "_Run":
        return cls(np.zeros(rows, np.int64), np.array([""], dtype=object))

    def followed_by(self, codes: np.ndarray, words: np.ndarray) -> "_Run":
        pairs = self.codes * len(words) + codes
        occurs = np.bincount(pairs, minlength=1) > 0
        found = np.flatnonzero(occurs)
        return _Run((occurs.cumsum() - 1)[pairs], self.words[found // len(words)] + words[found % len(words)])

    def worded(self, suffix: str) -> list[str]:
        return (self.words + suffix)[self.codes].tolist()


def _distinct(column: pd.Series, as_text: Callable[[str], str]) -> tuple[np.ndarray, list[str]]:
    """Each row's code, 0 where it is missing, and the words of the codes from 1 up."""
    if column.dtype.kind == "f":
        known = np.isfinite(column.to_numpy())
        return known.cumsum() * known, _figures(column.to_numpy()[known])
    if isinstance(column.dtype, pd.CategoricalDtype) and len(column.cat.categories) < len(column) / 50:
        codes, labels = column.cat.codes.to_numpy(np.int64), column.cat.categories
    else:
        codes, labels = pd.factorize(column)
    return codes + 1, [as_text(label) if isinstance(label, str) else str(label) for label in labels]


def _figures(values: np.ndarray) -> list[str]:
    """The shortest digits that read back exactly, as repr gives them but in a fifth of the time."""
    return to_json(values.tolist())[1:-1].decode().split(",") if len(values) else []


def _csv_text(text: str) -> str:
    if text.startswith(_FORMULA_STARTS) and pd.isna(parse_number(text)):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\n\r') else text


def _json_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
