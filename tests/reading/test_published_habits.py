"""Habits met in the files of offices, in small invented sheets. Each expected row can be read off its sheet."""

import pytest

from cabalidad.reading.export import tables_written
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.labels.label import read_label
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.reading.test_office_tables import BODY, DEATHS, HEADER, plain

AGES = [*(f"{age}-{age + 4}" for age in range(0, 55, 5)), "55+"]
TABLE = [row.split(";") for row in (DEATHS + HEADER + BODY).splitlines()]
ODD_TABLE = [["Defunciones, 2010"], ["Grupos", "Qari", "Warmi"], ["0-4", 1, 2], ["5-9", 3, 4], ["10+", 5, 6]]
NOTES = {f"Nota {number}": [["Texto"]] for number in range(3)}

SAME_DEATHS = {
    "labels again in English": "Deaths, 2010\n;Male;Female;\n0-4;10;11;0-4\n5-9;20;21;5-9\n10+;30;31;10+\n"
    "Ukupno;60;63;Total",
    "lost accents": DEATHS + HEADER + "0 a 4 a\ufffdos;10;11\n5 a 9 a\ufffdos;20;21\n10 y m\ufffds;30;31",
    "a check row of zeros": DEATHS + HEADER + BODY + ";0;0",
    "an empty column": DEATHS + "Edad;Hombres;Mujeres;Xyz\n" + BODY.replace("\n", ";\n"),
    "the other sex by its sum": DEATHS + "Edad;Total;Hombres;Warmi\n0-4;21;10;11\n5-9;41;20;21\n10+;61;30;31",
    "persons after the sexes": "Deaths, 2010\nAge;N\nMales\n0-4;10\n5-9;20\n10+;30\nFemales\n0-4;11\n5-9;21\n10+;31\n"
    "Persons\n0-4;21\n5-9;41\n10+;61",
    "a last row that sums both sexes": DEATHS + "Sexo;Edad;N\nH;0-4;10\nH;5-9;20\nH;10+;30\nM;0-4;11\nM;5-9;21\n"
    "M;10+;31\n;;123",
    "German in Windows-1252": "Gestorbene 2010\nAlter;männlich;weiblich\n0-4;10;11\n5-9;20;21\n10+;30;31".encode(
        "cp1252"
    ),
}


@pytest.mark.parametrize("name", SAME_DEATHS)
def test_one_table_in_the_habits_of_offices(name):
    assert lines(read(SAME_DEATHS[name]), "deaths") == plain()


@pytest.mark.parametrize(
    ("text", "age"),
    [("age-15-to-59", "15-59"), ("age-under-15", "0-14"), ("group_75_and_up", "75+"), ("45 and over2", "45+")],
)
def test_ages_in_the_names_of_columns(text, age):
    assert read_age(text) == age


def test_a_heading_may_give_the_sex_the_age_and_the_day():
    label = read_label("Females 15 - 19 Population 31 Dec")
    assert (label.sex, label.age, label.day, label.rest) == ("female", "15-19", (12, 31), "")


def dates_of(sheet):
    return sorted(set(read(sheet).tables["population"]["date"]))


def test_columns_for_two_days_of_one_year_are_two_dates():
    header = "Age;Population on 1 January;Population on 31 December\n"
    assert dates_of("Balance, 2020\n" + header + BODY) == ["2020-01-01", "2020-12-31"]


@pytest.mark.parametrize(
    ("title", "day"), [("Population at 30 June 2016 to 2017", "06-30"), ("Población a fin de año", "12-31")]
)
def test_the_title_gives_the_day_of_each_year(title, day):
    assert dates_of(f"{title}\nAge;2016;2017\n{BODY}") == [f"2016-{day}", f"2017-{day}"]


def test_a_series_of_quarters_is_read_and_a_footnote_mark_is_no_part_of_a_year():
    quarters = read("Births\nPeriod;Births\n2020Q1;50\n2020Q2;60\n2020Q3;70")
    assert lines(quarters, "births")[1] == "2020-04-01,2020-06-30,60"
    years = read("Births\nYear;All ages2\n1979;5\n1980;6\n19813;7\n1982;8\n1983;9\n1984;4")
    assert "1981,7" in lines(years, "births")


