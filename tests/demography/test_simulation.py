"""The simulator against what must hold by accounting, and against the model tables that it is fed."""

from dataclasses import replace

import numpy as np
import pytest

from cabalidad.common.findings import has_errors
from cabalidad.common.tables import TABLES
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.demography.simulation.kin import kin_reports
from cabalidad.quality.run import check_study
from cabalidad.study.simulated.writing import Recipe, simulated_tables
from tests.support import study_of

STABLE = Scenario(census_years=(2000, 2010), life_expectancy=60, life_expectancy_gain=0, fertility=5, final_fertility=5)


@pytest.fixture(scope="module")
def stable():
    return project(STABLE)


def test_the_balancing_equation_holds():
    history = project(Scenario(census_years=(2000, 2010), migration=-0.004, wave_size=0.1))
    born = history.births[0, (history.birth_years >= 2000) & (history.birth_years < 2010)].sum()
    change = born - history.interval_deaths.sum() + history.interval_migrants.sum()
    assert history.censuses[0, 1].sum() - history.censuses[0, 0].sum() == pytest.approx(change, rel=1e-6)
    assert history.censuses[0, 0].sum() == pytest.approx(2_000_000)


def test_steady_rates_keep_the_population_stable(stable):
    growth = np.log(stable.censuses[0, 1, :, :90] / stable.censuses[0, 0, :, :90]) / 10
    assert np.ptp(growth) < 1e-5


def test_the_true_life_table_is_the_model_table(stable):
    truth = stable.life_table()
    for position, sex in enumerate(("female", "male")):
        model = model_family("west", sex, 1983).at_level(17)
        assert truth.expectancy(5)[0, 0, position] == pytest.approx(model.expectancy(5), abs=0.1)
        assert truth.death_probability(0, 5)[0, 0, position] == pytest.approx(model.death_probability(0, 5), rel=0.02)


def test_misreporting_moves_people_and_loses_none(stable):
    observed = observe(stable, Faults(heaping=0.4, overstatement=0.3))
    assert observed.censuses.sum() == pytest.approx(stable.censuses.sum())
    assert observed.censuses[..., 40].sum() > 2 * observed.censuses[..., 41].sum()
    assert observed.censuses[..., 80:].sum() > 1.2 * stable.censuses[..., 80:].sum()


def test_true_completeness_is_relative_to_the_mean_coverage(stable):
    observed = observe(stable, Faults(completeness=0.7, coverage=(1, 0.95)))
    assert observed.completeness == pytest.approx(0.7 / 0.95**0.5)
    assert observed.coverage_ratio == pytest.approx(0.95)


def test_populations_projected_together_are_as_if_alone(stable):
    together = project(replace(STABLE, populations=2, life_expectancy=[45, 60]))
    assert together.censuses[1] == pytest.approx(stable.censuses[0])


def test_reports_on_kin_agree_with_the_steady_rates(stable):
    kin, women = kin_reports(stable), model_family("west", "female", 1983).at_level(17)
    assert kin.children_born[0, :, 55].sum() == pytest.approx(5, abs=0.001)
    # Mothers of those aged 25 were about 27 at the birth: between l(55)/l(30) and l(50)/l(25).
    assert 1 - women.death_probability(30, 55) < kin.mother_alive[0, 24:26].mean() < 1 - women.death_probability(25, 50)
    assert (kin.father_alive < kin.mother_alive).all()
    assert (kin.children_surviving <= kin.children_born).all()


@pytest.mark.parametrize("areas", [1, 2])
def test_a_simulated_study_has_every_table_and_no_error(areas):
    tables = simulated_tables(Recipe(areas=areas, all_tables=True, faults=("heaping", "migration")))
    del tables["truth"]
    assert set(tables) == set(TABLES)
    assert not has_errors(check_study(study_of(**tables)).findings)
