"""Generalized least squares under every combination of faults, averaged by how well each explains the data."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from cabalidad.demography.arrays import Array

_LARGE = 1e14
_HEAVIEST = 64
"""Components of a mixture that are kept to find its quantiles."""


@dataclass(frozen=True, eq=False)
class Fault:
    """An error in the cohorts' balances, which may be of several grades. Arrays are (population, grade, cohort …)."""

    means: Array
    covariances: Array
    chances: tuple[float, ...]
    """Of each grade, before the data are seen."""

    @classmethod
    def scaled(cls, pattern: Array, mean: Array, scales: tuple[float, ...], chances: tuple[float, ...]) -> "Fault":
        by_grade = np.array(scales)[:, None]
        return cls(mean[:, None] * by_grade, square(pattern)[:, None] * by_grade[..., None] ** 2, chances)

    def at_grade(self, grade: int) -> "Fault":
        return Fault(self.means[:, [grade]], self.covariances[:, [grade]], (1,))


@dataclass(frozen=True, eq=False)
class Term:
    """A shape (population, cohort) whose weight is to be estimated."""

    shape: Array
    spreads: tuple[float, ...]
    """Of the weight, by grade."""
    chances: tuple[float, ...] = ()
    """Empty if the shape is part of the Fault of the same name, which then sets the grade."""


@dataclass(frozen=True, eq=False)
class Posterior:
    """Arrays are (population, combination of faults)."""

    weights: Array
    factor: Array
    """The correction factor; and next, its variance."""
    variance: Array
    misfit: Array
    """Chi-squared per degree of freedom."""
    grades: dict[str, np.ndarray]
    """The grade of each fault in each combination."""
    sizes: dict[str, Array]
    """The weight of each term; and next, its variance."""
    size_variances: dict[str, Array]

    def mean(self, values: Array) -> Array:
        return (self.weights * values).sum(axis=-1)


def posterior(lost: Array, registered: Array, faults: Mapping[str, Fault], terms: Mapping[str, Term]) -> Posterior:
    """lost = factor × registered + faults + terms, with a flat prior for the factor."""
    count, size = lost.shape
    left, covariance = lost[:, None], np.zeros((count, 1, size, size))
    for fault in faults.values():
        left = (left[:, :, None] - fault.means[:, None]).reshape(count, -1, size)
        covariance = (covariance[:, :, None] + fault.covariances[:, None]).reshape(count, -1, size, size)
    others = (vector[:, None] for vector in (registered, *(term.shape for term in terms.values())))
    gram, log_determinant = _inner_products(covariance, np.stack(np.broadcast_arrays(left, *others), axis=2))
    chances = {name: fault.chances for name, fault in faults.items()}
    for at, (name, term) in enumerate(terms.items(), start=2):
        if term.chances:
            chances[name] = term.chances
            gram, log_determinant = _with_one_more(gram, log_determinant, at, np.square(term.spreads))

    grades = dict(zip(chances, np.array(list(product(*map(range, map(len, chances.values()))))).T, strict=True))
    log_prior = sum(np.log(chances[name])[grade] for name, grade in grades.items())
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


def quantiles(weights: Array, means: Array, variances: Array, shares: tuple[float, ...]) -> list[Array]:
    """Of a mixture of normal distributions, by Newton's method within a shrinking bracket."""
    from scipy.special import ndtr, ndtri

    if weights.shape[-1] > _HEAVIEST:
        kept = np.argpartition(-weights, _HEAVIEST, axis=-1)[:, :_HEAVIEST]
        weights, means, variances = (np.take_along_axis(each, kept, -1) for each in (weights, means, variances))
        weights = weights / weights.sum(axis=-1, keepdims=True)
    spreads = np.sqrt(variances)
    centre = (weights * means).sum(axis=-1)
    spread = np.sqrt((weights * (variances + (means - centre[:, None]) ** 2)).sum(axis=-1))
    found = []
    for share in shares:
        low, high, at = centre - 4.5 * spread, centre + 4.5 * spread, centre + ndtri(share) * spread * 0.9
        for _step in range(5):
            z = (at[:, None] - means) / spreads
            excess = (weights * ndtr(z)).sum(axis=-1) - share
            density = (weights * np.exp(-z * z / 2) / spreads).sum(axis=-1) / np.sqrt(2 * np.pi)
            low, high = np.where(excess < 0, at, low), np.where(excess < 0, high, at)
            newton = at - excess / np.maximum(density, 1e-300)
            at = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        found.append(at)
    return found


def square(pattern: Array) -> Array:
    return np.swapaxes(pattern, -1, -2) @ pattern


def _inner_products(covariance: Array, vectors: Array) -> tuple[Array, Array]:
    """V·Σ⁻¹·Vᵀ, with its two axes first, and ln|Σ|: both from one Cholesky factor of Σ bordered by V."""
    size, count = covariance.shape[-1], vectors.shape[2]
    unit = np.sqrt(np.diagonal(covariance[:, 0], axis1=-2, axis2=-1))[:, None]
    lengths = np.sqrt(((vectors / unit[:, None]) ** 2).sum(axis=-1, keepdims=True)) + 1e-100
    bordered = np.zeros((*covariance.shape[:2], size + count, size + count))
    bordered[..., :size, :size] = covariance / (unit[..., None] * unit[..., None, :]) + 1e-9 * np.eye(size)
    bordered[..., size:, :size] = vectors / unit[:, None] / lengths
    bordered[..., size:, size:] = _LARGE * np.eye(count)
    factor = np.linalg.cholesky(bordered)
    whitened = factor[..., size:, :size] * lengths
    gram = np.moveaxis(whitened @ np.swapaxes(whitened, -1, -2), (2, 3), (0, 1))
    return gram, 2 * np.log(np.diagonal(factor, axis1=-2, axis2=-1)[..., :size]).sum(axis=-1)


def _with_one_more(gram: Array, log_determinant: Array, at: int, variances: Array) -> tuple[Array, Array]:
    """Adds a fault of one shape, at each of its sizes, by Sherman and Morrison's formula."""
    growth = 1 + variances * gram[at, at][..., None]
    updated = gram[..., None] - (gram[at][:, None] * gram[at][None])[..., None] * (variances / growth)
    return updated.reshape(*gram.shape[:3], -1), (log_determinant[..., None] + np.log(growth)).reshape(len(growth), -1)
