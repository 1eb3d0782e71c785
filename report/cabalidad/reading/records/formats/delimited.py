"""Reads records whose cells stand between separators, as in CSV."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from cabalidad.common.text import _
from cabalidad.reading.formats.decoding import wide_encoding
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.numbers import could_be_thousands
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.records.formats.cutting import Columns, OpenQuote, cut
from cabalidad.reading.records.formats.dictionary import Dictionary, numbers_or_cells
from cabalidad.reading.records.formats.table import Chunk, Chunks, RecordTable
from cabalidad.reading.records.formats.text import LONGEST_ROW, blocks_of_lines
from cabalidad.reading.records.packing import Part
from cabalidad.reading.records.recognising import header_of_sheet, quotable_headings

_BLOCK_BYTES = 1 << 18
"""A block and what is made of it fit into the processor's cache."""
_CHUNK_ROWS = 120_000


def delimited_table(part: Part, sample: Sheet, context: ReadContext) -> RecordTable:
    """Opens a text file of records. `sample` holds the first rows."""
    header = header_of_sheet(sample, part.path.name, context.settings)

    def chunks(coded: Collection[int], weights: Collection[int]) -> Chunks:
        assert header
        rows_shown, wanted = [header.headings] if header.row else sample.head, {*coded, *weights}
        width = max(*(at for row in rows_shown for at, text in enumerate(row) if text), *wanted) + 1
        given = context.settings.encoding
        wide = given if given.startswith(("utf-16", "utf-32")) else wide_encoding(part.start(400))
        settings = context.settings.model_copy(update={"encoding": "utf-8"} if wide else {})
        dictionaries = {at: Dictionary(replace(context, settings=settings)) for at in wanted}
        blocks = _after_rows(blocks_of_lines(part, _BLOCK_BYTES, wide), header.row)
        before = header.row
        for at in weights if not settings.decimal else ():
            _doubt_marks([row[at] for row in sample.head[header.row :]], context)
        for values in _gathered(_cut_up(blocks, sample.separator, {*wanted, width}, width, header.row, table)):
            rows = np.arange(before + 1, before + 1 + len(values[width]))
            shifted = rows[values[width].view(np.uint8)[:: values[width].itemsize] > ord(" ")]
            table.overlong.add(shifted)
            columns = {
                at: own.cells(values[at]) if at in coded else numbers_or_cells(values[at], own, settings.decimal)
                for at, own in dictionaries.items()
            }
            before += len(rows)
            yield Chunk(rows, columns, part.done, shifted if len(shifted) else None)

    table = RecordTable(header, chunks, quotable_headings(sample.head), is_list_of_people=True)
    return table


def _doubt_marks(weights: list[str], context: ReadContext) -> None:
    """Warns if the marks in the weights may be those of thousands.

    Beside 850, the weight 1.250 may well be over a thousand.
    """
    marked = [text for text in weights if text and not text.isdigit()]
    if marked and all(map(could_be_thousands, marked)) and any(text.isdigit() and int(text) > 99 for text in weights):
        seen = _("The weights may have a thousands mark, and were read as decimals.")
        context.warn("records_weight", seen, 'decimal = ","' if "." in marked[0] else 'decimal = "."')


def _cut_up(
    blocks: Iterator[bytes], separator: str, positions: set[int], width: int, before: int, table: RecordTable
) -> Iterator[Columns]:
    pending, open_row = b"", 0
    for block in blocks:
        pending += block
        try:
            columns = cut(pending, separator, positions, width)
        except OpenQuote as quote:  # the cell may end in the next block
            open_row = before + quote.row
            if len(pending) > LONGEST_ROW:
                break
            continue
        rows = len(columns[width])
        if b'"' in pending:
            table.joined_lines += max(int(np.count_nonzero(np.frombuffer(pending, np.uint8) == ord("\n"))) - rows, 0)
        pending, before = b"", before + rows
        yield columns
    if pending:
        raise Unreadable(_("A quote is opened and never closed."), row=open_row)


def _gathered(blocks: Iterator[Columns]) -> Iterator[Columns]:
    """Joins the blocks into chunks that are long enough to be counted at full speed."""
    waiting: list[Columns] = []
    rows = 0
    for columns in chain(blocks, [{}]):
        if columns:
            waiting.append(columns)
            rows += len(next(iter(columns.values())))
        if rows >= _CHUNK_ROWS or (waiting and not columns):
            yield {at: np.concatenate([own[at] for own in waiting]) for at in waiting[0]}
            waiting, rows = [], 0


def _after_rows(blocks: Iterator[bytes], rows: int) -> Iterator[bytes]:
    """Skips the first `rows` rows. A heading may hold a line break within its quotes."""
    for block in blocks:
        while rows and block:
            end = block.find(b"\n") + 1
            while block.count(b'"', 0, end) % 2 and (further := block.find(b"\n", end) + 1):
                end = further
            block, rows = block[end:], rows - 1
        if block:
            yield block
