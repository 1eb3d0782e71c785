"""Estimates and findings as CSV and JSON."""

import json
from collections.abc import Iterable
from typing import TextIO

import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.language import Language
from cabalidad.study.table import parse_number

_FINDING_LABELS = ["severity", "check", "table", "area", "sex", "period", "age", "value", "file"]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def findings_table(findings: Iterable[Finding], say: Language) -> pd.DataFrame:
    rows = [(*(getattr(each, name) for name in _FINDING_LABELS), each.row, say(each.message)) for each in findings]
    table = pd.DataFrame(rows, columns=[*_FINDING_LABELS, "row", "message"])
    return table.astype(dict.fromkeys(table.columns, "str") | {"row": "Int64"})


def write_csv(table: pd.DataFrame, file: TextIO) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = table.select_dtypes(exclude="number").columns
    safe = table.assign(**{name: table[name].astype("category").map(_inert) for name in text})
    safe.to_csv(file, index=False, lineterminator="\n")


def write_json(table: pd.DataFrame, file: TextIO) -> None:
    """A list of objects, one to a line. A missing number is null."""
    records = table.astype(object).where(table.notna(), None).to_dict("records")
    file.write("[" + ",".join(f"\n{json.dumps(record, ensure_ascii=False)}" for record in records) + "\n]\n")


def _inert(text: str) -> str:
    return f"'{text}" if text.startswith(_FORMULA_STARTS) and pd.isna(parse_number(text)) else text
