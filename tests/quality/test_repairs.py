"""Faults whose remedy is plain are repaired, and the finding says so. The truth is that of the simulation."""

import numpy as np
import pandas as pd
import pytest

from cabalidad.demography.simulation import Faults, Scenario
from cabalidad.quality.run import check_study
from tests.quality.planting import findings_of, of_check, scaled, without
from tests.support import analysis_of, english, figure, figures, simulated, study_of

TRUE = 0.8


@pytest.fixture(scope="module")
def tables():
    made, _observed = simulated(Scenario(), Faults(completeness=TRUE))
    return {name: made[name] for name in ("population", "deaths")}


def completeness(tables, deaths, method="recommended", settings=""):
    analysis = analysis_of(study_of(settings, **tables | {"deaths": deaths}), method)
    return figures(analysis, method, "completeness", age="")


@pytest.mark.parametrize("method", ["recommended", "ggb"])
@pytest.mark.parametrize(
    "lost", [{"year": 2005}, {"year": [2004, 2005]}, {"year": 2010}, {"year": 2005, "sex": "male"}], ids=str
)
@pytest.mark.parametrize("share", [0, 0.1])
def test_a_broken_year_gives_what_a_missing_one_does(tables, method, lost, share):
    broken = completeness(tables, scaled("deaths", share, **lost)(tables["deaths"]), method)
    missing = completeness(tables, without(year=lost["year"])(tables["deaths"]), method)
    whole = completeness(tables, tables["deaths"], method)
    assert broken["value"].tolist() == missing["value"].tolist() == pytest.approx(whole["value"].tolist(), abs=0.002)
    assert set(broken["status"]) == {"ok"}


def test_the_finding_gives_the_counts_and_the_remedy(tables):
    deaths = scaled("deaths", 0.1, year=2005)(tables["deaths"])
    (finding,) = of_check(findings_of(deaths=deaths), "broken_period")
    by_year = deaths[deaths["sex"] == "female"].groupby("year")["deaths"].sum()
    usual = by_year[[2002, 2003, 2004, 2006, 2007, 2008]].sort_values().iloc[2]
    assert f"{by_year[2005]:,.0f} a year in 2005, against about {usual:,.0f}" in english(finding.seen)
    assert "was left out" in english(finding.message)


@pytest.mark.parametrize(
    ("factor", "years"), [(2, 2004), (10, 2011), (2, [2010, 2011]), (0.45, list(range(1999, 2005)))], ids=str
)
def test_an_epidemic_or_a_lasting_change_is_doubted_and_not_left_out(tables, factor, years):
    deaths = scaled("deaths", factor, year=years)(tables["deaths"])
    assert not of_check(findings_of(deaths=deaths), "broken_period")
    if years != 2011:  # that year lies beyond the second census
        assert set(completeness(tables, deaths)["status"]) == {"doubtful"}


def test_a_study_can_keep_a_low_year(tables):
    deaths = scaled("deaths", 0, year=2005)(tables["deaths"])
    rows = completeness(tables, deaths, settings="[checks.broken_period]\nenabled = false")
    assert rows["value"].tolist() == pytest.approx([0.9 * TRUE] * 3, abs=0.01)
    assert set(rows["status"]) == {"doubtful"}


def with_unknown_sex(deaths, share, by_age=True):
    keys = ["year", "age"] if by_age else ["year"]
    unknown = deaths.groupby(keys, as_index=False, observed=True)["deaths"].sum().assign(sex="unknown")
    unknown = unknown.assign(deaths=unknown["deaths"] * share, **({} if by_age else {"age": "unknown"}))
    return pd.concat([deaths.assign(deaths=deaths["deaths"] * (1 - share)), unknown], ignore_index=True)


@pytest.mark.parametrize("by_age", [True, False])
@pytest.mark.parametrize(("share", "status"), [(0.05, "ok"), (0.2, "doubtful")])
def test_deaths_of_unknown_sex_are_shared_out(tables, by_age, share, status):
    rows = completeness(tables, with_unknown_sex(tables["deaths"], share, by_age))
    assert rows["value"].tolist() == pytest.approx(completeness(tables, tables["deaths"])["value"].tolist())
    assert set(rows["status"]) == {status}


def counts_of(text):
    (stack,) = check_study(study_of(deaths="year,sex,age,deaths\n" + text.replace(" ", "\n"))).study.stacks
    return {series.sex: series.counts[0].tolist() for series in stack.given}


KNOWN = "2000,female,0,10 2000,female,1-4,0 2000,female,5+,30 2000,male,0,30 2000,male,1-4,0 2000,male,5+,30 "


@pytest.mark.parametrize(
    ("unknown", "female", "male"),
    [
        ("0,8", [12, 0, 30], [36, 0, 30]),
        ("1-4,4", [10, 2, 30], [30, 2, 30]),
        ("0-4,8", [12, 0, 30], [36, 0, 30]),
        ("unknown,10", [11, 0, 33], [33, 0, 33]),
    ],
)
def test_each_goes_to_those_of_its_own_age(unknown, female, male):
    counts = counts_of(f"{KNOWN}2000,unknown,{unknown}")
    assert np.array([counts["female"], counts["male"]]) == pytest.approx(np.array([female, male]), abs=1e-6)


@pytest.mark.parametrize("infants", [40, 48])
def test_both_sexes_hold_them_once_whether_or_not_they_were_included(infants):
    both = f"2000,both,0,{infants} 2000,both,1-4,0 2000,both,5+,60 "
    assert counts_of(f"{KNOWN}{both}2000,unknown,0,8")["both"] == pytest.approx([48, 0, 60])


def test_beside_one_sex_alone_they_are_left_out_with_doubt(tables):
    deaths = with_unknown_sex(tables["deaths"], 0.03).query("sex != 'male'")
    analysis = analysis_of(study_of(**tables | {"deaths": deaths}), "recommended")
    assert figure(analysis, "recommended", "completeness", sex="female") == pytest.approx(0.97 * TRUE, abs=0.005)
    assert set(figures(analysis, "recommended", "completeness")["status"]) == {"doubtful"}
    assert "cannot be shared out" in english(of_check(analysis.findings, "unknown_sex")[0].message)
