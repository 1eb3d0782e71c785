"""Survival to age 5, taken from the women's reports of their children."""

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods.child.level import child_level
from cabalidad.methods.framework.result import Result
from cabalidad.methods.two_census.cases import IntervalCase

_FARTHEST_YEARS = 5


def survival_to_five(case: IntervalCase, result: Result) -> Array | None:
    """From the estimate nearest the middle of the interval. NaN in the areas that have none."""
    level = child_level(case.scope, case.sex, case.period.middle)
    if level is None:
        return None
    result.borrow(level.result, _("survival to age 5"))
    result.choose("p5", 1 - level.q5, level.origin, ".4f")
    distance = abs(level.date - case.period.middle)
    result.caution(
        distance > _FARTHEST_YEARS,
        "child_mortality_far",
        _(
            "The estimate of child mortality refers to a date {years:.0f} years from the middle of the interval.",
            years=distance,
        ),
    )
    return 1 - level.q5
