"""PC-Axis, Excel 2003 XML and zip archives. The expected counts are those that each test writes into its file."""

import gzip
import random
import zipfile

import pytest

from cabalidad.common.errors import UsageError
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.opening import sheets_of
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.study.study import Study
from tests.reading.portals import (
    BROWSED,
    PORTALS,
    as_xml,
    as_zip,
    data_browser,
    download,
    wpp_workbook,
    xml_cell,
    xml_row,
)
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.support import FIXTURES

BIRTHS = "year,births\n2010,7\n"
DEATHS = [["year", "sex", "age", "deaths"], [2010, "female", "0+", 3]]
PX = """CHARSET="ANSI"; LANGUAGE="en";
TITLE="Deaths by age; "
"and sex"; CONTENTS="Deaths"; UNITS="number";
STUB="year","age"; HEADING="sex";
VALUES("year")="2010"; VALUES("age")="0-4",
"5-9","10+"; VALUES("sex")="Males","Females";
DATA=
1 2
300.125 ".."
5 6;
"""
IN_PX = ["2010,female,0-4,2", "2010,female,10+,6", "2010,female,5-9,"]
IN_PX += ["2010,male,0-4,1", "2010,male,10+,5", "2010,male,5-9,300.125"]


def cells(content):
    return [
        sheet.rows() for _name, _hidden, sheet in sheets_of(content, ReadContext("t", FileSettings(), AreaChoice()))
    ]


def test_pc_axis_numbers_run_through_the_last_variable_first():
    assert lines(read({"t.px": PX}), "deaths") == IN_PX


def test_pc_axis_is_read_in_a_language_that_the_reader_knows():
    head, data = PX.split("DATA=")
    english = head.partition('"en";')[2]
    for keyword in ("TITLE", "CONTENTS", "UNITS", "STUB", "HEADING", "VALUES"):
        english = english.replace(keyword, f"{keyword}[en]")
    swedish = head.replace('"en"', '"sv"').replace("Deaths", "Döda").replace('"Males","Females"', '"män","kvinnor"')
    assert lines(read({"t.px": f"{swedish}{english}DATA={data}"}), "deaths") == IN_PX


def test_pc_axis_rows_with_keys_may_come_in_any_order_and_those_left_out_are_zero():
    keyed = 'KEYS("year")=VALUES; CODES("age")="a","b","c"; KEYS("age")=CODES; DATA="2010","c",5 6\n"2010","a",1 2;'
    (rows,) = cells((PX.split("DATA=")[0] + keyed).encode())
    assert rows[-2:] == [["2010", "Males", "1", "0", "5"], ["2010", "Females", "2", "0", "6"]]


def test_pc_axis_namesakes_keep_their_codes():
    px = 'STUB="place"; VALUES("place")="Rio","Rio","Mar"; CODES("place")="01","02","03"; DATA=1 2 3;'
    assert [row[0] for row in cells(px.encode())[0][-3:]] == ["01 Rio", "02 Rio", "Mar"]


def test_the_years_in_pc_axis_contents_do_not_date_the_numbers():
    assert lines(read({"t.px": PX.replace('CONTENTS="Deaths"', 'CONTENTS="Deaths, 1990-2020"')}), "deaths") == IN_PX


def test_pc_axis_names_its_script():
    px = 'MATRIX="1";\nCODEPAGE="Windows-1251"; STUB="place"; VALUES("place")="Львів"; DATA=1;'
    assert cells(px.encode("cp1251"))[0][-1] == ["Львів", "1"]


def test_pc_axis_cut_anywhere_among_its_numbers_is_refused():
    whole = PX.replace("5 6;", "5 678;")
    for end in range(whole.index("DATA"), whole.index("678;") + 3):
        assert "cut short" in refusal({"t.px": whole[:end]})


def test_xml_cells_are_placed_by_their_index_and_their_merges():
    comment = '<Cell><Data ss:Type="String">c</Data><Comment><Data>no cell</Data></Comment></Cell>'
    rows = xml_row(xml_cell("a & b", 'ss:MergeAcross="1"'), comment)
    rows += xml_row(xml_cell(1.131, 'ss:Index="2"'), 744, attributes='ss:Index="3"')
    assert cells(as_xml(rows)) == [[["a & b", "", "c"], ["", "", ""], ["", "1.131e0", "744"]]]


@pytest.mark.parametrize(
    ("cell", "words"),
    [('<Cell><Data ss:Type="Error">#REF!</Data></Cell>', "#REF!"), ('<Cell ss:Formula="=1+1"/>', "was not saved")],
)
def test_xml_errors_are_named(cell, words):
    (message,) = said(read({"t.xls": as_xml(xml_row("year", "births") + xml_row(2010, cell))}), "error_cell")
    assert "B2" in message
    assert words in message


