"""The user's life table, completed from whichever of lx, Lx and mx it holds."""

from collections.abc import Sequence
from dataclasses import dataclass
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
from cabalidad.demography.model_tables import MALE_BIRTHS
from cabalidad.demography.separation_factors import AdultRule, InfantRule
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.study.ages import Ages, common_ages
from cabalidad.study.series import Series, require_sound
from cabalidad.study.stacks import Stack

UNUSABLE = _(
    "The life table cannot be used: it needs a full column of lx or Lx that never rises with age, or of mx per 1 (not "
    "per 1,000)."
)
_ROUNDING = 1e-4
_YOUNG_UNTIL = 60


@dataclass(frozen=True, eq=False)
class GivenTable:
    """Radix 1, a row per area. What the table cannot tell is NaN, such as the open group's L when it has lx alone."""

    ages: Ages
    lx: Array
    """At the start of each group, and at the end of the last (0 after an open group)."""
    Lx: Array

    @property
    def usable(self) -> Mask:
        """Fail the other areas, whose figures are all NaN, with UNUSABLE."""
        return np.isfinite(self.lx[:, 0])

    @property
    def mx(self) -> Array:
        return divide(np.diff(-self.lx, axis=-1), self.Lx)

    def survivors(self, age: float) -> Array:
        edges = [*self.ages.starts, self.ages.ends[-1]]
        if age not in edges:
            raise CannotEstimate(_("The life table does not give survivors at age {age:.0f}.", age=age))
        return self.lx[:, edges.index(age)]

    def merged(self, ages: Ages) -> "GivenTable":
        """In wider groups, or in some of its groups. Groups are never split: see `study.ages.common_ages`."""
        if not (len(ages) and self.ages.merges_into(ages)):
            raise CannotEstimate(_("The age groups of the life table do not fit those of the other tables."))
        years = self.ages.sum_into(self.Lx, ages)
        return GivenTable(ages, np.stack([self.survivors(age) for age in (*ages.starts, ages.ends[-1])], -1), years)

    def as_survival_table(self) -> SurvivalTable:
        """A table that stops short gets an open group whose L is NaN."""
        if self.ages.open_age is not None:
            return SurvivalTable(self.ages.starts, self.lx[:, :-1], self.Lx)
        years = np.pad(self.Lx, ((0, 0), (0, 1)), constant_values=np.nan)
        return SurvivalTable(np.append(self.ages.starts, self.ages.ends[-1]), self.lx, years)


def given_series(stack: Stack, sex: str) -> tuple[Series, ...]:
    """The table of this sex; for both sexes without one, the female and the male tables; else nothing."""
    own = stack.series("life_table", sex)
    pair = (*stack.series("life_table", "female"), *stack.series("life_table", "male"))
    return own or (pair if sex == "both" and len(pair) == 2 else ())


def given_table(
    sources: Sequence[Series],
    a0: InfantRule | float = "andreev_kingkade",
    nax: AdultRule = "greville",
    from_birth: bool = True,
) -> GivenTable:
    """`sources` come from `given_series`. Without `from_birth` the table may start later, with one survivor there."""
    require_sound(sources)
    for series in sources:
        record(series)  # the cache below may spare it from being read
        if series.ages.has_gaps or (series.ages.first and (from_birth or len(sources) > 1)) or len(series.ages) < 2:
            raise CannotEstimate(_("The life table must give several age groups, from birth and without gaps."))
    tables = [_completed(series, a0, nax) for series in sources]
    if len(tables) == 1:
        return tables[0]
    ages = common_ages(*(table.ages for table in tables))
    female, male = (table.merged(ages) for table in tables)
    return GivenTable(ages, *(f + MALE_BIRTHS * (m - f) for f, m in ((female.lx, male.lx), (female.Lx, male.Lx))))


def rates_per_one(series: Series) -> Array:
    """The mx column; NaN for an area whose rates reach 1 before old age, as they do when typed per 1,000."""
    rates = series.values["mx"]
    return np.where((rates[:, series.ages.starts < _YOUNG_UNTIL] >= 1).any(axis=-1, keepdims=True), np.nan, rates)


@lru_cache(maxsize=3)  # a dozen methods ask in turn for the same table of each sex
def _completed(series: Series, a0: InfantRule | float, nax: AdultRule) -> GivenTable:
    """Given columns are kept. Survivors come from lx, else mx, else Lx; person-years from Lx, else from the rules."""
    ages, is_open = series.ages, series.ages.open_age is not None
    starts = ages.starts if is_open else np.append(ages.starts, ages.ends[-1])
    lx, years, rates = (
        np.pad(column, ((0, 0), (0, int(not is_open))), constant_values=np.nan)
        for column in (series.values["lx"], series.values["Lx"], rates_per_one(series))
    )
    has_lx = np.isfinite(lx[:, : len(ages)]).all(axis=-1)
    has_years, has_rates = (np.isfinite(column[:, :-1]).all(axis=-1) for column in (years, rates))
    radix = np.where(has_lx, lx[:, 0], 10 ** np.ceil(log(years[:, 0] / ages.widths[0]) / np.log(10) - 1e-9))[:, None]
    years = divide(years, radix)

    built_lx, built_years = np.full_like(lx, np.nan), np.full_like(lx, np.nan)
    for rows, build, column in (
        (has_years & ~has_rates, life_table_from_person_years, years),
        (has_rates, life_table_from_rates, rates),
    ):
        if rows.any():
            table = build(column[rows], starts, series.sex, a0, nax)
            built_lx[rows], built_years[rows] = table.lx, table.Lx
    if has_lx.any():
        lx = divide(lx, radix)
        if not is_open:
            lx[:, -1] = lx[:, -2] * divide(built_lx[:, -1], built_lx[:, -2])
        known = len(starts) if np.isfinite(lx[has_lx, -1]).all() else len(ages)
        table = life_table_from_survivors(lx[has_lx, :known], starts[:known], series.sex, a0, nax)
        built_lx[has_lx], built_years[has_lx] = lx[has_lx], np.nan
        built_years[has_lx, :known] = table.Lx
        built_years[has_lx, -1] = divide(lx[has_lx, -1], rates[has_lx, -1])
    years = np.where(np.isfinite(years), years, built_years)

    means = years[:, :-1] / np.diff(starts)
    rises = (np.diff(built_lx, axis=-1) > _ROUNDING).any(axis=-1) | (np.diff(means, axis=-1) > _ROUNDING).any(axis=-1)
    # Person-years on another scale than the survivors would give a life expectancy that is wrong by a power of ten.
    off_scale = (means[:, 0] > 1 + _ROUNDING) | (means[:, 0] < built_lx[:, 1] - 0.01)
    unusable = (rises | off_scale | np.isnan(built_lx[:, 1]))[:, None]
    built_lx = np.minimum.accumulate(built_lx, axis=-1)  # a rise within rounding must not give negative deaths
    if is_open:
        built_lx = np.pad(built_lx, ((0, 0), (0, 1)))
    return GivenTable(ages, np.where(unusable, np.nan, built_lx), np.where(unusable, np.nan, years[:, : len(ages)]))
