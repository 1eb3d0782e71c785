"""Every method takes the same events for a census, and moves the census by the same rule."""

import pandas as pd
import pytest

from tests.support import analysis_of, checks_of, figure, figures, stable_tables, study_of, table_of

RATE, TRUE = 0.025, 0.7
METHODS = ("growth_balance", "preston_1978", "preston_coale", "recommended")
GROWTH = f"[methods.preston_1978]\ngrowth_rate = {RATE}\n"


def test_a_year_given_as_a_total_is_passed_over_by_all():
    population, deaths = table_of("ecuador-1974", "population"), table_of("ecuador-1974", "deaths")
    last = deaths[deaths["year"] == "1975"].astype({"deaths": float})
    total = last.groupby(["year", "sex"], as_index=False)["deaths"].sum().assign(age="0+")
    rest = deaths[deaths["year"] != "1975"]
    with_total, without = (
        analysis_of(study_of(population=population, deaths=own), *METHODS, "life_table")
        for own in (pd.concat([rest, total]), rest)
    )
    assert len(with_total.applied) == len(METHODS) + 1
    pd.testing.assert_frame_equal(with_total.estimates, without.estimates)
    assert "total_only" in checks_of(with_total)


def run(census, years):
    population, deaths, _e5 = stable_tables(RATE, TRUE, census=census, years=years)
    return analysis_of(study_of(GROWTH, population=population, deaths=deaths), *METHODS)


@pytest.mark.parametrize(("census", "moved"), [("1980-02-01", False), ("1979-10-01", True), ("1981-04-01", True)])
def test_the_census_is_moved_beyond_half_a_year(census, moved):
    analysis = run(census, (1980,))
    assert {"population_moved" in checks_of(analysis, method) for method in METHODS} == {moved}


@pytest.mark.parametrize("year", [1978, 1982])
@pytest.mark.parametrize("method", METHODS)
def test_deaths_two_years_away_give_the_same_completeness(method, year):
    """Unmoved, the census would be 5% off in this stable population; moved the wrong way, 10%."""
    centred, apart = (figure(run("1980-07-02", (own,)), method, "completeness", age="") for own in (1980, year))
    assert apart == pytest.approx(centred, rel=0.015)


@pytest.mark.parametrize("year", [1978, 1982])
def test_the_recommended_rates_are_of_the_census_moved_to_the_deaths(year):
    centred, apart = (figures(run("1980-07-02", (own,)), "recommended", "registered_q15_60") for own in (1980, year))
    assert apart["value"].item() == pytest.approx(centred["value"].item(), rel=0.005)
