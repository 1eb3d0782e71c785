"""Tells a file's format by its content."""

import re
from dataclasses import replace

from cabalidad.common.text import _, joined
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.archives import GZIP, ZIP, Archive, ZipMember, gunzipped, is_archive
from cabalidad.reading.formats.decoding import as_utf8
from cabalidad.reading.formats.delimited import text_sheet
from cabalidad.reading.formats.eurostat_workbooks import as_one_table
from cabalidad.reading.formats.markup import html_sheet
from cabalidad.reading.formats.pc_axis import declared_encoding, is_pc_axis, pc_axis_sheet
from cabalidad.reading.formats.sheet import NamedSheet, Sheet
from cabalidad.reading.formats.workbooks import COMPOUND, workbook_sheets
from cabalidad.reading.formats.xml_spreadsheet import is_xml_spreadsheet, xml_sheets
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable, quoted

_WORKBOOK_NAME = re.compile(r"\.(xls[xmb]|ods)$", re.I)


def sheets_of(content: bytes, context: ReadContext) -> list[NamedSheet]:
    """A text file is one sheet without a name. The files in a zip archive are sheets named after them."""
    limits.require_size(len(content))
    budget = limits.Budget()
    if not (is_archive(content) or (content.startswith(ZIP) and context.file.lower().endswith(".zip"))):
        return _sheets(content, context.file, context, budget)
    archive = Archive(content)
    sheets = [sheet for member in archive.members() for sheet in _of_member(archive, member, context, budget)]
    if not sheets:
        reasons = [finding.seen for finding in context.findings]
        raise UnrecognizedTable(joined(_("No file in the archive can be read."), *reasons[:3]))
    return sheets


def _of_member(archive: Archive, member: ZipMember, context: ReadContext, budget: limits.Budget) -> list[NamedSheet]:
    """The sheets of a workbook are named `file/sheet`, if it has several."""
    own = replace(context, sheet=member.name, settings=context.settings.for_sheet(member.name))
    chosen = [folded(part) for name in context.settings.sheet for part in (name, name.rpartition("/")[0])]
    if own.settings.ignore or (chosen and folded(member.name) not in chosen):
        return [(member.name, False, Sheet([]))]
    try:
        content = archive.read(member, budget) if member.could_be_a_table else None
        if content is None or is_archive(content):
            raise UnrecognizedTable(_("It is neither text nor a workbook."))
        sheets = _sheets(content, member.path, own, budget)
    except UnrecognizedTable as why:
        context.note("file_ignored", joined(_("{name}, in the archive, was passed over.", name=member.path), why.text))
        return []
    except Unreadable as error:
        line = f"sheets.{quoted(member.name)}.ignore = true"
        raise Unreadable(joined(member.path, error.text, by=": "), *error.lines, line, row=error.row) from None
    return [
        (f"{member.name}/{name}" if name and len(sheets) > 1 else member.name, hidden, sheet)
        for name, hidden, sheet in sheets
    ]


def _sheets(content: bytes, name: str, context: ReadContext, budget: limits.Budget) -> list[NamedSheet]:
    if content.startswith(GZIP):
        content = gunzipped(content, budget)
    if content.startswith((ZIP, COMPOUND)):
        sheets = as_one_table(workbook_sheets(content, budget, context.debug), context)
        return [(own, hidden, _cut_up(sheet, context)) for own, hidden, sheet in sheets]
    try:
        content = as_utf8(content, context, declared_encoding(content))
    except UnrecognizedTable:
        if _WORKBOOK_NAME.search(name):
            return workbook_sheets(content, budget, context.debug)  # fails, and says why
        raise
    if not content.strip():
        raise (Unreadable if _WORKBOOK_NAME.search(name) else UnrecognizedTable)(_("The file is empty."))
    if content[:200].lstrip().startswith(b"<") or re.search(rb"<table[ >].*?<td[ >]", content[:2000], re.I | re.S):
        if is_xml_spreadsheet(content):
            return xml_sheets(content, budget)
        if re.search(rb"<table[ >]", content, re.I) and not name.lower().endswith(".xml"):
            return [("", False, html_sheet(content.decode()))]
        if name.lower().endswith(".xml") or content.lstrip().startswith(b"<?xml"):
            raise UnrecognizedTable(_("It is XML, but not a spreadsheet."))
    if is_pc_axis(content):
        return [("", False, pc_axis_sheet(content.decode(), context))]
    return [("", False, _cut_up(text_sheet(content, context), context))]


def _cut_up(sheet: Sheet, context: ReadContext) -> Sheet:
    """A spreadsheet set to another separator puts each whole line of a CSV file in its first cell."""
    lines = [row[0] for row in sheet.head if row and row[0]]
    if len(lines) < 3 or any(any(row[1:]) for row in sheet.head):
        return sheet
    if sum(bool(re.search(r'\S[,;\t]"?[0-9.]+"?$', line)) for line in lines) < max(2, 0.25 * len(lines)):
        return sheet
    rows = sheet.rows()
    if any(any(row[1:]) for row in rows):
        return sheet
    context.note("cells_split", _("Each row was in a single cell, and was cut at its separators."))
    return text_sheet("\n".join(row[0] for row in rows).encode(), context)
