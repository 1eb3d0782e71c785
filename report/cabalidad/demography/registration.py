"""These functions serve Brass's check of registered births, and Adair and Lopez's regression for registered deaths."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, log
from cabalidad.demography.logit_system import survivors_from_logit

_CHILD_AGES = (1, 2, 3, 5, 10, 15, 20)


def standard_proportions_dead(p2_p3: ArrayLike) -> Array:
    """Compute the proportions of children dead that women would report under Brass's general standard.

    Parameters
    ----------
    p2_p3 : array_like, shape (...)
        The mean parity at 20-24 over that at 25-29. Beyond Brass's table, its edge is used.

    Returns
    -------
    ndarray, shape (..., 7)
        The proportions dead among the children of women aged 15-19 to 45-49.

    Notes
    -----
    For each row of Brass's table of multipliers k, and x = 1, 2, 3, 5, 10, 15 and 20, the proportion is

        the standard's q(x) / k

    These quotients are interpolated at P2/P3. The paper does not spell this out, so it was worked out from its tables.

    References
    ----------
    Pujol, J. M., Moya, O. and Orellana, H. (1979). Aplicaciones del método de Brass para estimar subregistro de
    nacimientos y defunciones con base en distribuciones por edad de hijos tenidos nacidos vivos y sobrevivientes.
    Documento de trabajo para el Panel de América Latina. Santiago de Chile: CELADE.

    Examples
    --------
    Cuadro 1 of that paper prints 0.1427, 0.1841, 0.2093 and 0.2269 for Costa Rica in 1973.

    >>> from cabalidad.demography.registration import standard_proportions_dead
    >>> standard_proportions_dead(0.434)[:4].round(3)
    array([0.143, 0.184, 0.209, 0.227])
    """
    ratios = coefficients.column("brass_child_multipliers", "p2_p3")[::-1]
    standard_q = 1 - survivors_from_logit(coefficients.column("brass_general_standard", "logit"))
    columns = (standard_q[age] / coefficients.column("brass_child_multipliers", f"k{age}")[::-1] for age in _CHILD_AGES)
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
    """Predict the completeness of death registration at all ages from Adair and Lopez's regression.

    Parameters
    ----------
    sex : {"female", "male", "both"}
        The sex of the population.
    crude_death_rate : array_like, shape (...)
        The registered deaths per person and year. It is per 1, and not per 1,000.
    share_65 : array_like, shape (...)
        The share of the population that is aged 65 and over, from 0 to 1.
    q5 : array_like, shape (...)
        The true probability of dying before age 5.
    year : array_like, shape (...)
        The calendar year of the deaths.
    under5_completeness : array_like, shape (...), optional
        The registered q(5) over the true one, C5. The authors' model 1 is used if it is given, and model 2 if not.
    country : str, optional
        The English name of a country in the authors' list, whose random effect is then added.

    Returns
    -------
    ndarray, shape (...)
        The share of the deaths at all ages that is registered, which cannot exceed 1.

    Raises
    ------
    ValueError
        If the authors list no such country.

    Notes
    -----
    With CDR the crude death rate per 1,000,

        L = b0 + b1·CDR² + b2·CDR + b3·share_65 + b4·ln(q5) + b5·year + b6·C5 + country effect
        completeness = 1 / (1 + exp(-L))

    References
    ----------
    Adair, T. and Lopez, A. D. (2018). Estimating the completeness of death registration: an empirical method. PLoS ONE
    13(5): e0197047. Table 2.

    Examples
    --------
    The authors' supporting data give 0.7547 for Peru in 2010.

    >>> from cabalidad.demography.registration import adair_lopez_completeness
    >>> people = 29_447_236
    >>> peru = adair_lopez_completeness("both", 99_279 / people, 1_819_986 / people, 0.02185, 2010, 0.4612, "Peru")
    >>> print(peru.round(3))
    0.755
    """
    model, per_1000 = "2" if under5_completeness is None else "1", 1000 * np.asarray(crude_death_rate, float)
    terms = {"cdr_squared": per_1000**2, "cdr": per_1000, "share_65": share_65, "ln_q5": log(q5), "year": year}
    terms["constant"] = 1.0
    if under5_completeness is not None:
        terms["under5_completeness"] = under5_completeness
    logit = sum(
        coefficients.column("adair_lopez", "value", model=model, sex=sex, term=term)[0] * np.asarray(value, float)
        for term, value in terms.items()
    )
    if country is not None:
        logit += coefficients.column("adair_lopez_countries", f"model_{model}", country=country, sex=sex)[0]
    return (1 + np.tanh(logit / 2)) / 2
