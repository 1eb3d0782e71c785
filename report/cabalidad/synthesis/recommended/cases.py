"""The periods for which something is recommended."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from cabalidad.common.text import _
from cabalidad.methods.framework.result import Result, results_of
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.stable.cases import CENSUS_AND_DEATHS, CensusCase

CHILD_METHODS = ("trussell", "brass_child")
KIN_METHODS = ("siblings", "timaeus_orphanhood", "brass_hill_orphanhood", "widowhood")
_SHORTEST_GROWTH = 4
"""Growth rates by age over fewer years than this are too unsteady to be preferred to a census."""


@dataclass(frozen=True, eq=False)
class InquiryCase(Case):
    """This case is a census or survey without registered deaths to go with it."""


def answered(scope: Scope, method_id: str, sex: str | None = None) -> list[Result]:
    return [result for result in results_of(scope, method_id, sex) if not result.failed.all()]


def note_other_rules(case: IntervalCase | CensusCase, result: Result) -> None:
    """Says so if a table was passed over, or if the other sex has to be measured in another way."""
    unused = [interval.period for interval in _intervals(case.scope) if _yields_to_censuses(interval)]
    result.note(
        bool(unused),
        "growth_table_unused",
        _(
            "The person-years and growth rates of {periods} were not used, because they span too few years or lack "
            "one sex. The census puts the sexes on the same rule.",
            periods=unused,
        ),
    )
    others = [list(_with_deaths(scope)) for scope in _other_sexes(case.scope)]
    result.note(
        any(cases and all(other.period != case.period for other in cases) for cases in others),
        "sexes_not_comparable",
        _("The tables do not allow each sex to be measured over this period, so their figures cannot be compared."),
    )


def _cases(scope: Scope) -> Iterator[Case]:
    """Yields the cases with registered deaths, and where none of those is sound, each inquiry as well."""
    with_deaths = list(_with_deaths(scope))
    yield from with_deaths
    if any(map(_is_valid, with_deaths)):
        return
    methods = (*CHILD_METHODS, *KIN_METHODS, "brass_registration")
    periods = {result.case.period for name in methods for result in answered(scope, name)}
    for period in sorted(periods - {case.period for case in with_deaths}):
        yield InquiryCase(scope, period, ())


def _with_deaths(scope: Scope) -> Iterator[Case]:
    """Yields each interval, and where none of those is sound, each census with deaths."""
    intervals = [case for case in _intervals(scope) if not _yields_to_censuses(case)]
    yield from intervals
    if not any(map(_is_valid, intervals)):
        yield from _censuses(scope)


def _intervals(scope: Scope) -> list[IntervalCase]:
    return [case for case in GROWTH_AND_DEATHS.cases(scope) if _by_age(case)]


def _censuses(scope: Scope) -> list[CensusCase]:
    return [case for case in CENSUS_AND_DEATHS.cases(scope) if _by_age(case)]


def _yields_to_censuses(case: IntervalCase) -> bool:
    """A table of person-years and growth rates gives way if it is short, or if the other sex has only a census."""
    if case.interval.has_censuses or not any(map(_is_valid, _censuses(case.scope))):
        return False
    lacking = [
        scope
        for scope in _other_sexes(case.scope)
        if _censuses(scope) and all(other.period != case.period for other in _intervals(scope))
    ]
    return case.interval.years < _SHORTEST_GROWTH or bool(lacking)


def _other_sexes(scope: Scope) -> list[Scope]:
    return [replace(scope, sex=sex) for sex in ("female", "male") if sex != scope.sex]


def _by_age(case: IntervalCase | CensusCase) -> bool:
    return all(len(series.ages) != 1 for series in case.sources)


def _is_valid(case: Case) -> bool:
    return not any(series.has_errors for series in case.sources)


ANY_MORTALITY = Needs(
    _("a census and registered deaths by age, or reports on the survival of children or other relatives"), (), _cases
)
