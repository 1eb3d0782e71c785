"""Finds, by their numbers alone, which members of a list are the sums of others.

Small counts add up by accident, so a sum is believed only if an accident is very unlikely, or if all the sums found
fit together into one total.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from cabalidad.reading.labels.label import TOTAL
from cabalidad.reading.tidying.counts import group_numbers

_ACCIDENT = 1e-3
"""The chance, for a whole list, of believing a sum that is an accident."""
_HOPES = (math.inf, 1e-2, 3e-3, 1e-3, 3e-4)
"""The chances of an accident that are tried in turn for a sum of neighbours."""
_MOST_LEVELS = 7
_FEW_OUTSIDE = 0.1
_NEAR = 0.02
"""How far a whole may be from its parts, as when some people have no known place."""
_MOST_OF_IT = 0.6
_MOST_TRIED = 6
_MOST_VERSIONS = 4
_MOST_CELLS = 5_000_000
_MOST_SOLVED = 250
"""The longest list in which parts are also looked for when they do not stand together."""


@dataclass
class Wholes:
    """Members are given by their position in the list."""

    parents: dict[int, int] = field(default_factory=dict)
    other_parts: set[int] = field(default_factory=set)
    """Those of a second, coarser division of a whole, such as town and country beside its provinces."""
    outside: list[int] = field(default_factory=list)
    """The few that are left over when the largest is the sum of all the rest. They may repeat some of those."""
    suspect: int | None = None
    """A member that looks like the whole of others by its size, although they do not add up to it."""

    def tops(self, members: int) -> list[int]:
        return [member for member in range(members) if member not in self.parents and member not in self.other_parts]


def wholes_among(
    counts: pd.DataFrame, members: np.ndarray, by: Sequence[str], rounding: float, printed: int | None = None
) -> Wholes:
    """`members` numbers the member of each row of `counts` from 0, and `by` are the labels that tell its cells apart.

    `printed` is the member that calls itself the total, if any does.
    """
    size = int(members.max()) + 1
    if size < 3:
        return Wholes()
    rows = counts.assign(member=members)
    shared = rows["member"].groupby(group_numbers(rows, ["period"])).transform("nunique") == size
    if not shared.any() and (by_period := _wholes_by_period(rows, by, rounding, printed)).parents:
        return by_period
    rows = rows[shared] if shared.any() else rows
    all_ages = rows["age"] == TOTAL
    found = _wholes(_numbers(rows if all_ages.all() else rows[~all_ages], by, size), rounding, printed)
    # The whole may have other age groups than its parts. Cohorts, with two ages each, have no whole.
    is_even = np.ptp(np.bincount(rows["member"])) == 0
    is_settled = len(found.tops(size)) == 1 or (is_even and (bool(found.parents) or size > _MOST_SOLVED))
    if not (is_settled or all_ages.all()) and len(rows) > 2.5 * size * rows["sex"].nunique():
        summed = rows[all_ages] if rows.loc[all_ages, "member"].nunique() == size else rows[~all_ages]
        coarse = _wholes(_numbers(summed, [name for name in by if name != "age"], size), rounding, printed)
        return coarse if len(coarse.parents) > len(found.parents) else found
    return found


def _wholes_by_period(rows: pd.DataFrame, by: Sequence[str], rounding: float, printed: int | None) -> Wholes:
    """Where the list changes over time, each version of it is searched in its own periods, the latest first."""
    versions = {period: tuple(np.unique(members).tolist()) for period, members in rows.groupby("period")["member"]}
    found = Wholes()
    for version in list(dict.fromkeys(reversed(versions.values())))[:_MOST_VERSIONS]:
        own = rows[rows["period"].isin([period for period, members in versions.items() if members == version])]
        members = np.searchsorted(version, own["member"])
        within = wholes_among(own, members, by, rounding, version.index(printed) if printed in version else None)
        for part, whole in ((version[part], version[whole]) for part, whole in within.parents.items()):
            if found.parents.get(whole) != part:
                found.parents.setdefault(part, whole)
        found.other_parts.update(version[part] for part in within.other_parts)
    found.other_parts -= {*found.parents, *found.parents.values()}
    return found


def _numbers(rows: pd.DataFrame, by: Sequence[str], size: int) -> np.ndarray:
    """Gives a row for each member. A cell that some member leaves blank is not compared, if enough others remain."""
    cell = group_numbers(rows, by)
    cell %= max(_MOST_CELLS // size, 1)  # what adds up cell by cell also does when cells are taken together
    values = np.zeros((size, int(cell.max(initial=0)) + 1))
    np.add.at(values, (rows["member"].to_numpy(), cell), rows["value"].to_numpy())
    complete = ~np.isnan(values).any(axis=0)
    return values[:, complete] if complete.mean() > 0.3 else np.nan_to_num(values)


def _wholes(values: np.ndarray, rounding: float, printed: int | None) -> Wholes:
    size = len(values)
    if printed is not None:
        others = [member for member in range(size) if member != printed]
        if _adds_up(values[printed], values[others], rounding):
            return Wholes(dict.fromkeys(others, printed))
    hopeful = _as_one_whole(values, rounding, printed)
    if hopeful.parents:
        return hopeful
    found = _SumSearch(values, rounding, _ACCIDENT / size).run()
    branching = {parent for parent, parts in pd.Series(found.parents, dtype=int).value_counts().items() if parts > 1}
    if not branching - {printed}:  # two areas with the same numbers are a slip, and no nesting
        found = Wholes({part: parent for part, parent in found.parents.items() if parent in branching})
    if printed is None:
        found.suspect = None if hopeful.suspect in found.parents.values() else hopeful.suspect
        _add_near_whole(found, values)
    return found


def _as_one_whole(values: np.ndarray, rounding: float, printed: int | None) -> Wholes:
    """Believes weaker sums of neighbours too. They are right if they make one whole, which accidents would spoil."""
    size, sums = len(values), np.abs(values).sum(axis=1)
    largest = int(sums.argmax()) if printed is None else printed
    if not 1.9 * sums[largest] < sums.sum() < _MOST_LEVELS * sums[largest]:
        return Wholes()
    most_nested = 0
    for chance in _HOPES:
        found = _SumSearch(values, rounding, chance).run()
        outside, wholes = [top for top in found.tops(size) if top != largest], len(set(found.parents.values()))
        parts = [member for member, parent in found.parents.items() if parent == largest]
        if parts and wholes < size - 1 and sums[outside].sum() <= _FEW_OUTSIDE * sums[largest]:
            limit = _ACCIDENT / size if outside else _ACCIDENT * wholes**2
            is_sure = (printed is not None and not outside) or _chance(values[largest], values[parts]) < limit
            return replace(found, outside=[top for top in outside if sums[top]]) if is_sure else Wholes()
        if not found.parents:
            break
        most_nested = max(most_nested, len(found.parents))
    return Wholes(suspect=largest if most_nested > max(size / 2, 10) else None)


def _add_near_whole(found: Wholes, values: np.ndarray) -> None:
    """One large area can be as large as the rest together, but it is not a little larger than them at every age."""
    tops = sorted(found.tops(len(values)), key=lambda member: -values[member].sum())
    if len(tops) < 4:
        return
    whole, rest = values[tops[0]], values[tops[1:]].sum(axis=0)
    if not whole.sum():
        return
    if abs(whole.sum() - rest.sum()) > _NEAR * whole.sum():
        times = values.sum() / whole.sum()  # a list of several levels counts everyone once on each
        has_levels = 1.5 < times < _MOST_LEVELS and abs(times - round(times)) < 1e-5 and whole.sum() > 1e4
        wholes = set(found.parents.values())
        lacks_a_part = whole.sum() > 1e4 and (whole >= rest).all() and rest.sum() > _MOST_OF_IT * whole.sum()
        if has_levels or lacks_a_part or (len(wholes) > 2 and tops[0] not in wholes and times < _MOST_LEVELS):
            found.suspect = tops[0]
        return
    large = whole >= 20
    gaps = (whole - rest)[large] / whole[large]
    if large.sum() >= 10 and not rest[large].any() and tops[0] in found.parents.values():
        return  # the rest has other age groups, and may lie within the parts that were found
    is_very_near = large.sum() >= 5 and abs(gaps).max() < 1e-3
    if is_very_near or (
        large.sum() >= 10 and ((gaps >= 0).all() or (gaps == 0).mean() > 0.5 or np.median(abs(gaps)) < 1e-3)
    ):
        found.parents |= dict.fromkeys(tops[1:], tops[0])
    elif large.sum() < 10 or np.median(abs(gaps) * np.sqrt(whole[large])) < 0.5:  # closer than chance allows
        found.suspect = tops[0]


class _SumSearch:
    """Takes the members from the smallest up, so that a region is known before the country that it is a part of."""

    def __init__(self, values: np.ndarray, rounding: float, chance: float) -> None:
        """`chance` is the largest chance of an accident at which a sum of neighbours is believed."""
        self.values, self.rounding, self.chance = values, rounding, chance
        # Unequal weights make it rare for sizes to add up unless every cell does.
        self.sizes = (np.abs(values) * (1 + np.arange(values.shape[1]) * 0.618 % 1)).sum(axis=1)
        self.order = np.lexsort((-np.arange(len(values)), self.sizes))  # an only part comes after its whole
        self.free = np.zeros(len(values), bool)
        self.smallest_within = np.ones(len(values), int)

    def run(self) -> Wholes:
        found, dependent, may_be_whole = Wholes(), self._dependent(), self._may_be_whole()
        for member in self.order.tolist():
            divisions: list[np.ndarray] = []
            while may_be_whole[member] and (parts := self._parts(member, member in dependent)) is not None:
                divisions.append(parts)
                self.free[parts] = False
            if divisions:
                finest = max(divisions, key=lambda parts: self.smallest_within[parts].sum())
                found.parents |= dict.fromkeys(finest.tolist(), member)
                found.other_parts.update(part for parts in divisions if parts is not finest for part in parts.tolist())
                self.smallest_within[member] = self.smallest_within[finest].sum()
            self.free[member] = True
        for member in reversed(self.order.tolist()):
            if found.parents.get(member) in found.other_parts:
                found.other_parts.add(member)
                del found.parents[member]
        return found

    def _may_be_whole(self) -> np.ndarray:
        """A long list is searched only for the largest, and for those that cover a neighbour in every cell."""
        sizes, values = self.sizes, np.abs(self.values)
        if len(sizes) <= _MOST_SOLVED:
            return np.asarray(sizes > 0)
        steps = values[1:] - values[:-1]
        covers = np.append((steps <= 1).all(axis=1), False) | np.append(False, (steps >= -1).all(axis=1))
        return np.asarray((sizes > 0) & (covers | (sizes >= np.sort(sizes)[-_MOST_SOLVED])))

    def _parts(self, member: int, is_dependent: bool) -> np.ndarray | None:
        free = np.flatnonzero(self.free)
        if len(free) > _MOST_SOLVED:  # the parts of a small whole stand near it
            reach = 2 * _MOST_SOLVED if self.sizes[member] < self.sizes[self.order[-_MOST_SOLVED]] else len(free)
            place = int(np.searchsorted(free, member))
            free = free[max(place - reach, 0) : place + reach]
        for parts, is_beside in self._runs(member, free):
            if self._is_sum(member, parts, 1 if is_beside else len(self.values)):
                return parts
        if is_dependent and len(free) > 2:
            weights = np.linalg.lstsq(self.values[free].T, self.values[member], rcond=None)[0]
            parts = free[weights > 0.5]
            if len(parts) > 1 and self._is_sum(member, parts, 2.0 ** len(free)):
                return parts
        return None

    def _runs(self, member: int, free: np.ndarray) -> list[tuple[np.ndarray, bool]]:
        """Gives the unbroken runs of about the member's size, and whether each stands right beside it."""
        size, place = self.sizes[member], int(np.searchsorted(free, member))
        slack = 1e-4 * size + 3 * self.rounding * math.sqrt(self.values.shape[1] * len(free))
        reached = np.concatenate([[0], self.sizes[free].cumsum()])
        starts, wanted = np.arange(len(free)), reached[:-1] + size
        after = np.searchsorted(reached, wanted).clip(1, len(free))
        ends = np.where(abs(reached[after - 1] - wanted) < abs(reached[after] - wanted), after - 1, after)
        ends = np.searchsorted(reached, reached[ends], "right") - 1  # with the parts that have nobody
        gaps = abs(reached[ends] - wanted)
        is_beside = (starts <= place) & (place <= ends)
        fits = np.flatnonzero((gaps <= slack) & ((ends - starts > 1) | ((ends > starts) & (starts == place))))
        best = fits[np.lexsort((gaps[fits], starts[fits] != place, ~is_beside[fits]))][:_MOST_TRIED]
        return [(free[start : ends[start]], bool(is_beside[start])) for start in best]

    def _is_sum(self, member: int, parts: np.ndarray, tried: float) -> bool:
        whole, values = self.values[member], self.values[parts]
        if len(parts) == 1:
            return bool((whole == values[0]).all() and (self.chance >= min(_HOPES) or np.count_nonzero(whole) > 4))
        if not _adds_up(whole, values, self.rounding):
            return False
        return _chance(whole, values) < (self.chance if tried == 1 else _ACCIDENT / tried / len(self.values))

    def _dependent(self) -> set[int]:
        """Gives the members that are some mixture of smaller ones, where there are cells enough to tell."""
        members, cells = self.values.shape
        if members > min(_MOST_SOLVED, cells):
            return set()
        left_over = abs(np.linalg.qr(self.values[self.order].T).R.diagonal())
        # Chance alone leaves about the root of its size, so a small member cannot be told from a mixture.
        by_chance = np.sqrt(np.abs(self.values[self.order]).sum(axis=1) * (1 - np.arange(members) / cells))
        by_rounding = max(self.rounding, 0.5) * math.sqrt(members * cells)
        return set(self.order[left_over <= np.minimum(by_rounding, by_chance / 4)].tolist())


