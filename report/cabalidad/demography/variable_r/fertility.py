"""Births and reproduction from growth rates (Preston and Coale 1982)."""

from typing import NamedTuple

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.variable_r.growth import Growth


class Reproduction(NamedTuple):
    shares: Array
    """v(x): the share of all births that occur to mothers in each group."""
    daughters: Array
    """w(x): the daughters that a newborn girl can expect to bear in each group."""
    nrr: Array
    mean_age: Array
    """Of childbearing, in the stationary population."""

    @checked
    def daughter_rates(self, table_years: Array) -> Array:
        """Yearly rates of bearing daughters, given the women's L(x) of radix 1."""
        return np.where(self.daughters == 0, 0, divide(self.daughters, table_years))

    @checked
    def gross_from_survival(self, lx: Array, width: int) -> Array:
        """The gross rate, from survival to the mean age of childbearing alone. `lx` is at ages 0, width, 2·width …"""
        nearness = np.maximum(0, 1 - abs(np.arange(lx.shape[-1]) - over_ages(self.mean_age) / width))
        return divide(self.nrr, np.where(nearness > 0, nearness * lx, 0).sum(axis=-1))


@checked
def birth_rate(growth: Growth, table_years: Array) -> Array:
    """From L(x) of radix 1 at all ages: equation 4."""
    return divide(1, growth.per_birth(table_years).sum(axis=-1))


@checked
def net_reproduction(growth: Growth, births: Array) -> Reproduction:
    """From women's growth rates and births, on any scale, in the same groups of the mother's age: equation 9."""
    shares = divide(births, births.sum(axis=-1, keepdims=True))
    daughters = growth.stationary(shares)
    nrr = daughters.sum(axis=-1)
    mean_age = divide((daughters * (growth.starts + growth.width / 2)).sum(axis=-1), nrr)
    return Reproduction(shares, daughters, nrr, mean_age)


@checked
def renewal_sum(growth: Growth, table_years: Array, daughter_rates: Array) -> Array:
    """Equation 6: it is 1 when growth, mortality and the rates of bearing daughters agree."""
    return (growth.per_birth(table_years) * daughter_rates).sum(axis=-1)
