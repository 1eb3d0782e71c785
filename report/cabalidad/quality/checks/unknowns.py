"""These checks weigh the counts of unknown age or sex."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.tables import SHARING_UNKNOWN_SEX, UNKNOWN
from cabalidad.common.text import _, joined
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, is_above
from cabalidad.study.table import InputTable
from cabalidad.study.unknown_sex import can_be_shared

_THRESHOLDS = {
    "warning_share": "Share of the total from which the note becomes a warning.",
    "doubt_share": "Share of the total from which estimates are doubtful.",
    **STANDARD_ERRORS,
}
_SHARED = _("They were shared out between females and males, in proportion to the counts of the same age.")
_LEFT_OUT = _("They cannot be shared out, and are left out of the estimates for each sex.")


@Check(
    "unknown_age",
    "warning",
    _("Counts of unknown age."),
    _("They are shared out in proportion to the known ages, which assumes that they have the same ages."),
    _("If they are many, find out whether they belong to some ages more than to others."),
    WRONG_COUNTS,
    "unknowns",
    _THRESHOLDS,
    in_short=_("Many are of unknown age."),
    stage="rows",
)
def unknown_age(context: CheckContext, *, column: str, **limits: float) -> Iterator[Violation]:
    rows = context.table.rows
    unknown = (rows["age"] == UNKNOWN) & (rows["sex"] != UNKNOWN)
    for position, count, total in _counts(context.table, column, unknown, ["series"]):
        seen = _("Of unknown age: {count:,.0f}, or {share:.1%} of the total.", count=count, share=count / total)
        yield _graded(Violation(seen, position, f"{count:.12g}"), count, total, **limits)


@Check(
    "unknown_sex",
    "warning",
    _("Counts of unknown sex."),
    _("The estimates for each sex are the less sure, the more of them there are."),
    _("If they are many, find out whether they belong to one sex more than to the other."),
    WRONG_COUNTS,
    "unknowns",
    _THRESHOLDS,
    in_short=_("Many are of unknown sex."),
    stage="rows",
)
def unknown_sex(context: CheckContext, *, column: str, **limits: float) -> Iterator[Violation]:
    unknown = context.table.rows["sex"] == UNKNOWN
    shared = can_be_shared(context.table)
    for position, count, total in _counts(context.table, column, unknown, ["area", "period"]):
        seen = _("Of unknown sex: {count:,.0f}, or {share:.1%} of the total.", count=count, share=count / total)
        violation = Violation(seen, position, f"{count:.12g}", age="")
        if shared[position]:
            violation = _graded(replace(violation, remedy=_SHARED), count, total, **limits)
        else:
            violation = _graded(replace(violation, seen=joined(seen, _LEFT_OUT)), count, total, **limits)
            # The limit of a table whose counts are usually shared out is too lenient for counts that are lost.
            violation = replace(violation, flaws=None) if context.table.kind.name in SHARING_UNKNOWN_SEX else violation
        yield violation if violation.severity == "note" else replace(violation, sex="")  # it bears on each sex


def _graded(
    violation: Violation, count: float, total: float, warning_share: float, doubt_share: float, standard_errors: float
) -> Violation:
    warns, doubts = is_above(np.array(count), total * np.array([warning_share, doubt_share]), standard_errors)
    return replace(violation, severity="warning" if warns else "note", flaws=None if doubts else ())


def _counts(
    table: InputTable, column: str, unknown: pd.Series, within: list[str]
) -> Iterator[tuple[int, float, float]]:
    """Each group with unknown counts gives the position of the first, their sum, and the group's total."""
    if not unknown.any():
        return
    rows = table.rows[[*dict.fromkeys([*within, "sex"]), column]].assign(size=lambda frame: frame[column].abs())
    groups = [rows[name] for name in within]
    by_sex = rows["sex"].isin(["female", "male"]).groupby(groups, observed=True).transform("any")
    # `both` would count them twice
    counted = rows["size"].where(~(by_sex.eq(True) & (rows["sex"] == "both")))
    total = counted.groupby(groups, observed=True).transform("sum")
    count = rows["size"].where(unknown).groupby(groups, observed=True).transform("sum")
    first = rows[unknown & (count > 0)].drop_duplicates(within).index
    yield from zip(first, count[first].tolist(), total[first].tolist(), strict=True)
