"""Child mortality from the proportions dead among the children ever born (Brass 1964, and its successors).

The last axis runs over five-year groups of women from 15-19. A multiplier k turns a group's proportion dead into q(x),
the probability of dying by the age x that stands at the same place in CHILD_AGES. A group that a method does not
cover gives NaN. `p1_p2` and `p2_p3` are the ratios of the mean parities at 15-19, 20-24 and 25-29.
"""

from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, log, over_ages
from cabalidad.demography.family_standards import standard_survivors
from cabalidad.demography.model_tables import FamilyName, is_coale_demeny, model_family
from cabalidad.demography.survival_table import SurvivalTable

CHILD_AGES = (1, 2, 3, 5, 10, 15, 20, 25, 30, 35)
BrassSelector = Literal["p1_p2", "p2_p3", "mean_age"]


@checked
def brass_multipliers(selector: BrassSelector, value: ArrayLike) -> Array:
    """Interpolates in Brass's (1975) table, for women 15-19 to 60-64. Beyond the table, its edge is used."""
    column = partial(coefficients.column, "brass_child_multipliers")
    order = np.argsort(column(selector))
    entry = np.asarray(value, float)
    return np.stack([np.interp(entry, column(selector)[order], column(f"k{x}")[order]) for x in CHILD_AGES], axis=-1)


def sullivan_multipliers(family: str, p2_p3: ArrayLike) -> Array:
    """Sullivan (1972), table 3, for women 15-19 to 30-34. He gives none for the first group."""
    a, b = (np.append(np.nan, coefficients.column("sullivan", name, family=family)) for name in "ab")
    return a + b * over_ages(p2_p3)


def trussell_1975_multipliers(family: str, fertility: str, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    """Trussell (1975), for women 15-19 to 45-49. `fertility` is early or intermediate."""
    a, b, c, d, e = (coefficients.column("trussell_1975", name, family=family, fertility=fertility) for name in "abcde")
    first, second = over_ages(p1_p2), over_ages(p2_p3)
    return a * first + b * second + c * log(first) + d * log(second) + e


def trussell_multipliers(family: str, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    """United Nations (1983), Manual X, table 47, for women 15-19 to 45-49."""
    return _on_parity_ratios("trussell_manual_x", family, "abc", p1_p2, p2_p3)


def palloni_heligman_multipliers(family: str, p1_p2: ArrayLike, p2_p3: ArrayLike, mean_age: ArrayLike) -> Array:
    """Palloni and Heligman (1985), for women 15-19 to 45-49. `mean_age` is that of the mothers at birth."""
    d = coefficients.column("palloni_heligman", "d", family=family)
    return _on_parity_ratios("palloni_heligman", family, "abc", p1_p2, p2_p3) + d * over_ages(mean_age)


def child_years_before(family: str, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    """How long before the inquiry each q(x) held, if mortality has changed steadily.

    Manual X, table 48, for the Coale-Demeny families; Palloni and Heligman (1985) for those of the United Nations.
    """
    table = "trussell_manual_x" if is_coale_demeny(family) else "palloni_heligman"
    return _on_parity_ratios(table, family, "efg", p1_p2, p2_p3)


@checked
def levels_of_q(family: FamilyName, sex: str, q: Array) -> Array:
    """The level of the family's table that has each q(x). NaN outside the family."""
    tables = model_family(family, sex)
    ages = enumerate(CHILD_AGES[: q.shape[-1]])
    return np.stack([tables.level_of(partial(_dead_by, family, sex, age), q[..., at]) for at, age in ages], axis=-1)


@checked
def q_at_level(family: FamilyName, sex: str, age: int, level: ArrayLike) -> Array:
    """The probability of dying by one of CHILD_AGES in the family's table of each level."""
    return model_family(family, sex).read(partial(_dead_by, family, sex, age), level)


def _on_parity_ratios(table: str, family: str, names: str, p1_p2: ArrayLike, p2_p3: ArrayLike) -> Array:
    constant, first, second = (coefficients.column(table, name, family=family) for name in names)
    return constant + first * over_ages(p1_p2) + second * over_ages(p2_p3)


def _dead_by(family: str, sex: str, age: int, table: SurvivalTable) -> Array:
    if is_coale_demeny(family) or age not in (2, 3):
        return table.dying(0, age)
    # The United Nations' coefficients skip ages 2 and 3: the deaths at 1-4 are shared out as in the standard.
    at_1, at_age, at_5 = standard_survivors(family, sex, [1, age, 5])
    return table.dying(0, 1) + (at_1 - at_age) / (at_1 - at_5) * (table.dying(0, 5) - table.dying(0, 1))
