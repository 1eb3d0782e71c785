"""Simulated marriages by duration, under steady rates of divorce and widowhood."""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arrays import Array

_STEP = 0.05


class Marriages(NamedTuple):
    """Holds counts per marriage a year at the first date.

    The last axis is the duration, in single years from 0 to 79.
    """

    intact: Array
    """These marriages are intact at each of the two dates."""
    contracted: float
    divorces: Array
    expected_duration: float
    divorce_probability: float


def simulate_marriages(years: float, growth: float = 0.02) -> Marriages:
    """Simulates an interval of `years`, in which the yearly number of marriages grows at the rate `growth`."""
    duration = np.arange(_STEP / 2, 80, _STEP)
    divorce = 0.005 * duration * np.exp(-duration / 7)
    leaving = (divorce + 0.003 * np.exp(0.075 * duration)) * _STEP
    lasting = np.exp(leaving / 2 - np.cumsum(leaving)) * _STEP
    stock = lasting * np.exp(-growth * duration)
    contracted = float(np.expm1(growth * years) / growth) if growth else years
    intact, divorces = (values.reshape(80, -1).sum(axis=-1) for values in (stock, stock * divorce * contracted))
    both_dates = np.stack([intact, intact * np.exp(growth * years)])
    return Marriages(both_dates, contracted, divorces, float(lasting.sum()), float((lasting * divorce).sum()))
