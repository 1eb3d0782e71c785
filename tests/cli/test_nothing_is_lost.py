"""No command or function replaces an input, or a file that is not its own."""

import hashlib
import json
import shutil
import zipfile

import pytest

import cabalidad
from tests.publishing.support import skip_drawing_and_printing
from tests.reading.sheets import as_xlsx
from tests.support import FIXTURES, command

MARRIAGES = "year,marriages\n1980,100\n"
FORMAT_1 = FIXTURES / "archives" / "format-1.zip"


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def link(path, target, kind):
    """A hard link is also how a file looks under another case of its name, where case does not matter."""
    try:
        path.symlink_to(target) if kind == "symbolic" else path.hardlink_to(target)
    except OSError:
        pytest.skip("this account or file system cannot make such a link")


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    skip_drawing_and_printing(monkeypatch)


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "workbook.xlsx").write_bytes(as_xlsx({"marriages": [["year", "marriages"], [1980, 100]]}))
    return tmp_path / "study"


@pytest.fixture
def out(study, tmp_path):
    """The folder of an earlier report."""
    assert command("report", study, "-o", tmp_path / "out").exit_code == 0
    return tmp_path / "out"


@pytest.fixture
def refused(tmp_path):
    def run(*words, saying):
        before = contents(tmp_path)
        run = command(*words)
        assert (run.exit_code, contents(tmp_path)) == (2, before)
        assert saying in run.stderr

    return run


