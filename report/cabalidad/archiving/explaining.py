"""Sorts the differences between an earlier release's estimates and today's by what accounts for them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import pandas as pd

from cabalidad.archiving import revisions
from cabalidad.archiving.changes import indicators_of
from cabalidad.archiving.revisions import Revision
from cabalidad.common.findings import Finding
from cabalidad.common.release import EARLIER_VERSIONS
from cabalidad.common.text import unaccented


@dataclass(frozen=True)
class Differences:
    """Holds the changed estimates, by what accounts for them. The tables have the columns of changes.COLUMNS."""

    unexplained: pd.DataFrame = field(default_factory=pd.DataFrame)
    revised: dict[Revision, pd.DataFrame] = field(default_factory=dict)
    further: int = 0
    """Counts the figures of methods and indicators that the archive does not have at all."""
    doubts: int = 0
    """Counts the estimates that keep their value, but gain or lose the mark of doubt."""


def explained(
    changes: pd.DataFrame,
    archived: pd.DataFrame,
    release: str,
    findings: Sequence[Finding],
    settings: Collection[str] = (),
    read_anew: bool = False,
) -> Differences:
    """Sorts the changes by the revision that accounts for each.

    `archived` holds the estimates that `release` gave, and `findings` are those of today's analysis.

    `settings` are the keys that study.toml gives for its files, if those are now read otherwise than they were.
    `read_anew` says whether they are.
    """
    if release not in EARLIER_VERSIONS or changes.empty:
        return Differences(changes)
    is_doubt = changes["name"].str.endswith(" status")
    rest, revised = changes[~is_doubt], {}
    # A reason that is particular to this study says more than one that holds for all.
    for revision in sorted(_revisions_since(release), key=lambda revision: not (revision.finding or revision.settings)):
        if revision.settings and not set(revision.settings) & set(settings):
            continue
        if revision.read_anew and not read_anew:
            continue
        covered = _covered(rest, revision, findings)
        if covered.any():
            revised[revision], rest = rest[covered], rest[~covered]
    known = pd.MultiIndex.from_frame(archived[["method", "indicator"]].drop_duplicates().astype(str))
    is_further = ~pd.MultiIndex.from_arrays([rest["source"], indicators_of(rest)]).isin(known)
    return Differences(rest[~is_further], revised, int(is_further.sum()), int(is_doubt.sum()))


def _revisions_since(release: str) -> list[Revision]:
    up_to_then = EARLIER_VERSIONS[: EARLIER_VERSIONS.index(release) + 1]
    return [revision for revision in revisions.REVISIONS if revision.release not in up_to_then]


def _covered(changes: pd.DataFrame, revision: Revision, findings: Sequence[Finding]) -> pd.Series:
    covered = pd.Series(True, changes.index)
    if revision.methods:
        covered &= changes["source"].isin(revision.methods)
    if revision.indicators:
        covered &= indicators_of(changes).isin(revision.indicators)
    if revision.finding:
        areas = {_spelling(finding.area) for finding in findings if finding.check == revision.finding}
        is_everywhere = "" in areas or (areas and revision.in_all_areas)
        if not is_everywhere:
            covered &= changes["area"].isin([area for area in changes["area"].unique() if _spelling(area) in areas])
    return covered


def _spelling(area: str) -> str:
    """Gives the key by which an area's name is compared.

    An earlier release may have kept NORTE apart from Norte. estimates.csv puts an apostrophe before some names.
    """
    return " ".join(unaccented(area.removeprefix("'")).casefold().split())
