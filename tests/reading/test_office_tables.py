"""Layouts that the specimens do not have. Each expected row can be read off the sheet beside it."""

import pytest

from tests.reading.sheets import as_xlsx, lines, read, refusal, said

HEADER, BODY = "Edad;Hombres;Mujeres\n", "0-4;10;11\n5-9;20;21\n10 y más;30;31\n"
DEATHS = "Defunciones por sexo y edad, 2010\n"


def plain(when="2010", area="", add=0):
    """What BODY holds."""
    return [
        f"{area},{when},{sex},{age},{count + extra + add}".lstrip(",")
        for sex, extra in (("female", 1), ("male", 0))
        for age, count in (("0-4", 10), ("10+", 30), ("5-9", 20))
    ]


def cells(text):
    return [[int(cell) if cell.isdigit() else cell for cell in row.split(";")] for row in text.splitlines()]


SAME_DEATHS = {
    "pyramid": DEATHS + "Hombres;Edad;Mujeres\n10;0-4;11\n20;5-9;21\n30;10+;31",
    "row numbers": DEATHS + "Nº;Edad;Hombres;Mujeres\n1;0-4;10;11\n2;5-9;20;21\n3;10+;30;31",
    "remarks column": DEATHS + "Edad;Hombres;Mujeres;Observaciones\n0-4;10;11;revisado\n5-9;20;21;\n10+;30;31;",
    "sexes under each age": DEATHS + "Edad y sexo;Casos\nTotal;123\nHombres;60\nMujeres;63\n0-4;21\nHombres;10\n"
    "Mujeres;11\n5-9;41\nHombres;20\nMujeres;21\n10+;61\nHombres;30\nMujeres;31",
    "ages as bare headings": DEATHS + "Edad y sexo;Casos\n0-4\nH;10\nM;11\n5-9\nH;20\nM;21\n10+\nH;30\nM;31",
    "named at the foot": DEATHS + "Edad;N\n0-4;10\n5-9;20\n10+;30\nTotal hombres;60\n0-4;11\n5-9;21\n10+;31\n"
    "Total mujeres;63",
    "total block last": DEATHS + "Edad;N\nHombres;60\n0-4;10\n5-9;20\n10+;30\nMujeres;63\n0-4;11\n5-9;21\n10+;31\n"
    "Total;123\n0-4;21\n5-9;41\n10+;61",
    "centred section": DEATHS + "Edad;N\n;HOMBRES\n0-4;10\n5-9;20\n10+;30\n;MUJERES\n0-4;11\n5-9;21\n10+;31",
    "ages run on in a second panel": DEATHS + "Edad;H;M;;Edad;H;M\nTotal;60;63;;10-14;0;0\n0-4;10;11;;15-19;0;0\n"
    "5-9;20;21;;20+;30;31",
    "compound headings": "Defunciones\nAño;Hombres_0_4;Hombres_5_9;Hombres_10 y más;Mujeres_0_4;Mujeres_5_9;"
    "Mujeres_10 y más;Total Hombres\n2010;10;20;30;11;21;31;60",
    "sex and year in one heading": "Óbitos\nIdade;Homens 2010;Mulheres (2010)\n" + BODY,
    "percentages between": DEATHS + "Edad;Hombres;;Mujeres;\n;Número;%;Número;%\n0-4;10;16,7;11;17,5\n"
    "5-9;20;33,3;21;33,3\n10+;30;50,0;31;49,2",
    "percentages below": DEATHS + HEADER + BODY + "Porcentajes\n0-4;16,7;17,5\n5-9;33,3;33,3\n10+;50,0;49,2",
    "median age": DEATHS + HEADER + BODY + "Edad mediana;9,5;9,6",
    "unlabelled total": DEATHS + HEADER + BODY + ";60;63",
    "subtotals": DEATHS + HEADER + "0-4;10;11\n5-9;20;21\nSubtotal;30;32\n10+;30;31\nTotal;60;63",
    "wider groups": DEATHS + HEADER + "Menores de 10;30;32\n" + BODY + "5 y más;50;52",
    "urban and rural": DEATHS + "Edad;Total;;Urbana;;Rural;\n;H;M;H;M;H;M\n0-4;10;11;4;4;6;7\n5-9;20;21;5;5;15;16\n"
    "10+;30;31;6;6;24;25",
    "urban and rural only": DEATHS + "Edad;Urbana;;Rural;\n;H;M;H;M\n0-4;4;4;6;7\n5-9;5;5;15;16\n10+;6;6;24;25",
    "causes": DEATHS + "Causa;Edad;H;M\nTodas las causas;0-4;10;11\n;5-9;20;21\n;10+;30;31\nTumores;0-4;1;1\n"
    ";5-9;2;2\n;10+;3;3",
    "starts of groups": DEATHS + HEADER + "0;10;11\n5;20;21\n10;0;0\n15;0;0\n20;30;31",
    "footnote marks": DEATHS
    + "Edad;Hombres 1/;Mujeres²\n0-4 (a);10 *;11\n5-9;20;21\n10 y más*;30;31\n1/ Incluye 2009.",
    "numbered columns": DEATHS + HEADER + "(1);(2);(3)\n" + BODY,
    "yearbook of a later year": "Anuario estadístico 2012\n" + DEATHS + HEADER + BODY,
    "census named after the title": DEATHS + "XIII Censo de Hogares y Población\nRegistro civil\n" + HEADER + BODY,
    "year in its own cell": "Defunciones\nAño:;2010\n" + HEADER + BODY,
    "export stamp": "Generado el 12/03/2024\n" + DEATHS + HEADER + BODY,
    "spelled-out year": "Defunciones del 1 de enero al 31 de diciembre de 2010\n" + HEADER + BODY,
    "aligned with spaces": "Defunciones, 2010\n\n           Hombres   Mujeres\n0 a 4           10        11\n"
    "5 a 9           20        21\n10 y más        30        31\n",
    "leader dots": DEATHS + HEADER + "0 a 4 años ....;10;11\n5 a 9 años ....;20;21\n10 y más ...;30;31",
    "intervals": DEATHS + HEADER + "[0,5);10;11\n[5,10);20;21\n[10,Inf);30;31",
    "ages across, one a date": DEATHS + "Sexo;0-4;05-sep;10 y más\nHombres;10;20;30\nMujeres;11;21;31",
    "html": "<html><body><h1>Defunciones 2010</h1><table><tr><td rowspan=2>Edad<td colspan=2>Sexo<tr><td>H<td>M"
    "<tr><td>0-4<td>10<td>11<tr><td>5-9<td>20<td>21<tr><td>10 y m&aacute;s<td>30<td>31</table>",
    "title in the corner": "Defunciones 2010;Hombres;Mujeres\n" + BODY,
    "long, in Portuguese": "ano;sexo;idade;óbitos\n2010;M;0-4;10\n2010;M;5-9;20\n2010;M;10+;30\n2010;F;0-4;11\n"
    "2010;F;5-9;21\n2010;F;10+;31",
    "rates beside": "Defunciones y tasas de mortalidad, 2010\nEdad;Defunciones;;Tasas por mil;\n;H;M;H;M\n"
    "0-4;10;11;1,2;1,1\n5-9;20;21;0,5;0,4\n10+;30;31;9,1;8,2",
}


