"""The allowance for ageing that an estimate of completeness from one census needs.

Where mortality has long been falling, the old grow faster in number than the rest. One census cannot see that, takes
the missing growth for deaths, and so puts completeness too low and the corrected death rates too high.
"""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array, divide, log
from cabalidad.demography.interval_estimate import Z90, IntervalEstimate
from cabalidad.demography.joint_fit.model import Sizes, fitted_sizes

_ADULT, _OLDER, _OLDEST = 15, 50, 70
_HALF_AGED, _TRANSITION = 0.25, 0.1
"""Half the allowance is made where this share of adults is aged 50 and over.

The second number is the width of the change in the log of that share.
"""
_USUAL_RATE, _USUAL_STEEPNESS = 0.09, 6
"""The signs are measured from these, which only sets the meaning of the constant."""
_UNSEEN_TRANSITION = 0.18
"""This is the relative error, upwards only, for a young population.

Its old may be growing fast already, as Brazil's were.
"""
SIGNS = ("aged", "aged_rate", "aged_steepness")


@dataclass(frozen=True, eq=False)
class AgeingSigns:
    """Holds what one census and its deaths show of ageing, with one value per population."""

    aged: Array
    """This runs from 0 for a young population, whose oldest ages are often overstated, to 1 for an old one."""
    registered_rate: Array
    """This is the death rate at 70 and over, which is NaN if the open group starts earlier."""
    steepness: Array
    """This is that rate over the one at 50 to 69. It is high where mortality is low."""
    sampling_error: Array
    """This is the relative sampling error of the rate at 70 and over."""

    @classmethod
    def of(cls, starts: Array, people: Array, yearly_deaths: Array, death_years: float) -> "AgeingSigns":
        def between(counts: Array, first: float, end: float = np.inf) -> Array:
            inside = (starts >= first) & (starts < end)
            return counts[:, inside].sum(axis=-1) if first in starts else np.full(len(counts), np.nan)

        def rate(first: float, end: float = np.inf) -> Array:
            deaths = between(yearly_deaths, first, end)
            return divide(np.where(deaths > 0, deaths, np.nan), between(people, first, end))

        share = divide(between(people, _OLDER), between(people, _ADULT))
        aged = np.nan_to_num(1 / (1 + np.exp(-log(share / _HALF_AGED) / _TRANSITION)))
        sampling_error = np.nan_to_num(np.sqrt(divide(1, between(yearly_deaths, _OLDEST) * death_years)))
        return cls(aged, rate(_OLDEST), rate(_OLDEST) / rate(_OLDER, _OLDEST), sampling_error)

    def terms(self, completeness: Array) -> Array:
        """Gives a column for each of SIGNS. The rate is the corrected one, so thinning the deaths changes nothing."""
        signs = [log(self.registered_rate / completeness / _USUAL_RATE), log(self.steepness / _USUAL_STEEPNESS)]
        return self.aged[:, None] * np.column_stack([np.ones(len(completeness)), *np.nan_to_num(signs)])


def allowing_for_ageing(
    completeness: IntervalEstimate, signs: AgeingSigns, sizes: Sizes | None = None
) -> IntervalEstimate:
    """Raises the completeness of an old population, the more so the less credible its corrected rates are."""
    sizes = sizes or fitted_sizes()
    value = completeness.value * np.exp(signs.terms(completeness.value) @ [sizes[name][0] for name in SIGNS])
    # The rate of the oldest takes the place of part of the fit, and so of that part of its error.
    kept = 1 - signs.aged * sizes["aged_rate"][0] * np.isfinite(signs.steepness)
    below, above = (
        np.hypot(
            kept * log(end / completeness.value),
            Z90 * np.sqrt(signs.aged) * np.hypot(sizes["aged"][1], signs.sampling_error),
        )
        for end in completeness.bounds
    )
    above = np.hypot(above, Z90 * (1 - signs.aged) * _UNSEEN_TRANSITION)
    return IntervalEstimate(value, value * np.exp(-below), value * np.exp(above))
