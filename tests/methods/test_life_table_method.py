"""The truth is a United Nations model table, whose stationary population and deaths are the study."""

import numpy as np
import pandas as pd
import pytest

from cabalidad.demography.log_quadratic import log_quadratic_table
from cabalidad.demography.model_tables import model_family
from cabalidad.study.ages import Ages
from tests.support import analysis_of, checks_of, figure, figures, study_of, table_of

METHOD = "life_table"
TRUTH = model_family("general", "female").at_level(18)
ABRIDGED = [0, 1, *range(5, 86, 5)]


def tables(starts=ABRIDGED, death_starts=None, **rates):
    """`rates` replace those of some groups, named by their first age: at_80=0.6."""
    people, dead = (TRUTH.regrouped(np.array(ages)) for ages in (starts, death_starts or starts))
    deaths = -np.diff(dead.lx, append=0)
    for name, rate in rates.items():
        deaths[starts.index(int(name[3:]))] = rate * people.Lx[starts.index(int(name[3:]))]
    return {
        "population": pd.DataFrame(
            {"date": "2010-07-02", "sex": "female", "age": Ages.cut_at(starts).labels, "population": 1e5 * people.Lx}
        ),
        "deaths": pd.DataFrame(
            {"year": 2010, "sex": "female", "age": Ages.cut_at(dead.ages).labels, "deaths": 1e5 * deaths}
        ),
    }


def run(settings="", **given):
    return analysis_of(study_of(f"[methods.{METHOD}]\n{settings}", **given), METHOD)


def column(analysis, indicator):
    return figures(analysis, METHOD, indicator)["value"].to_numpy()


def test_a_stationary_population_gives_back_its_table_without_remark():
    analysis = run('a0 = "coale_demeny"', **tables())  # the model table's own rule
    for age in (0, 5, 60):
        assert figure(analysis, METHOD, "e", age=age) == pytest.approx(TRUTH.expectancy(age), abs=0.01)
    for indicator, ages in {"q1": (0, 1), "q5": (0, 5), "q15_60": (15, 60)}.items():
        assert figure(analysis, METHOD, indicator) == pytest.approx(TRUTH.death_probability(*ages), rel=0.003)
    assert checks_of(analysis, METHOD) == set()


def test_the_groups_0_1_and_2_4_are_not_taken_for_0_and_1_4():
    analysis = run(**tables([0, 2, *range(5, 86, 5)]))
    assert figure(analysis, METHOD, "qx", age="0-1") == pytest.approx(TRUTH.death_probability(0, 2), rel=0.005)
    assert figure(analysis, METHOD, "q1") == pytest.approx(TRUTH.death_probability(0, 1), rel=0.05)
    assert figure(analysis, METHOD, "e", age=0) == pytest.approx(TRUTH.expectancy(), abs=0.02)
    assert "ages_interpolated" in checks_of(analysis, METHOD)


def test_infant_deaths_give_q1_when_the_census_has_only_0_4():
    analysis = run(**tables(list(range(0, 86, 5)), ABRIDGED))
    assert figure(analysis, METHOD, "q1") == pytest.approx(TRUTH.death_probability(0, 1), rel=0.005)


def test_age_60_is_read_inside_a_ten_year_group():
    analysis = run(**tables([0, 1, *range(5, 86, 10)]))
    assert figure(analysis, METHOD, "q15_60") == pytest.approx(TRUTH.death_probability(15, 60), rel=0.01)
    assert figure(analysis, METHOD, "e", age=60) == pytest.approx(TRUTH.expectancy(60), abs=0.1)


@pytest.mark.parametrize("nax", ["greville", "midpoint"])
def test_probabilities_stay_within_0_and_1_at_very_high_rates(nax):
    q = column(run(f'nax = "{nax}"', **tables([*ABRIDGED, 90], at_80=0.6045, at_85=0.7054)), "qx")
    assert ((q[:-1] > 0) & (q[:-1] < 1)).all()
    assert q[-1] == 1


