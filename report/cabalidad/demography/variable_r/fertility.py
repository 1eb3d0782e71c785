"""These functions estimate births and reproduction from growth rates by age.

In the formulas, n is the width of the groups, P(x) is the person-years of the group that starts at age x, and L(x) is
the life table's. S(x) and Sm(x) are the growth rates cumulated up to the start and the middle of that group, as
`growth.Growth` gives them.
"""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.variable_r.growth import Growth


class Reproduction(NamedTuple):
    """Reproduction says how far a generation of women replaces itself, as `net_reproduction` finds it.

    Attributes
    ----------
    shares : ndarray, shape (..., groups)
        The share v(x) of all births that occur to mothers in each group.
    daughters : ndarray, shape (..., groups)
        The daughters w(x) that a newborn girl can expect to bear in each group.
    nrr : ndarray, shape (...)
        The net reproduction rate, in daughters per newborn girl.
    mean_age : ndarray, shape (...)
        The mean age of childbearing in the stationary population, in years.
    """

    shares: Array
    daughters: Array
    nrr: Array
    mean_age: Array

    @checked
    def daughter_rates(self, table_years: Array) -> Array:
        """Compute the yearly rates at which women bear daughters.

        Parameters
        ----------
        table_years : array_like, shape (..., groups)
            The person-years L(x) of the women's life table, of radix 1.

        Returns
        -------
        ndarray, shape (..., groups)
            The daughters per woman and year, w(x) / L(x).

        Examples
        --------
        In this stationary population each newborn girl bears one daughter in the four years that she can expect to live
        at 25-29.

        >>> from cabalidad.demography.variable_r.fertility import net_reproduction
        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> reproduction = net_reproduction(Growth([0] * 6, width=5), births=[0, 0, 0, 0, 0, 100])
        >>> print(reproduction.daughter_rates([4] * 6)[-1])
        0.25
        """
        return np.where(self.daughters == 0, 0, divide(self.daughters, table_years))

    @checked
    def gross_from_survival(self, lx: Array, width: int) -> Array:
        """Approximate the gross reproduction rate from survival to the mean age of childbearing alone.

        Parameters
        ----------
        lx : array_like, shape (..., ages)
            The survivors of the women's life table, of radix 1, at the ages 0, `width`, 2·`width` and so on.
        width : int
            The step between those ages, in years.

        Returns
        -------
        ndarray, shape (...)
            The net reproduction rate over l(mean age), which is interpolated in a straight line.

        Examples
        --------
        If 80% of girls live to bear children, a stationary population needs 1.25 daughters from each of them.

        >>> from cabalidad.demography.variable_r.fertility import net_reproduction
        >>> from cabalidad.demography.variable_r.growth import Growth
        >>> reproduction = net_reproduction(Growth([0] * 6, width=5), births=[0, 0, 0, 0, 0, 100])
        >>> print(reproduction.gross_from_survival([1, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8], width=5))
        1.25
        """
        weights = np.maximum(0, 1 - abs(np.arange(lx.shape[-1]) - over_ages(self.mean_age) / width))
        return divide(self.nrr, np.where(weights > 0, weights * lx, 0).sum(axis=-1))


@checked
def birth_rate(growth: Growth, table_years: Array) -> Array:
    """Estimate the birth rate from the growth rates and a life table.

    Parameters
    ----------
    growth : Growth
        The growth rates and the layout of the age groups, which start at age 0.
    table_years : array_like, shape (..., groups)
        The life table's person-years L(x), of radix 1. The groups must cover all ages.

    Returns
    -------
    ndarray, shape (...)
        The births per person-year.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. It uses no shares of the
    population, so children missed equally by both censuses do no harm.

        birth rate = 1 / Σ exp(-Sm(x))·L(x)

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 4.

    Examples
    --------
    A stationary population in which everyone lives 50 years has a birth rate of 1/50.

    >>> from cabalidad.demography.variable_r.fertility import birth_rate
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> print(birth_rate(Growth([0] * 10, width=5), table_years=[5] * 10))
    0.02
    """
    return divide(1, growth.per_birth(table_years).sum(axis=-1))


@checked
def net_reproduction(growth: Growth, births: Array) -> Reproduction:
    """Estimate the net reproduction rate from women's growth rates and the ages of mothers, without a life table.

    Parameters
    ----------
    growth : Growth
        The growth rates of women and the layout of the age groups, which start at age 0.
    births : array_like, shape (..., groups)
        The births by the same groups of the mother's age. Only their shares matter, so any scale will do.

    Returns
    -------
    Reproduction
        The net reproduction rate, its parts by age and the mean age of childbearing.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own. With v(x) the share of the
    births in each group,

        NRR = Σ v(x)·exp(Sm(x))

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 9.

    Examples
    --------
    If a population doubles every 27.5 years and all mothers are that old, each girl has two daughters.

    >>> import numpy as np
    >>> from cabalidad.demography.variable_r.fertility import net_reproduction
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> growth = Growth([np.log(2) / 27.5] * 6, width=5)
    >>> print(net_reproduction(growth, births=[0, 0, 0, 0, 0, 100]).nrr.round(3))
    2.0
    """
    shares = divide(births, births.sum(axis=-1, keepdims=True))
    daughters = growth.stationary(shares)
    nrr = daughters.sum(axis=-1)
    mean_age = divide((daughters * (growth.starts + growth.width / 2)).sum(axis=-1), nrr)
    return Reproduction(shares, daughters, nrr, mean_age)


@checked
def renewal_sum(growth: Growth, table_years: Array, daughter_rates: Array) -> Array:
    """Test whether growth rates, mortality and fertility agree with one another.

    Parameters
    ----------
    growth : Growth
        The growth rates of women and the layout of the age groups, which start at age 0.
    table_years : array_like, shape (..., groups)
        The person-years L(x) of the women's life table, of radix 1.
    daughter_rates : array_like, shape (..., groups)
        The daughters f(x) born per woman and year, from an independent source.

    Returns
    -------
    ndarray, shape (...)
        The sum, which is 1 if the three agree.

    Notes
    -----
    The paper gives the relation for continuous ages, and this discrete form is our own.

        Σ exp(-Sm(x))·L(x)·f(x) = 1

    References
    ----------
    Preston, S. H. and Coale, A. J. (1982). Age structure, growth, attrition, and accession: a new synthesis. Population
    Index 48(2): 217–259. Equation 6.

    Examples
    --------
    A quarter of a daughter in each of the four years lived at 25-29 just keeps a population stationary.

    >>> from cabalidad.demography.variable_r.fertility import renewal_sum
    >>> from cabalidad.demography.variable_r.growth import Growth
    >>> print(renewal_sum(Growth([0] * 6, width=5), [4] * 6, daughter_rates=[0, 0, 0, 0, 0, 0.25]))
    1.0
    """
    return (growth.per_birth(table_years) * daughter_rates).sum(axis=-1)
