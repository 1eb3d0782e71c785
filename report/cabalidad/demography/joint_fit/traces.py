"""How much each fault that the fit has found would mislead a growth balance, which takes it to be absent."""

from collections.abc import Mapping

import numpy as np

from cabalidad.demography.arrays import Array, divide, from_age_up
from cabalidad.demography.joint_fit.patterns import Stocks
from cabalidad.demography.joint_fit.posterior import ErrorModel, Posterior, Term

_LIKELIEST = 8
"""The traces are averaged over this many combinations of faults."""
_LAST_FITTED_AGE = 65


def biases_of(
    ledger: Stocks, faults: Mapping[str, ErrorModel], terms: Mapping[str, Term], found: Posterior
) -> dict[str, Array]:
    """Gives, by fault, the share by which it alone would raise the completeness of a growth balance."""
    factor = found.mean(found.factor)
    traces = _traces(ledger, faults, terms, found)
    return {name: -_slope(ledger, trace) / factor for name, trace in traces.items()}


def _traces(
    ledger: Stocks, faults: Mapping[str, ErrorModel], terms: Mapping[str, Term], found: Posterior
) -> dict[str, Array]:
    """Splits the people whom each cohort loses, beyond its corrected deaths, among the faults."""
    chosen = np.argsort(-found.weights, axis=-1, kind="stable")[:, :_LIKELIEST]
    weights, factors = (np.take_along_axis(array, chosen, -1) for array in (found.weights, found.factor))
    rows = np.arange(len(chosen))[:, None]
    means = {name: fault.means[rows, found.grades[name][chosen]] for name, fault in faults.items()}
    covariances = {name: fault.covariances[rows, found.grades[name][chosen]] for name, fault in faults.items()}
    for name, term in terms.items():
        if term.priors:
            variances = np.square(term.spreads)[found.grades[name][chosen]][..., None, None]
            covariances[name] = variances * (term.shape[:, :, None] * term.shape[:, None])[:, None]
    left = ledger.lost[:, None] - factors[..., None] * ledger.registered[:, None] - sum(means.values())
    pull = np.linalg.solve(np.sum(list(covariances.values()), axis=0), left[..., None])
    traces = {name: means.get(name, 0) + (covariance @ pull)[..., 0] for name, covariance in covariances.items()}
    # The lowest grade of the fault of ages is chance alone, and every other grade holds it too.
    noise = (faults["ages"].covariances[:, :1] @ pull)[..., 0]
    traces |= {"misstatement": traces.pop("ages") - noise, "chance": traces.pop("approximation") + noise}
    del traces["coverage"]  # the intercept of the line takes it up
    weights = weights / weights.sum(axis=-1, keepdims=True)
    return {name: (weights[..., None] * trace).sum(axis=1) for name, trace in traces.items()}


def _slope(ledger: Stocks, losses: Array) -> Array:
    """Fits the growth-balance line to these losses: their rate from each age up, against that of the deaths."""
    cohorts = ledger.cohorts
    people = from_age_up(ledger.first @ cohorts.at_first + ledger.second @ cohorts.at_second)
    fitted = cohorts.ages + ledger.years / 2 <= _LAST_FITTED_AGE + 2.5
    x, y = (divide(from_age_up(events), people)[:, fitted] for events in (ledger.registered, losses))
    x = x - x.mean(axis=-1, keepdims=True)
    return divide((x * y).sum(axis=-1), (x * x).sum(axis=-1))
