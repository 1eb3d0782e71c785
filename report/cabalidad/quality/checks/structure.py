"""These checks look at how a table's rows fit together."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import age_label
from cabalidad.common.periods import parse_date, parse_year
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.quality.checks.cells import STOPS_METHODS
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.study.table import InputTable, map_cells

_LABELS = ["sex", "period", "age"]


@Check(
    "bad_period",
    "error",
    _("A row has no period, or one that contradicts itself."),
    STOPS_METHODS,
    _("Give either year, or start and a later end."),
    stage="rows",
)
def bad_period(context: CheckContext) -> Iterator[Violation]:
    cells = context.table.cells
    if not {"year", "start", "end"} & set(cells):
        yield Violation(_("The table has no column for the period."))
        return
    unexplained = context.table.rows["period"].isna().to_numpy().copy()
    for name, parse in (("year", parse_year), ("start", parse_date), ("end", parse_date)):
        if name in cells:  # a cell that cannot be read has been reported already
            unexplained &= map_cells(cells[name], lambda text, parse=parse: not text or bool(parse(text)), bool)  # type: ignore[misc]
    for position in np.flatnonzero(unexplained):
        yield Violation(_("The row does not give a valid period."), position)


@Check(
    "no_values",
    "error",
    _("None of the columns of figures is filled in."),
    STOPS_METHODS,
    _("Fill in at least one."),
    stage="rows",
)
def no_values(context: CheckContext, *, one_of: list[str]) -> Iterator[Violation]:
    cells = context.table.cells
    seen = _("None of these columns has a figure: {columns}.", columns=", ".join(one_of))
    present = [name for name in one_of if name in cells]
    if not present:
        yield Violation(seen)
        return
    for position in np.flatnonzero((cells[present] == "").all(axis="columns")):
        yield Violation(seen, position)


@Check(
    "duplicate_row",
    "error",
    _("Two rows have the same area, period, sex and age."),
    STOPS_METHODS,
    _("Delete one, or add them up if they are parts of one count."),
    stage="rows",
)
def duplicate_row(context: CheckContext) -> Iterator[Violation]:
    if not _AgeOrder.of(context.table).repeats:
        return
    rows = context.table.rows.dropna(subset=_LABELS)
    twins = rows[rows.duplicated(["series", "age"], keep=False)]
    first = twins.groupby(["series", "age"], observed=True)[["file", "row"]].transform("first")
    for position in twins.index[twins.duplicated(["series", "age"])]:
        seen = _("The row repeats row {row} of {file}.", row=first["row"][position], file=first["file"][position])
        yield Violation(seen, position)


@Check(
    "age_gap",
    "error",
    _("An age group is missing between two others."),
    STOPS_METHODS,
    _("Add the missing row, with 0 if there were none."),
    stage="rows",
)
def age_gap(context: CheckContext) -> Iterator[Violation]:
    rows, order = context.table.rows, _AgeOrder.of(context.table)
    (gaps,) = np.nonzero(order.starts > order.reached)
    unknown = np.flatnonzero(rows["age"] == UNKNOWN)
    series = rows["series"].to_numpy()
    unknown = unknown[~np.isin(series[unknown], series[order.positions])]
    if not len(gaps) and not len(unknown):
        return
    # A row with an unreadable label is missing from its series, and has been reported already.
    unplaced = rows.loc[rows[_LABELS].isna().any(axis="columns"), "area"]
    judged = ((rows["part"] == "") & (rows["sex"] != UNKNOWN) & ~rows["area"].isin(unplaced)).to_numpy()
    for gap in gaps[judged[order.positions[gaps]]]:
        missing = age_label(int(order.reached[gap]), order.starts[gap])
        yield Violation(_("There is no row for age {age}.", age=missing), order.positions[gap], age=missing)
    for position in unknown[judged[unknown]]:
        yield Violation(_("The only age given is unknown."), position)


@Check(
    "age_overlap",
    "error",
    _("Two age groups overlap."),
    STOPS_METHODS,
    _("Remove totals and subtotals, and check the limits of the groups."),
    stage="rows",
)
def age_overlap(context: CheckContext) -> Iterator[Violation]:
    order = _AgeOrder.of(context.table)
    positions = order.positions[order.starts < order.reached]
    for position, age in zip(positions, context.table.rows["age"].iloc[positions], strict=True):
        yield Violation(_("The group {age} overlaps another group.", age=age), position)


@dataclass(frozen=True)
class _AgeOrder:
    """A table's rows of known age and sex are put in order of series and age, without repeats."""

    positions: np.ndarray
    starts: Array
    reached: Array
    """The earlier groups of the row's series end at this age, which is NaN for its first row."""
    repeats: bool
    """This tells whether any row, of known age or not, repeats another."""

    @staticmethod
    def of(table: InputTable) -> "_AgeOrder":
        if table not in _ORDERS:
            _ORDERS[table] = _in_order_of_age(table.rows)
        return _ORDERS[table]


_ORDERS: WeakKeyDictionary[InputTable, _AgeOrder] = WeakKeyDictionary()


def _in_order_of_age(rows: pd.DataFrame) -> _AgeOrder:
    series, starts, ends = (rows[name].to_numpy() for name in ("series", "age_start", "age_end"))
    age = rows["age"].cat.codes.to_numpy()
    labelled = np.flatnonzero(rows[_LABELS].notna().to_numpy().all(axis=-1))
    order = labelled[np.lexsort((ends[labelled], starts[labelled], series[labelled]))]
    is_new = (np.diff(series[order], prepend=-1) != 0) | (np.diff(age[order], prepend=-1) != 0)
    order = order[is_new & np.isfinite(starts[order]) & (rows["sex"] != UNKNOWN).to_numpy()[order]]
    reached = np.roll(pd.Series(ends[order]).groupby(series[order]).cummax().to_numpy(), 1)
    return _AgeOrder(
        order, starts[order], np.where(np.diff(series[order], prepend=-1), np.nan, reached), not is_new.all()
    )
