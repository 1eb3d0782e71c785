import tomllib

from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from cabalidad.cli.main import app
from cabalidad.reading.export import without_file_settings
from cabalidad.reading.folder import read_source
from tests.reading.sheets import as_xlsx, lines


def cabalidad(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


def test_what_import_writes_is_safe_in_a_spreadsheet_and_reads_back_the_same(tmp_path):
    source, out = tmp_path / "source", tmp_path / "out"
    source.mkdir()
    (source / "t.csv").write_text(
        "area;year;sex;age;deaths\n=1+1;2000;H;0+;1,653\n01;2000;M;0+;744\n01;2000;ign;0+;3\n"
    )
    (source / "study.toml").write_text(
        'title = "Mío" # kept\n[files."t.csv"]\ndecimal = ","\n[methods.carrier]\n', "utf-8"
    )
    run = cabalidad("import", source, "-o", out)
    assert (run.exit_code, "Of unknown sex: 3" in run.stdout) == (0, True)
    assert (
        out / "deaths.csv"
    ).read_text() == "area,year,sex,age,deaths\n'=1+1,2000,male,0+,1.6530\n01,2000,female,0+,744\n"
    assert (out / "study.toml").read_text("utf-8") == 'title = "Mío" # kept\n[methods.carrier]\n'
    assert lines(read_source(out), "deaths") == ["01,2000,female,0+,744", "=1+1,2000,male,0+,1.6530"]


def test_import_never_writes_over_its_source_and_tells_of_errors(tmp_path):
    text = "year,sex,age,deaths\n2000,MALE,0+,abc\n"
    (tmp_path / "deaths.csv").write_text(text)
    assert [
        cabalidad("import", source, "-o", tmp_path).exit_code for source in (tmp_path, tmp_path / "deaths.csv")
    ] == [2, 2]
    assert cabalidad("import", tmp_path, "-o", tmp_path / "clean").exit_code == 1
    assert (tmp_path / "deaths.csv").read_text() == text


def test_settings_of_files_written_inline_are_left_out_too():
    text = 'files."t.csv".unit = 1000\nsources = ["a \\"b\\""]\n[methods.carrier]\ngrowth_rate = { male = 0.03 }'
    assert tomllib.loads(without_file_settings(text)) == {
        "sources": ['a "b"'],
        "methods": {"carrier": {"growth_rate": {"male": 0.03}}},
    }


def test_the_workbook_template_reads_back_once_filled_in(tmp_path):
    assert cabalidad("init", tmp_path, "--workbook", "--lang", "es").exit_code == 0
    assert cabalidad("check", tmp_path).exit_code == 2
    book = CalamineWorkbook.from_path(tmp_path / "study.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    book.close()
    assert list(sheets)[:3] == ["Instrucciones", "Instructions", "population"]
    sheets["deaths"].append(["", 2010, "", "", "Mujeres", "0+", 12.5])
    (tmp_path / "study.xlsx").write_bytes(as_xlsx(sheets))
    reading = read_source(tmp_path)
    assert (list(reading.tables), lines(reading, "deaths"), reading.findings) == (
        ["deaths"],
        ["2010,,,female,0+,12.5"],
        (),
    )


def test_import_sums_up_each_table_and_writes_a_page_on_which_users_text_stays_text(tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    (source / "t.csv").write_text(
        'Defunciones, 2010\n<script src="x">\nEdad;H;M\n0-4;10;11\n5-9;20;21\n10+;30;31\nTotal;60;64\n', "utf-8"
    )
    run = cabalidad("import", source, "-o", tmp_path / "en")
    assert "Ages     0-4, 5-9, 10+" in run.stdout
    assert "123, but the printed total is 124" in run.stdout
    page = (tmp_path / "en" / "reading.html").read_text("utf-8")
    assert "&lt;script" in page
    assert "<script" not in page
    assert (page.count('<td class="count"'), page.count('<td class="total"')) == (6, 2)
    cabalidad("import", source, "-o", tmp_path / "es", "--lang", "es")
    assert "123, pero el total impreso es 124" in (tmp_path / "es" / "reading.html").read_text("utf-8")
    assert lines(read_source(tmp_path / "en"), "deaths") == lines(read_source(source), "deaths")
