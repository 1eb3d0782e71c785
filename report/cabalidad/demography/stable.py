"""Mortality and completeness of death registration in a stable population."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages


class PartialRates(NamedTuple):
    """At each exact age between two closed groups."""

    reaching_age: Array
    birth_rate: Array
    death_rate: Array


@checked
def brass_partial_rates(population: Array, deaths: Array) -> PartialRates:
    """b(x) = N(x)/P(x+) and d(x) = D(x+)/P(x+), which lie on the line b = r + f·d.

    Brass (1975). Five-year groups, the last one open; yearly deaths. From groups 0-4 … A+, x runs from 5 to A-5.
    """
    reaching_age = (population[..., :-2] + population[..., 1:-1]) / 10
    above = from_age_up(population)[..., 1:-1]
    return PartialRates(reaching_age, divide(reaching_age, above), divide(from_age_up(deaths)[..., 1:-1], above))


@checked
def preston_weighted_shares(deaths: Array, growth_rate: ArrayLike, years_past_first_age: Array) -> Array:
    """The terms of S: each group's share of the deaths, times exp(r·(m - a)). Preston (1978)."""
    return _shares(deaths) * np.exp(over_ages(growth_rate) * years_past_first_age)


@checked
def preston_completeness(
    population: Array, deaths: Array, growth_rate: ArrayLike, years_past_first_age: Array
) -> Array:
    """c = [D(a+)/P(a+)]·(S - 1)/r, with its limit at r = 0.

    Preston (1978). The groups run from age a up; `years_past_first_age` is their mid-age less a.
    """
    rate = over_ages(growth_rate)
    years = np.where(rate == 0, years_past_first_age, divide(np.expm1(rate * years_past_first_age), rate))
    return divide(deaths.sum(axis=-1), population.sum(axis=-1)) * (_shares(deaths) * years).sum(axis=-1)


@checked
def carrier_discount(growth_rate: ArrayLike, mid_ages: Array) -> Array:
    """(1 - r)^m: the size of a cohort born m years ago, against today's. Carrier (1958)."""
    return (1 - over_ages(growth_rate)) ** mid_ages


@checked
def exponential_discount(growth_rate: ArrayLike, mid_ages: Array) -> Array:
    """exp(-r·m): the same under continuous growth."""
    return np.exp(-over_ages(growth_rate) * mid_ages)


@checked
def survival_from_deaths(life_table_deaths: Array) -> Array:
    """l(x)/l(a) at the start of each group, a being the start of the first. The last group is open."""
    above = from_age_up(life_table_deaths)
    return divide(above, above[..., :1])


@checked
def stationary_population(population: Array, growth_rate: ArrayLike, mid_ages: Array) -> Array:
    """P(x)·exp(r·m), which is proportional to the life table's L(x)."""
    return population / exponential_discount(growth_rate, mid_ages)


@checked
def stable_e5(stationary: Array, l5_divisor: float = 4.9) -> Array:
    """e(5) from the stationary population of the groups 5-9 and up. `l5_divisor` is 5L5/l(5); Méndez takes 4.9."""
    return divide(stationary.sum(axis=-1), stationary[..., 0] / l5_divisor)


def _shares(counts: Array) -> Array:
    return divide(counts, counts.sum(axis=-1, keepdims=True))
