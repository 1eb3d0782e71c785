"""Joins a table of children ever born to one of those surviving, which censuses often publish apart."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.tidying.counts import TableFragment, numbers_in, series_of

BORN, SURVIVING = "children_born", "children_surviving"
NEEDS_BOTH = _("A table of children needs a column of those ever born and one of those surviving or dead.")


def is_half(measures: Collection[str]) -> bool:
    return (BORN in measures) != (SURVIVING in measures) and "children_dead" not in measures


def with_halves_joined(fragments: list[TableFragment]) -> list[TableFragment]:
    """A half that finds no other half is passed over."""
    halves = [fragment for fragment in fragments if not fragment.clean and is_half(list(fragment.cells.columns))]
    born, surviving = ([half for half in halves if name in half.cells] for name in (BORN, SURVIVING))
    pairs = {half: other for half in born if (other := _other_half(half, born, surviving))}
    for half in (half for half in halves if half not in pairs and half not in pairs.values()):
        seen = _("The table was passed over. {reason} No other table gives what it lacks.", reason=NEEDS_BOTH)
        half.context.findings[:] = [found for found in half.context.findings if found.table != half.kind.name]
        half.context.note("file_ignored", seen)
        half.context.ledger.overrule(half.cells["origin"], "passed_over", seen)
    return [
        _joined(fragment, pairs[fragment]) if fragment in pairs else fragment
        for fragment in fragments
        if fragment in pairs or fragment not in halves
    ]


def _other_half(half: TableFragment, born: list[TableFragment], surviving: list[TableFragment]) -> TableFragment | None:
    """Where the tables of one kind differ, as those of several provinces do, their names must tell the pairs."""
    own = _children(half)
    rivals, others = (
        [other for other in side if other.partial == half.partial and _children(other).index.equals(own.index)]
        for side in (born, surviving)
    )
    if not (_are_alike(rivals) and _are_alike(others)):
        rivals, others = ([other for other in side if other.caption == half.caption] for side in (rivals, others))
    is_clear = bool(others) and _are_alike(rivals) and _are_alike(others) and own.index.is_unique
    return others[0] if is_clear and _children(others[0]).sum() <= own.sum() else None


def _are_alike(halves: list[TableFragment]) -> bool:
    return all(_children(half).equals(_children(halves[0])) for half in halves[1:])


def _keys(half: TableFragment) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(series_of(half).assign(age=half.cells[str(half.kind.axis)].astype(str)))


def _children(half: TableFragment) -> pd.Series:
    counts = numbers_in(half.cells[BORN if BORN in half.cells else SURVIVING])["value"]
    return pd.Series(counts, _keys(half)).sort_index()


def _joined(half: TableFragment, other: TableFragment) -> TableFragment:
    """The women are those beside the children born, since the other table may count only the mothers."""
    seen = _("The surviving children were taken from {other}.", other=other.context.place)
    half.context.note("tables_joined", seen, table=half.kind.name)
    other.context.ledger.overrule(other.cells["origin"], "count")
    surviving = other.cells[SURVIVING].set_axis(_keys(other)).reindex(_keys(half)).set_axis(half.cells.index)
    cells = half.cells.copy()
    cells.insert(list(cells.columns).index(BORN) + 1, SURVIVING, surviving)
    return replace(half, cells=cells)
