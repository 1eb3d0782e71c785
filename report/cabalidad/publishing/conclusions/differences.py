"""Conclusions on the differences between sexes, periods and areas. Each says whether it exceeds its errors."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.quantities import Quantity
from cabalidad.publishing.conclusions.setting import Setting

_EXPECTANCIES = (quantities.E0, quantities.E5)
_OTHER_MORTALITY = (quantities.Q5, quantities.Q15_60, quantities.INFANT_RATE, quantities.CRUDE_RATE)


@dataclass(frozen=True)
class Gap:
    """Two measurements of one quantity."""

    first: Measurement
    second: Measurement

    @property
    def quantity(self) -> Quantity:
        return self.first.quantity

    @property
    def exceeds_errors(self) -> bool:
        return self.first.differs_from(self.second)

    @property
    def has_errors(self) -> bool:
        """Whether both measurements have intervals. Registered values have none, since their errors are unknown."""
        return self.first.has_interval and self.second.has_interval

    @property
    def change(self) -> float:
        return self.second.compared - self.first.compared


@dataclass(frozen=True)
class SexGap(Gap):
    """The gap between females, who come first, and males."""


@dataclass(frozen=True)
class Trend(Gap):
    """The first and the last period of the population that the paper leads with."""


@dataclass(frozen=True)
class AreaTrends:
    """The changes from the first period to the last that exceed their errors, the largest first."""

    quantity: Quantity
    rises: list[Gap]
    falls: list[Gap]
    areas: int
    """The number of areas that have estimates for two periods."""
    late_dips: int
    """The number of areas whose last estimate is below the one before, though within the errors."""


@dataclass(frozen=True)
class AreaSpread:
    """The latest estimates of the areas, from the lowest up."""

    quantity: Quantity
    estimates: list[Measurement]
    median: float
    below: list[Measurement]
    above: list[Measurement]
    """This and `below` hold the estimates, not doubtful, that clearly differ from the median, the farthest first."""


def main_quantities(available: list[Quantity]) -> list[Quantity]:
    """Picks completeness and one measure of mortality; or, failing both, whatever comes first."""
    mortality = [quantity for quantity in (*_EXPECTANCIES, *_OTHER_MORTALITY) if quantity in available][:1]
    return [quantity for quantity in available if quantity is quantities.COMPLETENESS] + mortality or available[:1]


def _lead_quantities(setting: Setting, sexes: list[str]) -> list[Quantity]:
    lead, measurements = setting.lead, setting.measurements
    shared = [] if lead is None else measurements.quantities(lead, sexes[0])
    return [
        quantity
        for quantity in shared
        if lead is not None and all(measurements.latest(quantity, lead, sex) for sex in sexes)
    ]


def sex_gaps(setting: Setting) -> Iterator[SexGap]:
    for quantity in main_quantities(_lead_quantities(setting, ["female", "male"])):
        female, male = (setting.measurements.latest(quantity, setting.lead or "", sex) for sex in ("female", "male"))
        if female and male and (female.period, female.basis) == (male.period, male.basis):
            yield SexGap(female, male)


def comparable_history(setting: Setting, quantity: Quantity, area: str) -> list[Measurement]:
    """Lists the estimates for the leading sex that were made in the same way as the latest, and end with it."""
    latest = setting.measurements.latest(quantity, area, setting.sex)
    history = setting.measurements.history(quantity, area, setting.sex)
    return [
        measurement
        for measurement in history
        if latest and measurement.basis == latest.basis and measurement.period <= latest.period
    ]


def trends(setting: Setting) -> Iterator[Trend]:
    for quantity in main_quantities(_lead_quantities(setting, [setting.sex])):
        history = comparable_history(setting, quantity, setting.lead or "")
        if len(history) > 1:
            yield Trend(history[0], history[-1])


def area_trends(setting: Setting) -> Iterator[AreaTrends]:
    for quantity in main_quantities(setting.compared_quantities):
        histories = [
            history for area in setting.parts if len(history := comparable_history(setting, quantity, area)) > 1
        ]
        gaps = [gap for history in histories if (gap := Gap(history[0], history[-1])).has_errors]
        clear = sorted((gap for gap in gaps if gap.exceeds_errors), key=lambda gap: -abs(gap.change))
        last_steps = [Gap(*history[-2:]) for history in histories]
        dips = sum(step.second.value < step.first.value and not step.exceeds_errors for step in last_steps)
        if gaps:
            rises, falls = [gap for gap in clear if gap.change > 0], [gap for gap in clear if gap.change < 0]
            yield AreaTrends(quantity, rises, falls, len(gaps), dips)


def area_spreads(setting: Setting) -> Iterator[AreaSpread]:
    """Yields the spread of each main quantity.

    Registered values are compared only where no area has an adjusted one.
    """
    for quantity in main_quantities(setting.compared_quantities):
        estimates = like_for_like(setting.latest(quantity, setting.parts))
        if len(estimates) > 1:
            estimates.sort(key=lambda estimate: estimate.value)
            median = float(np.median([estimate.value for estimate in estimates]))
            reliable = [estimate for estimate in estimates if not estimate.doubtful and estimate.has_interval]
            ends = (float(np.median([getattr(estimate, end) for estimate in estimates])) for end in ("lower", "upper"))
            typical = replace(estimates[0], value=median, lower=next(ends), upper=next(ends))
            apart = [measurement for measurement in reliable if measurement.differs_from(typical)]
            below, above = (
                [measurement for measurement in apart if measurement.value < median],
                [measurement for measurement in apart[::-1] if measurement.value > median],
            )
            yield AreaSpread(quantity, estimates, median, below, above)


def like_for_like(estimates: list[Measurement]) -> list[Measurement]:
    """Keeps the adjusted estimates, or the registered values if none is adjusted."""
    return [estimate for estimate in estimates if estimate.basis != "registered"] or estimates
