"""Child mortality from children ever born and surviving. The printed tables are in test_published_figures.py."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cabalidad.demography.child_survival import CHILD_AGES, brass_multipliers
from cabalidad.demography.model_tables import model_family
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.inputs.child_level import child_level
from tests.methods.inquiries import (
    chart_titles,
    exhibits_of,
    in_areas,
    messages_of,
    results_of,
    simulated_tables,
    true_dying,
)
from tests.support import analysis_of, checks_of, english, figure, figures, study_of, table_of

METHODS = ("brass_child", "sullivan", "trussell_1975", "trussell", "palloni_heligman")
COUNTS = ["women", "children_born", "children_surviving"]


def children_of(case):
    return table_of(case, "children").astype(dict.fromkeys(COUNTS, float))


def run(children, *methods, settings="", **tables):
    return analysis_of(study_of(settings, children=children, **tables), *(methods or METHODS))


@pytest.fixture(scope="module")
def truthful():
    return run(simulated_tables()["children"])


@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_trussell_recovers_a_falling_mortality_at_each_date(truthful, sex):
    for start, x in zip(range(15, 50, 5), CHILD_AGES, strict=False):
        date = figure(truthful, "trussell", "reference_date", sex=sex, age=f"{start}-{start + 4}")
        assert figure(truthful, "trussell", "q", sex=sex, age=x) == approx(true_dying(sex, 0, x, date), rel=0.06)


def test_conversion_by_levels_recovers_under_five_mortality_from_every_group():
    analysis = run(simulated_tables()["children"], "trussell", settings='methods.trussell.conversion = "levels"')
    q5, dates = (figures(analysis, "trussell", name, sex="female")["value"] for name in ("q5", "reference_date"))
    assert q5.to_numpy() == approx(true_dying("female", 0, 5, dates.to_numpy()), rel=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_every_summary_is_near_the_truth_and_draws_no_caution(truthful, method):
    date = figure(truthful, "trussell", "reference_date", sex="both", age="")
    summary = figures(truthful, method, "q5", sex="both", age="")
    assert summary["value"].item() == approx(true_dying("both", 0, 5, date), rel=0.06)
    assert summary["status"].item() == "ok"
    assert exhibits_of(truthful, method)


def test_the_summary_leaves_out_teenage_mothers():
    analysis = run(children_of("malawi-2008"), "trussell")
    by_age = figures(analysis, "trussell", "q5").set_index("age")
    assert by_age["value"][""] == approx(by_age["value"][["20-24", "25-29", "30-34"]].mean())
    assert list(by_age.index[by_age["status"] == "doubtful"]) == ["15-19"]


def test_the_answer_is_in_plain_words():
    # Hill (2013), Malawi: q5 of 0.1405, 0.1396 and 0.1528, dated 2006.03, 2004.03 and 2001.66.
    analysis = run(children_of("malawi-2008"), "trussell", settings='methods.trussell.family = "north"')
    (answer,) = (
        exhibit
        for exhibit in exhibits_of(analysis, "trussell")
        if isinstance(exhibit, Comment) and exhibit.role == "answer"
    )
    assert english(answer.text) == "Around 2003, about 144 of every 1,000 children born died before age five."


@pytest.mark.parametrize("method", METHODS[:4])
def test_an_irregular_series_is_cautioned_and_smoothed(method):
    children = children_of("nicaragua-1971")
    assert "q_rises" not in checks_of(run(children, method), method)
    children.loc[2, "children_surviving"] = 0.88 * children.loc[2, "children_born"]
    analysis = run(children, method)
    assert "falls at q(3)" in messages_of(analysis, method)
    assert set(figures(analysis, method, "q")["status"]) == {"doubtful"}
    assert (np.diff(figures(analysis, method, "q_smoothed")["value"]) > 0).all()
    assert "Probability of dying by each age, as estimated and smoothed" in chart_titles(analysis, method)


def test_smoothing_gives_back_a_model_table():
    children = children_of("nicaragua-1971")
    parity = children["children_born"] / children["women"]
    table = model_family("west", "both").at_level(14)
    q = np.array([table.death_probability(0, age) for age in CHILD_AGES[:4]])
    dead = q / brass_multipliers("p2_p3", parity[1] / parity[2])[:4]
    analysis = run(children.assign(children_surviving=children["children_born"] * (1 - dead)), "brass_child")
    assert figure(analysis, "brass_child", "mean_level") == approx(14)
    assert list(figures(analysis, "brass_child", "q_smoothed")["value"]) == approx(q)


def test_brass_enters_by_the_mean_age_only_from_35():
    analysis = run(children_of("malawi-2008"), "brass_child", settings="methods.brass_child.mean_age = 28.7")
    plain = run(children_of("malawi-2008").drop(columns="births_last_year"), "brass_child")
    assert figure(analysis, "brass_child", "multiplier", age="35-39") == approx(1.026)  # Rincón, Cuadro 17
    assert figure(plain, "brass_child", "multiplier", age="35-39") < 1
    assert figure(analysis, "brass_child", "q", age=5) == figure(plain, "brass_child", "q", age=5)


def test_beyond_brass_s_table_its_edge_is_used_with_a_caution():
    analysis = run(children_of("nicaragua-1971"), "brass_child", settings="methods.brass_child.parity_ratio = 0.65")
    assert figure(analysis, "brass_child", "multiplier", age="20-24") == approx(0.938)  # Rincón, Cuadro 17
    assert "outside_table" in checks_of(analysis, "brass_child")


@pytest.mark.parametrize(
    ("method", "settings", "case", "warned"),
    [
        ("sullivan", 'family = "north"', "nicaragua-1971", True),
        ("sullivan", 'family = "east"', "nicaragua-1971", False),
        ("trussell_1975", "", "nicaragua-1971", False),
        ("trussell_1975", "", "malawi-2008", True),
        ("trussell_1975", 'family = "east"\nfertility = "intermediate"', "nicaragua-1971", True),
    ],
)
def test_unconfirmed_coefficients_are_declared_when_used(method, settings, case, warned):
    analysis = run(children_of(case), method, settings=f"[methods.{method}]\n{settings}")
    assert ("unconfirmed_coefficients" in checks_of(analysis, method)) == warned


def test_without_women_a_parity_ratio_or_the_census_stands_in():
    children = children_of("malawi-2008")
    blank = children.assign(women="")
    refused = run(blank)
    assert refused.estimates.empty
    assert not any(checks_of(refused, method) for method in METHODS)
    assert all("cannot be computed" in messages_of(refused, method) for method in METHODS)

    stated = run(blank, "sullivan", settings="methods.brass_child.parity_ratio = 0.5")
    assert figure(stated, "sullivan", "multiplier", age="20-24") == approx(1.30 - 0.54 * 0.5)  # Rincón, Cuadro 18

    census = children[["date", "age"]].assign(sex="female", population=children["women"] * 10)
    from_census = run(blank, "trussell", population=census)
    assert figure(from_census, "trussell", "q5", age="") == approx(figure(run(children), "trussell", "q5", age=""))
    assert "women_from_census" in checks_of(from_census, "trussell")


def test_single_years_and_stray_groups_give_the_same_result():
    children = children_of("nicaragua-1971")
    single = children.loc[children.index.repeat(5)].assign(age=range(15, 35))
    single[COUNTS] /= 5
    stray = pd.DataFrame({"date": "1971-04-20", "age": ["12-14", "35+"], **dict.fromkeys(COUNTS, 1000)})
    expected = figure(run(children, "trussell"), "trussell", "q5", age="")
    assert figure(run(pd.concat([single, stray]), "trussell"), "trussell", "q5", age="") == approx(expected)


def test_an_area_without_an_answer_does_not_touch_the_others():
    good = children_of("malawi-2008")
    areas = in_areas(
        good=good,
        no_deaths=good.assign(children_surviving=good["children_born"]),
        no_women=good.assign(women=np.nan),
        empty=good.assign(**dict.fromkeys([*COUNTS, "births_last_year"], 0)),
    )
    together, alone = run(areas).estimates, run(good).estimates
    assert set(together["area"]) == {"good"}
    assert list(together["value"]) == approx(list(alone["value"]))
    assert list(together["status"]) == list(alone["status"])


def test_mortality_below_the_model_tables_falls_back_on_the_logit():
    children = children_of("malawi-2008")
    children["children_surviving"] = children["children_born"] * (1 - np.linspace(0.003, 0.006, 7))
    by_levels = run(children, settings='methods.trussell.conversion = "levels"')
    assert "outside_model" in checks_of(by_levels, "trussell")
    assert figure(by_levels, "trussell", "q5", age="") == figure(run(children, "trussell"), "trussell", "q5", age="")
    assert 0.003 < figure(by_levels, "sullivan", "q5") < 0.006
    assert exhibits_of(by_levels, "sullivan")


def test_a_group_without_deaths_counts_as_zero_in_the_summary():
    children = children_of("nicaragua-1971")
    children.loc[1, "children_surviving"] = children.loc[1, "children_born"]
    q5 = figures(run(children, "trussell"), "trussell", "q5").set_index("age")["value"]
    assert q5[""] == approx((q5["25-29"] + q5["30-34"]) / 3)


def scope_of(children):
    return results_of(run(children, "trussell"), "trussell")[0].case.scope


def test_other_methods_get_the_level_of_the_nearest_inquiry():
    panama = children_of("panama-1976")
    scope = scope_of(pd.concat([panama, panama.assign(date="1986-09-15")]))
    earlier, later = (child_level(scope, "male", year) for year in (1975, 1980))
    assert (earlier.result.case.period.short, later.result.case.period.short) == ("1976", "1986")
    assert later.result.case.sex == "male"
    assert later.date - earlier.date == approx(10, abs=0.01)
    assert child_level(scope_of(panama[panama["sex"] == "male"]), "female", 1975) is None


def test_the_level_of_both_sexes_is_shared_out_as_in_the_model(truthful):
    by_sex = simulated_tables()["children"]
    both = by_sex.groupby(["date", "age"], as_index=False, observed=True).agg(
        {"women": "max", "children_born": "sum", "children_surviving": "sum"}
    )
    for sex in ("female", "male"):
        level = child_level(scope_of(both), sex, 2005)
        assert level.q5 == approx(figure(truthful, "trussell", "q5", sex=sex, age=""), rel=0.01)
        assert "shared out by sex" in english(level.origin)
