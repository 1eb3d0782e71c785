"""Codes, odd labels and rarer formats. Each expected row can be read off the sheet beside it."""

from pathlib import Path

import pytest

from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.labels.label import read_label, stated_unit
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.reading.test_office_tables import BODY, DEATHS, HEADER, plain

WORKBOOKS = Path(__file__).parents[1] / "fixtures" / "workbooks"

SAME_DEATHS = {
    "from and to": DEATHS + "Desde;Hasta;H;M\n0;4;10;11\n5;9;20;21\n10;;30;31\nTotal;;60;63",
    "up to the next age": DEATHS + "age_from;age_to;H;M\n0;5;10;11\n5;10;20;21\n10;120;30;31",
    "start and width": DEATHS + "AgeStart;AgeSpan;H;M\n0;5;10;11\n5;5;20;21\n10;-1;30;31",
    "a word in each cell": DEATHS + "Edad;;;H;M\n0;a;4;10;11\n5;a;9;20;21\n10;y;más;30;31",
    "legend": DEATHS + "Sexo;Edad;N\n2;0-4;10\n2;5-9;20\n2;10+;30\n1;0-4;11\n1;5-9;21\n1;10+;31\n"
    "Nota: 1 = mujer, 2 = hombre",
    "numbered labels": DEATHS + "Edad;1. Hombre;2. Mujer\n1. 0 a 4;10;11\n2. 5 a 9;20;21\n3. 10 y más;30;31",
    "code under a strange heading": "Defunciones\nDP;Año;Sexo;0-4;5-9;10+\n05;2010;H;10;20;30\n05;2010;M;11;21;31",
    "pasted from a PDF": DEATHS + "Grupo de edad Hombres Mujeres\n0 a 4 10 11\n5 a 9 20 21\n10 y más 30 31\n",
    "typeset words": DEATHS + 'E D A D;"Hom-\nbres";M U J E R E S\n0-4;10;11\n5-9;20;21\n10 y mÃ¡s;30;31',
    "two languages": DEATHS + HEADER + "Moins de 5 ans / Under 5;10;11\n5-9;20;21\n10 et plus / and over;30;31",
    "codes of SDMX": DEATHS + HEADER + "Y_LT5;10;11\nY5T9;20;21\nY_GE10;30;31",
    "up to under": DEATHS + HEADER + "0 and under 5;10;11\n5 and under 10;20;21\n10 and above;30;31",
    "codes beside labels": DEATHS + "SEXO_COD;Sexo;Edad;N\nA;Hombres;0-4;10\nA;Hombres;5-9;20\nA;Hombres;10+;30\n"
    "B;Mujeres;0-4;11\nB;Mujeres;5-9;21\nB;Mujeres;10+;31",
    "headings over two rows": DEATHS
    + "Sexo;Menos de;5 a 9;5 a 14;0 a 9;10 y\n;5;;;;más\nH;10;20;;30;30\nM;11;21;;32;31",
    "all causes among some": DEATHS + "Causa;Sexo;0-4;5-9;10+\nA00-Y98 Todas las causas;H;10;20;30\n;M;11;21;31\n"
    "Tumores;H;1;2;3\n;M;1;2;3",
    "numbers and percentages in turn": DEATHS
    + "Edad;Medida;H;M\n"
    + "".join(f"{row.replace(';', ';Número;', 1)}\n;Porcentaje;33;33\n" for row in BODY.splitlines()),
    "German": "Gestorbene 2010\nAlter;männlich;weiblich\nunter 5 Jahre;10;11\n"
    "5 bis unter 10 Jahre;20;21\n10 Jahre und mehr;30;31",
    "Italian": "Decessi 2010\nEtà;Maschi;Femmine\n0-4 anni;10;11\n5-9 anni;20;21\n10 anni e più;30;31",
    "camel case": "Year;AgeGrp;DeathMale;DeathFemale\n2010;0-4;10;11\n2010;5-9;20;21\n2010;10+;30;31",
    "period of a query": "Óbitos, série 2000-2021\nPeríodo:2010\n" + HEADER + BODY,
    "titles left of the table": DEATHS + "por Sexo\n;Edad;Sexo\n;;H;M\n;0-4;10;11\n;5-9;20;21\n;10+;30;31",
    "lines in single cells": {"t.xlsx": as_xlsx({"a": [[line] for line in ("year,sex,age,deaths", *plain())]})},
    "row names of R": '"year" "sex" "age" "deaths"\n'
    + "".join(f'"{number}" {line.replace(",", " ")}\n' for number, line in enumerate(plain(), 1)),
    **{path.suffix: {path.name: path.read_bytes()} for path in sorted(WORKBOOKS.iterdir())},
}


