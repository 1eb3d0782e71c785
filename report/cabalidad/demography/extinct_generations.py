"""The population rebuilt from the deaths above each age. Groups are of five years, the last one open."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, log, over_ages
from cabalidad.demography.intercensal import mean_growth_factor
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.open_interval import entries_per_death, expectancy_at_level, level_from_deaths
from cabalidad.demography.roots import falling_root

LARGEST_DELTA = 0.05
_CURVED_FROM = 60
_DELTA_STEP = 0.002
_NODES = 7
_YEARS_LEFT = 30
"""A ratio grows about as exp(δ·years left to live). Taking out a middling value leaves less to interpolate."""


class SegEstimate(NamedTuple):
    """The population that the method of synthetic extinct generations rebuilds from the deaths.

    Attributes
    ----------
    growth : ndarray, shape (..., groups)
        The growth rates that were used, net of migration and with δ, per 1 and per year.
    open_e : ndarray, shape (...)
        The life expectancy at the open age that was used, in years.
    at_age : ndarray, shape (..., groups)
        N(x), the people who reached the start of each group during the period.
    population : ndarray, shape (..., groups - 1)
        The person-years lived in each closed group.
    ratio : ndarray, shape (..., ratios)
        The rebuilt over the counted person-years, at `ExtinctGenerations.ratio_ages`. Each estimates completeness.

    References
    ----------
    Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221.

    Examples
    --------
    Without growth, those who reach an age are all those who die above it.

    >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
    >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, open_e=2.5)
    >>> seg.rebuild().at_age
    array([320., 240., 160.,  80.])
    """

    growth: Array
    open_e: Array
    at_age: Array
    population: Array
    ratio: Array


Rebuilt = SegEstimate
"""This is the first release's name for `SegEstimate`."""


