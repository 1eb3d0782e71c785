"""Preston's (1983) integrated system: birth rate, mortality and true age distribution from two censuses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.lines import Line, least_squares
from cabalidad.demography.variable_r.growth import Growth

Fit = Literal["group_means", "least_squares"]
Point = tuple[Array, Array]


@checked
@dataclass(frozen=True, eq=False)
class IntegratedSystem:
    """`ages`, `x` and `survival` run from age 5 to the end of the standard; `y` stops where the data do."""

    ages: Array
    x: Array
    y: Array
    line: Line
    young_mean: Point
    old_mean: Point
    p5: Array

    @property
    def birth_rate(self) -> Array:
        return divide(1, self.line.intercept)

    @property
    def level_k(self) -> Array:
        """The odds of dying, over those of the standard."""
        return divide(self.line.slope, self.line.intercept)

    @property
    def survival(self) -> Array:
        """p(a), from birth."""
        return divide(over_ages(self.p5), 1 + over_ages(self.level_k) * self.x)

    def years_from_five(self, open_e: ArrayLike) -> Array:
        """L(x) from age 5, by trapezoids. The last group is open, with life expectancy `open_e`."""
        p = self.survival
        closed = np.diff(self.ages) * (p[..., :-1] + p[..., 1:]) / 2
        return np.concatenate([closed, p[..., -1:] * over_ages(open_e)], axis=-1)

    def e5(self, open_e: ArrayLike) -> Array:
        return divide(self.years_from_five(open_e).sum(axis=-1), self.survival[..., 0])

    @checked
    def table_years(self, open_e: ArrayLike, child_odds: Array) -> Array:
        """L(x) from birth. `child_odds` are the standard's odds of dying by ages 1 to 4, over those of dying by 5.

        Five-year groups use only the first of them.
        """
        p5 = self.survival[..., :1]
        p = np.concatenate([1 / (1 + child_odds * (divide(1, p5) - 1)), p5], axis=-1)
        infants = 0.3 + 0.7 * p[..., :1]
        if self.ages[1] - self.ages[0] == 1:
            children = np.concatenate([infants, (p[..., :-1] + p[..., 1:]) / 2], axis=-1)
        else:
            children = infants + 1.5 * p[..., :1] + 2.5 * p5
        return np.concatenate([children, self.years_from_five(open_e)], axis=-1)


@checked
def preston_integrated(
    growth: Growth,
    reaching: Array,
    standard_odds: Array,
    p5: ArrayLike = 1.0,
    *,
    beta: float = 1.0,
    fit: Fit = "group_means",
    young_ages: Sequence[int] = (5, 30),
    old_ages: Sequence[int] = (45, 70),
) -> IntegratedSystem:
    """Fits the line whose intercept is 1 / birth rate. `growth` starts at age 0.

    `reaching` is c(a), the people who reach an exact age over all person-years. It and `standard_odds` start at age 5
    and go in steps of the groups' width. With `p5`, survival to age 5, the odds are ls(5)/ls(a) - 1: equation 7.
    Without it they are ls(0)/ls(a) - 1: equation 6. Least squares take every point from the first of `young_ages` to
    the last of `old_ages`.
    """
    ages = 5 + growth.width * np.arange(standard_odds.shape[-1], dtype=float)
    count, at_five = reaching.shape[-1], 5 // growth.width
    x = standard_odds**beta
    y = divide(over_ages(p5) * np.exp(-growth.to_start[..., at_five : at_five + count]), reaching)

    def points(first: int, last: int) -> Point:
        chosen = np.flatnonzero((ages[:count] >= first) & (ages[:count] <= last))
        if not len(chosen):
            raise ValueError(f"there is no point between ages {first} and {last}")
        return x[..., chosen], y[..., chosen]

    def mean_point(first: int, last: int) -> Point:
        across, up = points(first, last)
        return across.mean(axis=-1), up.mean(axis=-1)

    young, old = mean_point(*young_ages), mean_point(*old_ages)
    if fit == "group_means":
        slope = divide(old[1] - young[1], old[0] - young[0])
        line = Line(young[1] - slope * young[0], slope)
    else:
        line = least_squares(*points(young_ages[0], old_ages[1]))
    return IntegratedSystem(ages, x, y, line, young, old, np.asarray(p5, dtype=float))
