"""The population rebuilt from the deaths above each age. Groups are of five years, the last one open."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, log, over_ages
from cabalidad.demography.intercensal import mean_growth_factor
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.open_interval import level_from_deaths
from cabalidad.demography.roots import falling_root

LARGEST_DELTA = 0.05
_CURVED_FROM = 60
_DELTA_STEP = 0.002
_NODES = 7
_YEARS_LEFT = 30
"""A ratio grows about as exp(δ·years left to live). Taking out a middling value leaves less to interpolate."""


class Rebuilt(NamedTuple):
    growth: Array
    """The rates used: net of migration, and with δ."""
    open_e: Array
    at_age: Array
    """People reaching the start of each group, the open one included."""
    population: Array
    """Of the closed groups."""
    ratio: Array
    """Rebuilt over counted population, at `ExtinctGenerations.ratio_ages`."""


@checked
@dataclass(frozen=True, eq=False)
class ExtinctGenerations:
    """Bennett and Horiuchi (1981, 1984). Deaths, person-years and net migrants are totals over the same period."""

    deaths: Array
    person_years: Array
    growth: Array
    open_e: ArrayLike | ModelFamily
    """Life expectancy at the open age; or the tables in which to find it, by the ratio of deaths at 10-39 to 40-59."""
    migrants: ArrayLike = 0.0
    first_age: int = 0
    span: Literal[5, 10] = 10
    """The years of age that each ratio covers. The paper has ten."""
    gompertz_slope: float | None = 0.10
    """Of mortality within the groups from 60 up. With None, numbers fall in a straight line there too."""

    @property
    def ratio_ages(self) -> Array:
        """The centres of the ten-year spans, or the starts of the five-year groups."""
        starts = self.first_age + 5.0 * np.arange(self.deaths.shape[-1] - 1)
        return starts[1:] if self.span == 10 else starts

    def rebuild(self, delta: ArrayLike = 0.0) -> Rebuilt:
        """`delta` is added to every growth rate."""
        migration_rate = divide(self.migrants, np.where(self.person_years == 0, np.inf, self.person_years))
        growth = self.growth - migration_rate + over_ages(delta)
        open_e = self._open_e(growth)
        z = growth[..., -1] * open_e
        at_age = survivors_from_deaths(self.deaths, growth, self.deaths[..., -1] * (np.exp(z) - z**2 / 6))
        population = 2.5 * (at_age[..., :-1] + at_age[..., 1:])
        if self.gompertz_slope is not None:
            old = max(0, (_CURVED_FROM - self.first_age) // 5)
            curved = _gompertz_years(at_age[..., old:], growth[..., old:-1], self.gompertz_slope)
            population[..., old:] = np.where(np.isnan(curved), population[..., old:], curved)
        rebuilt, counted = population, self.person_years[..., :-1]
        if self.span == 10:
            rebuilt, counted = (people[..., :-1] + people[..., 1:] for people in (rebuilt, counted))
        return Rebuilt(growth, open_e, at_age, population, divide(rebuilt, counted))

    def levelling_delta(self, used: slice | Mask, start: ArrayLike = 0.0) -> Array:
        """The δ, within ±0.05, that gives the ratios `used` a least-squares slope of zero against age.

        A mask may differ between populations. A `start` near the answer saves steps.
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
        """A cheap stand-in for `rebuild(delta).ratio`, for trying many age ranges. It is good to about 0.2%."""
        nodes = np.polynomial.chebyshev.chebpts1(_NODES)
        ratios = np.stack([self.rebuild(delta).ratio * np.exp(-_YEARS_LEFT * delta) for delta in LARGEST_DELTA * nodes])
        to_powers = np.linalg.inv(np.vander(nodes))
        return RatiosByDelta(np.einsum("kn,n...->k...", to_powers, ratios))

    def first_census_times(self, factor: ArrayLike, years: float, geometric: bool = False) -> "ExtinctGenerations":
        """The same data had the first census been `factor` times larger (Hill, You and Choi 2009).

        `geometric` tells that the person-years are the censuses' geometric mean, and not their logarithmic mean.
        """
        scale = over_ages(factor)
        growth = self.growth - log(scale) / years
        if geometric:
            return replace(self, growth=growth, person_years=self.person_years * np.sqrt(scale))
        change = scale * mean_growth_factor(growth * years) / mean_growth_factor(self.growth * years)
        return replace(self, growth=growth, person_years=self.person_years * change)

    @checked
    def level_deaths(self, growth: Array) -> Array:
        """Deaths at 10-14 … 55-59 freed of the effect of growth: those of the life table, on some scale."""
        groups = slice((10 - self.first_age) // 5, (60 - self.first_age) // 5)
        rates = growth[..., groups]
        return self.deaths[..., groups] * np.exp(5 * np.cumsum(rates, axis=-1) - 2.5 * rates)

    def _open_e(self, growth: Array) -> Array:
        if not isinstance(self.open_e, ModelFamily):
            return np.broadcast_to(np.asarray(self.open_e, float), growth.shape[:-1])
        open_age = self.first_age + 5 * (self.deaths.shape[-1] - 1)
        if self.first_age > 10 or open_age < 60:
            raise ValueError("open_e can be read from a model only with closed groups from 10 to 59")
        level = level_from_deaths(self.level_deaths(growth), self.open_e)
        return self.open_e.read(lambda table: table.expectancy(min(open_age, table.ages[-1])), level)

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
    """Ratios over exp(30·δ), as polynomials in δ/0.05. The first axis holds the coefficients, highest power first."""

    coefficients: Array

    @checked
    def at(self, delta: Array, used: slice) -> Array:
        """NaN for a δ beyond ±0.05."""
        scaled = np.where(abs(delta) <= LARGEST_DELTA, delta / LARGEST_DELTA, np.nan)
        return _polynomial(self.coefficients[..., used], over_ages(scaled)) * over_ages(np.exp(_YEARS_LEFT * delta))

    def levelling_delta(self, used: slice, start: ArrayLike = 0.0) -> Array:
        run = self.coefficients[..., used]
        centred = np.arange(run.shape[-1]) - (run.shape[-1] - 1) / 2
        slope, size = np.einsum("...a,a->...", run, centred), np.einsum("...a->...", run)

        def drift(delta: Array, rows: Mask) -> Array:
            return divide(*(_polynomial(polynomial[:, rows], delta / LARGEST_DELTA) for polynomial in (slope, size)))

        first = np.broadcast_to(np.nan_to_num(np.asarray(start, float)), size.shape[1:])
        return falling_root(drift, first, _DELTA_STEP, -LARGEST_DELTA, LARGEST_DELTA)


@checked
def survivors_from_deaths(deaths: Array, growth: Array, at_open_age: Array) -> Array:
    """N(x) = N(x+5)·exp(5r) + D(x)·exp(2.5r): people reaching each exact age, rebuilt from the deaths above it.

    Bennett and Horiuchi (1981), equation 6.
    """
    half = np.exp(2.5 * growth[..., :-1])
    at_age = np.empty(np.broadcast_shapes(deaths.shape, growth.shape, over_ages(at_open_age).shape))
    at_age[..., -1] = at_open_age
    for group in reversed(range(half.shape[-1])):
        at_age[..., group] = (at_age[..., group + 1] * half[..., group] + deaths[..., group]) * half[..., group]
    return at_age


@checked
def preston_coale_population(deaths: Array, growth_rate: ArrayLike, open_e: ArrayLike) -> tuple[Array, Array]:
    """People reaching the start of each group, and people in it, in the stable population that has these deaths.

    Preston, Coale, Trussell and Weinstein (1980), with their first-order forms for the open group.
    """
    z = np.asarray(growth_rate, float) * np.asarray(open_e, float)
    growth = over_ages(growth_rate) * np.ones(deaths.shape[-1])
    at_age = survivors_from_deaths(deaths, growth, deaths[..., -1] * (1 + z))
    in_open_group = at_age[..., -1] * np.asarray(open_e, float) * (1 - 2 / 3 * z)
    return at_age, np.concatenate([2.5 * (at_age[..., :-1] + at_age[..., 1:]), over_ages(in_open_group)], axis=-1)


@checked
def shifted_ratio(rebuilt: Array, counted: Array) -> Array:
    """Mina's allowance for ages overstated by five years: rebuilt people above x + 5 over people counted above x."""
    return divide(from_age_up(rebuilt)[..., 1:], from_age_up(counted)[..., :-1])


def _gompertz_years(at_age: Array, growth: Array, slope: float) -> Array:
    """By one-year trapezoids, which give the paper's Swedish figures. NaN where nobody reaches the end of a group."""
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
