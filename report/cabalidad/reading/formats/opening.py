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
        return workbook_sheets(content)
    try:
        content = as_utf8(content, visit)
    except NotOurs:
        if _WORKBOOK_NAME.search(visit.file):
            return workbook_sheets(content)  # fails, and says why
        raise
    if not content.strip():
        raise (Unreadable if _WORKBOOK_NAME.search(visit.file) else NotOurs)(_("The file is empty."))
    if content[:200].lstrip().startswith(b"<") and re.search(rb"<table[ >]", content, re.I):
        return [("", False, html_sheet(content.decode()))]
    return [("", False, text_sheet(content, visit))]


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