def test_events_under_a_title_that_names_the_middle_of_a_year_get_a_warning():
    assert "twelve months before" in said(read("Deaths, mid-2020\n" + HEADER + BODY), "period_assumed")[0]


def test_ages_that_follow_the_two_sexes_are_of_both():
    sheet = "Births;2019\nMale;160\nFemale;140\nUnder 20;50\n20-29;150\n30+;100"
    assert lines(read("Live births\n" + sheet), "births") == ["2019,0-19,50", "2019,20-29,150", "2019,30+,100"]


def test_a_total_column_of_one_sex_leaves_the_sex_of_the_title_to_the_others():
    reading = read("Deaths of males, 2010\nProvince;0-4;5-9;10+;Total males\nNorth;1;2;3;6\nSouth;4;5;7;16")
    assert set(reading.tables["deaths"]["sex"]) == {"male"}


def test_children_born_to_the_female_population_are_not_girls():
    born = "Total de hijas e hijos nacidos vivos de la población femenina de 12 años y más"
    sheet = f"Censo 2020\nGrupos de edad;{born};Hijas e hijos fallecidos;\n;;Total;Porcentaje\n"
    reading = read(sheet + "15-19;100;2;2,0\n20-24;400;10;2,5\n25-29;800;24;3,0")
    assert lines(reading, "children")[0] == "2020-07-01,15-19,100,98"


def test_a_part_of_the_births_beside_their_total_is_passed_over():
    rows = "".join(
        f"{year};Total births;{count}\n{year};Resident births;{count - 9}\n" for year, count in [(2001, 50), (2002, 70)]
    )
    assert lines(read({"births.csv": "year;level;value\n" + rows}), "births") == ["2001,50", "2002,70"]


def test_columns_that_are_larger_than_the_births_beside_them_are_not_births():
    sheet = "Age;Males 2010;Females 2010;Births\n10-14;900;890;0\n15-19;800;790;60\n20+;700;690;80"
    assert 'table = "population"' in refusal(sheet)
    assert lines(read(sheet, '[files."t.csv"]\ntable = "population"'), "population")[0] == "2010-07-01,female,10-14,890"


def test_side_sums_in_a_column_without_a_heading_are_a_remainder():
    rows = "".join(f"{age};{10 + at};{20 + at};{'777' if at == 3 else ''}\n" for at, age in enumerate(AGES))
    reading = read(DEATHS + "Edad;Hombres;Mujeres;\n" + rows)
    assert len(lines(reading, "deaths")) == 24
    assert "777" in said(reading, "numbers_unexplained")[0]


def test_a_whole_is_found_although_its_parts_change_over_the_years():
    def rows(year, parts):
        counts = {name: [size + 37 * at + size * at % 91 for at in range(len(AGES))] for name, size in parts.items()}
        counts["everybody"] = [sum(own) for own in zip(*counts.values(), strict=True)]
        return [
            f"{year};{name};{age};{count}" for name, own in counts.items() for age, count in zip(AGES, own, strict=True)
        ]

    body = [*rows(2000, {"aa": 500, "bb": 700}), *rows(2010, {"cc": 300, "dd": 450, "ee": 810})]
    reading = read("\n".join(["Population", "Year;Ethnicity;Age;N", *body]))
    assert {"2000-07-01,both,0-4,1200", "2010-07-01,both,0-4,1560"} <= set(lines(reading, "population"))


def areas_of(reading, table="deaths"):
    return sorted(set(reading.tables[table]["area"]))


