"""Each known layout against an invented specimen. The expected tables came with the specimens, and omit zeros."""

import gzip
import shutil
import sys
import zipfile

import pandas as pd
import pytest

from cabalidad.common.options import validated
from cabalidad.common.tables import TABLES
from cabalidad.quality.run import check_study
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.folder import read_source
from cabalidad.reading.records.layouts import known_layouts
from cabalidad.reading.records.roles import ROLES
from cabalidad.study.study import Study
from tests.records.support import SPECIMENS, counts_in, frame_of, read, refusal, said, warnings
from tests.support import ROOT

NAMES = sorted(path.name for path in SPECIMENS.iterdir())


def assert_as_expected(reading, name):
    expected = sorted((SPECIMENS / name / "expected").iterdir())
    assert set(reading.tables) == {path.stem for path in expected}
    for path in expected:
        wanted, found = frame_of(path), reading.tables[path.stem].drop(columns=["file", "row"]).astype(str)
        values = [column for column in TABLES[path.stem].values if column in wanted]
        keys = [column for column in wanted if column not in values]
        if "year" in wanted and "age_days" not in keys:  # the expected tables also list the fragments of earlier years
            wanted = wanted[wanted.groupby("year")[values[0]].transform(lambda own: own.astype(int).sum() > 60)]
        tables = [
            table.replace(r"\+$", "", regex=True).set_index(keys)[values].astype(float) for table in (wanted, found)
        ]
        wanted, found = (table[table.any(axis="columns")].sort_index() for table in tables)
        pd.testing.assert_frame_equal(found, wanted, atol=1e-5)


@pytest.mark.parametrize("name", NAMES)
def test_a_specimen_gives_its_tables_and_they_pass_the_checks_of_form(name):
    reading = read_source(SPECIMENS / name, debug=True)
    assert_as_expected(reading, name)
    assert warnings(reading) <= {"registrations_to_come"}
    findings = check_study(Study.from_reading(reading)).findings
    assert not [own for own in findings if own.severity == "error" or own.check in ("age_gap", "ages_cut_short")]


