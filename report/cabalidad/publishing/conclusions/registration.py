"""Conclusions on how completely deaths and births were registered."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.methods.framework.exhibits import Chart, Points, Worksheet
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.quantities import COMPLETENESS
from cabalidad.publishing.conclusions.setting import Fit, Setting, Source
from cabalidad.publishing.report_context import AreaResult
from cabalidad.synthesis.recommended.adults import ADULT
from cabalidad.synthesis.verdict import Verdict

_WITH_TWO_CENSUSES, _WITH_ONE_CENSUS = ("ggb", "ggb_seg"), ("growth_balance", "preston_coale")
_DRIFT = 0.1
"""Ratios that change by more than this share over the ages used are not level."""
_YOUNGEST_WELL_COUNTED = 5
_CLEARLY_TOO_FEW = 1.05
_MINAS_AGES = (10, 45)


@dataclass(frozen=True)
class Registration:
    """The verdict on the adult deaths of the population that the paper leads with."""

    verdict: Verdict
    fit: Fit | None
    other_sexes: list[Verdict]
    """The verdicts of the sexes that do not share the main verdict, or that it does not cover."""
    corrected_alone: Measurement | None
    """The completeness of the sex whose deaths are corrected although the two together reach 100%."""
    missed_a_year: float

    @property
    def doubtful(self) -> bool:
        return bool(self.fit and self.fit.result.doubtful[self.fit.at])

    @property
    def chosen_by_authors(self) -> bool:
        return bool(self.fit and self.fit.corrected.adults.overridden)


@dataclass(frozen=True)
class Tally:
    """The verdicts on several areas. Each list runs from the least complete up."""

    level: Literal["regions", "parts"]
    complete: list[Verdict]
    incomplete: list[Verdict]
    unmeasurable: list[Verdict]
    period: Period | None
    """The period of the verdicts, or None if the areas have different ones."""
    doubtful: dict[str, list[str]]
    """The areas whose estimate is only a guide, with the codes of their cautions."""

    @property
    def count(self) -> int:
        return len(self.complete) + len(self.incomplete) + len(self.unmeasurable)


@dataclass(frozen=True)
class StandardGraphs:
    """What the two standard graphs show: the growth-balance line, and the ratios of extinct generations."""

    line: AreaResult
    ratios: AreaResult
    line_chart: Chart
    ratios_chart: Chart
    lowest: float
    highest: float
    drift: Literal["level", "rising", "falling"]
    source: Source


@dataclass(frozen=True)
class ShiftedRatios:
    """Mina's test of overstated ages, for each sex: the ratios as they are, and with ages at death lowered."""

    sexes: list[AreaResult]
    plain: list[float]
    shifted: list[float]
    """This and `plain` hold each sex's median over ages 10 to 45."""


@dataclass(frozen=True)
class ChildCohorts:
    """The registered and estimated births and child deaths, by year of birth. The arrays run from the earliest."""

    area_result: AreaResult
    labels: list[str]
    years: np.ndarray
    older: np.ndarray
    """Whether each cohort is aged 5 to 14, and so is counted well by the census."""
    births: tuple[np.ndarray, np.ndarray]
    deaths: tuple[np.ndarray, np.ndarray]
    """This and `births` hold the estimated counts and then the registered ones."""
    worksheet: Worksheet

    def span(self, older: bool) -> str:
        """Gives the years of birth of the older or the younger cohorts that have the data."""
        chosen = (self.older == older) & np.isfinite(self.births[1])
        years = [int(year) for label in np.array(self.labels)[chosen] for year in label.split("–")]
        return Period.spanning(map(Period.year, years)).short if years else ""

    def death_shares(self, older: bool) -> np.ndarray:
        shares = (self.deaths[1] / self.deaths[0])[self.older == older]
        return shares[np.isfinite(shares)]

    @property
    def older_death_share(self) -> float:
        known = self.older & np.isfinite(self.deaths[0] + self.deaths[1])
        return self.deaths[1][known].sum() / self.deaths[0][known].sum() if known.any() else math.nan

    @property
    def most_undercounted(self) -> int | None:
        """The position of the young cohort that the census misses most, if it clearly holds fewer than were born."""
        ratios = np.where(self.older, np.nan, self.births[1] / self.births[0])
        return int(np.nanargmax(ratios)) if (ratios > _CLEARLY_TOO_FEW).any() else None


def registration(setting: Setting) -> Iterator[Registration]:
    """Yields the conclusion on adult deaths.

    A study without registered deaths by age has no verdict to lead with, only a limit.
    """
    verdict = None if setting.lead is None else setting.verdict(setting.lead)
    if verdict is None or verdict.obstacle in ("no_deaths", "no_population"):
        return
    fit, of_sexes = setting.lead_fit, setting.context.verdicts[verdict.area]
    others = [
        other for other in of_sexes if other is not verdict and (other.kind != verdict.kind or verdict.sex != "both")
    ]
    alone, missed = None, math.nan
    if fit and fit.measurable:
        adults = fit.corrected.adults
        yearly = adults.counts.deaths_at(ADULT)[fit.at] / (1 if fit.one_census else adults.counts.evidence.ledger.years)
        missed = yearly * (adults.factor.value[fit.at] - 1)
        for recommendation in fit.result.sexes if verdict.completeness[0] >= 1 else ():
            if recommendation.corrected and recommendation.corrected.adults.visibly_corrected[fit.at]:
                alone = setting.measurements.latest(COMPLETENESS, verdict.area, recommendation.case.sex)
    yield Registration(verdict, fit, others, alone, missed)


