"""How changed files, counts, options and estimates look in a terminal."""

import numpy as np
import pandas as pd

from cabalidad.archiving.revisions import Revision
from cabalidad.cli.terminal import wrapped
from cabalidad.common.language import Language
from cabalidad.common.text import Message, Text, _, joined, ngettext, number
from cabalidad.study.table import parse_number
from cabalidad.synthesis.analysis import catalogue

_MOST_SHOWN, _MOST_SHOWN_OF_A_REVISION = 20, 5


def print_changes(changes: pd.DataFrame, translate: Language) -> None:
    for kind, rows in changes.groupby("kind", sort=False):
        count = len(rows)
        heads = {
            "file": _("Input files that differ: {count:,.0f}", count=count),
            "count": _("Figures of the input tables that differ: {count:,.0f}", count=count),
            "option": _("Options that differ: {count:,.0f}", count=count),
            "estimate": _("Estimates that differ: {count:,.0f}", count=count),
        }
        print(translate(heads[str(kind)]))
        _print_rows(_most_telling_first(rows) if kind == "estimate" else rows, _MOST_SHOWN, translate)


def print_revision(revision: Revision, changes: pd.DataFrame, translate: Language) -> None:
    head = ngettext(
        "Release {release} revised {count:,.0f} figure of {methods}.",
        "Release {release} revised {count:,.0f} figures of {methods}.",
        len(changes),
        release=revision.release,
        methods=sorted(changes["source"].unique()),
    )
    print(wrapped(translate(joined(head, revision.reason))))
    _print_rows(_most_telling_first(changes), _MOST_SHOWN_OF_A_REVISION, translate)


def _print_rows(rows: pd.DataFrame, most: int, translate: Language) -> None:
    for row in rows.head(most).to_dict("records"):
        print(wrapped(translate(_line({str(name): value for name, value in row.items()})), 2))
    if len(rows) > most:
        print(wrapped(translate(_("… and {count:,.0f} more.", count=len(rows) - most)), 2))


def _most_telling_first(rows: pd.DataFrame) -> pd.DataFrame:
    """Sorts changes with headlines before worksheet detail, and within each the largest relative change first."""
    headlines = {
        (method.id, headline.indicator, headline.age)
        for method in catalogue().values()
        for headline in method.headlines
    }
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


def _value(row: dict[str, str], side: str) -> Message:
    parsed = parse_number(row[side])
    return number(parsed, ".9g") if row["kind"] != "option" and not np.isnan(parsed) else row[side] or "—"
