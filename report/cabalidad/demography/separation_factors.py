"""The rules for nax, the mean years lived in an age group by those who die in it."""

from typing import Literal

import numpy as np

from cabalidad.demography.adult_nax import constant_hazard_nax, greville_nax
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.model_tables import extended_family
from cabalidad.demography.sexes import pooled

InfantRule = Literal["andreev_kingkade", "coale_demeny"]
AdultRule = Literal["greville", "midpoint", "constant_hazard"]

_Pieces = dict[str, tuple[tuple[float, float, float], ...]]
"""For each sex, this holds the 1m0 at which each straight piece starts, its intercept and its slope."""

_A0: dict[str, _Pieces] = {
    "andreev_kingkade": {
        "female": ((0, 0.14903, -2.05527), (0.01724, 0.04667, 3.88089), (0.06891, 0.31411, 0)),
        "male": ((0, 0.14929, -1.99545), (0.02300, 0.02832, 3.26021), (0.08307, 0.29915, 0)),
    },
    "coale_demeny": {"female": ((0, 0.053, 2.8), (0.107, 0.35, 0)), "male": ((0, 0.045, 2.684), (0.107, 0.33, 0))},
}
_A1: _Pieces = {"female": ((0, 1.522, -1.518), (0.107, 1.361, 0)), "male": ((0, 1.651, -2.816), (0.107, 1.352, 0))}
_GREVILLE_FROM_AGE = 15
_GREVILLE_SHARES = (0.3, 0.6)
"""Outside these shares of the group's width, the rates are too erratic or too high for Greville's expansion."""


def separation_factors(
    rates: Array, edges: Array, sex: str, a0: InfantRule | float = "andreev_kingkade", nax: AdultRule = "greville"
) -> Array:
    """Gives the nax of closed groups of any widths. `edges` are their starts and the end of the last.

    Age 0 follows `a0`: Andreev and Kingkade (2015), Coale-Demeny West as given by Preston, Heuveline and Guillot
    (2001), or a number. Ages 1-4 follow the latter. Other groups of early childhood, such as 0-1, 2-4 or 0-4, and with
    Greville's rule groups wider than five years, take the nax of the West table that has the same rate in that group.
    The rest follow `nax`. A value that would make nqx reach 1 gives way to that of a constant hazard.
    """
    starts, widths = edges[:-1], np.diff(edges)
    constant = constant_hazard_nax(rates, widths)
    ax = constant.copy() if nax == "constant_hazard" else np.broadcast_to(widths / 2, rates.shape).copy()
    if nax == "greville" and len(starts) > 1:
        greville = greville_nax(rates, edges)
        credible = (greville >= _GREVILLE_SHARES[0] * widths) & (greville <= _GREVILLE_SHARES[1] * widths)
        ax = np.where(starts >= _GREVILLE_FROM_AGE, np.where(credible, greville, constant), ax)
    for group, (start, width) in enumerate(zip(starts, widths, strict=True)):
        if (start, width) == (0, 1):
            ax[..., group] = _piecewise(_A0[a0], sex, rates[..., 0]) if isinstance(a0, str) else a0
        elif (start, width) == (1, 4) and starts[0] == 0:
            ax[..., group] = _piecewise(_A1, sex, rates[..., 0])
        elif (start < 5 and width > 1) or (width > 5 and nax == "greville"):
            ax[..., group] = _from_west(rates[..., group], start, start + width, sex)
    return np.where(ax * rates < 1, ax, constant)


def _piecewise(pieces: _Pieces, sex: str, infant_rate: Array) -> Array:
    if sex == "both":
        return pooled(*(_piecewise(pieces, one_sex, infant_rate) for one_sex in ("female", "male")))
    breaks, intercepts, slopes = np.array(pieces[sex]).T
    piece = np.searchsorted(breaks[1:], infant_rate, side="right")
    return intercepts[piece] + slopes[piece] * infant_rate


def _from_west(rates: Array, start: float, end: float, sex: str) -> Array:
    """Gives the nax of the West table with the same rate in this group, or NaN if West has no such ages."""
    tables = extended_family("west", sex).tables
    if start not in tables.ages or end not in tables.ages:
        return np.full_like(rates, np.nan)
    deaths, years = tables.survivors(start) - tables.survivors(end), tables.person_years(start, end)
    ax = divide(years - (end - start) * tables.survivors(end), deaths)
    return np.interp(rates, (deaths / years)[::-1], ax[::-1])
