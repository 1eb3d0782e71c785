"""Turns sums into tables of the clean form, with a row for every age."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import bounds, group_label
from cabalidad.common.periods import Period
from cabalidad.common.tables import TABLES, UNKNOWN
from cabalidad.reading.area_choice import spelling_key
from cabalidad.reading.labels.ages import OLDEST
from cabalidad.reading.records import limits
from cabalidad.reading.records.ages import span_of
from cabalidad.reading.records.joining import listed

Span = tuple[int, float]

_YOUNGEST_OPEN_AGE, _MANY = 60, 200


def with_age_groups(counts: pd.DataFrame, of_mothers: bool = False) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """Gives the counts with the label of each age, and for each period all its labels.

    Ages are single years where the records give them so, and the oldest age of any period is open.
    """
    spans = {age: span_of(age) for age in counts["age"].unique().tolist() if age >= 0}
    oldest = max((first for first, _last in spans.values()), default=0)
    # Many records without an old person are those of some ages only, and the checks must see where they end.
    is_open = oldest >= _YOUNGEST_OPEN_AGE or counts["records"].sum() < _MANY
    labels, grids = np.full(len(counts), UNKNOWN, object), {}
    for period, positions in counts.groupby("period").indices.items():
        codes, ages = pd.factorize(counts["age"].to_numpy()[positions])
        period_spans = [spans[age] for age in ages.tolist() if age >= 0]
        groups = _of_mothers(period_spans, oldest) if of_mothers else _of_all_ages(period_spans, oldest, is_open)
        grids[str(period)] = [group_label(*group) for group in groups]
        starts = [first for first, _last in groups]
        at = [max(bisect_right(starts, spans[age][0]) - 1, 0) if age >= 0 else -1 for age in ages.tolist()]
        labels[positions] = np.array([*grids[str(period)], UNKNOWN], object)[at][codes]
    return counts.assign(age=labels), grids


def five_year_groups(first: int, end: int) -> list[str]:
    return [group_label(start, start + 4) for start in range(first, end, 5)]


def filled(
    counts: pd.DataFrame, grids: Mapping[str, Sequence[str]], values: list[str], every: Mapping[str, Sequence[str]]
) -> pd.DataFrame:
    """Adds a row of zeros for each age of a period's grid that some area, or some label of `every`, lacks."""
    keys = ["area", "period", *every, "age"]
    areas = sorted(set(counts["area"]))
    limits.require_table_rows(len(areas) * math.prod(map(len, every.values())) * sum(map(len, grids.values())))
    zeros = [
        pd.MultiIndex.from_product([areas, [period], *every.values(), grid], names=keys).to_frame(index=False)
        for period, grid in grids.items()
    ]
    rows = pd.concat([*zeros, counts[[*keys, *values]]]).groupby(keys, sort=False)[values].sum().reset_index()
    ranks = {label: (bounds(label) or (OLDEST + 1,))[0] for label in rows["age"].unique()}
    return rows.assign(rank=rows["age"].map(ranks)).sort_values([*keys[:-1], "rank"], kind="stable")


def clean_table(name: str, rows: pd.DataFrame, files: Mapping[str, Iterable[str]]) -> pd.DataFrame:
    """Writes the rows as a table of the clean form. `files` has the names of the files behind each period."""
    kind, period = TABLES[name], rows["period"].astype(str)
    cells = {"area": rows["area"]} if (rows["area"] != "").any() else {}
    if kind.time != "period" or not period.str.contains("/").any():
        cells["date" if kind.time == "date" else "year"] = period
    else:
        spans = {label: Period.from_label(label) for label in files}
        cells["start"] = period.map({label: str(span.start) for label, span in spans.items()})
        cells["end"] = period.map({label: str(span.end) for label, span in spans.items()})
    if "sex" in rows and not ("sex" in kind.optional and (rows["sex"] == "both").all()):
        cells["sex"] = rows["sex"]
    if kind.axis and not (kind.axis in kind.optional and (rows["age"] == "0+").all()):
        cells[kind.axis] = rows["age"]
    if kind.part and kind.part in rows:
        cells[kind.part] = rows[kind.part]
    for column in (column for column in kind.values if column in rows and rows[column].notna().any()):
        codes, counts = pd.factorize(rows[column].to_numpy())
        cells[column] = pd.Series(np.array([*(f"{count:.12g}" for count in counts), ""], object)[codes], rows.index)
    cells["file"] = period.map({label: listed(names) for label, names in files.items()})
    return pd.DataFrame(cells).reset_index(drop=True).astype(str).astype("category")


def with_one_spelling(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Gives each area one name in all the frames.

    Clerks write one area in several ways, and a code with and without its zeros. The commonest name is kept.
    """
    sizes: Counter[str] = Counter()
    for frame in frames:
        sizes.update({str(name): int(size) for name, size in frame.groupby("area")["records"].sum().items()})
    kept: dict[str, str] = {}
    spelled = {
        name: kept.setdefault(str(int(name)) if name.isdecimal() else spelling_key(name), name)
        for name in sorted(sizes, key=lambda name: (-len(name) * name.isdecimal(), -sizes[name], name))
    }
    return [frame.assign(area=frame["area"].map(spelled)) for frame in frames]


def _of_all_ages(spans: list[Span], oldest: int, is_open: bool) -> list[Span]:
    if not any(first < last < math.inf for first, last in spans):
        return _groups(range(oldest + 1 + (not is_open)), spans, is_open)
    end = max(int(last) + 1 if last < math.inf else first for first, last in spans)
    return _groups([0, 1, *range(5, end, 5), end], spans, is_open)


def _of_mothers(spans: list[Span], oldest: int) -> list[Span]:
    wide = [(max(first, 10), last) for first, last in spans if first < last]
    end = max([50, oldest // 5 * 5 + 5, *(int(last) // 5 * 5 + 5 for _first, last in wide if last < math.inf)])
    return _groups(range(10, end + 1, 5), wide, is_open=False)


def _groups(edges: Iterable[int], spans: list[Span], is_open: bool) -> list[Span]:
    """Gives the finest groups that cut through none of the spans."""
    wide = [(first, last) for first, last in spans if first < last]
    kept = [
        edge
        for edge in sorted({*edges, *(first for first, _last in spans)})
        if not any(first < edge <= last for first, last in wide)
    ]
    closed: list[Span] = [(first, end - 1) for first, end in pairwise(kept)]
    return [*closed, (kept[-1], math.inf)] if is_open or any(last == math.inf for _first, last in spans) else closed
