"""xls, whose records are described in [MS-XLS]."""

import io
from collections.abc import Iterator
from struct import unpack_from

import olefile  # type: ignore[import-untyped]

from cabalidad.reading.formats import limits
from cabalidad.reading.formats.error_values import BY_NUMBER, OTHER
from cabalidad.reading.formats.surveys.survey import Damaged, Survey

_BEGIN, _END, _PASSWORD, _SHEET, _DIMENSIONS = 0x0809, 0x000A, 0x002F, 0x0085, 0x0200
_FORMULA, _TRUTH_OR_ERROR, _SEVERAL_NUMBERS = 0x0006, 0x0205, 0x00BD
_FILLED_CELLS = {_FORMULA, _TRUTH_OR_ERROR, _SEVERAL_NUMBERS, 0x0203, 0x027E, 0x0204, 0x00D6, 0x00FD}
"""The others hold a number or a text."""


def survey_xls(content: bytes) -> list[Survey]:
    with olefile.OleFileIO(io.BytesIO(content)) as compound:
        name = next(filter(compound.exists, ("Workbook", "Book")), None)
        if name is None:
            raise Damaged("no workbook stream")
        stream = compound.openstream(name).read()
    surveys = []
    for kind, record in _records(stream, 0):
        if kind == _PASSWORD:
            raise Damaged("password")
        if kind == _SHEET:
            surveys.append(_survey(stream, unpack_from("<I", record)[0]))
    return surveys


def _survey(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, record in _records(stream, start):
        if kind == _DIMENSIONS:  # the parser makes room for as many cells as this declares
            first_row, end_row, first_column, end_column = unpack_from("<IIHH" if len(record) > 10 else "<4H", record)
            limits.require_cells(abs(end_row - first_row) * abs(end_column - first_column), limits.SHEET_CELLS)
        elif kind in _FILLED_CELLS:
            row, column = unpack_from("<HH", record)
            survey.fill(row, unpack_from("<H", record, len(record) - 2)[0] if kind == _SEVERAL_NUMBERS else column)
            if (error := _error_number(kind, record)) is not None:
                survey.errors[row, column] = BY_NUMBER.get(error, OTHER)
    return survey


def _error_number(kind: int, record: bytes) -> int | None:
    if kind == _TRUTH_OR_ERROR:
        value, is_error = unpack_from("<BB", record, 6)
        return value if is_error else None
    if kind == _FORMULA:
        result_type, value, mark = unpack_from("<BxB3xH", record, 6)
        return value if mark == 0xFFFF and result_type == 2 else None
    return None


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yields the records of the part that begins here, without those of the charts within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if kind == _END and depth <= 0:
            return
        if depth <= 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
