"""xlsb, whose records are described in [MS-XLSB]."""

from collections.abc import Iterator
from struct import unpack_from

from cabalidad.reading.formats.error_values import BY_NUMBER, OTHER
from cabalidad.reading.formats.surveys.package import Package
from cabalidad.reading.formats.surveys.survey import Damaged, Survey

_ROW, _SHEET, _END_OF_CELLS = 0x00, 0x9C, 0x92
_FILLED_CELLS = range(0x02, 0x0C)
_ERROR_CELLS = (0x03, 0x0B)
"""As a constant, and as the result of a formula."""
_NO_LINK = 0xFFFFFFFF


def survey_xlsb(package: Package) -> list[Survey]:
    paths, surveys = package.paths_by_id("workbook.bin"), []
    for kind, record in _records(package.read("xl/workbook.bin")):
        if kind == _SHEET and (length := unpack_from("<I", record, 8)[0]) != _NO_LINK:
            link = record[12 : 12 + 2 * length].decode("utf-16-le", "replace")
            surveys.append(_survey(package.read(paths.get(link, link))))
    return surveys


def _survey(content: bytes) -> Survey:
    survey, row = Survey(), 0
    for kind, record in _records(content):
        if kind == _ROW:
            (row,) = unpack_from("<I", record)
        elif kind in _FILLED_CELLS:
            column, value = unpack_from("<I4xB", record)
            survey.fill(row, column)
            if kind in _ERROR_CELLS:
                survey.errors[row, column] = BY_NUMBER.get(value, OTHER)
        elif kind == _END_OF_CELLS:
            break
    return survey


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _number(content, at)
        size, at = _number(content, at)
        if at + size > len(content):
            raise Damaged("a record is cut short")
        yield kind, content[at : at + size]
        at += size


def _number(content: bytes, start: int) -> tuple[int, int]:
    """A number and its end. Each byte holds seven bits, and the eighth says that another follows."""
    number = 0
    for count, byte in enumerate(content[start : start + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, start + count + 1
    raise Damaged("a record is cut short")
