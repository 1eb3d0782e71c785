"""These functions set mean parities against current fertility, as Brass's P/F method needs.

The last axis runs over the seven five-year groups of women from 15-19 to 45-49. In the formulas, f(i) is the fertility
rate of the group i, and C(i) = 5·(f(1) + … + f(i)) is fertility cumulated to the end of that group.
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
    """Compute the mean parity F that each group of women would have if fertility had always been as it is now.

    Parameters
    ----------
    rates : array_like, shape (..., 7)
        The yearly births per woman in each group.
    age_recorded : {"at_census", "at_birth"}
        When the mother's age was taken: in a census that asks for last year's births, or in a register.

    Returns
    -------
    ndarray, shape (..., 7)
        The children per woman, F. The P/F ratio divides the reported mean parity by it.

    Notes
    -----
    With Coale and Trussell's coefficients, and with f(6) in place of f(i + 1) in the last group,

        F(i) = C(i - 1) + a·f(i) + b·f(i + 1) + c·C(7)

    References
    ----------
    United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. Population Studies, No. 81. New
    York: United Nations. Chapter II.

    Examples
    --------
    These rates add up to five children, all born before age 45, so women aged 45-49 have five.

    >>> from cabalidad.demography.parities import parity_equivalents
    >>> print(parity_equivalents([0.1, 0.2, 0.2, 0.2, 0.2, 0.1, 0], "at_birth")[-1].round(2))
    5.0
    """
    a, b, c = (coefficients.column("pf_ratio", name, age_recorded=age_recorded) for name in "abc")
    cumulated = 5 * np.cumsum(rates, axis=-1)
    neighbour = np.concatenate([rates[..., 1:], rates[..., -2:-1]], axis=-1)
    return cumulated - 5 * rates + a * rates + b * neighbour + c * cumulated[..., -1:]


@checked
def rates_by_age_at_birth(rates: Array) -> Array:
    """Move fertility rates by the mother's age at the census back half a year, to her age at the birth.

    Parameters
    ----------
    rates : array_like, shape (..., 7)
        The births of the last twelve months per woman, by her age at the census.

    Returns
    -------
    ndarray, shape (..., 7)
        The yearly births per woman in the usual groups of age at the birth.

    Notes
    -----
    With coefficients that come from a single transcription and are unconfirmed, and w(0) = w(7) = 0,

        w(i) = x + (y·f(i) + z·f(i + 1)) / C(7)
        moved rate = (1 - w(i - 1))·f(i) + w(i)·f(i + 1)

    References
    ----------
    United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. Population Studies, No. 81. New
    York: United Nations. Chapter II.

    Examples
    --------
    Births only move to younger groups, so the first rate rises and total fertility stays at five children.

    >>> from cabalidad.demography.parities import rates_by_age_at_birth
    >>> moved = rates_by_age_at_birth([0.1, 0.2, 0.2, 0.2, 0.2, 0.1, 0])
    >>> print(moved[0] > 0.1, (5 * moved.sum()).round(6))
    True 5.0
    """
    x, y, z = (coefficients.column("pf_ratio", name, age_recorded="at_census")[:-1] for name in "xyz")
    younger, older = rates[..., :-1], rates[..., 1:]
    moved = older * (x + divide(y * younger + z * older, 5 * rates.sum(axis=-1, keepdims=True)))
    zero = np.zeros_like(rates[..., :1])
    return rates + np.concatenate([moved, zero], axis=-1) - np.concatenate([zero, moved], axis=-1)
