"""Tells from its first bytes whether a file holds records, so that such a file is never loaded."""

import re
import struct
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from cabalidad.reading.formats.archives import ZIP
from cabalidad.reading.formats.decoding import as_utf8, wide_encoding
from cabalidad.reading.formats.delimited import text_sheet
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.formats.workbooks import COMPOUND
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable
from cabalidad.reading.records.packing import Original, Part, parts_of
from cabalidad.reading.records.recognising import holds_records, is_clean_header, separator_of

Format = Literal["SAV", "DTA", "Parquet", "DBF", "fixed", "text", "workbook", "DDI", ""]
_OF_RECORDS: tuple[Format, ...] = ("SAV", "DTA", "Parquet", "DBF", "fixed")
_FIRST_BYTES, _MOST_BYTES = 1 << 13, 1 << 20
_SAMPLE_LINES = 400
_DBASE_VERSIONS = (0x02, 0x03, 0x04, 0x05, 0x30, 0x31, 0x32, 0x83, 0x8B, 0xF5)
_STATA_VERSIONS = range(104, 116)


def is_of_records(original: Original, context: ReadContext) -> bool:
    """Tells whether any part of a file holds records. A fault in the file is left for its reader to report."""
    try:
        parts = parts_of(original)
    except Unreadable:
        return False
    return any(
        _is_of_records(part, replace(context, settings=context.settings.for_sheet(part.sheet))) for part in parts
    )


def is_codebook(original: Original) -> bool:
    return original.name.lower().endswith(".xml") and format_of(Part(original)) == "DDI"


def format_of(part: Part) -> Format:
    start = part.start(_FIRST_BYTES)
    if start.startswith((b"$FL2", b"$FL3")):
        return "SAV"
    is_old_stata = len(start) > 3 and start[0] in _STATA_VERSIONS and start[1] in (1, 2) and start[2] == 1
    if start.startswith(b"<stata_dta>") or is_old_stata:
        return "DTA"
    if start.startswith(b"PAR1") and not start[4:5].isalnum():
        return "Parquet"
    if _is_dbase(start):
        return "DBF"
    if start.startswith((ZIP, COMPOUND)):
        return "workbook"
    if re.match(rb"(\xef\xbb\xbf)?\s*<", start):
        return "DDI" if re.search(rb"<(\w+:)?codeBook\b", start) else ""
    return "fixed" if _is_of_fixed_width(start) else "text"


def codebook_of(part: Part, others: Iterable[Part]) -> Part | None:
    """Finds the codebook of a file of fixed width. A DDI has the name of its data, or else gives it."""
    codebooks = [other for other in others if other.path.suffix.lower() == ".xml" and format_of(other) == "DDI"]
    alike = [other for other in codebooks if other.path.stem.casefold() == part.path.stem.casefold()]
    naming = (other for other in codebooks if f">{part.path.name}<".encode() in other.start(_MOST_BYTES))
    return alike[0] if alike else next(naming, None)


def sample_of(part: Part, context: ReadContext) -> Sheet | None:
    """Gives the first rows of a text file that has separators. Nothing is noted in the context."""
    start, scratch = part.start(8 * _FIRST_BYTES), ReadContext(context.file, context.settings, context.areas)
    if len(start) == 8 * _FIRST_BYTES and start.count(b"\n") < 20:
        start = part.start(_MOST_BYTES)
    is_whole = len(start) not in (8 * _FIRST_BYTES, _MOST_BYTES)
    if wide := wide_encoding(start):
        start = start.decode(wide, "ignore").encode()
        scratch.settings = scratch.settings.model_copy(update={"encoding": ""})
    elif not is_whole:
        start = start[: max(start.rfind(b"\n"), start.rfind(b"\r")) + 1]
    try:
        lines = as_utf8(start, scratch).split(b"\n")
        sample = b"\n".join(lines[:_SAMPLE_LINES]) + b"\n"
        sheet = text_sheet(sample, scratch)
        separator = separator_of(lines[0].decode())
        in_all = separator and sum(line.count(separator.encode()) > 1 for line in lines[:20]) > 0.8 * len(lines[:20])
        is_astray = not sheet.separator.strip(" ") or _has_few_cells(sheet)
        if in_all and is_astray and not context.settings.separator:
            # Padded cells, free text or a stray quote may suggest another separator than that of the headings.
            scratch.settings = scratch.settings.model_copy(update={"separator": separator})
            sheet = text_sheet(sample, scratch)
    except (Unreadable, UnrecognizedTable):
        return None
    return sheet if sheet.separator.strip(" ") else None


def _is_of_records(part: Part, context: ReadContext) -> bool:
    try:
        if is_clean_header(re.split(r"[,;]", part.start(200).partition(b"\n")[0].decode("latin-1").strip())):
            return False
        if (file_format := format_of(part)) in _OF_RECORDS:
            return context.settings.records is not False
        sample = sample_of(part, context) if file_format == "text" else None
        return sample is not None and holds_records(sample, part.path.name, context.settings)
    except Unreadable:
        return False


def _has_few_cells(sheet: Sheet) -> bool:
    return all(sum(map(bool, row)) < 3 for row in sheet.head)


def _is_dbase(start: bytes) -> bool:
    if len(start) < 65 or start[0] not in _DBASE_VERSIONS:
        return False
    header_bytes, width = struct.unpack_from("<HH", start, 8)
    return header_bytes > 64 and width > 1 and chr(start[43]) in "CNFDLMIBTY" and 0 in start[32:43]


def _is_of_fixed_width(start: bytes) -> bool:
    """Tells whether a file begins as one of fixed width does.

    Its lines have no headings and no separators, and run several variables together.
    """
    lines = start.splitlines()[:20]
    return bool(lines) and all(
        re.search(rb"\d{10}", line) and not re.search(rb"[,;|\t]", line) for line in lines[:-1] or lines
    )