@pytest.mark.parametrize("rule", ["rate", "kannisto", "model"])
def test_each_rule_closes_a_regular_table(rule):
    analysis = run(f'open_group = "{rule}"\nfamily = "general"\nopen_age = 80', **tables())
    assert figure(analysis, METHOD, "e", age=0) == pytest.approx(TRUTH.expectancy(), abs=0.1)
    assert "open_group_fallback" not in checks_of(analysis, METHOD)


def test_erratic_old_ages_fall_back_and_say_so():
    erratic = tables(at_65=0.09, at_70=0.01, at_75=0.12, at_80=0.02)
    asked, default = run('open_group = "kannisto"', **erratic), run(**erratic)
    assert "open_group_fallback" in checks_of(asked, METHOD)
    assert "erratic_old_ages" in checks_of(default, METHOD)
    assert figure(asked, METHOD, "e", age=85) == pytest.approx(TRUTH.expectancy(85))


def test_a_handful_of_centenarians_do_not_spoil_the_curve():
    analysis = run('open_group = "kannisto"', **tables([*ABRIDGED, 90, 95, 100], at_95=0))
    assert checks_of(analysis, METHOD) == set()


@pytest.mark.parametrize("rate", [0, 0.005])
def test_an_open_group_with_hardly_any_deaths_does_not_live_for_ever(rate):
    analysis = run(**tables(at_85=rate))
    assert figure(analysis, METHOD, "e", age=0) == pytest.approx(TRUTH.expectancy(), abs=0.1)
    assert "open_group_fallback" in checks_of(analysis, METHOD)


def test_an_empty_old_age_group_is_pooled():
    given = tables([*ABRIDGED, 90, 95])
    for name, table in given.items():
        table.loc[table["age"] == "90-94", name] = 0
    analysis = run(**given)
    assert figure(analysis, METHOD, "e", age=0) == pytest.approx(TRUTH.expectancy(), abs=0.1)
    assert "empty_groups_pooled" in checks_of(analysis, METHOD)


@pytest.mark.parametrize("name", ["mx", "lx", "Lx"])
def test_a_table_rebuilt_from_one_of_its_columns_comes_back_the_same(name):
    first = run(**tables())
    own = pd.DataFrame({"sex": "female", "age": Ages.cut_at(ABRIDGED).labels, name: column(first, name)})
    # Survivors alone say nothing of how long the open group lives.
    again = run(f"open_e = {figure(first, METHOD, 'e', age=85)}" if name == "lx" else "", life_table=own)
    for indicator in ("mx", "qx", "lx", "Lx", "e"):
        assert column(again, indicator) == pytest.approx(column(first, indicator), rel=1e-6)


def test_the_rule_for_a0_and_the_open_expectancy_can_be_set():
    analysis = run("a0 = 0.4\nopen_e = 3.0", **tables())
    q0 = figure(analysis, METHOD, "q1")
    assert figure(analysis, METHOD, "Lx", age=0) == pytest.approx(1 - 0.6 * q0)
    assert figure(analysis, METHOD, "e", age=85) == pytest.approx(3)


def test_the_model_is_fitted_to_the_table_unless_child_mortality_comes_from_outside():
    assert figure(run(**tables()), METHOD, "q15_60_log_quadratic") == pytest.approx(
        TRUTH.death_probability(15, 60), rel=0.003
    )
    outside = run("q5 = 0.1", **tables())
    assert figure(outside, METHOD, "k_log_quadratic", sex="female") == 0


def test_child_mortality_alone_gives_a_model_table_and_no_registered_figure():
    analysis = analysis_of(study_of(children=table_of("panama-1976", "children")), METHOD, "trussell")
    q5 = figure(analysis, "trussell", "q5", sex="male", age="")
    expected = log_quadratic_table("male", q5).expectancy()
    assert figure(analysis, METHOD, "e_log_quadratic", sex="male", age=0) == pytest.approx(expected)
    assert figures(analysis, METHOD, "e").empty
