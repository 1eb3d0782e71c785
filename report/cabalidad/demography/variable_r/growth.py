"""Growth rates by age, cumulated into the weights that make any population stationary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.open_interval import entries_per_death

OPEN_GROUP_REACH = 0.75
"""People in an open group are past its start by about this share of the life expectancy there."""


@checked
@dataclass(frozen=True, eq=False)
class Growth:
    """The growth rates of a population by age, which every variable-r function takes.

    Parameters
    ----------
    rates : array_like, shape (..., groups)
        The growth rate of each group, per 1 and per year. Add the rate of net emigration to it if that is known.
    width : int
        The width of the groups, in years.
    open_e : array_like, shape (...), optional
        The life expectancy at the start of the last group, in years. With it that group is open, and without it
        every group is closed.
    first : int, default 0
        The start of the first group, in years.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259:
    a count at age a, times the exponential of the growth rates cumulated up to a, is that of the stationary
    population with the same life table.

    Examples
    --------
    With the same rate r at every age, the rates cumulated to age a are r·a.

    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> growth = Growth([0.02, 0.02, 0.02], width=5)
    >>> growth.to_start, growth.to_middle
    (array([0. , 0.1, 0.2]), array([0.05, 0.15, 0.25]))
    """

    rates: Array
    width: int
    open_e: ArrayLike | None = None
    first: int = 0

    @property
    def starts(self) -> Array:
        """These are the exact ages at which the groups start, in years."""
        return self.first + self.width * np.arange(self.rates.shape[-1], dtype=float)

    @property
    def closed(self) -> slice:
        """This slice picks the closed groups along the age axis."""
        return slice(None if self.open_e is None else -1)

    @property
    def middles(self) -> Array:
        """These are the middles of the closed groups, in years of age."""
        return self.starts[self.closed] + self.width / 2

    @cached_property
    def to_start(self) -> Array:
        """S(x) is the sum of the rates over the years of age up to the start of each group."""
        return self.width * cumulated_below(self.rates)

    @cached_property
    def to_middle(self) -> Array:
        """Sm(x) is the sum of the rates over the years of age up to the mean age of each group."""
        reach = np.full(self.rates.shape, self.width / 2)
        if self.open_e is not None:
            reach[..., -1:] = OPEN_GROUP_REACH * over_ages(self.open_e)
        return self.to_start + reach * self.rates

    @property
    def open_factor(self) -> Array:
        """This many people reach the open age for each one who leaves the open group (Bennett and Horiuchi 1981)."""
        if self.open_e is None:
            raise ValueError("there is no open group: give open_e")
        return entries_per_death(self.rates[..., -1], self.open_e)

    @checked
    def stationary(self, counts: Array) -> Array:
        """Gives what person-years, or events spread evenly over each group, would be in the stationary population.

        Parameters
        ----------
        counts : array_like, shape (..., groups)
            The person-years or events of the period.

        Returns
        -------
        ndarray, shape (..., groups)
            The same counts freed of the effect of growth, on the scale of the period's births.

        References
        ----------
        Preston and Coale (1982), *Population Index* 48(2): 217-259: P(x)·exp(Sm(x)).

        Examples
        --------
        Where numbers by age fall only because of growth, the stationary population is level.

        >>> import numpy as np
        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> Growth([0.02] * 3, 5).stationary(500 * np.exp(-0.02 * np.array([2.5, 7.5, 12.5])))
        array([500., 500., 500.])
        """
        return counts * np.exp(self.to_middle)

    @checked
    def per_birth(self, table_years: Array) -> Array:
        """Gives the person-years that a population with this life table lives for each birth of the period.

        Parameters
        ----------
        table_years : array_like, shape (..., groups)
            The column nLx of a life table of radix 1.

        Returns
        -------
        ndarray, shape (..., groups)
            The person-years lived in each group, per birth.

        References
        ----------
        Preston and Coale (1982), *Population Index* 48(2): 217-259, equation 7:
        P(x) = B·exp(-Sm(x))·L(x).

        Examples
        --------
        Without growth, the population is that of the life table.

        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> Growth([0, 0], 5).per_birth([4.5, 4])
        array([4.5, 4. ])
        """
        return table_years * np.exp(-self.to_middle)


@checked
def cumulated_below(values: Array) -> Array:
    """Gives, for each age group, the sum of all the younger ones.

    Parameters
    ----------
    values : array_like, shape (..., groups)
        Any quantity by age.

    Returns
    -------
    ndarray, shape (..., groups)
        The sums in the same units, with 0 for the first group.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259, cumulate growth rates in this way:
    S(a) = n·(r(0) + … + r(a-n)).

    Examples
    --------
    >>> from cabalidad.demography.variable_r.growth import cumulated_below
    >>> cumulated_below([1, 2, 4])
    array([0., 1., 3.])
    """
    return np.concatenate([np.zeros_like(values[..., :1]), np.cumsum(values[..., :-1], axis=-1)], axis=-1)


@checked
def reaching_exact_ages(person_years: Array, width: int) -> Array:
    """Estimates how many people reach the age that divides each two neighbouring groups.

    Parameters
    ----------
    person_years : array_like, shape (..., groups)
        The person-years lived in closed groups of equal width.
    width : int
        The width of the groups, in years.

    Returns
    -------
    ndarray, shape (..., groups - 1)
        N(a), the people who reach each of those ages during the period.

    References
    ----------
    Preston and Coale (1982), *Population Index* 48(2): 217-259, in the discrete form
    N(a) = (P(a-n) + P(a)) / 2n.

    Examples
    --------
    With 500 people in every five-year group, 100 reach each age in a year.

    >>> from cabalidad.demography.variable_r.growth import reaching_exact_ages
    >>> reaching_exact_ages([500, 500, 500], width=5)
    array([100., 100.])
    """
    return (person_years[..., :-1] + person_years[..., 1:]) / (2 * width)