def list_as_output(out, name, content):
    manifest = json.loads((out / "manifest.json").read_bytes())
    manifest["outputs"][name] = hashlib.sha256(content).hexdigest()
    (out / "manifest.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize(("name", "saying"), [(".", "own folder"), ("workbook.xlsx", "is an input")])
def test_a_report_does_not_replace_its_input(study, refused, monkeypatch, name, saying):
    before = contents(study)
    refused("report", study / name, "-o", study, saying=saying)
    monkeypatch.chdir(study)
    read_here = cabalidad.read(name)
    monkeypatch.chdir(study.parent)
    for given in (study / name, read_here):
        with pytest.raises(ValueError, match=saying):
            cabalidad.report(given, "study", by_area=True)
    assert contents(study) == before


def test_the_studys_folder_is_known_through_a_link(study, tmp_path, refused):
    link(tmp_path / "other name", study, "symbolic")
    refused("report", study, "-o", tmp_path / "other name", saying="own folder")


@pytest.mark.parametrize("kind", ["symbolic", "hard"])
def test_an_input_is_kept_even_where_an_earlier_manifest_calls_it_an_output(study, out, refused, kind):
    (study / "workbook.xlsx").replace(out / "workbook.xlsx")
    list_as_output(out, "workbook.xlsx", (out / "workbook.xlsx").read_bytes())
    link(study / "data.xlsx", out / "workbook.xlsx", kind)
    refused("report", study, "-o", out, saying="is an input")


def test_a_report_may_go_beside_a_single_file_again_and_again(tmp_path):
    (tmp_path / "marriages.csv").write_text(MARRIAGES)
    assert [command("report", tmp_path / "marriages.csv", "-o", tmp_path).exit_code for _run in range(2)] == [0, 0]
    assert (tmp_path / "marriages.csv").read_text() == MARRIAGES


@pytest.mark.parametrize("manifest", ['{"outputs": ["results.txt"]}', '{"outputs": {"results.txt": ""}}', "[]", "<"])
def test_a_foreign_manifest_is_neither_obeyed_nor_replaced(study, tmp_path, refused, manifest):
    (tmp_path / "results.txt").write_text("mine")
    (tmp_path / "manifest.json").write_text(manifest)
    refused("report", study, "-o", tmp_path, saying="manifest.json would be replaced")


def test_the_manifest_of_an_unpacked_archive_is_not_replaced(study, tmp_path, refused):
    zipfile.ZipFile(FORMAT_1).extractall(tmp_path)
    refused("report", study, "-o", tmp_path / "cabalidad-archive", saying="manifest.json would be replaced")


@pytest.mark.parametrize("name", ["report.pdf", "technical.html", "workbook.xlsx"])
def test_an_output_that_was_signed_or_edited_is_not_replaced(study, out, refused, name):
    (out / name).write_bytes((out / name).read_bytes() + b"signature")
    refused("report", study, "-o", out, saying=f"{name} would be replaced")


def test_a_word_document_that_was_edited_is_neither_replaced_nor_removed(study, out, refused):
    assert "report.docx" in command("report", study, "-o", out, "--word").stderr
    (out / "report.docx").write_bytes(b"edited")
    refused("report", study, "-o", out, "--word", saying="report.docx would be replaced")
    assert command("report", study, "-o", out).exit_code == 0
    assert (out / "report.docx").read_bytes() == b"edited"


def test_a_users_file_among_the_reports_by_area_is_not_replaced(tmp_path, refused):
    (tmp_path / "marriages.csv").write_text("area,year,marriages\nNorte,1980,100\nSur,1980,50\n")
    (tmp_path / "out" / "by-area" / "sur").mkdir(parents=True)
    (tmp_path / "out" / "by-area" / "sur" / "report.pdf").write_text("mine")
    words = ("report", tmp_path / "marriages.csv", "-o", tmp_path / "out", "--by-area", "--jobs", 1)
    refused(*words, saying="report.pdf would be replaced")


def test_a_folder_of_release_0_1_0_is_brought_up_to_date_but_for_what_the_user_changed(study, tmp_path):
    zipfile.ZipFile(FORMAT_1).extractall(tmp_path)
    out = tmp_path / "cabalidad-archive" / "data" / "outputs"  # with its manifest, this is what `report` wrote
    shutil.copy(tmp_path / "cabalidad-archive" / "manifest.json", out)
    (out / "figures" / "05-life_table.svg").write_text("retouched")
    assert command("report", study, "-o", out).exit_code == 0
    assert contents(out / "figures") == {"05-life_table.svg": b"retouched"}
    assert list(json.loads((out / "manifest.json").read_bytes())["inputs"]) == ["workbook.xlsx"]


def test_nothing_outside_the_output_folder_is_deleted(study, out, tmp_path):
    (tmp_path / "mine.txt").write_bytes(b"mine")
    link(out / "up", tmp_path, "symbolic")
    for name in ("../mine.txt", str(tmp_path / "mine.txt"), "up/mine.txt"):
        list_as_output(out, name, b"mine")
    assert command("report", study, "-o", out).exit_code == 0
    assert (tmp_path / "mine.txt").read_bytes() == b"mine"


def test_an_archive_replaces_only_another_archive(study, tmp_path, refused):
    with zipfile.ZipFile(study / "download.zip", "w") as download:
        download.writestr("notes.txt", "mine")
    refused("archive", study, "-o", study / "download.zip", saying="did not write it")
    shutil.copy(FORMAT_1, tmp_path / "record.zip")
    assert command("archive", study, "-o", tmp_path / "record.zip").exit_code == 0
    assert list(cabalidad.read(tmp_path / "record.zip").tables) == ["marriages"]


@pytest.mark.parametrize("kind", ["symbolic", "hard"])
def test_an_archive_does_not_replace_itself(tmp_path, refused, kind):
    shutil.copy(FORMAT_1, tmp_path / "record.zip")
    link(tmp_path / "other.zip", tmp_path / "record.zip", kind)
    for name in ("record.zip", "other.zip"):
        refused("archive", tmp_path / "record.zip", "-o", tmp_path / name, saying="is an input")


@pytest.mark.parametrize("kind", ["symbolic", "hard"])
def test_import_does_not_replace_a_source_that_it_reaches_through_a_link(tmp_path, refused, kind):
    for name in ("source", "clean"):
        (tmp_path / name).mkdir()
    (tmp_path / "clean" / "marriages.csv").write_text(MARRIAGES.replace(",", ";"))
    link(tmp_path / "source" / "table.csv", tmp_path / "clean" / "marriages.csv", kind)
    refused("import", tmp_path / "source", "-o", tmp_path / "clean", saying="is an input")


def test_import_may_be_repeated(study, tmp_path):
    assert [command("import", study, "-o", tmp_path / "clean").exit_code for _run in range(2)] == [0, 0]


@pytest.mark.parametrize(
    "words", [["init"], ["init", "--workbook"], ["init", "--example", "ecuador-1974"], ["simulate"]]
)
def test_a_new_study_does_not_go_where_there_are_files(study, refused, words):
    refused(*words, study, saying="already holds files")
