"""The parts of a region, or of the whole, can show faults that its own tables would not."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cabalidad.common.findings import Finding
from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.nesting import some_of
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.study.members import Directory, Members, SeriesKey
from cabalidad.study.study import Study
from cabalidad.study.sums import Sum

_FLAWED_SHARE = 0.05
"""The wrong counts of its parts bear on a sum if they make up more than this share of it."""
_INQUIRIES = ("children", "parity", "orphanhood", "siblings", "widowhood")
_MISPLACED_SHARE = 0.2
"""Samples are unequal if this share of the answers must move to be spread like the people. Fertility moves fewer."""
_COMPARED = ("population", "deaths", "births")
_DIFFERENT_SHARE = 0.01
_ANOTHER_PLACE = 0.75
"""A parent that has less than this share of the counts of its parts is taken for a namesake of one of them."""


def inherited_warnings(sums: Sequence[Sum], of_parts: Iterable[Finding], own: Iterable[Finding]) -> Iterator[Finding]:
    """A sum inherits the warnings of wrong counts, which adding up can hide from the checks but does not mend.

    Other flaws are left to the checks of the sum itself: migration between its parts, for one, cancels out.
    """
    by_area: dict[str, list[Finding]] = {}
    for finding in filter(_finds_wrong_counts, of_parts):
        by_area.setdefault(finding.area, []).append(finding)
    known = {(finding.area, *_kind(finding)) for finding in filter(_finds_wrong_counts, own)}
    for summed in sums:
        alike: dict[tuple[str, ...], dict[str, Finding]] = {}
        for finding in (finding for name in summed.members.names for finding in by_area.get(name, ())):
            if (summed.area, *_kind(finding)) not in known and _was_added(finding, summed):
                alike.setdefault(_kind(finding), {}).setdefault(finding.area, finding)
        sizes = _sizes(summed) if alike else {}
        for flawed in alike.values():
            if (share := sum(sizes[name] for name in flawed)) > _FLAWED_SHARE:
                names = sorted(flawed, key=lambda name: -sizes[name])
                seen = _(
                    "Parts that make up about {share:.0%} of {area} have this warning: {parts}. In {part}: {seen}",
                    share=share,
                    area=summed.area,
                    parts=some_of(names),
                    part=names[0],
                    seen=flawed[names[0]].seen,
                )
                yield replace(flawed[names[0]], seen=seen, area=summed.area, flaws=WRONG_COUNTS, value="")


def _finds_wrong_counts(finding: Finding) -> bool:
    return finding.severity == "warning" and not set(WRONG_COUNTS).isdisjoint(finding.flaws)


def _kind(finding: Finding) -> tuple[str, ...]:
    return finding.check, finding.table, finding.sex, finding.period


def _was_added(finding: Finding, total: Sum) -> bool:
    """A finding about two censuses has their interval as its period, which is that of no series."""
    periods = [key.period.label for key in total.totals if key.table == finding.table]
    return any(not finding.period or period in finding.period for period in periods)


def _sizes(total: Sum) -> dict[str, float]:
    """Each part's share is taken from the table in which it is largest, since wrong counts may be far too low."""
    largest = np.max(list(_shares(total).values()), axis=0)
    return dict(zip(total.members.names, (largest / (largest.sum() or 1)).tolist(), strict=True))


def _shares(total: Sum, tables: Collection[str] = TABLES) -> dict[str, Array]:
    """The result is each part's share of the counts, in each of these tables that was added up."""
    position = {name: number for number, name in enumerate(total.members.names)}
    counts: dict[str, Array] = {}
    for key in (key for key in total.totals if key.table in tables):
        for addend, rows, names in total.members.having(key):
            own = counts.setdefault(key.table, np.zeros(len(position)))
            own[[position[name] for name in names]] += addend.totals[rows]
    return {table: own / (own.sum() or 1) for table, own in counts.items()}


def unequal_samples(total: Sum) -> Iterator[Finding]:
    """Answers may be spread over the parts very differently from the people, as in an unweighted survey."""
    shares = _shares(total, ("population", *_INQUIRIES))
    people = shares.pop("population", None)
    for table, answers in shares.items():
        if people is not None and abs(answers - people).sum() / 2 > _MISPLACED_SHARE:
            worst = int(abs(answers - people).argmax())
            seen = _(
                "{part} has {answers:.0%} of the counts of {area} in this table, but {people:.0%} of its people.",
                part=total.members.names[worst],
                area=total.area,
                answers=answers[worst],
                people=people[worst],
            )
            why = _("If the parts were sampled at different rates, their sum gives too much weight to some of them.")
            advice = _("Weight the counts of each part up to its population.")
            yield Finding("warning", "unequal_samples", seen, why, advice, table, total.area)


def against_their_parts(study: Study, directory: Directory) -> Iterator[Finding]:
    """The regions and the whole that the tables give are compared with the sums of their parts."""
    for area in sorted(study.given_areas & study.nesting.children.keys()):
        yield from _against_its_parts(area, directory.members([area]), directory.parts_of(area))


def _against_its_parts(area: str, itself: Members, parts: Members) -> Iterator[Finding]:
    own = itself.series_given()
    seen = _("{area} is in the tables, and was used as given instead of the sum of its parts.", area=area)
    yield Finding("note", "given_whole", seen, area=area)
    for table in dict.fromkeys(key.table for key in parts.series_given()):
        if all(key.table != table for key in own):
            seen = _("{area} lacks a table that its parts have: {table}.", area=area, table=TABLES[table].title)
            advice = _("Add its rows to that table, or remove them from the others to have the parts added up.")
            yield Finding("warning", "given_whole", seen, advice=advice, table=table, area=area)
    for key in (key for key in own if key.table in _COMPARED):
        given, added = _total(itself, key), _total(parts, key)
        if abs(given - added) > max(_DIFFERENT_SHARE * added, len(parts.names)):  # each count may have been rounded
            seen = _(
                "{area} has {given:,.0f}, but its parts add up to {added:,.0f}.", area=area, given=given, added=added
            )
            finding = Finding(
                "warning", "whole_differs", seen, table=key.table, area=area, sex=key.sex, period=key.period.label
            )
            if given < _ANOTHER_PLACE * added:
                advice = _("If this is one of the parts, give the whole or the region a name that no part has.")
                finding = replace(finding, severity="error", advice=advice)
            yield finding


def _total(members: Members, key: SeriesKey) -> float:
    """The total is NaN unless all the areas have a valid series of all ages."""
    totals = [
        addend.totals[rows]
        for addend, rows, _names in members.having(key)
        if not addend.has_errors and addend.span == (0, np.inf)
    ]
    is_complete = totals and sum(map(len, totals)) == len(members.names)
    return float(np.concatenate(totals).sum()) if is_complete else np.nan
