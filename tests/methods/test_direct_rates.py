"""Death rates and standardization. Expected figures are worked by hand from the invented counts."""

import numpy as np
import pandas as pd
import pytest

from tests.support import analysis_of, checks_of, english, figure, figures, study_of, table_of

AGES = ["0-14", "15-59", "60+"]
STANDARDIZATIONS = ("direct_standardization", "indirect_standardization")


def census(counts, date="2010-07-02", ages=AGES, sex="both", **labels):
    return pd.DataFrame({**labels, "date": date, "sex": sex, "age": ages, "population": counts})


def deaths(counts, year=2010, ages=AGES, sex="both", **labels):
    return pd.DataFrame({**labels, "year": year, "sex": sex, "age": ages, "deaths": counts})


def run(method, settings="", **tables):
    tables = {name: pd.concat(table) if isinstance(table, list) else table for name, table in tables.items()}
    return analysis_of(study_of(f"[methods.{method}]\n{settings}", **tables), method)


def test_three_years_are_averaged_and_unknown_ages_prorated():
    registered = [deaths([100, 100, 200, extra], year, [*AGES, "unknown"]) for year, extra in ((2009, 0), (2011, 200))]
    analysis = run("death_rates", population=census([4e4, 5e4, 1e4]), deaths=registered)
    assert figure(analysis, "death_rates", "crude_death_rate") == pytest.approx(0.005)
    assert figure(analysis, "death_rates", "mx", age="60+") == pytest.approx(0.025)
    assert checks_of(analysis, "death_rates") == {"doubtful_data"}  # a third of one year's ages are unknown


def test_a_second_census_moves_the_population_to_the_deaths():
    people, growth = np.array([4e4, 5e4, 1e4]), np.array([0.01, 0.02, 0.04])
    first, second = census(people, "2000-07-02"), census(people * np.exp(10 * growth))
    registered = deaths(0.01 * people * np.exp(4 * growth), 2004)
    moved = run("death_rates", population=[first, second], deaths=registered)
    assert figures(moved, "death_rates", "mx")["value"].tolist() == pytest.approx([0.01] * 3, rel=2e-4)
    assert set(moved.estimates["period"]) == {"2004"}
    assert set(moved.estimates["status"]) == {"ok"}
    alone = run("death_rates", population=first, deaths=registered)
    assert checks_of(alone, "death_rates") == {"deaths_far_from_census"}
    assert set(alone.estimates["status"]) == {"doubtful"}


def test_person_years_stand_in_for_a_census():
    exposure = pd.DataFrame(
        {"start": "2010-01-01", "end": "2011-12-31", "sex": "both", "age": AGES, "person_years": 2e4, "growth_rate": 0}
    )
    analysis = run("death_rates", exposure=exposure, deaths=deaths([100, 200, 300]))
    assert figure(analysis, "death_rates", "crude_death_rate") == pytest.approx(0.02)
    assert "deaths_filled" in checks_of(analysis, "death_rates")


def test_tables_that_leave_out_some_ages_give_no_crude_rate():
    analysis = run("death_rates", population=census([4e4, 5e4], ages=AGES[:2]), deaths=deaths([100, 100, 200]))
    assert figures(analysis, "death_rates", "crude_death_rate").empty
    assert figure(analysis, "death_rates", "death_share", age="0-14") == pytest.approx(0.25)


def test_deaths_rebuilt_from_the_tables_of_each_sex_add_up():
    table = pd.DataFrame({"sex": ["female"] * 3 + ["male"] * 3, "age": AGES * 2, "mx": [0.01] * 3 + [0.03] * 3})
    people = [census([3000] * 3, sex="female"), census([1000] * 3, sex="male")]
    analysis = run("death_rates", population=people, life_table=table)
    assert figure(analysis, "death_rates", "crude_death_rate", sex="both") == pytest.approx(0.015)
    assert figure(analysis, "death_rates", "male_excess", age="60+") == pytest.approx(3)


def test_rates_typed_per_1000_are_refused():
    analysis = run("death_rates", life_table=pd.DataFrame({"sex": "male", "age": AGES, "mx": [3.0, 4.0, 60.0]}))
    assert analysis.estimates.empty
    assert "unusable_life_table" in checks_of(analysis, "death_rates")


@pytest.fixture(scope="module")
def unlike_areas():
    """B has twice A's rates, an older population, finer groups and another census date. C has only total deaths."""
    finer = ["0-4", "5-14", "15-59", "60+"]
    return {
        "population": [
            census([4e4, 5e4, 1e4], area="A"),
            census([5e3, 15e3, 5e4, 3e4], "2012-07-01", finer, area="B"),
            census([2e4, 5e4, 3e4], area="C"),
        ],
        "deaths": [
            deaths([80, 200, 500], area="A"),
            deaths([60, 20, 400, 3000], 2012, finer, area="B"),
            deaths([1740], ages=["0+"], area="C"),
        ],
    }


