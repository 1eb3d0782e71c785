import pytest

import cabalidad
from cabalidad.common.tables import TABLES
from cabalidad.quality.schemas import schema
from tests.support import study_of, table_of


def errors(**tables):
    findings = cabalidad.check(study_of(**tables))
    return findings[findings["severity"] == "error"]


@pytest.fixture
def population():
    return table_of("ecuador-1974", "population")


@pytest.mark.parametrize("name", TABLES)
def test_each_table_has_a_schema_of_its_columns(name):
    assert set(schema(name).columns) == set(TABLES[name].columns)


def test_three_faults_in_one_column_give_three_findings_with_file_row_and_value(population):
    population.loc[[1, 2, 3], "population"] = ["abc", "-1", ""]
    assert sorted(errors(population=population)[["row", "check", "file", "value"]].values.tolist()) == [
        [3, "not_a_number", "population.csv", "abc"],
        [4, "negative_count", "population.csv", "-1"],
        [5, "missing_count", "population.csv", ""],
    ]


@pytest.mark.parametrize(
    ("column", "text", "check"),
    [
        ("population", "nan", "not_a_number"),
        ("population", "inf", "not_a_number"),
        ("sex", "x", "bad_sex"),
        ("sex", "", "missing_label"),
        ("age", "9-5", "bad_age"),
        ("date", "1974-02-30", "bad_date"),
        ("age", "10-16", "age_overlap"),
    ],
)
def test_one_fault_gives_one_finding(population, column, text, check):
    population.loc[2, column] = text
    assert errors(population=population)["check"].tolist() == [check]


def test_a_missing_age_group_is_named(population):
    assert errors(population=population.drop(3))[["check", "age", "sex"]].values.tolist() == [
        ["age_gap", "15-19", "female"]
    ]


def test_a_repeated_row_names_the_first(population):
    population.loc[len(population)] = population.loc[0]
    ((check, row, message),) = errors(population=population)[["check", "row", "message"]].values
    assert (check, row) == ("duplicate_row", 34)
    assert "row 2 of population.csv" in message


def test_a_period_that_ends_before_it_starts():
    found = errors(deaths="start,end,sex,age,deaths\n2001-01-01,2000-01-01,male,0+,5\n")
    assert found[["check", "row"]].values.tolist() == [["bad_period", 2]]


def test_a_life_table_without_figures():
    assert errors(life_table="sex,age,lx,mx\nmale,0,1,\nmale,1+,,\n")["check"].tolist() == ["no_values"]


def test_unknown_ages_and_sexes_are_counted():
    deaths = "year,sex,age,deaths\n2000,male,0+,90\n2000,male,unknown,10\n2000,unknown,0+,3\n2000,unknown,unknown,4\n"
    findings = cabalidad.check(study_of(deaths=deaths)).set_index("check")["value"]
    assert (findings["unknown_age"], findings["unknown_sex"]) == ("10", "7")


@pytest.mark.parametrize(
    ("tables", "check"),
    [
        ({"population": "date,sex,age\n2000-01-01,male,0+\n"}, "missing_column"),
        ({"deaths": "year,sex,age,deaths\n74,male,0+,5\n"}, "bad_year"),
        ({"parity": "date,age,parity,women\n2000-01-01,20-24,some,5\n"}, "bad_parity"),
    ],
)
def test_a_table_that_cannot_be_understood(tables, check):
    assert errors(**tables)["check"].tolist() == [check]
