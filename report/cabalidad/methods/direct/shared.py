"""Words and small steps that the direct measures share."""

from typing import Literal

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.methods.framework.result import Result
from cabalidad.study.ages import Ages

COMPLETE_REGISTER = _("All deaths are registered, in the right year and place, and the census counts everyone.")
NOBODY_AT_RISK = _("Nobody was counted in some age group, which therefore has no death rate.")
RATE_PER_1000 = _("Death rate per 1,000")
POPULATION = _("Population")
YEARLY_DEATHS = _("Deaths a year")
EQUAL_COMPLETENESS = _("Deaths are registered, and people counted, equally well in all the areas.")
EXPECTED_DEATHS = _("Expected deaths")
DEATH_SHARE = _("Share of the deaths")
BIRTHS_AT_AGE_0 = _("Births stand for the population under age 1, except in the total.")
_MOST_PRINTED_ROWS = 25


def place_for(rows: int) -> Literal["annex", "workbook"]:
    return "annex" if rows <= _MOST_PRINTED_ROWS else "workbook"


def add_expected_deaths(result: Result, expected: Array, ages: Ages) -> Array:
    """Returns their shares by age."""
    shares = divide(expected, expected.sum(axis=-1, keepdims=True))
    result.add("expected_deaths", expected.sum(axis=-1))
    result.add("expected_deaths", expected, ages.labels)
    result.add("expected_death_share", shares, ages.labels)
    return shares


def plotted_ages(ages: Ages) -> Array:
    """Gives the middle of each closed group, and the age five years into an open one."""
    return ages.starts + np.where(np.isinf(ages.widths), 5, ages.widths / 2)