@pytest.mark.parametrize("name", SAME_DEATHS)
def test_one_table_in_more_forms(name):
    reading = read(SAME_DEATHS[name])
    assert lines(reading, "deaths") == plain()
    assert [finding.check for finding in reading.findings if finding.severity != "note"] == []


def test_spellings_of_labels():
    ages = {"Entre 5 y 9 años": "5-9", "05_09": "5-9", "10/14": "10-14", "-1 an": "0", "85 & over": "85+", "-1": None}
    assert {text: read_age(text) for text in ages} == ages
    assert all(read_label(text).is_unknown for text in ("S/D", "s.d.", "N/D", "N.E.", "NS/NR", "(en blanco)"))
    units = {"Population ('000)": 1000, "Población x 1.000": 1000, "Unit: 1,000 persons": 1000, "In hundreds": 100}
    units |= {"Unit: 10,000 persons": 10_000, "Localidades de 10.000 habitantes": 1}
    units |= {"Deaths per 1,000 persons": 1, "Localidades de 1.000 habitantes": 1}
    assert {text: stated_unit([read_label(text)]) for text in units} == units
    assert read_label("Segundo semestre de 2010").when.label == "2010-07-01/2010-12-31"
    assert read_label("Censo del 1-VIII-2010").when.label == "2010-08-01"


@pytest.mark.parametrize(("label", "age"), [("S/D", "unknown"), ("999", "unknown"), ("99", "unknown"), ("Xyz", "Xyz")])
def test_the_last_row_of_a_block_does_not_head_the_next(label, age):
    sheet = "Defunciones\n" + "".join(f"Año {year}\n{HEADER}{BODY}{label};1;2\n" for year in (2010, 2011))
    odd = [f"{year},{sex},{age},{count}" for year in (2010, 2011) for sex, count in (("male", 1), ("female", 2))]
    assert lines(read(sheet), "deaths") == sorted(plain() + plain("2011") + odd)


@pytest.mark.parametrize(
    "rows", ["Lactantes;90;90\n1-4;10;11\n5-9;20;21\n10+;30;31", "Lactantes;1;0\n5-9;2;1\n10+;3;1"]
)
def test_a_strange_first_age_is_not_taken_for_a_total(rows):
    assert len([line for line in lines(read(DEATHS + HEADER + rows), "deaths") if "Lactantes" in line]) == 2


def test_a_missing_row_between_two_columns_of_ages_stays_a_gap():
    rows = "".join(f"{age};{age + 4};7\n" for age in (0, 5, 10, 20, 25, 30, 35))
    found = {line.split(",")[2] for line in lines(read(DEATHS + "Desde;Hasta;Mujeres\n" + rows), "deaths")}
    assert found == {"0-4", "5-9", "10-14", "20-24", "25-29", "30-34", "35-39"}


def test_codes_of_the_sexes_in_the_clean_form_name_their_line():
    sheet, line = "year,sex,age,deaths\n2010,1,0+,5\n2010,2,0+,6", 'labels = { 1 = "male", 2 = "female" }'
    assert line in refusal(sheet)
    assert lines(read(sheet, f'[files."t.csv"]\n{line}'), "deaths") == ["2010,female,0+,6", "2010,male,0+,5"]


def test_a_column_that_gives_the_unit_and_a_beginning_that_every_age_has():
    rows = "".join(f"Count (est.) {age:02}-{age + 4:02};7;thousand persons\n" for age in range(0, 30, 5))
    assert lines(read(f"Population, 2010\nAge;Female;Unit\n{rows}"), "population")[0] == "2010-07-01,female,0-4,7000"


def test_thousands_in_a_long_note_are_a_warning():
    note = "Note: all the figures of this table are given in thousands of persons."
    assert "unit = 1000" in said(read(f"Population, 2010\n{HEADER}{BODY}{note}"), "unit")[0]


