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
_PADDING = bytes(_CELL_BYTES + 8)
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], "<u8")
_LINE_FEED, _RETURN, _QUOTE = b'\n\r"'


class OpenQuote(Exception):
    """The block ends within a quoted cell, which begins in the row `row` of the block."""

    def __init__(self, row: int) -> None:
        self.row = row


def cut(block: bytes, separator: str, positions: Collection[int], width: int) -> Columns:
    """Cuts out the columns at these positions.

    `width` is that of the header. The position after it may be asked for too, and shows rows that are too long.
    """
    return _cut_evenly(block, ord(separator), positions, width) or _parsed(block, separator, positions, width)


def _cut_evenly(block: bytes, separator: int, positions: Collection[int], width: int) -> Columns | None:
    """Serves the usual block, in which every line has as many separators, at a third of the cost of parsing it."""
    padded = b"".join((b"\n", block, _PADDING))  # with a line feed before it, the first line is like any other
    text, has_quotes = np.frombuffer(padded, np.uint8), b'"' in block
    if has_quotes and np.count_nonzero(text == _QUOTE) % 2:
        return None
    is_mark = text == _LINE_FEED
    rows = np.count_nonzero(is_mark) - 1
    is_mark |= text == separator
    marks = is_mark.nonzero()[0]
    cells, rest = divmod(len(marks) - 1, rows)
    if rest or cells not in (width, width + 1) or (text.take(marks[::cells]) != _LINE_FEED).any():
        return None
    # With more cells than headings, the last of each line must be empty: else a quoted separator may be in every line.
    if cells > width and (marks[cells::cells] - marks[width::cells] > 2).any():
        return None
    wanted = sorted(at for at in positions if at < width)
    # From here on, an array has a row for each wanted column.
    start, end = (np.array([marks[at + step :: cells][:rows] for at in wanted]) for step in (0, 1))
    start += 1
    if wanted[-1] == cells - 1:
        end[-1] -= text.take(end[-1] - 1) == _RETURN
    if has_quotes:
        is_quoted = (text.take(start) == _QUOTE) & (text.take(end - 1) == _QUOTE)
        start, end = start + is_quoted, end - is_quoted
    lengths = end - start
    words = np.ndarray((len(padded) - 7,), "V8", padded, strides=(1,))  # the eight bytes from each place
    first_words = words[start].view("<u8") & _MASKS.take(lengths, mode="clip")
    columns = {at: np.zeros(rows, "S8") for at in positions if at >= width}
    for row, (at, longest) in enumerate(zip(wanted, lengths.max(axis=1).tolist(), strict=True)):
        further = [
            words[start[row] + offset].view("<u8") & _MASKS.take(lengths[row] - offset, mode="clip")
            for offset in range(8, min(longest, _CELL_BYTES), 8)
        ]
        values = np.stack([first_words[row], *further], axis=1) if further else first_words[row]
        columns[at] = values.view(f"S{8 + 8 * len(further)}").ravel()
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