@checked
@dataclass(frozen=True, eq=False)
class ExtinctGenerations:
    """The data of the method of synthetic extinct generations (SEG), which measures completeness of death registration.

    The groups are five years wide, and the last is open. All counts are totals over the same period.

    Parameters
    ----------
    deaths : array_like, shape (..., groups)
        The registered deaths.
    person_years : array_like, shape (..., groups)
        The person-years lived, as the censuses give them.
    growth : array_like, shape (..., groups)
        The growth rate of each group, per 1 and per year.
    open_e : array_like of shape (...), or ModelFamily
        The life expectancy at the open age, in years. Given a family of model tables, it is read from the table with
        the same ratio of deaths at 10-39 to deaths at 40-59.
    migrants : array_like, shape (..., groups), default 0
        The immigrants less the emigrants.
    first_age : int, default 0
        The start of the first group, in years.
    span : {5, 10}, default 10
        The years of age that each ratio covers. The paper has ten.
    gompertz_slope : float or None, default 0.10
        The yearly rise of log mortality within the groups from 60 up. With None, numbers fall in a straight line
        within those groups, as they do in the younger ones.

    References
    ----------
    Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221:
    N(x) = N(x+5)·exp(5·r(x)) + D(x)·exp(2.5·r(x)), starting at the open age A from
    N(A) = D(A+)·(exp(z) - z²/6), with z = r(A+)·e(A).

    Bennett and Horiuchi (1984), *Demography* 21(2): 217-233, read e(A) from a model table.

    Examples
    --------
    In this stationary population 100 people die in each group, and 80 of them are registered.

    >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
    >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, open_e=2.5)
    >>> seg.rebuild().ratio
    array([0.8, 0.8])
    """

    deaths: Array
    person_years: Array
    growth: Array
    open_e: ArrayLike | ModelFamily
    migrants: ArrayLike = 0.0
    first_age: int = 0
    span: Literal[5, 10] = 10
    gompertz_slope: float | None = 0.10

    @property
    def ratio_ages(self) -> Array:
        """Each ratio is filed under the centre of its ten-year span, or the start of its five-year group."""
        starts = self.first_age + 5.0 * np.arange(self.deaths.shape[-1] - 1)
        return starts[1:] if self.span == 10 else starts

    def rebuild(self, delta: ArrayLike = 0.0) -> SegEstimate:
        """Rebuilds the population from the deaths, and compares it with the one that was counted.

        Parameters
        ----------
        delta : array_like, shape (...), default 0
            A constant δ that is added to every growth rate, per 1 and per year.

        Returns
        -------
        SegEstimate
            The rebuilt population and its ratios to the counted one.

        References
        ----------
        Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221:
        the person-years of a group are 2.5·(N(x) + N(x+5)).

        Examples
        --------
        Four fifths of the deaths rebuild four fifths of the person-years of a stationary population.

        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, open_e=2.5)
        >>> seg.rebuild().population
        array([1400., 1000.,  600.])
        """
        migration_rate = divide(self.migrants, np.where(self.person_years == 0, np.inf, self.person_years))
        growth = self.growth - migration_rate + over_ages(delta)
        open_e = self._open_e(growth)
        at_open_age = self.deaths[..., -1] * entries_per_death(growth[..., -1], open_e)
        at_age = survivors_from_deaths(self.deaths, growth, at_open_age)
        population = 2.5 * (at_age[..., :-1] + at_age[..., 1:])
        if self.gompertz_slope is not None:
            old = max(0, (_CURVED_FROM - self.first_age) // 5)
            curved = _gompertz_years(at_age[..., old:], growth[..., old:-1], self.gompertz_slope)
            population[..., old:] = np.where(np.isnan(curved), population[..., old:], curved)
        rebuilt, counted = population, self.person_years[..., :-1]
        if self.span == 10:
            rebuilt, counted = (people[..., :-1] + people[..., 1:] for people in (rebuilt, counted))
        return SegEstimate(growth, open_e, at_age, population, divide(rebuilt, counted))

    def levelling_delta(self, used: slice | Mask, start: ArrayLike = 0.0) -> Array:
        """Finds the constant δ that, added to every growth rate, leaves the ratios without a trend by age.

        Parameters
        ----------
        used : slice, or array_like of bool with shape (..., ratios)
            The ratios to be levelled, by their positions in `ratio_ages`. A mask may differ between populations.
        start : array_like, shape (...), default 0
            A first guess of δ. One that is near the answer saves steps.

        Returns
        -------
        ndarray, shape (...)
            The δ to add to the growth rates, per 1 and per year, or NaN if none within ±0.05 levels the ratios.

        References
        ----------
        Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221:
        δ stands for a change in census coverage. Here it makes the least-squares slope of the ratios on age zero.

        Examples
        --------
        A stationary population is given growth rates of 0.01, and δ takes that error back.

        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0.01] * 4, open_e=2.5)
        >>> print(seg.levelling_delta(slice(None)).round(6))
        -0.01
        """
        ages = self.ratio_ages
        shape = np.broadcast_shapes(self.deaths.shape, self.person_years.shape, self.growth.shape)
        kept = np.isin(ages, ages[used]) if isinstance(used, slice) else used
        kept = np.broadcast_to(kept, (*shape[:-1], len(ages)))
        centred = ages - over_ages((kept * ages).sum(axis=-1) / kept.sum(axis=-1))

        def drift(delta: Array, rows: Mask) -> Array:
            ratio = np.where(kept[rows], self._some(rows, shape).rebuild(delta).ratio, 0)
            # Relative to the ratios' size, their slope is nearly a straight line in δ.
            return divide((ratio * centred[rows]).sum(axis=-1), ratio.sum(axis=-1))

        first = np.broadcast_to(np.nan_to_num(np.asarray(start, float)), shape[:-1])
        return falling_root(drift, first, _DELTA_STEP, -LARGEST_DELTA, LARGEST_DELTA)

    def by_delta(self) -> "RatiosByDelta":
        """Approximates the ratios as functions of δ, so that many ranges of ages can be tried quickly.

        Returns
        -------
        RatiosByDelta
            A stand-in for `rebuild(delta).ratio` that is good to about 0.2%.

        References
        ----------
        Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221, give the ratios.
        The approximation is our own: it interpolates them between seven values of δ.

        Examples
        --------
        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, open_e=2.5)
        >>> seg.by_delta().at(0, slice(None)).round(3)
        array([0.8, 0.8])
        """
        nodes = np.polynomial.chebyshev.chebpts1(_NODES)
        ratios = np.stack([self.rebuild(delta).ratio * np.exp(-_YEARS_LEFT * delta) for delta in LARGEST_DELTA * nodes])
        to_powers = np.linalg.inv(np.vander(nodes))
        return RatiosByDelta(np.einsum("kn,n...->k...", to_powers, ratios))

    def first_census_times(self, factor: ArrayLike, years: float, geometric: bool = False) -> "ExtinctGenerations":
        """Gives the same data as they would be had the first census counted more people, or fewer.

        Parameters
        ----------
        factor : array_like, shape (...)
            What the first census is multiplied by, such as the coverage of the second census over that of the first.
        years : float
            The years between the censuses.
        geometric : bool, default False
            Whether the person-years are the geometric mean of the censuses, and not their logarithmic mean.

        Returns
        -------
        ExtinctGenerations
            The data with other growth rates and person-years.

        References
        ----------
        Hill, You and Choi (2009), *Demographic Research* 21: 235-254: every growth rate falls by ln(factor) / years.

        Examples
        --------
        A first census that is 1% larger takes about 0.001 from ten years' growth rates.

        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, open_e=2.5)
        >>> seg.first_census_times(1.01, years=10).growth.round(4)
        array([-0.001, -0.001, -0.001, -0.001])
        """
        scale = over_ages(factor)
        growth = self.growth - log(scale) / years
        if geometric:
            return replace(self, growth=growth, person_years=self.person_years * np.sqrt(scale))
        change = scale * mean_growth_factor(growth * years) / mean_growth_factor(self.growth * years)
        return replace(self, growth=growth, person_years=self.person_years * change)

    @checked
    def level_deaths(self, growth: Array) -> Array:
        """Frees the deaths at ages 10 to 59 of the effect of growth, so that a level of mortality can be read.

        Parameters
        ----------
        growth : array_like, shape (..., groups)
            The growth rate of each group, per 1 and per year.

        Returns
        -------
        ndarray, shape (..., 10)
            The deaths of the life table at 10-14 … 55-59, on an arbitrary scale.

        References
        ----------
        Bennett and Horiuchi (1984), *Demography* 21(2): 217-233:
        d(x) = D(x)·exp(5·(the sum of r below x) + 2.5·r(x)).

        Examples
        --------
        Without growth, the deaths are those of the life table already.

        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations(range(13), [1000] * 13, [0] * 13, open_e=15)
        >>> seg.level_deaths(seg.growth)
        array([ 2.,  3.,  4.,  5.,  6.,  7.,  8.,  9., 10., 11.])
        """
        groups = slice((10 - self.first_age) // 5, (60 - self.first_age) // 5)
        rates = growth[..., groups]
        return self.deaths[..., groups] * np.exp(5 * np.cumsum(rates, axis=-1) - 2.5 * rates)

    def _open_e(self, growth: Array) -> Array:
        if not isinstance(self.open_e, ModelFamily):
            return np.broadcast_to(np.asarray(self.open_e, float), growth.shape[:-1])
        open_age = self.first_age + 5 * (self.deaths.shape[-1] - 1)
        if self.first_age > 10 or open_age < 60:
            raise ValueError("open_e can be read from a model only with closed groups from 10 to 59")
        return expectancy_at_level(self.open_e, level_from_deaths(self.level_deaths(growth), self.open_e), open_age)

    def _some(self, rows: Mask, shape: tuple[int, ...]) -> "ExtinctGenerations":
        deaths, person_years, growth, migrants = (
            np.broadcast_to(np.asarray(array), shape)[rows]
            for array in (self.deaths, self.person_years, self.growth, self.migrants)
        )
        open_e = self.open_e
        if not isinstance(open_e, ModelFamily):
            open_e = np.broadcast_to(np.asarray(open_e), shape[:-1])[rows]
        return replace(self, deaths=deaths, person_years=person_years, growth=growth, migrants=migrants, open_e=open_e)


@checked
@dataclass(frozen=True, eq=False)
class RatiosByDelta:
    """The ratios of the method of extinct generations as functions of δ. `ExtinctGenerations.by_delta` makes them.

    Parameters
    ----------
    coefficients : array_like, shape (powers, ..., ratios)
        The polynomials in δ/0.05 that give each ratio over exp(30·δ), with the highest power first.

    References
    ----------
    Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221, give the ratios.
    The polynomials are our own approximation.

    Examples
    --------
    >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
    >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, open_e=2.5)
    >>> seg.by_delta().at(0, slice(None)).round(3)
    array([0.8, 0.8])
    """

    coefficients: Array

    @checked
    def at(self, delta: Array, used: slice) -> Array:
        """Gives the ratios that result when δ is added to every growth rate.

        Parameters
        ----------
        delta : array_like, shape (...)
            The constant δ, per 1 and per year.
        used : slice
            The ratios wanted, by their positions in `ExtinctGenerations.ratio_ages`.

        Returns
        -------
        ndarray, shape (..., ratios used)
            The rebuilt over the counted person-years, or NaN for a δ beyond ±0.05.

        References
        ----------
        Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221, with r(x) + δ in place of r(x).

        Examples
        --------
        With its error of 0.01 in the growth rates taken back, this population shows its true completeness of 0.8.

        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0.01] * 4, open_e=2.5)
        >>> seg.by_delta().at(-0.01, slice(None)).round(3)
        array([0.8, 0.8])
        """
        scaled = np.where(abs(delta) <= LARGEST_DELTA, delta / LARGEST_DELTA, np.nan)
        return _polynomial(self.coefficients[..., used], over_ages(scaled)) * over_ages(np.exp(_YEARS_LEFT * delta))

    def levelling_delta(self, used: slice, start: ArrayLike = 0.0) -> Array:
        """Finds the δ that leaves the approximate ratios without a trend by age.

        Parameters
        ----------
        used : slice
            The ratios wanted, by their positions in `ExtinctGenerations.ratio_ages`.
        start : array_like, shape (...), default 0
            A first guess of δ. One that is near the answer saves steps.

        Returns
        -------
        ndarray, shape (...)
            The δ to add to the growth rates, per 1 and per year, or NaN if none within ±0.05 levels the ratios.

        References
        ----------
        Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221:
        δ stands for a change in census coverage. Here it makes the least-squares slope of the ratios on age zero.

        Examples
        --------
        A stationary population is given growth rates of 0.01, and δ takes that error back.

        >>> from cabalidad.demography.extinct_generations import ExtinctGenerations
        >>> seg = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0.01] * 4, open_e=2.5)
        >>> print(seg.by_delta().levelling_delta(slice(None)).round(4))
        -0.01
        """
        run = self.coefficients[..., used]
        centred = np.arange(run.shape[-1]) - (run.shape[-1] - 1) / 2
        slope, size = np.einsum("...a,a->...", run, centred), np.einsum("...a->...", run)

        def drift(delta: Array, rows: Mask) -> Array:
            return divide(*(_polynomial(polynomial[:, rows], delta / LARGEST_DELTA) for polynomial in (slope, size)))

        first = np.broadcast_to(np.nan_to_num(np.asarray(start, float)), size.shape[1:])
        return falling_root(drift, first, _DELTA_STEP, -LARGEST_DELTA, LARGEST_DELTA)


@checked
def survivors_from_deaths(deaths: Array, growth: Array, at_open_age: Array) -> Array:
    """Rebuilds the number of people who reach each exact age from the deaths above it.

    Parameters
    ----------
    deaths : array_like, shape (..., groups)
        The deaths in five-year groups, the last of them open.
    growth : array_like, shape (..., groups)
        The growth rate of each group, per 1 and per year.
    at_open_age : array_like, shape (...)
        The people who reach the open age, over the same period as the deaths.

    Returns
    -------
    ndarray, shape (..., groups)
        N(x), the people who reach the start of each group.

    References
    ----------
    Bennett and Horiuchi (1981), *Population Index* 47(2): 207-221:
    N(x) = N(x+5)·exp(5·r(x)) + D(x)·exp(2.5·r(x)).

    Examples
    --------
    Without growth, those who reach an age are all those who die above it.

    >>> from cabalidad.demography.extinct_generations import survivors_from_deaths
    >>> survivors_from_deaths([10, 20, 70], [0, 0, 0], at_open_age=70)
    array([100.,  90.,  70.])
    """
    half = np.exp(2.5 * growth[..., :-1])
    at_age = np.empty(np.broadcast_shapes(deaths.shape, growth.shape, over_ages(at_open_age).shape))
    at_age[..., -1] = at_open_age
    for group in reversed(range(half.shape[-1])):
        at_age[..., group] = (at_age[..., group + 1] * half[..., group] + deaths[..., group]) * half[..., group]
    return at_age


@checked
def preston_coale_population(deaths: Array, growth_rate: ArrayLike, open_e: ArrayLike) -> tuple[Array, Array]:
    """Rebuilds the stable population that has these deaths.

    Parameters
    ----------
    deaths : array_like, shape (..., groups)
        The deaths in five-year groups, the last of them open.
    growth_rate : array_like, shape (...)
        The growth rate, per 1 and per year.
    open_e : array_like, shape (...)
        The life expectancy at the open age, in years.

    Returns
    -------
    at_age : ndarray, shape (..., groups)
        N(x), the people who reach the start of each group.
    population : ndarray, shape (..., groups)
        The people in each group, if the deaths are those of one year.

    References
    ----------
    Preston, Coale, Trussell and Weinstein (1980), *Population Index* 46(2): 179-202:
    N(x) = N(x+5)·exp(5r) + D(x)·exp(2.5r) and P(x) = 2.5·(N(x) + N(x+5)). In the open group,
    N(A) = D(A+)·(1 + r·e) and P(A+) = N(A)·e·(1 - 2·r·e/3).

    Examples
    --------
    Without growth, the 70 people who reach the open age each year, and live 10 more, make a group of 700.

    >>> from cabalidad.demography.extinct_generations import preston_coale_population
    >>> preston_coale_population([10, 20, 70], growth_rate=0, open_e=10)
    (array([100.,  90.,  70.]), array([475., 400., 700.]))
    """
    z = np.asarray(growth_rate, float) * np.asarray(open_e, float)
    growth = over_ages(growth_rate) * np.ones(deaths.shape[-1])
    at_age = survivors_from_deaths(deaths, growth, deaths[..., -1] * (1 + z))
    in_open_group = at_age[..., -1] * np.asarray(open_e, float) * (1 - 2 / 3 * z)
    return at_age, np.concatenate([2.5 * (at_age[..., :-1] + at_age[..., 1:]), over_ages(in_open_group)], axis=-1)


@checked
def shifted_ratio(rebuilt: Array, counted: Array) -> Array:
    """Compares the rebuilt and the counted population as if every age at death were overstated by five years.

    The ratio is below 1 even with perfect data, so it is a diagnostic and not an estimate of completeness.

    Parameters
    ----------
    rebuilt : array_like, shape (..., groups)
        The population rebuilt from the deaths, in five-year groups with the last one open.
    counted : array_like, shape (..., groups)
        The population of the census in the same groups.

    Returns
    -------
    ndarray, shape (..., groups - 1)
        The ratio at the start of each closed group.

    References
    ----------
    Mina Valdés, *La integridad del registro de defunciones adultas en México: 1930-1980*, Cuadro 9: the rebuilt
    people above x + 5 over the counted people above x.

    Examples
    --------
    >>> from cabalidad.demography.extinct_generations import shifted_ratio
    >>> shifted_ratio([50, 30, 20], [50, 30, 20])
    array([0.5, 0.4])
    """
    return divide(from_age_up(rebuilt)[..., 1:], from_age_up(counted)[..., :-1])


def _gompertz_years(at_age: Array, growth: Array, slope: float) -> Array:
    """Adds up one-year trapezoids, as the paper did for Sweden. It gives NaN where nobody outlives a group."""
    start, end = at_age[..., :-1], at_age[..., 1:]
    hazard = (log(divide(end, start)) + 5 * growth) / np.expm1(5 * slope)
    inner = sum(np.exp(hazard * np.expm1(slope * year) - growth * year) for year in range(1, 5))
    return start * (0.5 + inner) + end / 2


def _polynomial(coefficients: Array, x: Array) -> Array:
    total = coefficients[0] * x
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= x
    return total + coefficients[-1]
