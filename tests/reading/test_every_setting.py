"""Every setting of a file against every reader. The expected rows are the sheet's own, times what the setting says."""

import re

import pytest

from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.folder import read_source
from cabalidad.reading.idle_settings import APPLIES_TO
from cabalidad.reading.records.terms import RecordTerms
from cabalidad.reading.source import NothingRead
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.support import FIXTURES, analysis_of, figure, study_of, table_of

CLEAN = "start;end;sex;age;deaths\n" + "".join(
    f"2009-01-01;2011-12-31;male;{row}\n" for row in ("0-4;1", "5-9;", "10+;3")
)
OFFICE = "Defunciones, 2009-2011\nEdad;Hombres\n0-4;1\n5-9;\n10+;3\n"


def specimen(folder, pattern):
    path = min((FIXTURES / "files" / folder).glob(pattern))
    return {path.name: path.read_bytes()}


READERS = {
    "clean deaths": {"t.csv": CLEAN},
    "clean census": {"t.csv": "date,sex,age,population\n2010-05-04,male,0-4,1\n2010-05-04,male,5+,\n"},
    "clean life table": {"t.csv": "sex,age,lx\nmale,0-4,1000\nmale,5+,900\n"},
    "clean workbook": {"t.xlsx": as_xlsx({"a": [row.split(";") for row in CLEAN.split()]})},
    "office deaths": {"t.csv": OFFICE},
    "office census": {"t.csv": OFFICE.replace("Defunciones, 2009-2011", "Población, 2010")},
    "undata": specimen("undata", "*123.csv"),
    "hmd deaths": specimen("hmd", "Deaths*"),
    "hmd population": specimen("hmd", "Population*"),
    "who": specimen("who", "pop"),
    "wpp": specimen("wpp", "*.csv"),
    "eurostat": specimen("eurostat-sdmx", "*.csv"),
    "ddm": specimen("ddm", "*.txt"),
}
# Each value differs from what every sample says or implies, so that applying it shows.
VALUES = {
    "ignore": "true",
    "table": '"migration"',
    "sheet": '"other"',
    "columns": '{ Nowhere = "female" }',
    "labels": '{ "0-4" = "0-3" }',
    "range": '"A1:Z3"',
    "header_rows": "3",
    "rows": '{ 3 = "ignore" }',
    "groups": '"areas"',
    "keep": '"Norte"',
    "date": '"1961-02-03"',
    "period": '"1961/1964"',
    "sex": '"both"',
    "area": '"Norte"',
    "unit": "7",
    "counts": '"annual_mean"',
    "decimal": '","',
    "blank": '"zero"',
    "date_order": '"month_first"',
    "encoding": '"utf-32"',
    "separator": '"|"',
    "sheets": "{ other = { unit = 7 } }",
}
IDLE = {
    "clean deaths": "columns groups keep date",
    "clean census": "columns groups keep period counts",
    "clean life table": "columns groups keep date period unit counts blank",
    "clean workbook": "columns groups keep date encoding separator",
    "office deaths": "groups keep",
    "office census": "groups keep counts",
    "undata": "columns labels groups keep date period sex counts date_order",
    "hmd deaths": "columns labels groups keep date sex date_order",
    "hmd population": "columns labels groups keep date period sex counts date_order",
    "who": "table columns labels groups keep sex date_order",
    "wpp": "columns labels groups keep sex counts date_order",
    "eurostat": "columns labels groups keep date sex date_order",
    "ddm": "table columns labels groups keep date period area",
}
# Beside this table, the others keep the names of their areas.
TWO_AREAS = {"marriages.csv": "area,year,marriages\nNorte,2010,1\nSur,2010,2"}
# These decide cases that a sample may lack. Other tests give each reader such a case.
CONDITIONAL = {"decimal", "blank", "date_order", "range"}
# Each of these changes a column of its own, or gives a warning, so one reading shows them all.
SHOWN_IN = {"area": "area", "sex": "sex", "labels": "age", "unit": None, "counts": None}


def outcome(files, keys):
    """The sample's table, the settings that are named as idle, and whether annual means are spoken of."""
    settings = "\n".join([f'[files."{next(iter(files))}"]', *(f"{key} = {VALUES[key]}" for key in keys)])
    try:
        reading = read(files, settings)
    except NothingRead as refused:
        return None, set(re.findall(r"The setting (\w+) ", str(refused))), False
    named = set(re.findall(r"The setting (\w+) ", " ".join(said(reading, "settings_unused"))))
    tables = {
        name: cells.drop(columns=["file", "row"]).astype(str).to_dict("list")
        for name, cells in reading.tables.items()
        if name != "marriages"
    }
    return tables, named, bool(said(reading, "annual_mean"))


def test_no_setting_is_left_out_of_these_tests_or_of_the_explanations():
    assert {*VALUES, *RecordTerms.model_fields} == set(FileSettings.model_fields) == {*APPLIES_TO, "sheets"}


