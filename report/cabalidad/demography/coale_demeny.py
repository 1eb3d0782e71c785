"""Coale and Demeny's regional model life tables (1966; second edition 1983), from their regressions."""

from typing import Literal

import numpy as np

from cabalidad.demography import coefficients
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.survival_table import SurvivalTable, survivors_from_q

Edition = Literal[1966, 1983]
_TO_80 = np.array([0, 1, 2, 3, 4, *range(5, 81, 5)], dtype=float)


def coale_demeny_table(family: str, sex: str, female_index: Array, edition: Edition = 1966) -> SurvivalTable:
    """Gives the table of one sex, at ages 0, 1, 2, 3, 4, 5, 10 … 80 (1966) or … 110 (1983).

    `female_index` is the z that drives the regressions. The authors call it e10, but it is not the table's e(10).
    """
    index = _factor(family, sex, "index_intercept") + _factor(family, sex, "index_slope") * female_index
    q = _death_probabilities(family, sex, index)
    lx = survivors_from_q(q)
    child_lx, child_years = under_five(family, sex, q[..., 0], q[..., 1])
    ax = np.full(15, 2.5) if edition == 1966 else np.array([2.25, *[2.6] * 13, 2.5])
    adult_years = 5 * lx[..., 3:] + ax * lx[..., 2:-1] * q[..., 2:]
    l80 = lx[..., -1:]
    if edition == 1966:
        ages, old_lx, old_years = _TO_80, l80, l80 * (3.725 + 6.25 * l80)
    else:
        ages = np.append(_TO_80, range(85, 111, 5))
        old_lx, old_years = (l80 * part for part in _gompertz_past_80(family, sex, q[..., -1]))
    return SurvivalTable(
        ages,
        np.concatenate([child_lx, lx[..., 2:-1], old_lx], axis=-1),
        np.concatenate([child_years, adult_years, old_years], axis=-1),
    )


def under_five(family: str, sex: str, q0: Array, q1_4: Array) -> tuple[Array, Array]:
    """Gives l(x) and L(x) at single ages 0 to 4, from 1q0 and 4q1 by the family's separation factors."""

    def factor(name: str) -> float:
        return _factor(family, sex, name)

    a0 = np.where(q0 >= 0.1, factor("a0_high"), factor("a0_intercept") + factor("a0_slope") * q0)
    a1 = np.where(q0 >= 0.1, factor("a1_high"), factor("a1_intercept") + factor("a1_slope") * q0)
    l1 = 1 - q0
    l5 = l1 * (1 - q1_4)
    between = [l5 + (factor(f"w{x}") + factor(f"w{x}_slope") * np.maximum(0, 0.1 - q0)) * (l1 - l5) for x in (2, 3, 4)]
    lx = np.stack([np.ones_like(l1), l1, *between, l5], axis=-1)
    trapezoids = (lx[..., 1:-1] + lx[..., 2:]) / 2
    # The single years are scaled to add up to the 4L1 of the separation factor.
    years_1_4 = trapezoids * over_ages((4 * l5 + a1 * (l1 - l5)) / trapezoids.sum(axis=-1))
    return lx[..., :-1], np.concatenate([over_ages(l1 + a0 * q0), years_1_4], axis=-1)


def _factor(family: str, sex: str, name: str) -> float:
    return float(coefficients.column("coale_demeny_factors", name, family=family, sex=sex)[0])


def _death_probabilities(family: str, sex: str, index: Array) -> Array:
    a, b, c, d = (
        coefficients.column("coale_demeny", name, family=family, sex=sex)
        for name in ("linear_intercept", "linear_slope", "log_intercept", "log_slope")
    )
    z = over_ages(index)
    linear, logarithmic = a + b * z, 10 ** (c + d * z) / 10_000
    equal_slopes = (np.log10(b / (d * np.log(10))) + 4 - c) / d
    return np.where(linear > logarithmic, (linear + logarithmic) / 2, np.where(z < equal_slopes, linear, logarithmic))


def _gompertz_past_80(family: str, sex: str, q75: Array) -> tuple[Array, Array]:
    """Gives l(x) and L(x) at 80, 85 … 110+ for l(80) = 1, by trapezoids of a fifth of a year up to age 130."""
    mu_77 = q75 / (5 - 2.5 * q75)
    mu_105 = _factor(family, sex, "mu105_intercept") + _factor(family, sex, "mu105_slope") * q75
    k = over_ages(np.log(mu_105 / mu_77) / 27.5)
    mu_80 = over_ages(mu_77) * np.exp(2.5 * k)
    curve = np.exp(-mu_80 * np.expm1(k * np.linspace(0, 50, 251)) / k)
    starts = np.arange(0, 151, 25)
    return curve[..., starts], np.add.reduceat(0.1 * (curve[..., :-1] + curve[..., 1:]), starts, axis=-1)
