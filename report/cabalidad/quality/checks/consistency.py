"""A part must not exceed its whole, and a sum must agree with its parts."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.quality.checks.cells import STOPS_METHODS
from cabalidad.quality.counts import given_series, shared_groups, totals, valid_series
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import at, flag, labels_at, worst

_ROUNDING = 1.0
"""Two counts and their sum may disagree by this much if each was rounded on its own."""


@Check(
    "part_exceeds_whole",
    "error",
    _("A count is above the count that it is part of, such as more children surviving than born."),
    STOPS_METHODS,
    _("Check both figures against the source, and that the columns are not swapped."),
    stage="rows",
)
def part_exceeds_whole(context: CheckContext, *, wholes: dict[str, str]) -> Iterator[Violation]:
    rows, cells = context.table.rows, context.table.cells
    for part, whole in wholes.items():
        for position in np.flatnonzero((rows[part] > rows[whole]) & (rows[whole] >= 0)):
            text = cells[part].iloc[position]
            seen = _(
                "The column {part} holds {count}, more than the {total} in the column {whole}.",
                part=part,
                count=text,
                whole=whole,
                total=cells[whole].iloc[position],
            )
            yield Violation(seen, position, text)


@Check(
    "both_differs",
    "warning",
    _("The count for both sexes differs from females plus males by more than rounding and those of unknown sex."),
    _("The rows for both sexes are used as given, so their estimates will not agree with those of each sex."),
    _("Find which of the three figures is wrong, or delete the rows for both sexes to have them added up."),
    WRONG_COUNTS,
    thresholds={
        "warning_share": "Difference in an age group from which the note becomes a warning.",
        "doubt_share": "Difference in an age group from which estimates are doubtful.",
    },
    in_short=_("The figures for both sexes are not the sum of females and males."),
)
def both_differs(
    context: CheckContext, *, columns: list[str], warning_share: float, doubt_share: float
) -> Iterator[Violation]:
    rows = context.table.rows
    unknown = rows[rows["sex"] == UNKNOWN].groupby(["period", "area"], observed=True)[columns].sum()
    for stack, both in given_series(context):
        sexes = [series for sex in ("female", "male") for series in valid_series(stack, both.kind.name, sex)]
        parts = [series for series in sexes if series.period == both.period]
        if both.sex != "both" or len(parts) < 2:
            continue
        if not len(ages := shared_groups(both.ages, *(series.ages for series in parts), step=1)):
            continue
        for column in columns:
            given, added = (
                totals(both, ages, column),
                np.sum([totals(series, ages, column) for series in parts], axis=0),
            )
            gap = given - added
            of_unknown_sex = dict(zip(unknown.index, unknown[column], strict=True))
            spare = np.array([of_unknown_sex.get((both.period.label, area), 0) for area in stack.areas])
            # Those of unknown sex may be in either total, and may have been shared out at other ages than their own.
            explained = (np.nansum([gap.clip(0), -gap.clip(max=0)], axis=-1).max(axis=0) <= spare + _ROUNDING)[:, None]
            share = np.where((abs(gap) > _ROUNDING) & ~explained, abs(gap) / np.maximum(abs(given), abs(added)), 0)
            group = worst(share)
            seen = _(
                "At age {age} the column {column} has {given:,.0f} for both sexes, but females and males add up to "
                "{added:,.0f}.",
                age=labels_at(ages, group),
                column=column,
                given=at(given, group),
                added=at(added, group),
            )
            largest = at(share, group)
            yield from flag(
                both,
                seen,
                at(gap, group),
                note=largest > 0,
                warn=largest > warning_share,
                flaws={"wrong_counts": largest > doubt_share},
                group=(ages, group),
            )
