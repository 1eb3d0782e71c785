"""The correction factor of each population, its interval, and the chance and size of each fault."""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.demography.joint_fit.model import (
    AGE_GRADES,
    HEAVY_MIGRATION,
    USUAL_AGES,
    Evidence,
    Sizes,
    fitted_sizes,
    model_of,
)
from cabalidad.demography.joint_fit.patterns import USUAL_COMPLETENESS
from cabalidad.demography.joint_fit.posterior import Posterior, Term, posterior, quantiles
from cabalidad.demography.joint_fit.traces import biases_of

FEWEST_COHORTS = 5
LOOKALIKES = ("migration", "coverage", "slope", "misstatement", "undercount")
_AT_ONCE = 64
"""So few populations are fitted at once that the arrays of all combinations stay in the processor's cache."""
_THREADS = 2
_UNSEEN = np.array([0, 0, 0.04, 0.06])
"""This relative error leaves no trace in the balances.

It is given by grade of irregularity: see docs/recommended.md.
"""
_UNSEEN_MIGRATION = np.array([0, 0, 0.02, 0.04])
"""This is the same by grade of migration: some of a mixed flow is of the old, and looks just like deaths."""
_UNSEEN_ALWAYS = 0.018
"""Even the best real data err by this much, beyond what their balances show."""
_FAIR_MISFIT = 1.2
"""Beyond this chi-squared per degree of freedom the faults are larger than usual, and variances grow in proportion."""


@dataclass(frozen=True, eq=False)
class JointFit:
    """Holds the result of the fit.

    Each array has one value per population, which is NaN for one without people or deaths.
    """

    factor: IntervalEstimate
    """This is the true over the registered deaths at 15 and over, relative to the mean coverage of the censuses."""
    misfit: Array
    probabilities: dict[str, Array]
    """These are the probabilities that a fault is present, that it is heavy (as `heavy migration`), and that one of two
    is present (as `migration or slope`).
    """
    sizes: dict[str, Array]
    """The sizes are net migration per person and year, the slope of completeness per ten years of age, and coverage as
    ln(k2/k1).
    """
    errors: dict[str, Array]
    """These are the standard errors of the sizes."""
    biases: dict[str, Array]
    """This is the share by which each fault would raise the completeness of a growth balance. See `traces`."""


def joint_fit(evidence: Evidence, sizes: Sizes | None = None) -> JointFit:
    """A population's result does not depend on the others, and its factor is inversely proportional to its deaths."""
    ledger, sizes = evidence.ledger, sizes or fitted_sizes()
    counts = np.stack([ledger.first, ledger.second, ledger.deaths, ledger.migrants])
    usable = np.isfinite(counts).all(axis=(0, 2)) & (counts[:3] >= 0).all(axis=(0, 2))
    rows = np.flatnonzero(usable & (counts[:3].sum(axis=-1) > 0).all(axis=0))
    found: dict[str, dict[str, Array]] = defaultdict(lambda: defaultdict(lambda: np.full(len(ledger.first), np.nan)))

    def summary(some: np.ndarray) -> dict[str, dict[str, Array]]:
        with np.errstate(all="ignore"):
            own = evidence.of(some)
            faults, terms = model_of(own, first_factor(own, sizes), sizes)
            fitted = posterior(own.ledger.lost, own.ledger.registered, faults, terms)
            return _summary(fitted) | {"biases": biases_of(own.ledger, faults, terms, fitted)}

    batches = [rows[start : start + _AT_ONCE] for start in range(0, len(rows), _AT_ONCE)]
    with ThreadPoolExecutor(_THREADS) as pool:
        for some, kinds in zip(batches, pool.map(summary, batches), strict=True):
            for kind, by_name in kinds.items():
                for name, values in by_name.items():
                    found[kind][name][some] = values
    main = found["main"]
    factor = IntervalEstimate(*(np.where(main[name] > 0, main[name], np.nan) for name in ("factor", "lower", "upper")))
    # The fit allowed for the noise of deaths of the usual completeness; fewer have more.
    registered = ledger.deaths.sum(axis=-1) * evidence.death_years / ledger.years
    more_noise = divide((1 - 1 / (USUAL_COMPLETENESS * factor.value)).clip(0), registered)
    by_fault = (found[kind] for kind in ("probabilities", "sizes", "errors", "biases"))
    return JointFit(factor.widened(np.sqrt(more_noise + _UNSEEN_ALWAYS**2)), main["misfit"], *by_fault)


def first_factor(evidence: Evidence, sizes: Sizes) -> Array:
    """Guesses the factor by one fit with every fault at its usual size, which itself starts from a Gompertz curve of
    middling mortality.
    """
    ledger = evidence.ledger
    usual = (ledger.people + 1) * ledger.years * (0.002 + 0.00008 * np.exp(0.09 * ledger.middles))
    guess = divide(usual.sum(axis=-1), ledger.deaths.sum(axis=-1))
    faults, terms = model_of(evidence, guess, sizes)
    faults = {
        name: fault.at_grade(min(len(fault.priors) - 1, USUAL_AGES if name == "ages" else 1))
        for name, fault in faults.items()
    }
    terms = {name: Term(term.shape, term.spreads[1:2], (1,)) for name, term in terms.items() if term.priors}
    return posterior(ledger.lost, ledger.registered, faults, terms).factor[:, 0].clip(guess / 3, guess * 3)


def _summary(found: Posterior) -> dict[str, dict[str, Array]]:
    irregularity, misstatement = AGE_GRADES[found.grades["ages"]].T
    grades = {name: grade for name, grade in found.grades.items() if name not in ("ages", "approximation")}
    grades |= {"irregularity": irregularity, "misstatement": misstatement * (irregularity < 2)}
    unexplained = np.maximum(found.misfit / _FAIR_MISFIT, 1)
    unseen = _UNSEEN[grades["irregularity"]] ** 2 + _UNSEEN_MIGRATION[grades["migration"]] ** 2
    variance = found.variance * unexplained + unseen * found.factor**2
    lower, factor, upper = quantiles(found.weights, found.factor, variance, (0.05, 0.5, 0.95))
    events = {name: grade > (1 if name == "irregularity" else 0) for name, grade in grades.items()}
    events |= {"heavy migration": grades["migration"] == HEAVY_MIGRATION, "heavy coverage": grades["coverage"] > 1}
    events |= {f"{one} or {other}": events[one] | events[other] for one, other in combinations(LOOKALIKES, 2)}
    # Erratic counts hide overstated ages, which are then as likely as not.
    probabilities = {name: found.mean(event) for name, event in events.items()}
    probabilities["misstatement"] += probabilities["irregularity"] / 2
    sizes = {name: found.mean(size) for name, size in found.sizes.items()}
    return {
        "main": {"factor": factor, "lower": lower, "upper": upper, "misfit": found.mean(found.misfit)},
        "probabilities": probabilities,
        "sizes": sizes,
        "errors": {
            name: np.sqrt(found.mean(found.size_variances[name].clip(0) + (size - sizes[name][:, None]) ** 2))
            for name, size in found.sizes.items()
        },
    }
