"""The United Nations' model life tables for developing countries (1982), from their principal components."""

import numpy as np

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, over_ages
from cabalidad.demography.coale_demeny import under_five
from cabalidad.demography.logit_system import brass_logit, survivors_from_logit
from cabalidad.demography.survival_table import SurvivalTable, survivors_from_q

_AGES = np.array([0, 1, 2, 3, 4, *range(5, 111, 5)], dtype=float)


@checked
def un_1982_table(pattern: str, sex: str, loading: Array) -> SurvivalTable:
    """The table of one sex at ages 0, 1, 2, 3, 4, 5, 10 … 110. A larger loading means higher mortality.

    The coefficients stop at age 85. The rest is our own rule: West separation factors under age 5, Greville's from 15,
    and past 85 a logit that keeps rising as it did from 65 to 80.
    """
    logit = coefficients.column("un_1982", pattern, sex=sex)
    logit = logit + over_ages(loading) * coefficients.column("un_1982", "component_1", sex=sex)
    older = logit[..., -1:] + (logit[..., -1:] - logit[..., -4:-3]) / 3 * np.arange(1, 10)
    q = 1 / (1 + np.exp(-2 * np.concatenate([logit, older], axis=-1)))
    lx = survivors_from_q(q)
    child_lx, child_years = under_five("west", sex, q[..., 0], q[..., 1])
    constant_hazard = 5 - 5 / q[..., 18:] - 5 / np.log1p(-q[..., 18:])
    lived = np.concatenate([_greville(q[..., 2:18]), constant_hazard], axis=-1)
    years = 5 * lx[..., 3:] + lived * lx[..., 2:-1] * q[..., 2:]
    to_110_plus = np.add.reduceat(years, np.arange(22), axis=-1)
    return SurvivalTable(
        _AGES, np.concatenate([child_lx, lx[..., 2:24]], axis=-1), np.concatenate([child_years, to_110_plus], axis=-1)
    )


@checked
def un_1982_fit(pattern: str, sex: str, q: Array, components: int = 1) -> tuple[Array, Array]:
    """A country's loadings on the first one, two or three components, and the nqx that they give at all 18 ages.

    `q` is nqx in the groups 0, 1-4, 5-9 … up to 80-84 at most. A group whose nqx is NaN, 0 or 1 is left out of the
    regression, which has no intercept. A population with fewer usable groups than components gets NaN.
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


def _greville(q: Array) -> Array:
    """nax for the groups 5-9 to 80-84."""
    lived = np.full_like(q, 2.5)
    for _round in range(10):
        rates = q / (5 - (5 - lived) * q)
        slope = np.gradient(np.log(rates), 5, axis=-1)
        lived[..., 2:] = (2.5 - 25 / 12 * (rates - slope))[..., 2:]
    return lived
