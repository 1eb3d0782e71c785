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
"""Up to this many, each area has its own figures in every table, and its own panel in every chart."""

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
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.study = analysis.study
        self.runs = analysis.applied
        self.one_area = len(self.study.areas) == 1
        self.few_areas = len(self.study.areas) <= FEW_AREAS
        self.title: Message = as_typed(self.study.settings.title) or _("Demographic report")
        self.faults: dict[str, Text] = {}
        """By method: why its exhibits are missing."""
        self._exhibits: dict[AreaResult, list[Exhibit]] = {}

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.runs, self.study.areas)

    @cached_property
    def main_headlines(self) -> list[Headline]:
        """Less those that only serve to correct the others, and the uncorrected ones if any is recommended."""
        bases = {headline: self.comparison.table(headline)["basis"].min() for headline in self.comparison.headlines}
        passed_over = REGISTERED if RECOMMENDED in bases.values() else None
        return [
            base for base in bases if bases[base] != passed_over and base not in (CORRECTION_FACTOR, COVERAGE_RATIO)
        ]

    @cached_property
    def verdicts(self) -> dict[str, list[Verdict]]:
        """Each area's latest, by sex."""
        return latest_by_area(self.analysis.verdicts)

    @cached_property
    def leading_headlines(self) -> list[Headline]:
        """The main headlines that are fit for the first page and the conclusions.

        Where no area's completeness can be measured, the corrected figures give way to the uncorrected ones.
        """
        tables = list(self._corrected.values())
        if not tables:
            return self.main_headlines
        recommended = [
            headline for headline in self.main_headlines if headline in self.of_topic("synthesis")[0].method.headlines
        ]
        if any(verdict.kind != "not_measurable" for own in self.verdicts.values() for verdict in own):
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
        kinds = {area: own[0].kind for area, own in self.verdicts.items()}
        return [at for at, area in enumerate(self.study.areas) if kinds.get(area) == "not_measurable"]

    @cached_property
    def areas_unlike_models(self) -> set[str]:
        """Those whose adults fit no model table and whose children's mortality was not measured."""
        return {area for result, own in self._corrected.items() for area in result.areas[own.birth_estimates_unsafe]}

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
        """Of a topic's methods, those with a section in its chapter.

        One that is doubtful throughout its last period is left to the annex, unless the user set its options or all
        the others are as doubtful.
        """
        runs = self.of_topic(topic)
        return (
            [run for run in runs if _has_sound_result(run) or self.configured(run)]
            if any(map(_has_sound_result, runs))
            else runs
        )

    def of_topic(self, topic: str) -> list[MethodRun]:
        return [run for run in self.runs if run.method.topic == topic]

    def configured(self, run: MethodRun) -> bool:
        """The user set its options, and so wants to see its work."""
        return run.method.id in self.study.settings.methods

    def exhibits(self, shown: AreaResult, kind: type[AnyExhibit]) -> list[AnyExhibit]:
        if shown not in self._exhibits:
            self._exhibits[shown] = self.build(shown)
        return [exhibit for exhibit in self._exhibits[shown] if isinstance(exhibit, kind)]

    def build(self, shown: AreaResult) -> list[Exhibit]:
        """As `exhibits`, without keeping them. One method's fault does not cost the user the whole report."""
        if shown in self._exhibits:
            return self._exhibits[shown]
        try:
            with np.errstate(all="ignore"):
                return list(shown.result.exhibits(shown.position))
        except Exception as error:
            self.faults[shown.result.method_id] = _(
                "Some tables and figures of {method} are missing, through a fault of the program ({cause}). "
                "Please report it.",
                method=shown.result.method_id,
                cause=repr(error),
            )
            return []

    def name(self, shown: AreaResult, *parts: str) -> Text:
        """`parts` are some of area, sex and period; by default all that the study needs."""
        wanted = parts or ("area", "sex", "period")
        area = shown.area if "area" in wanted and not self.one_area else None
        sex = (sexes_named([shown.sex]) if area else SEX_NAMES[shown.sex]) if "sex" in wanted else None
        return joined(area, sex, shown.period if "period" in wanted else None, by=", ")


def last_results(run: MethodRun) -> list[Result]:
    """The latest with estimates, for each stack of areas and each sex."""
    in_order = sorted(
        (result for result in run.results if not result.failed.all()), key=lambda result: result.case.period.end
    )
    return list({(result.case.scope.stack, result.case.sex): result for result in in_order}.values())


def _has_sound_result(run: MethodRun) -> bool:
    return any((~result.failed & ~result.doubtful).any() for result in last_results(run))


def cases(run: MethodRun, areas: Sequence[str]) -> list[AreaResult]:
    """Those with estimates, in order of area, sex and period."""
    wanted = pd.Index(areas)
    found = []
    for result in run.results:
        places = wanted.get_indexer(pd.Index(result.areas))
        found += [(places[at], AreaResult(result, int(at))) for at in np.flatnonzero((places >= 0) & ~result.failed)]
    found.sort(key=lambda entry: (entry[0], SEXES.index(entry[1].sex), entry[1].result.case.period.end))
    return [shown for _place, shown in found]


def last_cases(several: Iterable[AreaResult]) -> list[AreaResult]:
    """The latest of each area and sex."""
    return list({(shown.area, shown.sex): shown for shown in several}.values())


def of_one_sex(several: Sequence[AreaResult]) -> list[AreaResult]:
    """Both sexes together where there are such cases, else females, else males."""
    sexes = {shown.sex for shown in several}
    sex = next((sex for sex in ("both", "female", "male") if sex in sexes), None)
    return [shown for shown in several if shown.sex == sex]


def together_or_each(several: Sequence[AreaResult]) -> list[AreaResult]:
    """Both sexes together where there are such cases, else each sex."""
    return [shown for shown in several if shown.sex == "both"] or list(several)


def without_repetition(several: Sequence[AreaResult]) -> list[AreaResult]:
    """Of one area: as `together_or_each`, and also a sex with an indicator that the two together lack."""
    lead = together_or_each(several)
    known = {indicator for shown in lead for indicator in _indicators(shown)}
    return [*lead, *(shown for shown in several if not _indicators(shown) <= known)]


def _indicators(shown: AreaResult) -> set[str]:
    """Of a recommendation only the figures count, since its diagnosis always differs by sex."""
    result = shown.result
    given = {estimate.indicator for estimate in result.estimates if np.isfinite(estimate.values[shown.position]).any()}
    return (
        given & {headline.indicator for headline in result.indicators} if isinstance(result, Recommendation) else given
    )
