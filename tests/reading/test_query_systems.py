"""Layouts of query systems and yearbooks, in small invented sheets. Each expected row can be read off its sheet."""

import pytest

from cabalidad.reading.labels.ages import read_age
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.reading.test_office_tables import BODY, DEATHS, HEADER, plain

ROWS = [row.split(";") for row in BODY.splitlines()]
MONTHS = "enero;febrero;marzo;abril;mayo;junio;julio;agosto;septiembre;octubre;noviembre;diciembre"


def less(amount):
    return [(age, int(males) - amount, int(females) - amount) for age, males, females in ROWS]


def block(rows, before=""):
    return "".join(f"{before}{age};{males};{females}\n" for age, males, females in rows)


FOURS = [(age, 4, 4) for age, _males, _females in ROWS]
SAME_DEATHS = {
    "a block for each category of a third variable": DEATHS + "Seguro;Edad;Sexo\nPúblico;;Hombres;Mujeres\n"
    f"{block(less(4), ';')}Privado;;Hombres;Mujeres\n{block(FOURS, ';')}Total;;Hombres;Mujeres\n{block(ROWS, ';')}",
    "stubs that name the rows of headings": "Deaths\nYear;;2010;\nSex;;Male;Female\n" + "Alta" + block(ROWS, ";"),
    "a stray number in the corner": DEATHS + "0;Hombres;Mujeres\n" + BODY,
    "the sexes again in another language": "Deaths, 2010\nYaş;Toplam;Erkek;Kadın\nAge;Total;Male;Female\n"
    "0-4;21;10;11\n5-9;41;20;21\n10+;61;30;31",
    "codes before the labels of SDMX": "DATAFLOW,MEASURE: Measure,SEX: Sex,AGE: Age,TIME_PERIOD: Time,OBS_VALUE,"
    "OBS_STATUS: Observation Status\n"
    + "".join(
        f"X:D(1.0),4: Deaths,{sex},A{number}: {row[0]},2010,{row[at]},\n"
        for number, row in enumerate(ROWS)
        for at, sex in ((1, "1: Males"), (2, "2: Females"))
    ),
    "each sex over its own column of years": "Deaths\nMales;;;;;Females;;;;;Persons\n"
    + ";".join(["Year;0-4;5-9;10+;Missing"] * 3)
    + "\n2010;10;20;30;0;2010;11;21;31;0;2010;21;41;61;0",
    "each total before its heading": DEATHS
    + "Edad;Total;Defunciones;;Total;Urbana;\n;;Hombres;Mujeres;;Hombres;Mujeres\n"
    + "".join(f"{age};{int(males) + int(females)};{males};{females};8;4;4\n" for age, males, females in ROWS),
    "a group of unknown state": DEATHS
    + "Edad;Total;;Soltero;;;Ignorado;;\n;Hombres;Mujeres"
    + ";Total;Hombres;Mujeres" * 2
    + "\n"
    + "".join(
        f"{age};{males + 4};{females + 4};{males + females};{males};{females};8;4;4\n"
        for age, males, females in less(4)
    ),
    "a column given again without a heading": DEATHS + "Sexo;0-4;5-9;;10+\nHombres;10;20;20;30\nMujeres;11;21;21;31",
    "one year of those in the title": "Defunciones, 1990 a 2010\n;2010\n" + HEADER + BODY,
    "marks that repeat a word": "Deaths, 2010\nAge;Male;Female\n0-4 years;10;11\n5-9   >>;20;21\n10+;30;31",
    "bare text and rows that are not opened": "Defunciones, 2010<br><Table>"
    "<TR><TD>Edad</TD><TD>Hombres</TD><TD>Mujeres</TD></TR>"
    + "".join("".join(f"<TD>{cell}</TD>" for cell in row) + "</TR>" for row in ROWS)
    + "</Table><br>Fuente: el registro",
    "each age on a row of its own": "Deaths, 2010\n;Male;Female\n"
    + "".join(f"{age}\nNational Total;{males};{females}\n" for age, males, females in ROWS),
    "values among their standard errors": DEATHS
    + "Edad;Estimador;Hombres;Mujeres\n"
    + "".join(
        f"{age};Valor;{males};{females}\n{age};Error estándar;3;2\n"
        f"{age};Coeficiente de variación;9;8\n{age};Xyz;1;1\n{age};DEFF;2;2\n"
        for age, males, females in ROWS
    ),
    "an open group with a dash": DEATHS + HEADER + "0-4;10;11\n5-9;20;21\n10-;30;31",
    "a soft hyphen": DEATHS + HEADER + BODY.replace("5-9", "5\u00ad9"),
    "a long list of labels over the stub": DEATHS + "Departamento, área urbana y rural, nivel educativo alcanzado y "
    "grupo de edad;Total;Sexo;\n;;Hombres;Mujeres\n0-4;21;10;11\n5-9;41;20;21\n10+;61;30;31",
    "another subject over the sexes": "Deaths, 2010\nAge;Total;;Literate;\n;Male;Female;Male;Female\n"
    + BODY.replace("\n", ";4;4\n"),
    "a surviving partner": "Deaths, 2010\nAge;Males;;Females;\n;Total;Surviving partner;Total;Surviving partner\n"
    + "".join(f"{age};{males};1;{females};2\n" for age, males, females in ROWS),
    "a population that lacks the oldest": "Year;Sex;Age;Deaths;Population\n"
    + "".join(
        f"2010;{sex};{row[0]};{row[at]};{'Not Applicable' if row is ROWS[-1] else 900}\n"
        for row in ROWS
        for at, sex in ((1, "Male"), (2, "Female"))
    ),
}


