"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from xml.parsers.expat import ExpatError

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.sheet import NamedSheet, Sheet, stored_number
from cabalidad.reading.formats.surveys.ods import survey_ods
from cabalidad.reading.formats.surveys.package import Package
from cabalidad.reading.formats.surveys.survey import Damaged, Survey
from cabalidad.reading.formats.surveys.xlsb import survey_xlsb
from cabalidad.reading.formats.surveys.xlsx import survey_xlsx
from cabalidad.reading.read_context import Unreadable, UnrecognizedTable, excerpt

COMPOUND = b"\xd0\xcf\x11\xe0"
_FINGERPRINT = b"keywords>sha256:"
"""Marks the workbook of a report, whose worksheets repeat the data."""


def workbook_sheets(content: bytes, budget: limits.Budget, debug: bool = False) -> list[NamedSheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = []
    with _opening(debug):
        surveys = _surveys(content, budget)
        budget.fill(sum(survey.cells for survey in surveys))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about, survey in zip(book.sheets_metadata, surveys, strict=True):
            if about.typ == SheetTypeEnum.WorkSheet:
                values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                rows = _with_errors([list(map(_text, row)) for row in values], survey)
                sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, Sheet(rows)))
    return sheets


def _surveys(content: bytes, budget: limits.Budget) -> list[Survey]:
    """Surveys each sheet in turn, and refuses a workbook that is beyond the limits."""
    if content.startswith(COMPOUND):
        from cabalidad.reading.formats.surveys.xls import survey_xls

        return survey_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise UnrecognizedTable(_("It is neither text nor a workbook."))
        budget.unpack(sum(entry.file_size for entry in archive.infolist()))
        package = Package(archive)
        if package.has("docProps/core.xml") and _FINGERPRINT in package.read("docProps/core.xml"):
            raise UnrecognizedTable(_("It holds results, not data."))
        if package.has("xl/workbook.xml"):
            return survey_xlsx(package)
        return survey_xlsb(package) if package.has("xl/workbook.bin") else survey_ods(package)


def _with_errors(rows: list[list[str]], survey: Survey) -> list[list[str]]:
    for (row, column), code in survey.errors.items():
        rows += [[] for _missing in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = code
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return stored_number(value)
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value)


@contextmanager
def _opening(debug: bool) -> Iterator[None]:
    from python_calamine import CalamineError

    damage = (Damaged, CalamineError, zipfile.BadZipFile, zlib.error, struct.error, ExpatError, EOFError, OSError)
    try:
        yield
    except (Unreadable, UnrecognizedTable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the parser is no Exception
        if debug and not isinstance(error, damage):
            raise
        seen = _(
            "The workbook cannot be opened: it is damaged, cut short or protected by a password ({cause}).",
            cause=excerpt(str(error)),
        )
        raise Unreadable(seen) from None
