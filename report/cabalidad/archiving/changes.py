"""Lists what differs between two sets of inputs, options or estimates, as rows of one table."""

from collections.abc import Iterator
from typing import IO, Any

import numpy as np
import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.options import as_toml
from cabalidad.common.tables import SEXES, TABLES
from cabalidad.common.text import _
from cabalidad.study.study import Study
from cabalidad.synthesis.estimates import LABEL_COLUMNS, NUMBER_COLUMNS

COLUMNS = ["kind", "source", "area", "sex", "period", "name", "age", "before", "after", "change"]
"""`kind` is file, count, option or estimate. `before` and `after` are text, and blank where there is none."""

_RELATIVE_NOISE, _ABSOLUTE_NOISE = 1e-8, 1e-11
"""Processors round differently in the last digits. A smaller change than this is none."""
_NOT_SETTINGS = {"methods": None, "thresholds": None}
"""These are not compared as settings: `methods` is compared apart, and `thresholds` repeats `checks`."""


def read_estimates(file: IO[bytes]) -> pd.DataFrame:
    # Read straight into categories, the period 1976 and the area 01 would become numbers.
    labels = [*LABEL_COLUMNS, "status"]
    types = dict.fromkeys(labels, "str") | dict.fromkeys(NUMBER_COLUMNS, "float")
    blanks = {name: [""] for name in NUMBER_COLUMNS}
    try:
        estimates = pd.read_csv(file, usecols=list(types), dtype=types, keep_default_na=False, na_values=blanks)
    except ValueError:
        raise UsageError(_("{name} is damaged in the archive.", name="estimates.csv")) from None
    return estimates.astype(dict.fromkeys(labels, "category"))


def changed_files(before: Study, after: Study) -> pd.DataFrame:
    old, new = before.input_hashes, after.input_hashes
    return _table(
        {"kind": "file", "source": name, "before": old.get(name, ""), "after": new.get(name, "")}
        for name in sorted({*old, *new})
        if old.get(name) != new.get(name)
    )


def changed_counts(before: Study, after: Study) -> pd.DataFrame:
    """Compares what was understood, so that a file saved another way changes no count."""
    key, parts = ["area", "sex", "period", "part", "age"], []
    for name, kind in TABLES.items():
        tables = [study.tables.get(name) for study in (before, after)]
        if any(tables):
            old, new = (table.rows if table else pd.DataFrame(columns=[*key, *kind.values]) for table in tables)
            paired = _paired(old, new, key, list(kind.values))
            for column in kind.values:
                rows = _differing(paired, column, exact=True)
                label = (column + " " + rows["part"].astype(str)).str.strip()
                parts.append(rows.assign(kind="count", source=name, name=label))
    return _joined(parts)


def changed_options(before: dict[str, Any], after: dict[str, Any]) -> pd.DataFrame:
    """Lists the options that differ. Methods and options that only one release has are no change of the study's."""
    rows = [
        {"kind": "option", "source": "study.toml", "name": name, "before": old, "after": new}
        for name, old, new in _differences(before | _NOT_SETTINGS, after | _NOT_SETTINGS)
    ]
    for method in (name for name in before["methods"] if name in after["methods"]):
        old, new = before["methods"][method], after["methods"][method]
        for name in (option for option in old.get("both", {}) if option in new.get("both", {})):
            pairs = {sex: (_typed(old[sex].get(name)), _typed(new[sex].get(name))) for sex in SEXES}
            for sex, (was, now) in ({"": pairs["both"]} if len(set(pairs.values())) == 1 else pairs).items():
                if was != now:
                    rows.append(
                        {"kind": "option", "source": method, "sex": sex, "name": name, "before": was, "after": now}
                    )
    return _table(rows)


def changed_estimates(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Lists the estimates that differ.

    `name` is the indicator, followed by `lower`, `upper` or `status` where only that changed.
    """
    paired = _paired(before, after, LABEL_COLUMNS, [*NUMBER_COLUMNS, "status"])
    values = _differing(paired, "value")
    rest = paired.drop(values.index)
    parts = [values.assign(name=values["indicator"])]
    for bound in NUMBER_COLUMNS[1:]:
        rows = _differing(rest, bound)
        parts.append(rows.assign(name=rows["indicator"].astype(str) + f" {bound}"))
    old, new = rest["status_before"].astype(str), rest["status_after"].astype(str)
    rows = rest[old != new]
    parts.append(
        rows.assign(name=rows["indicator"].astype(str) + " status", before=old[old != new], after=new[old != new])
    )
    return _joined([part.assign(kind="estimate", source=part["method"]) for part in parts])


def indicators_of(changes: pd.DataFrame) -> pd.Series:
    """Gives the indicator of each row that `changed_estimates` gave."""
    return changes["name"].str.replace(r" (?:lower|upper|status)$", "", regex=True)


def _paired(before: pd.DataFrame, after: pd.DataFrame, key: list[str], values: list[str]) -> pd.DataFrame:
    """Puts the rows of two tables side by side, by their labels. Rows with the same labels pair off in order."""
    sides = [table[[*key, *values]].copy() for table in (before, after)]
    for name in key:
        labels = [side[name].astype("category") for side in sides]
        shared = pd.CategoricalDtype(sorted({"", *labels[0].cat.categories, *labels[1].cat.categories}))
        for side, own in zip(sides, labels, strict=True):
            side[name] = own.cat.set_categories(shared.categories).fillna("")
    for side in sides:
        side["repeat"] = side.groupby(key, observed=True).cumcount()
    return sides[0].merge(sides[1], "outer", [*key, "repeat"], suffixes=("_before", "_after"))


def _differing(paired: pd.DataFrame, column: str, exact: bool = False) -> pd.DataFrame:
    old, new = (paired[f"{column}_{side}"].to_numpy(float) for side in ("before", "after"))
    differ = ~np.isclose(old, new, 0 if exact else _RELATIVE_NOISE, 0 if exact else _ABSOLUTE_NOISE, equal_nan=True)
    was, now = (["" if np.isnan(value) else f"{value:.12g}" for value in side[differ]] for side in (old, new))
    return paired[differ].assign(before=was, after=now, change=(new - old)[differ])


def _differences(before: Any, after: Any, path: str = "") -> Iterator[tuple[str, str, str]]:
    if all(isinstance(side, dict | None) for side in (before, after)):
        old, new = before or {}, after or {}
        for key in dict.fromkeys([*old, *new]):
            yield from _differences(old.get(key), new.get(key), f"{path}.{key}" if path else key)
    elif before != after:
        yield path, _typed(before), _typed(after)


def _typed(value: object) -> str:
    return "" if value is None else as_toml(value)


def _table(rows: Any) -> pd.DataFrame:
    return _joined([pd.DataFrame(list(rows))])


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(
        [part.reindex(columns=COLUMNS).astype(object) for part in [pd.DataFrame(), *parts]], ignore_index=True
    )
    return table.fillna(dict.fromkeys(COLUMNS[:-1], "")).astype(
        dict.fromkeys(COLUMNS[:-1], "str") | {"change": "float"}
    )
