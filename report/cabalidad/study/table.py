"""Holds a table's cells, and the typed rows that they stand for."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import age_label, parse_age
from cabalidad.common.periods import UNDATED, Period, parse_date, parse_year
from cabalidad.common.tables import SEXES, UNKNOWN, TableKind

SERIES_KEY = ["area", "sex", "period", "part"]
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")


@dataclass(frozen=True, eq=False)
class InputTable:
    kind: TableKind
    cells: pd.DataFrame
    """Holds the cells as read: see Reading.tables."""
    rows: pd.DataFrame
    """Has a row for each row of `cells`, with the same columns in every kind of table.

    `area`, `sex`, `period`, `part` and `age` are categorical labels, missing where the cell makes no sense; `age_start`
    and `age_end` are exact ages; the kind's value columns are floats; `file` and `row` say where it was; `series`
    numbers the combinations of SERIES_KEY.
    """
    periods: dict[str, Period]


def is_plain_number(text: str) -> bool:
    """Most cells are whole numbers, which need no regular expression."""
    return (text.isascii() and text.isdigit()) or bool(NUMBER.fullmatch(text))


def parse_number(text: str) -> float:
    return float(text) if is_plain_number(text) else math.nan


def map_cells(column: pd.Series, parse: Callable[[str], Any], dtype: Any = float) -> np.ndarray:
    """Parses the cells of a column, each distinct text once."""
    return np.array([parse(text) for text in column.cat.categories.tolist()], dtype=dtype)[column.cat.codes.to_numpy()]


def typed(kind: TableKind, cells: pd.DataFrame) -> InputTable:
    blank = pd.Series(pd.Categorical.from_codes(np.zeros(len(cells), int), pd.Index([""])), index=cells.index)

    def column(name: str | None) -> pd.Series:
        return cells.get(name or "", blank)

    sexless = not kind.has_sex or "sex" in kind.optional
    ageless = kind.axis is None or kind.axis in kind.optional
    period, periods = _periods(kind, [column(name) for name in kind.time_columns] or [blank])
    age = _relabelled(column(kind.axis), lambda text: "0+" if ageless and not text else _clean_age(text))
    rows = pd.DataFrame(
        {
            "area": _relabelled(column("area"), str),
            "sex": _relabelled(column("sex"), lambda text: "both" if sexless and not text else _clean_sex(text)),
            "period": period,
            "part": _relabelled(column(kind.part), str),
            "age": age,
        }
    )
    bounds = np.array([*(parse_age(label) or (np.nan, np.nan) for label in age.categories), (np.nan, np.nan)])
    rows["age_start"], rows["age_end"] = bounds[age.codes].T
    for name in kind.values:
        rows[name] = map_cells(column(name), parse_number)
    rows["file"], rows["row"] = cells["file"], cells["row"]
    rows["series"] = rows.groupby(SERIES_KEY, observed=True, dropna=False).ngroup()
    return InputTable(kind, cells, rows, periods)


def _clean_sex(text: str) -> str | None:
    return text if text in (*SEXES, UNKNOWN) else None


def _clean_age(text: str) -> str | None:
    bounds = parse_age(text)
    return age_label(*bounds) if bounds else UNKNOWN if text == UNKNOWN else None


def _relabelled(column: pd.Series, clean: Callable[[str], str | None]) -> pd.Categorical:
    return _labelled([clean(text) for text in column.cat.categories], column.cat.codes.to_numpy())


def _labelled(labels: list[str | None], codes: np.ndarray) -> pd.Categorical:
    distinct = pd.Categorical(labels, categories=sorted({label for label in labels if label is not None}))
    return pd.Categorical.from_codes(distinct.codes[codes], dtype=distinct.dtype)


def _periods(kind: TableKind, columns: list[pd.Series]) -> tuple[pd.Categorical, dict[str, Period]]:
    combined = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        combined = combined * len(column.cat.categories) + column.cat.codes.to_numpy()
    _distinct, first_rows, codes = np.unique(combined, return_index=True, return_inverse=True)
    parsed = [_period(kind, *(column.iloc[row] for column in columns)) for row in first_rows]
    labels = _labelled([period.label if period else None for period in parsed], codes)
    return labels, {period.label: period for period in parsed if period}


def _period(kind: TableKind, first: str, start: str = "", end: str = "") -> Period | None:
    if kind.time is None:
        return UNDATED
    if kind.time == "date":
        day = parse_date(first)
        return Period.day(day) if day else None
    year, since, until = parse_year(first), parse_date(start), parse_date(end)
    if not start and not end:
        return Period.year(year) if year else None
    if since and until and since < until and (not first or (year and since.year <= year <= until.year)):
        return Period(since, until)
    return None
