"""Checks of how a table's rows fit together."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.quality.checks.cells import STOPS_METHODS
from cabalidad.quality.declaration import Check, Fault, Subject, table_check
from cabalidad.study.ages import age_label
from cabalidad.study.periods import parse_date, parse_year
from cabalidad.study.table import Table, each_cell

_LABELS = ["sex", "period", "age"]


@table_check(
    Check(
        "bad_period",
        "error",
        _("A row has no period, or one that contradicts itself."),
        STOPS_METHODS,
        _("Give either year, or start and a later end."),
    ),
    "rows",
)
def bad_period(subject: Subject) -> Iterator[Fault]:
    cells = subject.table.cells
    if not {"year", "start", "end"} & set(cells):
        yield Fault(_("The table has no column for the period."))
        return
    unexplained = subject.table.rows["period"].isna().to_numpy().copy()
    for name, parse in (("year", parse_year), ("start", parse_date), ("end", parse_date)):
        if name in cells:  # a cell that cannot be read has been reported already
            unexplained &= each_cell(cells[name], lambda text, parse=parse: not text or bool(parse(text)), bool)  # type: ignore[misc]
    for position in np.flatnonzero(unexplained):
        yield Fault(_("The row does not give a valid period."), position)


@table_check(
    Check(
        "no_values",
        "error",
        _("None of the columns of figures is filled in."),
        STOPS_METHODS,
        _("Fill in at least one."),
    ),
    "rows",
)
def no_values(subject: Subject, *, one_of: list[str]) -> Iterator[Fault]:
    cells = subject.table.cells
    seen = _("None of these columns has a figure: {columns}.", columns=", ".join(one_of))
    present = [name for name in one_of if name in cells]
    if not present:
        yield Fault(seen)
        return
    for position in np.flatnonzero((cells[present] == "").all(axis="columns")):
        yield Fault(seen, position)


@table_check(
    Check(
        "duplicate_row",
        "error",
        _("Two rows have the same area, period, sex and age."),
        STOPS_METHODS,
        _("Delete one, or add them up if they are parts of one count."),
    ),
    "rows",
)
def duplicate_row(subject: Subject) -> Iterator[Fault]:
    rows = subject.table.rows.dropna(subset=_LABELS)
    twins = rows[rows.duplicated(["series", "age"], keep=False)]
    first = twins.groupby(["series", "age"], observed=True)[["file", "row"]].transform("first")
    for position in twins.index[twins.duplicated(["series", "age"])]:
        seen = _("The row repeats row {row} of {file}.", row=first["row"][position], file=first["file"][position])
        yield Fault(seen, position)


@table_check(
    Check(
        "age_gap",
        "error",
        _("An age group is missing between two others."),
        STOPS_METHODS,
        _("Add the missing row, with 0 if there were none."),
    ),
    "rows",
)
def age_gap(subject: Subject) -> Iterator[Fault]:
    table = subject.table
    rows = _in_order_of_age(table)
    # A row with an unreadable label is missing from its series, and has been reported already.
    unplaced = table.rows[table.rows[_LABELS].isna().any(axis="columns")]
    gaps = rows[(rows["age_start"] > rows["reached"]) & (rows["part"] == "") & ~rows["area"].isin(unplaced["area"])]
    for position, start, reached in gaps[["age_start", "reached"]].itertuples():
        missing = age_label(int(reached), start)
        yield Fault(_("There is no row for age {age}.", age=missing), position, age=missing)
    unknown = table.rows[(table.rows["age"] == UNKNOWN) & (table.rows["part"] == "") & (table.rows["sex"] != UNKNOWN)]
    for position in unknown.index[~unknown["series"].isin(rows["series"]) & ~unknown["area"].isin(unplaced["area"])]:
        yield Fault(_("The only age given is unknown."), position)


@table_check(
    Check(
        "age_overlap",
        "error",
        _("Two age groups overlap."),
        STOPS_METHODS,
        _("Remove totals and subtotals, and check the limits of the groups."),
    ),
    "rows",
)
def age_overlap(subject: Subject) -> Iterator[Fault]:
    rows = _in_order_of_age(subject.table)
    for position, age in rows.loc[rows["age_start"] < rows["reached"], ["age"]].itertuples():
        yield Fault(_("The group {age} overlaps another group.", age=age), position)


def _in_order_of_age(table: Table) -> pd.DataFrame:
    """The rows of known age without repeats. `reached` is where the earlier groups of their series end."""
    rows = table.rows[["series", "area", "part", "age_start", "age_end", *_LABELS]].dropna()
    rows = rows[rows["sex"] != UNKNOWN].drop_duplicates(["series", "age"])
    rows = rows.iloc[np.lexsort((rows["age_end"], rows["age_start"], rows["series"]))]
    return rows.assign(reached=rows.groupby("series")["age_end"].cummax().groupby(rows["series"]).shift())
