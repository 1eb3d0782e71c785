"""The data of the one-census methods."""

from collections.abc import Iterator
from dataclasses import dataclass

from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.study.census_events import around, latest_years, years_apart
from cabalidad.study.series import Series


@dataclass(frozen=True, eq=False)
class CensusCase(Case):
    census: Series
    deaths: tuple[Series, ...]
    """These are the deaths around the census. Only a method that can do without them gets none."""

    @property
    def years_apart(self) -> float:
        return years_apart(self.period, self.deaths)


@dataclass(frozen=True, eq=False)
class DeathsCase(Case):
    census: Series | None
    deaths: tuple[Series, ...]


def _censuses_with_deaths(scope: Scope) -> Iterator[CensusCase]:
    for census in scope.series("population"):
        if deaths := around(census.period, scope.series("deaths"), by_age=True):
            yield CensusCase(scope, census.period, (census, *deaths), census, deaths)


def _censuses(scope: Scope) -> Iterator[CensusCase]:
    for census in scope.series("population"):
        deaths = around(census.period, scope.series("deaths"), by_age=True)
        valid = () if any(series.has_errors for series in deaths) else deaths
        yield CensusCase(scope, census.period, (census,), census, valid)


def _deaths(scope: Scope) -> Iterator[DeathsCase]:
    beside_census = list(_censuses_with_deaths(scope))
    for case in beside_census:
        yield DeathsCase(scope, case.period, case.deaths, None if case.census.has_errors else case.census, case.deaths)
    if not beside_census and (deaths := latest_years(scope.series("deaths"))):
        yield DeathsCase(scope, Period.spanning(series.period for series in deaths), deaths, None, deaths)


CENSUS_AND_DEATHS = Needs(
    _("a census, and registered deaths by age from about the same time"),
    ("population", "deaths"),
    _censuses_with_deaths,
)
CENSUS = Needs(_("a census by age, and a growth rate"), ("population",), _censuses)
DEATHS = Needs(_("registered deaths by age, and a growth rate"), ("deaths",), _deaths)
