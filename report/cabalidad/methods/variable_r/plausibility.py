"""Warns of figures that no population is known to have had."""

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.result import Result

_MEAN_AGE_AT_DEATH = (35, 92)
"""Those who survive childhood die at a mean age between these."""
_BIRTH_RATE = (0.003, 0.065)


def caution_implausible_expectancy(result: Result, expectancy: Array, age: int) -> None:
    result.caution(
        (age + expectancy < _MEAN_AGE_AT_DEATH[0]) | (age + expectancy > _MEAN_AGE_AT_DEATH[1]),
        "implausible_expectancy",
        _(
            "A life expectancy of {years:.1f} years at age {age} is hardly possible. Look for migration or a change in "
            "coverage.",
            years=expectancy,
            age=age,
        ),
    )


def caution_implausible_birth_rate(result: Result, birth_rate: Array) -> None:
    result.caution(
        (birth_rate < _BIRTH_RATE[0]) | (birth_rate > _BIRTH_RATE[1]),
        "implausible_birth_rate",
        _(
            "A birth rate of {rate:.1f} per 1,000 is hardly possible. Look for migration or a change in coverage.",
            rate=1000 * birth_rate,
        ),
    )
