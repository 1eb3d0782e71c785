"""Adds up one table, sex and period over several areas, whatever age groups each of them has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from cabalidad.common.tables import TableKind
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.study.ages import Ages
from cabalidad.study.series import RATE_WEIGHTS, Series

_BASES = {
    "children": ("women", "children_born"),
    "orphanhood": ("respondents",),
    "siblings": ("reached_15",),
    "widowhood": ("ever_married",),
}
"""Lists the columns that hold 1, 100 or 1,000 at every age where a table was typed from published proportions."""
_FEWEST_EQUAL_BASES = 2
_ALL_AGES = (0, math.inf)


@dataclass(frozen=True, eq=False)
class Addend:
    """Holds the series that one stack has of a table, sex and period: one, or one for each parity or cohort."""

    several: tuple[Series, ...]

    @property
    def kind(self) -> TableKind:
        return self.several[0].kind

    @cached_property
    def has_errors(self) -> bool:
        return any(series.has_errors for series in self.several)

    @cached_property
    def groupings(self) -> frozenset[Ages]:
        return frozenset(series.ages for series in self.several)

    @cached_property
    def span(self) -> tuple[float, float]:
        """Gives the ages that it speaks of.

        Within them a row that is left out is a zero, as is any group of mothers.
        """
        if self.kind.name == "births":
            return _ALL_AGES
        return min(ages.first for ages in self.groupings), max(ages.ends[-1] for ages in self.groupings)

    @cached_property
    def totals(self) -> Array:
        """Gives each area's total in the first column that every row must have."""
        column = next(name for name in self.kind.values if name not in self.kind.optional)
        return np.sum(
            [abs(series.values[column]).sum(axis=-1) + series.unknown[column] for series in self.several], axis=0
        )

    @cached_property
    def holds_proportions(self) -> Mask:
        series = self.several[0]
        has_round_base = np.zeros(len(series.counts), bool)
        for name in _BASES.get(self.kind.name, ()) if len(series.ages) >= _FEWEST_EQUAL_BASES else ():
            base = series.values[name]
            has_round_base |= (base == base[:, :1]).all(axis=-1) & np.isin(base[:, 0], 10.0 ** np.arange(10))
        return has_round_base


@dataclass(frozen=True)
class Total:
    ages: Ages
    values: dict[str, Array]
    """Each array has a row for each parity or cohort in `parts`, and a column for each age group and one for unknown
    ages.
    """
    parts: list[str]
    lost_ages: bool
    """Some areas have ages that others lack, and those ages were left out."""


def added(addends: Sequence[tuple[Addend, np.ndarray]]) -> Total | None:
    """Adds up the given rows of each addend, or gives None if they have no ages in common."""
    kind = addends[0][0].kind
    spans = {addend.span for addend, _rows in addends}
    first, end = max(start for start, _end in spans), min(end for _start, end in spans)
    ages = _common_groups(frozenset().union(*(addend.groupings for addend, _rows in addends)), first, end)
    if not len(ages):
        return None
    parts = sorted({series.part for addend, _rows in addends for series in addend.several})
    values = {name: np.zeros((len(parts), len(ages) + 1)) for name in kind.values}
    for addend, rows in addends:
        for series in addend.several:
            kept, targets = _places(series.ages, ages)
            for name in kind.values:
                known, unknown = series.values[name][rows], series.unknown[name][rows]
                if weight := RATE_WEIGHTS.get(name):
                    known, unknown = known * series.values[weight][rows], 0 * unknown
                if not kept.all():  # some of those of unknown age belong to the ages that are left out
                    unknown = unknown * np.nan_to_num(divide(known[:, kept].sum(axis=-1), known.sum(axis=-1)))
                total = values[name][parts.index(series.part)]
                np.add.at(total, targets, known[:, kept].sum(axis=0))
                total[-1] += unknown.sum()
    for rate, weight in RATE_WEIGHTS.items():
        if rate in values:
            values[rate] = np.nan_to_num(divide(values[rate], values[weight]))
    return Total(ages, values, parts, lost_ages=len(spans) > 1)


@lru_cache(maxsize=4096)
def _common_groups(groupings: frozenset[Ages], first: float, end: float) -> Ages:
    """Gives the finest groups between two ages that cut through no group of any of these."""
    groups = {group for ages in groupings for group in ages.groups}
    edges = sorted(edge for edge in {edge for group in groups for edge in group} if first <= edge <= end)
    shared = [edge for edge in edges if not any(start < edge < stop for start, stop in groups)]
    return Ages(tuple((int(start), stop) for start, stop in pairwise(shared)))


@lru_cache(maxsize=4096)
def _places(grouping: Ages, common: Ages) -> tuple[Mask, np.ndarray]:
    """Tells which of its own groups lie within the common ones, and in which of those each lies."""
    kept = (grouping.starts >= common.first) & (grouping.ends <= common.ends[-1])
    return kept, np.searchsorted(common.starts, grouping.starts[kept], "right") - 1
