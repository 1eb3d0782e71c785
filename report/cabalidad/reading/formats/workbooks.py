"""Workbooks: xlsx, xlsb, xls and ods."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.numbers import STORED
from cabalidad.reading.visit import NotOurs, Unreadable, excerpt

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FINGERPRINT = b"keywords>sha256:"
"""Marks the workbook of a report, whose worksheets repeat the data."""
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})([0-9]{1,9})"[^>]*(?<!/)>')


def workbook_sheets(content: bytes) -> list[tuple[str, bool, Sheet]]:
    """The name of each sheet, whether it is hidden, and its cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = []
    with _opening():
        if content.startswith(ZIP):
            _require_modest(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                last_row, last_column = sheet.end or (0, 0)
                limits.require_cells((last_row + 1) * (last_column + 1), limits.SHEET_CELLS)
                rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
                sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, Sheet(rows)))
    return sheets


def _require_modest(content: bytes) -> None:
    """The parser holds a sheet as a full rectangle, so its corners are looked at first."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise NotOurs(_("It is an archive. Unpack it into the study's folder to have its files read."))
        limits.require_unpacked(sum(entry.file_size for entry in archive.infolist()))
        for name in archive.namelist():
            if name == "docProps/core.xml" and _FINGERPRINT in archive.read(name):
                raise NotOurs(_("It holds results, not data."))
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                last_row, letters = 0, {b"A"}
                for cell in _FILLED_CELL.finditer(archive.read(name)):
                    letters.add(cell[1])
                    last_row = max(last_row, int(cell[2]))
                width = max(sum((code - 64) * 26**at for at, code in enumerate(each[::-1])) for each in letters)
                limits.require_cells(last_row * width, limits.SHEET_CELLS)


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + STORED if "." in text and "e" not in text else text
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value)


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except (Unreadable, NotOurs, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the parser is no Exception
        seen = _(
            "The workbook cannot be opened: it is damaged, cut short or protected by a password ({cause}).",
            cause=excerpt(str(error)),
        )
        raise Unreadable(seen) from None