def test_sections_that_each_divide_the_total_are_read_by_age():
    sheet = "Births\n;2019\nTotal;300\nSex\nMale;160\nFemale;140\nAge of mother, fertility rates\n"
    reading = read(sheet + "Under 20;50\n20-29;150\n30+;100\nMean age;27,5\nRegion\nNorth;100\nSouth;200")
    assert lines(reading, "births") == ["2019,0-19,50", "2019,20-29,150", "2019,30+,100"]


def test_whole_numbers_by_age_that_are_taken_for_rates_are_a_warning_whose_line_works():
    sheet = "Births\n;2019\nTotal;305\nAge of mother, fertility rates\nUnder 20;50\n20-29;150\n30+;100"
    line = 'rows = { "3:4" = "ignore" }'
    assert line in said(read(sheet), "ages_passed_over")[0]
    assert lines(read(sheet, f'[files."t.csv"]\n{line}'), "births")[0] == "2019,0-19,50"


def test_percentages_of_women_by_parity_are_no_counts():
    assert "percentages" in refusal(under("Census 2010: women by parity\nAge;0;1;2;3+", "40.5;30;19.5;10"))


def test_a_title_that_lists_its_columns():
    reading = read("Nacimientos y matrimonios\nAño;Nacidos vivos;Matrimonios\n2018;5010;980\n2019;5990;970")
    assert lines(reading, "births") == ["2018,5010", "2019,5990"]


def test_parities_in_words():
    reading = read(under("Censo de 2010\nEdad;Mujeres;Sin hijos;1 hijo;2 hijos;3 hijos;4 y más", "9;4;2;1;1;1"))
    assert lines(reading, "parity")[:2] == ["2010-07-01,15-19,0,4", "2010-07-01,15-19,1,2"]


def test_a_census_beside_deaths_is_population():
    reading = read("Edad;Censo 2010;Defunciones 2011\n0-4;10;1\n5-9;20;2\n10+;30;3")
    assert lines(reading, "population")[0] == "2010-07-01,both,0-4,10"
    assert lines(reading, "deaths") == ["2011,both,0-4,1", "2011,both,10+,3", "2011,both,5-9,2"]


def under(headings, row):
    return f"{headings}\n15-19;{row}\n20-24;{row}\n25-29;{row}"


def test_birth_orders_and_fathers_ages_are_not_mothers_ages():
    reading = read(
        under("Nacimientos por orden de nacimiento, 2010\nEdad;Total;1°;2°;3° y más", "6;3;2;1") + "\n30+;1;1;0;0"
    )
    assert lines(reading, "births") == ["2010,15-19,6", "2010,20-24,6", "2010,25-29,6", "2010,30+,1"]
    assert "another subject" in refusal(under("Nacimientos, 2010\nEdad del padre;Casos", "6"))


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("Edad;Mother alive?;;\n;Yes;No;Don't know", "9;1;2", "10,9"),
        ("Orfandad materna\nEdad;Total;No huérfanos;Huérfanos", "12;9;1", "10,9"),
        ("Idade;Total;Tem mãe viva;Não tem mãe viva", "10;9;1", "10,9"),
        ("Edad;Madre;;Padre;\n;Viva;Muerta;Vivo;Muerto", "9;1;8;2", "10,9,8"),
        ("Edad;Total;Madre viva;No sabe", "12;9;2", "10,9"),
        ("Âge;Total;Mère décédée", "10;1", "10,9"),
        ("Age;Respondents;No. with mother alive", "10;9", "10,9"),
    ],
)
def test_the_state_of_parents(headings, row, expected):
    reading = read(under(f"Censo del 5 de mayo de 2010\n{headings}", row))
    assert lines(reading, "orphanhood")[0] == f"2010-05-05,15-19,{expected}"
    assert not said(reading, "groups_dropped")


def test_parents_with_different_respondents_are_not_put_together():
    sheet = under("Censo de 2010\nEdad;Madre viva;Madre muerta;Padre vivo;Padre muerto", "9;1;6;2")
    assert 'columns = { D = "ignore", E = "ignore" }' in refusal(sheet)


@pytest.mark.parametrize(
    "sheet",
    [
        "Edad;15-19;20-24;25-29\nMujeres;100;9;9\nHijos nacidos vivos;50;9;9\nHijos sobrevivientes;45;9;9",
        under("Edad;Mujeres;Mujeres con hijos;HNV;HS", "100;30;50;45"),
        under("Mujeres por edad\nEdad;Total;HNV;HS", "100;50;45") + "\n30-34;90;200;180",
        under(
            "Idade;Mulheres;Filhos tidos;Filhos tidos nascidos vivos;Filhos tidos nascidos mortos;Filhos vivos",
            "100;52;50;2;45",
        ),
    ],
)
def test_children_are_of_both_sexes_and_born_alive(sheet):
    assert lines(read(f"Censo del 5 de mayo de 2010\n{sheet}"), "children")[0] == "2010-05-05,15-19,100,50,45"


