"""The United Nations' model life tables for developing countries (1982), from their principal components."""

from typing import Literal

import numpy as np

from cabalidad.demography import coefficients
from cabalidad.demography.adult_nax import constant_hazard_nax, greville_nax
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, over_ages, sum_groups
from cabalidad.demography.coale_demeny import under_five
from cabalidad.demography.logit_system import brass_logit, survivors_from_logit
from cabalidad.demography.survival_table import SurvivalTable, survivors_from_q

UnitedNationsPattern = Literal["latin_american", "chilean", "south_asian", "far_eastern", "general"]
_AGES = np.array([0, 1, 2, 3, 4, *range(5, 111, 5)], dtype=float)


@checked
def un_1982_table(pattern: UnitedNationsPattern, sex: Literal["female", "male"], loading: Array) -> SurvivalTable:
    """Builds a United Nations model life table from its pattern and its first principal component.

    The coefficients stop at age 85. The rest is our own rule: West separation factors under age 5, Greville's from
    15, and past 85 a logit that keeps rising as it did from 65 to 80.

    Parameters
    ----------
    pattern : {"latin_american", "chilean", "south_asian", "far_eastern", "general"}
        The regional pattern.
    sex : {"female", "male"}
        The model has no coefficients for both sexes. `model_tables.model_family` pools them.
    loading : array_like, shape (...)
        The weight c of the first component. A larger one means higher mortality, and -6 to 5 spans all usual levels.

    Returns
    -------
    SurvivalTable
        The table at ages 0, 1, 2, 3, 4, 5, 10 … 110.

    References
    ----------
    United Nations (1982), *Model Life Tables for Developing Countries*: Y(x) = pattern(x) + c·component(x), and
    nqx = 1 / (1 + exp(-2·Y(x))).

    Examples
    --------
    Life expectancy falls as the loading rises.

    >>> from cabalidad.demography.un_1982 import un_1982_table
    >>> low, middle, high = un_1982_table("chilean", "male", [-1, 0, 1]).expectancy()
    >>> print(low > middle > high)
    True
    """
    logit = coefficients.column("un_1982", pattern, sex=sex)
    logit = logit + over_ages(loading) * coefficients.column("un_1982", "component_1", sex=sex)
    older = logit[..., -1:] + (logit[..., -1:] - logit[..., -4:-3]) / 3 * np.arange(1, 10)
    q = 1 / (1 + np.exp(-2 * np.concatenate([logit, older], axis=-1)))
    lx = survivors_from_q(q)
    child_lx, child_years = under_five("west", sex, q[..., 0], q[..., 1])
    ax = np.concatenate([_nax_from_5_to_84(q[..., 2:18]), constant_hazard_nax(-np.log1p(-q[..., 18:]) / 5, 5)], axis=-1)
    years = 5 * lx[..., 3:] + ax * lx[..., 2:-1] * q[..., 2:]
    to_110_plus = sum_groups(years, np.arange(5, 130, 5), _AGES[5:])
    return SurvivalTable(
        _AGES, np.concatenate([child_lx, lx[..., 2:24]], axis=-1), np.concatenate([child_years, to_110_plus], axis=-1)
    )


@checked
def un_1982_fit(
    pattern: UnitedNationsPattern, sex: Literal["female", "male"], q: Array, components: int = 1
) -> tuple[Array, Array]:
    """Fits the first one, two or three principal components to a population's own probabilities of dying.

    Parameters
    ----------
    pattern : {"latin_american", "chilean", "south_asian", "far_eastern", "general"}
        The regional pattern.
    sex : {"female", "male"}
        The model has no coefficients for both sexes. `model_tables.model_family` pools them.
    q : array_like, shape (..., groups)
        The nqx of the groups 0, 1-4, 5-9 … up to 80-84 at most, per 1. A value that is NaN, 0 or 1 is left out.
    components : {1, 2, 3}, default 1
        The number of components to fit.

    Returns
    -------
    loadings : ndarray, shape (..., components)
        The weight of each component, or NaN for a population with fewer usable groups than components.
    fitted : ndarray, shape (..., 18)
        The nqx that those loadings give in all the groups from 0 to 80-84.

    References
    ----------
    United Nations (1982), *Model Life Tables for Developing Countries*: Y(x) - pattern(x) is regressed on the
    components without an intercept, where Y(x) = ln(nqx / (1 - nqx)) / 2.

    Examples
    --------
    The fit recovers the loading of a table of the model itself.

    >>> from cabalidad.demography.un_1982 import un_1982_fit, un_1982_table
    >>> table = un_1982_table("general", "female", 0.5).regrouped([0, 1, *range(5, 65, 5)])
    >>> loadings, fitted = un_1982_fit("general", "female", table.qx[:-1])
    >>> loadings.round(6)
    array([0.5])
    """
    if not 1 <= components <= 3:
        raise ValueError("the model has one, two or three components")
    mean = coefficients.column("un_1982", pattern, sex=sex)
    shapes = np.stack([coefficients.column("un_1982", f"component_{n + 1}", sex=sex) for n in range(components)], -1)
    departures = brass_logit(1 - q) - mean[: q.shape[-1]]
    usable = np.isfinite(departures)
    design = shapes[: q.shape[-1]] * usable[..., None]
    loadings = (np.linalg.pinv(design) * np.nan_to_num(departures)[..., None, :]).sum(axis=-1)
    loadings = np.where(usable.sum(axis=-1, keepdims=True) >= components, loadings, np.nan)
    return loadings, 1 - survivors_from_logit(mean + (loadings[..., None, :] * shapes).sum(axis=-1))


def _nax_from_5_to_84(q: Array) -> Array:
    """Greville's rule needs the rates, which need nax, so the two are found in turn."""
    ax = np.full_like(q, 2.5)
    for _round in range(10):
        ax[..., 2:] = greville_nax(q / (5 - (5 - ax) * q), np.arange(5.0, 86, 5))[..., 2:]
    return ax
