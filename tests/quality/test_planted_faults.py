"""Every check of plausibility finds the fault planted for it, and is silent on the clean data."""

import pandas as pd
import pytest

from cabalidad.common.flaws import FLAWS
from cabalidad.common.language import language
from cabalidad.quality.declaration import CHECKS
from cabalidad.synthesis.analysis import catalogue
from tests.quality.planting import (
    FIRST,
    SECOND,
    as_total,
    clean_tables,
    findings_of,
    of_check,
    scaled,
    swapped,
    without,
)
from tests.support import analysis_of, english, figures, study_of

CHILDREN = "children_born children_surviving"


def with_both(plant):
    def add(table):
        both = table.groupby(["date", "age"], sort=False, as_index=False)["population"].sum().assign(sex="both")
        return pd.concat([table, plant(both)])

    return add


def with_unknown(**labels):
    return lambda table: pd.concat([table, pd.DataFrame([{"year": 2005, "deaths": 3000, **labels}])])


def with_one_age_of(column, value, age):
    return lambda table: table.assign(**{column: table[column].where(table["age"] != age, value(table))})


def with_a_boom_and_a_wrong_date(population):
    for date, age in ((FIRST, "20-24"), (SECOND, "30-34")):
        population = scaled("population", 1.2, date=date, age=age)(population)
    return population.assign(date=population["date"].astype(str).replace(SECOND, "2015-07-02"))


def with_the_old_swapped_in_2005(deaths):
    """Men still die more before 60, so only the other years can show the fault."""
    deaths = scaled("deaths", 2, sex="female", age=["75-79", "80-84", "85+"])(deaths)
    return deaths.mask((deaths["year"] == 2005) & deaths["age"].isin(["75-79", "80-84", "85+"]), swapped(deaths))


