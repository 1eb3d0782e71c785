from dataclasses import replace

import pandas as pd
import pytest

from cabalidad.common.findings import Finding
from cabalidad.common.text import _
from cabalidad.methods.framework.runner import Runner
from cabalidad.quality.run import check_study
from cabalidad.synthesis.analysis import Analysis, catalogue
from tests.support import analysis_of, english, figure, figures, study_of, table_of


@pytest.fixture
def ecuador():
    return {name: table_of("ecuador-1974", name) for name in ("population", "deaths")}


def in_areas(table, **factors):
    count = table.columns[-1]
    return pd.concat(table.assign(area=area, **{count: table[count].astype(float) * k}) for area, k in factors.items())


def test_a_method_without_its_data_says_what_it_lacks(ecuador):
    runs = {run.method.id: run for run in analysis_of(study_of(population=ecuador["population"])).runs}
    assert "deaths.csv" in english(runs["growth_balance"].lacks)
    assert "growth_rate" in english(runs["stable_e5"].lacks)


def test_an_error_in_one_series_stops_only_what_needs_it(ecuador):
    ecuador["deaths"].loc[3, "deaths"] = "abc"
    analysis = analysis_of(study_of(**ecuador))
    assert figures(analysis, "growth_balance", "completeness")["sex"].tolist() == ["male"]
    assert {
        finding.sex
        for finding in analysis.findings
        if finding.method == "growth_balance" and finding.check == "method_skipped"
    } == {
        "female",
        "both",
    }


def test_an_area_without_an_answer_gets_a_reason_and_the_rest_go_on(ecuador):
    study = study_of(population=in_areas(ecuador["population"], a=1, b=1), deaths=in_areas(ecuador["deaths"], a=1, b=0))
    analysis = analysis_of(study)
    assert set(figures(analysis, "growth_balance", "completeness")["area"]) == {"a"}
    assert any(finding.area == "b" and finding.check == "no_estimate" for finding in analysis.findings)


def test_a_stacked_area_gets_the_figures_it_would_get_alone(ecuador):
    study = study_of(population=in_areas(ecuador["population"], a=2, b=1), deaths=in_areas(ecuador["deaths"], a=1, b=1))
    stacked, alone = analysis_of(study), analysis_of(study_of(**ecuador))
    assert stacked.estimates.query("area == 'b' and not method.str.endswith('standardization')")[
        "value"
    ].tolist() == pytest.approx(alone.estimates["value"].tolist())
    halved, whole = (figure(stacked, "growth_balance", "completeness", area=area, sex="male") for area in "ab")
    assert halved == pytest.approx(whole / 2)


def test_shuffled_rows_give_identical_estimates(ecuador):
    tables = {name: in_areas(table, b=1, a=0.5) for name, table in ecuador.items()}
    shuffled = {name: table.sample(frac=1, random_state=3) for name, table in tables.items()}
    assert analysis_of(study_of(**shuffled)).estimates.to_csv() == analysis_of(study_of(**tables)).estimates.to_csv()


def test_a_method_that_raises_becomes_a_finding(ecuador):
    broken = replace(catalogue()["carrier"], estimate=lambda case, options: 1 / 0)
    runs = Runner(check_study(study_of(**ecuador)), {**catalogue(), "carrier": broken}).run(
        ["carrier", "growth_balance"]
    )
    assert [run.applied for run in runs] == [False, True]
    assert {finding.check for finding in runs[0].findings()} == {"method_failed"}


def test_a_warning_about_a_series_makes_its_estimates_doubtful(ecuador):
    checked = check_study(study_of(**ecuador))
    warning = Finding(
        "warning", "planted", _("Total"), table="deaths", sex="male", period="1974", flaws=("wrong_counts",)
    )
    runs = Runner(replace(checked, findings=[warning]), catalogue()).run(["growth_balance"])
    doubted = {
        finding.sex for finding in Analysis(checked.study, [], runs).findings if finding.check == "doubtful_data"
    }
    assert doubted == {"male", "both"}