def test_codes_nest_areas_whose_counts_nearly_add_up():
    counts = {"X": 2103, "X1": 301, "X11": 100, "X12": 200, "X2": 701, "X21": 300, "X22": 400, "X3": 1101}
    counts |= {"X31": 500, "X32": 600}
    levels = {1: "country", 2: "province", 3: "district"}
    rows = [
        f"{code};San {'abcdefghij'[at] * 3};{levels[len(code)]};{n};{n};{n}"
        for at, (code, n) in enumerate(counts.items())
    ]
    reading = read("\n".join([DEATHS + "Area code;Area name;Area type;0-4;5-9;10+", *rows]))
    assert areas_of(reading) == [f"San {letter * 3}" for letter in "cdfgij"]
    assert reading.parents["San ccc"] == "San bbb"
    assert tables_written(reading) == ["deaths", "areas"]


def test_a_state_with_one_district_is_counted_once():
    rows = [f"{name};{age};{50 + 7 * at}" for name in ("Estado Alto", "Distrito Alto") for at, age in enumerate(AGES)]
    reading = read("\n".join([DEATHS + "Área;Edad;N", *rows]))
    assert len(lines(reading, "deaths")) == len(AGES)
    assert "its only part" in said(reading, "area_assumed")[0]


def test_codes_that_start_again_in_each_state_are_not_the_areas_and_a_place_is_no_sex():
    names = ["Isla Mujeres", *(start + end for start in ("Ala", "Beno", "Ciru") for end in ("ma", "te", "pi", "ro"))]
    states = ("Uru", "Yoro", "Zaca", "Xico")
    rows = [
        f"0{1 + at // 4};{states[at // 4]};00{1 + at % 4};{name};{100 + at * at};{90 + 3 * at};{500 + 7 * at}"
        for at, name in enumerate(names)
    ]
    reading = read("\n".join(["Población, 2010", "entidad;nom_ent;municipio;nom_mun;0-4;5-9;10+", *rows]))
    assert areas_of(reading, "population") == sorted(names)


@pytest.mark.parametrize("title", ["Departamento Alto, municipio {}. Defunciones, 2010", "Defunciones, 2010 ({})"])
def test_sheets_are_named_by_what_differs_in_their_titles(title):
    sheets = {
        letter: [[title.format(name)], ["Edad", "Mujeres"], ["0-4", count], ["5-9", 8], ["10+", 9]]
        for letter, name, count in (("A", "Lago", 5), ("B", "Monte", 6))
    }
    assert areas_of(read({"t.xlsx": as_xlsx(sheets)})) == ["Lago", "Monte"]


def severities(sheets, settings=""):
    reading = read({"t.xlsx": as_xlsx(sheets)}, settings)
    return [finding.severity for finding in reading.findings if finding.check in ("sheet_not_read", "unreadable_file")]


def test_an_odd_sheet_of_a_publication_is_a_warning_unless_it_seems_wanted():
    assert severities({"C1": TABLE, "C2": ODD_TABLE, **NOTES}) == ["warning"]
    assert severities({"C1": TABLE, "C2": ODD_TABLE}) == ["error"]
    assert severities({"C1": TABLE, "Defunciones": ODD_TABLE, **NOTES}) == ["error"]
    assert severities({"C1": TABLE, "C2": ODD_TABLE, **NOTES}, '[files."t.xlsx".sheets.C2]\nperiod = "2010"') == [
        "error"
    ]
    sibling = [["Defunciones"], *TABLE[1:]]  # it lacks a year
    assert severities({"C1": TABLE, "C2": sibling, **NOTES}) == ["error"]


def test_a_table_of_twins_does_not_add_to_the_births_by_age():
    by_age = [["Nacimientos, 2010"], ["Edad de la madre", "Total"], ["15-19", 300], ["20-29", 900], ["30+", 500]]
    twins = [
        ["Nacimientos de partos dobles, 2010"],
        ["Provincia", "Hombres", "Mujeres"],
        ["Norte", 5, 6],
        ["Sur", 7, 9],
    ]
    reading = read({"t.xlsx": as_xlsx({"C1": by_age, "C2": twins})})
    assert lines(reading, "births") == ["2010,15-19,300", "2010,20-29,900", "2010,30+,500"]
    assert said(reading, "repeated_table")


