"""Cuts the wanted columns out of a block of lines, as byte strings. The other cells are never decoded."""

import io
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable

Columns = dict[int, np.ndarray]
_CELL_BYTES = 128
"""The rest of a longer cell is not read."""
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], "<u8")
_LINE_FEED, _RETURN, _QUOTE = b'\n\r"'


class OpenQuote(Exception):
    """The block ends within a quoted cell, which begins in the row `row` of the block."""

    def __init__(self, row: int) -> None:
        self.row = row


def cut(block: bytes, separator: str, positions: Collection[int], width: int) -> Columns:
    """`width` is that of the header. The position after it may be asked for too, and shows rows that are too long."""
    return _cut_evenly(block, ord(separator), positions, width) or _parsed(block, separator, positions, width)


def _cut_evenly(block: bytes, separator: int, positions: Collection[int], width: int) -> Columns | None:
    """Serves the usual block, in which every line has as many separators, at a third of the cost of parsing it."""
    padded = block + bytes(_CELL_BYTES + 8)
    text = np.frombuffer(padded, np.uint8)
    if b'"' in block and np.count_nonzero(text == _QUOTE) % 2:
        return None
    is_line_end = text == _LINE_FEED
    rows = np.count_nonzero(is_line_end)
    ends = np.flatnonzero(is_line_end | (text == separator))
    cells = len(ends) // rows
    # With more cells than headings, the last of each line must be empty: else a quoted separator may be in every line.
    if cells not in (width, width + 1) or len(ends) % rows or not is_line_end[ends[cells - 1 :: cells]].all():
        return None
    if cells > width and (ends[width::cells] - ends[width - 1 :: cells] > 2).any():
        return None
    words = np.ndarray((len(padded) - 7,), "<u8", padded, strides=(1,))  # eight bytes from each place
    columns = {}
    for at in positions:
        if at >= cells:
            columns[at] = np.zeros(rows, "S8")
            continue
        start, end = (
            (ends[at - 1 :: cells] + 1 if at else np.append(0, ends[cells - 1 : -1 : cells] + 1)),
            ends[at::cells],
        )
        end = end - (text[end - 1] == _RETURN) if at == cells - 1 else end
        if text[start[0]] == _QUOTE:
            is_quoted = (text[start] == _QUOTE) & (text[end - 1] == _QUOTE)
            start, end = start + is_quoted, end - is_quoted
        lengths = end - start
        values = np.empty((rows, max(-(-min(int(lengths.max()), _CELL_BYTES) // 8), 1)), "<u8")
        for word in range(values.shape[1]):
            values[:, word] = words[start + 8 * word] & _MASKS.take(lengths - 8 * word, mode="clip")
        columns[at] = values.view(f"S{8 * values.shape[1]}").ravel()
    return columns


def _parsed(block: bytes, separator: str, positions: Collection[int], width: int) -> Columns:
    first_row = separator.encode() * width + b"\n"  # with a cell to spare
    try:
        frame = pd.read_csv(
            io.StringIO((first_row + block).decode("latin-1")),
            sep=separator,
            header=None,
            usecols=list(positions),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
        )
    except pd.errors.ParserError as error:
        if place := re.search(r"EOF inside string starting at row (\d+)", str(error)):
            raise OpenQuote(int(place[1])) from None
        raise Unreadable(_("The rows cannot be cut into cells.")) from None
    columns = {}
    for at in positions:
        codes, texts = pd.factorize(frame[at].to_numpy()[1:])
        values = np.array([text.encode("latin-1")[:_CELL_BYTES] for text in texts], "S")
        columns[at] = values.astype(f"S{-(-values.itemsize // 8) * 8}")[codes]
    return columns
