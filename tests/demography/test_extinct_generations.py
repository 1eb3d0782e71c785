from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from cabalidad.demography.extinct_generations import ExtinctGenerations
from cabalidad.demography.intercensal import mean_growth_factor, pool_empty_groups
from cabalidad.demography.model_tables import FamilyName, model_family
from tests.support import stable_tables

ADULTS = slice(1, 11)


@pytest.fixture(scope="module")
def stable():
    """Growth of 2.5% a year, with 70% of deaths registered."""
    population, deaths, _e5 = stable_tables()
    counts = deaths["deaths"].to_numpy(), population["population"].to_numpy()
    return ExtinctGenerations(*counts, np.full(18, 0.025), model_family("west", "female", 1983))


def test_delta_undoes_an_error_in_the_growth_rates_on_any_leading_axes(stable):
    errors = np.array([[-0.02, 0], [0.004, 0.08]])
    has_errors = replace(stable, growth=stable.growth + errors[..., None])
    expected = np.array([[0.02, 0], [-0.004, np.nan]])
    assert has_errors.levelling_delta(ADULTS) == pytest.approx(expected, abs=1e-4, nan_ok=True)
    assert has_errors.by_delta().levelling_delta(ADULTS) == pytest.approx(expected, abs=1e-4, nan_ok=True)


def test_the_polynomials_in_delta_stay_close_to_the_exact_ratios(stable):
    curves, ages = stable.by_delta(), slice(2, 15)
    for delta in np.linspace(-0.03, 0.05, 17):
        assert curves.at(delta, ages) == pytest.approx(stable.rebuild(delta).ratio[ages], rel=0.002)


@pytest.mark.parametrize("family", [name for name in get_args(FamilyName) if isinstance(name, str)])
def test_open_e_can_be_read_from_any_family(stable, family):
    ratio = replace(stable, open_e=model_family(family, "female", 1983)).rebuild().ratio
    assert ratio[ADULTS] == pytest.approx(0.7, abs=0.015)


def test_scaling_the_first_census_is_like_having_counted_more():
    first, second = np.array([100.0, 80, 50]), np.array([130.0, 80, 40])

    def between(first):
        change = np.log(second / first)
        return ExtinctGenerations(np.ones(3), 8 * first * mean_growth_factor(change), change / 8, 5.0)

    scaled, recounted = between(first).first_census_times(1.1, 8), between(first * 1.1)
    assert scaled.person_years == pytest.approx(recounted.person_years)
    assert scaled.growth == pytest.approx(recounted.growth)


def test_pooling_keeps_totals_and_gives_every_group_a_growth_rate():
    first, second = np.random.default_rng(2).poisson(np.linspace(6, 0.2, 12), (2, 500, 12)).astype(float)
    first[0] = 0
    pooled = pool_empty_groups(first, second)
    assert np.isnan(pooled.log_ratio[0]).all()
    assert np.isfinite(pooled.log_ratio[1:]).all()
    assert pooled.first[1:].sum(-1) == pytest.approx(first[1:].sum(-1))
    assert pooled.second[1:].sum(-1) == pytest.approx(second[1:].sum(-1))
    assert (pooled.first * np.exp(pooled.log_ratio))[1:] == pytest.approx(pooled.second[1:])


def test_an_empty_group_joins_the_younger_one():
    pooled = pool_empty_groups(np.array([9.0, 3, 1]), np.array([9.0, 8, 0]))
    assert np.exp(pooled.log_ratio) == pytest.approx([1, 2, 2])
