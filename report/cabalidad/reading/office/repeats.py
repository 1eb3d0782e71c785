"""Counts of one sheet that have the same labels: a table given again, or a heading that was missed."""

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.tidying.counts import GRAND_TOTAL, KEY, is_blank, is_repeated


def continued(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Panels and pages that carry on with other ages, sexes or years are one table; a table given again is another."""
    joined = [frames[0]]
    for counts in frames[1:]:
        ages = [frame[_has_age(frame)] for frame in (joined[-1], counts)]
        if len(ages[0].merge(ages[1], on=KEY)):
            joined.append(counts)
        else:
            joined[-1] = pd.concat([joined[-1], counts])
    return joined


def refuse_repeats(counts: pd.DataFrame) -> None:
    """A few repeats are slips, which the checks name one by one. Many mean that a heading was missed."""
    if not is_repeated(counts, KEY).any():
        return
    counts = counts[~is_blank(counts) & (counts["area"] != GRAND_TOTAL)]
    aged = counts[_has_age(counts)]
    distinct = (aged if len(aged) else counts).drop_duplicates([*KEY, "value"])
    repeats = distinct[distinct.duplicated(KEY, keep=False)]
    if repeats.empty:
        return
    twins = repeats[np.logical_and.reduce([repeats[name] == repeats[name].iloc[0] for name in KEY])]
    letters = list(twins["column"].unique())
    if len(repeats) > max(len(distinct) / 4, 2) or (len(letters) > 1 and len(repeats) > 10):
        one, other = (f"{column}{row}" for column, row in twins[["column", "row"]].head(2).itertuples(index=False))
        seen = _(
            "Cells {one} and {other}, and many more, have the same age, sex, time and area: the heading that tells "
            "them apart was not understood.",
            one=one,
            other=other,
        )
        raise Unreadable(seen, *_lines_for_repeats(counts, twins), row=int(twins["row"].iloc[1]))


def _lines_for_repeats(counts: pd.DataFrame, twins: pd.DataFrame) -> list[str]:
    """Gives lines that leave out all but one of the columns, or of the runs of rows, or that name each of two."""
    if twins["column"].nunique() > 1:
        ordered = counts.sort_values("origin")
        turn = ordered.groupby(KEY, sort=False).cumcount().groupby(ordered["column"], sort=False).max()
        again = set(ordered.loc[ordered.duplicated(KEY, keep=False), "column"])
        spare = (
            [letter for letter, own in turn.items() if letter in again and own != kept] for kept in turn.unique()[:3]
        )
        return ["columns = { " + ", ".join(f'{letter} = "ignore"' for letter in own) + " }" for own in spare if own]
    first, second, last = *twins["row"].iloc[:2], counts["row"].max()
    one, other = f'"{counts["row"].min()}:{second - 1}"', f'"{second}:{last}"'
    if len(twins) > 2 or second - first < 2:
        return [f'rows = {{ {other} = "ignore" }}'] if second - first > 1 else []
    lines = [f'rows = {{ {rows} = "ignore" }}' for rows in (other, one)]
    if counts["sex"].nunique() == 1:
        lines += [f'rows = {{ {a} = "male", {b} = "female" }}' for a, b in ((one, other), (other, one))]
    return [*lines, f'rows = {{ {one} = "area: …", {other} = "area: … 2" }}']


def _has_age(counts: pd.DataFrame) -> pd.Series:
    return counts["age"].isin([age for age in counts["age"].unique() if age[:1].isdigit()])
