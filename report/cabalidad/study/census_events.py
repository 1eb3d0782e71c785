"""Holds the one rule for which registered deaths or births go with a census or a survey."""

from collections.abc import Sequence

from cabalidad.common.periods import Period
from cabalidad.demography.arrays import Array
from cabalidad.study.ages import Ages
from cabalidad.study.five_years import in_groups
from cabalidad.study.series import Series

FARTHEST_YEARS = 10
CENTRED_YEARS = 0.5
"""Events whose middle is no farther than this from a census are taken to be of the same time."""


def around(census: Period, events: Sequence[Series], by_age: bool = False) -> tuple[Series, ...]:
    """Chooses the events of the census year and the year on either side, or else the nearest period within ten years.

    A caller that cannot do without ages says `by_age`, and then gets a bare total only if there is nothing else.
    """

    def distance(series: Series) -> float:
        return abs(series.period.middle - census.middle)

    in_reach = [series for series in events if distance(series) <= FARTHEST_YEARS]
    in_reach = without_bare_totals(in_reach) if by_age else in_reach
    year = census.start.year
    in_window = most_telling([series for series in in_reach if year - 1 <= series.period.middle < year + 2])
    chosen: list[Series] = []
    for series in sorted(in_window, key=lambda series: (round(series.period.years), distance(series))):
        if not any(series.period.overlaps(other.period) for other in chosen):
            chosen.append(series)
    return tuple(sorted(chosen or sorted(in_reach, key=distance)[:1], key=lambda series: series.period))


def most_telling(events: Sequence[Series]) -> list[Series]:
    """Passes over the bare totals of deaths where other periods have ages.

    A bare total of deaths would hide the ages of the other periods. One of births is as good as any for a count.
    """
    return without_bare_totals(events) if events and events[0].kind.name == "deaths" else list(events)


def without_bare_totals(events: Sequence[Series]) -> list[Series]:
    """Passes over the series of a single age group, provided that some other is by age."""
    if any(len(series.ages) > 1 for series in events):
        return [series for series in events if len(series.ages) != 1]
    return list(events)


def latest_years(events: Sequence[Series]) -> tuple[Series, ...]:
    """Chooses the last three years, for a study without a census."""
    if not events:
        return ()
    last = max(without_bare_totals(events), key=lambda series: series.period.middle)
    return around(Period.year(int(last.period.middle) - 1), events, by_age=True)


def yearly_mean(events: Sequence[Series], ages: Ages) -> Array:
    """Gives the mean yearly counts, with unknown ages prorated."""
    total = sum((in_groups(series, ages).counts for series in events[1:]), in_groups(events[0], ages).counts)
    return total / years_covered(events)


def years_covered(events: Sequence[Series]) -> float:
    return sum(series.period.years for series in events)


def mean_date(events: Sequence[Series]) -> float:
    return sum(series.period.middle * series.period.years for series in events) / years_covered(events)


def years_apart(census: Period, events: Sequence[Series]) -> float:
    """Measures the time from a census to the middle of its events, which is negative if they came before it."""
    return mean_date(events) - census.middle
