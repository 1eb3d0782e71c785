"""The lines that a refusal quotes are applied, and tables are described. Expected rows are read off the sheets."""

import re

import pytest

from cabalidad.common.errors import UsageError
from tests.reading.sheets import lines, read, refusal, said
from tests.reading.test_office_tables import BODY, DEATHS, HEADER, plain

_LINE = r'[a-z_]+ = (?:\{[^}]*\}|"[^"]*"|\w+)'
_WAY = rf"{_LINE}(?: and {_LINE})*"
_KNOWN = {"YYYY-MM-DD/YYYY-MM-DD": "2009-07-01/2010-06-30", "YYYY-MM-DD": "2010-05-04", "YYYY": "2011", "…": "Norte"}


def ways_in(message):
    """For each question, the ways to settle it."""
    questions = re.split(r"\. Then: ", message.partition("To settle it")[2])
    return [[way.replace("} and ", "}\n") for way in re.findall(_WAY, question)] for question in questions]


def as_settings(ways):
    text = "\n".join(ways)
    for blank, known in _KNOWN.items():
        text = text.replace(blank, known)
    return f'[files."t.csv"]\n{text}'


def long(*labels):
    return "".join(f"{label};{age};{count + 7 * at}\n" for at, label in enumerate(labels) for age, count in _AGES)


_AGES = (("0-4", 100), ("5-9", 230), ("10+", 370))
REFUSED = {
    "no kind": "Cuadro 4, 2010\n" + HEADER + BODY,
    "no date": "Población\n" + HEADER + BODY,
    "no period": "Defunciones\n" + HEADER + BODY,
    "two dates": "Defunciones, 2009 y 2010\n" + HEADER + BODY,
    "codes of sexes": DEATHS + "Sexo;Edad;N\n" + long(1, 2, 9),
    "strange sex": DEATHS + "Sexo;Edad;N\n" + long("Hombres", "Warmi"),
    "codes, kind and date": "Sexo;Edad;N\n" + long(1, 2),
    "lone M": DEATHS + "Edad;M\n0-4;1\n5-9;2\n10+;3",
    "strange columns": DEATHS + "Edad;Qari;Warmi\n" + BODY,
    "no heading": DEATHS + "Edad;Casos;\n" + BODY,
    "misspelt sex": DEATHS + "Edad;Hombres;Mujres\n" + BODY,
    "misspelt year": "Defunciones\nEdad;2010;2O11\n" + BODY,
    "strange year": "Defunciones\nAño;Edad;N\n" + long(2007, 2008, 2009, 2010, "s.f."),
    "two years": "Defunciones\nAño;Año;Edad;N\n" + long("2009;2009", "2009;2010", "2010;2010"),
    "twin columns": DEATHS + "Edad;Mujeres;Mujeres\n" + BODY,
    "twin pairs of columns": DEATHS + "Edad;H;M;H;M\n0-4;1;2;3;4\n5-9;5;6;7;8\n10+;9;10;11;12",
    "twin blocks": DEATHS + "Edad;N\n0-4;1\n5-9;2\n10+;3\n0-4;4\n5-9;5\n10+;6",
    "centred labels": DEATHS + "Sexo;Edad;N\n;0-4;1\nHombres;5-9;2\n;10+;3\n;0-4;4\nMujeres;5-9;5\n;10+;6",
    "strange groups": DEATHS + "Xyz;Edad;N\n" + long("a1", "b2"),
    "decimal mark": DEATHS + "Edad;Mujeres\n0-4;1.653\n5-9;2100\n10+;3250",
    "shares": "Población, 2010\nEdad;Mujeres\n0-4;20,5\n5-9;30,5\n10+;49",
    "fiscal year": "Deaths\nAge;2009/10\n0-4;1\n5-9;2\n10+;3",
    "months as decimals": "Población\nEdad;2024.06;2024.07\n" + BODY,
    "children": "Censo de 2010\nEdad;Mujeres;HNV;Xyz\n15-19;9;5;4\n20-24;9;8;7\n25-29;9;12;10",
    "column twice": "year,sex,age,deaths,deaths\n2010,male,0+,1,2",
}


@pytest.mark.parametrize("name", REFUSED)
def test_every_line_that_a_refusal_quotes_settles_it_in_one_step(name):
    first, *later = ways_in(refusal(REFUSED[name]))
    ways = [way for way in first if way != "ignore = true"]
    assert ways
    for way in ways:
        settings = as_settings([way, *(question[0] for question in later)])
        if name == "months as decimals":
            settings = settings.replace("2010-05-04", "2024-06-30", 1)
        reading = read(REFUSED[name], settings)
        assert not said(reading, "unreadable_file") + said(reading, "settings_unused"), way


