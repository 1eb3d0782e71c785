"""One-parameter logit tables on the standard of a family of model life tables (Moultrie and others 2013).

Each standard is the family's table at a life expectancy of 60, up to age 75. `aids` exists for women alone.
"""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arrays import Array, divide, log


def standard_survivors(family: str, sex: str, ages: ArrayLike, alpha: ArrayLike = 0.0) -> Array:
    """Gives l(x) = 1 / (1 + exp(2·(alpha + Y(x)))).

    Y is interpolated between the standard's ages, and is NaN beyond them.
    """
    known, logits = (coefficients.column("logit_standards", name, family=family, sex=sex) for name in ("age", "logit"))
    logit = np.interp(np.asarray(ages, float), known, logits, left=np.nan, right=np.nan)
    return 1 / (1 + np.exp(2 * (np.asarray(alpha, float) + logit)))


def alpha_from_q(family: str, sex: str, ages: ArrayLike, q: Array) -> Array:
    """Finds the level at which the probability of dying between birth and each age is `q`.

    It is NaN unless 0 < q < 1.
    """
    standard = standard_survivors(family, sex, ages)
    return 0.5 * log(divide(q, 1 - q) * standard / (1 - standard))


def alpha_from_survival(family: str, sex: str, start: ArrayLike, end: ArrayLike, survival: Array) -> Array:
    """Finds the level at which l(end)/l(start) is `survival`, and gives NaN where there is none."""
    possible = np.where((survival > 0) & (survival < 1), survival, np.nan)
    at_start, at_end = standard_survivors(family, sex, start), standard_survivors(family, sex, end)
    return -0.5 * log(1 + (possible / at_end - 1 / at_start) / (1 - possible))
