"""Prepares the counts of an interval for a method, and says what that took."""

from collections.abc import Sequence

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods.age_groups import note_groups
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.study.intercensal import Intercensal, intercensal, shared_ages
from cabalidad.study.intervals import Interval
from cabalidad.study.series import Series, require_valid

_NEARLY_ALL = 0.995
_LEAST_COVERED = 0.25
_WIDEST_BLIND_SHARE = 0.25
"""Where the data cover little, this share of the interval may lie beyond them at either end."""
_LONGEST_OVERHANG = 2
_TOO_MANY_TO_VANISH = 30
_OLD_AGE = 60


def prepare(
    case: IntervalCase,
    result: Result,
    open_age: int | None = None,
    migration: bool = True,
    width: int | None = 5,
    deaths: Sequence[Series] | None = None,
    need_open: bool = True,
) -> Intercensal:
    """Puts the interval's counts into shared age groups.

    `width` is 5, 1, or None for the finest that the tables share, and `deaths` stands in for those of the case.

    The groups start at 0 unless a table lacks the youngest ages or has a broad first group: see `ages.first`.
    Without `need_open`, the last group is closed if that of some table is.
    """
    interval = case.interval
    deaths = case.deaths if deaths is None else deaths
    migrants = interval.events("migration") if migration else ()
    for events in (deaths, migrants):
        use_events(interval, events, result)
    result.note(
        not interval.has_censuses,
        "growth_given",
        _(
            "The growth rates are those given with the person-years, and were not measured between two censuses. Where "
            "the method speaks of a first and a second census, they stand for the population that those rates imply at "
            "the start and at the end of the period. A change in coverage then stands for an error in the rates."
        ),
    )
    by_age = [*interval.population, *deaths]
    ages = shared_ages(by_age, open_age, width, need_open)
    note_groups(result, by_age, ages, open_age)
    data = intercensal(interval, ages, deaths, migrants)
    _note_empty_groups(data, result)
    if migration:
        _note_migration(case, data, migrants, result)
    return data


def use_events(interval: Interval, events: Sequence[Series], result: Result) -> None:
    """Refuses series from `Interval.events` that hold errors, and says how much of the interval had to be filled."""
    if not events:
        return
    require_valid(events)
    table, covered = events[0].kind.title, interval.covered(events)
    result.note(
        covered < _NEARLY_ALL,
        "events_filled",
        _(
            "{table}: the data ({periods}) cover {covered:.0%} of the time between the censuses. For the rest, their "
            "rates were "
            "interpolated in time, held level at the ends, and applied to the interpolated population.",
            table=table,
            periods=[series.period for series in events],
            covered=covered,
        ),
    )
    start, after = interval.days
    blind = max(events[0].period.start.toordinal() - start, after - events[-1].period.end.toordinal()) / (after - start)
    result.caution(
        covered < _LEAST_COVERED and blind > _WIDEST_BLIND_SHARE,
        "events_sparse",
        _(
            "{table}: the data cover {covered:.0%} of the time between the censuses and do not reach both its ends, "
            "so a change in their rates or in their registration during that time would go unseen.",
            table=table,
            covered=covered,
        ),
    )
    for series in events:
        result.caution(
            interval.overhang(series) > _LONGEST_OVERHANG,
            "events_prorated",
            _(
                "{series}: {years:.1f} years of this period lie outside the interval, and its counts were shared out "
                "evenly over time.",
                series=series.name,
                years=interval.overhang(series),
            ),
        )


def registered_deaths(case: IntervalCase, data: Intercensal, first_age: int) -> Array:
    """Counts the deaths really registered from this age up, which set the sampling error, without those that fill the
    gaps.
    """
    first = max(first_age, data.ages.first)
    return np.sum([series.counts[:, series.ages.ends > first].sum(axis=-1) for series in case.deaths], axis=0)


def _note_empty_groups(data: Intercensal, result: Result) -> None:
    if not data.empty.any():
        return
    result.fail(
        ~np.isfinite(data.growth).all(axis=-1),
        "no_population",
        _("There is nobody at one end of the interval, so growth cannot be measured."),
    )
    labels = np.array(data.ages.labels, dtype=object)
    result.note(
        data.empty.any(axis=-1),
        "empty_groups",
        _(
            "Some age groups are empty in a census (the youngest is {age}). Each was pooled with its neighbours, and "
            "took the growth rate of the pool.",
            age=labels[data.empty.argmax(axis=-1)],
        ),
    )
    serious = data.empty & ((data.ages.starts < _OLD_AGE) | (data.first + data.second > _TOO_MANY_TO_VANISH))
    result.caution(
        serious.any(axis=-1),
        "empty_groups_matter",
        _(
            "The group {age} is empty in a census. Either the population is too small for the method, or a count is "
            "missing.",
            age=labels[serious.argmax(axis=-1)],
        ),
    )


def _note_migration(case: IntervalCase, data: Intercensal, migrants: Sequence[Series], result: Result) -> None:
    result.note(
        not migrants and "migration" in case.scope.study.tables,
        "migration_absent",
        _("The migration table has nothing for this area, sex and interval, so net migration was taken as nil."),
    )
    coarse = [series.name for series in migrants if not series.ages.merges_into(data.ages)]
    result.note(
        bool(coarse),
        "migration_spread",
        _(
            "The age groups of {series} are not those of the population. Broad groups were shared out in proportion "
            "to the population, and ages that are not given were taken to have no net migration.",
            series=coarse,
        ),
    )
