"""Finds the records that two files share, from their counts alone."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _
from cabalidad.reading.records.tally import Tally

Counts = Mapping[tuple[Any, ...], float]

_BY_CHANCE = 1e-4
_CONTAINED, _ALIKE = 0.9, 0.5
_FEWEST = 20
_ADD = 'overlap = "add"'
_TIMING = ["registration_year", "month", "registration_month", "place", "sex"]
_AGES = ["registration_year", "area", "sex", "age"]


def are_same_records(one: Counts, other: Counts) -> bool:
    """Tells whether two sets of counts agree more closely than those of different people could.

    If records fell into either file by chance, each cell's (a − b)² / (a + b) would be 1 on average.
    """
    from scipy.special import chdtr

    cells = one.keys() | other.keys()
    distance = sum(
        (one.get(cell, 0) - other.get(cell, 0)) ** 2 / (one.get(cell, 0) + other.get(cell, 0)) for cell in cells
    )
    if not distance:
        return len(cells) >= 8
    return bool(chdtr(len(cells), distance) < _BY_CHANCE)


def counts_by(frame: pd.DataFrame, keys: list[str]) -> Counter[tuple[Any, ...]]:
    counts: Counter[tuple[Any, ...]] = Counter()
    for *cell, records in zip(*(frame[name].tolist() for name in (*keys, "records")), strict=True):
        counts[tuple(cell)] += records
    return +counts


def share_in_common(one: Counts, other: Counts) -> float:
    """Gives the share of the smaller set of counts that the other has too, cell by cell."""
    smaller = min(sum(one.values()), sum(other.values()))
    return sum(min(count, other.get(cell, 0)) for cell, count in one.items()) / smaller if smaller else 0


def tell_of_copy(tally: Tally, other: Tally, times: Sequence[object] = ()) -> None:
    seen = _("The file holds the same records as {other}, so they were counted once.", other=other.place)
    if times:
        seen = _(
            "Its records of {years} are also in {other}, so they were counted once.",
            years=list(times),
            other=other.place,
        )
    tally.context.warn("records_repeated", seen, _ADD)


def tell_of_likeness(tally: Tally, other: Tally, times: Sequence[object]) -> None:
    seen: Text = _(
        "The file was added to {other}, which covers the same time ({times}) and, as far as can be told, the same "
        "places. If the two are versions of one file, people are counted twice.",
        other=other.place,
        times=list(times),
    )
    tally.context.warn("records_added", seen, "ignore = true", _ADD)


def may_overlap(one: Tally, other: Tally) -> bool:
    return "add" not in (one.context.settings.overlap, other.context.settings.overlap)


def drop_repeated_events(tallies: Sequence[Tally]) -> None:
    """Drops the events that are in two files.

    Of the events of one year, and one year of registration, that two files share, the fuller file's are kept.
    """
    years = {tally: _ByYear(tally) for tally in tallies}
    for one, other in combinations(tallies, 2):
        shared = sorted(years[one].timing.keys() & years[other].timing.keys())
        if shared and may_overlap(one, other) and _compare(years[one], years[other], shared):
            years[one], years[other] = _ByYear(one), _ByYear(other)


class _ByYear:
    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        self.timing: dict[int, dict[tuple[Any, ...], float]] = defaultdict(dict)
        for (year, *cell), count in counts_by(tally.frames["timing"], ["year", *_TIMING]).items():
            self.timing[year][tuple(cell)] = count
        self.has_registration = bool(tally.frames["timing"]["registration_year"].any())

    def ages(self, year: int) -> Counts:
        counts = self.tally.frames["counts"]
        return counts_by(counts[counts["year"] == year], _AGES)

    def drop(self, year: int, registered: int | None) -> None:
        for name, frame in self.tally.frames.items():
            dropped = (frame["year"] == year) & (registered is None or frame["registration_year"] == registered)
            self.tally.frames[name] = frame[~dropped]


def _compare(one: _ByYear, other: _ByYear, years: list[int]) -> bool:
    """Returns whether any records were dropped."""
    timing = {year: _comparable(one.timing[year], other.timing[year]) for year in years}
    alike = [year for year in years if share_in_common(*timing[year]) > 0.1]
    same = [
        year
        for year in alike
        if are_same_records(*_on_common_ground(*timing[year]))
        or (
            share_in_common(*timing[year]) > _ALIKE
            and are_same_records(*_on_common_ground(*_comparable(one.ages(year), other.ages(year)), free=1))
        )
    ]
    is_copy = one.timing == other.timing and all(one.ages(year) == other.ages(year) for year in years)
    if is_copy or same:  # then a fragment that is too small to judge is a copy too, if it fits
        same = [year for year in years if year in same or share_in_common(*timing[year]) >= _CONTAINED]
    if doubtful := [year for year in alike if year not in same and _look_alike(*timing[year])]:
        tell_of_likeness(other.tally, one.tally, doubtful)
    lost: dict[_ByYear, list[int]] = {one: [], other: []}
    by_registration = one.has_registration and other.has_registration
    for year in same:
        slices = [_by_first(counts) for counts in timing[year]]
        common = sorted(slices[0].keys() & slices[1].keys())
        spare = sum(
            min(sum(by_registration_year[registered].values()) for by_registration_year in slices)
            for registered in common
        )
        if (
            sum(min(count, timing[year][1].get(cell, 0)) for cell, count in timing[year][0].items())
            < _CONTAINED * spare
        ):
            _refuse_partial_overlap(other.tally, one.tally, year)
            continue
        for registered in common:
            loser = one if sum(slices[0][registered].values()) < sum(slices[1][registered].values()) else other
            loser.drop(year, registered if by_registration else None)
            lost[loser] += [] if year in lost[loser] else [year]
    for loser, winner in ((one, other), (other, one)):
        if lost[loser]:
            tell_of_copy(loser.tally, winner.tally, () if loser.tally.frames["timing"].empty else lost[loser])
    return any(lost.values())


def _comparable(one: Counts, other: Counts) -> tuple[Counts, Counts]:
    """Blanks out each key that either file lacks, such as the month."""
    if not one or not other:
        return one, other
    width = len(next(iter(one)))
    given = [all(any(cell[at] for cell in counts) for counts in (one, other)) for at in range(width)]
    if all(given):
        return one, other
    merged: list[dict[tuple[Any, ...], float]] = [defaultdict(float), defaultdict(float)]
    for counts, target in zip((one, other), merged, strict=True):
        for cell, count in counts.items():
            target[tuple(key if is_given else 0 for key, is_given in zip(cell, given, strict=True))] += count
    return dict(merged[0]), dict(merged[1])


def _on_common_ground(one: Counts, other: Counts, free: int = 0) -> tuple[Counts, Counts]:
    """Keeps the months, places and so on that both have. The last `free` keys are kept whole."""
    width = len(next(iter(one), ())) - free
    common = [{cell[at] for cell in one} & {cell[at] for cell in other} for at in range(width)]

    def within(counts: Counts) -> Counts:
        return {cell: count for cell, count in counts.items() if all(cell[at] in common[at] for at in range(width))}

    return within(one), within(other)


def _look_alike(one: Counts, other: Counts) -> bool:
    return min(sum(one.values()), sum(other.values())) >= _FEWEST and share_in_common(one, other) > _ALIKE


def _by_first(counts: Counts) -> dict[int, dict[tuple[Any, ...], float]]:
    slices: dict[int, dict[tuple[Any, ...], float]] = defaultdict(dict)
    for cell, count in counts.items():
        slices[cell[0]][cell] = count
    return slices


def _refuse_partial_overlap(tally: Tally, other: Tally, year: int) -> None:
    seen = _(
        "The file shares some records of {year} with {other}, and each has others too, so they cannot be added up. "
        "That year was left out of both.",
        year=year,
        other=other.place,
    )
    advice = _("Remove the shared records from one of the files.")
    tally.context.findings.append(
        Finding("error", "records_overlap", seen, advice=advice, file=tally.place, period=str(year))
    )
    for either in (tally, other):
        either.frames = {name: frame[frame["year"] != year] for name, frame in either.frames.items()}
