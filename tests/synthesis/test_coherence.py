"""The recommended figures hold together, in the bundled examples and in seeded populations with every fault."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from cabalidad.demography.simulation import Faults, Scenario
from cabalidad.demography.simulation.trials import trials
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.inquiries import inquiry_tables
from cabalidad.study.simulated.registers import register_tables
from tests.support import analysis_of, case_folder, checks_of, figure, figures, simulated, study_of

STUDIES = ["ecuador-1974", "mexico-1930", "invented", "two censuses", "one census", "reports", "no infants apart"]
CASE = ["area", "sex", "period"]
BETWEEN = ("completeness", "correction_factor", "census_coverage_ratio", "e", "q5", "q15_60")
BETWEEN += ("registered_e", "registered_q5", "registered_q15_60", "child_death_completeness", "birth_completeness")


def trial_tables(name):
    """Deaths are scaled so that many areas have more than complete registers, often for one sex alone."""
    (trial,) = trials("held_out", STUDIES.index(name), 1, 30)
    starts = range(0, 76, 5) if name == "no infants apart" else [0, 1, *range(5, 86, 5)]
    made = register_tables(trial.observed, Ages.cut_at(starts))
    deaths = made["deaths"]
    boost = np.random.default_rng(1).uniform(1, 1.5, 60)[deaths.groupby(["area", "sex"], observed=True).ngroup()]
    tables = {"population": made["population"], "deaths": deaths.assign(deaths=deaths["deaths"] * boost)}
    if name == "one census":
        tables["population"] = tables["population"].query("date < '2005'")
    if name == "reports":
        tables["children"] = inquiry_tables(trial.observed, np.random.default_rng(1))["children"]
    return tables


@cache
def analysis(name):
    study = case_folder(name) if case_folder(name).is_dir() else study_of(**trial_tables(name))
    return analysis_of(study, "life_table", "recommended")


@cache
def wide(name, column="value"):
    rows = (
        analysis(name)
        .estimates.query("method == 'recommended'")
        .astype(dict.fromkeys([*CASE, "indicator", "age"], str))
    )
    return rows.pivot(index=CASE, columns=["indicator", "age"], values=column).sort_index(axis=1)


@pytest.mark.parametrize("name", STUDIES)
def test_both_sexes_lie_between_the_sexes(name):
    table = wide(name)
    table = table[[name for name in BETWEEN if name in table]]
    female, male, both = (table.xs(sex, level="sex") for sex in ("female", "male", "both"))
    assert female.index.equals(both.index) and male.index.equals(both.index)
    outside = ((both - female) * (both - male) > 1e-12).any()
    assert outside[outside].index.tolist() == []


@pytest.mark.parametrize("name", STUDIES)
def test_the_headlines_are_those_of_the_life_table(name):
    table = wide(name).dropna(subset=[("e", "0")])
    survivors, years = table["lx"], table["Lx"]
    first_age = years.columns.str.extract(r"(\d+)")[0].astype(int).to_numpy()
    for age in (0, 5, 60):
        expected = years.loc[:, first_age >= age].sum(axis=1) / survivors[str(age)]
        assert table["e", str(age)].to_numpy() == pytest.approx(expected.to_numpy())
    assert table["q5", ""].to_numpy() == pytest.approx(1 - survivors["5"].to_numpy())
    assert table["q15_60", ""].to_numpy() == pytest.approx((1 - survivors["60"] / survivors["15"]).to_numpy())


@pytest.mark.parametrize("name", STUDIES)
def test_every_interval_holds_its_figure(name):
    rows = analysis(name).estimates.dropna(subset=["lower"])
    assert len(rows) > 10
    assert rows["value"].between(rows["lower"] - 1e-12, rows["upper"] + 1e-12).all()


@pytest.mark.parametrize("name", STUDIES)
def test_no_deaths_are_removed(name):
    table = wide(name).dropna(subset=[("correction_factor", "")])
    assert (wide(name, "lower")["correction_factor", ""].dropna() >= 1).all()
    assert (table["q15_60", ""] >= table["registered_q15_60", ""] * (1 - 1e-3)).all()
    by_sex = table.drop("both", level="sex")
    assert by_sex["correction_factor", ""].to_numpy() == pytest.approx(1 / by_sex["completeness", ""].clip(upper=1))


@pytest.mark.parametrize("name", ["mexico-1930", "two censuses", "one census", "no infants apart"])
def test_a_complete_register_is_published_as_it_stands(name):
    table = wide(name)
    complete = table[table["correction_factor", ""] == 1]
    # Mexico's men fall just short of 1, so only its women are left as registered.
    sexes = {"female"} if name == "mexico-1930" else {"female", "male", "both"}
    assert set(complete.index.get_level_values("sex")) == sexes
    for indicator, age in (("e", "0"), ("e", "5"), ("e", "60"), ("q5", ""), ("q15_60", "")):
        assert complete[indicator, age].to_numpy() == pytest.approx(complete[f"registered_{indicator}", age].to_numpy())


@pytest.mark.parametrize("name", ["ecuador-1974", "mexico-1930"])
def test_the_registered_figures_are_those_of_the_method_life_table(name):
    rows = figures(analysis(name), "recommended", "registered_e")
    assert len(rows) == 9
    for row in rows.itertuples():
        labels = {"sex": row.sex, "period": row.period, "age": row.age}
        assert row.value == pytest.approx(figure(analysis(name), "life_table", "e", **labels))


def test_the_user_can_ask_for_excess_deaths_to_be_removed():
    made, _observed = simulated(Scenario(), Faults(), yearly=False)
    tables = {"population": made["population"], "deaths": made["deaths"].eval("deaths = deaths * 1.08")}
    kept, removed = (
        analysis_of(study_of(f"[methods.recommended]\nremove_excess_deaths = {asked}", **tables), "recommended")
        for asked in ("false", "true")
    )
    for sex in ("female", "male", "both"):
        assert figure(kept, "recommended", "completeness", sex=sex) == pytest.approx(1.08, rel=0.01)
        assert figure(kept, "recommended", "correction_factor", sex=sex) == 1
        assert figure(removed, "recommended", "correction_factor", sex=sex) == pytest.approx(1 / 1.08, rel=0.01)
        hazards = [np.log1p(-figure(analysed, "recommended", "q15_60", sex=sex)) for analysed in (kept, removed)]
        assert hazards[0] / hazards[1] == pytest.approx(1.08, rel=0.01)
    assert "no_deaths_removed" in checks_of(kept, "recommended") - checks_of(removed, "recommended")


@pytest.mark.parametrize("name", ["two censuses", "one census"])
def test_deaths_times_k_give_completeness_times_k(name):
    tables = trial_tables(name)
    thinned = analysis_of(
        study_of(**tables | {"deaths": tables["deaths"].eval("deaths = deaths * 0.7")}), "recommended"
    )
    before, after = (figures(analysed, "recommended", "completeness") for analysed in (analysis(name), thinned))
    both = before.merge(after, on=CASE)
    assert len(both) > 80
    assert both["value_y"].to_numpy() == pytest.approx(0.7 * both["value_x"].to_numpy())


def test_a_table_for_one_sex_and_one_year_does_not_put_that_sex_on_another_rule():
    mexico = analysis("mexico-1930")
    assert set(figures(mexico, "recommended", "completeness")["period"]) == {"1930-05-15"}
    assert {finding.sex for finding in mexico.findings if finding.check == "growth_table_unused"} == {"male"}


def test_sexes_that_must_be_measured_differently_are_said_to_be():
    made, _observed = simulated()
    population = made["population"].query("sex == 'female' or date < '2005'")
    found = analysis_of(study_of(population=population, deaths=made["deaths"]), "recommended")
    assert {finding.sex for finding in found.findings if finding.check == "sexes_not_comparable"} >= {"female", "male"}


def test_a_choice_for_both_sexes_alone_is_still_applied():
    made, _observed = simulated(yearly=False)
    tables = {name: made[name] for name in ("population", "deaths")}
    found = analysis_of(study_of("[methods.recommended]\ncompleteness = { both = 0.8 }", **tables), "recommended")
    assert figure(found, "recommended", "completeness", sex="both") == 0.8
    assert "both_sexes_set_apart" in checks_of(found, "recommended")


def test_the_workbook_has_the_figures_of_the_estimates(tmp_path):
    from cabalidad.publishing.report_context import ReportContext
    from cabalidad.publishing.workbook import write_workbook
    from tests.support import english

    write_workbook(ReportContext(analysis("ecuador-1974")), tmp_path / "workbook.xlsx", english)
    sheet = pd.read_excel(tmp_path / "workbook.xlsx", "recommended", header=None, engine="calamine")
    from_birth = sheet[sheet[0].astype(str) == "0"].apply(pd.to_numeric, errors="coerce").dropna(axis=1, how="all")
    expected = figures(analysis("ecuador-1974"), "recommended", "e", age=0)["value"]
    assert from_birth.iloc[:, -1].tolist() == pytest.approx(expected.tolist())