def test_exposure_over_five_years_is_their_mean_population():
    sheet = (
        "Valdoria Exposure to risk (period 5x5)\n\nYear   Age   Female   Male   Total\n2010-2014   0+   50   55   105"
    )
    assert lines(read({"e.txt": sheet}), "population") == ["2012-07-01,female,0+,10", "2012-07-01,male,0+,11"]


@pytest.mark.parametrize("text", ["8-Jun-74", "19740608", "08JUN1974", "sábado, 8 de junio de 1974"])
def test_dates_as_programs_save_them(text):
    reading = read(f"date;sex;age;population\n{text};male;0+;5")
    assert lines(reading, "population") == ["1974-06-08,male,0+,5"]
    assert bool(said(reading, "date_assumed")) == text.endswith("-74")


def test_the_year_of_birth_is_not_the_date_and_a_note_may_give_the_day():
    rows = "".join(f"{2009 - age};{age};7\n" for age in range(5))
    reading = read(f"Population, 2010\nAnnée de naissance;Âge;Femmes\n{rows}Date de référence : 1er janvier 2010")
    assert lines(reading, "population") == [f"2010-01-01,female,{age},7" for age in range(5)]


def test_a_fiscal_year_is_not_taken_for_two():
    sheet = "Deaths\nAge;2009/10\n0-4;1\n5-9;2\n10+;3"
    assert "twelve months" in refusal(sheet)
    settled = read(sheet, '[files."t.csv"]\nlabels = { "2009/10" = "2009-07-01/2010-06-30" }')
    assert lines(settled, "deaths")[0] == "2009-07-01,2010-06-30,both,0-4,1"


def test_one_cause_or_mean_parities_do_not_pass_for_whole_counts():
    assert said(read("Defunciones por cáncer, 2010\n" + HEADER + BODY), "partial_table")
    assert "not counts" in refusal(under("Census 2010\nAge;Women;Mean children ever born", "100;1.5"))


@pytest.mark.parametrize(
    ("ages", "expected"),
    [
        ("0-1,1-5,5-10,10+", "0,1-4,5-9,10+"),
        ("0-1,1-4,5-9,10+", "0,1-4,5-9,10+"),
        ("0,1,2,Más de 2", "0,1,2,3+"),
        ("0,1-4,5-9,Más de 10", "0,1-4,5-9,10+"),
        ("0,5,10,20,30", "0-4,5-9,10-19,20-29,30+"),
        ("0,5,10,15,25,30", "0-4,5-9,10-14,15-19,25-29,30+"),
    ],
)
def test_each_age_is_in_one_group(ages, expected):
    sheet = DEATHS + "Edad;Mujeres\n" + "".join(f"{age};{200 + at}\n" for at, age in enumerate(ages.split(",")))
    wanted = [f"2010,female,{age},{200 + at}" for at, age in enumerate(expected.split(","))]
    assert lines(read(sheet), "deaths") == sorted(wanted)


def test_starts_of_groups_in_the_clean_form():
    reading = read("year,sex,age,deaths\n" + "".join(f"2010,male,{age},7\n" for age in (0, 1, 5, 10, 15)))
    assert lines(reading, "deaths") == [f"2010,male,{age},7" for age in ("0", "1-4", "10-14", "15+", "5-9")]


@pytest.mark.parametrize(
    ("sheet", "label"),
    [(DEATHS + "Edad;Hombres;Mujres\n" + BODY, "Mujres"), ("Defunciones\nEdad;2010;2O11\n" + BODY, "2O11")],
)
def test_a_misspelt_sex_or_year_is_not_passed_over(sheet, label):
    assert f'labels = {{ "{label}" = ' in refusal(sheet)


def test_a_strange_age_across_goes_on_to_the_checks():
    found = lines(read(DEATHS + "Sexo;Lactantes;1-4;5-9;10-14;15 y pico\nMujeres;1;2;3;4;5"), "deaths")
    assert {"2010,female,Lactantes,1", "2010,female,15 y pico,5"} <= set(found)