@pytest.mark.parametrize("name", SAME_DEATHS)
def test_one_table_in_the_layouts_of_query_systems(name):
    reading = read(SAME_DEATHS[name])
    assert (list(reading.tables), lines(reading, "deaths")) == (["deaths"], plain())


@pytest.mark.parametrize(
    ("text", "age"),
    [("15 years and under", "0-15"), ("Hasta 14 años", "0-14"), ("14 ans ou moins", "0-14"), ("≤ 19", "0-19"),
     ("35--39", "35-39"), ("dont 0 à 14 ans", "0-14"),
     ("Under 14 3", "0-13"), ("5 hasta 9", "5-9")],
)  # fmt: skip
def test_ages_with_an_upper_end(text, age):
    assert read_age(text) == age


def test_the_code_of_an_area_may_be_a_word():
    sheet = "Óbitos por Unidade da Federação, 2010\nIdade;RO;TO;AL;SP\n0-4;1;2;3;9\n5-9;4;5;6;20\n10+;7;8;9;40"
    assert set(read(sheet).tables["deaths"]["area"]) == {"RO", "TO", "AL", "SP"}


@pytest.mark.parametrize(
    ("rows", "last"),
    [
        ("0 a 6 dias;50\n7 a 27 dias;20\n28 a 364 dias;30\nMenor 1 ano (ign);2\nTotal;102", ["2010,unknown,2"]),
        ("0 a 6 dias;50\n7 a 27 dias;20\n28 a 364 dias;30\nMenor 1 ano;100", []),
        ("Total;100\nNeonatal precoz;50\nNeonatal tardía;20\nPosneonatal;30", []),
        ("Total;100\nMortalidad neonatal precoz;50\nMortalidad neonatal;20\nMortalidad postneonatal;30", []),
    ],
)
def test_the_parts_of_the_first_year(rows, last):
    reading = read(DEATHS + "Edad;N\n" + rows)
    assert lines(reading, "infant_deaths") == ["2010,0-6,50", "2010,28-364,30", "2010,7-27,20", *last]
    assert not said(reading, "total_differs")


def test_names_that_recur_under_each_area_are_a_level_of_their_own():
    def section(name, rows):
        return block([(name, sum(int(row[1]) for row in rows), sum(int(row[2]) for row in rows)), *rows])

    def province(name, taken):
        rest = [(age, males - 4, females - 4) for age, males, females in less(taken)]
        return section(name, less(taken)) + section("Sin nivel", FOURS) + section("Con algún nivel", rest)

    sheet = "Defunciones por provincia, 2010\n" + HEADER + "".join(map(province, ("Alta", "Baja", "Honda"), (0, 1, 3)))
    found = lines(read(sheet), "deaths")
    assert (len(found), found[:6]) == (18, [f"Alta,{row}" for row in plain()])


def test_a_year_whose_sexes_are_lacking_is_read_for_both_together():
    sheet = "Deaths\nYear;Age;Total;Male;Female\n2010;0-4;5;;\n2010;5-9;7;;\n2010;10+;0;0;0\n"
    assert lines(read(sheet), "deaths") == ["2010,both,0-4,5", "2010,both,10+,0", "2010,both,5-9,7"]


