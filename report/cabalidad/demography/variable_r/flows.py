"""These functions estimate migration, and the exits from a state such as marriage, from growth rates.

In the formulas, n is the width of the groups, P(x) is the person-years of the group that starts at age x, and L(x) is
the life table's. S(x) and Sm(x) are the growth rates cumulated up to the start and the middle of that group, as
`growth.Growth` gives them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, log, over_ages
from cabalidad.demography.variable_r.growth import Growth


class NetMigration(NamedTuple):
    """Net migration is given for each closed age group, as `net_migration` finds it.

    Attributes
    ----------
    to_middle : ndarray, shape (..., closed groups)
        The rate of net migration cumulated over age up to the middle of each group, J(x).
    to_start : ndarray, shape (..., closed groups)
        The same up to the start of each group, Z(x).
    rates : ndarray, shape (..., closed groups)
        The arrivals less the departures, per person-year. The last is NaN, because a rate needs the next group. So is
        the first if no births were given.
    """

    to_middle: Array
    to_start: Array
    rates: Array


class StateTable(NamedTuple):
    """A state table is the life table of a state such as marriage, by duration, as `state_table` builds it.

    Attributes
    ----------
    survival : ndarray, shape (..., closed groups)
        The mean share of the entrants who are still in the state, over each closed group of duration.
    expected_duration : ndarray, shape (...)
        The years that an entrant can expect to stay.
    exits : ndarray, shape (..., groups)
        The probability that an entrant leaves by the given cause in each group.
    """

    survival: Array
    expected_duration: Array
    exits: Array

    @property
    def exit_probability(self) -> Array:
        """This is the probability that an entrant ever leaves by the given cause."""
        return self.exits.sum(axis=-1)


@checked
def net_migration(
    growth: Growth, person_years: Array, table_years: Array, births: ArrayLike | None = None
) -> NetMigration:
    """Estimate the rates of net migration by age from the growth rates and a life table.

    Parameters
    ----------
    growth : Growth
        The growth rates alone, without any migration added, in groups from age 0.
    person_years : array_like, shape (..., groups)
        The years P(x) lived in each group during the period.
    table_years : array_like, shape (..., groups)
        The life table's person-years L(x), which must be of radix 1 if `births` is given.
    births : array_like, shape (...), optional
        The births B of the period. Only the rate of the first group needs them.

    Returns
    -------
    NetMigration
        The rates, and their sums over age.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. Every error in the coverage of
    the censuses or in the life table is read as migration.

        J(x) = ln(P(x) / (B·L(x))) + Sm(x)
        Z(x) = (J(x - n) + J(x)) / 2,   Z(0) = 0
        rate(x) = (Z(x + n) - Z(x)) / n

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 20.

    Examples
    --------
    Nobody dies in this stationary population, and each cohort gains 1% a year by migration.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.flows import net_migration
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> person_years = 500 * np.exp(0.01 * np.array([2.5, 7.5, 12.5, 17.5]))
    >>> net_migration(Growth([0] * 4, width=5), person_years, [5] * 4, births=100).rates.round(3)
    array([0.01, 0.01, 0.01,  nan])
    """
    expected = table_years if births is None else over_ages(births) * table_years
    to_middle = (log(divide(person_years, expected)) + growth.to_middle)[..., growth.closed]
    at_birth = np.full_like(to_middle[..., :1], np.nan if births is None else 0)
    to_start = np.concatenate([at_birth, (to_middle[..., :-1] + to_middle[..., 1:]) / 2], axis=-1)
    return NetMigration(to_middle, to_start, np.diff(to_start, append=np.nan, axis=-1) / growth.width)


@checked
def state_table(growth: Growth, person_years: Array, entrants: ArrayLike, exits: ArrayLike = np.nan) -> StateTable:
    """Build the life table of a state, such as marriage, from its stock by duration and the period's entrants.

    For marriage, the entrants are weddings and the exits are divorces. For parity progression, the stock is women by
    the time since their last birth, the entrants are births of that order, and the exits are births of the next.

    Parameters
    ----------
    growth : Growth
        The growth rates of the stock, in groups of duration from 0.
    person_years : array_like, shape (..., groups)
        The years P(x) spent in the state at each duration during the period.
    entrants : array_like, shape (...)
        The entries M into the state during the period.
    exits : array_like, shape (..., groups), optional
        The period's exits by the cause of interest, at each duration. Without them, their probabilities are NaN.

    Returns
    -------
    StateTable
        Survival in the state, its expected duration, and the probabilities of leaving by that cause.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own.

        expected duration = Σ P(x)·exp(Sm(x)) / M
        exit probability  = Σ exits(x)·exp(Sm(x)) / M

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equations 21 and 23.

    Examples
    --------
    Of 100 marriages a year, half end in divorce after five years, and the others last ten.

    >>> from cabalidad.demography.variable_r.flows import state_table
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> marriages = state_table(Growth([0, 0], width=5), [500, 250], entrants=100, exits=[50, 0])
    >>> print(marriages.expected_duration, marriages.exit_probability)
    7.5 0.5
    """
    years = divide(growth.stationary(person_years), over_ages(entrants))
    leaving = divide(growth.stationary(np.asarray(exits, dtype=float)), over_ages(entrants))
    return StateTable(years[..., growth.closed] / growth.width, years.sum(axis=-1), leaving)
