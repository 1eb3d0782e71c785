"""Counts of unknown age or sex."""

from collections.abc import Iterator

import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.quality.declaration import Check, Fault, Subject, table_check
from cabalidad.study.table import Table


@table_check(
    Check(
        "unknown_age",
        "note",
        _("Counts of unknown age."),
        _("They are shared out in proportion to the known ages, which assumes that they have the same ages."),
        _("If they are many, find out whether they belong to some ages more than to others."),
    ),
    "rows",
)
def unknown_age(subject: Subject, *, column: str) -> Iterator[Fault]:
    rows = subject.table.rows
    unknown = (rows["age"] == UNKNOWN) & (rows["sex"] != UNKNOWN)
    for position, count, share in _shares(subject.table, column, unknown, ["series"]):
        seen = _("Of unknown age: {count:,.0f}, or {share:.1%} of the total.", count=count, share=share)
        yield Fault(seen, position, f"{count:.12g}")


@table_check(
    Check(
        "unknown_sex",
        "note",
        _("Counts of unknown sex."),
        _("They are left out of every estimate, which lowers the counts by that share."),
        _("If they are many, share them out between the sexes in the table."),
    ),
    "rows",
)
def unknown_sex(subject: Subject, *, column: str) -> Iterator[Fault]:
    unknown = subject.table.rows["sex"] == UNKNOWN
    for position, count, share in _shares(subject.table, column, unknown, ["area", "period"]):
        seen = _("Of unknown sex: {count:,.0f}, or {share:.1%} of the total.", count=count, share=share)
        yield Fault(seen, position, f"{count:.12g}", age="")


def _shares(table: Table, column: str, unknown: pd.Series, within: list[str]) -> Iterator[tuple[int, float, float]]:
    """For each group with unknown counts: the position of the first, their sum, and their share of the group."""
    if not unknown.any():
        return
    rows = table.rows[[*dict.fromkeys([*within, "sex"]), column]].assign(size=lambda frame: frame[column].abs())
    groups = [rows[name] for name in within]
    by_sex = rows["sex"].isin(["female", "male"]).groupby(groups, observed=True).transform("any")
    counted = rows["size"].where(~(by_sex.eq(True) & (rows["sex"] == "both")))  # `both` would count them twice
    total = counted.groupby(groups, observed=True).transform("sum")
    count = rows["size"].where(unknown).groupby(groups, observed=True).transform("sum")
    for position in rows[unknown & (count > 0)].drop_duplicates(within).index:
        yield position, count[position], count[position] / total[position]
