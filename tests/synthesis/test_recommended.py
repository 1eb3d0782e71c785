"""The method `recommended`, on simulated studies whose truth is known and on the papers' cases."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.errors import UsageError
from cabalidad.common.language import language
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.inquiries import inquiry_tables
from cabalidad.study.simulated.registers import register_tables, truth_table
from tests.support import (
    SHARED,
    analysis_of,
    case_folder,
    checks_of,
    english,
    figure,
    figures,
    needs_outside_data,
    simulated,
    study_of,
)

FAULTS = Faults(completeness=0.7, child_completeness=0.6, birth_completeness=0.85)


@pytest.fixture(scope="module")
def observed():
    return observe(project(Scenario()), FAULTS)


@pytest.fixture(scope="module")
def tables(observed):
    made = register_tables(observed, yearly=False)
    return {name: made[name] for name in ("population", "deaths")}


@pytest.fixture(scope="module")
def plain(tables):
    return run(**tables)


@pytest.fixture(scope="module")
def full(observed):
    made = register_tables(observed)
    return run(
        children=inquiry_tables(observed, None)["children"],
        **{name: made[name] for name in ("population", "deaths", "births")},
    )


def run(settings="", **tables):
    return analysis_of(study_of(settings, **tables), "recommended")


def row(analysis, indicator="completeness", age="", sex="female"):
    (found,) = figures(analysis, "recommended", indicator, age=age, sex=sex).itertuples()
    return found


def said(analysis, role, sex="female"):
    result = [result for result in analysis.runs[-1].results if result.case.sex == sex][-1]
    return " ".join(
        english(exhibit.text) for exhibit in result.exhibits(0) if isinstance(exhibit, Comment) and exhibit.role == role
    )


def width(found):
    return (found.upper - found.lower) / found.value


def test_every_interval_holds_the_simulated_truth(full, observed):
    for true in truth_table(observed).itertuples():
        found = row(full, true.indicator, true.age, true.sex)
        assert found.lower < true.value < found.upper, true
        assert found.value == pytest.approx(true.value, rel=0.1 if true.indicator == "q5" else 0.015), true


def test_births_and_child_deaths_get_their_own_completeness(full):
    for indicator, truth in {"birth_completeness": 0.85, "child_death_completeness": 0.7 * 0.6}.items():
        found = row(full, indicator, sex="both")
        assert found.lower < truth < found.upper
    assert "child_mortality_assumed" not in checks_of(full, "recommended")


def test_without_reports_child_mortality_is_said_to_be_assumed(plain, full):
    assert "child_mortality_assumed" in checks_of(plain, "recommended")
    assert "rests on the register alone" in said(plain, "caveat")
    assert row(plain, "q5").status == "doubtful"
    assert width(row(plain, "q5")) > 2 * width(row(full, "q5"))
    assert width(row(plain, "e", 0)) > width(row(full, "e", 0))
    assert figures(plain, "recommended", "child_death_completeness").empty


def test_the_registered_values_stand_beside_the_corrected_ones(plain):
    # With 70% of the deaths, the hazard between 15 and 60 is 70% of the true one.
    registered, corrected = (np.log1p(-row(plain, name).value) for name in ("registered_q15_60", "q15_60"))
    assert registered / corrected == pytest.approx(0.7, rel=0.01)
    years = figures(plain, "recommended", "Lx", sex="female")["value"].sum()
    assert years == pytest.approx(row(plain, "e", 0).value)


def test_the_first_page_has_the_answer_its_range_and_a_caveat(plain):
    found = row(plain)
    assert f"incomplete in 2000–2010: about 70% were registered (probably between {found.lower:.0%}" in said(
        plain, "answer"
    )
    assert "measured against the censuses" in said(plain, "caveat")


def test_one_census_gives_a_wider_interval(observed, plain):
    made = register_tables(observed)
    alone = run(population=made["population"].query("date < '2005'"), deaths=made["deaths"])
    assert row(alone).lower < 0.7 < row(alone).upper
    assert width(row(alone)) > 3 * width(row(plain))
    assert "One census does not measure" in said(alone, "caveat")


def test_recorded_migration_is_taken_off():
    made, _observed = simulated(Scenario(migration=0.02, migration_floor=4), FAULTS, yearly=False)
    known, unknown = run(**made), run("[methods.recommended]\nmigration = false", **made)
    assert row(known).value == pytest.approx(0.7, rel=0.015)
    assert width(row(unknown)) > 1.5 * width(row(known))
    assert row(unknown, "chance_of_migration").value > 0.95
    assert "heavy_migration" in checks_of(unknown, "recommended") - checks_of(known, "recommended")


def test_missing_young_ages_and_a_low_open_age(observed):
    made = register_tables(observed, Ages.cut_at(range(15, 66, 5)), yearly=False)
    analysis = run(population=made["population"], deaths=made["deaths"])
    truth = truth_table(observed).query("sex == 'female'").set_index(["indicator", "age"])["value"]
    assert row(analysis).value == pytest.approx(0.7, rel=0.015)
    assert row(analysis, "e", 60).value == pytest.approx(truth["e", "60"], abs=0.5)
    assert row(analysis, "e", 0).status == "doubtful"
    assert "young_ages_assumed" in checks_of(analysis, "recommended")


def test_both_sexes_add_up(tables):
    deaths = tables["deaths"].assign(deaths=lambda table: table["deaths"] * np.where(table["sex"] == "male", 1.2, 1))
    analysis = run(population=tables["population"], deaths=deaths)
    adults = deaths[~deaths["age"].isin(["0", "1-4", "5-9", "10-14"])].groupby("sex")["deaths"].sum()
    corrected = sum(adults[sex] / row(analysis, sex=sex).value for sex in adults.index)
    assert row(analysis, sex="both").value == pytest.approx(adults.sum() / corrected)


def test_the_user_can_set_completeness_and_child_mortality(tables, plain):
    settings = "completeness = { female = 0.9 }\ncompleteness_range = { female = [0.85, 0.95] }\nq5 = 0.08"
    chosen = run(f"[methods.recommended]\n{settings}", **tables)
    assert (row(chosen).value, row(chosen).lower, row(chosen).upper) == (0.9, 0.85, 0.95)
    assert row(chosen, "fitted_completeness").value == row(plain).value
    assert row(chosen, sex="male").value == row(plain, sex="male").value
    assert 0.75 < row(chosen, sex="both").value < 0.85
    assert row(chosen, "q5").value == 0.08
    assert row(chosen, "e", 5).value > row(plain, "e", 5).value
    assert "choice_outside_interval" in checks_of(chosen, "recommended")
    assert "chosen by the authors" in said(chosen, "caveat")


def test_the_user_can_name_a_method_and_otherwise_its_options_do_not_matter(tables, plain):
    other = "[methods.seg]\nopen_e = 9.0\nmin_age = 40\n"
    assert row(run(other, **tables)).value == row(plain).value
    named = analysis_of(study_of(other + '[methods.recommended]\nmethod = "seg"', **tables), "seg", "recommended")
    assert row(named).value == figure(named, "seg", "completeness", sex="female")


@pytest.mark.parametrize(
    "settings", ['completeness = 0.8\nmethod = "ggb"', "completeness_range = [0.7, 0.9]", "completeness = 80.0"]
)
def test_contradictory_choices_are_refused(tables, settings):
    with pytest.raises(UsageError):
        run(f"[methods.recommended]\n{settings}", **tables)


def test_small_areas_get_wide_intervals_and_the_smallest_no_figure():
    scenario = Scenario(populations=4, size=[2_000_000, 20_000, 150, 2_000_000])
    made, _observed = simulated(scenario, replace(FAULTS, completeness=[0.7, 0.7, 0.7, 0]), seed=1, yearly=False)
    analysis = run(population=made["population"], deaths=made["deaths"])
    large, small = figures(analysis, "recommended", "completeness", sex="female").itertuples()
    assert width(small) > 2 * width(large)
    assert small.lower < 0.7 < small.upper
    assert "nothing_can_be_said" in checks_of(analysis, "recommended")
    assert figures(analysis, "recommended", "e", sex="female", age=0)["area"].tolist() == [large.area, small.area]
    for result in analysis.runs[0].results:
        for area in np.flatnonzero(~result.failed):
            texts = [language("es")(exhibit.text) for exhibit in result.exhibits(area) if isinstance(exhibit, Comment)]
            assert texts
            assert not any("nan" in text.lower().split() for text in texts)


def test_an_empty_register_gives_no_life_table_whatever_the_user_sets(tables):
    analysis = run(
        "[methods.recommended]\ncompleteness = 0.8", **tables | {"deaths": tables["deaths"].assign(deaths=0)}
    )
    assert figures(analysis, "recommended", "e").empty
    assert "nothing_can_be_said" in checks_of(analysis, "recommended")


def test_a_spoiled_census_leaves_the_other_to_be_used(observed):
    made = register_tables(observed)
    population = made["population"].copy()
    population.loc[0, "population"] = -1
    analysis = run(population=population, deaths=made["deaths"])
    assert row(analysis).period == population["date"].max()


def test_a_study_of_children_alone():
    analysis = analysis_of(case_folder("nicaragua-1971"), "trussell", "recommended")
    found = row(analysis, "q5", sex="both")
    assert found.lower < found.value == figure(analysis, "trussell", "q5", sex="both", age="") < found.upper
    assert "died before the age of five" in said(analysis, "answer", "both")


@pytest.mark.parametrize(
    ("case", "sex", "published"),
    # The median of Bennett and Horiuchi's Cuadro 1, their figure for Korea, and Méndez's by Preston's method.
    [("sweden-1965-1970", "male", 1.003), ("korea-1970-1975", "female", 0.65), ("ecuador-1974", "both", 0.939)],
)
def test_the_interval_holds_the_published_figure(case, sex, published):
    found = row(analysis_of(case_folder(case), "recommended"), sex=sex)
    assert found.lower < published < found.upper


@needs_outside_data
def test_real_data_get_wider_intervals_than_simulated_ones():
    analysis = analysis_of(SHARED / "real" / "brazil-states-1980-2010", "recommended")
    rows = figures(analysis, "recommended", "completeness")
    declined = [finding for finding in analysis.findings if finding.check == "nothing_can_be_said"]
    assert len(rows) + len(declined) == 27 * 3
    assert {verdict.area for verdict in declined} <= {"Roraima"}  # its population more than doubled in the 1980s
    assert pd.Series(width(rows)).median() > 0.25
