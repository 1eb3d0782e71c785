"""Survival to age 5, taken from the women's reports of their children."""

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.child_level import child_level
from cabalidad.methods.inputs.interval_cases import IntervalCase

_FARTHEST_YEARS = 5


def survival_to_five(case: IntervalCase, result: Result) -> tuple[Array, Text] | None:
    """Gives the estimate nearest the middle of the interval, which is NaN in areas without one, and its origin."""
    level = child_level(case.scope, case.sex, case.period.middle)
    if level is None:
        return None
    distance = abs(level.date - case.period.middle)
    result.caution(
        distance > _FARTHEST_YEARS,
        "child_mortality_far",
        _(
            "The estimate of child mortality refers to a date {years:.0f} years from the middle of the interval.",
            years=distance,
        ),
    )
    return 1 - level.q5, level.origin
