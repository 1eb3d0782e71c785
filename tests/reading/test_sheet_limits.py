"""Every format of workbook is measured before it is parsed. The limit is 50,000,000 cells."""

import random
import re

import pytest
import python_calamine

from tests.reading.sheets import lines, read, refusal
from tests.reading.workbooks import FORMATS, edited, ods, ods_cell, ods_of, ods_row, placed, xls, xlsb, xlsx

TABLE = placed([["year", "births"], [2010, 7]])
STRAY = TABLE | {(59_999, 999): "x"}  # 60,000 rows by 1,000 columns
HTML = "<table><tr><td>year<td>births<tr><td>2010<td>7{}</table>"


@pytest.fixture
def no_parser(monkeypatch):
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", None)


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_a_small_table_is_read_however_it_is_padded(write):
    assert lines(read({"t.xlsx": write(TABLE)}), "births") == ["2010,7"]


@pytest.mark.usefixtures("no_parser")
@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_a_stray_far_cell_is_refused_before_parsing(write):
    assert "spans 60,000,000 cells" in refusal({"t.xlsx": write(STRAY)})


@pytest.mark.usefixtures("no_parser")
@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_the_sheets_of_a_workbook_count_together(write):
    assert "spans 60,000,000 cells" in refusal({"t.xlsx": write(*[TABLE | {(59_999, 249): "x"}] * 4)})


def without_addresses(xml):
    return re.sub(r'<c r="\w+"', "<c", xml).replace(
        "</row></sheetData>", "<c><v>1</v></c>" * 999 + "</row></sheetData>"
    )


BEYOND = {
    "xlsx that declares one cell": edited(
        xlsx(STRAY), lambda xml: re.sub('dimension ref="[^"]+', 'dimension ref="A1', xml)
    ),
    "xlsx without addresses": edited(xlsx(STRAY), without_addresses),
    "xlsx with single quotes": edited(xlsx(STRAY), lambda xml: xml.replace('"', "'")),
    "xlsx with a prefix": edited(xlsx(STRAY), lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml)),
    "xls that declares too much": xls(TABLE, declared=(4_000_000_000, 256)),
    "ods of one repeated figure": ods_of(ods_row(ods_cell(1, 16_000), 1_000_000)),
    "ods of one repeated text": ods_of(ods_row(ods_cell("x" * 30_000, 1000), 1000)),
    "ods of spaces": ods_of(ods_row(ods_cell('a<text:s text:c="9000000000"/>'))),
    "ods of empty runs": ods_of(ods_row(ods_cell("", 16_000) + ods_cell()) * 4000),
    "html with a wide cell": HTML.format('<tr><td colspan="2000000000">a<td>b'),
    "html with many wide cells": HTML.format("<tr>" + '<td colspan="500" rowspan="500">a' * 2000),
    "html that is wide and long": HTML.format('<tr><td colspan="15000">a<td>b' + "<tr><td>c" * 4000),
}


@pytest.mark.usefixtures("no_parser")
@pytest.mark.parametrize("name", BEYOND)
def test_other_ways_to_be_too_large(name):
    assert "limit" in refusal({"t.xls": BEYOND[name]})


HARMLESS = {
    "xlsx that declares the whole sheet": edited(xlsx(TABLE), lambda xml: xml.replace("A1:B2", "A1:XFD1048576")),
    "xlsx with a far cell that is only formatted": edited(
        xlsx(TABLE), lambda xml: xml.replace("</sheetData>", '<row r="999999"><c r="XFD999999"></c></row></sheetData>')
    ),
    "html with a wide last cell": HTML.format('<tr><td colspan="2000000000" rowspan="2000000000">Fuente: registro'),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_what_holds_nothing_does_not_count(name):
    assert lines(read({"t.xls": HARMLESS[name]}), "births") == ["2010,7"]


@pytest.mark.parametrize("write", [xlsx, xlsb, xls, ods])
def test_a_workbook_cut_short_is_called_damaged(write):
    content = write(TABLE)
    for end in random.Random(1).sample(range(8, min(len(content), 1500)), 5):
        assert "damaged" in refusal({"t.xlsx": content[:end]})