def test_a_line_keeps_the_entries_that_study_toml_has():
    message = refusal(REFUSED["codes of sexes"], '[files."t.csv"]\nlabels = { 1 = "male", 2 = "female" }')
    assert ways_in(message)[0][0] == 'labels = { "1" = "male", "2" = "female", "9" = "unknown" }'


def test_the_code_that_is_the_sum_of_the_others_is_offered_as_both_sexes():
    sheet = DEATHS + "Sexo;Edad;N\n0;0-4;21\n0;5+;41\n1;0-4;10\n1;5+;20\n2;0-4;11\n2;5+;21\n0;10+;0"
    assert 'labels = { 1 = "male", 2 = "female", 0 = "both" }' in refusal(sheet)


QUECHUA = "Wañuqkuna\nx;y;z;w\nWawa;1;10;11\nWarma;2;20;21\nKuraq;3;30;31\nLlapan;;60;63\n;;5;5"
DESCRIBED = {
    "ages down": (
        QUECHUA,
        'range = "A2:D6"\nheader_rows = 1\ncolumns = { B = "ignore", C = "male", D = "female" }\n'
        'rows = { 3 = "0-4", 4 = "5-9", 5 = "10+", 6 = "total" }',
    ),
    "ages across, without a header": (
        "q;10;20;30\nw;11;21;31",
        'header_rows = 0\ncolumns = { A = "ignore", B = "0-4", C = "5-9", D = "10+" }\n'
        'rows = { 1 = "male", 2 = "female" }',
    ),
    "blocks": (
        "0-4;10\n5-9;20\n10+;30\n0-4;11\n5-9;21\n10+;31\n0-4;99",
        'header_rows = 0\ncolumns = { A = "age", B = "count" }\n'
        'rows = { "1:3" = "male", "4:6" = "female", 7 = "ignore" }',
    ),
    "one of two tables": (
        "Edad;H;M;;Edad;H;M\n0-4;1;1;;0-4;10;11\n5-9;2;2;;5-9;20;21\n10+;3;3;;10+;30;31",
        'range = "E1:G"',
    ),
    "codes": (
        "a;b;c\n1;0-4;10\n1;5-9;20\n1;10+;30\n2;0-4;11\n2;5-9;21\n2;10+;31",
        'header_rows = 1\ncolumns = { A = "sex", B = "age", C = "count" }\nlabels = { 1 = "male", 2 = "female" }',
    ),
}


@pytest.mark.parametrize("name", DESCRIBED)
def test_a_table_of_which_nothing_is_understood_is_read_as_it_is_described(name):
    sheet, description = DESCRIBED[name]
    reading = read(sheet, f'[files."t.csv"]\ntable = "deaths"\nperiod = 2010\n{description}')
    assert lines(reading, "deaths") == plain()
    assert [finding.check for finding in reading.findings if finding.severity != "note"] == []


def test_rows_and_spans_of_columns_may_name_areas_and_years():
    description = 'table = "deaths"\nheader_rows = 1\ncolumns = { "B:C" = "2010", "D:E" = "2011" }\n'
    description += 'rows = { "2:3" = "area: Norte", "4:5" = "area: Sur" }'
    sheet = "Edad;H;M;H;M\n0-4;1;2;3;4\n5+;5;6;7;8\n0-4;9;10;11;12\n5+;13;14;15;16"
    assert {"Norte,2011,male,5+,7", "Sur,2010,female,0-4,10"} <= set(
        lines(read(sheet, f'[files."t.csv"]\n{description}'), "deaths")
    )


def test_a_row_may_have_two_roles_and_rows_may_hold_different_numbers():
    description = 'table = "children"\ndate = 2010-05-04\nheader_rows = 1\ncolumns = { A = "ignore" }\n'
    description += 'rows = { 2 = "women", 3 = "children_born", 4 = "children_surviving", "2:4" = "area: Norte" }'
    reading = read("x;15-19;20-24;25-29\nq;9;8;7\nw;5;10;15\ne;4;9;13", f'[files."t.csv"]\n{description}')
    assert lines(reading, "children")[0] == "2010-05-04,15-19,9,5,4"


def test_a_sheet_that_is_passed_over_says_how_to_describe_it():
    assert 'range = "A2:D7" and header_rows = 1' in refusal(QUECHUA)


@pytest.mark.parametrize("line", ['range = "A5"', 'rows = { A = "total" }', "header_rows = -1"])
def test_a_description_that_makes_no_sense_is_refused(line):
    with pytest.raises(UsageError, match=line.partition(" ")[0]):
        read(QUECHUA, f'[files."t.csv"]\n{line}')


def test_a_strange_age_and_a_blank_count_name_their_lines():
    reading = read(DEATHS + HEADER + "Lactantes;90;90\n1-4;10;\n5-9;20;21\n10+;30;31")
    assert 'labels = { "Lactantes" = ' in said(reading, "label_unknown")[0]
    assert 'blank = "zero"' in said(reading, "counts_blank")[0]
