"""Turns simulated arrays into rows of the clean form."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd

from cabalidad.common.periods import Period
from cabalidad.demography.arrays import Array
from cabalidad.study.ages import Ages

TWO_SEXES = ("female", "male")


def day_of(decimal_year: float) -> date:
    year = int(decimal_year)
    return date(year, 1, 1) + timedelta(int((decimal_year - year) * (date(year + 1, 1, 1) - date(year, 1, 1)).days))


def span_columns(first: float, second: float) -> dict[str, str]:
    period = Period(day_of(first), day_of(second) - timedelta(1))
    return {"start": str(period.start), "end": str(period.end)}


def area_names(count: int) -> list[str]:
    """One population has no area."""
    return [f"Z{number:0{len(str(count))}}" for number in range(1, count + 1)] if count > 1 else [""]


def grouped(single_ages: Array, ages: Ages) -> Array:
    end = None if ages.open_age is not None else int(ages.ends[-1])
    return np.add.reduceat(single_ages[..., :end], ages.starts.astype(int), axis=-1)


def long_table(axes: Mapping[str, Sequence[object] | np.ndarray], **values: Array) -> pd.DataFrame:
    """`axes` names and labels the arrays' axes after the first, which is the area."""
    areas = area_names(len(next(iter(values.values()))))
    labels = {"area": areas} | {name: list(axis) for name, axis in axes.items()}
    table = pd.MultiIndex.from_product(list(labels.values()), names=list(labels)).to_frame(index=False)
    for name, array in values.items():
        flat = array.ravel()
        table[name] = flat.astype(np.int64) if (flat == flat.round()).all() else flat
    return table if len(areas) > 1 else table.drop(columns="area")


def with_labels(table: pd.DataFrame, **labels: str) -> pd.DataFrame:
    """Adds columns that are the same on every row, after the area."""
    for position, (name, label) in enumerate(labels.items(), start="area" in table):
        table.insert(position, name, label)
    return table
