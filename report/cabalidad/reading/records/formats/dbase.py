"""Reads DBF, and DBC, in which Brazil's ministry of health compresses it."""

import struct
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
import pandas as pd

from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.formats.dictionary import Dictionary, decoded
from cabalidad.reading.records.formats.table import (
    BLOCK_BYTES,
    Cells,
    Chunk,
    Chunks,
    RecordTable,
    cells_of_values,
    damaged,
    library,
)
from cabalidad.reading.records.packing import Part
from cabalidad.reading.records.recognising import header_of_columns

_DESCRIPTOR, _END_OF_FIELDS, _DELETED = 32, 0x0D, ord("*")
_BINARY = {("I", 4): "<i4", ("B", 8): "<f8"}
"""Visual FoxPro stores these types as numbers, and every other as text."""


class _Field(NamedTuple):
    name: str
    kind: str
    start: int
    width: int


def dbase_table(part: Part, context: ReadContext) -> RecordTable:
    start = part.start(1 << 17)
    records, header_bytes, width = struct.unpack_from("<IHH", start, 4)
    fields, offset = [], 1
    for at in range(_DESCRIPTOR, min(header_bytes, len(start)) - _DESCRIPTOR, _DESCRIPTOR):
        if start[at] == _END_OF_FIELDS:
            break
        fields.append(
            _Field(
                decoded(start[at : at + 11].partition(b"\0")[0], context), chr(start[at + 11]), offset, start[at + 16]
            )
        )
        offset += start[at + 16]
    if offset > width or not all(field.width for field in fields):
        raise damaged("DBF")
    # A record begins with a space or an asterisk. In a DBC file a checksum and the two bytes of its packing come first.
    packing = start[header_bytes + 4 : header_bytes + 6]
    is_packed = len(packing) == 2 and packing[0] in (0, 1) and packing[1] in (4, 5, 6)

    def chunks(coded: Collection[int], weights: Collection[int]) -> Chunks:
        dictionaries = {at: Dictionary(context) for at in {*coded, *weights}}
        with _exploded(part) if is_packed else part.open() as file:
            file.read(header_bytes)
            for before in range(0, records, BLOCK_BYTES // width):
                count = min(BLOCK_BYTES // width, records - before)
                if len(block := file.read(count * width)) < count * width:
                    raise damaged("DBC" if is_packed else "DBF")
                rows = np.frombuffer(block, np.uint8).reshape(count, width)
                kept = np.flatnonzero(rows[:, 0] != _DELETED)
                rows = rows if len(kept) == count else rows[kept]
                columns = {at: _cells(rows, fields[at], own) for at, own in dictionaries.items()}
                yield Chunk(before + kept + 1, dict(columns), (before + count) / records)

    names = [field.name for field in fields]
    return RecordTable(header_of_columns(names, part.path.name, context.settings), chunks, names)


def _cells(rows: np.ndarray, field: _Field, dictionary: Dictionary) -> Cells:
    field_bytes = rows[:, field.start : field.start + field.width]
    if stored_as := _BINARY.get((field.kind, field.width)):
        return cells_of_values(pd.Series(np.ascontiguousarray(field_bytes).view(stored_as).ravel()))
    return dictionary.cells_of_field(field_bytes)


@contextmanager
def _exploded(part: Part) -> Iterator[IO[bytes]]:
    """Unpacks a DBC file into a temporary DBF, and opens that.

    The first library is compiled and streams, but lacks wheels for new Pythons. The second is pure Python.
    """
    module = library("DBC", "datasus_dbc", "dbctodbf")
    explode = module.decompress if module.__name__ == "datasus_dbc" else module.DBCDecompress().decompressFile
    with part.on_disk() as packed, tempfile.TemporaryDirectory(prefix="cabalidad-") as folder:
        unpacked = Path(folder) / "records.dbf"
        try:
            explode(str(packed), str(unpacked))
        except (ValueError, EOFError, OSError, IndexError):
            raise damaged("DBC") from None
        with unpacked.open("rb") as file:
            yield file
