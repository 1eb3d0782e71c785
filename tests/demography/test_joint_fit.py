"""The joint fit against simulated populations, whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from cabalidad.demography.joint_fit import Evidence, Stocks, joint_fit
from cabalidad.demography.joint_fit.explanation import explain
from cabalidad.demography.joint_fit.posterior import ErrorModel, Term, posterior, quantiles
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.demography.simulation.trials import trials


def evidence_of(observed, open_age=85):
    def grouped(counts):
        starts = np.arange(5, open_age + 1, 5)
        return np.add.reduceat(counts[:, 0], starts, axis=-1).reshape(-1, len(starts))

    first, last = observed.history.scenario.census_years
    counts = (observed.censuses, observed.censuses[:, 1:], observed.interval_deaths, 0 * observed.interval_deaths)
    return Evidence(Stocks(5, last - first, *map(grouped, counts)), last - first)


@pytest.fixture(scope="module")
def history():
    return project(Scenario(size=5_000_000))


@pytest.fixture(scope="module")
def held_out():
    return list(trials("held_out", 7, 4, 30))


@pytest.mark.parametrize(("years", "open_age"), [(5, 85), (8.25, 65), (10, 75), (15, 85)])
def test_sound_data_give_the_true_completeness_at_any_interval_and_open_age(years, open_age):
    observed = observe(project(Scenario(census_years=(2000.5, 2000.5 + years), wave_size=0.08)), Faults(0.7))
    assert 1 / joint_fit(evidence_of(observed, open_age)).factor.value == pytest.approx(0.7, rel=0.01)


def test_unequal_coverage_is_measured_and_does_not_bias(history):
    observed = observe(history, Faults(0.7, coverage=(1, 0.96)))
    fit = joint_fit(evidence_of(observed))
    assert np.exp(fit.sizes["coverage"]) == pytest.approx(0.96, abs=0.002)
    assert (fit.probabilities["coverage"] > 0.95).all()
    assert 1 / fit.factor.value == pytest.approx(observed.completeness.ravel(), rel=0.015)


def test_emigration_is_measured_and_does_not_bias():
    fit = joint_fit(evidence_of(observe(project(Scenario(migration=-0.005)), Faults(0.7))))
    assert (fit.probabilities["migration"] > 0.95).all()
    assert fit.sizes["migration"] == pytest.approx(-0.005, rel=0.35)
    assert 1 / fit.factor.value == pytest.approx(0.7, rel=0.03)


def test_misstated_ages_are_seen_only_where_they_are(history):
    faults = Faults(0.7, heaping=0.3, death_heaping=0.3, overstatement=0.15, death_overstatement=0.15)
    sound, faulty = (joint_fit(evidence_of(observe(history, planted))) for planted in (Faults(0.7), faults))
    assert (sound.probabilities["misstatement"] < 0.05).all()
    assert (faulty.probabilities["misstatement"] > 0.95).all()
    assert (faulty.factor.error > sound.factor.error).all()


def test_overstated_ages_are_seen_without_heaping(history):
    fit = joint_fit(evidence_of(observe(history, Faults(0.7, overstatement=0.15, death_overstatement=0.2))))
    assert (fit.probabilities["misstatement"] > 0.85).all()
    assert ((fit.factor.lower < 1 / 0.7) & (fit.factor.upper > 1 / 0.7)).all()


def test_accuracy_and_calibration_on_shapes_that_were_not_fitted(held_out):
    """The limits are the project's targets, plus two standard errors of a sample of 120 populations."""
    value, lower, upper = np.concatenate(
        [np.array(joint_fit(evidence_of(case.observed, min(case.open_age, 85))).factor.inverse()) for case in held_out],
        axis=1,
    )
    truth = np.concatenate([case.observed.completeness.ravel() for case in held_out])
    assert abs(value / truth - 1).mean() < 0.029 + 0.005
    assert 0.85 - 0.05 < ((lower < truth) & (truth < upper)).mean() < 0.95 + 0.03
    assert np.median((upper - lower) / value) < 0.18


