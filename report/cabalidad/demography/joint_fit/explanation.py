"""What the joint fit saw in one population, for a reader."""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array, divide, from_age_up
from cabalidad.demography.joint_fit.fit import first_factor
from cabalidad.demography.joint_fit.model import Evidence, fitted_sizes, model_of, shapes_of
from cabalidad.demography.joint_fit.posterior import posterior

_SHOWN_SIZES = {"coverage": 0.02, "migration": 0.003, "slope": 0.03, "overstatement_of_deaths": 1, "growth": 0.003}
_SHOWN_DECLINE = 0.004


@dataclass(frozen=True, eq=False)
class Explanation:
    """Holds what the fit saw in each cohort."""

    lost: Array
    """With one census, the people lost are those at the fitted growth rate."""
    weights: Array
    """These are the cohorts' shares in the estimate under the likeliest faults.

    They add up to 1, and some are negative.
    """
    apparent: Array
    """This is the registered deaths over the people lost, in each cohort and all older ones."""
    patterns: dict[str, Array]
    """These curves show what `apparent` would be with one fault alone, of a typical size and going the way that the
    data lean.
    """


def explain(evidence: Evidence) -> Explanation:
    """Explains the fit of `evidence`, which must be that of a single population."""
    ledger, sizes = evidence.ledger, fitted_sizes()
    faults, terms = model_of(evidence, first_factor(evidence, sizes), sizes)
    found = posterior(ledger.lost, ledger.registered, faults, terms)
    grades = {name: int(grade[found.weights[0].argmax()]) for name, grade in found.grades.items()}
    covariance = np.sum([fault.covariances[0, grades[name]] for name, fault in faults.items()], axis=0)
    for name, term in terms.items():
        covariance += np.outer(term.shape, term.shape) * term.spreads[grades[name]] ** 2 * bool(term.priors)
    registered = ledger.registered[0]
    weights = np.linalg.solve(covariance, registered) * registered

    factor = found.mean(found.factor)[0]
    fitted = {name: float(found.mean(size)[0]) for name, size in found.sizes.items()}
    signs = {name: float(np.copysign(1, size)) for name, size in fitted.items()}
    shapes = shapes_of(evidence, ledger.deaths * factor)
    errors = {
        name: terms[name].shape[0] * _SHOWN_SIZES[name] * signs[name] for name in ("coverage", "migration", "slope")
    }
    errors["misstatement"] = (
        shapes["misstatement"]["overstatement_of_deaths"][0, 0] * _SHOWN_SIZES["overstatement_of_deaths"]
    )
    lost = ledger.lost[0]
    if evidence.one_census:
        lost = lost - terms["coverage"].shape[0] * fitted["coverage"]
        del errors["coverage"], errors["migration"]
        errors["growth"] = terms["coverage"].shape[0] * _SHOWN_SIZES["growth"]
        errors["instability"] = shapes["instability"]["fertility_decline"][0].sum(axis=0) * _SHOWN_DECLINE

    def apparent(losses: Array) -> Array:
        above = from_age_up(losses)
        return divide(from_age_up(registered), np.where(above > 0, above, np.nan))

    patterns = {name: apparent(factor * registered + error) for name, error in errors.items()}
    return Explanation(lost, weights / weights.sum(), apparent(lost), patterns)
