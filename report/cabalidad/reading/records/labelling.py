"""Numbers the names in a column, such as those of areas and of samples, as they are met."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from cabalidad.reading.records import limits
from cabalidad.reading.records.codes import CodeList
from cabalidad.reading.records.columns import cells_at
from cabalidad.reading.records.formats.table import Chunk
from cabalidad.reading.records.meanings import as_code, says_unknown
from cabalidad.reading.records.plan import AreaPart


class Names:
    """Numbers the names that one or several columns make up.

    Number 0 is the name "", which stands for one that is not known.
    """

    def __init__(
        self,
        parts: Sequence[AreaPart],
        heading: str,
        labels: Mapping[int, Mapping[str, str]] | None = None,
        code_lists: Sequence[CodeList] = (),
        limit: int = limits.AREAS,
        bounded: bool = False,
    ) -> None:
        """Starts with no names.

        Names beyond the limit are refused, unless they are `bounded`, and then count as not known.
        """
        self._parts, self._heading, self._labels, self._code_lists = parts, heading, labels or {}, code_lists
        self._limit, self._bounded = limit, bounded
        self._numbers = {"": 0}
        self._seen: dict[tuple[str, ...], int] = {}

    @property
    def names(self) -> np.ndarray:
        return np.array(list(self._numbers), object)

    def numbers(self, chunk: Chunk) -> np.ndarray | int:
        if not self._parts:
            return 0
        columns = [cells_at(chunk, part.position) for part in self._parts]
        codes, distinct = columns[0].codes, np.arange(len(columns[0].texts))
        shape = [max(len(cells.texts), 1) for cells in columns]
        if len(columns) > 1:
            codes, distinct = pd.factorize(np.ravel_multi_index([cells.codes for cells in columns], shape))
        occurs = np.bincount(codes, minlength=len(distinct)) > 0
        # What a shifted row has in this column may be anything, even a person's name, so it adds no name.
        is_unshifted = (
            occurs
            if chunk.shifted is None
            else np.isin(np.arange(len(distinct)), codes[~np.isin(chunk.rows, chunk.shifted)])
        )
        by_column = (
            [cells.texts[at] for at in positions.tolist()]
            for cells, positions in zip(columns, np.unravel_index(distinct[occurs], shape), strict=True)
        )
        numbers = np.zeros(len(distinct), np.int64)
        numbers[occurs] = [
            self._number(tuple(texts)) if may_add_name else self._seen.get(tuple(texts), 0)
            for may_add_name, *texts in zip(is_unshifted[occurs].tolist(), *by_column, strict=True)
        ]
        return numbers.take(codes)

    def _number(self, texts: tuple[str, ...]) -> int:
        if texts not in self._seen:
            if self._bounded and len(self._seen) >= self._limit:
                return 0
            number = self._numbers.setdefault(self._name(texts), len(self._numbers))
            limits.require_names(len(self._numbers) - 1, self._limit, self._heading)
            if len(self._seen) > 4 * self._limit:
                return number
            self._seen[texts] = number
        return self._seen[texts]

    def _name(self, texts: tuple[str, ...]) -> str:
        if any(not text or says_unknown(text) for text in texts):
            return ""
        codes = [_of_width(text, part.width) for text, part in zip(texts, self._parts, strict=True)]
        link = "" if all(part.width for part in self._parts) else " / "
        names = [
            code if part.width else self._labels.get(part.position, {}).get(as_code(code)) or code
            for code, part in zip(codes, self._parts, strict=True)
        ]
        meanings = (
            code_list.meaning_of(link.join(words)) for code_list in self._code_lists for words in (codes, names)
        )
        name = next((meaning for meaning in meanings if meaning is not None), link.join(names))
        return "" if not name or says_unknown(name) or any(map(says_unknown, names)) else name


def _of_width(text: str, width: int) -> str:
    """Pads or cuts a code to its width. A code that was kept as a number has lost its leading zeros."""
    if not text.isdigit() and as_code(text).isdigit():
        text = as_code(text)
    return (text.zfill(width) if text.isdigit() else text)[:width] if width else text
