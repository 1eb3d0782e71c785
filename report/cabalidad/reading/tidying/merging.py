"""Puts together the pieces that several files and sheets give of each table."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from cabalidad.common.age_labels import bounds
from cabalidad.common.findings import Finding
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import recoded, without_unused
from cabalidad.reading.labels.ages import OLDEST
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.tidying.area_spellings import with_one_spelling
from cabalidad.reading.tidying.counts import TableFragment, numbers_in, series_of
from cabalidad.reading.tidying.halves import with_halves_joined
from cabalidad.reading.tidying.likeness import are_alike
from cabalidad.reading.tidying.nested import (
    SAME_EVENTS,
    WHOLE,
    most_useful,
    parents_found,
    without_inner_versions,
    without_sums_of_sexes,
    without_wholes,
)

_NEAR = 0.1
"""Of two versions of a series that differ by more than this, the larger is the fuller whatever its ages."""
_SERIES = ["area", "period", "sex"]


@dataclass(frozen=True)
class Merged:
    tables: dict[str, pd.DataFrame]
    findings: list[Finding]
    fragments: list[TableFragment]
    """What is left of each piece in the tables."""
    parents: dict[str, str]
    """From an area to the one just above it, where the numbers show it."""


def merged_tables(fragments: list[TableFragment]) -> Merged:
    findings: list[Finding] = []
    fragments = with_halves_joined([fragment for fragment in fragments if len(fragment.cells)])
    fragments = without_sums_of_sexes(_without_parts(fragments))
    fragments = _named_by_captions(fragments)
    contexts = [fragment.context for fragment in fragments]
    fragments = without_inner_versions(without_wholes(most_useful(fragments)))
    fragments = _with_areas_settled(with_one_spelling(fragments, findings), findings)
    tables, kept = {}, []
    for name, kind in TABLES.items():
        own = sorted(
            (fragment for fragment in fragments if fragment.kind is kind), key=lambda fragment: not fragment.clean
        )
        own = _without_repeats(own, findings) if len(own) > 1 else own
        if own:
            tables[name] = _compact(_stacked(own) if len(own) > 1 else own[0].cells)
        kept += [fragment for fragment in own if len(fragment.cells)]
    for fragment in (fragment for fragment in kept if "origin" in fragment.cells):
        fragment.context.ledger.overrule(fragment.cells["origin"], "count")
    return Merged(tables, findings, kept, parents_found(contexts, kept))


def _without_parts(fragments: list[TableFragment]) -> list[TableFragment]:
    whole = {fragment.kind.name for fragment in fragments if not fragment.partial}
    for fragment in fragments:
        if fragment.partial and fragment.kind.name in whole:
            seen = _(
                "The table covers only a part of the population ({part}) and was passed over.", part=fragment.partial
            )
            fragment.context.note("file_ignored", seen)
            fragment.context.ledger.overrule(fragment.cells.get("origin", []), "passed_over", seen)
        elif fragment.partial:
            seen = _("The table seems to cover only a part of the population ({part}).", part=fragment.partial)
            fragment.context.warn("partial_table", seen, "ignore = true", table=fragment.kind.name)
    return [
        replace(fragment, caption=fragment.partial or fragment.caption)
        for fragment in fragments
        if not fragment.partial or fragment.kind.name not in whole
    ]


def _named_by_captions(fragments: list[TableFragment]) -> list[TableFragment]:
    """Sheets of one file that hold the same series with other numbers, under different names, are areas."""
    siblings = defaultdict(list)
    for fragment in fragments:
        if "area" not in fragment.cells:
            siblings[fragment.context.file, fragment.kind.name].append(fragment)
    named = {}
    for group in siblings.values():
        if len({folded(fragment.caption) for fragment in group if fragment.caption}) > 1 and _disagree(group):
            for fragment in group:
                name = fragment.caption or WHOLE
                fragment.context.note(
                    "area_assumed", _("“{name}” was taken as the name of an area.", name=name), 'area = "…"'
                )
                cells = fragment.context.picked(_with_area(fragment.cells, name), "area")
                named[fragment] = replace(fragment, cells=cells)
    return [own for fragment in fragments if len((own := named.get(fragment, fragment)).cells)]


def _disagree(group: list[TableFragment]) -> bool:
    summaries = [_summary(fragment) for fragment in group[:20]]
    return any(not _shared(one, other)["same"].all() for one, other in combinations(summaries, 2))


def _with_areas_settled(fragments: list[TableFragment], findings: list[Finding]) -> list[TableFragment]:
    """Drops the areas altogether if the sources speak of a single place."""
    located = [fragment for fragment in fragments if "area" in fragment.cells]
    names = list(dict.fromkeys(name for fragment in located for name in fragment.cells["area"].unique()))
    schemes = {"number" if name.isdigit() else "code" if len(name) < 4 and name.isupper() else "name" for name in names}
    if len(schemes) == len(names) and not any(
        fragment.clean or fragment.cells["area"].nunique() > 1 for fragment in located
    ):
        if len(names) > 1:
            seen = _("The files call their area {names}, and were taken to speak of the same place.", names=names)
            findings.append(Finding("warning", "area_assumed", seen))
        for fragment in (fragment for fragment in fragments if located and fragment not in located):
            seen = _("The table names no area, and was taken to be of {name}, like the others.", name=names[0])
            (fragment.context.warn if fragment.context.areas.wanted else fragment.context.note)(
                "area_assumed", seen, 'area = "…"'
            )
        return [replace(fragment, cells=fragment.cells.drop(columns="area", errors="ignore")) for fragment in fragments]
    mixed = {fragment.kind.name for fragment in located} & {
        fragment.kind.name for fragment in fragments if fragment not in located
    }
    settled = []
    for fragment in fragments:
        cells = fragment.cells
        if "area" not in cells and mixed:
            seen = _("The table names no area, while others do. Its area was called “{name}”.", name=WHOLE)
            fragment.context.note("area_assumed", seen, 'area = "…"')
            cells = _with_area(cells, WHOLE)
        settled.append(replace(fragment, cells=cells))
    _warn_of_strangers(settled)
    return settled


def _warn_of_strangers(fragments: list[TableFragment]) -> None:
    areas = [set(fragment.cells["area"].unique()) if "area" in fragment.cells else {""} for fragment in fragments]
    for fragment, own in zip(fragments, areas, strict=True):
        others = [theirs for other, theirs in zip(fragments, areas, strict=True) if other.kind is not fragment.kind]
        if not fragment.clean and others and all(own.isdisjoint(theirs) for theirs in others):
            seen = _("The table shares no area with the tables of other kinds, so no method can use them together.")
            fragment.context.warn("areas_differ", seen, 'area = "…"', table=fragment.kind.name)


def _with_area(cells: pd.DataFrame, name: str) -> pd.DataFrame:
    return pd.concat([pd.Series(name, cells.index, "category", name="area"), cells], axis="columns")


def _without_repeats(fragments: list[TableFragment], findings: list[Finding]) -> list[TableFragment]:
    """A series given twice is taken once, from the finer table; with different sums it is an error."""
    summaries = [_summary(fragment) for fragment in fragments]
    dropped: list[set[tuple[str, ...]]] = [set() for _fragment in fragments]
    keys = [set(summary.index) for summary in summaries]
    for first, second in combinations(range(len(fragments)), 2):
        if keys[first].isdisjoint(keys[second]):
            continue
        for key, series in _shared(summaries[first], summaries[second]).to_dict("index").items():
            assert isinstance(key, tuple)
            if key in dropped[first] or key in dropped[second]:
                continue
            is_second_fuller, is_explained = _compared(series)
            loser, winner = (first, second) if is_second_fuller else (second, first)
            dropped[loser].add(key)
            context, other = fragments[loser].context, fragments[winner].context.place
            if is_explained or _is_restated(fragments[loser], fragments[winner], series):
                seen = _("Series that {other} also holds were taken from there.", other=other)
                (context.note if series["same"] else context.warn)("repeated_table", seen)
                continue
            seen = _("The same series is also in {other}, with other figures.", other=other)
            refusal = context.refusal(Unreadable(seen, "ignore = true", 'area = "…"'), fragments[loser].kind.name)
            findings.append(replace(refusal, check="duplicate_row", area=key[0], period=key[1], sex=key[2]))
    return [
        _without_series(fragment, own) if own else fragment for fragment, own in zip(fragments, dropped, strict=True)
    ]


def _compared(series: Mapping[Hashable, Any]) -> tuple[bool, bool]:
    """Tells whether the other version of a series is the fuller, and whether anything explains their difference."""
    spans = [(series["last" + end], -series["first" + end], series["rows" + end]) for end in ("", "_other")]
    has_other_ages = spans[0][:2] != spans[1][:2]
    is_near = np.isclose(series["sum"], series["sum_other"], rtol=_NEAR)
    if min(series["rows"], series["rows_other"]) == 1 < series["rows"] * series["rows_other"]:  # one has no ages
        return series["rows_other"] > 1, True
    if is_near and series["faulty"] != series["faulty_other"]:
        return series["faulty"], True
    if has_other_ages and not is_near:
        return series["sum_other"] > series["sum"], True
    return spans[1] > spans[0], series["same"] or has_other_ages


def _is_restated(one: TableFragment, other: TableFragment, series: Mapping[Hashable, Any]) -> bool:
    """Two different tables of one publication may give nearly the same series, by registration and by occurrence."""
    is_office = one.context.ledger.is_whole and other.context.ledger.is_whole
    is_near = np.isclose(series["sum"], series["sum_other"], rtol=SAME_EVENTS)
    return bool(
        is_office and is_near and one.context.file == other.context.file and not are_alike(one.context, other.context)
    )


def _without_series(fragment: TableFragment, series: set[tuple[str, ...]]) -> TableFragment:
    dropped = pd.MultiIndex.from_frame(series_of(fragment)).isin(series)
    reason = _("Its series was taken from another table.")
    fragment.context.ledger.overrule(fragment.cells[dropped].get("origin", []), "passed_over", reason)
    return replace(fragment, cells=fragment.cells[~dropped])


def _summary(fragment: TableFragment) -> pd.DataFrame:
    cells, kind = fragment.cells, fragment.kind
    ages = cells[kind.axis].astype(str) if kind.axis and kind.axis in cells else pd.Series("0+", cells.index)
    limits = {label: bounds(label or "0+") or (np.nan, np.nan) for label in ages.unique()}
    required = [name for name in kind.values if name in cells and name not in kind.optional]
    values = np.array([numbers_in(cells[name])["value"] for name in required or set(kind.values) & set(cells)])
    rows = series_of(fragment).assign(
        value=np.nansum(values, axis=0),
        faulty=np.isnan(values).any(axis=0) & (not fragment.clean),
        first=ages.map({label: first for label, (first, _last) in limits.items()}),
        last=ages.map({label: last for label, (_first, last) in limits.items()}),
    )
    rows = rows[rows["first"] <= OLDEST]
    return rows.groupby(_SERIES).agg(
        sum=("value", "sum"),
        rows=("value", "size"),
        first=("first", "min"),
        last=("last", "max"),
        faulty=("faulty", "any"),
    )


def _shared(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Gives the series that both have, unless one continues the ages of the other."""
    both = one.join(other.add_suffix("_other"), how="inner")
    both = both[(both["first"] <= both["last_other"]) & (both["first_other"] <= both["last"])]
    return both.assign(same=np.isclose(both["sum"], both["sum_other"], rtol=1e-9, atol=0.5))


def _stacked(fragments: list[TableFragment]) -> pd.DataFrame:
    frames = [fragment.cells for fragment in fragments if len(fragment.cells)]
    names = [name for name in (*fragments[0].kind.columns, "file") if any(name in frame for frame in frames)]

    def column(frame: pd.DataFrame, name: str) -> pd.Series:
        return recoded(frame[name], str) if name in frame else recoded(frame["file"], lambda _text: "")

    columns = {name: union_categoricals([column(frame, name) for frame in frames]) for name in names}
    return pd.DataFrame(columns).assign(row=np.concatenate([frame["row"] for frame in frames]))


def _compact(cells: pd.DataFrame) -> pd.DataFrame:
    cells = cells.reset_index(drop=True).drop(columns="origin", errors="ignore")
    return cells.assign(**{name: without_unused(cells[name]) for name in cells.columns if name != "row"})