def test_a_year_under_a_heading_that_was_typed_elsewhere_is_not_lost():
    sheet = "Population\nAge;;;Projected Mid-Year Population;\n;2015;;2016;\n;Male;Female;Male;Female\n"
    dates = read(sheet + BODY.replace("\n", ";8;9\n")).tables["population"]["date"]
    assert {date[:4] for date in dates} == {"2015", "2016"}


def test_the_stub_may_give_the_day_of_the_years_beside_it():
    sheet = "Population\nYear at 30 June;2015;2016\n" + BODY
    assert set(read(sheet).tables["population"]["date"]) == {"2015-06-30", "2016-06-30"}


def test_a_summary_of_vital_statistics_gives_its_births():
    sheet = "Year;Live births;Deaths;Infant deaths;Natural increase\n2010;900;500;9;400\n2011;950;510;8;440"
    reading = read(sheet)
    assert (list(reading.tables), lines(reading, "births")) == (["births"], ["2010,900", "2011,950"])


@pytest.mark.parametrize(("headings", "parts"), [(MONTHS, 12), (";".join(map(str, range(1, 54))), 52)])
def test_the_months_or_weeks_of_a_year_are_added_up(headings, parts):
    rows = "".join(f"{age}{f';{count}' * parts}\n" for age, count in (("0-4", 2), ("5-9", 1), ("10-14", 3), ("15+", 7)))
    sheet = f"Defunciones de hombres por {'mes' if parts == 12 else 'semana'}, 2010\nEdad;{headings}\n{rows}"
    assert sorted(map(int, read(sheet).tables["deaths"]["deaths"])) == [parts, 2 * parts, 3 * parts, 7 * parts]


@pytest.mark.parametrize(("usual", "rows"), [(2, 18), (40, 17)])
def test_an_absent_row_is_zero_only_at_an_age_that_is_rare_in_every_year(usual, rows):
    cells = [
        f"{year};{age};{count}"
        for year in range(2010, 2016)
        for age, count in (("0-4", 50), ("5-9", usual), ("10+", 90))
    ]
    sheet = "\n".join(["Defunciones de hombres", "Año;Edad;N", *cells[:4], *cells[5:]])
    assert len(read(sheet).tables["deaths"]) == rows


def test_a_year_that_is_given_twice_is_settled_by_the_offered_line():
    sheet = "Naissances\nAnnée;Naissances\n2015;70\n2014 avec l'île;62\n2014 hors l'île;60\n2013;55"
    (note,) = (finding for finding in read(sheet).findings if finding.check == "row_repeated")
    assert lines(read(sheet, f'[files."t.csv"]\n{note.lines[0]}'), "births") == ["2013,55", "2014,62", "2015,70"]


def test_a_sound_table_is_preferred_to_a_finer_one_with_hidden_cells():
    finer = [["Defunciones, 2010"], ["Edad", "Hombres", "Mujeres"], *ROWS[:2], ["10-14", 29, 30], ["15+", "c", "c"]]
    book = as_xlsx({"1": finer, "2": [["Defunciones, 2010"], ["Edad", "Hombres", "Mujeres"], *ROWS]})
    assert lines(read({"t.xlsx": book}), "deaths") == plain()


def test_of_a_further_division_of_undata_the_total_is_read():
    header = "Country or Area,Year,Area,Sex,Age,Marital status,Record Type,Reliability,Source Year,Value\n"
    rows = [
        f"Ruritania,2010,Total,Male,{age},{status},Census - de jure,Final figure,2012,{count}"
        for age in ("15 - 19", "20 +")
        for status, count in (("Total", 9), ("Married", 4))
    ]
    assert lines(read(header + "\n".join(rows)), "population") == ["2010-07-01,male,15-19,9", "2010-07-01,male,20+,9"]


def test_ages_that_are_indented_with_dots():
    rows = "".join(f".{age},{100 - age}\n" for age in range(9))
    found = lines(read(f'"Male population, July 1, 2010"\nAge,Number\n{rows}.9+,700'), "population")
    assert (len(found), found[0], found[-1]) == (10, "2010-07-01,male,0,100", "2010-07-01,male,9+,700")