@pytest.mark.parametrize("name", SAME_DEATHS)
def test_one_table_in_many_layouts(name):
    reading = read(SAME_DEATHS[name])
    found = [line.replace("20+", "10+") for line in lines(reading, "deaths") if not line.endswith(",0")]
    assert sorted(found) == plain()
    assert [finding.check for finding in reading.findings if finding.severity != "note"] == []


def test_a_heading_typed_over_the_middle_of_its_columns():
    sheet = (
        "Defunciones\nEdad;;2010;;;2011;\n;Total;H;M;Total;H;M\n0-4;21;10;11;23;11;12\n"
        "5-9;41;20;21;43;21;22\n10+;61;30;31;63;31;32"
    )
    assert lines(read(sheet), "deaths") == plain() + plain("2011", add=1)


@pytest.mark.parametrize("total", ["Total", "2010-2011"])
def test_a_total_of_the_years_is_checked_and_dropped(total):
    reading = read(f"Defunciones de mujeres, 2010-2011\nEdad;2010;2011;{total}\n0-4;1;2;3\n5-9;3;4;7\n10+;5;6;12")
    assert {line.rsplit(",", 2)[0] for line in lines(reading, "deaths")} == {"2010,female", "2011,female"}
    assert "12, but its periods add up to 11" in said(reading, "total_differs")[0]


def test_counts_that_look_like_years():
    reading = read(DEATHS + HEADER + "Total;1990;2010\n0-4;10;11\n5-9;20;21\n10+;1960;1978")
    assert lines(reading, "deaths")[1] == "2010,female,10+,1978"
    assert not said(reading, "total_differs")


