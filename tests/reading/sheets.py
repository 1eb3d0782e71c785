"""Saves rows as offices do, and reads them back."""

import csv
import datetime
import io

import pytest
import xlsxwriter

from cabalidad.common.errors import UsageError
from cabalidad.reading.folder import read_files
from cabalidad.reading.source import SourceFile
from tests.support import english

FAULT = "The reader failed"


def as_csv(rows, separator=";", encoding="utf-8", line_end="\r\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets, hidden=(), keywords=""):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "d-mmm"}) as book:
        book.set_properties({"keywords": keywords})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for number, row in enumerate(rows):
                for at, cell in enumerate(row):
                    write = sheet.write if isinstance(cell, int | float | datetime.date) else sheet.write_string
                    if cell != "":
                        write(number, at, cell)
    return content.getvalue()


def read(files, settings="", areas=()):
    """`files` is by name, or one file's content."""
    files = files if isinstance(files, dict) else {"t.csv": files}
    contents = {**files, "study.toml": settings}
    sources = [SourceFile(name, own.encode() if isinstance(own, str) else own) for name, own in contents.items()]
    # A fault of the reader is reported as a refusal, and must not pass for the one that a test expects.
    try:
        reading = read_files("test", sources, areas)
    except UsageError as error:
        assert FAULT not in str(error)
        raise
    assert FAULT not in " ".join(said(reading, "unreadable_file"))
    return reading


def refusal(files, settings="", areas=()):
    with pytest.raises(UsageError) as raised:
        read(files, settings, areas)
    return str(raised.value)


def lines(reading, table):
    """The rows of a table as sorted text, such as `2010,female,0-4,12`."""
    return sorted(map(",".join, reading.tables[table].drop(columns=["file", "row"]).astype(str).to_numpy()))


def said(reading, check):
    return [english(finding.message) for finding in reading.findings if finding.check == check]