def test_an_age_that_is_typed_over_two_rows():
    header = ";0-4;5-9;10-14;15 years\nYear;years;years;years;and over\n"
    assert lines(read(f"Deaths of males\n{header}2010;1;2;3;4"), "deaths")[2] == "2010,male,15+,4"


def test_a_swedish_letter_is_not_taken_for_one_of_dos():
    sheet = "Deaths, 2010\nAge;Male;Female\n0-4;10;11\n5-9;20;21\n10+ år;30;31".encode("cp1252")
    assert lines(read(sheet), "deaths") == plain()


def test_the_world_bank_gives_the_countries_by_age_and_sex():
    series = {"SP.POP.0004.FE": 50, "SP.POP.0004.FE.5Y": 9.5, "SP.POP.80UP.MA": 7, "SP.POP.0014.FE.IN": 140}
    rows = [f"{place},x,{code},{count},.." for place in ("Chile,CHL", "World,WLD") for code, count in series.items()]
    header = "Country Name,Country Code,Series Name,Series Code,2010 [YR2010],2011 [YR2011]"
    assert lines(read("\n".join([header, *rows])), "population") == [
        "2010-07-01,female,0-4,50",
        "2010-07-01,male,80+,7",
    ]


@pytest.mark.parametrize("across", [True, False])
def test_years_with_the_marks_of_footnotes(across):
    years = [*map(str, range(1955, 1962)), "19621", "19632)", "196412", "1965", "1966"]
    rows = [["Year", *years], ["Live births", *(str(500 + at) for at in range(12))]]
    sheet = "Births\n" + "\n".join(map(";".join, rows if across else zip(*rows, strict=True)))
    assert lines(read(sheet), "births") == [f"{1955 + at},{500 + at}" for at in range(12)]


def test_a_bare_natality_with_decimals_is_a_rate():
    sheet = "Nascidos vivos e taxa de natalidade\nAnos;Nascidos vivos;Natalidade\n1990;8682;36,2\n2000;9704;34,0"
    assert lines(read(sheet), "births") == ["1990,8682", "2000,9704"]


@pytest.mark.parametrize(("second", "males"), [(-20, ["10", "20", "30"]), (20, ["-10", "-30", "20"])])
def test_the_signs_of_a_pyramid_are_dropped_only_if_a_whole_sex_has_them(second, males):
    table = read(f"Population, 2010\nAge;Male;Female\n0-4;-10;11\n5-9;{second};21\n10+;-30;31").tables["population"]
    assert sorted(table.loc[table["sex"] == "male", "population"]) == males


def test_one_count_typed_with_a_mark_among_many_as_large():
    rows = [f"{year};{'418.894' if year == 2003 else 400_000 + year}" for year in range(2000, 2015)]
    assert "2003,418894" in lines(read("\n".join(["Nascimentos", "Ano;Nascimentos", *rows])), "births")


def test_nationalities_are_no_areas():
    rows = "Total;100;200;300\nPortugal;90;150;280\nEstrangeira;10;50;20\nBrasil;4;20;9\nAngola;3;11;5"
    sheet = "População por nacionalidade, 2021\n;0-14;15-64;65+\n" + rows
    assert sorted(read(sheet).tables["population"]["population"]) == ["100", "200", "300"]


def test_the_first_age_may_end_in_a_dash():
    sheet = "Births\nYear;Age;Total\n2010;12-;1\n2010;13;2\n2010;14;5\n2010;15+;900"
    assert lines(read(sheet), "births")[0] == "2010,0-12,1"


def test_the_births_beside_infant_deaths_are_no_population():
    rows = [f"2015;{age};{deaths};4000" for age, deaths in (("< 1 day", 9), ("1-6 days", 3), ("7-364 days", 11))]
    assert list(read("\n".join(["Year;Infant age;Deaths;Population", *rows])).tables) == ["infant_deaths"]


def test_a_footnote_after_a_heading_is_no_age_and_a_remark_after_a_year_no_group():
    rows = [f"{year};{'(p)' if year > 2018 else ''};{year - 1000};{year - 1500}" for year in range(2010, 2020)]
    found = lines(read("\n".join(["Year;;Live births 3;Deaths 3", *rows])), "births")
    assert found == [f"{year},{year - 1000}" for year in range(2010, 2020)]


