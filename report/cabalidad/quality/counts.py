"""These functions find the series that the checks look at, and regroup their counts. No group is ever split."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby

import numpy as np

from cabalidad.demography.arrays import Array, sum_groups
from cabalidad.quality.declaration import CheckContext
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack


def valid_series(stack: Stack, table: str, sex: str) -> list[Series]:
    """The series come in order of period, without those that hold errors."""
    return [series for series in stack.series(table, sex) if not series.has_errors]


def given_series(context: CheckContext) -> Iterator[tuple[Stack, Series]]:
    """This yields every valid series of the table, but no sum of the sexes that the study did not give."""
    for stack in context.study.stacks:
        for series in stack.given:
            if series.kind is context.table.kind and not series.has_errors:
                yield stack, series


def in_a_row(stack: Stack, table: str, sex: str) -> list[Series]:
    """These given series last about a year or more, have the commonest span of ages, and do not overlap."""
    several = [series for series in valid_series(stack, table, sex) if not series.added_from]
    spans = [(series.ages.first, series.ages.ends[-1]) for series in several]
    usual = max(spans, key=spans.count, default=None)
    run: list[Series] = []
    for series, span in zip(several, spans, strict=True):
        comparable = span == usual or series.kind.name == "births"  # an empty group of mothers is often left out
        if comparable and series.period.years > 0.9 and not (run and run[-1].period.overlaps(series.period)):
            run.append(series)
    return run


def sex_pairs(context: CheckContext) -> Iterator[tuple[Stack, Series, Series]]:
    """This yields the males and the females of each period."""
    for stack, males in given_series(context):
        if males.sex == "male":
            for females in valid_series(stack, males.kind.name, "female"):
                if females.period == males.period:
                    yield stack, males, females


@lru_cache(maxsize=1024)
def shared_groups(*several: Ages, first: float = 0, end: float = math.inf, step: int = 5) -> Ages:
    """These are the finest groups from `first` to `end` that all the ages allow, cut only at multiples of `step`."""
    shared = set.intersection(*({edge for group in ages.groups for edge in group} for ages in several))
    edges = sorted(edge for edge in shared if first <= edge <= end and (math.isinf(edge) or edge % step == 0))
    return Ages.cut_at(map(int, edges[:-1]), edges[-1]) if edges else Ages(())


def even_groups(*several: Ages, first: int, end: float, width: int = 5) -> Ages:
    """The groups have this width, and go from `first` as far towards `end` as all these ages allow."""
    groups = shared_groups(*several, first=first, end=end, step=width).groups
    count = next((n for n, group in enumerate(groups) if group != (first + n * width, first + (n + 1) * width)), None)
    return Ages(groups[:count])


@lru_cache(maxsize=1024)
def longest_run(*several: Ages, width: int) -> Ages:
    """The result is the longest unbroken run of groups of this width that all these ages allow."""
    groups = shared_groups(*several, step=width).groups
    runs = [tuple(run) for even, run in groupby(groups, lambda group: group[1] - group[0] == width) if even]
    return Ages(max(runs, key=len, default=()))


def totals(series: Series, ages: Ages, column: str | None = None) -> Array:
    """This adds a column into groups whose limits the series has. By default it takes the prorated counts."""
    values = series.counts if column is None else series.values[column]
    return sum_groups(values, series.ages.starts, ages.starts, ages.ends)


def in_records(series: Series, counts: Array) -> Array:
    """This turns weighted counts, with a row per area, into the numbers of records on which chance acts."""
    return (counts.T * series.sampling_fraction).T


def between(series: Series, first: int, end: float) -> Array | None:
    """The result is the count from one exact age to another, if the series has both limits."""
    ages = series.ages
    return totals(series, Ages(((first, end),)))[:, 0] if first in ages.starts and end in ages.ends else None


def from_birth(series: Series, ages: Ages) -> Array:
    """The counts, in groups of one width, are put at the positions that they would have if they began at age 0."""
    return np.pad(totals(series, ages), ((0, 0), (ages.first // int(ages.widths[0]), 0)), constant_values=np.nan)


def younger_than(series: Series, ages: Array) -> Array:
    """This counts those below each exact age, spreading a group evenly. Nobody of an open group is counted."""
    return np.stack(
        [(series.counts * np.clip((age - series.ages.starts) / series.ages.widths, 0, 1)).sum(axis=-1) for age in ages],
        axis=-1,
    )
