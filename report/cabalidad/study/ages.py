"""Defines sets of age groups."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from cabalidad.common.age_labels import age_label
from cabalidad.demography.arrays import Array, Mask, sum_groups


@dataclass(frozen=True)
class Ages:
    """Holds age groups in rising order. Each runs from its start up to, but not including, its end."""

    groups: tuple[tuple[int, float], ...]

    @classmethod
    def cut_at(cls, starts: Iterable[int], end: float = math.inf) -> "Ages":
        edges = [int(start) for start in starts]
        return cls(tuple(zip(edges, [*edges[1:], end], strict=True)) if edges else ())

    @classmethod
    def five_years(cls, open_age: int, first: int = 0) -> "Ages":
        return cls.cut_at(range(first, open_age + 1, 5))

    def __len__(self) -> int:
        return len(self.groups)

    @cached_property
    def starts(self) -> Array:
        return np.array([start for start, _end in self.groups], dtype=float)

    @cached_property
    def ends(self) -> Array:
        return np.array([end for _start, end in self.groups], dtype=float)

    @property
    def widths(self) -> Array:
        return self.ends - self.starts

    @cached_property
    def labels(self) -> list[str]:
        return [age_label(start, end) for start, end in self.groups]

    @property
    def first(self) -> int:
        return self.groups[0][0]

    @property
    def open_age(self) -> int | None:
        return self.groups[-1][0] if self.groups and math.isinf(self.groups[-1][1]) else None

    @property
    def has_gaps(self) -> bool:
        return bool((self.starts[1:] != self.ends[:-1]).any())

    @property
    def covers_all(self) -> bool:
        return self.open_age is not None and self.first == 0 and not self.has_gaps

    def index(self, start: int) -> int:
        """Gives the position of the group that starts at this age."""
        return [first for first, _end in self.groups].index(start)

    def merges_into(self, target: "Ages") -> bool:
        """Tells whether every group of the target is made of whole groups of these, with none missing."""
        return bool(_whole_groups(self, target).all())

    def sum_into(self, values: Array, target: "Ages") -> Array:
        """Adds values in these groups into those of the target. A group that they do not give whole is NaN."""
        totals = sum_groups(values, self.starts, target.starts, target.ends)
        totals[..., ~_whole_groups(self, target)] = np.nan
        return totals


@lru_cache(maxsize=4096)
def _whole_groups(ages: Ages, target: Ages) -> Mask:
    def is_whole(start: int, end: float) -> bool:
        parts = Ages(tuple(group for group in ages.groups if start <= group[0] and group[1] <= end))
        return len(parts) > 0 and parts.first == start and parts.groups[-1][1] == end and not parts.has_gaps

    return np.array([is_whole(start, end) for start, end in target.groups], bool)


@lru_cache(maxsize=4096)
def common_ages(*several: Ages) -> Ages:
    """Gives the finest groups that each of these can be merged into, over the span that they share."""
    edges = sorted(set.intersection(*({edge for group in ages.groups for edge in group} for ages in several)))
    groups = [(int(start), end) for start, end in pairwise(edges)]
    return Ages(tuple(group for group in groups if all(ages.merges_into(Ages((group,))) for ages in several)))
