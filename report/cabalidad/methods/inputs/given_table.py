"""The user's life table, completed from whichever of lx, Lx and mx it holds."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.common.usage import record
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.life_table import (
    life_table_from_person_years,
    life_table_from_rates,
    life_table_from_survivors,
)
from cabalidad.demography.separation_factors import AdultRule, InfantRule
from cabalidad.demography.sexes import on_shared_ages, pooled_tables
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series, require_valid
from cabalidad.study.stacks import Stack

UNUSABLE = _(
    "The life table cannot be used: it needs a full column of lx or Lx that never rises with age, or of mx per 1 (not "
    "per 1,000)."
)
_ROUNDING = 1e-4
_YOUNG_UNTIL = 60


def given_series(stack: Stack, sex: str) -> tuple[Series, ...]:
    """Finds the life table of this sex, if there is one.

    Both sexes without their own take the female and the male tables.
    """
    own = stack.series("life_table", sex)
    pair = (*stack.series("life_table", "female"), *stack.series("life_table", "male"))
    return own or (pair if sex == "both" and len(pair) == 2 else ())


def given_table(
    sources: Sequence[Series],
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
    from_birth: bool = True,
) -> SurvivalTable:
    """Builds the table of the series that `given_series` finds, with a row per area.

    Without `from_birth` the table may start at a later age, with one survivor there. What the user's columns do not
    tell is NaN, and so is all of the table in an area where they are impossible: see `is_usable`.
    """
    require_valid(sources)
    for series in sources:
        record(series)  # the cache below may spare it from being read
        if series.ages.has_gaps or (series.ages.first and (from_birth or len(sources) > 1)) or len(series.ages) < 2:
            raise CannotEstimate(_("The life table must give several age groups, from birth and without gaps."))
    tables = [_completed(series, a0, nax) for series in sources]
    return tables[0] if len(tables) == 1 else pooled_tables(*on_shared_ages(*tables))


def is_usable(table: SurvivalTable) -> Mask:
    """Tells which areas have a table. A method fails the others with the reason UNUSABLE."""
    return np.isfinite(table.lx[:, 0])


def sum_column(table: SurvivalTable, column: Array, ages: Ages) -> Array:
    """Adds the table's deaths or person-years into these groups, and refuses to split any of its own."""
    own = Ages.cut_at(table.ages)
    if not (len(ages) and own.merges_into(ages)):
        raise CannotEstimate(_("The age groups of the life table do not fit those of the other tables."))
    return own.sum_into(column, ages)


def table_ages(ages: Ages) -> Array:
    """Gives the ages of a life table with these groups. If the last is closed, an open one starts at its end."""
    return ages.starts if ages.open_age is not None else np.append(ages.starts, ages.ends[-1])


def rates_per_one(series: Series) -> Array:
    """Gives the mx column.

    It is NaN for an area whose rates reach 1 before old age, as they do when typed per 1,000.
    """
    rates = series.values["mx"]
    return np.where((rates[:, series.ages.starts < _YOUNG_UNTIL] >= 1).any(axis=-1, keepdims=True), np.nan, rates)


@lru_cache(maxsize=3)  # a dozen methods ask in turn for the same table of each sex
def _completed(series: Series, a0: InfantRule | float, nax: AdultRule) -> SurvivalTable:
    """Keeps the columns that are given. Survivors come from lx, else from mx, else from Lx."""
    starts, groups = table_ages(series.ages), len(series.ages)
    given_lx, given_years, rates = (
        np.pad(column, ((0, 0), (0, len(starts) - groups)), constant_values=np.nan)
        for column in (series.values["lx"], series.values["Lx"], rates_per_one(series))
    )
    has_lx = np.isfinite(given_lx[:, :groups]).all(axis=-1)
    has_years, has_rates = (np.isfinite(column[:, :-1]).all(axis=-1) for column in (given_years, rates))
    # Without lx, the radix is the smallest power of ten that the first group's person-years allow.
    power_of_ten = 10 ** np.ceil(log(given_years[:, :1] / series.ages.widths[0]) / np.log(10) - 1e-9)
    radix = np.where(np.expand_dims(has_lx, -1), given_lx[:, :1], power_of_ten)
    given_lx, given_years = divide(given_lx, radix), divide(given_years, radix)

    lx, years = np.full((2, *given_lx.shape), np.nan)
    for rows, build, column in (
        (has_years & ~has_rates, life_table_from_person_years, given_years),
        (has_rates, life_table_from_rates, rates),
    ):
        if rows.any():
            built = build(column[rows], starts, series.sex, a0, nax)
            lx[rows], years[rows] = built.lx, built.Lx
    if has_lx.any():
        if len(starts) > groups:  # lx does not tell how many outlive a closed table, but mx or Lx may
            given_lx[:, -1] = given_lx[:, -2] * divide(lx[:, -1], lx[:, -2])
        lx[has_lx], years[has_lx] = given_lx[has_lx], np.nan
        known = len(starts) if np.isfinite(lx[has_lx, -1]).all() else groups
        years[has_lx, :known] = life_table_from_survivors(lx[has_lx, :known], starts[:known], series.sex, a0, nax).Lx
        years[has_lx, -1] = divide(lx[has_lx, -1], rates[has_lx, -1])
    years = np.where(np.isfinite(given_years), given_years, years)

    impossible = _is_impossible(starts, lx, years)[:, None]
    lx = np.minimum.accumulate(lx, axis=-1)  # a rise within rounding must not give negative deaths
    return SurvivalTable(starts, np.where(impossible, np.nan, lx), np.where(impossible, np.nan, years))


def _is_impossible(starts: Array, lx: Array, years: Array) -> Mask:
    mean_survivors = years[:, :-1] / np.diff(starts)
    rises = (np.diff(lx) > _ROUNDING).any(axis=-1) | (np.diff(mean_survivors) > _ROUNDING).any(axis=-1)
    # Person-years on another scale than the survivors would give a life expectancy that is wrong by a power of ten.
    off_scale = (mean_survivors[:, 0] > 1 + _ROUNDING) | (mean_survivors[:, 0] < lx[:, 1] - 0.01)
    return rises | off_scale | np.isnan(lx[:, 1])
