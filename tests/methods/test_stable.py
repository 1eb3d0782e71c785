"""Expected values are the known truth of `stable_tables`. Tolerances allow for five-year grouping alone."""

import pandas as pd
import pytest

from tests.support import analysis_of, checks_of, english, figure, figures, stable_tables, study_of, table_of

STABLE = ("carrier", "stable_e5", "growth_balance", "preston_1978")


def run(population, deaths, settings=""):
    return analysis_of(study_of(settings, population=population, deaths=deaths), *STABLE)


@pytest.mark.parametrize("rate", [-0.005, 0, 0.01, 0.03])
def test_the_truth_is_recovered_with_no_options(rate):
    population, deaths, e5 = stable_tables(rate)
    analysis = run(population, deaths)
    assert figure(analysis, "growth_balance", "completeness") == pytest.approx(0.7, rel=0.02)
    assert figure(analysis, "growth_balance", "growth_rate") == pytest.approx(rate, abs=0.0005)
    assert figure(analysis, "preston_1978", "completeness") == pytest.approx(0.7, rel=0.02)
    assert figure(analysis, "stable_e5", "e", age=5) == pytest.approx(e5, abs=1.5)  # 4.9 stands for a true 4.97


def test_preston_at_zero_growth_is_the_limit():
    population, deaths, _e5 = stable_tables(0)
    at_zero, near_zero = (
        figure(run(population, deaths, f"[methods.preston_1978]\ngrowth_rate = {rate}"), "preston_1978", "completeness")
        for rate in ("0.0", "1e-9")
    )
    assert at_zero == pytest.approx(near_zero, rel=1e-6)


def test_exponential_discount_recovers_survival():
    _population, deaths, _e5 = stable_tables(0.025)
    options = '[methods.carrier]\ngrowth_rate = 0.025\ndiscount = "exponential"\ngroup_width = 5'
    analysis = analysis_of(study_of(options, deaths=deaths), "carrier")
    # Makeham's law from 5 to 45: exp(-0.002·40 - 0.00005/0.095·(e^4.275 - e^0.475))
    assert figure(analysis, "carrier", "survival", age=45) == pytest.approx(0.8896, abs=0.002)


def test_deaths_of_another_year_are_not_set_against_an_unmoved_census():
    population, deaths, _e5 = stable_tables(0.03, years=[1982])
    analysis = run(population, deaths)
    for method in ("growth_balance", "preston_1978"):
        assert figure(analysis, method, "completeness") == pytest.approx(0.7, rel=0.02)


def test_two_censuses_give_the_growth_rate_and_a_result_each():
    first, early, _e5 = stable_tables(0.02)
    second, late, _e5 = stable_tables(0.02, census="1992-07-02", years=[1992])
    analysis = run(pd.concat([first, second]), pd.concat([early, late]))
    assert figures(analysis, "preston_1978", "completeness")["period"].tolist() == ["1980-07-02", "1992-07-02"]
    for result in next(run for run in analysis.runs if run.method.id == "preston_1978").results:
        assert result.choices["growth_rate"].value == pytest.approx(0.02, abs=1e-5)
    assert "not_stable" not in checks_of(analysis, "preston_1978")


def test_a_population_that_is_not_stable_is_called_doubtful():
    first, deaths, _e5 = stable_tables(0.03)
    second, _deaths, _e5 = stable_tables(0.01, census="1992-07-02")
    assert "not_stable" in checks_of(run(pd.concat([first, second]), deaths), "growth_balance")


def test_ten_year_groups_of_deaths_are_split_and_the_report_says_so():
    population, deaths, _e5 = stable_tables(open_age=80)
    labels = ["0-4", "5-9", "10-14", "15-19", *(f"{x}-{x + 9}" for x in range(20, 80, 10) for _half in "12"), "80+"]
    broad = deaths.assign(age=labels).groupby(["year", "sex", "age"], as_index=False).sum()
    analysis = run(population, broad)
    assert figure(analysis, "growth_balance", "completeness") == pytest.approx(0.7, rel=0.02)
    assert "groups_split" in checks_of(analysis, "growth_balance")


def test_ecuador_with_no_options_runs_all_four_and_knows_where_its_defaults_came_from():
    analysis = run(table_of("ecuador-1974", "population"), table_of("ecuador-1974", "deaths"))
    assert {method_run.method.id for method_run in analysis.applied} == set(STABLE)
    choices = next(run for run in analysis.runs if run.method.id == "preston_1978").results[0].choices
    assert "growth-balance" in english(choices["growth_rate"].origin.at(0))
    assert "West model table" in english(choices["open_e"].origin.at(0))


def test_tables_in_ten_year_groups_from_birth_start_at_age_10():
    labels = [*(f"{x}-{x + 9}" for x in range(0, 80, 10) for _half in "12"), "80+"]
    population, deaths = (
        table.assign(age=labels).groupby(list(table.columns[:3]), as_index=False).sum()
        for table in stable_tables(open_age=80)[:2]
    )
    analysis = run(population, deaths)
    assert {method_run.method.id for method_run in analysis.applied} == set(STABLE) - {"stable_e5"}
    assert figure(analysis, "growth_balance", "completeness") == pytest.approx(0.7, rel=0.02)


def test_groups_that_straddle_age_60_still_give_the_open_groups_expectancy():
    population, deaths, _e5 = stable_tables(open_age=85)
    labels = ["0-4", *(f"{x}-{x + 9}" for x in range(5, 85, 10) for _half in "12"), "85+"]
    analysis = run(population, deaths.assign(age=labels).groupby(["year", "sex", "age"], as_index=False).sum())
    assert figure(analysis, "preston_1978", "completeness") == pytest.approx(0.7, rel=0.02)


def test_a_growth_rate_set_for_one_method_serves_the_others():
    population, deaths, _e5 = stable_tables(0.025)
    analysis = run(population, deaths, "[methods.carrier]\ngrowth_rate = 0.0251")
    (result,) = next(run for run in analysis.runs if run.method.id == "preston_1978").results
    assert result.choices["growth_rate"].value == 0.0251
    assert "Carrier" in english(result.choices["growth_rate"].origin)
