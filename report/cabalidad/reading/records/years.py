"""Tells the years that the files cover from those of which they hold only a fragment, or only some months."""

from dataclasses import dataclass, field
from itertools import pairwise, permutations

import numpy as np
import pandas as pd

_FRAGMENT, _STRAY = 0.25, 0.05
"""A year under this share of the usual one is a fragment, without the dates of registration and with them."""
_OWN_YEAR = 0.1
"""A year is covered only if this share of its events was registered within it."""
_ENDED, _NOT_BEGUN, _EMPTY, _THIN = 0.35, 0.15, 0.05, 0.7
"""Months are judged by these shares of the level of the three months beside them."""
_STANDARD_ERRORS = 3
_NOTABLE_PART = 0.01


@dataclass
class Coverage:
    whole: list[int] = field(default_factory=list)
    fragments: dict[int, float] = field(default_factory=dict)
    """Gives the number of records of each year that is a fragment."""
    doubtful: list[int] = field(default_factory=list)
    """Lists the fragments that are so large that they may be whole years of a register that has grown."""
    partial: dict[int, tuple[int, int, float]] = field(default_factory=dict)
    """Gives, for each partial year, its first and last month and the number of its records."""
    thin: dict[int, list[int]] = field(default_factory=dict)
    """Lists the months of a whole year that have far too few records."""


def coverage_of(timing: pd.DataFrame, stated: set[int], days: set[int]) -> Coverage:
    """Sorts the years into whole ones, partial ones and fragments.

    The years that study.toml has `stated` to be covered are not judged. `days` are days of the month that occur.
    """
    totals = timing.groupby("year")["records"].sum()
    ordered = totals.sort_values()
    usual = ordered[ordered.cumsum() >= ordered.sum() / 2].iloc[0]
    # Some files give every event the same day of the year, which says nothing of the months that they cover.
    dated = timing[timing["month"] > 0]
    has_months = dated["month"].nunique() > 1 or len(days) != 1
    coverage = Coverage()
    for year, of_year in ((int(str(year)), of_year) for year, of_year in timing.groupby("year")):
        total, registered = totals[year], of_year[of_year["registration_year"] > 0]
        has_registration = registered["records"].sum() > total / 2
        in_time = registered[registered["registration_year"] == year]
        months = _by_month(of_year, "month") if has_months else np.zeros(12)
        first, last = _months_covered(months, total, _EMPTY if has_registration else _ENDED)
        if has_registration and (by_registration := _by_month(in_time, "registration_month")).astype(bool).sum() > 1:
            # January is short anyway where the late entries of the year before are in another file.
            last = min(last, _months_covered(by_registration, in_time["records"].sum(), _ENDED)[1])
        is_late_only = has_registration and in_time["records"].sum() < _OWN_YEAR * registered["records"].sum()
        expected = usual * (last - first + 1) / 12 if year > ordered.index[-1] else usual
        is_small = total < (_STRAY if has_registration else _FRAGMENT) * expected
        if year in stated:
            coverage.whole.append(year)
        elif (
            is_late_only
            or is_small
            or (not has_registration and total < usual / 2 and _rises_steeply(months) and first == 1)
        ):
            coverage.fragments[year] = total
            coverage.doubtful += [year] if total > _STRAY * usual and not is_late_only else []
        elif (first, last) != (1, 12):
            coverage.partial[year] = (first, last, total)
        else:
            coverage.whole.append(year)
            if thin := _thin_months(months, total, at_end=not has_registration):
                coverage.thin[year] = thin
    return coverage


def parts_lacking(timing: pd.DataFrame, years: list[int]) -> dict[int, tuple[int, list[str], float]]:
    """Finds the years from which a part of the country is missing, as when one province's file ends a year early.

    The parts are the places of residence, or the files of records that give none. For each such year, it gives
    another year, the parts that only the other has, and their share of its records.
    """
    timing = timing[timing["year"].isin(years)]
    part = timing["place"].astype(str).where(timing["place"] != "", timing["file"])
    records = timing["records"].groupby([part, timing["year"]]).sum().unstack(fill_value=0)
    lacking: dict[int, tuple[int, list[str], float]] = {}
    for year, other in permutations(map(int, records.columns), 2):
        here, there = records[year], records[other]
        lost, gained = there[here < _EMPTY * there], here[there < _EMPTY * here]
        # Places that were renamed or divided come back under other codes, and yearly files have no part in common.
        is_replaced = gained.sum() > lost.sum() / 2 or len(lost) == (there > 0).sum()
        lost = lost[list(map(_falls_short, here[lost.index], lost))]
        share = lost.sum() / there.sum()
        if not is_replaced and share > max(_NOTABLE_PART, lacking[year][2] if year in lacking else 0):
            lacking[year] = (other, list(lost.sort_values(ascending=False).index), float(share))
    return lacking


def _by_month(timing: pd.DataFrame, column: str) -> np.ndarray:
    return np.bincount(timing[column], timing["records"], 13)[1:]


def _months_covered(months: np.ndarray, total: float, ended: float) -> tuple[int, int]:
    if months.sum() < total / 2:
        return 1, 12
    return 1 + _short_run(months[::-1], _NOT_BEGUN), 12 - _short_run(months, ended)


def _short_run(months: np.ndarray, share: float) -> int:
    """Gives the number of months at the end that are each far below those before them, and by more than chance."""
    for run in range(11, 0, -1):
        before, after = months[:-run], months[-run:]
        before = before[np.argmax(before > 0) :]
        level, usual = np.median(before[-3:]), np.median(before)
        # One month may be cut in two. Those after it must be empty, as they are not when an epidemic has passed.
        is_far_below = (after[0] < share * min(level, usual) and after[1:].sum() <= _EMPTY * level * (run - 1)) or (
            not after.any() and before[-1] > 0
        )
        if is_far_below and _falls_short(after.sum(), before.mean() * run) and before[-1] >= share * level:
            return run
    return 0


def _thin_months(months: np.ndarray, total: float, at_end: bool) -> list[int]:
    if months.sum() < total / 2:
        return []
    usual = float(np.median(months))
    thin = {at + 1 for at, count in enumerate(months) if count < _NOT_BEGUN * usual and _falls_short(count, usual)}
    level = min(usual, months[-4:-1].mean())
    if at_end and months[-1] < _THIN * level and _falls_short(months[-1], level):
        thin.add(12)
    return sorted(thin)


def _rises_steeply(months: np.ndarray) -> bool:
    """Tells whether the events crowd into the second half of the year, as do those registered in the next."""
    first, second = (months[start:end].sum() for start, end in pairwise((0, 6, 12)))
    return bool(first < second / 3 and _falls_short(first, second / 2))


def _falls_short(count: float, expected: float) -> bool:
    return bool(2 * (np.sqrt(expected) - np.sqrt(count + 1)) > _STANDARD_ERRORS + 1)
