"""Shares the counts of unknown sex between females and males."""

from dataclasses import replace

import pandas as pd

from cabalidad.common.tables import SHARING_UNKNOWN_SEX, UNKNOWN
from cabalidad.study.table import InputTable

_PLACE = ["area", "period"]
_BEYOND_LIFE = 200
_EVEN_WHEN_EMPTY = 1e-9
"""This is added to every weight, so that an age at which neither sex has a count is shared in halves."""


def can_be_shared(table: InputTable) -> pd.Series:
    """Marks the rows of unknown sex whose area and period have both females and males to take them."""
    rows = table.rows
    sharable = (rows["sex"] == UNKNOWN) & (table.kind.name in SHARING_UNKNOWN_SEX)
    for sex in ("female", "male") if sharable.any() else ():
        sharable &= (
            (rows["sex"] == sex).groupby([rows[name] for name in _PLACE], observed=True).transform("any").eq(True)
        )
    return sharable


def with_unknown_sex_shared(table: InputTable) -> InputTable:
    """Shares out the counts of unknown sex.

    Each count goes to the females and males of its own ages, in proportion to their counts.

    One whose age is unknown too, or is not among theirs, goes to those of all ages. The rows given for both sexes
    together stay as they are if they already hold the counts of unknown sex, and are raised if they do not.
    """
    column = table.kind.values[0]
    givers = can_be_shared(table) & (table.rows[column] > 0)
    if not givers.any():
        return table
    rows = table.rows[[*_PLACE, "sex", "age", "age_start", "age_end"]].assign(count=table.rows[column])
    takers = rows[rows["sex"].isin(["female", "male"]) & (rows["count"] >= 0)]
    gains = _gains(rows[givers], takers)
    both = _both_without_them(rows, takers, rows[givers])
    gains = pd.concat([gains, _gains(rows[givers], both)]) if len(both) else gains
    counts = rows["count"] + gains.reindex(rows.index, fill_value=0)
    return replace(table, rows=table.rows.assign(**{column: counts}))


def _gains(givers: pd.DataFrame, takers: pd.DataFrame) -> pd.Series:
    """Gives what each taker gains, by the position of its row."""
    givers, takers = (side.rename_axis(name).reset_index() for side, name in ((givers, "giver"), (takers, "taker")))
    # Most tables use the same groups for every sex, and matching those first keeps a large table's pairs few.
    alike = givers.merge(takers, on=[*_PLACE, "age"], suffixes=("_given", "")).assign(overlap=1.0)
    alike = alike[alike.groupby("giver")["taker"].transform("size") == takers["sex"].nunique()]
    others = givers[~givers["giver"].isin(alike["giver"])].merge(takers, on=_PLACE, suffixes=("_given", ""))
    last = others[["age_end", "age_end_given"]].min(axis=1, skipna=False).clip(upper=_BEYOND_LIFE)
    shared_years = (last - others[["age_start", "age_start_given"]].max(axis=1)).clip(lower=0)
    overlap = (shared_years / (others["age_end"].clip(upper=_BEYOND_LIFE) - others["age_start"])).fillna(0)
    others["overlap"] = overlap.where(overlap.groupby(others["giver"]).transform("sum") > 0, 1.0)
    pairs = pd.concat([alike, others], ignore_index=True)
    weights = pairs["overlap"] * (pairs["count"] + _EVEN_WHEN_EMPTY)
    shares = weights / weights.groupby(pairs["giver"]).transform("sum")
    return (shares * pairs["count_given"]).groupby(pairs["taker"]).sum()


def _both_without_them(rows: pd.DataFrame, takers: pd.DataFrame, givers: pd.DataFrame) -> pd.DataFrame:
    """Picks the rows for both sexes whose total is nearer to females plus males than to that plus the unknown."""
    both = rows[rows["sex"] == "both"]
    given, known, unknown = (side.groupby(_PLACE, observed=True)["count"].sum() for side in (both, takers, givers))
    lacking = (given - known - unknown / 2).loc[lambda excess: excess < 0].index
    return both[pd.MultiIndex.from_frame(both[_PLACE]).isin(lacking)]
