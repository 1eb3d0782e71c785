"""What censuses and registers with given faults would record of a simulated history."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array
from cabalidad.demography.simulation.projection import History
from cabalidad.demography.simulation.rates import OLDEST, SEX_SHARES
from cabalidad.demography.simulation.scenario import Faults

_AGES = np.arange(OLDEST)
_ADULT = 15


@dataclass(frozen=True, eq=False)
class Observed:
    """Shaped like the History's arrays of the same name."""

    history: History
    faults: Faults
    censuses: Array
    deaths: Array
    interval_deaths: Array
    """With noise of its own, so not quite the sum of the yearly deaths."""
    births: Array
    """(population, birth year, sex, age of the mother)"""
    completeness: Array
    """The truth that the methods seek, by (population, interval, sex).

    The share registered of the deaths at 15 and over, divided by the geometric mean of the shares that the two censuses
    counted at those ages.
    """
    coverage_ratio: Array
    """The second census's share counted over the first's, at 15 and over."""


def observe(history: History, faults: Faults, noise: np.random.Generator | None = None) -> Observed:
    """With a generator, every count is a Poisson draw; without, its expected value."""
    counted = history.censuses * _coverage(faults, history.censuses.shape[1])
    share = _registered_share(faults)
    births = history.births[:, :, None] * SEX_SHARES[:, None] * _each(faults.birth_completeness)

    def drawn(expected: Array) -> Array:
        return expected if noise is None else noise.poisson(expected).astype(float)

    def registered(deaths: Array) -> Array:
        return drawn(
            _misreported(deaths * share, faults, _each(faults.death_heaping), _each(faults.death_overstatement))
        )

    change = _by_census(faults.misreporting_change, counted.shape[1])
    coverage = _adults(counted) / _adults(history.censuses)
    absolute = _adults(history.interval_deaths * share) / _adults(history.interval_deaths)
    return Observed(
        history,
        faults,
        drawn(_misreported(counted, faults, _each(faults.heaping) * change, _each(faults.overstatement) * change)),
        registered(history.deaths),
        registered(history.interval_deaths),
        drawn(births),
        absolute / np.sqrt(coverage[:, :-1] * coverage[:, 1:]),
        coverage[:, 1:] / coverage[:, :-1],
    )


def _each(value: ArrayLike) -> Array:
    return np.asarray(value, dtype=float).reshape(-1, 1, 1, 1)


def _by_census(change: ArrayLike, censuses: int) -> Array:
    return _each(change) ** np.arange(censuses)[:, None, None]


def _adults(counts: Array) -> Array:
    return counts[..., _ADULT:].sum(axis=-1)


def _coverage(faults: Faults, censuses: int) -> Array:
    given = [*faults.coverage, *[1] * censuses][:censuses]
    overall = np.concatenate(np.broadcast_arrays(*map(_each, given)), axis=1)
    children = _each(faults.child_undercount) * np.exp(-_AGES / 3.5)
    distance = abs(_AGES - _each(faults.undercount_age)) / _each(faults.undercount_width)
    bell = np.exp(-(distance ** _each(faults.undercount_squareness)))
    young = _each(faults.young_adult_undercount) * np.array([[0.5], [1]]) * bell
    old = _each(faults.old_undercount) * np.clip((_AGES - 55) / 30, 0, 1)
    change = _by_census(faults.undercount_change, censuses)
    return overall * (1 - children * change) * (1 - young * change) * (1 - old * change)


def _registered_share(faults: Faults) -> Array:
    sloping = _each(faults.completeness) * np.exp(_each(faults.completeness_slope) * (np.clip(_AGES, 15, 90) - 55) / 10)
    step = _each(faults.completeness_step) * np.tanh((_AGES - _each(faults.completeness_step_age)) / 12) / 2
    return np.minimum(sloping * np.exp(step), 1) * np.where(_AGES < 5, _each(faults.child_completeness), 1)


def _misreported(counts: Array, faults: Faults, heaping: Array, overstatement: Array) -> Array:
    older = [(_AGES + max(faults.overstatement_years + more, 0), 0.2) for more in range(-2, 3)]
    risen = np.clip((_AGES - _each(faults.overstatement_from)) / _each(faults.overstatement_rise), 0, 1)
    counts = _moved(counts, overstatement * risen, older)
    tens = faults.heaping_on_tens
    rounded = [((_AGES + 2) // 5 * 5, 1 - tens), ((_AGES + 5) // 10 * 10, tens / 2), ((_AGES + 4) // 10 * 10, tens / 2)]
    return _moved(
        counts, heaping * np.clip((_AGES - _each(faults.heaping_from)) / _each(faults.heaping_rise), 0, 1), rounded
    )


def _moved(counts: Array, share: Array, destinations: list[tuple[np.ndarray, float]]) -> Array:
    if not share.any():
        return counts
    moves = np.zeros((OLDEST, OLDEST))
    for stated, weight in destinations:
        moves[_AGES, np.minimum(stated, OLDEST - 1)] += weight
    return counts * (1 - share) + np.einsum("...a,ab->...b", counts * share, moves)