def _adds_up(whole: np.ndarray, parts: np.ndarray, rounding: float) -> bool:
    """Estimates are often rounded to whole persons one by one, so large counts may miss their sum by a few."""
    gaps = whole - parts.sum(axis=0)
    slack = max(rounding, 0.5) * (len(parts) + 1)
    in_all = 1e-4 * abs(whole).sum() + rounding * (len(parts) + 1) * math.sqrt(len(whole))
    is_close = bool(rounding) or abs(gaps).sum() <= 2e-3 * abs(whole).sum()
    return bool(is_close and (abs(gaps) <= slack).all() and abs(gaps.sum()) <= in_all)


def _chance(whole: np.ndarray, parts: np.ndarray) -> float:
    """Gives a rough chance that unrelated counts would come as close to the sum as these do."""
    total, everything = abs(whole).sum(), np.vstack([whole, parts])
    if not total:
        return 1.0
    # Round numbers, and numbers in a fixed proportion, have fewer ways to differ.
    step = max(int(np.gcd.reduce(everything.astype(np.int64), axis=None)), 1) if (everything % 1 == 0).all() else 1
    if len(whole) > 1 and np.allclose(parts, np.outer(parts.sum(axis=1) / total, whole), rtol=1e-9, atol=0):
        return 1.0
    gaps = (whole - parts.sum(axis=0)) / step
    of_size = min((2 * abs(gaps.sum()) + 1) * len(parts) * step / total, 1)
    of_cells = np.minimum((2 * abs(gaps) + 1) / (1 + 2 * np.sqrt(abs(whole) / step)), 1)
    return float(of_size * np.prod(np.sort(of_cells)[1:]))  # the sum settles one of the cells
