"""Reads records in a workbook, or in any other format that the reader of tables opens, and that is held in memory."""

from collections.abc import Collection

import numpy as np

from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.numbers import STORED
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.formats.table import Cells, Chunk, Chunks, RecordTable
from cabalidad.reading.records.recognising import header_of_sheet, quotable_headings


def sheet_table(sheet: Sheet, name: str, context: ReadContext) -> RecordTable:
    header = header_of_sheet(sheet, name, context.settings)

    def chunks(coded: Collection[int], weights: Collection[int]) -> Chunks:
        assert header
        for frame in sheet.chunks():
            body = frame[frame.index > header.row]
            columns = {
                at: Cells(
                    body[at].cat.codes.to_numpy(np.intp),
                    [text.removesuffix(STORED) for text in body[at].cat.categories],
                )
                for at in {*coded, *weights}
            }
            yield Chunk(body.index.to_numpy(), dict(columns), 1)

    return RecordTable(header, chunks, quotable_headings(sheet.head), is_list_of_people=True)
