"""Completeness of registration: Brass's method for births, and Adair and Lopez's regression for deaths."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, log
from cabalidad.demography.logit_system import survivors_from_logit

_CHILD_AGES = (1, 2, 3, 5, 10, 15, 20)


def standard_proportions_dead(p2_p3: ArrayLike) -> Array:
    """The children dead that women aged 15-19 … 45-49 would report under Brass's general standard.

    Pujol, Moya and Orellana (1979): the standard's q(x) over Brass's multiplier. Outside his table, its edge is used.
    """
    ratios = coefficients.column("brass_child_multipliers", "p2_p3")[::-1]
    dying = 1 - survivors_from_logit(coefficients.column("brass_general_standard", "logit"))
    columns = (dying[age] / coefficients.column("brass_child_multipliers", f"k{age}")[::-1] for age in _CHILD_AGES)
    return np.stack([np.interp(np.asarray(p2_p3, float), ratios, column) for column in columns], axis=-1)


@checked
def adair_lopez_completeness(
    sex: str,
    crude_death_rate: ArrayLike,
    share_65: ArrayLike,
    q5: ArrayLike,
    year: ArrayLike,
    under5_completeness: ArrayLike | None = None,
    country: str | None = None,
) -> Array:
    """Completeness of death registration at all ages, from the registered crude rate (per 1) and the true q(5).

    Adair and Lopez (2018): model 1 if `under5_completeness` is given, else model 2. `country` adds its random effect.
    """
    model, per_1000 = "2" if under5_completeness is None else "1", 1000 * np.asarray(crude_death_rate, float)
    terms = {"cdr_squared": per_1000**2, "cdr": per_1000, "share_65": share_65, "ln_q5": log(q5), "year": year}
    terms |= (
        {"constant": 1.0}
        if under5_completeness is None
        else {"constant": 1.0, "under5_completeness": under5_completeness}
    )
    logit = sum(
        coefficients.column("adair_lopez", "value", model=model, sex=sex, term=term)[0] * np.asarray(value, float)
        for term, value in terms.items()
    )
    if country is not None:
        logit += coefficients.column("adair_lopez_countries", f"model_{model}", country=country, sex=sex)[0]
    return (1 + np.tanh(logit / 2)) / 2