@pytest.mark.parametrize(
    "name", ["br_sim_dbc", "mx_births_dbf", "ec_deaths_sav", "dhs_ir_dta", "cl_deaths_csv", "ipums_dat"]
)
def test_a_specimen_is_read_inside_zip_and_gzip(name, tmp_path):
    paths = [path for path in (SPECIMENS / name).iterdir() if path.is_file() and path.name != "study.toml"]
    settings = '[files."*"]\ndate = "2010-06-15"' if name == "ipums_dat" else ""
    with zipfile.ZipFile(tmp_path / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("catalogos/sexo.csv", "clave,descripcion\n1,Hombre\n2,Mujer\n")
        for path in paths:
            archive.write(path, f"datos/{path.name}")
    assert_as_expected(read(tmp_path, {}, settings), name)
    if name != "ipums_dat":
        assert_as_expected(read(tmp_path / "gzip", {f"{paths[0].name}.gz": gzip.compress(paths[0].read_bytes())}), name)


@pytest.mark.parametrize("name", known_layouts())
def test_a_layout_is_written_in_the_terms_of_study_toml_and_is_documented(name):
    terms = validated(FileSettings, known_layouts()[name].terms)
    assert set(terms.columns.values()) <= set(ROLES[terms.records])
    assert f"`{name}`" in (ROOT / "docs" / "records.md").read_text(encoding="utf-8")


def test_parquet_with_numbers_for_codes_gives_the_same(tmp_path):
    records = pd.read_csv(SPECIMENS / "br_sim_csv" / "Mortalidade_Geral_2019.csv", sep=";")
    assert records["DTOBITO"].min() < 10_000_000  # the leading zero is lost
    assert_as_expected(read(tmp_path, {"sim.parquet": records.to_parquet()}), "br_sim_csv")


def test_a_code_that_the_layout_lacks_is_counted_and_not_guessed(tmp_path):
    records = frame_of(SPECIMENS / "br_sim_csv" / "Mortalidade_Geral_2019.csv", sep=";")
    before = counts_in(read_source(SPECIMENS / "br_sim_csv"))
    records.loc[[0, 1], "IDADE"], records.loc[[0, 1], "SEXO"] = ["645", "645"], "1"
    reading = read(tmp_path, {"sim.csv": records})
    assert counts_in(reading)[2019, "male", "unknown"] == before[2019, "male", "unknown"] + 2
    (finding,) = [own for own in reading.findings if own.check == "unknown_code"]
    assert (finding.severity, finding.file, finding.row) == ("warning", "sim.csv", 2)
    assert "IDADE, 2 records have codes that are not known: “645” (2)" in said(reading, "unknown_code")
    mended = read(tmp_path, {}, '[files."sim.csv"]\ncodes.age = { 645 = "120" }')
    assert (counts_in(mended)[2019, "male", 120], warnings(mended)) == (2, set())


def test_the_age_groups_of_colombia_follow_the_year(tmp_path):
    rows = "".join(
        f"{year},{sex},{code},I64\n" for year in (1997, 1998, 2008) for sex in (1, 2) for code in (7, 24, 25)
    )
    counts = counts_in(read(tmp_path, {"nofetal.csv": "ANO,SEXO,GRU_ED1,C_BAS1\n" + rows}))
    # From the office's dictionaries, as docs/records.md restates them.
    assert [key[::2] for key in counts if key[1] == "male"] == [
        *((1997, "1-4"), (1997, 85), (1997, "unknown")),
        *((1998, "1-4"), (1998, "80-84"), (1998, 85)),
        *((2008, "1-4"), (2008, "80-84"), (2008, "85-89")),
    ]


@pytest.mark.parametrize(
    ("country", "month", "day"), [("ET7", 1306, "2016-06-15"), ("NP7", 2079, "2016-06-15"), ("NP3", 637, "1996-04-15")]
)
def test_the_months_of_ethiopia_and_nepal_are_moved_to_our_calendar(country, month, day, tmp_path):
    women = pd.read_stata(SPECIMENS / "dhs_ir_dta" / "ZZIR71FL.DTA", convert_categoricals=False)
    reading = read(tmp_path, {"women.csv": women.assign(v000=country, v008=month)})
    assert set(reading.tables["children"]["date"]) == {day}


def test_a_sample_of_ever_married_women_stands_for_the_single_too(tmp_path):
    women = pd.read_stata(SPECIMENS / "dhs_ir_dta" / "ZZIR71FL.DTA", convert_categoricals=False)
    usual, doubled = (read(tmp_path, {"women.csv": women.assign(awfactt=factor)}).tables for factor in (100, 200))

    def total(tables, table, column):
        return tables[table][column].astype(float).sum()

    for table, column, ratio in (("children", "women", 2), ("children", "children_born", 1), ("parity", "women", 2)):
        assert total(doubled, table, column) == pytest.approx(ratio * total(usual, table, column))


def test_a_recode_with_a_row_for_each_child_is_not_taken_for_women(tmp_path):
    women = pd.read_stata(SPECIMENS / "dhs_ir_dta" / "ZZIR71FL.DTA", convert_categoricals=False)
    assert "not in a known layout" in refusal(tmp_path, {"births.csv": women.assign(bidx=1)})


def test_samples_of_ipums_stay_apart_and_need_their_days(tmp_path):
    people = pd.DataFrame({"COUNTRY": 1, "YEAR": [2000, 2010] * 4, "PERWT": [10, 20] * 4, "AGE": [0, 0, 70, 70] * 2})
    people = people.assign(SAMPLE=people["YEAR"], SEX=[1] * 4 + [2] * 4)
    assert "do not give the day of the census" in refusal(tmp_path, {"x.csv": people})
    assert 'of 2010. To settle it, write in study.toml, under [files."x.csv"]: date = ["2000-05-01", "2010-' in refusal(
        tmp_path, {}, '[files."x.csv"]\ndate = "2000-05-01"'
    )
    counts = counts_in(read(tmp_path, {}, '[files."x.csv"]\ndate = ["2000-05-01", "2010-08-01"]'), "population")
    assert (counts["2000-05-01", "male", 70], counts["2010-08-01", "male", 70]) == (10, 20)
    assert "several countries" in refusal(tmp_path, {"x.csv": people.assign(COUNTRY=people["YEAR"])})
    assert "several samples of one date" in refusal(tmp_path, {"x.csv": people.assign(SAMPLE=people["SEX"])})


def test_fixed_width_needs_its_own_codebook(tmp_path):
    folder = shutil.copytree(SPECIMENS / "ipums_dat", tmp_path / "study")
    assert_as_expected(read_source(folder / "ipumsi_00001.dat.gz"), "ipums_dat")
    data = gzip.decompress((folder / "ipumsi_00001.dat.gz").read_bytes())
    assert "not as long as" in refusal(folder, {"ipumsi_00001.dat.gz": data.replace(b"\n", b"77\n")})
    (folder / "ipumsi_00001.xml").unlink()
    assert "Put its DDI codebook beside it, as ipumsi_00001.xml" in refusal(folder, {})


@pytest.mark.parametrize("name", ["br_sim_dbc", "mx_deaths_dbf", "ec_deaths_sav", "dhs_ir_dta", "ipums_dat"])
def test_a_file_that_is_cut_short_is_refused(name, tmp_path):
    folder = shutil.copytree(SPECIMENS / name, tmp_path / "study")
    path = max(
        (own for own in folder.iterdir() if own.is_file() and own.suffix != ".xml"), key=lambda own: own.stat().st_size
    )
    assert "damaged or cut short" in refusal(folder, {path.name: path.read_bytes()[: path.stat().st_size * 3 // 4]})


@pytest.mark.parametrize(
    ("name", "modules"), [("mics6_wm_sav", ["pyreadstat"]), ("br_sim_dbc", ["datasus_dbc", "dbctodbf"])]
)
def test_a_missing_library_gives_the_command_that_installs_it(name, modules, tmp_path, monkeypatch):
    for module in modules:
        monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[records]"' in refusal(shutil.copytree(SPECIMENS / name, tmp_path / "study"), {})


def test_the_codes_of_a_layout_are_not_applied_to_another_column(tmp_path):
    files = {"sim.csv": "TIPOBITO,DTOBITO,IDADE,SEXO,CODMUNRES,ANOS\n2,01072019,999,1,120040,45\n"}
    counts = counts_in(read(tmp_path, files, '[files."sim.csv"]\nperiod = 2019\ncolumns = { ANOS = "age" }'))
    assert counts == {(2019, "male", 45): 1}  # in IDADE, 45 is minutes


def test_the_earlier_rounds_of_mics_give_what_the_sixth_does(tmp_path):
    women = pd.read_spss(SPECIMENS / "mics6_wm_sav" / "wm.sav", convert_categoricals=False).drop(columns="WB4")
    sixth = ["WM17", "CM2", "CM3", "CM4", "CM5", "CM6", "CM7", "CM8", "CM9", "CM10"]
    earlier = ["WM7", "CM4", "CM5A", "CM5B", "CM6", "CM7A", "CM7B", "CM8", "CM9A", "CM9B"]
    renamed = women.rename(columns=dict(zip(sixth, earlier, strict=True)))
    assert_as_expected(read(tmp_path, {"wm.csv": renamed}), "mics6_wm_sav")