@pytest.mark.parametrize("k", [0.01, 0.6, 3])
def test_completeness_is_proportional_to_the_deaths(held_out, k):
    evidence = evidence_of(held_out[0].observed).of(slice(10))
    fewer = replace(evidence, ledger=replace(evidence.ledger, deaths=evidence.ledger.deaths * k))
    assert joint_fit(fewer).factor.value * k == pytest.approx(joint_fit(evidence).factor.value, rel=1e-9)


def test_a_population_does_not_depend_on_those_beside_it(held_out):
    evidence = evidence_of(held_out[0].observed)
    evidence.ledger.deaths[2] = 0
    evidence.ledger.first[4, 3] = np.nan
    together, alone = joint_fit(evidence).factor, joint_fit(evidence.of(slice(3, 4))).factor
    assert np.array(together)[:, 3] == pytest.approx(np.ravel(alone), rel=1e-12)
    assert np.flatnonzero(np.isnan(together.value)).tolist() == [2, 4]


def test_erratic_counts_widen_the_interval(history):
    sound = evidence_of(observe(history, Faults(0.7))).of(np.zeros(30, int))
    errors = np.random.default_rng(1).normal(1, 0.06, sound.ledger.second.shape)
    erratic = joint_fit(replace(sound, ledger=replace(sound.ledger, second=sound.ledger.second * errors)))
    assert (np.maximum(erratic.probabilities["irregularity"], erratic.probabilities["misstatement"]) > 0.5).all()
    assert np.median(erratic.factor.error) > 3 * joint_fit(sound.of(slice(1))).factor.error
    assert ((erratic.factor.lower < 1 / 0.7) & (erratic.factor.upper > 1 / 0.7)).mean() >= 0.85


def test_the_curve_of_sound_data_is_level_at_the_truth(history):
    seen = explain(evidence_of(observe(history, Faults(0.7))).of(slice(1)))
    assert seen.apparent == pytest.approx(0.7, rel=0.01)
    assert all(abs(curve / 0.7 - 1).max() > 0.03 for curve in seen.patterns.values())


def test_the_posterior_is_that_of_the_textbook_formulas():
    random = np.random.default_rng(3)
    y, x, shape, mean = random.normal(size=(4, 1, 6))
    pattern = random.normal(size=(1, 8, 6))
    fault = ErrorModel.scaled(pattern, mean, (1, 2), (0.7, 0.3))
    found = posterior(y, x, {"fault": fault}, {"term": Term(shape, (0, 1.5), (0.4, 0.6))})
    weights, factors = [], []
    for one, other in zip(found.grades["fault"], found.grades["term"], strict=True):
        covariance = fault.covariances[0, one] + np.outer(shape, shape) * (1.5 * other) ** 2
        inverse, left = np.linalg.inv(covariance), (y - fault.means[:, one])[0]
        information = x[0] @ inverse @ x[0]
        factors.append(x[0] @ inverse @ left / information)
        residual = left - factors[-1] * x[0]
        likelihood = np.exp(-residual @ inverse @ residual / 2) / np.sqrt(np.linalg.det(covariance) * information)
        weights.append((0.7, 0.3)[one] * (0.4, 0.6)[other] * likelihood)
    assert found.factor[0] == pytest.approx(factors, rel=1e-4)
    assert found.weights[0] == pytest.approx(np.array(weights) / sum(weights), rel=1e-4)


@pytest.mark.parametrize("share", [0.05, 0.5, 0.95])
def test_quantiles_of_a_mixture_agree_with_scipy(share):
    weights, means, spreads = np.array([[0.6, 0.3, 0.1], [1, 1.05, 0.9], [0.01, 0.03, 0.1]])
    expected = brentq(lambda at: weights @ norm.cdf(at, means, spreads) - share, 0, 2)
    assert quantiles(weights[None], means[None], spreads[None] ** 2, (share,))[0] == pytest.approx(expected, abs=1e-3)


def test_the_quantiles_of_a_mixture_with_distant_peaks():
    """With two far-apart halves, the 5% and 95% points are the 10% and 90% points of one normal distribution each."""
    lower, upper = quantiles(
        np.array([[0.5, 0.5]]), np.array([[1.0, 3.0]]), np.array([[0.01, 0.04]]) ** 2, (0.05, 0.95)
    )
    assert (lower[0], upper[0]) == pytest.approx((1 - 0.01 * 1.2815516, 3 + 0.04 * 1.2815516), abs=1e-6)
