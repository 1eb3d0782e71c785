"""All estimates as one long table, whole or some areas at a time."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEXES
from cabalidad.methods.framework.result import Result

LABEL_COLUMNS = ["area", "sex", "period", "method", "indicator", "age"]
NUMBER_COLUMNS = ["value", "lower", "upper"]
_ROWS_AT_ONCE = 500_000


class Estimates:
    """Builds the table in order of area and sex, and then of the results.

    Labels are categorical, and a value that is NaN has no row.
    """

    def __init__(self, results: Sequence[Result], areas: Sequence[str]) -> None:
        self._areas = pd.Index(areas)
        self._results = sorted((result for result in results if not result.failed.all()), key=_sex_order)
        stacks = {result.case.scope.stack for result in self._results}
        self._positions = {stack: self._areas.get_indexer(pd.Index(stack.areas)) for stack in stacks}
        numbered: dict[tuple[str, ...], int] = {}
        self._codes = [
            np.array([numbered.setdefault(label, len(numbered)) for label in _labels(result)])
            for result in self._results
        ]
        self._labels = {
            name: pd.Categorical([label[at] for label in numbered]) for at, name in enumerate(LABEL_COLUMNS[1:])
        }

    def whole(self) -> pd.DataFrame:
        return self._of_areas(0, len(self._areas))

    def in_parts(self) -> Iterator[pd.DataFrame]:
        """Yields the table some areas at a time, since a national study has tens of millions of rows."""
        cells = sum(len(codes) * len(result.case) for codes, result in zip(self._codes, self._results, strict=True))
        step = max(1, len(self._areas) * _ROWS_AT_ONCE // max(cells, 1))
        for first in range(0, max(len(self._areas), 1), step):
            yield self._of_areas(first, first + step)

    def _of_areas(self, first: int, end: int) -> pd.DataFrame:
        pieces = [[np.empty(0, dtype)] for dtype in (np.int32, np.int32, float, float, float, np.int8)]
        spans = {stack: slice(*np.searchsorted(at, [first, end])) for stack, at in self._positions.items()}
        for result, codes in zip(self._results, self._codes, strict=True):
            stack = result.case.scope.stack
            if spans[stack].start < spans[stack].stop:
                rows, columns, *numbers = _cells(result, spans[stack])
                found = (self._positions[stack][spans[stack]][rows], codes[columns], *numbers)
                for piece, column in zip(pieces, found, strict=True):
                    piece.append(column.astype(piece[0].dtype, copy=False))
        area, label, *numbers, doubtful = (np.concatenate(piece) for piece in pieces)
        order = np.argsort(area, kind="stable")
        table = {
            "area": pd.Categorical.from_codes(area[order], self._areas),
            **{name: column[label[order]] for name, column in self._labels.items()},
            **{name: column[order] for name, column in zip(NUMBER_COLUMNS, numbers, strict=True)},
            "status": pd.Categorical.from_codes(doubtful[order], pd.Index(["ok", "doubtful"])),
        }
        return pd.DataFrame(table, copy=False)


def _sex_order(result: Result) -> int:
    return SEXES.index(result.case.sex)


def _labels(result: Result) -> list[tuple[str, ...]]:
    fixed = (result.case.sex, result.case.period.label, result.method_id)
    return [(*fixed, estimate.indicator, age) for estimate in result.estimates for age in estimate.ages]


def _cells(result: Result, areas: slice) -> tuple[np.ndarray, ...]:
    """Gives the row and column of each estimate that has a value, then the value, its bounds and whether it is
    doubtful.
    """
    estimates = result.estimates
    values = np.concatenate([estimate.values[areas] for estimate in estimates], axis=1)
    kept = np.isfinite(values) & ~result.failed[areas, None]
    doubtful = (
        np.concatenate([estimate.doubtful[areas] for estimate in estimates], axis=1) | result.doubtful[areas, None]
    )
    bounds, start = np.full((2, *values.shape), np.nan), 0
    for estimate in estimates:
        if estimate.bounds:
            bounds[..., start : start + len(estimate.ages)] = [side[areas] for side in estimate.bounds]
        start += len(estimate.ages)
    bounds[~np.isfinite(bounds)] = np.nan
    return (*np.nonzero(kept), values[kept], bounds[0][kept], bounds[1][kept], doubtful[kept])
