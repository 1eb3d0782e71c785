"""One table's counts, added up over the areas, for the figures of the data-quality chapter."""

from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.tables import SEXES
from cabalidad.common.text import Text, _, joined
from cabalidad.quality.counts import shared_groups, sound, totals
from cabalidad.study.periods import Period
from cabalidad.study.series import Series
from cabalidad.study.study import Study

_DETAIL = (3, 8, 40)
"""Numbers of groups that tell totals, broad groups, five-year groups and single ages apart."""


@dataclass(frozen=True)
class Pooled:
    series: dict[tuple[Period, str], Series]
    """Each has one row."""
    areas: int
    of_many: bool

    def periods(self, most: int) -> list[Period]:
        """The latest."""
        return sorted({period for period, _sex in self.series})[-most:]

    def by_sex(self, period: Period) -> list[Series]:
        """Each sex, or else both together."""
        found = [self.series[period, sex] for sex in SEXES if (period, sex) in self.series]
        return [each for each in found if each.sex != "both"] or found

    def together(self, period: Period) -> Series:
        return self.series.get((period, "both")) or self.by_sex(period)[0]

    def note(self, text: Text) -> Text:
        return joined(text, _("Areas added up: {count:,.0f}.", count=self.areas) if self.of_many else None)


def pooled(study: Study, table: str) -> Pooled:
    """Over the largest set of areas with the same dates, sexes and detail, so that the sums can be compared."""
    alike: dict[tuple[object, ...], list[list[Series]]] = {}
    for stack in study.stacks:
        own = [series for sex in SEXES for series in sound(stack, table, sex) if len(series.ages) >= _DETAIL[0]]
        if own:
            shape = tuple((each.period, each.sex, int(np.searchsorted(_DETAIL, len(each.ages)))) for each in own)
            alike.setdefault(shape, []).append(own)
    none: list[list[Series]] = []
    chosen = max(alike.values(), key=_areas, default=none)
    sums = (_added(several) for several in zip(*chosen, strict=True))
    return Pooled({(each.period, each.sex): each for each in sums if each}, _areas(chosen), len(study.areas) > 1)


def _areas(stacks: list[list[Series]]) -> int:
    return sum(len(own[0].counts) for own in stacks)


def _added(several: tuple[Series, ...]) -> Series | None:
    ages = shared_groups(*{series.ages for series in several}, step=1)
    if not len(ages):
        return None

    def total(column: str | None) -> np.ndarray:
        return np.concatenate([totals(series, ages, column) for series in several]).sum(axis=0, keepdims=True)

    values = {column: total(column) for column in several[0].values}
    return replace(several[0], ages=ages, values=values, counts=total(None), positions=None, added_from=())