def test_the_years_of_the_rows_hold_against_a_span_over_the_column():
    assert lines(read("Year;Births, 2010-2012\n2010;5\n2011;6\n2012;7"), "births") == ["2010,5", "2011,6", "2012,7"]


def test_numbers_that_always_go_with_the_same_names_are_codes():
    rows = [
        f"{age};{code};{name};{code * 50 + at}"
        for at, age in enumerate(["0-4", "5-9", "10-14", "15+"])
        for code, name in ((1, "Alta"), (2, "Baja"))
    ]
    found = lines(read("\n".join(["Defunciones de hombres, 2010", "Edad;DPA_2011;Provincia;N", *rows])), "deaths")
    assert (len(found), found[0]) == (8, "Alta,2010,male,0-4,50")


def test_a_few_codes_that_look_like_ages_do_not_hide_the_ages_across():
    codes = [f"{number:02}{'AN' if number < 5 else 'XQ'}" for number in range(200)]
    rows = [f"{code};{';'.join(str(500 + 7 * at + age) for age in range(10))}" for at, code in enumerate(codes)]
    sheet = "\n".join(["Male population by district, 2010", "Code;" + ";".join(map(str, range(9))) + ";9+", *rows])
    assert read(sheet).tables["population"]["age"].nunique() == 10


def test_years_that_only_some_groups_have_are_not_lost_without_a_word():
    sheet = "Births\nYear;Xyz;Births\n2010;Total;9\n2011;Total;8\n2012;Abc;7\n2013;Abc;3\n2013;Uvw;2"
    reading = read(sheet, '[files."t.csv"]\ngroups = "parts"')
    assert lines(reading, "births") == ["2010,9", "2011,8", "2012,7"]
    assert "2013" in said(reading, "empty_period")[0]


def test_the_youngest_mothers_have_lost_their_sign():
    reading = read("Nacimientos por edad de la madre, 2012\nEdad;N\n15;7\n15 - 19;130\n20 - 24;170\n25 y más;300")
    assert lines(reading, "births")[0] == "2012,0-14,7"


def test_a_subject_after_by_divides_the_population_and_one_before_it_confines_it():
    body = "\nAge;Total;Literate\n0-4;50;0\n5-9;40;20\n10+;90;80"
    assert sorted(read("Population by age and disability, 2010" + body).tables["population"]["population"]) == [
        "40",
        "50",
        "90",
    ]
    assert "another subject" in refusal("Population with a disability by age, 2010" + body)
    assert "another subject" in refusal(
        "Population with a disability by age, 2010" + body.replace("Total", "Population")
    )


def test_a_column_of_words_under_a_heading_of_counts_is_of_labels():
    rows = [
        f"{age};{state};{count}"
        for age in ("0-4", "5-9", "10-14", "15+")
        for state, count in (("Single", 7), ("Married", 2))
    ]
    sheet = "\n".join(["Male population, 2010", "Age;Population who are;Number", *rows])
    assert set(read(sheet).tables["population"]["population"]) == {"9"}


@pytest.mark.parametrize(("note", "count"), [("Nota: (-) dato no disponible.", ""), ("Nota: (-) ningún caso.", "0")])
def test_a_dash_means_what_the_legend_says(note, count):
    assert lines(read(DEATHS + HEADER + BODY.replace("20;", "-;") + note), "deaths")[-1] == f"2010,male,5-9,{count}"


def test_a_large_area_is_not_expected_to_have_as_few_as_the_small_ones():
    sizes = {"Alta": 1, "Baja": 1, "Honda": 1, "Llana": 1, "Puerto": 200}
    cells = [
        f"{name};{age};{count * size}"
        for name, size in sizes.items()
        for age, count in (("0-4", 9), ("5-9", 2), ("10+", 30))
    ]
    sheet = "\n".join(["Defunciones de hombres, 2010", "Provincia;Edad;N", *cells[:-2], cells[-1]])
    assert len(read(sheet).tables["deaths"]) == 14


def test_a_last_age_that_can_only_be_open():
    grouped = read(DEATHS + "Edad;Hombres\n0-4;9\n5-9;2\n10-14;3\n15 1/;800")
    singly = read(DEATHS + "Edad;Hombres\n" + "".join(f"{age};{20 if age < 99 else 900}\n" for age in range(100)))
    assert (list(grouped.tables["deaths"]["age"])[-1], list(singly.tables["deaths"]["age"])[-1]) == ("15+", "99+")
