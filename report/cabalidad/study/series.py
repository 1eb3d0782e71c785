"""Holds one table's counts by age, for one sex and period, in all the areas of a stack."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.periods import Period
from cabalidad.common.tables import TableKind
from cabalidad.common.text import Text, _
from cabalidad.common.usage import Recorded
from cabalidad.demography.arrays import Array, divide, prorate
from cabalidad.study.ages import Ages, common_ages

RATE_WEIGHTS = {"growth_rate": "person_years"}
"""Maps each rate to the column by which it is averaged when groups or sexes are merged."""


@dataclass(frozen=True, eq=False)
class Series:
    """Holds one table's counts for one sex and period.

    Arrays have a row per area and a column per age group. A column that is absent or blank is NaN.

    A method that reads any of the arrays is recorded as resting on this series.
    """

    kind: TableKind
    sex: str
    period: Period
    ages: Ages
    values: Recorded[dict[str, Array]] = Recorded()
    """Holds each column as given, without the counts of unknown age."""
    unknown: Recorded[dict[str, Array]] = Recorded()
    """Holds the counts of unknown age, one per area."""
    counts: Recorded[Array] = Recorded()
    """Holds the first value column, with the unknown ages prorated."""
    part: str = ""
    positions: np.ndarray | None = None
    """Tells where each count stands in InputTable.rows, and is None once groups or sexes have been merged."""
    has_errors: bool = False
    """An error was found in it. It has no ages, and no method may use it."""
    added_from: tuple["Series", ...] = field(default=())
    """Holds the female and male series, if this is their sum."""
    sampling_fraction: Array | float = 1.0
    """Gives the records behind each unit of its counts, one per area. It is 1 unless the counts are weighted."""

    @property
    def name(self) -> Text:
        if not self.period.label:
            return self.kind.title
        return _("{table} ({period})", table=self.kind.title, period=self.period)

    def has(self, column: str) -> bool:
        return bool(np.isfinite(self.values[column]).any())

    def merged(self, ages: Ages) -> "Series":
        """Gives the same series in wider groups, or in some of its groups."""
        if ages == self.ages:
            return self
        if not self.ages.merges_into(ages):
            raise CannotEstimate(
                _(
                    "{series}: the age groups cannot be merged into those needed, {first} to {last}.",
                    series=self.name,
                    first=ages.labels[0],
                    last=ages.labels[-1],
                )
            )
        add = partial(self.ages.sum_into, target=ages)
        values = {name: add(column) for name, column in self.values.items()}
        for rate, weight in RATE_WEIGHTS.items():
            if rate in values:
                values[rate] = divide(add(self.values[rate] * self.values[weight]), values[weight])
        main = self.kind.values[0]
        counts = values[main] if self.counts is self.values[main] else add(self.counts)
        return replace(self, ages=ages, values=values, counts=counts, positions=None)


def from_values(
    kind: TableKind, sex: str, period: Period, ages: Ages, values: dict[str, Array], unknown: dict[str, Array]
) -> Series:
    main = kind.values[0]
    counts = prorate(values[main], unknown[main]) if unknown[main].any() else values[main]
    return Series(kind, sex, period, ages, values, unknown, counts)


def both_sexes(female: Series, male: Series) -> Series | None:
    """Adds females and males, each prorated on its own, in the age groups that they share."""
    if female.has_errors or male.has_errors:
        return replace(female if female.has_errors else male, sex="both")
    ages = common_ages(female.ages, male.ages)
    if not len(ages):
        return None
    pair = female.merged(ages), male.merged(ages)
    values = {name: pair[0].values[name] + pair[1].values[name] for name in female.values}
    for rate, weight in RATE_WEIGHTS.items():
        if rate in values:
            values[rate] = divide(sum(series.values[rate] * series.values[weight] for series in pair), values[weight])
    unknown = {name: female.unknown[name] + male.unknown[name] for name in female.unknown}
    main = female.kind.values[0]
    counts = pair[0].counts + pair[1].counts if unknown[main].any() else values[main]
    if female.kind.name == "children":  # the same women are repeated on the rows of sons and of daughters
        values["women"] = np.fmax(pair[0].values["women"], pair[1].values["women"])
        unknown["women"] = np.fmax(female.unknown["women"], male.unknown["women"])
        counts = np.fmax(pair[0].counts, pair[1].counts)
    both = Series(female.kind, "both", female.period, ages, values, unknown, counts, female.part, None, False, pair)
    return replace(both, sampling_fraction=female.sampling_fraction)


def require_valid(several: Sequence[Series]) -> None:
    for series in several:
        if series.has_errors:
            raise CannotEstimate(_("{series}: the table has errors that must be mended first.", series=series.name))
