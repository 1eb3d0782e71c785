"""Dropping files: none leaves the folder, and none replaces another unasked."""

import zipfile

import pytest

from cabalidad.app.table_uses import USES
from cabalidad.common.tables import TABLES
from cabalidad.reading.formats import limits
from tests.app.support import Visitor
from tests.support import FIXTURES, case_folder

CENSUS = (case_folder("ecuador-1974") / "population.csv").read_bytes()
OTHER_CENSUS = CENSUS.replace(b"1974", b"1982")


@pytest.fixture
def visitor(tmp_path):
    return Visitor(tmp_path / "study")


def files_under(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_page_tells_what_is_there_and_what_each_missing_table_would_answer(visitor):
    assert set(USES) == set(TABLES)
    page = visitor.drop("censo.csv", CENSUS)
    assert "Tables that the study has Population censo.csv" in page
    assert "Registered deaths What share of adult deaths is registered" in page


@pytest.mark.parametrize(
    "name",
    [
        "../a.csv",
        "b/../../a.csv",
        "/a.csv",
        "..\\\\a.csv",
        "C:a.csv",
        ".hidden",
        "NUL.csv",
        "a.csv.",
        "a*.csv",
        "a" * 300,
    ],
)
def test_a_name_that_is_unsafe_on_any_system_is_refused(visitor, tmp_path, name):
    assert "cannot be the name of a file" in visitor.drop(name, CENSUS)
    assert files_under(tmp_path) == {}


def test_a_link_does_not_lead_an_upload_out_of_the_folder(visitor, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (visitor.folder / "link").symlink_to(tmp_path / "elsewhere")
    (visitor.folder / "a.csv").symlink_to(tmp_path / "elsewhere" / "a.csv")
    for name in ("link/a.csv", "a.csv"):
        assert "cannot be the name of a file" in visitor.drop(name, CENSUS)
    assert files_under(tmp_path / "elsewhere") == {}


def test_an_upload_has_the_readers_limit(visitor, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", len(CENSUS) - 1)
    assert "censo.csv: The file has" in visitor.drop("censo.csv", CENSUS)
    assert files_under(visitor.folder) == {}


@pytest.mark.parametrize(
    ("decision", "expected"),
    [
        ("replace", {"censo.csv": OTHER_CENSUS, "replaced/censo.csv": CENSUS}),
        ("keep_both", {"censo.csv": CENSUS, "censo (2).csv": OTHER_CENSUS}),
        ("discard", {"censo.csv": CENSUS}),
    ],
)
def test_a_taken_name_waits_for_the_user_even_across_a_restart(visitor, decision, expected):
    visitor.drop("censo.csv", CENSUS)
    assert "already has" not in visitor.drop("censo.csv", CENSUS)
    visitor.drop("CENSO.CSV", OTHER_CENSUS)
    assert (visitor.folder / "censo.csv").read_bytes() == CENSUS

    later = Visitor(visitor.folder)
    assert "already has a different file named censo.csv" in later.get("/")
    assert "already has" not in later.post("/files/decide", name="censo.csv", decision=decision)
    assert files_under(visitor.folder) == expected


def test_only_a_waiting_file_can_be_decided_on(visitor):
    visitor.drop("censo.csv", CENSUS)
    visitor.post("/files/decide", name="../censo.csv", decision="discard")
    assert files_under(visitor.folder) == {"censo.csv": CENSUS}


def test_an_example_is_copied_as_it_is(visitor):
    visitor.post("/language", code="es")  # which must not leave a study.toml in the way
    visitor.post("/files/example", name="nicaragua-1971")
    assert files_under(visitor.folder) == files_under(case_folder("nicaragua-1971"))


def test_an_archive_is_unpacked_into_its_inputs(visitor):
    path = FIXTURES / "archives" / "format-1.zip"
    assert "were unpacked" in visitor.drop("old.zip", path.read_bytes())
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if "/data/inputs/" in name]
        assert files_under(visitor.folder) == {name.split("/data/inputs/")[1]: archive.read(name) for name in names}


def test_a_wrong_study_toml_is_explained_on_every_page_and_files_can_still_be_added(visitor):
    assert "not in the study's folder" in visitor.drop("study.toml", b'[report]\nlogo = "logo.svg"')
    for step in ("reading", "checks", "results", "publish"):
        assert "logo.svg" in visitor.get(f"/{step}")
    visitor.drop("censo.csv", CENSUS)
    assert "Tables that the study has" in visitor.drop("logo.svg", b'<svg xmlns="http://www.w3.org/2000/svg"/>')
