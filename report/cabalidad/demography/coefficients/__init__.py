"""Published coefficients, one CSV file per table. Their credits are in docs/methods."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from cabalidad.demography.arrays import Array


@cache
def rows(table: str) -> tuple[dict[str, str], ...]:
    with (Path(__file__).parent / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def column(table: str, name: str, **where: str) -> Array:
    """Gives the numbers of one column, in the rows that have the given labels. A blank is NaN."""
    chosen = rows(table)
    for key, label in where.items():
        if label not in (labels := dict.fromkeys(row[key] for row in chosen)):
            raise ValueError(f"{key} must be one of {', '.join(map(repr, labels))}, not {label!r}")
        chosen = tuple(row for row in chosen if row[key] == label)
    return np.array([float(row[name] or "nan") for row in chosen])
