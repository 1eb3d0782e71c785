"""The table `areas`, and the settings `whole` and `published`."""

import io
from datetime import date

import pytest
import xlsxwriter

from cabalidad.common.errors import UsageError
from cabalidad.common.language import language
from cabalidad.reading.folder import read_files
from cabalidad.reading.settings import parse_settings
from cabalidad.reading.source import SourceFile
from cabalidad.study.study import Study

DEATHS = "area,year,sex,age,deaths\n" + "".join(f"{area},2010,both,0+,9\n" for area in ("Pará", "Acre", "Bahia"))
REGIONS = "area,parent\nPará,Norte\nAcre,Norte\n"


def read(areas=None, settings="", pick=(), name="areas.csv"):
    files = [SourceFile("deaths.csv", DEATHS.encode()), SourceFile("study.toml", settings.encode())]
    if areas is not None:
        files.append(SourceFile(name, areas if isinstance(areas, bytes) else areas.encode()))
    return Study.from_reading(read_files("study", files, pick))


def test_without_either_there_are_only_the_given_areas():
    study = read()
    assert (study.whole, dict(study.parents), study.regions) == ("", {}, [])
    assert study.areas == study.smallest_areas == ["Acre", "Bahia", "Pará"]


def test_top_regions_and_parentless_areas_belong_to_the_whole():
    study = read(REGIONS, 'whole = "Brasil"')
    assert study.areas == ["Acre", "Bahia", "Brasil", "Norte", "Pará"]
    assert study.parents == {"Acre": "Norte", "Pará": "Norte", "Norte": "Brasil", "Bahia": "Brasil"}
    assert (study.whole, study.regions, study.smallest_areas) == ("Brasil", ["Norte"], ["Acre", "Bahia", "Pará"])
    assert [finding.check for finding in study.reading_findings] == ["area_without_region"]


def test_a_root_is_the_whole_only_if_it_is_above_all_areas():
    assert read(REGIONS).whole == ""
    assert read(REGIONS + "Norte,Brasil\nBahia,Brasil\nBrasil,\n").whole == "Brasil"


def workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Áreas")
        for number, row in enumerate(
            [["Regiones"], ["n", "area", "parent"], [1, "Pará", "Norte"], [2, "Acre", "Norte"]]
        ):
            sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("Área;Pertenece a\r\nPará;Norte\r\nAcre;Norte\r\n".encode("cp1252"), "áreas.csv"),
        ("padre\tprovincia\nNorte\tPará\nNorte\tAcre\n".encode("utf-16"), "regiones.txt"),
        (b"AREA,PARENT\nPARA,Norte\n\n acre ,NORTE\nAcre,Norte\n", "areas.csv"),
        (workbook(), "libro.xlsx"),
    ],
    ids=["windows", "utf-16", "spellings", "workbook"],
)
def test_it_is_read_however_it_was_saved(content, name):
    study = read(content, name=name)
    assert study.parents == {"Acre": "Norte", "Pará": "Norte"}
    assert name in [file.name for file in study.files]


@pytest.mark.parametrize(
    ("rows", "row", "cause"),
    [
        ("Acre,Sul\n", 4, "row 3 puts it in Norte"),
        ("Norte,Sul\nSul,Acre\n", 5, "Sul → Acre → Norte → Sul"),
        ("Bahia,Bahia\n", 4, "Bahia → Bahia"),
        ("Baia,Nordeste\n", 4, "The nearest name is Bahia"),
        (",Norte\n", 4, "no area"),
        ("Brasil,Norte\n", 4, "is the whole"),
    ],
)
def test_a_wrong_row_is_named_and_nothing_is_added(rows, row, cause):
    study = read(REGIONS + rows, 'whole = "Brasil"')
    (error,) = study.reading_findings
    assert (error.severity, error.file, error.row) == ("error", "areas.csv", row)
    assert cause in language("en")(error.seen)
    assert study.areas == ["Acre", "Bahia", "Pará"]


def test_other_headings_are_told_the_right_ones():
    study = read("area,zona\nPará,Norte\nAcre,Norte\n")
    assert not study.parents
    (finding,) = study.reading_findings
    assert "area and parent" in language("en")(finding.message)


@pytest.mark.parametrize(
    ("pick", "areas", "whole"),
    [(["norte"], ["Norte"], "Norte"), (["BRASIL", "Acre"], ["Acre", "Brasil"], "Brasil"), (["Acre", "Pará"], None, "")],
)
def test_picking(pick, areas, whole):
    study = read(REGIONS, 'whole = "Brasil"', pick)
    assert (study.areas, study.whole) == (areas or pick, whole)


def test_a_slip_in_the_name_of_a_region_is_told_the_nearest():
    with pytest.raises(UsageError) as refusal:
        read(REGIONS, pick=["Nrote"])
    assert "The nearest is Norte" in language("en")(refusal.value.text)


@pytest.mark.parametrize("typed", ["2025-03-31", '"2025-03-31"'])
def test_published_is_a_day(typed):
    assert parse_settings(f"published = {typed}".encode()).published == date(2025, 3, 31)


@pytest.mark.parametrize("typed", ["2025", '"31/03/2025"', '"2025-02-30"', "2025-03-31T10:00:00"])
def test_published_is_nothing_else(typed):
    with pytest.raises(UsageError) as refusal:
        parse_settings(f"published = {typed}".encode())
    assert "published cannot be" in (said := language("en")(refusal.value.text))
    assert "2025-03-31." in said
