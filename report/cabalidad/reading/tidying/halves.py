"""Joins a table of children ever born to one of those surviving, which censuses often publish apart."""

import re
from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from cabalidad.common.text import _, joined
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.tidying.counts import TableFragment, numbers_in, series_of

WOMEN, BORN, SURVIVING = "women", "children_born", "children_surviving"
_SAME_WOMEN = 0.02
NEEDS_BOTH = _("A table of children needs a column of those ever born and one of those surviving or dead.")
_SAME_AREA = _('If two sheets of different names are of the same place, give both the same area = "…" in study.toml.')


def is_half(measures: Collection[str]) -> bool:
    return (BORN in measures) != (SURVIVING in measures) and "children_dead" not in measures


def with_halves_joined(fragments: list[TableFragment]) -> list[TableFragment]:
    """A half that finds no other half is passed over."""
    halves = [fragment for fragment in fragments if not fragment.clean and is_half(list(fragment.cells.columns))]
    born, surviving = ([half for half in halves if name in half.cells] for name in (BORN, SURVIVING))
    pairs = {half: other for half in born if (other := _other_half(half, born, surviving))}
    for half in (half for half in halves if half not in pairs and half not in pairs.values()):
        seen = _("The table was passed over. {reason} No other table gives what it lacks.", reason=NEEDS_BOTH)
        half.withdraw(seen)
        half.context.note("file_ignored", joined(seen, _SAME_AREA if born and surviving else None))
    return [
        _joined(fragment, pairs[fragment]) if fragment in pairs else fragment
        for fragment in fragments
        if fragment in pairs or fragment not in halves
    ]


def _other_half(half: TableFragment, born: list[TableFragment], surviving: list[TableFragment]) -> TableFragment | None:
    """Where the tables of one kind differ, as those of several provinces do, their names must tell the pairs."""
    own = _children(half)
    rivals, others = ([other for other in side if _may_be_of_the_same_women(half, other)] for side in (born, surviving))
    if not (_are_equal(rivals) and _are_equal(others)):
        rivals, others = ([other for other in side if other.caption == half.caption] for side in (rivals, others))
    is_clear = bool(others) and _are_equal(rivals) and _are_equal(others) and own.index.is_unique
    return others[0] if is_clear and _children(others[0]).sum() <= own.sum() else None


def _may_be_of_the_same_women(half: TableFragment, other: TableFragment) -> bool:
    """A table of survivors may count only the mothers, who are a far smaller share of the young than of the old."""
    if other.partial != half.partial or not _children(other).index.equals(_children(half).index):
        return False
    names = {folded(fragment.caption) for fragment in (half, other) if not re.search(r"\d", fragment.caption)} - {""}
    if len(names) > 1 and "area" not in half.cells:
        return False
    if (shares := _shares_of_women(half, other)) is None or BORN in other.cells:
        return True
    return bool((abs(shares - 1) < _SAME_WOMEN).all() or (shares.max() <= 1 and shares.min() < shares.max() / 2))


def _shares_of_women(half: TableFragment, other: TableFragment) -> pd.Series | None:
    if WOMEN not in half.cells or WOMEN not in other.cells:
        return None
    own, others = (_column(fragment, WOMEN).groupby(level="age").sum() for fragment in (half, other))
    return (others / own).dropna()


def _are_equal(halves: list[TableFragment]) -> bool:
    return all(_children(half).equals(_children(halves[0])) for half in halves[1:])


def _keys(half: TableFragment) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(series_of(half).assign(age=half.cells[str(half.kind.axis)].astype(str)))


def _children(half: TableFragment) -> pd.Series:
    return _column(half, BORN if BORN in half.cells else SURVIVING)


def _column(half: TableFragment, name: str) -> pd.Series:
    return pd.Series(numbers_in(half.cells[name])["value"], _keys(half)).sort_index()


def _joined(half: TableFragment, other: TableFragment) -> TableFragment:
    """The women are those beside the children born, since the other table may count only the mothers."""
    seen = _("The surviving children were taken from {other}.", other=other.context.place)
    shares = _shares_of_women(half, other)
    if series_of(half)["area"].nunique() > 1 or (shares is not None and (shares == 1).all()):
        half.context.note("tables_joined", seen, table=half.kind.name)
    else:
        advice = _("Check that the two tables are of the same women, since their numbers do not show it.")
        half.context.warn("tables_joined", joined(seen, advice), table=half.kind.name)
    other.context.ledger.overrule(other.cells["origin"], "count")
    surviving = other.cells[SURVIVING].set_axis(_keys(other)).reindex(_keys(half)).set_axis(half.cells.index)
    cells = half.cells.copy()
    cells.insert(list(cells.columns).index(BORN) + 1, SURVIVING, surviving)
    return replace(half, cells=cells)
