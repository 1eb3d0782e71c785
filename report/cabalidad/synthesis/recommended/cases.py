"""The periods for which something is recommended."""

from collections.abc import Iterator
from dataclasses import dataclass

from cabalidad.common.text import _
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.methods.stable.cases import CENSUS_AND_DEATHS, CensusCase
from cabalidad.methods.two_census.cases import GROWTH_AND_DEATHS, IntervalCase

CHILD_METHODS = ("trussell", "brass_child")
KIN_METHODS = ("siblings", "timaeus_orphanhood", "brass_hill_orphanhood", "widowhood")


@dataclass(frozen=True, eq=False)
class InquiryCase(Case):
    """A census or survey without registered deaths to go with it."""


def answered(scope: Scope, method_id: str, sex: str | None = None) -> list[Result]:
    if method_id not in scope.runner.catalogue:
        return []
    return [result for result in scope.results(method_id, sex) if not result.failed.all()]


def _cases(scope: Scope) -> Iterator[Case]:
    """Each interval; without one that can be used, each census with deaths; without that, each inquiry."""
    intervals = [case for case in GROWTH_AND_DEATHS.cases(scope) if _by_age(case)]
    yield from intervals
    if any(map(_sound, intervals)):
        return
    censuses = [case for case in CENSUS_AND_DEATHS.cases(scope) if _by_age(case)]
    yield from censuses
    if any(map(_sound, censuses)):
        return
    methods = (*CHILD_METHODS, *KIN_METHODS, "brass_registration")
    periods = {result.case.period for name in methods for result in answered(scope, name)}
    for period in sorted(periods - {case.period for case in censuses}):
        yield InquiryCase(scope, period, ())


def _by_age(case: IntervalCase | CensusCase) -> bool:
    return all(len(series.ages) != 1 for series in case.sources)


def _sound(case: Case) -> bool:
    return not any(series.spoiled for series in case.sources)


ANY_MORTALITY = Needs(
    _("a census and registered deaths by age, or reports on the survival of children or other relatives"), (), _cases
)
