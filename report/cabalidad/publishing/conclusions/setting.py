"""Which population and sex the paper leads with, and how its results are looked up."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEXES
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.publishing.conclusions.measurements import Measurement, Measurements
from cabalidad.publishing.conclusions.quantities import QUANTITIES, Quantity
from cabalidad.publishing.report_context import FEW_AREAS, AreaResult, ReportContext
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack
from cabalidad.synthesis.recommended.corrected import Corrected
from cabalidad.synthesis.recommended.recommendation import Recommendation
from cabalidad.synthesis.verdict import Verdict

Source = Literal["one_census", "two_censuses", "growth_rates"]
"""What a fit sets the deaths against."""

_SEXES_BY_PREFERENCE = ("both", "female", "male")
_OF_EVERYONE = ("population", "deaths", "exposure", "life_table")


@dataclass(frozen=True)
class Fit:
    """The joint fit of one area, sex and period, with the life table made from it."""

    result: Recommendation
    corrected: Corrected
    at: int

    @property
    def area_result(self) -> AreaResult:
        return AreaResult(self.result, self.at)

    @property
    def verdict(self) -> Verdict:
        """Gives an area's latest verdict for this sex. By default it is that of the leading sex, or else the first."""
        return self.result.verdict(self.at)

    @property
    def measurable(self) -> bool:
        return not self.result.obstacles[self.at]

    @property
    def one_census(self) -> bool:
        return self.corrected.adults.growth is not None

    @property
    def source(self) -> Source:
        case = self.result.case
        if not isinstance(case, IntervalCase):
            return "one_census"
        return "two_censuses" if case.interval.has_censuses else "growth_rates"

    def cautions(self) -> list[str]:
        return [remark.check for remark in self.result.remarks if remark.kind == "caution" and remark.where[self.at]]


