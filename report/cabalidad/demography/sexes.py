"""The pooling of females and males into both sexes."""

import numpy as np

from cabalidad.demography.arrays import Array
from cabalidad.demography.survival_table import SurvivalTable

MALE_BIRTHS = 1.05 / 2.05
"""The usual share of boys among births."""


def pooled(female: Array, male: Array, male_share: Array | float = MALE_BIRTHS) -> Array:
    """Gives the weighted mean of the sexes. By default the weights are their shares of births."""
    return female + male_share * (male - female)


def pooled_tables(female: SurvivalTable, male: SurvivalTable) -> SurvivalTable:
    """Gives the life table of the girls and boys born together, from two tables with the same ages."""
    return SurvivalTable(female.ages, pooled(female.lx, male.lx), pooled(female.Lx, male.Lx))


def on_shared_ages(*tables: SurvivalTable) -> list[SurvivalTable]:
    """Regroups life tables into the finest age groups that all of them allow."""
    starts = np.array(sorted(set.intersection(*(set(table.ages) for table in tables))))
    return [table.regrouped(starts) for table in tables]
