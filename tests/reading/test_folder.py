"""Which files of a study are read, and how they are put together."""

import io
import zipfile

import pytest

from cabalidad.reading.folder import read_source
from cabalidad.reading.formats import limits
from tests.reading.sheets import as_xlsx, lines, read, refusal, said

DEATHS = "year,sex,age,deaths\n2000,male,0-4,1\n2000,male,5+,2\n"
ROWS = [line.split(",") for line in DEATHS.splitlines()]


def test_what_is_no_table_is_passed_over_and_not_kept():
    others = {
        "README.txt": DEATHS,
        "~$deaths.xlsx": b"\x05owner",
        "old.zip": b"PK\x03\x04",
        "estimates.csv": "area,sex,period,method,indicator,age,value\n,male,2000,death_rates,deaths,0-4,1\n",
        "workbook.xlsx": as_xlsx({"death_rates": ROWS}, keywords="sha256:0a"),
        "notes.txt": "Ask for the deaths of 2001.\nThey come in May.\n",
    }
    reading = read({"deaths.csv": DEATHS, **others})
    assert {(finding.check, finding.file) for finding in reading.findings} == {
        ("file_ignored", name) for name in others
    }
    assert [file.name for file in reading.files] == ["deaths.csv", "study.toml"]


def test_several_files_feed_one_table_and_a_repeated_series_is_taken_once():
    later = "Defunciones de hombres, 2001-2002\nEdad;N\n0-4;3\n5-9;4\n10+;5"
    reading = read({"deaths.csv": DEATHS, "deaths (copy).csv": DEATHS, "later.csv": later})
    assert lines(reading, "deaths")[2:] == [
        ",2001-01-01,2002-12-31,male,5-9,4",
        "2000,,,male,0-4,1",
        "2000,,,male,5+,2",
    ]
    assert said(reading, "repeated_table")
    clash = read({"a.csv": DEATHS, "b.csv": DEATHS.replace(",2\n", ",3\n")})
    assert [(finding.severity, finding.file, finding.period) for finding in clash.findings] == [
        ("error", "b.csv", "2000")
    ]


def test_an_unreadable_file_is_an_error_that_leaves_the_others():
    reading = read({"deaths.csv": DEATHS, "more.xlsx": as_xlsx({"a": ROWS})[:900]})
    assert [(finding.severity, finding.table) for finding in reading.findings] == [("error", "")]
    assert "damaged" in said(reading, "unreadable_file")[0]


def test_sheets_can_be_chosen_and_set_one_by_one():
    book = {"t.xlsx": as_xlsx({"a": ROWS, "b": [ROWS[0], ["2001", "male", "0+", 7]]}, hidden="b")}
    assert len(lines(read(book), "deaths")) == 2
    settings = '[files."t.xlsx"]\nsheet = "B"\n[files."t.xlsx".sheets.b]\nunit = 10'
    assert lines(read(book, settings), "deaths") == ["2001,male,0+,70"]
    assert "has these: a, b" in refusal(book, '[files."t.xlsx"]\nsheet = "c"')
    assert "The nearest is t.xlsx" in said(read(book, '[files."t.xls"]\nunit = 10'), "settings_unused")[0]


def test_a_single_file_is_read_with_the_study_toml_beside_it_and_its_attachments(tmp_path):
    (tmp_path / "style").mkdir()
    (tmp_path / "style" / "own.css").write_text("p {}")
    (tmp_path / "study.toml").write_text("[report]\ncss = 'style\\own.css'")
    for name in ("deaths.csv", "other.csv"):
        (tmp_path / name).write_text(DEATHS)
    reading = read_source(tmp_path / "deaths.csv")
    assert ([file.name for file in reading.files], reading.findings) == (
        ["deaths.csv", "study.toml", "style/own.css"],
        (),
    )


@pytest.mark.parametrize("name", ["../own.css", "/own.css", "C:\\own.css", "link.css"])
def test_an_attachment_outside_the_study_is_refused(name, tmp_path):
    study = tmp_path / "study"
    study.mkdir()
    (tmp_path / "own.css").write_text("p {}")
    (study / "link.css").symlink_to(tmp_path / "own.css")
    (study / "study.toml").write_text(f"[report]\ncss = '{name}'")
    with pytest.raises(ValueError, match="side the study"):
        read_source(study)


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "COLUMNS", "UNPACKED_BYTES"])
def test_a_file_beyond_a_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    assert "limit" in refusal(as_xlsx({"a": ROWS}) if limit == "UNPACKED_BYTES" else DEATHS)


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_opened():
    rows = [*ROWS, *[[]] * 5000, [*[""] * 16_000, "x"]]
    assert "stray cells" in refusal(as_xlsx({"a": rows}))


def test_an_open_document_workbook():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    assert lines(read({"t.ods": content.getvalue()}), "deaths") == DEATHS.split()[1:]


@pytest.mark.parametrize(
    ("name", "content", "faulty"),
    [
        ("more.csv", b"Nacimientos\nSexo;2010\nTotal;5", "office.reader.panels_of"),
        ("more.xlsx", as_xlsx({"a": ROWS}), "formats.workbooks.survey_xlsx"),
    ],
    ids=["layout", "workbook"],
)
def test_a_fault_of_the_reader_is_a_finding_unless_it_is_being_debugged(name, content, faulty, tmp_path, monkeypatch):
    monkeypatch.setattr(f"cabalidad.reading.{faulty}", lambda *_arguments: {}["slip"])
    (tmp_path / "deaths.csv").write_text(DEATHS)
    (tmp_path / name).write_bytes(content)
    assert "slip" in said(read_source(tmp_path), "unreadable_file")[0]
    with pytest.raises(KeyError, match="slip"):
        read_source(tmp_path, debug=True)


def test_a_bad_file_is_a_finding_even_when_debugging(tmp_path):
    (tmp_path / "deaths.csv").write_text(DEATHS)
    (tmp_path / "more.csv").write_text(DEATHS + "2000,male,0,1,653")
    (tmp_path / "more.xlsx").write_bytes(as_xlsx({"a": ROWS})[:900])
    assert len(said(read_source(tmp_path, debug=True), "unreadable_file")) == 2