def test_xml_is_measured_and_its_own_entities_are_refused():
    far = xml_row(xml_cell("x", 'ss:Index="1000"'), attributes='ss:Index="60000"')
    assert "spans 60,000,000 cells" in refusal({"t.xls": as_xml(far)})
    defined = as_xml(xml_row("&a;")).replace(b"<Workbook", b'<!DOCTYPE Workbook [<!ENTITY a "long">]><Workbook')
    assert cells(defined) == [[["&a;"]]]


def test_the_tables_of_a_zip_are_read_whatever_their_format():
    files = {"in/b.csv.gz": gzip.compress(BIRTHS.encode()), "d.xlsx": as_xlsx({"A": DEATHS}), "notes.pdf": "%PDF"}
    reading = read({"t.zip": as_zip(files | {"__MACOSX/._d.xlsx": b"\0\5", "inner.dat": as_zip({"b": BIRTHS})})})
    assert (lines(reading, "births"), lines(reading, "deaths")) == (["2010,7"], ["2010,female,0+,3"])
    assert set(reading.tables["births"]["file"]) == {"t.zip [b]"}
    assert [message.partition(",")[0] for message in said(reading, "file_ignored")] == ["inner.dat", "notes.pdf"]


def test_a_member_tells_its_dataset_by_its_name():
    files = download("eurostat-old-csv")
    assert lines(read({"t.zip": as_zip(files)}), "population") == lines(read(files), "population")


def test_a_damaged_member_is_named_and_the_line_that_is_offered_works():
    files = {"t.zip": as_zip({"b.csv": BIRTHS, "d.xlsx": as_xlsx({"A": DEATHS})[:-300]})}
    message = refusal(files)
    assert "d.xlsx: The workbook cannot be opened" in message
    line = message.partition('[files."t.zip"]: ')[2]
    assert lines(read(files, f'[files."t.zip"]\n{line}'), "births") == ["2010,7"]
    assert lines(read(files, '[files."t.zip"]\nsheet = "b"'), "births") == ["2010,7"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ((FIXTURES / "archives" / "format-1.zip").read_bytes(), "holds results"),
        (as_zip({"s/births.csv": BIRTHS, "s/study.toml": ""}), "holds a whole study"),
        (as_zip({"b.csv": BIRTHS}, zipfile.ZIP_BZIP2), "unusual method"),
    ],
    ids=["archive", "study", "method"],
)
def test_other_zip_files_are_passed_over(content, words):
    assert words in refusal({"t.zip": content})
    assert not said(read({"t.zip": content, "births.csv": BIRTHS}), "unreadable_file")


def test_the_members_of_a_zip_count_together_and_so_does_what_is_packed_in_them(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    padded = (BIRTHS + "\n" * 600).encode()
    assert len(cells(as_zip({"a.csv": padded}))) == 1
    for second in (padded, gzip.compress(padded)):
        with pytest.raises(Unreadable, match="exceeds the limit"):
            cells(as_zip({"a.csv": padded, "b.csv": second}))


SPECIMENS = {path.name: download(path.name) for path in sorted(PORTALS.iterdir())}
SPECIMENS |= {
    "zip": {"t.zip": as_zip(download("pc-axis") | {"b.csv": BIRTHS})},
    "stored zip": {"t.zip": as_zip({"b.csv": BIRTHS, "t.px": PX}, zipfile.ZIP_STORED)},
    "data browser": {"t.xlsx": data_browser(BROWSED)},
    "wpp": {"t.csv": wpp_workbook()},
}


def garbled(content, chance):
    at, other = sorted(chance.randrange(len(content)) for _turn in range(2))
    rows = content.split(b"\n")
    return chance.choice(
        [
            content[:at],
            content[:at] + content[other:],
            content[:other] + content[at:],
            content[:at] + chance.randbytes(chance.choice([1, 8])) + content[at + 1 :],
            bytes(chance.choice(b'";,=<\t\n-0 ') if chance.random() < 0.003 else byte for byte in content),
            b"\n".join([rows[0], *chance.sample(rows[1:], chance.randrange(len(rows)))]),
        ]
    )


@pytest.mark.parametrize("name", SPECIMENS)
def test_a_truncated_or_garbled_download_is_read_or_refused_with_a_cause(name):
    """`read` fails on a fault of the reader, which must not pass for a refusal."""
    ((file, content),) = SPECIMENS[name].items()
    for seed in range(4):
        try:
            reading = read({file: garbled(content, random.Random(f"{name} {seed}"))})
        except UsageError as error:
            assert f"{file}" in str(error)
        else:
            assert Study.from_reading(reading).tables
