"""Stores what an archive of format 2 keeps of records: their tables, their hashes and the findings on them."""

import io
import json
import re
from dataclasses import asdict, fields
from datetime import date
from numbers import Integral, Real
from typing import Any

import pandas as pd
from pydantic import BaseModel

from cabalidad.archiving import layout
from cabalidad.archiving.bag import Bag
from cabalidad.common.errors import UsageError
from cabalidad.common.findings import SEVERITIES, Finding
from cabalidad.common.language import language
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _
from cabalidad.publishing.manifest import as_json
from cabalidad.reading.file_settings import Given
from cabalidad.reading.records.result import Delays, Records
from cabalidad.reading.sample_sizes import SampleSizes

_WIDE_FORMAT = re.compile(r"\{[^{}]*:[^{}]*\d{3}")
"""Matches a placeholder that would be padded to any size."""


class _Stored(BaseModel, defer_build=True):
    hashes: dict[str, str]
    names: tuple[str, ...]
    applied: list[Given]
    sample_sizes: SampleSizes
    delays: tuple[Delays, ...]
    findings: list[dict[str, Any]]


def files_of_records(records: Records) -> dict[str, bytes]:
    """Gives the files that stand for the records, by their names in the archive. A study without records has none."""
    if not records.hashes:
        return {}
    stored = {
        "hashes": dict(records.hashes),
        "names": records.names,
        "applied": sorted(records.applied),
        "sample_sizes": records.sample_sizes,
        "delays": list(map(asdict, records.delays)),
        "findings": [
            {field.name: _plain(value) for field in fields(finding) if (value := getattr(finding, field.name))}
            for finding in records.findings
        ],
    }
    tables = {f"{layout.RECORDS}{name}.csv": as_csv(cells) for name, cells in records.tables.items()}
    return {layout.RECORDS_READ: as_json(stored), **tables}


def as_csv(cells: pd.DataFrame) -> bytes:
    return cells.to_csv(index=False, lineterminator="\n").encode()


def records_in(bag: Bag) -> Records | None:
    if not (names := bag.names(f"data/{layout.RECORDS}")):
        return None
    try:
        stored = _Stored.model_validate(json.loads(bag.read(f"data/{layout.RECORDS_READ}")))
        findings = tuple(map(_finding, stored.findings))
        tables = {name: _table(bag, name) for name in TABLES if f"{name}.csv" in names}
    except UsageError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise UsageError(_("{name} is damaged in the archive.", name="data/" + layout.RECORDS)) from None
    return Records(
        stored.hashes, stored.names, tables, findings, stored.delays, stored.sample_sizes, frozenset(stored.applied)
    )


def _table(bag: Bag, name: str) -> pd.DataFrame:
    content = io.BytesIO(bag.read(f"data/{layout.RECORDS}{name}.csv"))
    cells = pd.read_csv(content, dtype=str, keep_default_na=False).astype("category")
    return cells[[*(column for column in TABLES[name].columns if column in cells), "file"]]


def _finding(stored: dict[str, Any]) -> Finding:
    finding = Finding(**{name: _revived(value) for name, value in stored.items()})
    language("en")([SEVERITIES[finding.severity], finding.message])  # what cannot be worded must fail here
    return finding


def _plain(value: Any) -> Any:
    """Turns a value into what JSON can hold.

    A message is kept as its template and its values, so that it can still be put into any language.
    """
    if isinstance(value, Text):
        values = {name: _plain(own) for name, own in value.values.items()}
        return {"text": value.template, **({"plural": value.plural} if value.plural else {}), "values": values}
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return int(value) if isinstance(value, Integral) else float(value) if isinstance(value, Real) else value


def _revived(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_revived, value))
    if not isinstance(value, dict):
        return value
    if "date" in value:
        return date.fromisoformat(value["date"])
    if _WIDE_FORMAT.search(value["text"] + value.get("plural", "")):
        raise ValueError
    return Text(value["text"], {name: _revived(own) for name, own in value["values"].items()}, value.get("plural"))