def test_a_table_that_is_passed_over_for_want_of_a_kind_names_the_line():
    sheet = "district;age;rural;urban;total\n" + "".join(f"Norte;{age};1;2;3\n" for age in AGES)
    assert 'table = "population"' in refusal(sheet)


def test_the_query_of_world_population_prospects_with_the_ages_across():
    header = ["ISO 3166-1 numeric code", "Location", "Time", "Sex", "0-4", "5-9", "10+"]
    rows = [
        ["Population by age and sex (thousands)"],
        header,
        [900, "World"],
        [4, "Afghanistan", 2020, "Male", 7, 6, 9],
    ]
    assert lines(read({"t.xlsx": as_xlsx({"Data": rows})}), "population")[0] == "2020-07-01,male,0-4,7000"


def test_the_first_days_of_a_series_of_months_stand_for_the_months():
    rows = "".join(f"{month}/1/2020;Coast;{50 + month}\n" for month in range(1, 13))
    reading = read("Live births\nDate;Region;N\n" + rows)
    assert lines(reading, "births")[1] == "2020-02-01,2020-02-29,52"
    assert "first days" in said(reading, "period_assumed")[0]


def test_ages_without_a_row_are_zero_only_if_study_toml_says_so():
    sheet = DEATHS + HEADER + "0-4;10;11\n10-14;20;21\n15+;30;31"
    assert 'blank = "zero"' in said(read(sheet), "counts_blank")[0]
    assert "2010,male,5-9,0" not in lines(read(sheet), "deaths")
    assert "2010,male,5-9,0" in lines(read(sheet, '[files."t.csv"]\nblank = "zero"'), "deaths")


def test_strange_columns_that_the_total_needs_are_age_groups():
    sheet = "Population, 2020\nProvince;0-4;5-19;20-39;Wawa;Total\nNorth;10;30;25;40;105\nSouth;20;50;33;70;173"
    assert 'columns = { E = "…" }' in refusal(sheet)
    described = read(sheet, '[files."t.csv"]\ncolumns = { E = "both 40+" }')
    assert "North,2020-07-01,both,40+,40" in lines(described, "population")


def test_a_listing_of_cases_may_give_a_few_rows_twice():
    rows = [f"C{cause};{age};1" for cause in range(10, 40) for at, age in enumerate(AGES) if (cause + at) % 3 == 0]
    reading = read("\n".join([DEATHS + "Causa;Edad;N", *rows, "C12;0-4;5"]))
    assert "2010,both,0-4,15" in lines(reading, "deaths")


def test_an_area_that_is_given_again_with_the_same_counts_is_read_once():
    sizes = [("Norte", 50), ("Sur", 900), ("Norte", 50)]
    rows = [f"{name};{age};{size + 7 * at}" for name, size in sizes for at, age in enumerate(AGES)]
    assert len(lines(read("\n".join([DEATHS + "Provincia;Edad;N", *rows])), "deaths")) == 2 * len(AGES)


def test_a_name_over_all_the_columns_of_a_block_is_its_area():
    blocks = f"Edad;Norte;\n;Hombres;Mujeres\n{BODY}Edad;Sur;\n;Hombres;Mujeres\n{BODY.replace(';1', ';7')}"
    assert "Sur,2010,male,0-4,70" in lines(read(DEATHS + blocks), "deaths")


def test_a_misspelt_area_of_a_table_that_repeats_another_is_not_a_new_area():
    def sheet(names, sexes, times):
        rows = [
            [name, age, *[times * (size + at * at)] * len(sexes)]
            for name, size in zip(names, (500, 730, 910), strict=True)
            for at, age in enumerate(AGES)
        ]
        return [["Población, 2018"], ["Región", "Edad", *sexes], *rows]

    together, apart = sheet(["Norte", "Centro", "Sur"], ["Total"], 2), sheet(["Nrte", "Centro", "Sur"], ["H", "M"], 1)
    reading = read({"t.xlsx": as_xlsx({"C1": together, "C2": apart})})
    assert areas_of(reading, "population") == ["Centro", "Nrte", "Sur"]
