import numpy as np
import pandas as pd
import pytest

from cabalidad.common.errors import UsageError
from cabalidad.demography.logit_system import general_child_years
from cabalidad.methods.registration.countries import listed_name
from tests.support import analysis_of, analysis_of_case, checks_of, figure, figures, study_of, table_of

BRASS, ADAIR = "brass_registration", "adair_lopez"
KNOWN = "alpha = -0.5\nbeta = 1.0\n"
SURVIVAL = general_child_years(-0.5, 1.0)


def run(method, settings="", **tables):
    return analysis_of(study_of(f"[methods.{method}]\n{settings}", **tables), method)


def register(date="2000-01-01", into_year=0.0):
    """Births grow by 3% a year; 80% of them are registered, and 60% of the children's deaths."""
    years = np.arange(1985, 2001)
    born = 1e4 * np.exp(0.03 * (years - 2000))
    cohorts = 1e4 * np.exp(0.03 * (into_year - 1 - np.arange(15)))
    return {
        "population": pd.DataFrame({"date": date, "sex": "both", "age": range(15), "population": cohorts * SURVIVAL}),
        "births": pd.DataFrame({"year": years, "births": 0.8 * born}),
        "cohort_deaths": pd.DataFrame({"birth_year": years[-2::-1], "deaths": 0.6 * cohorts * (1 - SURVIVAL)}),
    }


def test_known_completeness_is_recovered_despite_missing_years():
    tables = register()
    analysis = run(
        BRASS, KNOWN, **{name: table.drop(3) if name != "population" else table for name, table in tables.items()}
    )
    assert figure(analysis, BRASS, "birth_completeness", age="") == pytest.approx(0.8)
    deaths = figures(analysis, BRASS, "death_completeness")
    assert deaths["value"].tolist() == pytest.approx([0.6] * 16)
    assert {"0-4", "5-9", "10-14"} <= set(deaths["age"])
    assert checks_of(analysis, BRASS) == {"cohorts_missing"}


def test_a_census_in_five_year_groups_serves():
    tables = register()
    grouped = tables["population"]["population"].to_numpy().reshape(3, 5).sum(axis=1)
    tables["population"] = tables["population"][:3].assign(age=["0-4", "5-9", "10-14"], population=grouped)
    assert figure(run(BRASS, KNOWN, **tables), BRASS, "birth_completeness", age="") == pytest.approx(0.8, abs=3e-4)


def test_aligning_the_births_removes_the_bias_of_a_late_census():
    tables = register("2000-10-01", 0.75)
    by_year, aligned = run(BRASS, KNOWN, **tables), run(BRASS, KNOWN + "align_births = true", **tables)
    assert figure(by_year, BRASS, "birth_completeness", age="") == pytest.approx(0.8 * np.exp(-0.03 * 0.75))
    assert "late_census" in checks_of(by_year, BRASS)
    assert figure(aligned, BRASS, "birth_completeness", age="") == pytest.approx(0.8, abs=2e-4)


def test_a_register_fuller_than_the_census_is_not_corrected():
    analysis = analysis_of_case("guatemala-1973")
    assert "completeness_high" in checks_of(analysis, BRASS)
    assert figures(analysis, BRASS, "births_corrected").empty


def test_the_parity_ratio_is_taken_from_the_women():
    tables = {name: table_of("bolivia-1976", name) for name in ("population", "births", "children")}
    born = tables["children"]["children_born"].astype(float)
    tables["children"]["women"] = born / [0.2, 0.463 * 2.5, 2.5, 3.5, 4.5, 5, 5.5]
    assert figure(run(BRASS, **tables), BRASS, "beta") == pytest.approx(
        figure(analysis_of_case("bolivia-1976"), BRASS, "beta")
    )


def test_alpha_needs_beta():
    with pytest.raises(UsageError):
        run(BRASS, "alpha = 0.1", **register())


def peru(settings, year="2010", **more):
    tables = {name: table_of("peru-2010", name).replace("2010", year, regex=True) for name in ("population", "deaths")}
    return run(ADAIR, settings, **tables, **more)


def test_model_2_is_used_without_under_five_completeness():
    people = table_of("peru-2010", "population").query("sex == 'both'")["population"].astype(float)
    rate, share = 99279 / people.sum() * 1000, people.iloc[1] / people.sum()
    # Adair and Lopez (2018), table 2, both sexes, with the year coefficient and the constant unrounded.
    logit = -0.0238 * rate**2 + 0.8419 * rate - 19.6118 * share - 1.5135 * np.log(0.02) - 0.025056 * 2010 + 44.37584
    expected = 1 / (1 + np.exp(-logit))
    assert figure(peru("q5 = 0.02"), ADAIR, "completeness", sex="both") == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize(
    ("typed", "listed"),
    [("PERÚ", "Peru"), ("Republica Dominicana", "Dominican Republic"), ("Trinidad y Tobago", "Trinidad and Tobago")],
)
def test_countries_may_be_named_in_spanish(typed, listed):
    assert listed_name(typed) == listed


def test_an_unknown_country_and_a_late_year_are_warned_of():
    analysis = peru('q5 = 0.02\ncountry = "Ecuador"', "2022")
    assert checks_of(analysis, ADAIR) == {"unknown_country", "outside_regression"}
    values = [figure(analysis, ADAIR, name, sex="male") for name in ("completeness", "completeness_no_country")]
    assert values[0] == values[1]


def test_child_mortality_is_borrowed_only_if_it_is_near_the_deaths():
    children = table_of("panama-1976", "children")
    q5 = figure(analysis_of(study_of(children=children), "trussell"), "trussell", "q5", sex="both", age="")
    borrowed, given = peru("", "1975", children=children), peru(f"q5 = {q5}", "1975")
    assert figure(borrowed, ADAIR, "completeness", sex="both") == figure(given, ADAIR, "completeness", sex="both")
    assert peru("", "1985", children=children).estimates.empty