def dead_halved(part, whole, age):
    return with_one_age_of(part, lambda table: (table[part] + table[whole]) // 2, age)


# check, table, the other tables that it needs, the fault, and what the finding must say of its place
PLANTED = [
    ("part_exceeds_whole", "children", "", scaled("children_surviving", 1.5, age="25-29"), {"age": "25-29"}),
    ("part_exceeds_whole", "orphanhood", "", scaled("mother_alive", 2, age="10-14"), {"age": "10-14"}),
    ("part_exceeds_whole", "siblings", "", scaled("alive", 2, age="20-24"), {"age": "20-24"}),
    ("part_exceeds_whole", "widowhood", "", scaled("first_spouse_alive", 2, age="30-34"), {"age": "30-34"}),
    (
        "both_differs",
        "population",
        "",
        with_both(scaled("population", 1.05, age="20-24")),
        {"age": "20-24", "sex": "both"},
    ),
    ("missing_sex", "deaths", "", without(year=2005, sex="male"), {"sex": "male", "period": "2005"}),
    ("missing_sex", "deaths", "population", without(sex="male"), {"sex": "male"}),
    ("missing_year", "deaths", "", without(year=2005), {"period": "2005"}),
    ("ages_cut_short", "population", "", without(date=FIRST, sex="male", age="85+"), {"age": "80-84", "sex": "male"}),
    ("ages_cut_short", "population", "", without(date=FIRST, sex="male", age="0"), {"age": "1-4"}),
    ("total_only", "deaths", "", lambda table: as_total(table, 2005), {"period": "2005"}),
    ("unknown_age", "deaths", "", with_unknown(sex="male", age="unknown"), {"value": "3000"}),
    ("unknown_sex", "deaths", "", with_unknown(sex="unknown", age="0+"), {"value": "3000"}),
    ("parity_rises", "children", "", scaled(CHILDREN, 0.6, age="35-39"), {"age": "35-39"}),
    (
        "proportion_dead_rises",
        "children",
        "",
        dead_halved("children_surviving", "children_born", "30-34"),
        {"age": "30-34"},
    ),
    ("q_rises", "children", "", dead_halved("children_surviving", "children_born", "30-34"), {"age": "30-34"}),
    ("women_decrease", "children", "population", scaled("women", 1.4, age="30-34"), {"age": "30-34"}),
    ("parity_too_high", "parity", "", lambda table: table.replace({"parity": {"3": "99", 3: 99}}), {}),
    ("parent_alive_decreases", "orphanhood", "", dead_halved("father_alive", "respondents", "35-39"), {"age": "35-39"}),
    ("relative_alive_decreases", "siblings", "", dead_halved("alive", "reached_15", "40-44"), {"age": "40-44"}),
    ("age_heaping", "population", "", scaled("population", 1.2, age=["30-34", "40-44", "50-54", "60-64", "70-74"]), {}),
    ("age_sex_accuracy", "population", "", scaled("population", 1.35, sex="male", age=["10-14", "25-29", "45-49"]), {}),
    ("age_outlier", "population", "", scaled("population", 0.1, date=FIRST, sex="male", age="35-39"), {"age": "35-39"}),
    ("age_outlier", "deaths", "", scaled("deaths", 10, year=2005, sex="male", age="50-54"), {"age": "50-54"}),
    ("few_young_children", "population", "", scaled("population", 0.68, date=FIRST, age=["0", "1-4"]), {"age": "0-4"}),
    ("too_many_old", "population", "", scaled("population", 5, date=FIRST, age="85+"), {"age": "85+"}),
    ("sex_ratio_by_age", "population", "", scaled("population", 0.6, sex="male", age="20-24"), {"age": "20-24"}),
    ("sex_ratio_at_birth", "births", "", scaled("births", 0.85, sex="female", year=2005), {"period": "2005"}),
    ("sex_ratio_at_birth", "children", "", scaled(CHILDREN, 0.85, sex="female"), {}),
    ("sexes_swapped", "population", "", swapped, {}),
    ("sexes_swapped", "deaths", "", swapped, {}),
    ("sexes_swapped", "deaths", "", with_the_old_swapped_in_2005, {"period": "2005"}),
    ("counts_in_thousands", "population", "deaths", scaled("population", 0.001), {}),
    ("counts_in_thousands", "population", "", scaled("population", 0.001, date=SECOND), {"period": SECOND}),
    ("counts_in_thousands", "deaths", "population", scaled("deaths", 0.001), {}),
    ("deaths_period", "deaths", "population", scaled("deaths", 10), {}),
    ("deaths_period", "deaths", "population", scaled("deaths", 0.1), {}),
    ("births_period", "births", "population", scaled("births", 10), {}),
    ("rates_not_per_one", "exposure", "", scaled("growth_rate", 100), {}),
    ("survivors_rise", "life_table", "", scaled("lx", 1.2, age="20-24"), {"age": "20-24"}),
    ("yearly_jump", "deaths", "", scaled("deaths", 0.7, year=2005), {"period": "2005"}),
    ("yearly_jump", "deaths", "", scaled("deaths", 0.5, year=1999), {"period": "1999"}),
    ("yearly_jump", "births", "", scaled("births", 1.4, year=2011), {"period": "2011"}),
    ("broken_period", "deaths", "", scaled("deaths", 0, year=2005), {"period": "2005"}),
    ("broken_period", "births", "", scaled("births", 0.3, year=2011), {"period": "2011"}),
    ("empty_group", "deaths", "population", scaled("deaths", 0, age="0"), {"age": "0"}),
    ("empty_group", "deaths", "", scaled("deaths", 0, age="0"), {"age": "0"}),
    ("empty_group", "deaths", "", scaled("deaths", 0, age="85+"), {"age": "85+"}),
    ("empty_group", "deaths", "population", scaled("deaths", 0.01, age="85+"), {"age": "85+"}),
    ("empty_group", "population", "", scaled("population", 0, date=FIRST, age="85+"), {"age": "85+"}),
    ("death_rates_fall", "deaths", "population", scaled("deaths", 0.4, age="65-69"), {"age": "65-69"}),
    ("census_misdated", "population", "", with_a_boom_and_a_wrong_date, {"period": f"{FIRST}/2015-07-02"}),
    ("cohort_grows", "population", "", scaled("population", 1.25, date=SECOND, age="25-29"), {"age": "25-29"}),
    ("balancing_equation", "population", "deaths births", scaled("population", 1.1, date=SECOND), {}),
    ("balancing_equation", "population", "", scaled("population", 0.6, date=SECOND), {"period": f"{FIRST}/{SECOND}"}),
]


@pytest.mark.parametrize(
    ("check", "table", "others", "plant", "place"), PLANTED, ids=[f"{case[0]}-{case[1]}" for case in PLANTED]
)
def test_a_planted_fault_is_found(check, table, others, plant, place):
    clean = clean_tables()
    found = of_check(
        findings_of(**{name: clean[name] for name in others.split()}, **{table: plant(clean[table])}), check
    )
    assert found
    for finding in found:
        assert (finding.severity, finding.table, finding.file) == (CHECKS[check].severity, table, f"{table}.csv")
        assert finding.row >= 2
        assert {name: getattr(finding, name) for name in place} == place
        assert set(finding.flaws) <= set(CHECKS[check].flaws)
        assert english(finding.seen) != language("es")(finding.seen)


@pytest.mark.parametrize("single_ages", [False, True])
def test_the_clean_tables_give_no_finding(single_ages):
    assert [english(finding.seen) for finding in findings_of(**clean_tables(single_ages))] == []


def test_every_check_of_a_series_has_a_planted_fault():
    of_series = {check.id for check in CHECKS.values() if check.stage in ("periods", "series")}
    assert {case[0] for case in PLANTED} >= of_series > {"age_heaping"}


def test_every_flaw_is_found_by_some_check_and_matters_to_some_method():
    assert {flaw for check in CHECKS.values() for flaw in check.flaws} == set(FLAWS)
    assert {flaw for method in catalogue().values() for flaw in method.sensitive_to} == set(FLAWS)


def test_a_check_that_casts_doubt_has_words_for_the_first_page():
    assert [check.id for check in CHECKS.values() if check.flaws and not check.in_short] == []


def test_the_row_cited_is_that_of_the_group():
    population = scaled("population", 0.1, date=SECOND, sex="male", age="35-39")(clean_tables()["population"])
    (finding,) = of_check(findings_of(population=population), "age_outlier")
    assert population.iloc[finding.row - 2][["date", "sex", "age"]].tolist() == [SECOND, "male", "35-39"]


def test_a_warning_makes_doubtful_only_the_estimates_from_its_series():
    clean = clean_tables()
    study = study_of(population=clean["population"], deaths=scaled("deaths", 10, sex="male")(clean["deaths"]))
    analysis = analysis_of(study, "growth_balance", "age_sex_accuracy")
    doubted = {(finding.method, finding.sex) for finding in analysis.findings if finding.check == "doubtful_data"}
    assert doubted == {("growth_balance", "male"), ("growth_balance", "both")}
    assert set(figures(analysis, "growth_balance", "completeness", sex="male")["status"]) == {"doubtful"}
    assert "are marked as doubtful" in english(of_check(analysis.findings, "deaths_period")[0].message)


def test_a_growing_cohort_casts_doubt_on_the_pair_and_not_on_one_census():
    clean = clean_tables()
    population = scaled("population", 1.3, date=SECOND, age="25-29")(clean["population"])
    analysis = analysis_of(study_of(population=population, deaths=clean["deaths"]), "growth_balance", "ggb")
    assert {finding.method for finding in analysis.findings if "cohort_grows" in english(finding.seen)} == {"ggb"}
