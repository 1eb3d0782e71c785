"""Decides which spellings, such as `NORTE` and `Norte`, are one area."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations

import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _
from cabalidad.reading.area_choice import spelling_key
from cabalidad.reading.formats.sheet import recoded
from cabalidad.reading.tidying.counts import TableFragment, series_of


def with_one_spelling(fragments: list[TableFragment], findings: list[Finding]) -> list[TableFragment]:
    """Spellings are one area unless they have the same rows. A clean table's spelling is preferred."""
    located = sorted(
        (fragment for fragment in fragments if "area" in fragment.cells), key=lambda fragment: not fragment.clean
    )
    names = dict.fromkeys(name for fragment in located for name in _commonest_first(fragment) if name)
    alike = [group for group in _grouped(names, spelling_key) if len(group) > 1]
    if not alike:
        return fragments
    rivals = _rivals(located, {name: group[0] for group in alike for name in group})
    renamed: dict[str, str] = {}
    unwanted: list[str] = []
    for group in alike:
        areas = _areas_among(group, rivals)
        renamed |= {name: area[0] for area in areas for name in area[1:]}
        findings += [_merged(area) for area in areas if len(area) > 1]
        chosen = _chosen(areas, fragments[0].context.areas.wanted)
        unwanted += [area[0] for area in areas if area not in chosen]
        if len(chosen) > 1:
            findings.append(_kept_apart([area[0] for area in chosen]))
    for said in {id(fragment.context.findings): fragment.context.findings for fragment in located}.values():
        said[:] = [replace(finding, area=renamed.get(finding.area, finding.area)) for finding in said]
        said[:] = [finding for finding in said if finding.area not in unwanted]
    respelled = (_respelled(fragment, renamed, unwanted) for fragment in fragments)
    return [fragment for fragment in respelled if len(fragment.cells)]


def _commonest_first(fragment: TableFragment) -> list[str]:
    counts = fragment.cells["area"].value_counts(sort=False).sort_index().sort_values(ascending=False, kind="stable")
    return counts[counts > 0].index.tolist()


def _grouped(names: Iterable[str], key: Callable[[str], str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return list(groups.values())


def _with_accents(name: str) -> str:
    """Gives a key that is the same for spellings that differ only in case, spaces or Unicode form."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def _rivals(fragments: list[TableFragment], groups: dict[str, str]) -> set[frozenset[str]]:
    """Gives the pairs of spellings that have the same row in one table.

    Two files may repeat an area's rows, so between files only other accents with other numbers make two areas.
    """
    rivals = set()
    for kind in {fragment.kind for fragment in fragments}:
        frames = [
            _rows(fragment, groups).assign(fragment=at)
            for at, fragment in enumerate(fragments)
            if fragment.kind is kind
        ]
        rows = pd.concat(frames).drop_duplicates()
        key = ["group", "period", "sex", "age", "part"]
        rows = rows[rows.duplicated(key, keep=False)]
        pairs = rows.merge(rows, on=key).query("area_x < area_y")
        accents_differ = pairs["area_x"].map(_with_accents) != pairs["area_y"].map(_with_accents)
        accents_differ &= ~(pairs["area_x"].str.isupper() ^ pairs["area_y"].str.isupper())  # capitals often lose them
        apart = (pairs["fragment_x"] == pairs["fragment_y"]) | (accents_differ & (pairs["count_x"] != pairs["count_y"]))
        rivals |= set(map(frozenset, pairs.loc[apart, ["area_x", "area_y"]].to_numpy()))
    return rivals


def _rows(fragment: TableFragment, groups: dict[str, str]) -> pd.DataFrame:
    kind, cells = fragment.kind, fragment.cells[fragment.cells["area"].isin(groups)]

    def text(name: str | None) -> pd.Series | str:
        return cells[name].astype(str) if name and name in cells else ""

    rows = series_of(replace(fragment, cells=cells))
    measure = next((name for name in kind.values if name in cells), None)
    return rows.assign(group=rows["area"].map(groups), age=text(kind.axis), part=text(kind.part), count=text(measure))


def _areas_among(names: list[str], rivals: set[frozenset[str]]) -> list[list[str]]:
    """Where `Peña` and `Pena` are two areas, `PEÑA` is still the first of them."""

    def are_one(group: list[str]) -> bool:
        return rivals.isdisjoint(map(frozenset, combinations(group, 2)))

    if are_one(names):
        return [names]
    closer = _grouped(names, _with_accents)
    return [area for group in closer for area in ([group] if are_one(group) else _grouped(group, str))]


def _chosen(areas: list[list[str]], wanted: Sequence[str]) -> list[list[str]]:
    """`--area` has picked every spelling. Of those that prove to be several areas, it meant the closest."""
    chosen = []
    for name in (name for name in wanted if spelling_key(name) == spelling_key(areas[0][0])):
        closer = [area for area in areas if _with_accents(name) in map(_with_accents, area)]
        chosen += [area for area in areas if name in area] or closer or areas
    return [area for area in areas if area in chosen or not chosen]


def _respelled(fragment: TableFragment, renamed: dict[str, str], unwanted: list[str]) -> TableFragment:
    if "area" not in fragment.cells:
        return fragment
    cells = fragment.cells.assign(area=recoded(fragment.cells["area"], renamed))
    return replace(fragment, cells=cells[~cells["area"].isin(unwanted)])


def _merged(names: list[str]) -> Finding:
    seen = _("The names {names} were read as one area, “{name}”.", names=_quoted(names), name=names[0])
    advice = _("If they are different places, give them names that differ in more than case, accents and spaces.")
    is_sure = len(_grouped(names, _with_accents)) == 1
    return Finding("note" if is_sure else "warning", "area_spelling", seen, advice=advice, area=names[0])


def _kept_apart(names: list[str]) -> Finding:
    seen = _(
        "The names {names} are almost the same, but were read as different areas because they have rows for the same "
        "time, sex and age.",
        names=_quoted(names),
    )
    advice = _("If they are one place, delete the repeated rows. If not, spell each of them alike in every table.")
    return Finding("warning", "area_spelling", seen, advice=advice)


def _quoted(names: list[str]) -> list[Text]:
    return [_("“{text}”", text=name) for name in names]
