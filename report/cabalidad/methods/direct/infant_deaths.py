"""Births and deaths under age 1, year by year, from whichever tables hold them."""

from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.infant_rates import previous_cohort_weights
from cabalidad.methods.framework.scope import Scope
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_DAYS = 365
_SHORTEST_YEAR, _LONGEST_YEAR = 360, 366
"""A year may be twelve months of thirty days, or have a last band that is labelled up to day 365."""
_NEONATAL_DAYS = 28


@dataclass(frozen=True, eq=False)
class Separation:
    """Holds one year's infant deaths by band of days, and those of them born the year before."""

    year: int
    days: Ages
    deaths: Array
    previous: Array
    counted: bool
    """The deaths were counted by year of birth, and not separated by the weights of the bands."""

    @property
    def same(self) -> Array:
        return self.deaths - self.previous

    @property
    def factor(self) -> Array:
        return divide(self.previous.sum(axis=-1), self.deaths.sum(axis=-1))


class InfantRegister:
    """A count that is absent, or whose table has errors, is NaN. Deaths by days, which have no sex, come first."""

    def __init__(self, scope: Scope) -> None:
        self._unknown, self._both = np.full(len(scope.stack), np.nan), scope.sex == "both"
        self._births = {series.period: series for series in scope.series("births")}
        self._deaths = {
            series.period: series
            for series in scope.series("deaths")
            if series.has_errors or series.ages.groups[0] == (0, 1)
        }
        self._by_days: dict[Period, list[Series]] = {}
        for series in scope.series("infant_deaths", "both"):
            self._by_days.setdefault(series.period, []).append(series)

    def periods(self) -> list[Period]:
        return sorted({*(self._births.keys() & self._deaths.keys()), *(self._by_days if self._both else ())})

    def sources(self, period: Period) -> tuple[Series, ...]:
        by_days = self._by_days.get(period, []) if self._both else []
        whole_year = bool(by_days) and _covers_the_year(by_days)
        others = (self._births.get(period), None if whole_year else self._deaths.get(period))
        return (*by_days, *filter(None, others))

    def births(self, period: Period) -> Array:
        series = self._births.get(period)
        if series is None or series.has_errors:
            return self._unknown
        return series.values["births"].sum(axis=-1) + series.unknown["births"]

    def deaths(self, period: Period) -> Array:
        if separation := self.separation(period):
            return separation.deaths.sum(axis=-1)
        series = self._deaths.get(period)
        return self._unknown if series is None or series.has_errors else series.counts[:, 0]

    def neonatal_deaths(self, period: Period) -> Array:
        separation = self.separation(period)
        if separation is None or _NEONATAL_DAYS not in separation.days.ends:
            return self._unknown
        return separation.deaths[:, separation.days.ends <= _NEONATAL_DAYS].sum(axis=-1)

    def separation(self, period: Period) -> Separation | None:
        return _separation(self._by_days.get(period, [])) if self._both else None

    def nearest_separation(self, period: Period) -> Separation | None:
        by_distance = sorted(self._by_days, key=lambda other: abs(other.middle - period.middle))
        return next(filter(None, (_separation(self._by_days[other]) for other in by_distance)), None)


def _bands(parts: list[Series]) -> Ages:
    """Gives the narrowest bands that no band of any year of birth straddles."""
    groups = {(start, _DAYS if np.isinf(end) else int(end)) for series in parts for start, end in series.ages.groups}
    edges = sorted(edge for edge in {*sum(groups, ())} if not any(start < edge < end for start, end in groups))
    return Ages.cut_at(edges[:-1], edges[-1])


def _covers_the_year(parts: list[Series]) -> bool:
    if not parts or any(series.has_errors for series in parts):
        return False
    days = _bands(parts)
    return len(days) > 0 and days.first == 0 and _SHORTEST_YEAR <= days.ends[-1] <= _LONGEST_YEAR


def _separation(parts: list[Series]) -> Separation | None:
    if not _covers_the_year(parts):
        return None
    year, days = parts[0].period.start.year, _bands(parts)
    deaths, previous = np.zeros((2, len(parts[0].counts), len(days)))
    for series in parts:
        if series.part and int(series.part) not in (year - 1, year):
            raise CannotEstimate(
                _("An infant who died in {year} cannot have been born in {birth}.", year=year, birth=series.part)
            )
        ends = np.where(np.isinf(series.ages.ends), _DAYS, series.ages.ends)
        weights = int(series.part) < year if series.part else previous_cohort_weights(series.ages.starts, ends)
        bands = np.searchsorted(days.starts, series.ages.starts, side="right") - 1
        np.add.at(deaths.T, bands, series.counts.T)
        np.add.at(previous.T, bands, (series.counts * weights).T)
    return Separation(year, days, deaths, previous, all(series.part for series in parts))
