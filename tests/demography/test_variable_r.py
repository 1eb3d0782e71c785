"""The array functions, on Preston's (1983) printed worksheets and on populations whose answer is known exactly."""

import numpy as np
import pandas as pd
import pytest

from cabalidad.demography.variable_r.completeness import joint_regression
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.demography.variable_r.integrated import preston_integrated
from cabalidad.demography.variable_r.mortality import life_table_from_deaths, match_cumulated_share
from cabalidad.demography.variable_r.reconstruction import (
    birthdays_backward,
    birthdays_from_births,
    excess_over_neighbours,
)
from tests.support import FIXTURES

WORKSHEETS = FIXTURES / "worksheets"
# Preston prints no e(80). These are 3.725 + 6.25·l(80) of the Coale-Demeny table with the same p(80)/p(5).
INDIA = {"case": "india-1961-71", "p5": 0.776, "open_e": 4.21}
RUNS = {
    "india": INDIA,
    "india@coverage": INDIA | {"added_growth": -0.003, "open_e": 4.08},
    # A tenth of ages 0-4 is left out. Their share is not printed: sums of alternate c(a) put it at 0.148 to 0.154.
    "india@children": INDIA | {"omitted_share": 0.1 * 0.151},
    # The United Nations South Asian pattern with p(5) = 0.776. It has the one figure quoted, 0.2308 at age 50.
    "india@south_asian": INDIA | {"standard": "south_asian_odds.csv"},
    "india@south_asian_beta": INDIA | {"standard": "south_asian_odds.csv", "beta": 0.841},
    "korea": {"case": "korea-1966-75", "p5": 0.95292, "open_e": 5.26},
}


def integrated_figures(case, p5, open_e, added_growth=0, omitted_share=0, standard="worksheet.csv", beta=1):
    sheet = pd.read_csv(WORKSHEETS / case / "worksheet.csv")
    reaching = sheet["c"].dropna().to_numpy(copy=True)
    reaching[0] -= omitted_share / 10
    odds = pd.read_csv(WORKSHEETS / case / standard)["standard_odds"].dropna().to_numpy()
    growth = Growth(sheet["growth_rate"].to_numpy() + added_growth, 5)
    system = preston_integrated(growth, reaching / (1 - omitted_share), odds, p5, beta=beta)
    return {
        ("intercept", ""): system.line.intercept,
        ("slope", ""): system.line.slope,
        ("birth_rate", ""): system.birth_rate,
        ("level_k", ""): system.level_k,
        ("e", "5"): system.e5(open_e),
        **{("y", f"{age:g}"): y for age, y in zip(system.ages, system.y, strict=True)},
    }


@pytest.mark.parametrize("run", RUNS)
def test_prestons_worksheets_are_reproduced(run):
    found = integrated_figures(**RUNS[run])
    published = pd.read_csv(WORKSHEETS / RUNS[run]["case"] / "published.csv", dtype={"age": str}, keep_default_na=False)
    rows = [row for row in published.itertuples() if row.indicator.partition("@")[2] == run.partition("@")[2]]
    assert rows
    for row in rows:
        value = found[row.indicator.partition("@")[0], row.age]
        assert value == pytest.approx(row.expected, abs=row.tolerance), row


def test_an_error_in_p5_passes_inversely_to_the_birth_rate_and_leaves_k_alone():
    right, wrong = integrated_figures(**INDIA), integrated_figures(**INDIA | {"p5": 0.776 * 1.1})
    assert wrong["birth_rate", ""] == pytest.approx(right["birth_rate", ""] / 1.1)
    assert wrong["level_k", ""] == pytest.approx(right["level_k", ""])


@pytest.mark.parametrize("fit", ["group_means", "least_squares"])
def test_both_fits_recover_an_exact_line(fit):
    growth = Growth(np.random.default_rng(1).uniform(-0.01, 0.04, (3, 18)), 5, 5.0)
    odds = np.expm1(np.linspace(0, 1.5, 16) ** 2)
    reaching = 0.04 * np.exp(-growth.to_start[:, 1:17]) * 0.8 / (1 + 1.7 * odds)
    system = preston_integrated(growth, reaching, odds, 0.8, fit=fit)
    assert system.birth_rate == pytest.approx([0.04] * 3)
    assert system.level_k == pytest.approx([1.7] * 3)


@pytest.mark.parametrize("open_e", [None, 6.0])
def test_building_up_from_births_undoes_building_down_from_deaths(open_e):
    random = np.random.default_rng(2)
    growth, exits = Growth(random.uniform(-0.02, 0.04, (2, 3, 12)), 5, open_e), random.uniform(50, 500, (2, 3, 12))
    down = birthdays_backward(growth, exits, None if open_e else 40.0)
    assert birthdays_from_births(growth, down[..., 0], exits) == pytest.approx(down)


def test_building_up_stops_for_good_where_nobody_is_left():
    built = birthdays_from_births(Growth(np.zeros(3), 1), 100, np.array([60.0, 60, -90]))
    assert built == pytest.approx([100, 40, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize("age", [0, 1, 7, 19])
def test_one_wrong_count_is_measured_whatever_the_gap_common_to_all_ages(age):
    true = np.random.default_rng(3).uniform(900, 1100, 20)
    excess = excess_over_neighbours(true + 50 * (np.arange(20) == age), 0.97 * true)
    assert excess[age] == pytest.approx(50)
    assert abs(excess).argmax() == age


def test_without_growth_the_deaths_are_those_of_the_life_table():
    table = life_table_from_deaths(Growth(np.zeros(3), 5, 10.0), np.array([20.0, 30, 50]))
    assert table.lx == pytest.approx([1, 0.8, 0.5])
    assert table.Lx == pytest.approx([5 * 0.8 + 0.2, 5 * 0.5 + 2.5 * 0.3, 5])


def test_the_matching_level_is_found_inside_the_family_and_is_nan_outside():
    levels, middles = np.linspace(1, 3, 201), np.arange(2.5, 90, 5)

    def years(level):
        return 5 * np.exp(-middles / (30 * np.asarray(level)[..., None]))

    growth = Growth(np.full((3, 18), 0.02), 5)
    people = growth.per_birth(years([0.5, 1.234, 4]))
    level, birth_rate = match_cumulated_share(growth, people, 35, levels, years(levels))
    assert level == pytest.approx([np.nan, 1.234, np.nan], abs=1e-4, nan_ok=True)
    assert birth_rate[1] == pytest.approx(1 / people[1].sum(), rel=1e-4)


def test_the_joint_slopes_are_those_of_multiple_regression():
    random = np.random.default_rng(4)
    people, deaths = random.uniform(500, 1000, 18), random.uniform(1, 50, 18)
    fit = joint_regression(Growth(random.uniform(0, 0.03, 18), 5, 5.0), people, deaths)
    expected = np.linalg.lstsq(np.column_stack([np.ones(14), fit.age, fit.hazard]), fit.y)[0]
    assert [fit.intercept, fit.age_slope, fit.hazard_slope] == pytest.approx(expected)