def test_two_kinds_in_one_table_or_one_sheet():
    beside = "Año 2010\nEdad;Población;;Defunciones;\n;H;M;H;M\n0-4;11;12;10;11\n5-9;21;22;20;21\n10+;31;32;30;31"
    more = "0-4;11;12\n5-9;21;22\n10+;31;32\n"
    below = f"Cuadro 1. Población, 2010\n{HEADER}{more}Fuente: INE.\n\nCuadro 2. {DEATHS}{HEADER}{BODY}"
    panels = (
        "Población, 2010;;;;Defunciones, 2010\nEdad;H;M;;Edad;H;M\n0-4;11;12;;0-4;10;11\n"
        "5-9;21;22;;5-9;20;21\n10+;31;32;;10+;30;31"
    )
    for sheet in (beside, below, panels):
        reading = read(sheet)
        assert (lines(reading, "deaths"), lines(reading, "population")) == (plain(), plain("2010-07-01", add=1))


def test_sheet_names_give_the_kind_the_year_the_sex_or_the_area():
    other = HEADER + "0-4;11;12\n5-9;21;22\n10+;31;32"
    by_year = as_xlsx({"Defunciones 2010": cells(HEADER + BODY), "Defunciones 2011": cells(other)})
    assert lines(read({"t.xlsx": by_year}), "deaths") == plain() + plain("2011", add=1)
    by_area = as_xlsx({"Norte": cells(DEATHS + HEADER + BODY), "Sur": cells(DEATHS + other)})
    assert lines(read({"t.xlsx": by_area}), "deaths") == plain(area="Norte") + plain(area="Sur", add=1)
    assert lines(read({"t.xlsx": by_area}, areas=["sur"]), "deaths") == plain(add=1)
    by_sex = {"Hombres": "Edad;2010\n0-4;10\n5-9;20\n10+;30", "Mujeres": "Edad;2010\n0-4;11\n5-9;21\n10+;31"}
    assert (
        lines(read({"óbitos.xlsx": as_xlsx({name: cells(text) for name, text in by_sex.items()})}), "deaths") == plain()
    )


def test_areas_as_blocks_whose_total_is_the_country():
    sheet = DEATHS + "Provincia y edad;H;M\nTotal país;123;129\n0-4;21;23\n5-9;41;43\n10+;61;63\nNorte;60;63\n" + BODY
    reading = read(sheet + "Santa Cruz;63;66\n0-4;11;12\n5-9;21;22\n10+;31;32")
    assert lines(reading, "deaths") == plain(area="Norte") + plain(area="Santa Cruz", add=1)
    assert not said(reading, "total_differs")


def test_an_area_answers_to_its_code():
    sheet = (
        DEATHS + "Código;Departamento;Edad;H;M\n01;Madre de Dios;0-4;10;11\n;;5-9;20;21\n;;10+;30;31\n"
        "02;Puno;0-4;11;12\n;;5-9;21;22\n;;10+;31;32"
    )
    assert lines(read(sheet), "deaths") == plain(area="Madre de Dios") + plain(area="Puno", add=1)
    assert lines(read(sheet, areas=["2"]), "deaths") == plain(add=1)
    assert "The nearest is Puno" in refusal(sheet, areas=["Pumo"])


@pytest.mark.parametrize(
    ("title", "heading", "day"),
    [
        ("Población al 30 de junio de cada año", "2010", "2010-06-30"),
        ("Población. Censos del 4 de mayo de 1999 y del 27 de octubre de 2010", "2010", "2010-10-27"),
        ("Population on April 1, 2010", "Number", "2010-04-01"),
        ("Population au 1er janvier 2010", "Effectif", "2010-01-01"),
        ("Población al 1° de agosto de 2010", "Total", "2010-08-01"),
    ],
)
def test_the_day_of_a_census(title, heading, day):
    assert lines(read(f"{title}\nEdad;{heading}\n0-4;1\n5-9;2\n10+;3"), "population")[0] == f"{day},both,0-4,1"


def test_thousands_and_annual_means_are_multiplied_out():
    thousands = read("Población, 2010\n(En miles)\n" + HEADER + "0-4;1,5;2\n5-9;2;2\n10+;3;3")
    assert lines(thousands, "population")[3] == "2010-07-01,male,0-4,1500"
    means = read("Defunciones, promedio anual 2009-2011\n" + HEADER + BODY)
    assert lines(means, "deaths")[3] == "2009-01-01,2011-12-31,male,0-4,30"


def test_blanks_and_absent_rows_are_zero_only_where_a_total_proves_it():
    sheet = DEATHS + HEADER + "0-4;10;\n10-14;20;21\n15+;30;31\n"
    assert "2010,female,0-4," in lines(read(sheet), "deaths")
    assert {"2010,female,0-4,0", "2010,male,5-9,0"} <= set(lines(read(sheet + "Total;60;52"), "deaths"))
    assert not [line for line in lines(read(sheet + "Total;70;62"), "deaths") if line.endswith(",0")]


