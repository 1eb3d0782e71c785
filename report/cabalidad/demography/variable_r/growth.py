"""Growth rates by age, cumulated into the weights that make any population stationary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, over_ages

OPEN_GROUP_REACH = 0.75
"""People in an open group are past its start by about this share of the life expectancy there."""


@checked
@dataclass(frozen=True, eq=False)
class Growth:
    """Yearly growth rates of groups `width` years wide, from age `first` up. Add net emigration to them if it is known.

    With `open_e`, the life expectancy at its start, the last group is open. Without it every group is closed.
    """

    rates: Array
    width: int
    open_e: ArrayLike | None = None
    first: int = 0

    @property
    def starts(self) -> Array:
        return self.first + self.width * np.arange(self.rates.shape[-1], dtype=float)

    @property
    def closed(self) -> slice:
        """Picks the closed groups along the age axis."""
        return slice(None if self.open_e is None else -1)

    @property
    def middles(self) -> Array:
        """Of the closed groups."""
        return self.starts[self.closed] + self.width / 2

    @cached_property
    def to_start(self) -> Array:
        """S(x): the rates cumulated up to the start of each group."""
        return self.width * cumulated_below(self.rates)

    @cached_property
    def to_middle(self) -> Array:
        """Sm(x): the rates cumulated up to the mean age of each group."""
        reach = np.full(self.rates.shape, self.width / 2)
        if self.open_e is not None:
            reach[..., -1:] = OPEN_GROUP_REACH * over_ages(self.open_e)
        return self.to_start + reach * self.rates

    @property
    def open_factor(self) -> Array:
        """People who reach the open age for each one who leaves the open group (Bennett and Horiuchi 1981)."""
        if self.open_e is None:
            raise ValueError("there is no open group: give open_e")
        z = self.rates[..., -1] * np.asarray(self.open_e, dtype=float)
        return np.exp(z) - z**2 / 6

    @checked
    def stationary(self, counts: Array) -> Array:
        """What person-years, or events spread evenly over each group, would be in the stationary population."""
        return counts * np.exp(self.to_middle)

    @checked
    def per_birth(self, table_years: Array) -> Array:
        """Person-years lived in each group for every birth of the period, from L(x) of radix 1."""
        return table_years * np.exp(-self.to_middle)


@checked
def cumulated_below(values: Array) -> Array:
    """The sum of all younger groups."""
    return np.concatenate([np.zeros_like(values[..., :1]), np.cumsum(values[..., :-1], axis=-1)], axis=-1)


@checked
def reaching_exact_ages(person_years: Array, width: int) -> Array:
    """N(a) at each boundary between two of these groups, which must be closed."""
    return (person_years[..., :-1] + person_years[..., 1:]) / (2 * width)
