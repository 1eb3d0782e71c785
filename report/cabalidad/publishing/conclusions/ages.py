"""The conclusion on how well ages are reported in the latest census, and where the worst anomaly lies."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.demography.age_sex_accuracy import age_ratios
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.quality.counts import even_groups, totals
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_FEWEST_GROUPS, _OLDEST = 6, 75
_MOST_AREAS_SEARCHED = 200
_STANDARD_ERRORS = 3
_NOTABLE = 10
"""An age ratio this many points from 100 is worth a label."""


@dataclass(frozen=True)
class AgeRatios:
    """Each five-year group as a percentage of the mean of its neighbours."""

    census: Series
    row: int
    groups: Ages
    ratios: np.ndarray

    @property
    def worst(self) -> int:
        """The position of the group that is farthest from 100."""
        return int(np.nanargmax(abs(self.ratios - 100)))

    @property
    def score(self) -> float:
        return float(np.nanmean(abs(self.ratios - 100)))


@dataclass(frozen=True)
class AgeReporting:
    area: str
    worst_of_several: bool
    """Whether there is no population to lead with, so that this is the area whose groups are most uneven."""
    sexes: list[AgeRatios]
    whipple: float
    united_nations_index: float

    @property
    def years(self) -> str:
        return self.sexes[0].census.period.short

    @property
    def anomaly(self) -> AgeRatios:
        """The ratios of the sex whose worst group is farthest from 100."""
        return max(self.sexes, key=lambda sex: abs(sex.ratios[sex.worst] - 100))

    @property
    def has_anomaly(self) -> bool:
        """Whether the worst group is notably out of line, and by more than chance would explain."""
        anomaly = self.anomaly
        people = totals(anomaly.census, anomaly.groups)[anomaly.row, anomaly.worst]
        by_chance = 100 * _STANDARD_ERRORS * math.sqrt(1.5 / max(people, 1))  # the neighbours add half the variance
        return abs(anomaly.ratios[anomaly.worst] - 100) >= max(_NOTABLE, by_chance)

    @property
    def score(self) -> float:
        return float(np.mean([sex.score for sex in self.sexes]))


def age_reporting(setting: Setting) -> Iterator[AgeReporting]:
    """Yields the conclusion on the population that the paper leads with, or on the area with the most uneven groups.

    Among very many areas only the largest are searched, since chance makes the groups of small ones uneven.
    """
    by_area = {area: of_sexes for area in setting.subjects if (of_sexes := _ratios(setting, area))}
    largest = sorted(by_area, key=lambda area: -by_area[area][0].census.counts[by_area[area][0].row].sum())
    if largest:
        area = max(largest[:_MOST_AREAS_SEARCHED], key=lambda area: max(ratios.score for ratios in by_area[area]))
        census = by_area[area][0].census
        whipple = _index(setting, "age_heaping", "whipple", area, census)
        accuracy = setting.run("age_sex_accuracy")
        customary = accuracy is not None and accuracy.options["both"].age_ratio == "un"
        index = _index(setting, "age_sex_accuracy", "un_index_adjusted", area, census) if customary else math.nan
        reporting = AgeReporting(area, len(by_area) > 1, by_area[area], whipple, index if index > 0 else math.nan)
        if reporting.has_anomaly or not reporting.worst_of_several:  # one area among many is shown only for a fault
            yield reporting


def _ratios(setting: Setting, area: str) -> list[AgeRatios]:
    by_sex = []
    for sexes in (("female", "male"), ("both",)):
        for census, row in (series for sex in sexes for series in setting.series("population", area, sex)[-1:]):
            ages = even_groups(census.ages, first=0, end=_OLDEST)
            if len(ages) >= _FEWEST_GROUPS:
                ratios = age_ratios(totals(census, ages)[row])
                if np.isfinite(ratios).all():
                    by_sex.append(AgeRatios(census, row, Ages(ages.groups[1:-1]), ratios))
        if by_sex:
            break
    return [ratios for ratios in by_sex if ratios.census.period == max(other.census.period for other in by_sex)]


def _index(setting: Setting, method_id: str, indicator: str, area: str, census: Series) -> float:
    for sex in ("both", census.sex):
        for area_result in setting.cases(setting.run(method_id), area, sex):
            value = area_result.result.get(indicator)[area_result.position]
            if area_result.result.case.period == census.period and np.isfinite(value):
                return float(value)
    return math.nan
