"""The balance of each cohort between two censuses, as a linear function of the counts by age."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from cabalidad.demography.arrays import Array


@dataclass(frozen=True, eq=False)
class CohortMatrices:
    """Holds the matrices (age group, cohort) that turn five-year groups into cohorts.

    The last group and cohort are open.
    """

    ages: Array
    """These are the ages of the youngest member of each cohort at the first census."""
    at_first: Array
    at_second: Array
    during: Array
    """This matrix serves for events that are spread evenly over the interval."""
    drift: Array
    """This one is applied to the events times their yearly growth, and then added, since cohorts meet the older ages
    later.
    """


@cache
def cohorts(first_age: int, open_age: int, years: float) -> CohortMatrices:
    """Cohorts are whole groups at the second census, and are read elsewhere off a spline through the cumulated counts.

    The oldest reaches the open age on the day of the second census, so the open group never has to be split.
    """
    from scipy.interpolate import CubicSpline

    starts = np.arange(first_age, open_age + 1, 5.0)
    above = CubicSpline(starts, np.triu(np.ones((len(starts), len(starts)))))
    ages = starts[starts - years >= first_age - 0.5] - years
    moments = (np.arange(40) + 0.5) / 40 * years
    along = above(ages + moments[:, None])

    def closed(open_cohorts: Array) -> Array:
        return -np.diff(open_cohorts, append=0, axis=0).T

    return CohortMatrices(
        ages,
        closed(above(ages)),
        closed(above(ages + years)),
        closed(along.mean(axis=0)),
        closed((along * (moments - years / 2)[:, None, None]).mean(axis=0)),
    )
