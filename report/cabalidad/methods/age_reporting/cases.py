"""The counts whose ages are judged: each census, and the deaths around it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from cabalidad.common.periods import Period
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.scope import Case, Scope
from cabalidad.quality.counts import from_birth
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import around, latest_years
from cabalidad.study.series import Series


@dataclass(frozen=True, eq=False)
class CountsCase(Case):
    """The sources of this case are added up."""

    @property
    def of_deaths(self) -> bool:
        return self.sources[0].kind.name == "deaths"

    @property
    def title(self) -> Text:
        return TABLES[self.sources[0].kind.name].title

    @property
    def layouts(self) -> list[Ages]:
        return [series.ages for series in self.sources]

    def indicator(self, name: str) -> str:
        return f"deaths_{name}" if self.of_deaths else name


def added_up(several: Sequence[Series], ages: Ages) -> Array:
    """Adds up the sources in groups of one width, at the positions that they would have if they began at age 0."""
    return sum((from_birth(series, ages) for series in several[1:]), from_birth(several[0], ages))


def counts_cases(scope: Scope, detailed: Callable[[Ages], bool]) -> Iterator[CountsCase]:
    """A series without the detail by age is no case; one with errors is, so that the report says why it is left out."""

    def usable(table: str) -> list[Series]:
        return [series for series in scope.series(table) if series.has_errors or detailed(series.ages)]

    for census in usable("population"):
        yield CountsCase(scope, census.period, (census,))
    deaths = usable("deaths")
    near = [found for census in scope.series("population") if (found := around(census.period, deaths))]
    for several in dict.fromkeys(near or [latest_years(deaths)]):
        if several:
            yield CountsCase(scope, Period.spanning(series.period for series in several), several)
