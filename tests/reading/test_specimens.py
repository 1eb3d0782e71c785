"""Each specimen in tests/fixtures/files against the clean tables in its expected/, and what the user must be told."""

import gzip
import io
from functools import cache

import pandas as pd
import pytest

from cabalidad.publishing.tables import write_csv
from cabalidad.quality.run import check_study
from cabalidad.reading.export import write_clean_study
from cabalidad.reading.folder import read_files, read_source
from cabalidad.study.study import Study
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.support import FIXTURES

FILES = FIXTURES / "files"


@cache
def specimen(name):
    return read_source(FILES / name)


def content(name, pattern):
    (path,) = (FILES / name).glob(pattern)
    return path.read_bytes()


def table(path):
    rows = pd.read_csv(path, dtype={"area": str, "age": str})
    return rows.sort_values(list(rows.columns)).reset_index(drop=True)


@pytest.mark.parametrize("name", sorted(path.name for path in FILES.iterdir()))
def test_a_specimen_is_imported_as_expected(name, tmp_path):
    write_clean_study(specimen(name), FILES / name, tmp_path, write_csv)
    expected = sorted((FILES / name / "expected").iterdir())
    assert sorted(path.name for path in tmp_path.iterdir()) == [path.name for path in expected]
    for path in expected:
        pd.testing.assert_frame_equal(table(tmp_path / path.name), table(path), check_dtype=False, rtol=1e-12)
    assert not [
        finding
        for finding in specimen(name).findings
        if finding.severity == "error" or finding.check == "total_differs"
    ]


@pytest.mark.parametrize(("name", "counts"), [("who", ["9"]), ("tabnet", ["5", "4"]), ("inegi", ["19", "7", "12"])])
def test_counts_of_unknown_sex_are_told(name, counts):
    findings = check_study(Study.from_reading(specimen(name))).findings
    assert [finding.value for finding in findings if finding.check == "unknown_sex"] == counts


@pytest.mark.parametrize("cells", [("8", "12", "20"), ("", "", "20")], ids=["by age", "as a total"])
def test_many_deaths_of_unknown_sex_in_an_office_table_reach_the_estimates_and_the_clean_table(cells, tmp_path):
    young, old, total = cells
    (tmp_path / "raw").mkdir()
    (tmp_path / "raw" / "t.csv").write_text(
        "Defunciones por edad y sexo, 2010\nEdad;Hombres;Mujeres;Ignorado\n"
        f"0-14;30;10;{young}\n15 y más;30;30;{old}\nTotal;60;40;{total}\n",
        "utf-8",
    )
    write_clean_study(read_source(tmp_path / "raw"), tmp_path / "raw", tmp_path / "clean", write_csv)
    for folder in ("raw", "clean"):
        (stack,) = check_study(Study.from_reading(read_source(tmp_path / folder))).study.stacks
        # A fifth more than the known deaths, whichever way they are given.
        assert stack.series("deaths", "male")[0].counts[0] == pytest.approx([36, 36])
        assert stack.series("deaths", "female")[0].counts[0] == pytest.approx([12, 36])


@pytest.mark.parametrize(
    ("name", "check", "words"),
    [
        ("undata", "date_assumed", "1 July 2011"),
        ("undata", "source_note", "Excluding nomads"),
        ("undata", "source_note", "incomplete"),
        ("hmd", "territory_changed", "2001"),
        ("wpp", "source_note", "estimates of the United Nations"),
        ("eurostat-tsv", "source_note", "break in the series"),
        ("ddm", "annual_mean", 'counts = "total"'),
        ("office-pt", "age_repaired", "05/set → 5-9"),
        ("office-es", "source_note", "Cifras preliminares"),
        ("ine-spain", "empty_period", "2021-04-01"),
    ],
)
def test_assumptions_and_footnotes_are_findings(name, check, words):
    assert any(words in message for message in said(specimen(name), check))


def test_a_count_remembers_its_sheet_and_row_and_the_files_read_the_same_again():
    reading = specimen("office-es")
    (row,) = reading.tables["population"].query("population == '42488'")[["file", "row"]].values.tolist()
    assert row == ["anuario_demografico.xlsx [Cuadro 1]", 8]
    again = read_files("other", list(reading.files))
    pd.testing.assert_frame_equal(again.tables["deaths"], reading.tables["deaths"])


def test_one_country_is_picked_out_of_a_bulk_file_by_name_or_code():
    one = content("who", "pop").decode()
    two = {"pop": one + one.partition("\n")[2].replace("9990,", "2310,").replace(",34144,", ",34145,")}
    assert {line[:4] for line in lines(read(two), "population")} == {"2310", "9990"}
    assert lines(read(two, areas=["9990"]), "population") == lines(specimen("who"), "population")
    named = two | {"country_codes": "country,name\n2310,Mexico\n9990,Valdoria\n"}
    assert "1996-07-01,male,0,34145" in lines(read(named, areas=["méxico"]), "population")
    assert "The nearest is Valdoria" in refusal(named, areas=["Valdora"])


def test_countries_answer_to_their_names_in_other_languages_and_regions_can_be_asked_for():
    spain = content("eurostat-sdmx", "*.csv").replace(b",XV,", b",ES,")
    assert lines(read(gzip.compress(spain), areas=["España"]), "deaths") == lines(specimen("eurostat-sdmx"), "deaths")
    region = read(content("wpp", "*.csv"), areas=["Coastal, Island and Highland States"])
    assert "2020-01-01,male,0,638106" in lines(region, "population")


def test_a_source_saved_again_by_a_spreadsheet():
    rows = pd.read_csv(io.BytesIO(content("ddm", "*.txt")), sep="\t")
    workbook = as_xlsx({"Hoja1": [list(rows), *rows.astype(object).values.tolist()]})
    for file in (rows.to_csv(sep=";", decimal=",", index=False), workbook):
        assert lines(read(file), "deaths") == lines(specimen("ddm"), "deaths")


def test_study_toml_gives_the_census_days_and_says_that_deaths_are_totals():
    settings = '[files."*"]\ndate = [2000-08-01, 2010-08-01]\ncounts = "total"'
    assert "1101,2000-08-01,2010-07-31,female,0,76.2" in lines(read(content("ddm", "*.txt"), settings), "deaths")
    censuses = read(content("undata", "*123.csv"), '[files."t.csv"]\ndate = ["2001-11-25", "2011-06-12"]')
    assert {line[:10] for line in lines(censuses, "population")} == {"2001-11-25", "2011-06-12"}


def test_other_tables_of_the_sources_are_not_taken_for_counts():
    assert "only the period counts" in refusal(content("hmd", "Deaths*").replace(b"Deaths", b"Death rates"))
    assert "not one of population" in refusal(content("eurostat-sdmx", "*.csv").replace(b"MAGEC", b"MLEXPEC"))