@pytest.mark.parametrize("reader", READERS)
def test_every_setting_takes_effect_or_is_named(reader):
    files, idle = READERS[reader], set(IDLE[reader].split())
    before = outcome(files | TWO_AREAS, [])[0]
    for keys in [idle - {"date"}, {"date"}] if {"date", "period"} <= idle else [idle]:  # never both at once
        assert outcome(files | TWO_AREAS, keys)[:2] == (before, keys)
    name, old = next(iter(before.items()))
    together = SHOWN_IN.keys() - idle
    after, named, has_means = outcome(files | TWO_AREAS, together | ({"blank", "date_order"} - idle))
    assert not named and has_means == ("counts" in together)
    for key in together - {"counts", "unit"}:
        assert set(after[name][SHOWN_IN[key]]) != set(old.get(SHOWN_IN[key], [])), key
    if "unit" in together:
        # The means are of one or three years, and the unit takes the place of WPP's thousands.
        assert round(float(after[name][name][0]) / float(old[name][0]), 6) in (7, 21, 0.007)
    alone = outcome(files, [])[0]
    for key in sorted(VALUES.keys() - idle - together - {"blank", "date_order"}):
        after, named, _has_means = outcome(files, [key])
        assert key not in named and (after != alone or key in CONDITIONAL), key


@pytest.mark.parametrize("sheet", [CLEAN, OFFICE])
@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('counts = "annual_mean"', "2009-01-01,2011-12-31,male,10+,9"),
        ('counts = "annual_mean"\nunit = "thousands"', "2009-01-01,2011-12-31,male,10+,9000"),
        ('counts = "annual_mean"\nperiod = "2000/2004"', "2000-01-01,2004-12-31,male,10+,15"),
        ('blank = "zero"', "2009-01-01,2011-12-31,male,5-9,0"),
        ("period = 2015", "2015,male,10+,3"),
        ('sex = "female"', "2009-01-01,2011-12-31,female,10+,3"),
        ('labels = { "10+" = "10-14" }', "2009-01-01,2011-12-31,male,10-14,3"),
    ],
)
def test_clean_and_office_tables_obey_alike(sheet, line, expected):
    reading = read(sheet, f'[files."t.csv"]\n{line}')
    assert expected in lines(reading, "deaths")
    assert not said(reading, "settings_unused")


def test_annual_means_give_the_rate_of_the_years_that_they_average():
    deaths, population = (table_of("ecuador-1974", name) for name in ("deaths", "population"))
    means = deaths.astype({"deaths": float}).groupby(["sex", "age"], as_index=False)["deaths"].mean()
    settings = '[files."deaths.csv"]\ncounts = "annual_mean"'
    study = study_of(settings, population=population, deaths=means.assign(start="1973", end="1975"))
    rate = figure(analysis_of(study, "death_rates"), "death_rates", "crude_death_rate", sex="both")
    assert rate == pytest.approx(means["deaths"].sum() / population["population"].astype(float).sum())


def test_a_title_over_a_clean_table_says_that_it_holds_annual_means():
    assert lines(read("Defunciones, promedio anual\n" + CLEAN), "deaths")[1] == "2009-01-01,2011-12-31,male,10+,9"


def test_rates_are_not_multiplied():
    settings = (
        '[files."t.csv"]\ntable = "exposure"\nunit = 10\ncounts = "annual_mean"\nperiod = "2000/2001"\nsex = "male"'
    )
    reading = read("age;person_years;growth_rate\n0+;5;0,02", settings)
    assert lines(reading, "exposure") == ["2000-01-01,2001-12-31,male,0+,100,0.02"]
    table = "Hombres\nEdad;lx\n0-4;1000\n5-9;900\n10+;800"
    assert lines(read(table, '[files."t.csv"]\ntable = "life_table"\nunit = 10'), "life_table")[0] == "male,0-4,1000"


@pytest.mark.parametrize(
    ("sheet", "line", "table", "expected"),
    [
        ("sex;age;deaths\nmale;0+;5", 'date = "2010-08-01"', "deaths", ["2009-08-01,2010-07-31,male,0+,5"]),
        ("year;births\n2010;1.5", 'decimal = ","\nunit = 1000', "births", ["2010,1500"]),
        ("year;births\n2010;-\n2011;4", 'labels = { "-" = "0" }', "births", ["2010,0", "2011,4"]),
        ("year;births\n2010;\n2011;4", 'blank = "zero"', "births", ["2010,", "2011,4"]),
        ("area;year;births\n1;2010;1\n2;2010;2", 'labels = { 1 = "Sur" }', "births", ["2,2010,2", "Sur,2010,1"]),
        (
            "year;sex;age;deaths\n2010;1;9;5\n2010;9;9;6",
            'labels = { 1 = "male", 9 = "unknown" }',
            "deaths",
            ["2010,male,9,5", "2010,unknown,9,6"],
        ),
        (
            "date;sex;age;population\n2000-03-04;male;0+;5\n2010;male;0+;6",
            'date = "2010-08-01"',
            "population",
            ["2000-03-04,male,0+,5", "2010-08-01,male,0+,6"],
        ),
    ],
)
def test_more_settings_of_a_clean_table(sheet, line, table, expected):
    reading = read({f"{table}.csv": sheet}, f'[files."*"]\n{line}')
    assert lines(reading, table) == expected
    assert not said(reading, "settings_unused")


