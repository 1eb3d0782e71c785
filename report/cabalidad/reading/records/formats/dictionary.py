"""Numbers the distinct values of a column of bytes, so that each is decoded once for the whole file."""

import numpy as np
import pandas as pd

from cabalidad.reading.formats.decoding import as_utf8
from cabalidad.reading.formats.sheet import trimmed
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable
from cabalidad.reading.records.formats.table import Cells

_MOST_VALUES = 200_000
"""A dictionary with more values than this starts afresh, which keeps the memory flat where nearly every value is new.
"""
_SHORT = 1 << 16
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Dictionary:
    """Numbers the distinct values of one column.

    Its list of texts only grows, so that what was worked out for them need not be worked out again.
    """

    def __init__(self, context: ReadContext) -> None:
        self._context = context
        self._keys: pd.Index = pd.Index(np.zeros(0, np.uint64))
        self._texts: list[str] = []

    def cells(self, values: np.ndarray) -> Cells:
        """Numbers and decodes one chunk of the column. `values` are byte strings whose width is a multiple of eight."""
        if len(self._texts) > _MOST_VALUES:
            self._keys, self._texts = self._keys[:0], []
        values = _without_time_of_day(values)
        keys = _keys_of(values)
        codes = self._codes_of(keys)
        if len(new := np.flatnonzero(codes < 0)):
            new_codes, distinct = pd.factorize(keys[new])
            examples = np.zeros(len(distinct), np.intp)
            examples[new_codes] = new
            codes[new] = len(self._texts) + new_codes
            self._keys = self._keys.append(pd.Index(distinct))
            self._texts += [decoded(value, self._context) for value in values[examples].tolist()]
        return Cells(codes, self._texts)

    def _codes_of(self, keys: np.ndarray) -> np.ndarray:
        """Gives -1 for a new key. Most columns hold one value, or codes of a byte or two, and need no hashing."""
        least, most = (int(keys.min()), int(keys.max())) if len(keys) else (0, _SHORT + 1)
        if most - least > _SHORT:
            return self._keys.get_indexer(pd.Index(keys, copy=False))
        known = self._keys.to_numpy()
        within = np.flatnonzero((known >= least) & (known <= most))
        codes = np.full(most - least + 1, -1)
        codes[known[within] - np.uint64(least)] = within
        return codes.take((keys - np.uint64(least)).view(np.int64))

    def cells_of_field(self, field: np.ndarray) -> Cells:
        """Numbers and decodes a field of fixed width. `field` has a row of bytes for each record."""
        padded = np.zeros((len(field), -(-field.shape[1] // 8) * 8), np.uint8)
        padded[:, : field.shape[1]] = field
        return self.cells(padded.view(f"S{padded.shape[1]}").ravel())


def numbers_or_cells(values: np.ndarray, dictionary: Dictionary, decimal: str | None) -> Cells | np.ndarray:
    """Reads a column of weights as floats, or else as cells.

    Nearly every weight may differ, so they are kept out of the dictionary wherever all are plain numbers.
    """
    codes, distinct = pd.factorize(_keys_of(values), size_hint=1024)
    examples = np.zeros(len(distinct), np.intp)
    examples[codes] = np.arange(len(codes))
    texts = np.strings.replace(values[examples], b"." if decimal == "," else b",", b"") if decimal else values[examples]
    texts = np.strings.replace(texts, b",", b".")
    try:
        return np.where(np.strings.strip(texts) == b"", b"nan", texts).astype(float).take(codes)
    except ValueError:
        return dictionary.cells(values)


def decoded(value: bytes, context: ReadContext) -> str:
    """Decodes one cell. Each value is decoded on its own, since files that were joined may mix encodings."""
    if value.isascii():
        return value.decode().strip(' \t\r\n\0"')
    try:
        return trimmed(as_utf8(value, ReadContext(context.file, context.settings, context.areas)).decode()).strip('"')
    except (Unreadable, UnrecognizedTable):
        return value.decode("latin-1").strip()


def _without_time_of_day(values: np.ndarray) -> np.ndarray:
    """Cuts the time of day off the dates. With it, nearly every date would be a new value."""
    letters = values.view(np.uint8).reshape(len(values), values.itemsize)
    if values.itemsize < 16 or not (letters[:100, 13] == ord(":")).any():
        return values
    has_time = (letters[:, 13] == ord(":")) & ((letters[:, 10] == ord(" ")) | (letters[:, 10] == ord("T")))
    return np.where(has_time, values.astype("S10"), values)


def _keys_of(values: np.ndarray) -> np.ndarray:
    """Gives each value a 64-bit key.

    A value of up to eight bytes is its own key. Two longer ones share a key with a chance of one in 2⁶⁴.
    """
    words = np.ascontiguousarray(values).view(np.uint64).reshape(len(values), values.itemsize // 8)
    keys = words[:, 0] if words.shape[1] == 1 else words[:, 0].copy()
    for at in range(1, words.shape[1]):
        if not (word := words[:, at].copy()).any():
            break
        # Zero stays zero, so a short value has the same key whether or not longer ones are in its chunk.
        for _round in range(2):
            word *= _MIXER + np.uint64(2 * at)
            word ^= word >> np.uint64(32)
        keys ^= word
    return keys
