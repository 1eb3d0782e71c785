"""Puts together the pieces that several files and sheets give of each table."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from cabalidad.common.findings import Finding
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import recoded, without_unused
from cabalidad.reading.labels.ages import bounds
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.tidying.area_spellings import with_one_spelling
from cabalidad.reading.tidying.counts import Piece, figures_in, series_of
from cabalidad.reading.tidying.nested import WHOLE, most_useful, parents_found, without_sums_of_sexes, without_wholes
from cabalidad.reading.visit import Unreadable

_NEAR = 0.1
"""Of two versions of a series that differ by more than this, the larger is the fuller whatever its ages."""
_SERIES = ["area", "period", "sex"]


@dataclass(frozen=True)
class Merged:
    tables: dict[str, pd.DataFrame]
    findings: list[Finding]
    pieces: list[Piece]
    """What is left of each piece in the tables."""
    parents: dict[str, str]
    """From an area to the one just above it, where the figures show it."""


def merged_tables(pieces: list[Piece]) -> Merged:
    findings: list[Finding] = []
    pieces = without_sums_of_sexes(_without_parts([piece for piece in pieces if len(piece.cells)]))
    pieces = _named_by_captions(pieces)
    visits = [piece.visit for piece in pieces]
    pieces = without_wholes(most_useful(pieces))
    pieces = _with_areas_settled(with_one_spelling(pieces, findings), findings)
    tables, kept = {}, []
    for name, kind in TABLES.items():
        own = sorted((piece for piece in pieces if piece.kind is kind), key=lambda piece: not piece.clean)
        own = _without_repeats(own, findings) if len(own) > 1 else own
        if own:
            tables[name] = _compact(_stacked(own) if len(own) > 1 else own[0].cells)
        kept += [piece for piece in own if len(piece.cells)]
    for piece in (piece for piece in kept if "origin" in piece.cells):
        piece.visit.ledger.overrule(piece.cells["origin"], "count")
    return Merged(tables, findings, kept, parents_found(visits, kept))


def _without_parts(pieces: list[Piece]) -> list[Piece]:
    whole = {piece.kind.name for piece in pieces if not piece.partial}
    for piece in pieces:
        if piece.partial and piece.kind.name in whole:
            seen = _("The table covers only a part of the population ({part}) and was passed over.", part=piece.partial)
            piece.visit.note("file_ignored", seen)
            piece.visit.ledger.overrule(piece.cells.get("origin", []), "passed_over", seen)
        elif piece.partial:
            seen = _("The table seems to cover only a part of the population ({part}).", part=piece.partial)
            piece.visit.warn("partial_table", seen, "ignore = true", table=piece.kind.name)
    return [
        replace(piece, caption=piece.partial or piece.caption)
        for piece in pieces
        if not piece.partial or piece.kind.name not in whole
    ]


def _named_by_captions(pieces: list[Piece]) -> list[Piece]:
    """Sheets of one file that hold the same series with other figures, under different names, are areas."""
    siblings = defaultdict(list)
    for piece in pieces:
        if "area" not in piece.cells:
            siblings[piece.visit.file, piece.kind.name].append(piece)
    named = {}
    for group in siblings.values():
        if len({folded(piece.caption) for piece in group if piece.caption}) > 1 and _disagree(group):
            for piece in group:
                name = piece.caption or WHOLE
                piece.visit.note(
                    "area_assumed", _("“{name}” was taken as the name of an area.", name=name), 'area = "…"'
                )
                cells = piece.visit.picked(_with_area(piece.cells, name), "area")
                named[piece] = replace(piece, cells=cells)
    return [each for piece in pieces if len((each := named.get(piece, piece)).cells)]


def _disagree(group: list[Piece]) -> bool:
    summaries = [_summary(piece) for piece in group[:20]]
    return any(not _shared(one, other)["same"].all() for one, other in combinations(summaries, 2))


def _with_areas_settled(pieces: list[Piece], findings: list[Finding]) -> list[Piece]:
    """No areas at all if the sources speak of a single place."""
    located = [piece for piece in pieces if "area" in piece.cells]
    names = list(dict.fromkeys(name for piece in located for name in piece.cells["area"].unique()))
    schemes = {"number" if name.isdigit() else "code" if len(name) < 4 and name.isupper() else "name" for name in names}
    if len(schemes) == len(names) and not any(each.clean or each.cells["area"].nunique() > 1 for each in located):
        if len(names) > 1:
            seen = _("The files call their area {names}, and were taken to speak of the same place.", names=names)
            findings.append(Finding("warning", "area_assumed", seen))
        for piece in (piece for piece in pieces if located and piece not in located):
            seen = _("The table names no area, and was taken to be of {name}, like the others.", name=names[0])
            (piece.visit.warn if piece.visit.areas.wanted else piece.visit.note)("area_assumed", seen, 'area = "…"')
        return [replace(piece, cells=piece.cells.drop(columns="area", errors="ignore")) for piece in pieces]
    mixed = {piece.kind.name for piece in located} & {piece.kind.name for piece in pieces if piece not in located}
    settled = []
    for piece in pieces:
        cells = piece.cells
        if "area" not in cells and mixed:
            seen = _("The table names no area, while others do. Its area was called “{name}”.", name=WHOLE)
            piece.visit.note("area_assumed", seen, 'area = "…"')
            cells = _with_area(cells, WHOLE)
        settled.append(replace(piece, cells=cells))
    _warn_of_strangers(settled)
    return settled


def _warn_of_strangers(pieces: list[Piece]) -> None:
    areas = [set(piece.cells["area"].unique()) if "area" in piece.cells else {""} for piece in pieces]
    for piece, own in zip(pieces, areas, strict=True):
        others = [theirs for other, theirs in zip(pieces, areas, strict=True) if other.kind is not piece.kind]
        if not piece.clean and others and all(own.isdisjoint(theirs) for theirs in others):
            seen = _("The table shares no area with the tables of other kinds, so no method can use them together.")
            piece.visit.warn("areas_differ", seen, 'area = "…"', table=piece.kind.name)


def _with_area(cells: pd.DataFrame, name: str) -> pd.DataFrame:
    return pd.concat([pd.Series(name, cells.index, "category", name="area"), cells], axis="columns")


def _without_repeats(pieces: list[Piece], findings: list[Finding]) -> list[Piece]:
    """A series given twice is taken once, from the finer table; with different sums it is an error."""
    summaries = [_summary(piece) for piece in pieces]
    dropped: list[set[tuple[str, ...]]] = [set() for _piece in pieces]
    keys = [set(summary.index) for summary in summaries]
    for first, second in combinations(range(len(pieces)), 2):
        if keys[first].isdisjoint(keys[second]):
            continue
        for key, series in _shared(summaries[first], summaries[second]).to_dict("index").items():
            assert isinstance(key, tuple)
            if key in dropped[first] or key in dropped[second]:
                continue
            spans = [(series["last" + end], -series["first" + end], series["rows" + end]) for end in ("", "_other")]
            is_summary = min(series["rows"], series["rows_other"]) == 1 < series["rows"] * series["rows_other"]
            is_fuller = spans[1] > spans[0]
            if is_summary:
                is_fuller = series["rows_other"] > 1
            elif spans[0][:2] != spans[1][:2] and not np.isclose(series["sum"], series["sum_other"], rtol=_NEAR):
                is_fuller = series["sum_other"] > series["sum"]
            loser, winner = (first, second) if is_fuller else (second, first)
            dropped[loser].add(key)
            visit, other = pieces[loser].visit, pieces[winner].visit.place
            if series["same"] or is_summary or spans[0][:2] != spans[1][:2]:
                seen = _("Series that {other} also holds were taken from there.", other=other)
                (visit.note if series["same"] else visit.warn)("repeated_table", seen)
                continue
            seen = _("The same series is also in {other}, with other figures.", other=other)
            refusal = visit.refusal(Unreadable(seen, "ignore = true", 'area = "…"'), pieces[loser].kind.name)
            findings.append(replace(refusal, check="duplicate_row", area=key[0], period=key[1], sex=key[2]))
    return [_without_series(piece, own) if own else piece for piece, own in zip(pieces, dropped, strict=True)]


def _without_series(piece: Piece, series: set[tuple[str, ...]]) -> Piece:
    dropped = pd.MultiIndex.from_frame(series_of(piece)).isin(series)
    reason = _("Its series was taken from another table.")
    piece.visit.ledger.overrule(piece.cells[dropped].get("origin", []), "passed_over", reason)
    return replace(piece, cells=piece.cells[~dropped])


def _summary(piece: Piece) -> pd.DataFrame:
    cells, kind = piece.cells, piece.kind
    ages = cells[kind.axis].astype(str) if kind.axis and kind.axis in cells else pd.Series("0+", cells.index)
    limits = {label: bounds(label or "0+") or (np.nan, np.nan) for label in ages.unique()}
    required = [name for name in kind.values if name in cells and name not in kind.optional]
    rows = series_of(piece).assign(
        value=sum(
            np.nan_to_num(figures_in(cells[name])["value"]) for name in required or set(kind.values) & set(cells)
        ),
        first=ages.map({label: first for label, (first, _last) in limits.items()}),
        last=ages.map({label: last for label, (_first, last) in limits.items()}),
    )
    rows = rows[rows["first"].notna()]
    return rows.groupby(_SERIES).agg(
        sum=("value", "sum"), rows=("value", "size"), first=("first", "min"), last=("last", "max")
    )


def _shared(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """The series that both have, unless one continues the ages of the other."""
    both = one.join(other.add_suffix("_other"), how="inner")
    both = both[(both["first"] <= both["last_other"]) & (both["first_other"] <= both["last"])]
    return both.assign(same=np.isclose(both["sum"], both["sum_other"], rtol=1e-9, atol=0.5))


def _stacked(pieces: list[Piece]) -> pd.DataFrame:
    frames = [piece.cells for piece in pieces if len(piece.cells)]
    names = [name for name in (*pieces[0].kind.columns, "file") if any(name in frame for frame in frames)]

    def column(frame: pd.DataFrame, name: str) -> pd.Series:
        return recoded(frame[name], str) if name in frame else recoded(frame["file"], lambda _text: "")

    columns = {name: union_categoricals([column(frame, name) for frame in frames]) for name in names}
    return pd.DataFrame(columns).assign(row=np.concatenate([frame["row"] for frame in frames]))


def _compact(cells: pd.DataFrame) -> pd.DataFrame:
    cells = cells.reset_index(drop=True).drop(columns="origin", errors="ignore")
    return cells.assign(**{name: without_unused(cells[name]) for name in cells.columns if name != "row"})
