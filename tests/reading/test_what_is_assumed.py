"""What the reader assumes of areas, ages and times, and what it says. Each expected row can be read off its sheet."""

import pytest

from cabalidad.publishing.reading_page import summary_of
from tests.reading.sheets import lines, read, refusal, said
from tests.reading.test_account import account
from tests.reading.test_office_tables import DEATHS
from tests.reading.test_published_habits import AGES
from tests.support import english

TWO_YEARS = """Defunciones
Edad;reg;ocu;Hombres
Total;2010;Total;19
Total;2010;2009;3
Total;2010;2010;11
Total;2010;No especificado;5
Total;2011;Total;9
Total;2011;2010;2
Total;2011;2011;7
0-4;2010;2009;1
0-4;2010;2010;5
0-4;2010;No especificado;5
0-4;2011;2010;2
0-4;2011;2011;3
5-9;2010;2009;1
5-9;2010;2010;2
5-9;2011;2011;1
10+;2010;2009;1
10+;2010;2010;4
10+;2011;2011;3
"""


def equal_areas(*names):
    rows = [f"{name};{age};{50 + 7 * at}" for name in names for at, age in enumerate(AGES)]
    return "\n".join([DEATHS + "Provincia;Edad;N", *rows])


def by_year(ages_of_years):
    rows = [f"{year};{age};{200 - age}" for year, ages in ages_of_years.items() for age in ages]
    return "\n".join(["Defunciones de hombres", "Año;Edad;N", *rows])


def sum_in(text):
    (table,) = account(text).tables
    return tuple(map(english, summary_of(table).facts[-1]))


@pytest.mark.parametrize("names", [("01", "02"), ("Alta", "Baja"), ("Provincia Alta", "Provincia Baja")])
def test_equal_areas_of_one_level_stay_two_unless_the_offered_line_is_taken(names):
    reading = read(equal_areas(*names))
    assert set(reading.tables["deaths"]["area"]) == set(names)
    (warning,) = (finding for finding in reading.findings if "counted twice" in english(finding.message))
    assert len(lines(read(equal_areas(*names), f'[files."t.csv"]\n{warning.lines[0]}'), "deaths")) == len(AGES)


def test_a_code_that_continues_another_is_its_only_part():
    assert len(lines(read(equal_areas("04", "0401")), "deaths")) == len(AGES)


def test_a_stray_age_among_the_starts_of_groups_keeps_its_count():
    abridged = [0, 1, *range(5, 80, 5), 79, 80, 85]
    reading = read(by_year({1989: abridged, 1990: range(90)}), '[files."t.csv"]\nblank = "zero"')
    rows = lines(reading, "deaths")
    assert {"1989,male,1-4,199", "1989,male,75-78,125", "1989,male,79,121", "1989,male,85+,115"} <= set(rows)
    assert len(rows) == len(abridged) + 90
    assert "The age 79 stands among" in " ".join(said(reading, "ages_assumed"))


def test_a_mistyped_start_leaves_a_gap():
    rows = lines(read(by_year({1989: [0, 1, 5, 10, 15, 20, 24, *range(30, 90, 5)]})), "deaths")
    assert {"20-23", "24", "30-34"} == {age for row in rows if "20" <= (age := row.split(",")[2]) < "35"}


@pytest.mark.parametrize(
    ("ends", "open_ages"),
    [((99, 104), {"99+", "104+"}), ((120, 120), {"120+"}), ((100, 100), set()), ((80, 104), set())],
)
def test_single_years_that_run_to_the_oldest_person_end_in_an_open_group(ends, open_ages):
    reading = read(by_year({2010 + at: range(last + 1) for at, last in enumerate(ends)}))
    assert {age for age in reading.tables["deaths"]["age"] if age.endswith("+")} == open_ages
    assert bool(said(reading, "open_age_assumed")) == bool(open_ages)


def test_the_choice_between_two_years_names_the_headings_and_takes_one_column():
    message = refusal(TWO_YEARS)
    assert "B (“reg”) and C (“ocu”)" in message and 'columns = { C = "time" }' in message
    for column, expected in (("B", "2010,male,0-4,11"), ("C", "2010,male,0-4,7")):
        assert expected in lines(read(TWO_YEARS, f'[files."t.csv"]\ncolumns = {{ {column} = "time" }}'), "deaths")


def test_the_summary_and_the_warning_agree_on_the_total_of_all_years():
    text = "Defunciones de hombres\nAño;0-4;5-9;10+;Total\n2010;1;3;5;9\n2011;2;4;6;12\nIgnorado;1;0;2;3\n"
    text += "Total;4;7;13;24"
    assert sum_in(text) == ("Sum", "21, but the printed total is 24")
    warnings = " ".join(said(read(text), "total_differs"))
    assert "is 24, but its periods, without the figures of an unknown year, add up to 21" in warnings


def test_the_summary_of_several_censuses_is_of_the_latest():
    text = "Población de hombres\nEdad;2000-05-04;2010-05-04\n0-4;1;2\n5-9;3;4\n10+;5;6\nTotal;9;13"
    assert sum_in(text) == ("Sum on 2010-05-04", "12, but the printed total is 13")


def test_the_day_of_a_census_is_asked_for_once_and_no_period_is_offered():
    reading = read("Población de hombres\nEdad;N\n0-4;1\n5-9;3\n10+;5\nFuente: Censo de Población 2024")
    offered = [line for finding in reading.findings if finding.check.startswith("date_") for line in finding.lines]
    assert said(reading, "date_from_text") and offered == ['date = "YYYY-MM-DD"']


def test_women_by_parity_without_ages_are_passed_over_for_that_reason():
    text = "Mujeres según número de hijos, 2024\nRegión;0;1;2;3;4 o más\nNorte;9;8;7;6;5\nSur;19;12;17;3;1"
    assert "not by their age" in refusal(text)


def test_children_are_told_by_headings_in_the_singular():
    text = "Census of 2010\nagegrp;women;child_born;child_dead\n15-19;90;8;1\n20-24;80;50;2\n25-29;70;90;5"
    assert lines(read(text), "children")[1] == "2010-07-01,20-24,80,50,48"


def test_a_total_without_ages_does_not_stand_for_its_parts():
    rows = "Total;Total;1210\nUrbana;Total;903\nRural;Total;307\n"
    rows += "Urbana;0-4;101\nUrbana;5-9;301\nUrbana;10+;501\nRural;0-4;52\nRural;5-9;102\nRural;10+;153"
    reading = read("Defunciones de hombres, 2010\nZona;Edad;N\n" + rows)
    assert lines(reading, "deaths") == ["2010,male,0-4,153", "2010,male,10+,654", "2010,male,5-9,403"]
