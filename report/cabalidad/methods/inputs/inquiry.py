"""What the methods built on questions to respondents share: their case, their age groups and their sources."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.periods import Period
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Scope
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

WOMENS_AGE = _("Age of the women")
REFERENCE_DATE = _("Reference date")
YEARS_BEFORE = _("Years before")
DOUBTFUL = _("Doubtful")


@dataclass(frozen=True, eq=False)
class Inquiry(Case):
    """Holds one table of one census or survey."""

    table: Series


def inquiries(scope: Scope, table: str, sex: str | None = None) -> Iterator[Inquiry]:
    for series in scope.series(table, sex):
        yield Inquiry(scope, series.period, (series,), series)


def five_year_span(first: int, last: int) -> Ages:
    """Gives the closed groups that start from `first` to `last`."""
    return Ages.cut_at(range(first, last + 1, 5), last + 5)


CHILDBEARING = five_year_span(15, 45)


def by_group(series: Series, values: Array, ages: Ages) -> Array:
    """Adds one of the series' columns into these groups. NaN for a group that the table does not give whole."""
    return series.ages.sum_into(values, ages)


def census_women(scope: Scope, day: Period) -> Array | None:
    """Gives the women of childbearing age in the census of that day, if it gives them all."""
    for census in scope.series("population", "female"):
        if census.period == day and not census.has_errors and census.ages.merges_into(CHILDBEARING):
            return census.merged(CHILDBEARING).counts
    return None


def refuse(result: Result, where: Mask, check: str, reason: Text) -> None:
    """Fails the areas that lack some data. If all do, the method does not apply, and that is no warning."""
    if where.all():
        raise CannotEstimate(reason)
    result.fail(where, check, reason)


def only_rows(shown: Mask, columns: Sequence[Column]) -> list[Column]:
    return [
        replace(column, values=[column.values[row] for row in np.flatnonzero(shown).tolist()]) for column in columns
    ]


def labels_where(labels: Sequence[str], marked: Mask) -> np.ndarray:
    """Lists for each area the labels that are marked in its row, to fill a placeholder of a Text."""
    lists = np.empty(len(marked), object)
    lists.fill([])
    for area in np.flatnonzero(marked.any(axis=-1)):
        lists[area] = list(compress(labels, marked[area]))
    return lists


def text_by_area(where: ArrayLike, chosen: Text, otherwise: Text) -> Text:
    """Each area gets one of two texts."""
    mask = np.asarray(where, bool)
    if mask.all() or not mask.any():
        return chosen if mask.all() else otherwise
    texts = [(chosen if first else otherwise).at(area) for area, first in enumerate(mask.tolist())]
    return Text("{text}", {"text": np.array(texts, object)})


def option_of(result: Result, method_id: str, option: str, sex: str | None = None) -> float | None:
    """Gives what the user set for another method, so that one value need not be typed twice."""
    return getattr(result.case.scope.options(sex, method_id), option)
