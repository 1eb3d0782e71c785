"""The life table, as one object that may hold the tables of many populations."""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arguments import checked, rising_ages
from cabalidad.demography.arrays import Array, divide, from_age_up, sum_groups


@checked
@dataclass(frozen=True, eq=False)
class SurvivalTable:
    """A life table of radix 1 whose last age group is open, or a stack of such tables.

    The table holds l(x) and nLx, and derives its other columns from them. Whatever is unknown is NaN. So a table that
    stops at some age has an open group there whose nLx is NaN.

    Parameters
    ----------
    ages : array_like, shape (groups,)
        The exact age at which each group starts, in years.
    lx : array_like, shape (..., groups)
        The survivors to each of those ages, per 1 alive at the first.
    Lx : array_like, shape (..., groups)
        The person-years lived in each group, per 1 alive at the first age.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography: Measuring and Modeling Population Processes*:
    ndx = l(x) - l(x+n), nqx = ndx / l(x), nmx = ndx / nLx, T(x) = the sum of nLx from x up, and e(x) = T(x) / l(x).

    Examples
    --------
    A fifth of the children die at an average age of 2.5, and the rest live 50 years past age 5.

    >>> from cabalidad.demography.survival_table import SurvivalTable
    >>> table = SurvivalTable(ages=[0, 5], lx=[1, 0.8], Lx=[4.5, 40])
    >>> table.qx, table.ax, table.ex
    (array([0.2, 1. ]), array([ 2.5, 50. ]), array([44.5, 50. ]))
    """

    ages: Array
    lx: Array
    Lx: Array

    def __post_init__(self) -> None:
        # The ages often come from a constant of the package, which a caller must not be able to change through them.
        object.__setattr__(self, "ages", self.ages.copy())

    @property
    def dx(self) -> Array:
        """The column ndx holds the deaths in each group. All who reach the open group die in it."""
        return np.diff(-self.lx, append=0, axis=-1)

    @property
    def qx(self) -> Array:
        """The column nqx holds the probability of dying in each group, for those who reach it."""
        return divide(self.dx, self.lx)

    @property
    def mx(self) -> Array:
        """The column nmx holds the death rate of each group, per person and year."""
        return divide(self.dx, self.Lx)

    @property
    def ax(self) -> Array:
        """The column nax holds the mean years lived in each group by those who die in it."""
        by_survivors = np.concatenate([np.diff(self.ages) * self.lx[..., 1:], 0 * self.lx[..., :1]], axis=-1)
        return divide(self.Lx - by_survivors, self.dx)

    @property
    def Tx(self) -> Array:
        """The column T(x) holds the person-years lived from the start of each group on."""
        return from_age_up(self.Lx)

    @property
    def ex(self) -> Array:
        """The column e(x) holds the life expectancy at the start of each group, in years."""
        return divide(self.Tx, self.lx)

    def survivors(self, age: float) -> Array:
        """Gives l(x), the survivors to one of the table's ages.

        Parameters
        ----------
        age : float
            The start of one of the groups, in years. Any other age raises ValueError.

        Returns
        -------
        ndarray, shape (...)
            The survivors, per 1 alive at the first age.

        References
        ----------
        Preston, Heuveline and Guillot (2001): l(x+n) = l(x)·(1 - nqx).

        Examples
        --------
        >>> from cabalidad.demography.survival_table import SurvivalTable
        >>> print(SurvivalTable([0, 5], [1, 0.8], [4.5, 40]).survivors(5))
        0.8
        """
        return self.lx[..., self._at(age)]

    def person_years(self, start: float, end: float = np.inf) -> Array:
        """Gives the years lived between two of the table's ages: nLx, or T(x) if no end is given.

        Parameters
        ----------
        start : float
            The start of one of the groups, in years.
        end : float, default infinity
            The start of a later group, in years.

        Returns
        -------
        ndarray, shape (...)
            The person-years, per 1 alive at the first age.

        References
        ----------
        Preston, Heuveline and Guillot (2001): nLx = T(x) - T(x+n).

        Examples
        --------
        Rincón (1979, Cuadro 31) prints 3.91763 for ages 0-4 in the West female table of level 9.

        >>> from cabalidad.demography.model_tables import model_family
        >>> print(model_family("west", "female").at_level(9).person_years(0, 5).round(4))
        3.9176
        """
        stop = None if np.isinf(end) else self._at(end)
        return self.Lx[..., self._at(start) : stop].sum(axis=-1)

    def expectancy(self, age: float = 0) -> Array:
        """Gives e(x), the life expectancy at one of the table's ages.

        Parameters
        ----------
        age : float, default 0
            The start of one of the groups, in years.

        Returns
        -------
        ndarray, shape (...)
            The mean years left to live, or NaN where nobody reaches that age.

        References
        ----------
        Preston, Heuveline and Guillot (2001): e(x) = T(x) / l(x).

        Examples
        --------
        >>> from cabalidad.demography.survival_table import SurvivalTable
        >>> print(SurvivalTable([0, 5], [1, 0.8], [4.5, 40]).expectancy(5))
        50.0
        """
        return divide(self.person_years(age), self.survivors(age))

    def death_probability(self, start: float, end: float) -> Array:
        """Gives nqx, the probability that someone aged `start` dies before age `end`.

        Parameters
        ----------
        start, end : float
            The starts of two of the groups, in years.

        Returns
        -------
        ndarray, shape (...)
            The probability, per 1.

        References
        ----------
        Preston, Heuveline and Guillot (2001): nqx = 1 - l(x+n) / l(x).

        Examples
        --------
        United Nations (1990), *Step-by-Step Guide to the Estimation of Child Mortality*, has 0.10146 for q(5) in the
        West female table of level 17.

        >>> from cabalidad.demography.model_tables import model_family
        >>> print(model_family("west", "female").at_level(17).death_probability(0, 5).round(4))
        0.1015
        """
        return 1 - divide(self.survivors(end), self.survivors(start))

    dying = death_probability
    """This is the first release's name for `death_probability`."""

    @checked
    def regrouped(self, starts: Array) -> "SurvivalTable":
        """Gives the same table in wider groups, the last of which is open.

        Parameters
        ----------
        starts : array_like, shape (new_groups,)
            Some of the table's ages, in rising order and in years.

        Returns
        -------
        SurvivalTable
            The table with those groups, on the same radix.

        References
        ----------
        Preston, Heuveline and Guillot (2001): person-years add up over age groups, and l(x) stays as it is.

        Examples
        --------
        >>> from cabalidad.demography.survival_table import SurvivalTable
        >>> SurvivalTable([0, 1, 5], [1, 0.9, 0.8], [0.95, 3.4, 40]).regrouped([0, 5]).Lx
        array([ 4.35, 40.  ])
        """
        positions = [self._at(start) for start in rising_ages(starts)]
        return SurvivalTable(starts, self.lx[..., positions], sum_groups(self.Lx, self.ages, starts))

    def _at(self, age: float) -> int:
        found = np.flatnonzero(self.ages == float(age))
        if not len(found):
            raise ValueError(f"the table has no group that starts at age {age}")
        return int(found[0])


@checked
def survivors_from_q(q: Array) -> Array:
    """Chains the probabilities of dying of consecutive age groups into survivors.

    Parameters
    ----------
    q : array_like, shape (..., groups)
        The probability of dying in each group, per 1.

    Returns
    -------
    ndarray, shape (..., groups + 1)
        l(x) at the start of each group and at the end of the last, with 1 at the first age.

    References
    ----------
    Preston, Heuveline and Guillot (2001): l(x+n) = l(x)·(1 - nqx).

    Examples
    --------
    >>> from cabalidad.demography.survival_table import survivors_from_q
    >>> survivors_from_q([0.5, 0.5])
    array([1.  , 0.5 , 0.25])
    """
    return np.concatenate([np.ones((*q.shape[:-1], 1)), np.cumprod(1 - q, axis=-1)], axis=-1)
