"""Tables of one indicator's figures, as structured arrays.

A report asks some hundreds of small questions of them, for which pandas would take seconds.
"""

from collections import namedtuple
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

EstimateArray = np.ndarray
"""Such an array has the fields of BY_METHOD, or of CONSENSUS."""
Row = Any
"""A row is a named tuple of one estimate's fields."""

RECOMMENDED, ESTIMATED, REGISTERED = range(3)
"""An estimate's `basis` is, from the best to the least, a blend of methods, one method, or uncorrected data."""

_SHARED = [
    ("area", "i4"),
    ("sex", "U6"),
    ("round", "i2"),
    ("start", "i2"),
    ("end", "i2"),
    ("basis", "i1"),
    ("value", "f8"),
    ("lower", "f8"),
    ("upper", "f8"),
    ("doubtful", "?"),
]
BY_METHOD = np.dtype([*_SHARED, ("method", "i2"), ("period", "i2")])
"""`area`, `method` and `period` are positions in a Comparison's lists; `start` and `end` are years. A `round` is the
year in which its periods end, give or take one: a census and the interval that it closes are one round."""
CONSENSUS = np.dtype([*_SHARED, ("lowest", "f8"), ("highest", "f8"), ("methods", "i2")])


def rows_of(table: EstimateArray) -> list[Row]:
    return list(map(_row_type(table.dtype.names)._make, table.tolist()))


@cache
def _row_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Row", names)


def of_sex(table: EstimateArray, sex: str) -> EstimateArray:
    return table[table["sex"] == sex]


def of_area(table: EstimateArray, area: int) -> EstimateArray:
    return table[table["area"] == area]


def leading_sex(table: EstimateArray) -> str:
    """Picks both sexes together, or else females, unless another sex has clearly more estimates."""
    counts = {sex: np.count_nonzero(table["sex"] == sex) for sex in ("both", "female", "male")}
    return next(sex for sex, count in counts.items() if count >= 0.9 * max(counts.values()))


def sorted_by(table: EstimateArray, field: str, descending: bool = False) -> EstimateArray:
    return table[np.argsort(-table[field] if descending else table[field], kind="stable")]


def split_by(table: EstimateArray, field: str) -> Iterator[tuple[int, EstimateArray]]:
    for key in np.unique(table[field]).tolist():
        yield key, table[table[field] == key]


def with_highest(table: EstimateArray, field: str, *within: str) -> EstimateArray:
    return table[_is_highest(table[field], _groups(table, *within))]


def latest(table: EstimateArray) -> EstimateArray:
    """Keeps the rows of each area's last round. Of a method with two periods in it, the later is kept."""
    table = with_highest(table, "round", "area")
    return with_highest(table, "period", "area", "sex", "method") if table.dtype == BY_METHOD else table


def consensus(table: EstimateArray) -> EstimateArray:
    """Gives one estimate per area, sex and round: the recommended one, or else the median of the methods.

    Doubtful figures count only where all are.
    """
    table = table[_is_highest(-table["basis"], _groups(table, "area", "sex"))]
    table = with_highest(table, "period", "area", "sex", "round", "method")
    table = table[_is_highest(~table["doubtful"], _groups(table, "area", "sex", "round"))]
    groups = _groups(table, "area", "sex", "round")
    table = table[np.lexsort((table["value"], groups))]
    counts = np.bincount(groups)
    firsts = np.cumsum(counts) - counts
    best = np.zeros(len(counts), CONSENSUS)
    for name, _kind in _SHARED:
        best[name] = table[name][firsts]
    values = table["value"]
    best["value"] = (values[firsts + (counts - 1) // 2] + values[firsts + counts // 2]) / 2
    best["lowest"], best["highest"], best["methods"] = values[firsts], values[firsts + counts - 1], counts
    best["start"], best["end"] = np.minimum.reduceat(table["start"], firsts), np.maximum.reduceat(table["end"], firsts)
    best["lower"][counts > 1] = best["upper"][counts > 1] = np.nan
    return best


def _groups(table: EstimateArray, *fields: str) -> np.ndarray:
    """Numbers the combinations of these fields, in their order."""
    groups = np.zeros(len(table), np.int64)
    for field in fields:
        column = table[field]
        codes = (column != "female") + (column == "both").astype(int) if field == "sex" else column
        groups = groups * (int(codes.max(initial=0)) + 1) + codes
    return np.unique(groups, return_inverse=True)[1]


def _is_highest(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    highest = np.full(len(values), np.iinfo(np.int64).min)
    np.maximum.at(highest, groups, values.astype(np.int64))
    return values == highest[groups]