def tallies(setting: Setting) -> Iterator[Tally]:
    levels: dict[Literal["regions", "parts"], list[str]] = {"regions": setting.regions, "parts": setting.parts}
    for level, areas in levels.items():
        verdicts = [verdict for area in areas if (verdict := setting.verdict(area))]
        fitted = [verdict for verdict in verdicts if math.isfinite(verdict.completeness[0])]
        if len(verdicts) < 2 or not fitted:
            continue
        measured = sorted(
            (verdict for verdict in fitted if not verdict.obstacle), key=lambda verdict: verdict.completeness[0]
        )
        periods = {verdict.period.short: verdict.period for verdict in measured or fitted}
        yield Tally(
            level,
            [verdict for verdict in measured if verdict.kind == "complete"],
            [verdict for verdict in measured if verdict.kind == "incomplete"],
            [verdict for verdict in verdicts if verdict.obstacle],
            periods.popitem()[1] if len(periods) == 1 else None,
            {
                verdict.area: fit.cautions()
                for verdict in measured
                if (fit := setting.fit(verdict.area)) and fit.result.doubtful[fit.at]
            },
        )


def standard_cases(setting: Setting, fit: Fit) -> list[AreaResult]:
    """Lists the results of the growth balance and of extinct generations for the period of a fit."""
    names = _WITH_ONE_CENSUS if fit.one_census else _WITH_TWO_CENSUSES
    area_result = fit.area_result
    return [
        result
        for name in names
        if (result := setting.last_case(name, area_result.area, area_result.sex, fit.result.case.period))
    ]


def evidence(setting: Setting) -> Iterator[StandardGraphs]:
    fit = setting.lead_fit
    if fit is None or fit.verdict.obstacle == "wrong_counts":
        return
    results = [case for case in standard_cases(setting, fit) if COMPLETENESS.is_possible(completeness_of(case))]
    charts = [chart for result in results for chart in setting.context.exhibits(result, Chart)[:1]]
    if len(charts) != 2:
        return
    points = next(layer for layer in charts[1].layers if isinstance(layer, Points))
    used = np.isfinite(np.asarray(points.y, float)) & ~np.asarray(points.hollow, bool)
    ages, ratios = np.asarray(points.x, float)[used], np.asarray(points.y, float)[used]
    if len(ages) < 3:
        return
    change = np.polyfit(ages, ratios, 1)[0] * np.ptp(ages) / ratios.mean()
    drift: Literal["level", "rising", "falling"] = (
        "level" if abs(change) <= _DRIFT else "rising" if change > 0 else "falling"
    )
    yield StandardGraphs(results[0], results[1], charts[0], charts[1], ratios.min(), ratios.max(), drift, fit.source)


def completeness_of(area_result: AreaResult, indicator: str = "completeness") -> float:
    return float(area_result.result.get(indicator)[area_result.position])


def by_age(area_result: AreaResult, indicator: str) -> tuple[list[str], np.ndarray]:
    """Gives the labels of the ages for which a method gives an indicator, and the area's values."""
    by_ages = [
        estimate
        for estimate in area_result.result.estimates
        if estimate.indicator == indicator and estimate.ages != [""]
    ]
    return (by_ages[0].ages, by_ages[0].values[area_result.position]) if by_ages else ([], np.empty(0))


def shifted_ratios(setting: Setting) -> Iterator[ShiftedRatios]:
    """Yields Mina's test, for a single census with suspect ages or for authors who set the method up themselves."""
    fit, run = setting.lead_fit, setting.run(_WITH_ONE_CENSUS[1])
    if not (fit and run and fit.one_census) or not (fit.verdict.obstacle == "ages" or setting.context.configured(run)):
        return
    by_sex = [
        latest
        for sex in [sex for sex in setting.sexes if sex != "both"] or ["both"]
        if (latest := setting.last_case(run.method.id, fit.area_result.area, sex, fit.result.case.period))
    ]

    def median(area_result: AreaResult, indicator: str) -> float:
        labels, values = by_age(area_result, indicator)
        ages = np.array(labels, float)
        return float(np.median(values[(ages >= _MINAS_AGES[0]) & (ages <= _MINAS_AGES[1])]))

    plain, shifted = ([median(result, name) for result in by_sex] for name in ("cumulative_ratio", "shifted_ratio"))
    if by_sex and all(map(COMPLETENESS.is_possible, [*plain, *shifted])):
        yield ShiftedRatios(by_sex, plain, shifted)


def cohorts(setting: Setting) -> Iterator[ChildCohorts]:
    area_result = None if setting.lead is None else setting.last_case("brass_registration", setting.lead, setting.sex)
    sheets = setting.context.exhibits(area_result, Worksheet) if area_result else []
    if not (area_result and sheets):
        return
    ages, estimated = by_age(area_result, "births_estimated")
    ends = np.array([[int(label.split("-")[0]), int(label.split("-")[-1])] for label in ages])[::-1]
    born = area_result.result.case.period.start.year - 1 - ends
    labels = [Period.spanning(map(Period.year, pair)).short for pair in born.tolist()]
    expected = by_age(area_result, "deaths_estimated")[1][::-1]
    births = estimated[::-1], (estimated * by_age(area_result, "birth_completeness")[1])[::-1]
    deaths = expected, expected * by_age(area_result, "death_completeness")[1][::-1]
    yield ChildCohorts(
        area_result, labels, born.mean(axis=1), ends[:, 0] >= _YOUNGEST_WELL_COUNTED, births, deaths, sheets[-1]
    )