def test_bad_cells_and_labels_go_on_to_the_checks_with_their_row():
    cells = read(DEATHS + HEADER + "0-4;1o;11\n5-9;20;21\n10-l4;3;4\n15-19;5;6\n20+;30;31").tables["deaths"]
    assert cells.loc[cells["deaths"] == "1o", "row"].tolist() == [3]
    assert cells.loc[cells["age"] == "10-l4", "row"].tolist() == [5, 5]


def test_the_first_year_in_days():
    infants = HEADER + "0 a 6 dias;4;5\n7 a 27 dias;2;2\n28 dias a 11 meses;1;1\n"
    assert lines(read(DEATHS + infants), "infant_deaths") == ["2010,0-6,9", "2010,28-364,2", "2010,7-27,4"]
    assert lines(read(DEATHS + infants + "1 a 4 anos;3;3\n5 e mais;9;9"), "deaths")[0] == "2010,female,0,8"


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("Edad;Mujeres;HNV;HS", "100;50;45", ["100,50,45"]),
        ("Edad de la madre;Total de mujeres;Hijos nacidos vivos;Hijos fallecidos", "100;50;5", ["100,50,45"]),
        ("Edad;Mujeres;Hijos nacidos vivos;;\n;;Total;Sobrevivientes;Fallecidos", "100;50;45;5", ["100,50,45"]),
        (
            "Idade;Mulheres;Filhos tidos;Filhos vivos;Nascidos vivos nos últimos 12 meses",
            "100;50;45;9",
            ["100,50,45,9"],
        ),
        (
            "Age;Women;Children ever born;;Children surviving;\n;;Boys;Girls;Boys;Girls",
            "100;26;24;23;22",
            ["100,24,22", "100,26,23"],
        ),
        (
            "Edad;Mujeres;Hijos nacidos vivos;Hijos vivos;Promedio de hijos;Mujeres sin hijos",
            "100;50;45;0,5;60",
            ["100,50,45"],
        ),
    ],
)
def test_children_born_and_surviving(headings, row, expected):
    title = "Población femenina de 15 años y más y número de hijos, censo del 5 de mayo de 2010"
    reading = read(f"{title}\n{headings}\n15-19;{row}\n20-24;{row}\n25-29;{row}")
    assert [line.partition("15-19,")[2] for line in lines(reading, "children") if "15-19" in line] == expected


def test_births_orphanhood_and_parity():
    births = read(
        "Nacidos vivos por edad de la madre\nEdad de la madre;2010\nMenos de 15;1\n15-19;20\n20 y más;70\nTotal;91"
    )
    assert lines(births, "births") == ["2010,0-14,1", "2010,15-19,20", "2010,20+,70"]
    vital = read(
        "Hechos vitales\nAño;Nacimientos;Defunciones;Tasa de natalidad\n2010;1990;700;20,1\n2011;2010;710;20,0"
    )
    assert (lines(vital, "births"), list(vital.tables)) == (["2010,1990", "2011,2010"], ["births"])
    orphans = read(
        "Censo de 2010\nEdad;Total;Madre viva;Madre fallecida;Ignorado\n15-19;12;9;1;2\n20-24;9;7;2;0\n25-29;9;6;3;0"
    )
    assert lines(orphans, "orphanhood")[0] == "2010-07-01,15-19,10,9"
    parity = read(
        "Mujeres por número de hijos nacidos vivos, 2010\nEdad;Total;0;1;2;3;Ignorado\n"
        "15-19;16;9;3;2;1;1\n20-24;9;3;3;2;1;0\n25-29;9;1;3;3;2;0"
    )
    assert lines(parity, "parity")[:5] == [
        f"2010-07-01,15-19,{ending}" for ending in ("0,9", "1,3", "2,2", "3,1", "unknown,1")
    ]


