"""Tells a file's format by its content."""

import gzip
import io
import re
import zlib

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.decoding import as_utf8
from cabalidad.reading.formats.delimited import text_sheet
from cabalidad.reading.formats.markup import html_sheet
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.formats.workbooks import COMPOUND, ZIP, workbook_sheets
from cabalidad.reading.visit import NotOurs, Unreadable, Visit

_WORKBOOK_NAME = re.compile(r"\.(xls[xmb]|ods)$", re.I)


def sheets_of(content: bytes, visit: Visit) -> list[tuple[str, bool, Sheet]]:
    """The name of each sheet, whether it is hidden, and its cells. A text file is one sheet without a name."""
    limits.require_size(len(content))
    if content.startswith(b"\x1f\x8b"):
        content = _unpacked(content)
    if content.startswith((ZIP, COMPOUND)):
        return [(name, hidden, _cut_up(sheet, visit)) for name, hidden, sheet in workbook_sheets(content, visit.debug)]
    try:
        content = as_utf8(content, visit)
    except NotOurs:
        if _WORKBOOK_NAME.search(visit.file):
            return workbook_sheets(content, visit.debug)  # fails, and says why
        raise
    if not content.strip():
        raise (Unreadable if _WORKBOOK_NAME.search(visit.file) else NotOurs)(_("The file is empty."))
    if content[:200].lstrip().startswith(b"<") and re.search(rb"<table[ >]", content, re.I):
        return [("", False, html_sheet(content.decode()))]
    return [("", False, _cut_up(text_sheet(content, visit), visit))]


def _cut_up(sheet: Sheet, visit: Visit) -> Sheet:
    """A spreadsheet set to another separator puts each whole line of a CSV file in its first cell."""
    lines = [row[0] for row in sheet.head if row and row[0]]
    if len(lines) < 3 or any(any(row[1:]) for row in sheet.head):
        return sheet
    if sum(bool(re.search(r'\S[,;\t]"?[0-9.]+"?$', line)) for line in lines) < max(2, 0.25 * len(lines)):
        return sheet
    rows = sheet.rows()
    if any(any(row[1:]) for row in rows):
        return sheet
    visit.note("cells_split", _("Each row was in a single cell, and was cut at its separators."))
    return text_sheet("\n".join(row[0] for row in rows).encode(), visit)


def _unpacked(content: bytes) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(content)) as file:
            while part := file.read(16 * limits.MEGABYTE):
                limits.require_unpacked(unpacked.tell() + len(part))
                unpacked.write(part)
    except (OSError, EOFError, zlib.error):
        raise Unreadable(_("The compressed file is damaged or cut short.")) from None
    return unpacked.getvalue()
