"""A table may lack series, or ends of series, that the rest of the study leads one to expect."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import _
from cabalidad.quality.counts import given_series
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import flag
from cabalidad.study.census_events import without_bare_totals

_OTHER_SEX = {"female": "male", "male": "female"}


@Check(
    "missing_sex",
    "warning",
    _("One sex is missing for a date or an area, although the study has that sex elsewhere."),
    _("The missing sex has no estimates that need this series, or has them from fewer years."),
    _("Add its rows, or check the labels in the column sex."),
)
def missing_sex(context: CheckContext, *, compare_with: list[str]) -> Iterator[Violation]:
    tables = [context.table, *(table for name, table in context.study.tables.items() if name in compare_with)]
    expected = {sex for table in tables for sex in table.rows["sex"].cat.categories}
    for stack, series in given_series(context):
        other = _OTHER_SEX.get(series.sex, "")
        if other in expected and all(
            counterpart.period != series.period for counterpart in stack.series(series.kind.name, other)
        ):
            seen = _("{series}: there are no rows for “{sex}”.", series=series.name, sex=SEX_NAMES[other])
            yield from flag(series, seen, np.nan, warn=True, sex=other)


@Check(
    "missing_year",
    "warning",
    _("Years are missing between two periods of a register, or an area lacks a date that most areas have."),
    _("Methods use the other dates, and fill a gap between censuses from the rates on either side of it."),
    _("Add the missing rows if they exist."),
    thresholds={"longest_gap": "Years. A longer gap in a register is taken to be meant, and gives only a note."},
    stage="rows",
)
def missing_year(context: CheckContext, *, longest_gap: float) -> Iterator[Violation]:
    table = context.table
    rows = table.rows[["area", "period"]]
    unplaced = rows.loc[rows["period"].isna(), "area"]  # reported already
    firsts = rows[~rows["area"].isin(unplaced)].drop_duplicates()
    by_area: dict[str, dict[Period, int]] = {}
    for position, area, label in zip(firsts.index, firsts["area"].tolist(), firsts["period"].tolist(), strict=True):
        by_area.setdefault(area, {})[table.periods[label]] = position
    counts = firsts["period"].value_counts(sort=False)
    usual = sorted(table.periods[str(label)] for label, count in counts.items() if 2 * count > len(by_area))
    for own in by_area.values():
        lacking = [period for period in usual if period not in own and not any(map(period.overlaps, own))]
        for period in lacking:
            seen = _("There are no rows for {period}, which most areas have.", period=period)
            yield Violation(seen, next(iter(own.values())), sex="", period=period.label, age="")
        if table.kind.time != "date":
            yield from _gaps(own, lacking, longest_gap)


def _gaps(own: dict[Period, int], reported: list[Period], longest_gap: float) -> Iterator[Violation]:
    periods = sorted([*own, *reported])
    reached = periods[0].end
    for before, after in pairwise(periods):
        reached = max(reached, before.end)
        if (after.start - reached).days > 365:
            gap = Period(reached + timedelta(1), after.start - timedelta(1))
            yield Violation(
                _("There are no rows for {period}.", period=gap),
                own.get(after, next(iter(own.values()))),
                sex="",
                period=gap.label,
                age="",
                severity="warning" if round(gap.years) <= longest_gap else "note",
            )


@Check(
    "ages_cut_short",
    "warning",
    _("A series lacks the youngest ages or the open group, although others in its table have them."),
    _("Totals leave out the missing ages, and the methods that need all ages are not applied."),
    _("Look for a lost first or last row. If the last group is open, write it as 85+."),
)
def ages_cut_short(context: CheckContext) -> Iterator[Violation]:
    by_age = [series for _stack, series in given_series(context) if len(series.ages) > 1]
    from_birth = any(series.ages.first == 0 for series in by_age)
    open_ended = any(series.ages.open_age is not None for series in by_age)
    for series in by_age:
        ages = series.ages
        if from_birth and ages.first > 0:
            seen = _("The series starts at {age}, while others start at age 0.", age=ages.labels[0])
            yield from flag(series, seen, np.nan, warn=True, group=(ages, 0))
        if open_ended and ages.open_age is None:
            seen = _("The series stops at {age}, while others end in an open group.", age=ages.labels[-1])
            yield from flag(series, seen, np.nan, warn=True, group=(ages, len(ages) - 1))


@Check(
    "total_only",
    "note",
    _("The deaths of a period are given only as a total, although others of the same area and sex are by age."),
    _("The methods that need ages pass over that period, and use the others."),
    _("Give its deaths by age if they exist."),
)
def total_only(context: CheckContext) -> Iterator[Violation]:
    for stack, series in given_series(context):
        if series not in without_bare_totals(stack.series(series.kind.name, series.sex)):
            yield from flag(series, _("{series}: there is no detail by age.", series=series.name), np.nan, note=True)
