"""Splits age groups into narrower ones."""

import numpy as np

from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.survival_table import SurvivalTable


def split_groups(counts: Array, starts: Array, end: float, finer_starts: Array) -> Array:
    """Gives the counts in the groups from `finer_starts`, which include all of `starts`. `end` may be infinite.

    A monotone cubic (Fritsch and Butland 1984) is passed through the cumulated counts, so every group keeps its total
    and no part is negative. The open group is left whole.
    """
    from scipy.interpolate import PchipInterpolator

    is_open = np.isinf(end)
    closed = counts[..., :-1] if is_open else counts
    edges, finer_edges = (ages if is_open else np.append(ages, end) for ages in (starts, finer_starts))
    cumulated = np.concatenate([np.zeros((*counts.shape[:-1], 1)), np.cumsum(closed, axis=-1)], axis=-1)
    parts = np.diff(PchipInterpolator(edges, cumulated, axis=-1)(finer_edges), axis=-1)
    return np.concatenate([parts, counts[..., -1:]], axis=-1) if is_open else parts


def survivors_and_expectancy(table: SurvivalTable, age: float, family: ModelFamily) -> tuple[Array, Array]:
    """Gives l(x) and e(x) at any age. Inside a group, deaths are timed as in the model table with the same nqx.

    Both are NaN before the table's first age, inside its open group, or inside a group that the model does not have.
    """
    if age in table.ages:
        return table.survivors(age), table.expectancy(age)
    around = [*table.ages[table.ages < age][-1:], *table.ages[table.ages > age][:1]]
    if len(around) < 2 or not np.isin([age, *around], family.tables.ages).all():
        unknown = np.full(table.lx.shape[:-1], np.nan)
        return unknown, unknown
    start, end = around
    level = family.nearest_level(start, end, table.death_probability(start, end))
    share = family.read(
        lambda model: np.log1p(-model.death_probability(start, age)) / np.log1p(-model.death_probability(start, end)),
        level,
    )
    survivors = table.survivors(start) * (1 - table.death_probability(start, end)) ** share

    def nax(model: SurvivalTable) -> Array:
        years = model.person_years(start, age) - (age - start) * model.survivors(age)
        return years / (model.survivors(start) - model.survivors(age))

    before = (age - start) * survivors + family.read(nax, level) * (table.survivors(start) - survivors)
    return survivors, divide(table.person_years(start) - before, survivors)