def test_overruling_the_period_of_a_clean_table_is_a_warning():
    (message,) = said(read(CLEAN, '[files."*"]\nperiod = 2015'), "period_assumed")
    assert "gives the period 2009/2011, and study.toml overrules it with 2015" in message


def test_a_blank_is_zero_before_it_is_added_or_subtracted():
    settings = '[files."t.csv"]\nblank = "zero"'
    parts = "Defunciones de hombres, 2010\nEdad;Urbana;Rural\n0-4;;6\n5-9;5;15\n10+;6;24"
    assert lines(read(parts, settings), "deaths")[0] == "2010,male,0-4,6"
    children = (
        "Censo de 2010\nEdad;Mujeres;Hijos nacidos vivos;Hijos fallecidos\n15-19;90;8;\n20-24;80;50;2\n25-29;9;9;1"
    )
    assert lines(read(children, settings), "children")[0] == "2010-07-01,15-19,90,8,8"


def test_a_mark_of_a_missing_number_does_not_become_zero_unannounced():
    reading = read(OFFICE.replace("5-9;", "5-9;n.d."), '[files."t.csv"]\nblank = "zero"')
    assert "as zero too: n.d." in said(reading, "zeros_assumed")[0]


HMD = "Valdoria, Deaths (period 5x1)\n\nYear;Age;Female;Male;Total\n2010;0-4;1.250;;\n2010;5+;2;3;5"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('decimal = ","', "2010,female,0-4,1250"),
        ('decimal = "."\nblank = "zero"', "2010,male,0-4,0"),
        ('decimal = "."\nperiod = 2012', "2012,male,5+,3"),
    ],
)
def test_settings_of_a_standard_source(line, expected):
    reading = read(HMD, f'[files."t.csv"]\n{line}')
    assert said(reading, "source_recognised")
    assert expected in lines(reading, "deaths")


def test_an_idle_setting_is_named_with_its_section_and_the_study_still_runs():
    book = {"t.xlsx": as_xlsx({"a": [["year", "births"], [2010, 1], [2011, 2]]})}
    settings = (
        '[files."t.xlsx"]\nperiod = 2000\nlabels = { Mujres = "female" }\n[files."t.xlsx".sheets.a]\nseparator = ";"'
    )
    reading = read(book, settings)
    assert lines(reading, "births") == ["2010,1", "2011,2"]
    assert [message.partition(" had no effect")[0] for message in said(reading, "settings_unused")] == [
        'The setting labels ("Mujres") under [files."t.xlsx"]',
        'The setting period under [files."t.xlsx"]',
        'The setting separator under [files."t.xlsx".sheets."a"]',
    ]
    assert {finding.severity for finding in reading.findings} == {"warning"}


def test_a_pattern_need_not_serve_every_file_and_an_ignored_file_needs_none():
    files = {"a.csv": CLEAN, "b.csv": READERS["clean census"]["t.csv"], "c.csv": OFFICE}
    settings = '[files."*.csv"]\ncounts = "total"\n[files."c.csv"]\nignore = true\nunit = 10'
    assert not said(read(files, settings), "settings_unused")


def test_the_area_of_a_table_of_several_is_idle_and_one_can_still_be_picked():
    sheet = "Nacimientos\nProvincia;2010;2011\nNorte;1;2\nSur;3;4"
    reading = read(sheet, '[files."t.csv"]\narea = "Este"')
    assert "The setting area" in said(reading, "settings_unused")[0]
    assert lines(read(sheet, '[files."t.csv"]\narea = "Este"', ["Sur"]), "births") == ["2010,3", "2011,4"]


def test_a_sex_in_study_toml_does_not_overwrite_two():
    assert "several values" in refusal(CLEAN + "2009-01-01;2011-12-31;female;0+;1", '[files."*"]\nsex = "male"')


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("study.toml", '[files."deaths_old.csv"]\nignore = true', "The nearest is deaths-old.csv"),
        ("study.toml", '[files."death-old.csv"]\nunit = 10', "The nearest is deaths-old.csv"),
        ("study.toml.txt", 'title = "x"', "its name is not study.toml"),
    ],
)
def test_settings_that_reach_no_file(name, settings, words, tmp_path):
    (tmp_path / "deaths-old.csv").write_text(CLEAN)
    (tmp_path / name).write_text(settings)
    assert words in said(read_source(tmp_path), "settings_unused")[0]
