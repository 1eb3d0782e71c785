"""Migration, and the exits from a state such as marriage, from growth rates (Preston and Coale 1982)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, log, over_ages
from cabalidad.demography.variable_r.growth import Growth


class NetMigration(NamedTuple):
    """For the closed groups. A rate needs the next group, so the last is NaN, as is the first without births."""

    to_middle: Array
    """J(x): the rate cumulated over age, up to the middle of each group."""
    to_start: Array
    rates: Array
    """Arrivals less departures, per person-year."""


class StateTable(NamedTuple):
    survival: Array
    """The mean share of entrants still in the state, over each closed group of duration."""
    expected_duration: Array
    exits: Array
    """The chance that an entrant leaves by the given cause, in each group."""

    @property
    def exit_probability(self) -> Array:
        return self.exits.sum(axis=-1)


@checked
def net_migration(
    growth: Growth, person_years: Array, table_years: Array, births: ArrayLike | None = None
) -> NetMigration:
    """Equation 20. `growth` holds the growth rates alone, and `table_years` is L(x), of radix 1 if births are given."""
    expected = table_years if births is None else over_ages(births) * table_years
    to_middle = (log(divide(person_years, expected)) + growth.to_middle)[..., growth.closed]
    at_birth = np.full_like(to_middle[..., :1], np.nan if births is None else 0)
    to_start = np.concatenate([at_birth, (to_middle[..., :-1] + to_middle[..., 1:]) / 2], axis=-1)
    return NetMigration(to_middle, to_start, np.diff(to_start, append=np.nan, axis=-1) / growth.width)


@checked
def state_table(growth: Growth, person_years: Array, entrants: ArrayLike, exits: ArrayLike = np.nan) -> StateTable:
    """The life table of a state, from its stock by duration and the period's entrants: equations 21 and 23.

    For marriage the entrants are weddings and the exits divorces. For parity progression the stock is women by time
    since their last birth, the entrants are births of that order, and the exits are births of the next.
    """
    years = divide(growth.stationary(person_years), over_ages(entrants))
    leaving = divide(growth.stationary(np.asarray(exits, dtype=float)), over_ages(entrants))
    return StateTable(years[..., growth.closed] / growth.width, years.sum(axis=-1), leaving)
