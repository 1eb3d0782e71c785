"""Reads the files of SPSS and Stata, through pyreadstat."""

from collections.abc import Collection
from contextlib import suppress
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
    text_of,
)
from cabalidad.reading.records.recognising import header_of_columns


def statistical_table(path: Path, name: str, format_name: str, context: ReadContext) -> RecordTable:
    pyreadstat = library(format_name, "pyreadstat")
    read = pyreadstat.read_sav if format_name == "SAV" else pyreadstat.read_dta

    def parsed(**options: Any) -> tuple[Any, Any]:
        """Reads the file in the first encoding that works. Old files often declare no encoding, or the wrong one."""
        for encoding in (
            [context.settings.encoding.replace("_", "-")] if context.settings.encoding else [None, "LATIN1"]
        ):
            with suppress(pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError):
                return read(str(path), encoding=encoding, **options)
        raise damaged(format_name)

    about = parsed(metadataonly=True)[1]
    names, total = list(about.column_names), about.number_rows or 0

    def chunks(coded: Collection[int], weights: Collection[int]) -> Chunks:
        wanted, before = [names[at] for at in sorted({*coded, *weights})], 0
        while True:
            frame = parsed(usecols=wanted, row_offset=before, row_limit=CHUNK_ROWS)[0]
            if len(frame):
                yield chunk_of_frame(frame, names, coded, weights, before, total)
            before += len(frame)
            if len(frame) < CHUNK_ROWS or before == total:
                break
        if before < total:
            raise damaged(format_name)

    labels = {
        names.index(column): {text_of(code): str(label).strip() for code, label in own.items()}
        for column, own in about.variable_value_labels.items()
    }
    return RecordTable(header_of_columns(names, name, context.settings), chunks, names, labels)
