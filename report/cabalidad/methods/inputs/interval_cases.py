"""The data of the two-census methods."""

from collections.abc import Iterator
from dataclasses import dataclass

from cabalidad.common.text import _
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.study.intervals import Interval, intervals
from cabalidad.study.series import Series


@dataclass(frozen=True, eq=False)
class IntervalCase(Case):
    interval: Interval
    deaths: tuple[Series, ...]
    """There are no deaths for a method that does not need them."""


def _intervals(scope: Scope) -> Iterator[IntervalCase]:
    for interval in intervals(scope.stack, scope.sex):
        yield IntervalCase(scope, interval.period, interval.population, interval, ())


def _intervals_with_deaths(scope: Scope) -> Iterator[IntervalCase]:
    for interval in intervals(scope.stack, scope.sex):
        if deaths := interval.events("deaths"):
            yield IntervalCase(scope, interval.period, (*interval.population, *deaths), interval, deaths)


GROWTH = Needs(_("two censuses by age, or person-years and growth rates by age"), (), _intervals)
GROWTH_AND_DEATHS = Needs(
    _("two censuses by age (or person-years and growth rates by age), and the deaths registered in between"),
    ("deaths",),
    _intervals_with_deaths,
)
CENSUSES = Needs(
    _("two censuses by age"),
    ("population",),
    lambda scope: (case for case in _intervals(scope) if case.interval.has_censuses),
)
CENSUSES_AND_DEATHS = Needs(
    _("two censuses by age, and the deaths registered between them"),
    ("population", "deaths"),
    lambda scope: (case for case in _intervals_with_deaths(scope) if case.interval.has_censuses),
)
