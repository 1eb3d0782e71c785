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
    chosen = [row for row in rows(table) if all(row[key] == label for key, label in where.items())]
    if not chosen:
        raise ValueError(f"{table} has no row with {where}")
    return np.array([float(row[name] or "nan") for row in chosen])
