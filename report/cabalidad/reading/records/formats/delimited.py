"""Records between separators, parsed by pandas block by block."""

import io
import re
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.formats.decoding import wide_encoding
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.records.formats.table import Cells, Chunk, RecordTable, TextDecoder
from cabalidad.reading.records.formats.text import LONGEST_ROW, blocks_of_lines
from cabalidad.reading.records.packing import Part
from cabalidad.reading.records.recognising import header_of_sheet, quotable_headings


def delimited_table(part: Part, sample: Sheet, context: ReadContext) -> RecordTable:
    """`sample` holds the first rows."""
    header = header_of_sheet(sample, part.path.name, context.settings)

    def chunks(coded: Collection[int], weights: Collection[int]) -> Iterator[Chunk]:
        assert header
        filled = [
            at for row in (sample.head if not header.row else [header.headings]) for at, text in enumerate(row) if text
        ]
        width = max([*filled, *coded, *weights]) + 1
        has_commas = any(re.fullmatch(r"\d+,\d+", row[at]) for row in sample.head for at in weights)
        parser = _Parser(sample.separator, width, coded, weights, "," if has_commas else ".", context)
        before, pending = 0, b""
        for block in blocks_of_lines(part, parser.wide_encoding(part)):
            if not before and not pending:
                before = header.row
                block = _without_rows(block, header.row)
            pending += block
            if (frame := parser.frame(pending)) is None:  # the block ends within a quoted cell
                if len(pending) > LONGEST_ROW:
                    break
                continue
            rows, columns = np.arange(before, before + len(frame)) + 1, parser.columns(frame)
            table.overlong.add(rows[frame[width].notna().to_numpy()])
            if b'"' in pending:
                table.joined_lines += max(pending.count(b"\n") - len(frame), 0)
            before, pending = before + len(frame), b""
            yield Chunk(rows, columns, part.done)
        if pending:
            raise Unreadable(_("A quote is opened and never closed."), row=before + parser.unclosed_row)

    table = RecordTable(header, chunks, quotable_headings(sample.head), is_list_of_people=True)
    return table


class _Parser:
    def __init__(
        self,
        separator: str,
        width: int,
        coded: Collection[int],
        weights: Collection[int],
        decimal: str,
        context: ReadContext,
    ) -> None:
        self._separator, self._width, self._context = separator, width, context
        self._coded, self._weights = sorted(coded), sorted(set(weights) - set(coded))
        self._decimal = context.settings.decimal or decimal
        # This first row has a cell to spare, in which a row with a separator too many shows. Its words keep pandas
        # from turning a column of digits into numbers, and 01 into 1.
        cells = ["" if at in self._weights else "word" for at in range(width + 1)]
        self._first_row = separator.join(cells).encode() + b"\n"
        self._decode = TextDecoder(context)
        self._is_ascii = True
        self.unclosed_row = 1

    def wide_encoding(self, part: Part) -> str:
        given = self._context.settings.encoding
        wide = given if given.startswith(("utf-16", "utf-32")) else wide_encoding(part.start(400))
        if wide:
            settings = self._context.settings.model_copy(update={"encoding": "utf-8"})
            self._decode = TextDecoder(ReadContext(self._context.file, settings, self._context.areas))
        return wide

    def frame(self, block: bytes) -> pd.DataFrame | None:
        self._is_ascii = block.isascii()
        # As Latin-1 every byte is a letter, and the few distinct values are decoded properly afterwards.
        block = block if self._is_ascii else block.decode("latin-1").encode()
        try:
            frame = pd.read_csv(
                io.BytesIO(self._first_row + block),
                sep=self._separator,
                header=None,
                usecols=[*self._coded, *self._weights, self._width],
                dtype=dict.fromkeys([*self._coded, self._width], "category"),
                keep_default_na=False,
                na_values={at: [""] for at in (*self._weights, self._width)},  # type: ignore[misc]
                decimal=self._decimal if self._separator != self._decimal else ".",
                skip_blank_lines=False,
                skipinitialspace=self._separator != "\t",
                low_memory=False,
            )
        except pd.errors.ParserError as error:
            if not (place := re.search(r"EOF inside string starting at row (\d+)", str(error))):
                raise Unreadable(_("A row has more cells than the header, or an unclosed quote.")) from None
            self.unclosed_row = int(place[1])
            return None
        return frame.iloc[1:]

    def columns(self, frame: pd.DataFrame) -> dict[int, Cells | np.ndarray]:
        columns: dict[int, Cells | np.ndarray] = {}
        for at in (*self._coded, *self._weights):
            if at in self._weights and pd.api.types.is_float_dtype(frame[at]):
                columns[at] = frame[at].to_numpy()
                continue
            cells = frame[at].fillna("").astype(str).astype("category") if at in self._weights else frame[at]
            texts = cells.cat.categories.tolist()
            if not self._is_ascii:
                texts = [text if text.isascii() else self._decode[text.encode("latin-1")] for text in texts]
            columns[at] = Cells(cells.array.codes.astype(np.intp), list(map(str.strip, texts)))
        return columns


def _without_rows(block: bytes, rows: int) -> bytes:
    """A heading may hold a line break within its quotes."""
    end = 0
    for _row in range(rows):
        start, end = end, block.find(b"\n", end) + 1
        while 0 < end < start + (1 << 18) and block.count(b'"', start, end) % 2:
            end = block.find(b"\n", end) + 1
    return block[end:] if end or not rows else b""
