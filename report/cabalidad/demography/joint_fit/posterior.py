"""Generalized least squares under every combination of faults, averaged by how well each explains the data."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.roots import falling_root

_LARGE, _JITTER = 1e100, 1e-7
_HEAVIEST = 64
"""This many components of a mixture are kept to find its quantiles."""


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """Describes an error in the cohorts' balances, which may be of several grades.

    Arrays are (population, grade, cohort …).
    """

    means: Array
    covariances: Array
    priors: tuple[float, ...]
    """These are the probabilities of the grades before the data are seen."""

    @classmethod
    def scaled(cls, pattern: Array, mean: Array, scales: tuple[float, ...], priors: tuple[float, ...]) -> "ErrorModel":
        by_grade = np.array(scales)[:, None]
        return cls(mean[:, None] * by_grade, square(pattern)[:, None] * by_grade[..., None] ** 2, priors)

    def or_else(self, other: "ErrorModel") -> "ErrorModel":
        """Gives the fault that has the grades of this one, and then those of the other."""
        means, covariances = (
            np.concatenate(pair, axis=1) for pair in ((self.means, other.means), (self.covariances, other.covariances))
        )
        return ErrorModel(means, covariances, (*self.priors, *other.priors))

    def at_grade(self, grade: int) -> "ErrorModel":
        return ErrorModel(self.means[:, [grade]], self.covariances[:, [grade]], (1,))


@dataclass(frozen=True, eq=False)
class Term:
    """Describes a shape (population, cohort) whose weight is to be estimated."""

    shape: Array
    spreads: tuple[float, ...]
    """These are the standard deviations of the weight, by grade."""
    priors: tuple[float, ...] = ()
    """These are the priors of the grades.

    There are none if the shape is part of the ErrorModel of the same name, which then sets the grade.
    """


@dataclass(frozen=True, eq=False)
class Posterior:
    """Holds the fit under every combination of faults. Arrays are (population, combination)."""

    weights: Array
    factor: Array
    """This is the correction factor, and `variance` is its variance."""
    variance: Array
    misfit: Array
    """This is chi-squared per degree of freedom."""
    grades: dict[str, np.ndarray]
    """This holds the grade of each fault in each combination."""
    sizes: dict[str, Array]
    """This holds the weight of each term, and `size_variances` holds its variance."""
    size_variances: dict[str, Array]

    def mean(self, values: np.ndarray) -> Array:
        return (self.weights * values).sum(axis=-1)


def posterior(lost: Array, registered: Array, faults: Mapping[str, ErrorModel], terms: Mapping[str, Term]) -> Posterior:
    """Fits lost = factor × registered + faults + terms, with a flat prior for the factor."""
    size = lost.shape[-1]
    vectors = np.stack([lost, registered, *(term.shape for term in terms.values())], axis=1)
    gram, log_determinant = _inner_products(vectors, faults)
    priors = {name: fault.priors for name, fault in faults.items()}
    for at, (name, term) in enumerate(terms.items(), start=2):
        if term.priors:
            priors = {name: term.priors} | priors
            gram, log_determinant = _with_one_more(gram, log_determinant, at, np.square(term.spreads))

    grades = dict(zip(priors, np.array(list(product(*map(range, map(len, priors.values()))))).T, strict=True))
    log_prior = sum(np.log(priors[name])[grade] for name, grade in grades.items())
    information = gram[1, 1]
    factor = gram[0, 1] / information
    squares = gram[0, 0] - factor * gram[0, 1]
    log_weights = log_prior - (log_determinant + np.log(information) + squares) / 2
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    sizes, variances = {}, {}
    for at, (name, term) in enumerate(terms.items(), start=2):
        prior = np.square(term.spreads)[grades[name]]
        sizes[name] = prior * (gram[0, at] - factor * gram[1, at])
        variances[name] = prior - prior**2 * (gram[at, at] - gram[1, at] ** 2 / information)
    weights /= weights.sum(axis=-1, keepdims=True)
    return Posterior(weights, factor, 1 / information, squares / (size - 1), grades, sizes, variances)


def quantiles(weights: Array, means: Array, variances: Array, shares: tuple[float, ...]) -> Array:
    """Gives the quantiles of a mixture of normal distributions, with a row for each share."""
    from scipy.special import ndtr, ndtri

    if weights.shape[-1] > _HEAVIEST:
        kept = np.argpartition(-weights, _HEAVIEST, axis=-1)[:, :_HEAVIEST]
        weights, means, variances = (np.take_along_axis(array, kept, -1) for array in (weights, means, variances))
        weights = weights / weights.sum(axis=-1, keepdims=True)
    spreads, wanted = np.sqrt(variances), ndtri(np.array(shares))
    centre = (weights * means).sum(axis=-1)
    spread = np.sqrt((weights * (variances + (means - centre[:, None]) ** 2)).sum(axis=-1))

    def shortfall(value: Array, unsolved: Mask) -> Array:
        """On the scale of normal deviates the mixture is nearly a straight line, and needs few steps."""
        share, row = np.nonzero(unsolved)
        below = (weights[row] * ndtr((value[:, None] - means[row]) / spreads[row])).sum(axis=-1)
        return wanted[share] - ndtri(below.clip(1e-15, 1 - 1e-15))

    return falling_root(shortfall, centre + wanted[:, None] * spread * 0.9, spread / 10, -np.inf, np.inf)


def square(pattern: Array) -> Array:
    return np.swapaxes(pattern, -1, -2) @ pattern


def _inner_products(vectors: Array, faults: Mapping[str, ErrorModel]) -> tuple[Array, Array]:
    """Gives V·Σ⁻¹·Vᵀ, with its two axes first, and ln|Σ|, for each combination of the faults' grades.

    Both come from one Cholesky factor of Σ bordered by V. The faults' means are taken off the first vector.
    """
    count, extra, size = vectors.shape
    variances = sum(np.diagonal(fault.covariances[:, 0], axis1=-2, axis2=-1) for fault in faults.values())
    unit = np.sqrt(variances)[:, None]
    bordered = np.zeros((count, 1, size + extra, size + extra))
    bordered[:, 0, size:, :size] = vectors / unit
    bordered += np.diag([_JITTER] * size + [_LARGE] * extra)
    for fault in faults.values():
        added = np.zeros((*fault.means.shape[:2], size + extra, size + extra))
        added[..., :size, :size] = fault.covariances / (unit[..., None] * unit[..., None, :])
        added[..., size, :size] = -fault.means / unit
        bordered = (bordered[:, :, None] + added[:, None]).reshape(count, -1, size + extra, size + extra)
    factor = np.linalg.cholesky(bordered)
    whitened = factor[..., size:, :size]
    gram = np.ascontiguousarray(np.moveaxis(whitened @ np.swapaxes(whitened, -1, -2), (2, 3), (0, 1)))
    return gram, 2 * np.log(np.diagonal(factor, axis1=-2, axis2=-1)[..., :size]).sum(axis=-1)


def _with_one_more(gram: Array, log_determinant: Array, at: int, variances: Array) -> tuple[Array, Array]:
    """Adds a fault of one shape, at each of its sizes, by Sherman and Morrison's formula. Its grade varies slowest."""
    growth = 1 + variances[:, None] * gram[at, at][:, None]
    updated = gram[..., None, :] - (gram[at][:, None] * gram[at][None])[..., None, :] * (variances[:, None] / growth)
    return updated.reshape(*gram.shape[:3], -1), (log_determinant[:, None] + np.log(growth)).reshape(len(growth), -1)
