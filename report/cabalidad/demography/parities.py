"""Mean parities set against current fertility (Brass 1964; United Nations 1983, Manual X, chapter II).

The last axis runs over the seven five-year groups of women from 15-19 to 45-49.
"""

from typing import Literal

import numpy as np

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide

AgeRecorded = Literal["at_census", "at_birth"]
"""When the mother's age was taken. In a census she is, on average, half a year older than at the birth."""


@checked
def parity_equivalents(rates: Array, age_recorded: AgeRecorded) -> Array:
    """F: the mean parity of each group if its women had always borne children at these rates."""
    a, b, c = (coefficients.column("pf_ratio", name, age_recorded=age_recorded) for name in "abc")
    cumulated = 5 * np.cumsum(rates, axis=-1)
    neighbour = np.concatenate([rates[..., 1:], rates[..., -2:-1]], axis=-1)
    return cumulated - 5 * rates + a * rates + b * neighbour + c * cumulated[..., -1:]


@checked
def rates_by_age_at_birth(rates: Array) -> Array:
    """Moves rates by age at the census back half a year, to the usual groups. Their sum does not change."""
    x, y, z = (coefficients.column("pf_ratio", name, age_recorded="at_census")[:-1] for name in "xyz")
    younger, older = rates[..., :-1], rates[..., 1:]
    moved = older * (x + divide(y * younger + z * older, 5 * rates.sum(axis=-1, keepdims=True)))
    none = np.zeros_like(rates[..., :1])
    return rates + np.concatenate([moved, none], axis=-1) - np.concatenate([none, moved], axis=-1)
