"""The tables from which death rates are taken: deaths with a census or person-years, or the user's life table."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from cabalidad.common.options import About, Options
from cabalidad.common.periods import UNDATED, Period
from cabalidad.common.text import _
from cabalidad.methods.framework.scope import Case, Scope
from cabalidad.methods.inputs.given_table import given_series
from cabalidad.methods.timing import MOVED_IF
from cabalidad.study.census_events import CENTRED_YEARS, around, mean_date
from cabalidad.study.intervals import Interval, intervals
from cabalidad.study.series import Series


class MovingOptions(Options):
    move_population: Annotated[
        bool | None,
        About(
            _("Whether the census is moved to the time of the deaths, at the growth of each age between two censuses."),
            MOVED_IF,
        ),
    ] = None


class RatesOptions(MovingOptions):
    rates: Annotated[
        Literal["deaths", "life_table"],
        About(
            _("Where the rates by age come from: the registered deaths, or life_table.csv."),
            _("The registered deaths; an area without them falls back on life_table.csv."),
        ),
    ] = "deaths"


@dataclass(frozen=True, eq=False)
class RatesCase(Case):
    population: Series | None = None
    """This is a census, or the person-years of exposure.csv."""
    deaths: tuple[Series, ...] = ()
    table: tuple[Series, ...] = ()
    """This is the user's life table, in a case without deaths."""
    other_census: Series | None = None
    """By this census the population can be moved to the time of the deaths."""
    interval: Interval | None = None
    """This is the period of the person-years."""


def registered_cases(scope: Scope) -> Iterator[RatesCase]:
    yield from _census_cases(scope)
    for interval in intervals(scope.stack, scope.sex):
        if not interval.has_censuses and interval.covered(deaths := interval.events("deaths")):
            (exposure,) = interval.population
            yield RatesCase(scope, interval.period, (exposure, *deaths), exposure, deaths, interval=interval)


def rate_cases(scope: Scope, source: str = "deaths") -> list[RatesCase]:
    """Gives the cases of the preferred source, or else of the other.

    A life table has no date, and goes with the latest census.
    """
    registered, table = list(registered_cases(scope)), given_series(scope.stack, scope.sex)
    if not table or (registered and source == "deaths"):
        return registered
    censuses = scope.series("population")
    if not censuses:
        return [RatesCase(scope, UNDATED, table, table=table)]
    return [RatesCase(scope, censuses[-1].period, (censuses[-1], *table), censuses[-1], table=table)]


def _census_cases(scope: Scope) -> Iterator[RatesCase]:
    """Censuses that share the same deaths, such as one total for the years between them, give one set of rates.

    It is filed under the period of those deaths, since it describes neither census year.
    """
    censuses = scope.series("population")
    by_deaths: dict[tuple[Series, ...], list[Series]] = {}
    for census in censuses:
        if deaths := around(census.period, scope.series("deaths")):
            by_deaths.setdefault(deaths, []).append(census)
    for deaths, sharing in by_deaths.items():
        date = mean_date(deaths)
        census = min(
            sharing, key=lambda series: (series.has_errors, len(series.ages) == 1, abs(series.period.middle - date))
        )
        centred = abs(census.period.middle - date) <= CENTRED_YEARS
        period = census.period if centred or len(sharing) == 1 else Period.spanning(series.period for series in deaths)
        other = _census_towards(date, census, censuses)
        yield RatesCase(scope, period, (census, *deaths), census, deaths, other_census=other)


def _census_towards(date: float, census: Series, censuses: tuple[Series, ...]) -> Series | None:
    """Gives the nearest other census on the side of this date, else on the other side."""
    middle = census.period.middle
    others = [other for other in censuses if other.ages.covers_all and abs(other.period.middle - middle) > 0.9]

    def remoteness(other: Series) -> tuple[bool, float]:
        return (other.period.middle > middle) != (date > middle), abs(other.period.middle - middle)

    return min(others, key=remoteness, default=None) if census.ages.covers_all else None
