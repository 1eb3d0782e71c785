"""One table's counts, added up over the areas, for the figures of the data-quality chapter."""

from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEXES
from cabalidad.common.text import Text, _, joined
from cabalidad.quality.counts import shared_groups, totals, valid_series
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack
from cabalidad.study.study import Study

_DETAIL = (3, 8, 40)
"""The numbers of groups that tell totals, broad groups, five-year groups and single ages apart."""


@dataclass(frozen=True)
class Pooled:
    series: dict[tuple[Period, str], Series]
    """The sums for each period and sex, each as a series with one row."""
    areas: list[str]
    """The areas that were added up."""
    areas_in_study: int

    def periods(self, most: int) -> list[Period]:
        """Lists the latest periods, up to `most` of them."""
        return sorted({period for period, _sex in self.series})[-most:]

    def by_sex(self, period: Period) -> list[Series]:
        """Gives the series of each sex, or else that of both together."""
        given = [self.series[period, sex] for sex in SEXES if (period, sex) in self.series]
        return [series for series in given if series.sex != "both"] or given

    def together(self, period: Period) -> Series:
        return self.series.get((period, "both")) or self.by_sex(period)[0]

    def note(self, text: Text, most_periods: int | None = None) -> Text:
        """Says after `text` which areas and dates the figure leaves out."""
        earlier = most_periods and len({period for period, _sex in self.series}) > most_periods
        return joined(text, self._scope(), _("Earlier dates are not shown.") if earlier else None)

    def _scope(self) -> Text | None:
        if self.areas_in_study == 1:
            return None
        if len(self.areas) == self.areas_in_study:
            return _("The areas are added up.")
        if len(self.areas) == 1:
            return _("Only {area} is shown: the other areas have other dates or less detail.", area=self.areas[0])
        return _("Only the {count:,.0f} areas that have the same dates and detail are added up.", count=len(self.areas))


def pooled(study: Study, table: str) -> Pooled:
    """Adds a table up over the largest set of areas with the same dates, sexes and detail, so that sums compare."""
    alike: dict[tuple[object, ...], list[Stack]] = {}
    for stack in study.stacks:
        if of_stack := _by_age(stack, table):
            shape = tuple(
                (series.period, series.sex, int(np.searchsorted(_DETAIL, len(series.ages)))) for series in of_stack
            )
            alike.setdefault(shape, []).append(stack)
    none: list[Stack] = []
    chosen = max(alike.values(), key=lambda stacks: sum(map(len, stacks)), default=none)
    sums = (_added(like_series) for like_series in zip(*(_by_age(stack, table) for stack in chosen), strict=True))
    areas = [area for stack in chosen for area in stack.areas.tolist()]
    return Pooled({(series.period, series.sex): series for series in sums if series}, areas, len(study.areas))


def area_by_area(study: Study, table: str) -> list[Pooled]:
    """Gives a table's counts for each area on its own, in the order of the study."""
    by_area = {
        area: {(series.period, series.sex): _of_row(series, row) for series in _by_age(stack, table)}
        for stack in study.stacks
        for row, area in enumerate(stack.areas.tolist())
    }
    return [Pooled(by_area[area], [area], 1) for area in study.areas if by_area.get(area)]


def _by_age(stack: Stack, table: str) -> list[Series]:
    return [series for sex in SEXES for series in valid_series(stack, table, sex) if len(series.ages) >= _DETAIL[0]]


def _of_row(series: Series, row: int) -> Series:
    values = {column: array[[row]] for column, array in series.values.items()}
    return replace(series, values=values, counts=series.counts[[row]], positions=None, added_from=())


def _added(like_series: tuple[Series, ...]) -> Series | None:
    ages = shared_groups(*{series.ages for series in like_series}, step=1)
    if not len(ages):
        return None

    def total(column: str | None) -> np.ndarray:
        return np.concatenate([totals(series, ages, column) for series in like_series]).sum(axis=0, keepdims=True)

    values = {column: total(column) for column in like_series[0].values}
    return replace(like_series[0], ages=ages, values=values, counts=total(None), positions=None, added_from=())
