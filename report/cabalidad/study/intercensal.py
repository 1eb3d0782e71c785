"""Gathers the counts of one interval on shared age groups: what every two-census method starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide, log, over_ages
from cabalidad.demography.intercensal import mean_growth_factor, pool_empty_groups
from cabalidad.study.ages import Ages
from cabalidad.study.five_years import in_groups, shared_five_years
from cabalidad.study.intervals import Interval
from cabalidad.study.series import Series

_OPEN_GROUP_ENDS = 100


@dataclass(frozen=True, eq=False)
class Intercensal:
    """Holds the counts of one interval.

    Arrays have a row per area and a column per group. Person-years and events are totals over the interval.
    """

    interval: Interval
    ages: Ages
    first: Array
    second: Array
    """These two are the censuses, or the counts that exposure.csv implies.

    See `pool_empty_groups` for the groups in `empty`.
    """
    person_years: Array
    growth: Array
    """The growth rate is r(x) = ln(P2/P1)/t, without regard to migration."""
    empty: Mask
    deaths: Array
    """The deaths are NaN if none were given."""
    migrants: Array
    """The migrants are those in minus those out, and zero if none were given."""

    @property
    def years(self) -> float:
        return self.interval.years

    @property
    def migration_rate(self) -> Array:
        return np.nan_to_num(divide(self.migrants, self.person_years))

    def total_of_all_ages(self, events: Sequence[Series]) -> Array:
        """Gives one total per area, of births for instance.

        Gaps are filled at the rates per head of the whole population.
        """
        growth = log(divide(self.second.sum(axis=-1), self.first.sum(axis=-1))) / self.years
        totals = [
            series.values[series.kind.values[0]].sum(axis=-1) + series.unknown[series.kind.values[0]]
            for series in events
        ]
        return self.interval.total(events, totals, growth)


def intercensal(
    interval: Interval, ages: Ages, deaths: Sequence[Series] = (), migration: Sequence[Series] = ()
) -> Intercensal:
    """Gathers the counts of an interval in these age groups.

    `deaths` and `migration` come from `Interval.events`, and `ages` from `shared_ages`.
    """
    first, second, person_years, growth, empty = (_from_censuses if interval.has_censuses else _from_exposure)(
        interval, ages
    )
    died, migrants = np.full(first.shape, np.nan), np.zeros(first.shape)
    if deaths:
        died = interval.total(deaths, [in_groups(series, ages).counts for series in deaths], growth)
    if migration:
        migrants = interval.total(migration, [_migrants(series, ages, person_years) for series in migration], growth)
    return Intercensal(interval, ages, first, second, person_years, growth, empty, died, migrants)


def shared_ages(
    several: Sequence[Series], open_age: int | None = None, width: int | None = 5, need_open: bool = True
) -> Ages:
    """Gives groups of `width` 1 or 5 up to the lowest open age; with None, single years if all the series have them.

    Without `need_open`, a series that has no open group is accepted, and the groups stop where it does.
    """
    first = max(series.ages.first for series in several)
    last = min(int(series.ages.open_age or np.nan_to_num(series.ages.ends[-1], posinf=0)) for series in several)
    is_open = need_open or all(series.ages.open_age is not None for series in several)
    if is_open:
        fives = shared_five_years(several, open_age)
        singles = Ages.cut_at(range(first, (open_age or last) + 1))
    else:
        last = min(last, open_age or last)
        fives = Ages.cut_at(range(-(-first // 5) * 5, last // 5 * 5, 5), last // 5 * 5)
        singles = Ages.cut_at(range(first, last), last)
    if width != 5 and len(singles) > 1 and all(series.ages.merges_into(singles) for series in several):
        return singles
    if width == 1:
        raise CannotEstimate(_("Not all the tables are by single years of age up to the open group."))
    if len(fives) < 2:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    return fives


def _from_censuses(interval: Interval, ages: Ages) -> tuple[Array, Array, Array, Array, Mask]:
    first, second, log_ratio, empty = pool_empty_groups(
        *(in_groups(series, ages).counts for series in interval.population)
    )
    return first, second, interval.years * first * mean_growth_factor(log_ratio), log_ratio / interval.years, empty


def _from_exposure(interval: Interval, ages: Ages) -> tuple[Array, Array, Array, Array, Mask]:
    """Derives the two populations from the person-years and growth rates.

    Groups are merged by adding up the counts that they imply at each end of the period.
    """
    (given,), years = interval.population, interval.years
    factor = np.exp(given.values["growth_rate"] * years)
    at_start = 2 * given.counts / (years * (1 + factor))
    person_years = in_groups(given, ages).counts
    ends = (replace(given, counts=counts).merged(ages).counts for counts in (at_start, at_start * factor))
    first, second, log_ratio, empty = pool_empty_groups(*ends)
    return first, second, person_years, log_ratio / years, empty


def _migrants(series: Series, ages: Ages, person_years: Array) -> Array:
    """Gives the net migrants in these age groups.

    A group that spans several of `ages` is shared out by their person-years. Ages not given have no migrants.
    """
    given = series.values["net_migrants"]
    # Net counts may add up to nothing, so those of unknown age follow the size of each flow and not its sign.
    shares = np.nan_to_num(divide(abs(given), abs(given).sum(axis=-1, keepdims=True)))
    given = given + shares * over_ages(series.unknown["net_migrants"])
    if series.ages.merges_into(ages):
        return replace(series, counts=given).merged(ages).counts
    last = max(_OPEN_GROUP_ENDS, series.ages.starts[-1] + 5, ages.starts[-1] + 5)
    ends = np.minimum(ages.ends, last)
    migrants = np.zeros(person_years.shape)
    for column, (start, end) in enumerate(series.ages.groups):
        overlap = np.minimum(ends, end) - np.maximum(ages.starts, start)
        (within,) = np.nonzero(overlap > 0)
        weights = person_years[:, within] * (overlap / (ends - ages.starts))[within]
        spread = np.nan_to_num(divide(weights, weights.sum(axis=-1, keepdims=True)))
        kept = overlap[within].sum() / (min(end, last) - start)
        migrants[:, within] += given[:, [column]] * spread * kept
    return migrants
