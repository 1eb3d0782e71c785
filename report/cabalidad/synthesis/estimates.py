"""All estimates as one long table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEXES
from cabalidad.methods.framework.result import Result

LABEL_COLUMNS = ["area", "sex", "period", "method", "indicator", "age"]
NUMBER_COLUMNS = ["value", "lower", "upper"]


def estimates_table(results: Sequence[Result], areas: Sequence[str]) -> pd.DataFrame:
    """In order of area and sex, then of the results. Labels are categorical; a figure that is NaN has no row."""
    area_index = pd.Index(areas)
    labels: list[tuple[str, ...]] = []
    pieces = [[np.empty(0, dtype)] for dtype in (np.int32, np.int32, float, float, float, bool)]
    for result in results:
        if result.failed.all():
            continue
        estimates, case = result.estimates, result.case
        values = np.concatenate([each.values for each in estimates], axis=1)
        kept = np.isfinite(values) & ~result.failed[:, None]
        rows, columns = np.nonzero(kept)
        doubtful = np.concatenate([each.doubtful for each in estimates], axis=1) | result.doubtful[:, None]
        lower, upper = (_bounds(result, side)[kept] for side in (0, 1))
        codes = area_index.get_indexer(pd.Index(result.areas))[rows], len(labels) + columns
        for piece, column in zip(pieces, (*codes, values[kept], lower, upper, doubtful[kept]), strict=True):
            piece.append(column.astype(piece[0].dtype, copy=False))
        fixed = (case.sex, case.period.label, result.method_id)
        labels += [(*fixed, each.indicator, age) for each in estimates for age in each.ages]

    area, label, *numbers, doubtful = (np.concatenate(piece) for piece in pieces)
    sex = np.array([SEXES.index(each[0]) for each in labels], dtype=np.int32)[label]
    order = np.argsort(area * len(SEXES) + sex, kind="stable")
    label = label[order]
    table: dict[str, object] = {"area": pd.Categorical.from_codes(area[order], area_index)}
    for position, name in enumerate(LABEL_COLUMNS[1:]):
        table[name] = pd.Categorical([each[position] for each in labels])[label]
    table |= {name: column[order] for name, column in zip(NUMBER_COLUMNS, numbers, strict=True)}
    table["status"] = pd.Categorical.from_codes(doubtful[order].astype(np.int8), pd.Index(["ok", "doubtful"]))
    return pd.DataFrame(table, copy=False)


def _bounds(result: Result, side: int) -> np.ndarray:
    parts = [
        each.bounds[side] if each.bounds else np.broadcast_to(np.nan, each.values.shape) for each in result.estimates
    ]
    return np.concatenate(parts, axis=1)
