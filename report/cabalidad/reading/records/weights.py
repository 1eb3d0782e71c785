"""Reads the columns of weights, which may hold any positive number."""

import numpy as np
import pandas as pd

from cabalidad.reading.records.formats.table import Cells, Chunk


def numbers_at(chunk: Chunk, position: int, decimal: str | None = None) -> np.ndarray:
    """Reads a column as floats.

    What is no number, or is negative, becomes NaN. Either mark is the decimal one, unless that is given.
    """
    cells = chunk.columns[position]
    if isinstance(cells, Cells):
        marks = str.maketrans({",": "."} | ({"." if decimal == "," else ",": ""} if decimal else {}))
        texts = np.array([text.translate(marks) for text in cells.texts], object)
        cells = np.asarray(pd.to_numeric(texts, errors="coerce"), float)[cells.codes]
    return np.where(np.isfinite(cells) & (cells >= 0), cells, np.nan)
