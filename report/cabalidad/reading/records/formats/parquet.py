"""Reads Parquet, through PyArrow."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.formats.table import (
    CHUNK_ROWS,
    Chunks,
    RecordTable,
    chunk_of_frame,
    damaged,
    library,
)
from cabalidad.reading.records.recognising import header_of_columns


def parquet_table(path: Path, name: str, context: ReadContext) -> RecordTable:
    with _opened(path) as file:
        names, total = list(file.schema_arrow.names), file.metadata.num_rows

    def chunks(coded: Collection[int], weights: Collection[int]) -> Chunks:
        wanted, before = [names[at] for at in sorted({*coded, *weights})], 0
        with _opened(path) as file:
            for batch in file.iter_batches(CHUNK_ROWS, columns=wanted, use_threads=False):
                frame = batch.to_pandas(ignore_metadata=True, use_threads=False)
                yield chunk_of_frame(frame, names, coded, weights, before, total)
                before += len(frame)

    return RecordTable(header_of_columns(names, name, context.settings), chunks, names)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    parquet, arrow = library("Parquet", "pyarrow.parquet"), library("Parquet", "pyarrow")
    try:
        with parquet.ParquetFile(path, pre_buffer=False) as file:
            yield file
    except (arrow.ArrowException, OSError):
        raise damaged("Parquet") from None
