"""What is real, or is chance, or is for the methods to estimate, must not be taken for a fault."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cabalidad
from cabalidad.common.findings import fold
from cabalidad.demography.simulation.scenario import Faults, Scenario
from cabalidad.demography.simulation.variety import varied
from cabalidad.study.simulated.inquiries import inquiry_tables
from tests.quality.planting import SINGLE_AGES, clean_tables, findings_of, of_check, scaled
from tests.support import SHARED, needs_outside_data, simulated


def warnings_of(**tables):
    return {finding.check for finding in findings_of(**tables) if finding.severity != "note"}


def test_of_200_clean_populations_none_has_an_error_and_few_a_warning():
    random = np.random.default_rng(5)
    scenario, _faults = varied(random, 200, {}, sizes=(20_000, 10_000_000))
    scenario = replace(scenario, life_expectancy=random.uniform(40, 80, 200), wave_size=random.uniform(0, 0.2, 200))
    tables, observed = simulated(scenario, seed=5)
    tables["deaths"] = tables["deaths"].query("year in (1999, 2000, 2001, 2009, 2010, 2011)")
    tables["births"] = tables["births"].query("year >= 2005")
    del tables["migration"]
    inquiries = inquiry_tables(observed, random)
    findings = findings_of(**tables, **{name: inquiries[name] for name in ("children", "orphanhood", "siblings")})
    assert not [finding for finding in findings if finding.severity == "error"]
    assert len({finding.area for finding in findings if finding.severity == "warning"}) <= 10


def test_incomplete_registration_is_only_noted():
    tables, _observed = simulated(faults=Faults(completeness=0.5, birth_completeness=0.7), seed=2)
    findings = findings_of(**tables)
    assert {(finding.severity, finding.check) for finding in findings} == {("note", "balancing_equation")}


def test_cohorts_may_grow_by_the_migrants_given():
    tables, _observed = simulated(Scenario(migration=0.01), seed=2)
    assert "cohort_grows" in warnings_of(population=tables["population"])
    assert warnings_of(population=tables["population"], migration=tables["migration"]) == set()


def test_the_same_ratio_is_a_fault_in_a_country_and_chance_in_a_village():
    population = scaled("population", 0.6, sex="male", age="20-24")(clean_tables()["population"])
    assert "sex_ratio_by_age" in warnings_of(population=population)
    assert warnings_of(population=population.assign(population=(population["population"] / 2000).round())) == set()


def test_counts_of_zero_give_no_alarm():
    clean = clean_tables()
    tables = {name: clean[name].assign(**{name: 0}) for name in ("population", "deaths", "births")}
    assert findings_of(**tables) == []


def test_both_sexes_may_include_those_of_unknown_sex():
    deaths = "year,sex,age,deaths\n2000,male,0+,900\n2000,female,0+,800\n2000,unknown,0+,10\n2000,both,0+,{}\n"
    assert not of_check(findings_of(deaths=deaths.format(1710)), "both_differs")
    assert of_check(findings_of(deaths=deaths.format(1750)), "both_differs")


def test_heaping_is_found_in_the_table_that_has_it_and_folds_into_one_line():
    tables, _observed = simulated(Scenario(populations=4), Faults(death_heaping=[0.4, 0.4, 0.4, 0]), 3, SINGLE_AGES)
    found = of_check(findings_of(population=tables["population"], deaths=tables["deaths"]), "age_heaping")
    assert {(finding.table, finding.area) for finding in found} == {
        ("deaths", area) for area in tables["deaths"]["area"].unique()[:3]
    }
    assert len(fold(found)) == 1


def test_an_area_that_lacks_a_census_is_named():
    population = clean_tables()["population"]
    areas = [population.assign(area="a"), population.assign(area="b"), population.head(38).assign(area="c")]
    assert [finding.area for finding in of_check(findings_of(population=pd.concat(areas)), "missing_year")] == ["c"]


@needs_outside_data
def test_india_is_flagged_for_heaping_and_russia_is_not():
    india, russia = (cabalidad.check(SHARED / "real" / name) for name in ("india-1991", "russia-2010"))
    assert india.loc[india["check"] == "age_heaping", "severity"].tolist() == ["warning"]
    assert "age_heaping" not in set(russia["check"])
    assert set(russia["severity"]) == {"note"}


@needs_outside_data
@pytest.mark.parametrize("folder", ["cases", "real"])
def test_no_published_study_has_an_error(folder):
    for settings in sorted((SHARED / folder).glob("*/study.toml")):
        tables = {path.stem: path.read_text(encoding="utf-8") for path in settings.parent.glob("*.csv")}
        assert [finding.check for finding in findings_of(**tables) if finding.severity == "error"] == [], (
            settings.parent.name
        )
