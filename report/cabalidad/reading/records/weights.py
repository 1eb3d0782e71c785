"""The columns that hold any positive number."""

import numpy as np
import pandas as pd

from cabalidad.reading.records.formats.table import Cells, Chunk


def numbers_at(chunk: Chunk, position: int) -> np.ndarray:
    """What is no number, or is negative, becomes NaN. A comma is a decimal mark, since weights are seldom grouped."""
    cells = chunk.columns[position]
    if isinstance(cells, Cells):
        texts = np.array([text.replace(",", ".") for text in cells.texts], object)
        cells = np.asarray(pd.to_numeric(texts, errors="coerce"), float)[cells.codes]
    return np.where(np.isfinite(cells) & (cells >= 0), cells, np.nan)
