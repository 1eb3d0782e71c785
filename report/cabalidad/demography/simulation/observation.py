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
    """Holds what the censuses and registers show. Its arrays are shaped like those of the same name in History."""

    history: History
    faults: Faults
    censuses: Array
    deaths: Array
    interval_deaths: Array
    """These have noise of their own, and so are not quite the sum of the yearly deaths."""
    births: Array
    """The axes are (population, birth year, sex, age of the mother)."""
    completeness: Array
    """This is the truth that the methods seek, by (population, interval, sex).

    The share registered of the deaths at 15 and over, divided by the geometric mean of the shares that the two censuses
    counted at those ages.
    """
    coverage_ratio: Array
    """This is the second census's share counted over the first's, at 15 and over."""


def observe(history: History, faults: Faults, noise: np.random.Generator | None = None) -> Observed:
    """Applies the faults to a history.

    With a generator every count is a Poisson draw, and without one it is its expected value.
    """
    counted = history.censuses * _coverage(faults, history.censuses.shape[1])
    share = _registered_share(faults)
    births = history.births[:, :, None] * SEX_SHARES[:, None] * _shaped(faults.birth_completeness)

    def drawn(expected: Array) -> Array:
        return expected if noise is None else noise.poisson(expected).astype(float)

    def registered(deaths: Array) -> Array:
        return drawn(
            _misreported(deaths * share, faults, _shaped(faults.death_heaping), _shaped(faults.death_overstatement))
        )

    change = _by_census(faults.misreporting_change, counted.shape[1])
    coverage = _adults(counted) / _adults(history.censuses)
    absolute = _adults(history.interval_deaths * share) / _adults(history.interval_deaths)
    return Observed(
        history,
        faults,
        drawn(_misreported(counted, faults, _shaped(faults.heaping) * change, _shaped(faults.overstatement) * change)),
        registered(history.deaths),
        registered(history.interval_deaths),
        drawn(births),
        absolute / np.sqrt(coverage[:, :-1] * coverage[:, 1:]),
        coverage[:, 1:] / coverage[:, :-1],
    )


def _shaped(value: ArrayLike) -> Array:
    """Gives a value, or one for each population, the axes that broadcast against the counts."""
    return np.asarray(value, dtype=float).reshape(-1, 1, 1, 1)


def _by_census(change: ArrayLike, censuses: int) -> Array:
    return _shaped(change) ** np.arange(censuses)[:, None, None]


def _adults(counts: Array) -> Array:
    return counts[..., _ADULT:].sum(axis=-1)


def _coverage(faults: Faults, censuses: int) -> Array:
    given = [*faults.coverage, *[1] * censuses][:censuses]
    overall = np.concatenate(np.broadcast_arrays(*map(_shaped, given)), axis=1)
    children = _shaped(faults.child_undercount) * np.exp(-_AGES / 3.5)
    distance = abs(_AGES - _shaped(faults.undercount_age)) / _shaped(faults.undercount_width)
    bell = np.exp(-(distance ** _shaped(faults.undercount_squareness)))
    young = _shaped(faults.young_adult_undercount) * np.array([[0.5], [1]]) * bell
    old = _shaped(faults.old_undercount) * np.clip((_AGES - 55) / 30, 0, 1)
    change = _by_census(faults.undercount_change, censuses)
    return overall * (1 - children * change) * (1 - young * change) * (1 - old * change)


def _registered_share(faults: Faults) -> Array:
    sloping = _shaped(faults.completeness) * np.exp(
        _shaped(faults.completeness_slope) * (np.clip(_AGES, 15, 90) - 55) / 10
    )
    step = _shaped(faults.completeness_step) * np.tanh((_AGES - _shaped(faults.completeness_step_age)) / 12) / 2
    return np.minimum(sloping * np.exp(step), 1) * np.where(_AGES < 5, _shaped(faults.child_completeness), 1)


def _misreported(counts: Array, faults: Faults, heaping: Array, overstatement: Array) -> Array:
    older = [(_AGES + max(faults.overstatement_years + more, 0), 0.2) for more in range(-2, 3)]
    risen = np.clip((_AGES - _shaped(faults.overstatement_from)) / _shaped(faults.overstatement_rise), 0, 1)
    counts = _moved(counts, overstatement * risen, older)
    tens = faults.heaping_on_tens
    rounded = [((_AGES + 2) // 5 * 5, 1 - tens), ((_AGES + 5) // 10 * 10, tens / 2), ((_AGES + 4) // 10 * 10, tens / 2)]
    return _moved(
        counts, heaping * np.clip((_AGES - _shaped(faults.heaping_from)) / _shaped(faults.heaping_rise), 0, 1), rounded
    )


def _moved(counts: Array, share: Array, destinations: list[tuple[np.ndarray, float]]) -> Array:
    if not share.any():
        return counts
    moves = np.zeros((OLDEST, OLDEST))
    for stated, weight in destinations:
        moves[_AGES, np.minimum(stated, OLDEST - 1)] += weight
    return counts * (1 - share) + np.einsum("...a,ab->...b", counts * share, moves)