class Setting:
    """The population and the sex that the paper leads with, and the means to look up their results."""

    def __init__(self, context: ReportContext) -> None:
        self.context = context
        self.study = study = context.study
        self.measurements = Measurements(context)
        self._places = {area: (stack, at) for stack in study.stacks for at, area in enumerate(stack.areas)}
        whole = study.whole if any(self.measurements.quantities(study.whole, sex) for sex in SEXES) else ""
        self.lead: str | None = study.areas[0] if context.one_area else whole or None
        """The population that the paper is about: the only area, or the whole. Without one, it is about the areas."""
        self.parts: list[str] = [] if context.one_area else [area for area in study.smallest_areas if area != whole]
        self.regions: list[str] = [] if context.one_area else study.regions
        self.subjects: list[str] = self.parts if self.lead is None else [self.lead]
        """The areas whose faults and limits are the paper's."""
        self.sex = self._leading_sex()

    @property
    def few_parts(self) -> bool:
        return len(self.parts) <= FEW_AREAS

    @cached_property
    def is_of_one_sex(self) -> bool:
        """Whether the people and the deaths are those of females alone, or of males alone."""
        given = (series for stack in self.study.stacks for series in stack.given)
        return self.sex != "both" and {series.sex for series in given if series.kind.name in _OF_EVERYONE} == {self.sex}

    @cached_property
    def has_two_censuses(self) -> bool:
        return any(len(stack.series("population", sex)) > 1 for stack in self.study.stacks for sex in SEXES)

    @cached_property
    def areas_share_censuses(self) -> bool:
        days = (
            {series.period for series in stack.given if series.kind.name == "population"} for stack in self.study.stacks
        )
        return len(set(map(frozenset, days))) == 1

    @cached_property
    def sexes(self) -> list[str]:
        """The sexes that have any estimate."""
        estimated = [sex for sex in SEXES if any(self.measurements.quantities(area, sex) for area in self.subjects)]
        return estimated or [self.sex]

    def latest(self, quantity: Quantity, areas: list[str]) -> list[Measurement]:
        """Lists the latest estimates for the leading sex, in those of these areas that have one."""
        return [measurement for area in areas if (measurement := self.measurements.latest(quantity, area, self.sex))]

    @cached_property
    def compared_quantities(self) -> list[Quantity]:
        """The quantities that the areas have. Among many areas, one that a single area has is of no interest."""
        counts = Counter(quantity for area in self.parts for quantity in self.measurements.quantities(area, self.sex))
        fewest = 1 if self.few_parts else 2
        return [
            quantity
            for quantity in QUANTITIES
            if counts[quantity] >= fewest and len(self.latest(quantity, self.parts)) >= fewest
        ]

    def verdict(self, area: str, sex: str | None = None) -> Verdict | None:
        verdicts = self.context.verdicts.get(area, [])
        return next(
            (verdict for verdict in verdicts if verdict.sex == (sex or self.sex)),
            None if sex or not verdicts else verdicts[0],
        )

    def fit(self, area: str, sex: str | None = None) -> Fit | None:
        """Gives the fit behind the area's latest verdict, if there is one."""
        verdict = self.verdict(area, sex)
        if verdict is None or not math.isfinite(verdict.completeness[0]):
            return None
        stack, at = self._places[area]
        for result in self._results["recommended", stack, verdict.sex]:
            if isinstance(result, Recommendation) and result.corrected and result.case.period == verdict.period:
                return Fit(result, result.corrected, at)
        return None

    @cached_property
    def fits(self) -> list[Fit]:
        """The fits of the subjects, for the leading sex."""
        return [fit for area in self.subjects if (fit := self.fit(area))]

    @property
    def lead_fit(self) -> Fit | None:
        return self.fits[0] if self.lead is not None and self.fits else None

    def run(self, method_id: str) -> MethodRun | None:
        return next((run for run in self.context.runs if run.method.id == method_id), None)

    def cases(self, run: MethodRun | None, area: str, sex: str) -> list[AreaResult]:
        """Lists a method's results for an area, in order of time, with those in which it failed."""
        if run is None or area not in self._places:
            return []
        stack, at = self._places[area]
        return [AreaResult(result, at) for result in self._results.get((run.method.id, stack, sex), [])]

    def last_case(self, method_id: str, area: str, sex: str, period: Period | None = None) -> AreaResult | None:
        """Gives the latest result with estimates, or that of this period."""
        in_order = self.cases(self.run(method_id), area, sex)
        with_estimates = [
            area_result for area_result in in_order if not area_result.result.failed[area_result.position]
        ]
        return next(
            (
                area_result
                for area_result in reversed(with_estimates)
                if period in (None, area_result.result.case.period)
            ),
            None,
        )

    def series(self, table: str, area: str, sex: str) -> list[tuple[Series, int]]:
        """Lists the area's series that have no errors, in order of time, each with the area's row in it."""
        if area not in self._places:
            return []
        stack, at = self._places[area]
        return [(series, at) for series in stack.series(table, sex) if not series.has_errors]

    @cached_property
    def _results(self) -> dict[tuple[str, Stack, str], list[Result]]:
        """The results of each method, stack and sex, in order of time."""
        results: dict[tuple[str, Stack, str], list[Result]] = {}
        for run in self.context.runs:
            for result in sorted(run.results, key=lambda result: result.case.period.end):
                results.setdefault((run.method.id, result.case.scope.stack, result.case.sex), []).append(result)
        return results

    def _leading_sex(self) -> str:
        """Chooses both sexes together, unless one sex has the most wanted estimate in clearly more areas."""

        def areas_with(quantity: Quantity | None, sex: str) -> int:
            if quantity is None:
                return sum(bool(self.fit(area, sex)) for area in self.subjects)
            return sum(bool(self.measurements.latest(quantity, area, sex)) for area in self.subjects)

        for quantity in (None, *QUANTITIES):
            counts = {sex: areas_with(quantity, sex) for sex in _SEXES_BY_PREFERENCE}
            if most := max(counts.values()):
                return next(sex for sex, count in counts.items() if count >= 0.9 * most)
        given = {series.sex for stack in self.study.stacks for series in stack.given}
        return given.pop() if len(given) == 1 else "both"
