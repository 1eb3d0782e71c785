"""What the chapters and the workbook draw on: the analysis, its comparison, and exhibits built once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Message, Text, _, as_typed, joined
from cabalidad.methods.framework.exhibits import Chart, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO, Q5, Headline
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.wording import sexes_named
from cabalidad.synthesis.analysis import Analysis
from cabalidad.synthesis.comparison import Comparison
from cabalidad.synthesis.estimate_arrays import RECOMMENDED, REGISTERED
from cabalidad.synthesis.recommended.corrected import FROM_BIRTH, Corrected
from cabalidad.synthesis.recommended.recommendation import Recommendation
from cabalidad.synthesis.timeline import Timeline
from cabalidad.synthesis.verdict import Verdict, latest_by_area

FEW_AREAS = 5
"""The most areas for which each has its own values in every table, and its own panel in every chart."""

AnyExhibit = TypeVar("AnyExhibit", Worksheet, Chart, Comment)


@dataclass(frozen=True)
class AreaResult:
    """One method's result for one area, sex and period."""

    result: Result
    position: int

    @property
    def area(self) -> str:
        return self.result.areas[self.position]

    @property
    def sex(self) -> str:
        return self.result.case.sex

    @property
    def period(self) -> str:
        return self.result.case.period.short


class ReportContext:
    """An analysis, with the selections from it that several parts of the report need, each worked out once."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.study = analysis.study
        self.runs = analysis.applied
        self.one_area = len(self.study.areas) == 1
        self.few_areas = len(self.study.areas) <= FEW_AREAS
        self.title: Message = as_typed(self.study.settings.title) or _("Demographic report")
        self.crashes: dict[str, Text] = {}
        """The message for each method whose exhibits are missing because the program failed."""
        self._exhibits: dict[AreaResult, list[Exhibit]] = {}

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.runs, self.study.areas)

    @cached_property
    def main_headlines(self) -> list[Headline]:
        """The headlines to report.

        Those that only serve to correct the others are left out, and so are the uncorrected ones if any is recommended.
        """
        bases = {headline: self.comparison.table(headline)["basis"].min() for headline in self.comparison.headlines}
        passed_over = REGISTERED if RECOMMENDED in bases.values() else None
        return [
            headline
            for headline, basis in bases.items()
            if basis != passed_over and headline not in (CORRECTION_FACTOR, COVERAGE_RATIO)
        ]

    @cached_property
    def verdicts(self) -> dict[str, list[Verdict]]:
        """The latest verdicts of each area, one for each sex."""
        return latest_by_area(self.analysis.verdicts)

    @cached_property
    def leading_headlines(self) -> list[Headline]:
        """The main headlines that are fit for the first page and the conclusions.

        Where no area's completeness can be measured, the corrected estimates give way to the uncorrected ones.
        """
        tables = list(self._corrected.values())
        if not tables:
            return self.main_headlines
        recommended = [
            headline for headline in self.main_headlines if headline in self.of_topic("synthesis")[0].method.headlines
        ]
        if any(verdict.kind != "not_measurable" for verdicts in self.verdicts.values() for verdict in verdicts):
            return [headline for headline in recommended if not (self.areas_unlike_models and headline in FROM_BIRTH)]
        unsafe = {COMPLETENESS, *(headline for table in tables for headline in table.indices)}
        uncorrected = [
            candidate
            for candidate in self.comparison.headlines
            if self.comparison.table(candidate)["basis"].min() == REGISTERED
            and candidate.indicator in {headline.indicator for headline in unsafe}
        ]
        unsafe -= {Q5} if any(table.children.measured.any() for table in tables) else set()
        return [*(headline for headline in recommended if headline not in unsafe), *uncorrected]

    @cached_property
    def unmeasurable(self) -> list[int]:
        """The positions of the areas whose completeness the data cannot measure."""
        kinds = {area: verdicts[0].kind for area, verdicts in self.verdicts.items()}
        return [at for at, area in enumerate(self.study.areas) if kinds.get(area) == "not_measurable"]

    @cached_property
    def areas_unlike_models(self) -> set[str]:
        """The areas whose adults fit no model table and whose children's mortality was not measured."""
        return {
            area
            for result, corrected in self._corrected.items()
            for area in result.areas[corrected.birth_estimates_unsafe]
        }

    @cached_property
    def _corrected(self) -> dict[Result, Corrected]:
        results = (result for run in self.of_topic("synthesis") for result in last_results(run))
        return {
            result: result.corrected for result in results if isinstance(result, Recommendation) and result.corrected
        }

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.runs)

    def in_body(self, topic: str) -> list[MethodRun]:
        """Lists the methods of a topic that have a section in its chapter.

        One that is doubtful throughout its last period is left to the annex, unless the user set its options or all the
        others are as doubtful.
        """
        runs = self.of_topic(topic)
        return (
            [run for run in runs if _has_reliable_result(run) or self.configured(run)]
            if any(map(_has_reliable_result, runs))
            else runs
        )

    def of_topic(self, topic: str) -> list[MethodRun]:
        return [run for run in self.runs if run.method.topic == topic]

    def configured(self, run: MethodRun) -> bool:
        """Tells whether the user set the method's options, and so wants to see its work."""
        return run.method.id in self.study.settings.methods

    def exhibits(self, area_result: AreaResult, kind: type[AnyExhibit]) -> list[AnyExhibit]:
        if area_result not in self._exhibits:
            self._exhibits[area_result] = self.build(area_result)
        return [exhibit for exhibit in self._exhibits[area_result] if isinstance(exhibit, kind)]

    def build(self, area_result: AreaResult) -> list[Exhibit]:
        """Gives all the exhibits of a result, without caching them as `exhibits` does.

        A crash is recorded in `crashes`, so that one method does not cost the user the whole report.
        """
        if area_result in self._exhibits:
            return self._exhibits[area_result]
        try:
            with np.errstate(all="ignore"):
                return list(area_result.result.exhibits(area_result.position))
        except Exception as error:
            self.crashes[area_result.result.method_id] = _(
                "Some tables and figures of {method} are missing, through a fault of the program ({cause}). "
                "Please report it.",
                method=area_result.result.method_id,
                cause=repr(error),
            )
            return []

    def name(self, area_result: AreaResult, *parts: str) -> Text:
        """Names a result by some of its area, sex and period, or by default by all that the study needs."""
        wanted = parts or ("area", "sex", "period")
        area = area_result.area if "area" in wanted and not self.one_area else None
        sex = (sexes_named([area_result.sex]) if area else SEX_NAMES[area_result.sex]) if "sex" in wanted else None
        return joined(area, sex, area_result.period if "period" in wanted else None, by=", ")


