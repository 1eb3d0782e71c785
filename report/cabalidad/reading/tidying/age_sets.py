"""The age groups of each series: one set without overlaps, and without the gaps that empty rows leave."""

import math
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import bounds, group_label
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import OLDEST
from cabalidad.reading.labels.label import IN_DAYS, SUBTOTAL
from cabalidad.reading.ledger import NO_ORIGIN
from cabalidad.reading.tidying.counts import SERIES, group_numbers, is_blank, summed
from cabalidad.reading.tidying.totals import Totals

Group = tuple[int, float]
_FEWEST_SINGLE_YEARS = 50
_FEW_CASES = 3


def with_first_year_whole(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """In a table by years of age, the rows in days or months are the parts of age 0."""
    inside = counts["age"].isin([age for age in counts["age"].unique() if age.startswith(IN_DAYS)])
    if not inside.any():
        return counts
    parts = finest_groups(counts[inside].assign(age=counts["age"].str.removeprefix(IN_DAYS)), totals)
    rest = counts[~inside]
    firsts = summed(parts, SERIES, totals.context.ledger).assign(age="0")
    # Where a row for age 0 is the smaller, it holds only the infants whose age in days is unknown.
    zeros = rest[rest["age"] == "0"].join(firsts.groupby(SERIES)["value"].first().rename("sum"), on=SERIES)
    leftover = zeros[zeros["value"] < zeros["sum"]]
    rest = rest.assign(value=rest["value"] + leftover["sum"].reindex(rest.index, fill_value=0))
    lacking = ~pd.MultiIndex.from_frame(firsts[SERIES]).isin(pd.MultiIndex.from_frame(zeros[SERIES]))
    merged = firsts.merge(leftover, on=SERIES, suffixes=("", "_of_zero"))
    totals.context.ledger.follow(merged["origin"], merged["origin_of_zero"])
    totals.context.ledger.pass_over(firsts.loc[~lacking, "origin"], _("It is a part of age 0, which was read."))
    totals.context.note("ages_merged", _("The ages given in days or months were taken together as age 0."))
    return pd.concat([rest, firsts[lacking]]).sort_index()


def with_lost_sign_restored(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A lone `15` before `15-19`, in a table of births by groups, is `<15` that has lost its sign."""
    groups = _groups(frozenset(counts["age"].unique()))
    singles = [first for first, last in groups if first == last]
    if totals.kind.name != "births" or len(groups) < 3 or singles != [groups[0][0]] or singles != [groups[1][0]]:
        return counts
    age = str(singles[0])
    seen = _("The age {age} stands alone before a group that starts with it, and was read as under {age}.", age=age)
    totals.context.warn("ages_assumed", seen, f'labels = {{ {age} = "…" }}', table=totals.kind.name)
    return counts.assign(age=counts["age"].replace(age, group_label(0, singles[0] - 1)))


def finest_groups(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """Of overlapping groups, keeps the finest complete set, and checks the wider ones against it."""
    if not _overlap(frozenset(counts["age"].unique())):
        return counts
    ages, values = counts["age"].to_numpy(), counts["value"].to_numpy()
    sums, sizes, spare = np.full(len(counts), np.nan), np.zeros(len(counts)), np.zeros(len(counts), bool)
    alike, blank = defaultdict(list), is_blank(counts).to_numpy()
    for series_rows in counts.groupby(SERIES, sort=False).indices.values():
        rows = np.asarray(series_rows)
        if blank[rows].any() and _covers_all_ages(frozenset(ages[rows[~blank[rows]]])):
            # Early years may have 65 and over, and no numbers for the finer groups of later ones.
            unused = blank[rows] & np.array([bool(bounds(age)) for age in ages[rows]])
            spare[rows[unused]], rows = True, rows[~unused]
        alike[tuple(ages[rows])].append(rows)
    for labels, series in alike.items():
        block = np.array(series)
        for label, parts in _spare_groups(frozenset(labels)).items():
            own = block[:, [age == label for age in labels]]
            spare[own], sizes[own] = True, len(parts)
            if parts:
                sums[own] = values[block[:, [age in parts for age in labels]]].sum(axis=1, keepdims=True)
    if spare.any():
        differs = abs(values - sums) > totals.rounding * (sizes + 1) + 1e-9 * abs(values)
        totals.report(counts.assign(sum=sums, differs=differs)[~np.isnan(sums)], _("its age groups"))
        totals.context.ledger.pass_over(counts.loc[spare, "origin"], _("Its age group overlaps others that were read."))
        shown = sorted(set(ages[spare]), key=lambda label: bounds(label) or (0, 0))
        seen = _("These age groups overlap others and were left out: {groups}.", groups=", ".join(shown))
        totals.context.note("groups_dropped", seen, table=totals.kind.name)
    return counts[~spare]


def with_last_age_open(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """Single years that end in a bare `90`, with far more people than at 89, end in 90 and over."""
    groups = _groups(frozenset(counts["age"].unique()))
    if totals.kind.name not in ("population", "deaths") or len(groups) < 4 or groups[-1][0] != groups[-1][1]:
        return counts
    last = groups[-1][0]
    if groups[-3:-1] == [(last - 10, last - 6), (last - 5, last - 1)]:
        seen = _("The last age, {age}, follows five-year groups, and was read as {age} and over.", age=str(last))
        totals.context.warn("open_age_assumed", seen, table=totals.kind.name)
        return counts.assign(age=counts["age"].replace(str(last), f"{last}+"))
    at_last, *before = (counts.loc[counts["age"] == str(last - back), "value"].sum() for back in (0, 1, 2))
    is_heaped = at_last > 1.2 * before[0] + 3 * math.sqrt(abs(before[0])) + 5 and min(before) > 0
    if len(groups) < _FEWEST_SINGLE_YEARS or not is_heaped or (last % 5 and last not in (98, 99)):
        return counts
    seen = _("The last age, {age}, has many more than the one before, and was read as {age} and over.", age=str(last))
    if last % 5:  # it may be the code for an unknown age
        totals.context.warn("open_age_assumed", seen, f'labels = {{ {last} = "unknown" }}', table=totals.kind.name)
    else:
        totals.context.note("open_age_assumed", seen, table=totals.kind.name)
    return counts.assign(age=counts["age"].replace(str(last), f"{last}+"))


def with_oldest_open(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """Single years that run to the oldest person of each series, or past 110, leave nobody above the last of them."""
    singles = {age: int(age) for age in counts["age"].unique() if age.isdecimal()}
    if totals.kind.name not in ("population", "deaths") or max(singles.values(), default=0) < 100:
        return counts
    counts = counts.reset_index(drop=True)
    series = group_numbers(counts, SERIES)
    ages = counts["age"].map(singles).astype(float)
    ends = counts["age"].map({age: group[1] for age in counts["age"].unique() if (group := bounds(age))}).astype(float)
    is_by_year = ages.groupby(series).transform("count") > _FEWEST_SINGLE_YEARS
    last = ends.groupby(series).transform("max")[is_by_year]
    is_last = is_by_year & (ages == last.reindex(counts.index))
    if not is_last.any() or math.isinf(last.max()) or last.min() < 95 or last.min() == last.max() < 110:
        return counts
    seen = _(
        "The single years of age have no open group. Each series was read as ending in one, at its last age: "
        "the lowest is {age} and over.",
        age=str(int(last.min())),
    )
    (totals.context.warn if last.min() < 100 else totals.context.note)("open_age_assumed", seen, table=totals.kind.name)
    return counts.assign(age=counts["age"].mask(is_last, counts["age"] + "+"))


def check_subtotals(counts: pd.DataFrame, totals: Totals) -> None:
    """A subtotal that names no ages is the sum of the rows just above it, or of those just below."""
    if not (counts["age"] == SUBTOTAL).any():
        return
    for _series, rows in counts.groupby(SERIES, sort=False):
        marks = rows["age"] == SUBTOTAL
        ages = rows["age"].map(bounds).notna()
        runs = rows["value"].where(ages).groupby(marks.cumsum()).sum()
        own = rows[marks].assign(sum=runs.reindex(range(marks.sum()), fill_value=0).to_numpy())
        slack = totals.rounding * len(rows) + 1e-6
        differs = ((own["value"] - own["sum"]).abs() > slack) & (abs(own["value"] - runs.loc[1:].to_numpy()) > slack)
        totals.report(own.assign(differs=differs), _("its age groups"))


def with_empty_groups(counts: pd.DataFrame, complete: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """Query systems print no row for an age without cases. `complete` are the series whose totals prove it."""
    everywhere = frozenset(counts["age"].unique())
    if _is_complete(counts, everywhere):
        return counts
    chosen = counts[pd.MultiIndex.from_frame(counts[SERIES]).isin(pd.MultiIndex.from_frame(complete[SERIES]))]
    ages = chosen["age"].to_numpy()
    absent = [
        (rows[0], label)
        for rows in chosen.groupby(SERIES, sort=False).indices.values()
        for label in _absent(frozenset(ages[rows]), everywhere)
    ]
    if not absent:
        return counts
    seen = _("Ages that have no row were taken as zero, because the printed totals leave nothing for them.")
    totals.context.note("zeros_assumed", seen, table=totals.kind.name)
    return pd.concat([counts, _zeros(chosen, absent)], ignore_index=True)


def with_gaps_as_set(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A pivot table has no row for an age without cases. The gaps are zeros if `blank` says so, or if they are rare."""
    context, labels = totals.context, frozenset(counts["age"].unique())
    if _is_complete(counts, labels) or not all(bounds(label) or label == UNKNOWN for label in labels):
        return counts
    ages, sexes = counts["age"].to_numpy(), counts["sex"].to_numpy()
    absent = [
        (rows[0], label)
        for rows in counts.groupby(SERIES, sort=False).indices.values()
        if sexes[rows[0]] != UNKNOWN
        for label in _absent(frozenset(ages[rows]), frozenset())
    ]
    if absent and (
        context.settings.blank == "zero" or (not context.settings.given("blank") and _are_rare(counts, absent))
    ):
        seen = _("Ages that have no row, such as {age}, were taken as zero.", age=absent[0][1])
        context.warn("zeros_assumed", seen, 'blank = "missing"', table=totals.kind.name)
        return pd.concat([counts, _zeros(counts, absent)], ignore_index=True)
    # Where many ages are missing, they are more likely the starts of groups, with a slip among them.
    if absent and max(Counter(row for row, _label in absent).values()) < len(labels) / 3 + 1:
        seen = _("Some ages have no row, and no printed total shows that they are zero.")
        context.note("counts_blank", seen, 'blank = "zero"', table=totals.kind.name)
    return counts


def _are_rare(counts: pd.DataFrame, absent: list[tuple[int, str]]) -> bool:
    """Tells whether the table lists no zeros, and its other series lead one to expect only a few cases in the gaps."""
    rows, ages = map(list, zip(*absent, strict=True))
    sizes = counts["value"].groupby(group_numbers(counts, SERIES)).transform("sum")
    by_age = (
        pd.DataFrame({"cases": counts["value"], "size": sizes, "series": 1}).groupby(counts["age"]).sum().reindex(ages)
    )
    expected = (by_age["cases"] / by_age["size"]).to_numpy() * sizes.to_numpy()[rows]
    return bool((counts["value"] > 0).all() and (expected <= _FEW_CASES).all() and (by_age["series"] > 3).all())


def _is_complete(counts: pd.DataFrame, labels: frozenset[str]) -> bool:
    """Tells quickly that every series has every age, and that these leave no gap."""
    return not _absent(labels, labels) and bool((np.bincount(group_numbers(counts, SERIES)) >= len(labels)).all())


def _zeros(counts: pd.DataFrame, absent: list[tuple[int, str]]) -> pd.DataFrame:
    """`absent` has, for each row to make, the position of another row of its series and its own age."""
    rows, labels = zip(*absent, strict=True)
    return counts.iloc[list(rows)].assign(age=list(labels), value=0.0, text="", origin=NO_ORIGIN)


def _groups(labels: frozenset[str]) -> list[Group]:
    return sorted(filter(None, map(bounds, labels)))


def _overlap(labels: frozenset[str]) -> bool:
    return any(later[0] <= earlier[1] for earlier, later in pairwise(_groups(labels)))


@lru_cache(maxsize=256)
def _covers_all_ages(labels: frozenset[str]) -> bool:
    ends = {-1.0}
    for first, last in _groups(labels):
        ends |= {last} if first - 1 in ends else set()
    return math.inf in ends


@lru_cache(maxsize=256)
def _spare_groups(labels: frozenset[str]) -> dict[str, frozenset[str]]:
    """Gives each group to leave out, with the kept ones that make it up. There are none if every set has gaps."""
    if not _overlap(labels):
        return {}
    groups = _groups(labels)
    chains: dict[Group, list[Group]] = {}
    for group in groups:
        before = [chain for last, chain in chains.items() if last[1] + 1 == group[0]]
        if before or group[0] == groups[0][0]:
            chains[group] = [*max(before, key=len, default=[]), group]
    kept = max(chains.values(), key=lambda chain: (chain[-1][1], len(chain)))
    spare = [group for group in groups if group not in kept]
    if kept[-1][1] < max(last for _first, last in groups) or len(spare) > 3 * len(kept):
        return {}  # the finer groups have a gap, which the checks will name
    edges = {edge for first, last in kept for edge in (first, last + 1)}
    return {
        group_label(first, last): frozenset(
            group_label(*part) for part in kept if {first, last + 1} <= edges and first <= part[0] <= last
        )
        for first, last in spare
    }


@lru_cache(maxsize=256)
def _absent(labels: frozenset[str], everywhere: frozenset[str]) -> list[str]:
    own = _groups(labels)
    if not own or _overlap(labels):
        return []
    others = [] if _overlap(everywhere) else [group for group in _groups(everywhere) if group not in own]
    absent = list(others)
    for (first, last), (following, _last) in pairwise(sorted(own + others)):
        gap = following - int(last) - 1
        if gap > 0 and last < OLDEST and not math.isinf(last):
            width = int(last) - first + 1
            width = width if gap % width == 0 and first else gap
            absent += [(start, start + width - 1) for start in range(int(last) + 1, following, width)]
    return [group_label(*group) for group in absent]
