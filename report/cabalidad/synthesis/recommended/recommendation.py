"""The result of the method `recommended`, with what the verdicts and the figures for both sexes are built from."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from cabalidad.common.tables import SEXES
from cabalidad.common.text import Text
from cabalidad.demography.arrays import Array
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import CRASHED, MethodRun
from cabalidad.methods.framework.scope import Case
from cabalidad.study.stacks import Stack
from cabalidad.synthesis.recommended.borrowed import Borrowed
from cabalidad.synthesis.recommended.cases import InquiryCase
from cabalidad.synthesis.recommended.corrected import Corrected
from cabalidad.synthesis.recommended.departure import Departure
from cabalidad.synthesis.verdict import Verdict, kind_of


class Recommendation(Result):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.sexes: list[Recommendation] = []
        """These are the results of the females and the males, if this one is derived from theirs."""
        self.corrected: Corrected | None = None
        self.departure: Departure | None = None
        self.obstacles = np.full(len(case), "")
        """This says why completeness is not measurable in each area: see `verdict.obstacles`."""
        self.adults_skipped: Text | None = None
        self.indicators: dict[Headline, IntervalEstimate] = {}
        self.dates: dict[Headline, Array] = {}
        """These are the dates of the indicators that do not refer to the period of the case."""
        self.taken: dict[Headline, Borrowed] = {}

    def verdict(self, area: int) -> Verdict:
        """Gives an area's verdict. Only a result that has estimates for adults has one."""
        assert self.corrected is not None
        value, lower, upper = (float(bound[area]) for bound in self.corrected.adults.completeness)
        obstacle = "chosen_method" if self.failed[area] and self.case.scope.options().method else self.obstacles[area]
        kind = kind_of(value, upper, obstacle)
        return Verdict(self.areas[area], self.case.sex, kind, self.case.period, (value, lower, upper), str(obstacle))


def verdicts_of(run: MethodRun) -> list[Verdict]:
    """Gives one for each area, sex and period with registered deaths, and at least one for every area."""
    by_stack: dict[Stack, list[Result]] = {stack: [] for stack in run.study.stacks}
    for result in run.results:
        by_stack[result.case.scope.stack].append(result)
    found = [verdict for stack, results in by_stack.items() for verdict in _of_stack(stack, results)]
    order = {area: position for position, area in enumerate(run.study.areas)}
    return sorted(found, key=lambda verdict: (order[verdict.area], verdict.period.end, SEXES.index(verdict.sex)))


def _of_stack(stack: Stack, results: list[Result]) -> Iterator[Verdict]:
    with_deaths = [result for result in results if not isinstance(result.case, InquiryCase)]
    if not with_deaths:
        by_age = {series.kind.name for series in stack.given if series.has_errors or len(series.ages) > 1}
        obstacle = "no_population" if "deaths" in by_age else "no_deaths"
        yield from (Verdict(area, "both", "not_measurable", obstacle=obstacle) for area in stack.areas)
    for result, position in product(with_deaths, range(len(stack))):
        if isinstance(result, Recommendation) and result.corrected:
            yield result.verdict(position)
        elif all(remark.check != CRASHED for remark in result.remarks):
            has_errors = any(series.has_errors for series in result.case.sources)
            why = result.adults_skipped if isinstance(result, Recommendation) else result.remarks[0].text
            obstacle, detail = ("errors", None) if has_errors else ("unfit_tables", why)
            case = result.case
            yield Verdict(
                stack.areas[position], case.sex, "not_measurable", case.period, obstacle=obstacle, detail=detail
            )