def last_results(run: MethodRun) -> list[Result]:
    """Gives a method's latest result with estimates, for each stack of areas and each sex."""
    in_order = sorted(
        (result for result in run.results if not result.failed.all()), key=lambda result: result.case.period.end
    )
    return list({(result.case.scope.stack, result.case.sex): result for result in in_order}.values())


def _has_reliable_result(run: MethodRun) -> bool:
    return any((~result.failed & ~result.doubtful).any() for result in last_results(run))


def cases(run: MethodRun, areas: Sequence[str]) -> list[AreaResult]:
    """Lists a method's results with estimates for these areas, in order of area, sex and period."""
    wanted = pd.Index(areas)
    placed = []
    for result in run.results:
        places = wanted.get_indexer(pd.Index(result.areas))
        placed += [(places[at], AreaResult(result, int(at))) for at in np.flatnonzero((places >= 0) & ~result.failed)]
    placed.sort(key=lambda entry: (entry[0], SEXES.index(entry[1].sex), entry[1].result.case.period.end))
    return [area_result for _place, area_result in placed]


def last_cases(area_results: Iterable[AreaResult]) -> list[AreaResult]:
    """Keeps the latest result of each area and sex."""
    return list({(area_result.area, area_result.sex): area_result for area_result in area_results}.values())


def of_one_sex(area_results: Sequence[AreaResult]) -> list[AreaResult]:
    """Keeps the results of both sexes together if there are any, or else those of females, or else those of males."""
    sexes = {area_result.sex for area_result in area_results}
    sex = next((sex for sex in ("both", "female", "male") if sex in sexes), None)
    return [area_result for area_result in area_results if area_result.sex == sex]


def together_or_each(area_results: Sequence[AreaResult]) -> list[AreaResult]:
    """Keeps the results of both sexes together if there are any, or else those of each sex."""
    return [area_result for area_result in area_results if area_result.sex == "both"] or list(area_results)


def without_repetition(area_results: Sequence[AreaResult]) -> list[AreaResult]:
    """Keeps what `together_or_each` keeps of one area's results, and any sex with an indicator that those lack."""
    lead = together_or_each(area_results)
    known = {indicator for area_result in lead for indicator in _indicators(area_result)}
    return [*lead, *(area_result for area_result in area_results if not _indicators(area_result) <= known)]


def _indicators(area_result: AreaResult) -> set[str]:
    """Gives the indicators that have a value.

    Only the headlines of a recommendation count, since its diagnosis always differs by sex.
    """
    result = area_result.result
    given = {
        estimate.indicator for estimate in result.estimates if np.isfinite(estimate.values[area_result.position]).any()
    }
    return (
        given & {headline.indicator for headline in result.indicators} if isinstance(result, Recommendation) else given
    )
