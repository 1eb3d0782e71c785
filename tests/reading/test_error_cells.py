"""Cells that hold #REF! and the like. Each address can be counted off the rows beside it."""

import random
import re

import pytest

from cabalidad.quality.run import check_study
from cabalidad.study.study import Study
from tests.reading.sheets import as_csv, lines, read, refusal, said
from tests.reading.workbooks import FORMATS, Error, edited, ods, placed, xlsx
from tests.support import FIXTURES

ZERO = '[files."*"]\nblank = "zero"'
CLEAN = [
    ["year", "sex", "age", "deaths"],
    [2010, "male", "0-4", 10],
    [2010, "male", "5-9", 20],
    [2010, "male", "10+", 30],
]
OFFICE = [["Defunciones, 2010"], ["Edad", "Hombres", "Mujeres"], ["0-4", 10, 11], ["5-9", 20, 21], ["10+", 30, 31]]
ACROSS = [["Defunciones, 2010"], ["Sexo", "0-4", "5-9", "10+"], ["Hombres", 10, 20, 30], ["Mujeres", 11, 21, 31]]
REF = Error("#REF!")


def book(rows, changes, write=xlsx):
    return {"t.xlsx": write(placed(rows) | changes)}


def errors(reading):
    return [(finding.severity, finding.row) for finding in reading.findings if finding.check == "error_cell"]


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
@pytest.mark.parametrize(
    "error", [REF, Error("#DIV/0!"), Error("#N/A", of_formula=False)], ids=lambda error: error.code
)
@pytest.mark.parametrize(("rows", "place", "address"), [(CLEAN, (3, 3), "D4"), (OFFICE, (4, 1), "B5")])
def test_an_error_among_the_counts_is_named_and_is_never_zero(write, error, rows, place, address):
    reading = read({"t.xlsx": write({(0, 0): "Notas"}, placed(rows) | {place: error})}, ZERO)
    assert errors(reading) == [("error", place[0] + 1)]
    assert f"Cell {address} holds the spreadsheet error “{error.code}”." in said(reading, "error_cell")[0]
    assert f"2010,male,10+,{error.code} ({address})" in lines(reading, "deaths")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp850"])
@pytest.mark.parametrize("code", ["#¡REF!", "#¡DIV/0!", "#¿NOMBRE?", "#N/D", "#N/A", "#VALOR!", "#NÚM!", "Err:502"])
def test_an_error_as_text(code, encoding):
    for rows, address in (([*CLEAN[:3], [*CLEAN[3][:3], code]], "D4"), ([*OFFICE[:4], ["10+", code, 31]], "B5")):
        (message,) = said(read(as_csv(rows, encoding=encoding), ZERO), "error_cell")
        assert message.startswith(f"Cell {address} holds the spreadsheet error “{code[:2]}")


def test_only_the_series_of_the_error_is_set_aside():
    study = check_study(Study.from_reading(read(book(OFFICE, {(3, 2): REF}), ZERO))).study
    assert set(study.tables["deaths"].rows["sex"][study.has_errors["deaths"]]) == {"female"}


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
@pytest.mark.parametrize("rows", [CLEAN, OFFICE])
def test_errors_outside_the_table_do_no_harm(write, rows):
    strays = {(0, 7): REF, (2, 6): REF, (3, 6): REF, (9, 1): REF}
    reading = read({"t.xlsx": write(placed(rows) | strays, {(0, 0): "Cálculos", (1, 1): REF})})
    assert lines(reading, "deaths") == lines(read(book(rows, {})), "deaths")
    assert {finding.severity for finding in reading.findings} <= {"note"}


def test_errors_in_tables_of_something_else_do_no_harm():
    rates = placed([["Tasas de mortalidad, 2010"], *OFFICE[1:], ["85+", 1, 2]]) | {(3, 0): REF, (4, 1): REF}
    sums = placed([["Defunciones"], ["Promedio", REF], ["Suma", REF]])
    reading = read({"t.xlsx": xlsx(placed(OFFICE), rates, sums)})
    assert lines(reading, "deaths") == lines(read(book(OFFICE, {})), "deaths")
    assert {finding.severity for finding in reading.findings} <= {"note"}


def test_errors_among_percentages_do_no_harm():
    changes = {(1, 3): "%", (2, 3): 17, (3, 3): Error("#DIV/0!"), (4, 3): 50, (5, 0): "Edad mediana", (5, 1): REF}
    reading = read(book(OFFICE, changes))
    assert (lines(reading, "deaths"), errors(reading)) == (lines(read(book(OFFICE, {})), "deaths"), [])


@pytest.mark.parametrize(
    ("rows", "total"),
    [(CLEAN, [2010, "male", "total", REF]), (OFFICE, ["Total", REF, 63]), (OFFICE, ["Total", REF, REF])],
)
def test_an_error_in_a_total_is_a_warning(rows, total):
    reading = read(book([*rows, total], {}))
    assert lines(reading, "deaths") == lines(read(book(rows, {})), "deaths")
    assert set(errors(reading)) == {("warning", len(rows) + 1)}


@pytest.mark.parametrize(
    ("rows", "places", "address"),
    [
        (CLEAN, [(3, 0)], "A4"),
        (CLEAN, [(4, at) for at in range(4)], "A5"),
        (OFFICE, [(3, 0)], "A4"),
        (OFFICE, [(1, 2)], "C2"),
        (OFFICE, [(5, at) for at in range(3)], "A6"),
        (ACROSS, [(3, at) for at in (1, 2, 3)], "B4"),
        (ACROSS, [(2, at) for at in (1, 2, 3)], "B3"),
        (ACROSS, [(row, at) for row in (2, 3) for at in (1, 2, 3)], "B3"),
    ],
)
def test_an_error_that_hides_a_label_or_a_whole_row_stops_the_sheet(rows, places, address):
    assert f"Cell {address} holds the spreadsheet error “#REF!" in refusal(book(rows, dict.fromkeys(places, REF)), ZERO)


