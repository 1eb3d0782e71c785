"""Which registered deaths or births go with a census."""

from collections.abc import Sequence

from cabalidad.demography.arrays import Array
from cabalidad.study.ages import Ages
from cabalidad.study.five_years import in_groups
from cabalidad.study.periods import Period
from cabalidad.study.series import Series

FARTHEST_YEARS = 10


def around(census: Period, events: Sequence[Series]) -> tuple[Series, ...]:
    """Those of the census year and the year on either side; else the nearest period within ten years."""

    def distance(series: Series) -> float:
        return abs(series.period.middle - census.middle)

    year = census.start.year
    chosen: list[Series] = []
    for series in sorted(events, key=lambda each: (round(each.period.years), distance(each))):
        in_window = year - 1 <= series.period.middle < year + 2
        if in_window and not any(series.period.overlaps(other.period) for other in chosen):
            chosen.append(series)
    if not chosen:
        chosen = sorted((series for series in events if distance(series) <= FARTHEST_YEARS), key=distance)[:1]
    return tuple(sorted(chosen, key=lambda series: series.period))


def latest_years(events: Sequence[Series]) -> tuple[Series, ...]:
    """The last three years, for a study without a census."""
    if not events:
        return ()
    last = max(events, key=lambda series: series.period.middle)
    return around(Period.year(int(last.period.middle) - 1), events)


def yearly_mean(events: Sequence[Series], ages: Ages) -> Array:
    """Mean yearly counts, with unknown ages prorated."""
    total = sum((in_groups(series, ages).counts for series in events[1:]), in_groups(events[0], ages).counts)
    return total / years_covered(events)


def years_covered(events: Sequence[Series]) -> float:
    return sum(series.period.years for series in events)


def mean_date(events: Sequence[Series]) -> float:
    return sum(series.period.middle * series.period.years for series in events) / years_covered(events)
