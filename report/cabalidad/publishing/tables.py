"""Estimates and findings as CSV and JSON."""

import json
from collections.abc import Callable, Iterable
from typing import TextIO

import numpy as np
import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.language import Language
from cabalidad.study.table import parse_number

_FINDING_LABELS = ["severity", "check", "table", "area", "sex", "period", "age", "value", "file"]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

Parts = pd.DataFrame | Iterable[pd.DataFrame]
"""A table, or one table in several parts."""


def findings_table(findings: Iterable[Finding], say: Language) -> pd.DataFrame:
    rows = [(*(getattr(each, name) for name in _FINDING_LABELS), each.row, say(each.message)) for each in findings]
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
    """Words each distinct label once, which makes this several times as fast as pandas' writers."""
    pieces: list[np.ndarray] = []
    codes, words = np.zeros(len(table), np.int64), np.array([""], dtype=object)
    for prefix, (_name, column) in zip(before, table.items(), strict=True):
        if column.dtype.kind == "f":
            known = np.isfinite(column.to_numpy())
            figures = np.full(len(table), missing, dtype=object)
            figures[known] = list(map(repr, column.to_numpy()[known].tolist()))
            pieces += [(words + prefix)[codes], figures]
            codes, words = np.zeros_like(codes), np.array([""], dtype=object)
            continue
        own_codes, labels = pd.factorize(column)
        own = [prefix + (as_text(label) if isinstance(label, str) else str(label)) for label in labels]
        own_words = np.array([*own, prefix + missing], dtype=object)
        if len(words) > 1 and len(words) * len(own_words) > len(table):  # too many pairs to be worth wording together
            pieces.append(words[codes])
            codes, words = np.zeros_like(codes), np.array([""], dtype=object)
        codes, pairs = pd.factorize(codes * len(own_words) + own_codes % len(own_words))
        words = words[pairs // len(own_words)] + own_words[pairs % len(own_words)]
    pieces.append((words + end)[codes])
    return "".join(np.stack(pieces, axis=1).ravel().tolist())


def _csv_text(text: str) -> str:
    if text.startswith(_FORMULA_STARTS) and pd.isna(parse_number(text)):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\n\r') else text


def _json_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