@pytest.mark.parametrize(
    ("sheet", "line", "table", "first"),
    [
        ("Cuadro 4, 2010\n" + HEADER + BODY, 'table = "deaths"', "deaths", "2010,female,0-4,11"),
        ("Nacimientos y defunciones, 2010\n" + HEADER + BODY, 'table = "deaths"', "deaths", "2010,female,0-4,11"),
        ("Defunciones\n" + HEADER + BODY, 'period = "2010"', "deaths", "2010,female,0-4,11"),
        (
            "Defunciones, 2009 y 2010\n" + HEADER + BODY,
            'period = "2009/2010"',
            "deaths",
            "2009-01-01,2010-12-31,female,0-4,11",
        ),
        ("Población\n" + HEADER + BODY, 'date = "2010-05-04"', "population", "2010-05-04,female,0-4,11"),
        (
            "Population, 04/05/2010\nAge;Male;Female\n0-4;1;2\n5-9;1;2\n10+;1;2",
            'date_order = "month_first"',
            "population",
            "2010-04-05,female,0-4,2",
        ),
        (DEATHS + "Edad;M\n0-4;1\n5-9;2\n10+;3", 'labels = { M = "female" }', "deaths", "2010,female,0-4,1"),
        (DEATHS + "Sexo;Edad;N\n2;0-4;1\n2;5-9;2\n2;10+;3", 'labels = { 2 = "female" }', "deaths", "2010,female,0-4,1"),
        (
            DEATHS + "Edad;Qari;Warmi\n" + BODY,
            'columns = { Qari = "male", C = "female" }',
            "deaths",
            "2010,female,0-4,11",
        ),
        (DEATHS + "Edad;Mujeres\n0-4;1,653\n5-9;2,100\n10+;3,250", 'decimal = "."', "deaths", "2010,female,0-4,1653"),
        (DEATHS + "Edad;Mujeres\n0-4;1.653\n5-9;2100\n10+;3250", 'decimal = ","', "deaths", "2010,female,0-4,1653"),
        (
            "Población, 2010\nEdad;Mujeres\n0-4;20,5\n5-9;30,5\n10+;49",
            "unit = 1000",
            "population",
            "2010-07-01,female,0-4,20500",
        ),
    ],
)
def test_a_doubt_stops_the_reading_and_names_the_line_that_settles_it(sheet, line, table, first):
    message = refusal(sheet)
    assert '[files."t.csv"]' in message
    assert line.split(" = ")[0] + " = " in message
    assert lines(read(sheet, f'[files."t.csv"]\n{line}'), table)[0] == first


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("Tasas de mortalidad por mil, 2010\n" + HEADER + BODY, "rates or percentages"),
        ("Distribución porcentual de la población, 2010\n" + HEADER + BODY, "rates or percentages"),
        ("Población económicamente activa, 2010\n" + HEADER + BODY, "another subject"),
        ("Defunciones fetales por edad de la madre, 2010\n" + HEADER + BODY, "another subject"),
        (DEATHS + HEADER + "niños;1;2\nadultos;3;4\nancianos;5;6", "none of its ages was recognised"),
        ("Lista de precios\nProducto;Precio\nPan;3\nSal;2", "Looked for: .* Found: Lista de precios"),
        (DEATHS + "Sexo;Edad;N\n;0-4;1\nHombres;5-9;2\n;10+;3\n;0-4;4\nMujeres;5-9;5\n;10+;6", "middle of its rows"),
        ("Defunciones 2010\nEdad,Hombres,Mujeres\n0-4,1,653,1,400\n5-9,20,21\n10+,30,31", "no heading|more cells"),
    ],
)
def test_what_is_not_understood_is_never_read_as_counts(sheet, cause):
    with pytest.raises(ValueError, match=cause):
        read(sheet)


def test_thousands_that_a_spreadsheet_stored_as_decimals():
    rows = [["Defunciones 2010"], ["Edad", "Mujeres"], ["0-4", 744], ["5-9", 198], ["10-14", 1.131], ["15+", 2.292]]
    assert "thousands mark" in refusal({"t.xlsx": as_xlsx({"a": rows})})


@pytest.mark.parametrize(
    "sheet",
    ["año,nacimientos\n2001,2002\n2002,2003\n2003,2004", "Nacimientos\nSexo;2001;2002;2003\nTotal;2002;2003;2004"],
)
def test_births_that_look_like_years(sheet):
    assert lines(read(sheet), "births") == ["2001,2002", "2002,2003", "2003,2004"]


def test_a_query_of_one_cause_is_not_taken_for_all_deaths():
    some = f"{DEATHS}Causa: tumores\n{HEADER}0-4;1;1\n5-9;1;1\n10+;1;1"
    assert "only a part" in said(read(some), "partial_table")[0]
    assert lines(read({"a.csv": some, "b.csv": DEATHS + HEADER + BODY}), "deaths") == plain()


def test_a_count_equal_to_the_year_of_its_block():
    block = "{}\n0-4;H;2006\n;M;1\n5-9;H;2\n;M;2006\n10+;H;-\n;M;3\n".format
    reading = read("Defunciones\nEdad;Sexo;N\n" + block(2006) + block(2007))
    assert (len(lines(reading, "deaths")), lines(reading, "deaths")[2]) == (12, "2006,female,5-9,2006")
