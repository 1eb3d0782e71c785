"""Cohorts can be followed only between censuses that lie a whole number of age groups apart."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.cohorts import Projection
from cabalidad.demography.intercensal import mean_growth_factor
from cabalidad.methods.framework.result import Result
from cabalidad.study.intercensal import Intercensal

_LONGEST_MOVE = 0.25
"""A census may be moved by this share of the interval that is needed."""
_NEGLIGIBLE_YEARS = 0.01
"""Leap days alone keep two censuses on the same date from being whole years apart."""
_SAFE_YEARS = 1.5


def in_whole_steps(data: Intercensal, result: Result, steps: int | None = None) -> Projection:
    """Moves the second census to `steps` times five years after the first, by default the nearest such date.

    Each group is carried at its own growth rate, and deaths and migrants keep their rates.
    """
    steps = steps or max(1, round(data.years / 5))
    years, gap = 5 * steps, 5 * steps - data.years
    if abs(gap) > _LONGEST_MOVE * years:
        raise CannotEstimate(
            _(
                "The censuses are {years:.1f} years apart, too far from {needed} for their cohorts to be matched.",
                years=data.years,
                needed=years,
            )
        )
    if len(data.ages) < steps + 3:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    if abs(gap) < _NEGLIGIBLE_YEARS:
        return Projection(data.first, data.second, data.deaths, data.person_years, data.migrants, steps)
    result.note(
        True,
        "census_moved",
        _(
            "The censuses are {years:.2f} years apart. To match their cohorts, the second was moved to {needed} years "
            "after the first, each age group at its own growth rate.",
            years=data.years,
            needed=years,
        ),
    )
    result.caution(
        abs(gap) > _SAFE_YEARS,
        "census_moved_far",
        _("A move of {years:.1f} years blurs the differences in size between cohorts.", years=abs(gap)),
    )
    longer = years * mean_growth_factor(data.growth * years) / data.years / mean_growth_factor(data.growth * data.years)
    second = data.second * np.exp(data.growth * gap)
    return Projection(
        data.first, second, data.deaths * longer, data.person_years * longer, data.migrants * longer, steps
    )
