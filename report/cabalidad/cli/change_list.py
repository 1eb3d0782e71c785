"""How changed files, counts, options and estimates look in a terminal."""

import numpy as np
import pandas as pd

from cabalidad.cli.terminal import wrapped
from cabalidad.common.language import Language
from cabalidad.common.text import Text, Words, _, joined, number
from cabalidad.study.table import parse_number
from cabalidad.synthesis.analysis import catalogue

_MOST_SHOWN = 20


def print_changes(changes: pd.DataFrame, say: Language) -> None:
    for kind, rows in changes.groupby("kind", sort=False):
        count = len(rows)
        heads = {
            "file": _("Input files that differ: {count:,.0f}", count=count),
            "count": _("Figures of the input tables that differ: {count:,.0f}", count=count),
            "option": _("Options that differ: {count:,.0f}", count=count),
            "estimate": _("Estimates that differ: {count:,.0f}", count=count),
        }
        print(say(heads[str(kind)]))
        shown = _most_telling_first(rows) if kind == "estimate" else rows
        for row in shown.head(_MOST_SHOWN).to_dict("records"):
            print(wrapped(say(_line({str(name): value for name, value in row.items()})), 2))
        if count > _MOST_SHOWN:
            print(wrapped(say(_("… and {count:,.0f} more.", count=count - _MOST_SHOWN)), 2))


def _most_telling_first(rows: pd.DataFrame) -> pd.DataFrame:
    """Headline figures before worksheet detail, and within each the largest relative change."""
    headlines = {(method.id, each.indicator, each.age) for method in catalogue().values() for each in method.headlines}
    is_detail = [key not in headlines for key in zip(rows["source"], rows["name"], rows["age"], strict=True)]
    relative = (rows["change"] / pd.to_numeric(rows["before"], errors="coerce")).abs().fillna(0)
    return rows.iloc[np.lexsort((-relative.to_numpy(), np.array(is_detail)))]


def _line(row: dict[str, str]) -> Text:
    place = joined(*(row[name] for name in ("source", "name", "area", "sex", "period", "age")))
    if row["kind"] == "file":
        what = _("changed") if row["before"] and row["after"] else _("added") if row["after"] else _("removed")
        return joined(place, what, by=": ")
    change = None if pd.isna(row["change"]) else joined("(", number(row["change"], "+.4g"), ")", by="")
    return joined(place, joined(_value(row, "before"), "→", _value(row, "after"), change), by=": ")


def _value(row: dict[str, str], side: str) -> Words:
    figure = parse_number(row[side])
    return number(figure, ".9g") if row["kind"] != "option" and not np.isnan(figure) else row[side] or "—"
