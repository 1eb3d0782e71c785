"""Conclusions on the level of mortality and on its pattern by age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.demography.corrected_table import one_table
from cabalidad.demography.life_table import death_rates_of
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.differences import like_for_like, main_quantities
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.registration import by_age
from cabalidad.publishing.conclusions.setting import Fit, Setting
from cabalidad.publishing.report_context import AreaResult
from cabalidad.study.ages import Ages

CHILD_AGES = ("1", "2", "3", "5")
_FIRST_ADULT_GROUP, _PEAK_GROUP = 15, 30
_FIRST_AGE_WITHOUT_CHILDREN = 5
_STEEP, _APART = 2, 1.02
"""The rise that makes a hump steep, and the ratio beyond which the open group is adjusted more than the rest."""
_STEADY = 0.1
"""The relative change below which dated estimates count as steady."""
_FEWEST_POINTS = 3
_ADOPTION_FALL = 0.2
"""A fall in adult mortality steeper than this is what adoption would produce."""


@dataclass(frozen=True)
class LatestLevel:
    """The latest estimate of one quantity for the population that the paper leads with."""

    measurement: Measurement
    years: str
    """The years to which the estimate refers, unless the measurement has a date of its own."""
    names_area: bool = False
    repeats_another: bool = False
    """Whether this is a further life expectancy, where one has already been given."""


@dataclass(frozen=True)
class LifeTables:
    """The latest life tables: those of each sex of the population that the paper leads with, or of a few areas."""

    fits: list[Fit]
    adjusted: bool
    """Whether the tables are adjusted. Where completeness cannot be measured, the registered tables stand in."""
    from_birth: bool
    """Whether the tables start at birth. They do not if no estimate for children is fit to print."""
    factors: list[float]
    by_area: bool

    @property
    def ages(self) -> Ages:
        """The groups that the tables share, and that are fit to print."""
        starts = sorted(set.intersection(*(set(self.table(fit).ages.astype(int).tolist()) for fit in self.fits)))
        return Ages.cut_at(start for start in starts if self.from_birth or start >= _FIRST_AGE_WITHOUT_CHILDREN)

    @property
    def death_rates(self) -> np.ndarray:
        """The death rates, with a row for each table and a column for each age group."""
        return np.array([death_rates_of(self.table(fit).regrouped(self.ages.starts)) for fit in self.fits])

    @property
    def open_group(self) -> tuple[str, float, float] | None:
        """The first age of the open group, and its registered and adjusted rates where adjustment raises it most.

        It is None if adjustment raises that rate no more than those of the other adults.
        """
        rates = [[death_rates_of(self.table(fit, raw))[-1] for raw in (True, False)] for fit in self.fits]
        at = max(range(len(rates)), key=lambda position: rates[position][1] / rates[position][0])
        registered, adjusted = rates[at]
        label = f"{self.table(self.fits[at]).ages[-1]:.0f}"
        return (label, registered, adjusted) if adjusted > _APART * self.factors[at] * registered else None

    def table(self, fit: Fit, registered: bool = False) -> SurvivalTable:
        corrected = fit.corrected
        return one_table(corrected.table if self.adjusted and not registered else corrected.registered_table, fit.at)


@dataclass(frozen=True)
class Hump:
    """A mortality of young adults far above that of any model table."""

    sex: str
    rise: float
    """The death rate at 30-34 over that at 15-19."""
    areas: int
    """The number of areas that have the hump, in a paper about several. It is 0 in a paper about one population."""

    @property
    def is_steep(self) -> bool:
        return self.rise >= _STEEP


@dataclass(frozen=True)
class ChildMethods:
    """The probabilities of dying by ages 1, 2, 3 and 5, from each method on the survival of children."""

    runs: list[MethodRun]
    cases: list[AreaResult]
    values: np.ndarray
    """The probabilities, with a row for each method and a column for each age."""

    @property
    def spread(self) -> float:
        """The widest gap between the methods from age 2 up, relative to their mean."""
        later = self.values[:, 1:]
        later = later[:, np.isfinite(later).all(axis=0)]
        return float((np.ptp(later, axis=0) / later.mean(axis=0)).max()) if later.size else math.nan


@dataclass(frozen=True)
class DatedReports:
    """The estimates from each age group of respondents, against the dates to which they refer."""

    quantity: quantities.Quantity
    run: MethodRun
    area_result: AreaResult
    labels: list[str]
    dates: np.ndarray
    values: np.ndarray
    doubtful: np.ndarray
    """This, `dates` and `values` run from the youngest respondents, and so from the latest date."""

    @property
    def ends(self) -> tuple[int, int]:
        """The positions of the earliest and the latest points that are not doubtful."""
        reliable = np.flatnonzero(~self.doubtful)
        return int(reliable[self.dates[reliable].argmin()]), int(reliable[self.dates[reliable].argmax()])

    @property
    def course(self) -> Literal["steady", "fall", "rise"]:
        earlier, later = (self.values[at] for at in self.ends)
        return "steady" if abs(later / earlier - 1) < _STEADY else "fall" if later < earlier else "rise"

    @property
    def looks_like_adoption(self) -> bool:
        """Whether adult mortality falls as it would if young orphans named a foster parent, which they often do."""
        return (
            "orphanhood" in self.run.method.needs.tables
            and self.course == "fall"
            and (self.values[self.ends[1]] < (1 - _ADOPTION_FALL) * self.values[self.ends[0]])
        )


def levels(setting: Setting, years_of_cohorts: dict[quantities.Quantity, str]) -> Iterator[LatestLevel]:
    """Yields the estimates that are stated on their own.

    In a paper about areas, those are only the ones that have no like in another area.
    """
    for quantity in main_quantities(setting.compared_quantities) if setting.lead is None else ():
        alone, *others = like_for_like(setting.latest(quantity, setting.parts))
        if not others and quantity is not quantities.COMPLETENESS:
            yield LatestLevel(alone, alone.period.short, names_area=True)
    for measurement in [] if setting.lead is None else setting.measurements.of_area(setting.lead, setting.sex):
        of_cohorts = measurement.method is not None and measurement.method.id == "brass_registration"
        if measurement.quantity is not quantities.COMPLETENESS:
            yield LatestLevel(
                measurement,
                (years_of_cohorts.get(measurement.quantity) if of_cohorts else None) or measurement.period.short,
            )


def life_tables(setting: Setting) -> Iterator[LifeTables]:
    usable = [fit for fit in setting.fits if fit.verdict.obstacle != "wrong_counts"]
    if not usable or not (setting.lead is not None or setting.few_parts):
        return
    if setting.lead is None:
        fits = [fit for fit in usable if fit.measurable] or usable
    else:
        fits = _each_sex(setting, usable[0])
    adjusted = fits[0].measurable
    from_birth = not any(fit.corrected.birth_estimates_unsafe[fit.at] for fit in fits)
    factors = [float(fit.corrected.adults.factor.value[fit.at]) if adjusted else 1.0 for fit in fits]
    tables = LifeTables(fits, adjusted, from_birth, factors, setting.lead is None)
    mean_ages_at_death = [table.ages[0] + table.expectancy(table.ages[0]) for table in map(tables.table, fits)]
    if all(map(quantities.E0.is_possible, mean_ages_at_death)):
        yield tables


def _each_sex(setting: Setting, lead: Fit) -> list[Fit]:
    """Gives the fits of females and males if they were made in the same way, and otherwise the one that leads."""
    each_sex = [fit for sex in ("female", "male") if (fit := setting.fit(lead.area_result.area, sex))]
    like_lead = (lead.result.case.period, lead.measurable)
    alike = [fit for fit in each_sex if (fit.result.case.period, fit.measurable) == like_lead]
    return alike if len(alike) == 2 and all(fit.verdict.obstacle != "wrong_counts" for fit in alike) else [lead]


def humps(setting: Setting) -> Iterator[Hump]:
    fits = [fit for fit in setting.fits if fit.corrected.unlike_models[fit.at] and fit.measurable]
    if fits:
        table = one_table(fits[0].corrected.table, fits[0].at)
        rates = dict(zip(table.ages.tolist(), death_rates_of(table).tolist(), strict=True))
        first, peak = rates.get(_FIRST_ADULT_GROUP), rates.get(_PEAK_GROUP)
        yield Hump(
            fits[0].area_result.sex, peak / first if first and peak else math.nan, len(fits) * (setting.lead is None)
        )


def _lead_cases(setting: Setting, run: MethodRun, sexes: list[str], *indicators: str) -> list[AreaResult]:
    """Lists a method's latest results for the leading population.

    Those in which any of these indicators rests on unconfirmed coefficients are left out.
    """
    latest = [] if setting.lead is None else [setting.last_case(run.method.id, setting.lead, sex) for sex in sexes]
    return [
        area_result
        for area_result in latest
        if area_result and not any(area_result.result.is_unconfirmed(name)[area_result.position] for name in indicators)
    ]


def child_methods(setting: Setting) -> Iterator[ChildMethods]:
    runs = setting.context.of_topic("child_mortality")
    by_method = [
        (run, area_result) for run in runs for area_result in _lead_cases(setting, run, [setting.sex, "both"], "q")[:1]
    ]
    values = np.array(
        [
            [area_result.result.get("q", age)[area_result.position] for age in CHILD_AGES]
            for _run, area_result in by_method
        ]
    )
    if np.isfinite(values).any():
        yield ChildMethods(
            [run for run, _area_result in by_method], [area_result for _run, area_result in by_method], values
        )


def dated_reports(setting: Setting) -> Iterator[DatedReports]:
    """Yields the dated estimates of each quantity and sex, from the adopted method or else from the first."""
    for quantity, topic in ((quantities.Q5, "child_mortality"), (quantities.Q15_60, "adult_mortality")):
        sexes = [setting.sex, "both"] if quantity is quantities.Q5 else ["female", "male"]
        by_sex: dict[str, DatedReports] = {}
        for run in setting.context.of_topic(topic):
            usable = _lead_cases(setting, run, sexes, quantity.indicator, "reference_date")
            for area_result in usable[:1] if quantity is quantities.Q5 else usable:
                adopted = setting.measurements.latest(quantity, area_result.area, area_result.sex)
                reports = _dated(quantity, run, area_result)
                if reports and (area_result.sex not in by_sex or (adopted and adopted.method is run.method)):
                    by_sex[area_result.sex] = reports
        yield from by_sex.values()


def _dated(quantity: quantities.Quantity, run: MethodRun, area_result: AreaResult) -> DatedReports | None:
    labels, values = by_age(area_result, quantity.indicator)
    dated, dates = by_age(area_result, "reference_date")
    if not labels or labels != dated:
        return None
    result, at = area_result.result, area_result.position
    doubtful = np.array([result.is_doubtful(quantity.indicator, label)[at] for label in labels])
    drawn = np.isfinite(dates) & np.array([quantity.is_possible(value) for value in values])
    if (drawn & ~doubtful).sum() < _FEWEST_POINTS:
        return None
    return DatedReports(
        quantity, run, area_result, np.array(labels)[drawn].tolist(), dates[drawn], values[drawn], doubtful[drawn]
    )