def test_areas_of_different_stacks_are_compared(unlike_areas):
    method = "direct_standardization"
    analysis = run(method, 'standard = "A"\ncompare = ["B", "A"]', **unlike_areas)
    assert figures(analysis, method, "standardized_rate")["value"].tolist() == pytest.approx([0.0078, 0.0156])
    for indicator, value in {"crude": 0.027, "residual": 0.0078, "structure": 0.0192}.items():
        assert figure(analysis, method, f"{indicator}_difference", area="B") == pytest.approx(value)
    ratios = figures(run("death_rates", 'reference_area = "A"', **unlike_areas), "death_rates", "ratio_to_reference")
    assert ratios["value"].tolist() == pytest.approx([1, 1, 1, 2, 2, 2, 0.0174 / 0.0078])


def test_the_indirect_method_needs_only_total_deaths(unlike_areas):
    method = "indirect_standardization"
    rates = figures(run(method, 'standard = "A"', **unlike_areas), method, "standardized_rate")
    assert rates["value"].tolist() == pytest.approx([0.0078, 0.0156, 0.0078])


def test_the_default_standard_pools_the_areas(unlike_areas):
    method = "direct_standardization"
    rate = figure(run(method, **unlike_areas), method, "standardized_rate", area="A")
    assert rate == pytest.approx(0.3 * 0.002 + 0.5 * 0.004 + 0.2 * 0.05)


@pytest.mark.parametrize("method", STANDARDIZATIONS)
def test_a_misspelt_standard_is_named(method, unlike_areas):
    analysis = run(method, 'standard = "D"', **unlike_areas)
    assert analysis.estimates.empty
    assert any("names D" in english(finding.message) for finding in analysis.findings)


@pytest.mark.parametrize("method", STANDARDIZATIONS)
def test_an_area_with_errors_does_not_stop_the_others(method, unlike_areas):
    tables = {
        "population": [*unlike_areas["population"], census([1, -5, 1], area="D")],
        "deaths": [*unlike_areas["deaths"], deaths([1, 1, 1], area="D")],
    }
    expected = run(method, **unlike_areas).estimates["value"].tolist()
    assert run(method, **tables).estimates["value"].tolist() == expected


@pytest.mark.parametrize("method", STANDARDIZATIONS)
def test_an_area_with_odd_age_groups_is_set_aside_alone(method, unlike_areas):
    odd = ["0-9", "10-49", "50+"]
    tables = {
        "population": [*unlike_areas["population"], census([1e4] * 3, ages=odd, area="D")],
        "deaths": [*unlike_areas["deaths"], deaths([100] * 3, ages=odd, area="D")],
    }
    analysis = run(method, **tables)
    assert analysis.estimates["value"].tolist() == run(method, **unlike_areas).estimates["value"].tolist()
    assert [finding.area for finding in analysis.findings if finding.check == "groups_differ"] == ["D"]


def test_population_weights_give_lower_rates_than_rincons_births():
    tables = {name: table_of("latin-america-1970", name) for name in ("population", "deaths", "life_table")}
    analysis = run("direct_standardization", 'standard = "Panama"\nrates = "life_table"', **tables)
    rates = figures(analysis, "direct_standardization", "standardized_rate").set_index("area")["value"]
    # Recomputed from Rincón (1979), Cuadro 4; he prints 8.1, 5.8 and 7.9 per 1,000.
    assert rates[["Honduras", "Costa Rica", "Argentina"]].tolist() == pytest.approx([0.0079, 0.0056, 0.0076], abs=5e-5)


@pytest.mark.parametrize("births_by_sex", [False, True])
def test_births_weigh_the_infants_of_their_own_sex(births_by_sex):
    """Births of both sexes together are shared at 105 boys to 100 girls, so 2,050 are 1,050 and 1,000."""
    ages, born = ["0", "1-14", "15-59", "60+"], {"female": 1000, "male": 1050}
    cases = [{"area": area, "sex": sex, "ages": ages} for area in "AB" for sex in born]
    births = born if births_by_sex else {"both": 2050}
    analysis = run(
        "direct_standardization",
        'standard = "A"\ninfant_weight = "births"',
        population=[census([900, 9100, 16000, 4000], **case) for case in cases],
        deaths=[deaths([90, 20, 80, 200], **case) for case in cases],
        births=[
            pd.DataFrame({"area": area, "year": 2010, "sex": [*births], "births": births.values()}) for area in "AB"
        ],
    )
    for sex, count in born.items():
        # A tenth of the infants die, and 300 older people, in a population of 30,000.
        rate = figure(analysis, "direct_standardization", "standardized_rate", area="B", sex=sex)
        assert rate == pytest.approx((count / 10 + 300) / 30_000)
