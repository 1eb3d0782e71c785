"""What the estimates of the completeness of registration report and warn of."""

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.methods.framework.result import Result
from cabalidad.study.sampling import fraction_of

ALL_AGES_INDICATOR = "all_ages_death_completeness"
"""A method whose `completeness` is of the deaths at all ages, and not of adults, also gives it under this name."""
HIGHEST_PLAUSIBLE = 1.1
LOWEST_CORRECTABLE = 0.5
FEWEST_EVENTS = 100
"""Below this, chance alone moves the count by more than a tenth."""


def add_completeness(result: Result, completeness: Array) -> None:
    result.fail(
        ~(np.isfinite(completeness) & (completeness > 0)),
        "no_estimate",
        _("The data give no positive completeness: the counts are too few, or far from what the method assumes."),
    )
    result.add("completeness", completeness)
    result.add("correction_factor", divide(1, completeness))
    result.caution(
        completeness > HIGHEST_PLAUSIBLE,
        "completeness_high",
        _(
            "Completeness comes out at {value:.1%}. Either the census missed more people than the register missed "
            "deaths, or the method's assumptions do not hold.",
            value=completeness,
        ),
    )
    result.caution(
        completeness < LOWEST_CORRECTABLE,
        "completeness_low",
        _(
            "Completeness comes out at {value:.1%}. With so many deaths missing, the registered ones are unlikely to "
            "stand for the rest.",
            value=completeness,
        ),
    )


def is_implausible(completeness: Array) -> Mask:
    return (completeness > HIGHEST_PLAUSIBLE) | (completeness < LOWEST_CORRECTABLE)


def caution_few_deaths(result: Result, deaths: Array) -> None:
    """`deaths` is the number actually registered at the ages used, not a yearly mean. Weights are taken off here."""
    deaths = deaths * fraction_of(result.case.sources, "deaths", "children", "orphanhood", "siblings", "widowhood")
    result.caution(
        deaths < FEWEST_EVENTS,
        "few_deaths",
        _("The deaths behind the result are few ({deaths:,.0f}), so chance can move it a long way.", deaths=deaths),
    )


def caution_few_births(result: Result, births: Array) -> None:
    births = births * fraction_of(result.case.sources, "births", "children")
    text = _("The births behind the result are few ({births:,.0f}), so chance can move it a long way.", births=births)
    result.caution(births < FEWEST_EVENTS, "few_births", text)