def test_an_error_is_not_the_name_of_an_area():
    assert "Cell A3" in refusal("area,year,births\nNorte,2010,1\n#N/A,2010,2\nSur,2010,3", areas=["Norte"])
    rows = "".join(f"#N/A;{age};1\n" for age in ("0-4", "5-9", "10+"))
    assert "Cell A3" in refusal(f"Defunciones, 2010\nProvincia;Edad;Hombres\n{rows}")


@pytest.mark.parametrize(
    ("sheet", "table"),
    [
        ("Defunciones de hombres, 2010\nEdad;Urbana;Rural\n0-4;4;#REF!\n5-9;5;15\n10+;6;24", "deaths"),
        ("Censo de 2010\nEdad;Hijos nacidos vivos;Hijos fallecidos\n15-19;8;#REF!\n20-24;50;2\n25-29;9;1", "children"),
        ("Defunciones, 2010\nEdad;H;M\n0 a 6 dias;4;#REF!\n7 a 27 dias;2;2\n28 dias a 11 meses;1;1", "infant_deaths"),
    ],
)
def test_an_error_is_not_lost_in_a_sum(sheet, table):
    reading = read(sheet, ZERO)
    assert errors(reading) == [("error", 3)]
    assert sum(line.endswith("#REF! (C3)") for line in lines(reading, table)) == 1


def test_an_error_in_a_standard_source():
    text = (FIXTURES / "files" / "ddm" / "data_females.txt").read_text()
    assert "Cell H2 holds" in said(read(text.replace("\t76.2", "\t#N/A"), ZERO), "error_cell")[0]


@pytest.mark.parametrize("rows", [[*CLEAN[:3], [*CLEAN[3][:3], "#N/A"]], [*OFFICE[:4], ["10+", "#N/A", 31]]])
def test_study_toml_may_say_what_an_error_stands_for(rows):
    reading = read(as_csv(rows), '[files."*"]\nlabels = { "#N/A" = "0" }')
    assert ("2010,male,10+,0" in lines(reading, "deaths"), errors(reading)) == (True, [])


FORMULA = placed(OFFICE) | {(4, 1): "=10+20"}


def ods_with(attributes, inside=""):
    cell = f'<table:table-cell table:formula="of:=10+20" {attributes}>{inside}</table:table-cell>'
    return ods(placed(OFFICE) | {(4, 1): cell})


@pytest.mark.parametrize(
    "content",
    [
        xlsx(FORMULA),
        edited(xlsx(FORMULA), lambda xml: xml.replace("</f><v>0</v>", "</f><v/>")),
        edited(xlsx(FORMULA), lambda xml: xml.replace("</f><v>0</v>", "</f>")),
        ods_with(""),
    ],
    ids=["stored as 0", "empty value", "no value", "ods"],
)
def test_a_formula_without_its_result(content):
    reading = read({"t.xlsx": content}, ZERO)
    assert errors(reading) == [("error", 5)]
    assert "B5 holds a formula whose result was not saved" in said(reading, "error_cell")[0]


@pytest.mark.parametrize(
    ("content", "count"),
    [
        (edited(xlsx(FORMULA), lambda xml: xml.replace("</f><v>0", "</f><v>30")), "30"),
        (edited(xlsx(FORMULA), lambda xml: xml.replace(' fullCalcOnLoad="1"', ""), "xl/workbook.xml"), "0"),
        (edited(xlsx(FORMULA), lambda xml: xml.replace("><f>10+20</f><v>0", ' t="str"><f>""</f><v>')), ""),
        (ods_with('office:value-type="float" office:value="30"'), "30"),
        (ods_with("", "<text:p/>"), ""),
    ],
    ids=["number", "zero", "empty text", "ods number", "ods empty text"],
)
def test_a_formula_with_its_result(content, count):
    reading = read({"t.xlsx": content})
    assert (f"2010,male,10+,{count}" in lines(reading, "deaths"), errors(reading)) == (True, [])


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (ods_with('office:value-type="float" office:value="0"', "<text:p>#¡REF!</text:p>"), "#¡REF!"),
        (ods_with('office:value-type="error" office:string-value="#N/A"'), "#N/A"),
        (edited(xlsx(placed(OFFICE) | {(4, 1): REF}), lambda xml: re.sub(r' r="\w+"', "", xml)), "#REF!"),
        (edited(xlsx(placed(OFFICE) | {(4, 1): REF}), lambda xml: xml.replace("#REF!", "#SPILL!")), "#SPILL!"),
    ],
    ids=["ods as zero", "ods of Excel", "no addresses", "newer code"],
)
def test_errors_as_other_programs_store_them(content, code):
    assert f"B5 holds the spreadsheet error “{code}" in said(read({"t.xlsx": content}), "error_cell")[0]


@pytest.mark.parametrize("seed", range(15))
def test_whichever_counts_are_errors_none_becomes_a_number(seed):
    chance = random.Random(seed)
    rows = chance.choice([CLEAN, OFFICE, ACROSS])
    counts = [place for place, cell in placed(rows).items() if isinstance(cell, int) and cell < 100]
    has_errors = chance.sample(counts, chance.randint(1, 2))
    reading = read(book(rows, dict.fromkeys(has_errors, REF), chance.choice(list(FORMATS.values()))), ZERO)
    assert sorted(errors(reading)) == sorted(("error", row + 1) for row, _column in has_errors)
    values = sorted(int(text) for text in reading.tables["deaths"]["deaths"] if text.isdigit())
    assert values == sorted(rows[row][at] for row, at in counts if (row, at) not in has_errors)
