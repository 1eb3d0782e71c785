"""The ages that a method uses, and how much its result hangs on them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography import lines
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.demography.summaries import age_runs, age_span
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.result import Result

_FEWEST_AGES = 4
_SHORTEST_RUN = 8
_SURVEYED_AGES = 15, 75
_LARGEST_DRIFT = 0.1
"""This is a share of the ratios' mean.

A change of 3% in census coverage over ten years tilts them by about this much.
"""
_LARGEST_SCATTER = 0.15
_WIDEST_SPREAD = 0.25
"""Other ranges of ages may spread over this share of the result before it is doubtful."""

OfRun = Callable[[slice], Array]
"""Such a function gives one value per area from the positions of a run of ages."""


@dataclass(frozen=True, eq=False)
class UsedAges:
    ages: Array
    runs: list[slice]
    choice: np.ndarray
    """This says which of the runs each area uses."""

    def of(self, statistic: OfRun) -> Array:
        """Gives each area's value over its own run. The areas are the last axis of what `statistic` gives."""
        first, *others = np.unique(self.choice).tolist()
        values = statistic(self.runs[first])
        for number in others:
            values = np.where(self.choice == number, statistic(self.runs[number]), values)
        return values

    @property
    def first(self) -> Array:
        return np.array([self.ages[run][0] for run in self.runs])[self.choice]

    @property
    def last(self) -> Array:
        return np.array([self.ages[run][-1] for run in self.runs])[self.choice]

    @property
    def mask(self) -> Mask:
        return (self.ages >= self.first[:, None]) & (self.ages <= self.last[:, None])

    def report(self, result: Result, prefix: str = "") -> None:
        result.add(f"{prefix}min_age", self.first)
        result.add(f"{prefix}max_age", self.last)


def used_ages(
    result: Result, ages: Array, first: int, last: int, merit: OfRun | None = None, prefix: str = ""
) -> UsedAges:
    """Takes all of `ages` from `first` to `last` or, given a `merit`, each area's best run among them."""
    span = age_span(ages, first, last)
    within = ages[span]
    if len(within) < _FEWEST_AGES:
        raise CannotEstimate(
            _("The age groups give fewer than four points between ages {first} and {last}.", first=first, last=last)
        )
    for name, asked, limit in (("min_age", first, within[0]), ("max_age", last, within[-1])):
        if asked != limit:
            result.choose(prefix + name, int(limit), _("The nearest age that the age groups allow."))
    if merit is None:
        return UsedAges(ages, [span], np.zeros(len(result.case), int))
    runs = age_runs(ages, first, last, min(_SHORTEST_RUN, len(within)))
    merits = np.stack([merit(run) for run in runs], axis=-1)
    return UsedAges(ages, runs, np.where(np.isnan(merits), -np.inf, merits).argmax(axis=-1))


@dataclass(frozen=True, eq=False)
class Spread:
    used: UsedAges
    completeness: Array
    runs: list[slice]
    by_run: Array
    lowest: Array
    highest: Array

    def exhibits(self, area: int) -> Iterator[Exhibit]:
        values, ages = self.by_run[area], self.used.ages
        if np.isfinite(values).sum() < 2:
            return
        yield Comment(
            _(
                "Ages {first:.0f} to {last:.0f} give a completeness of {value:.3f}. With {count} ranges between ages "
                "{youngest:.0f} and {oldest:.0f} tried as well, it runs from {lowest:.2f} to {highest:.2f}. That shows "
                "how much the choice of ages matters; it is not a confidence interval.",
                first=self.used.first[area],
                last=self.used.last[area],
                value=self.completeness[area],
                count=int(np.isfinite(values).sum()),
                youngest=ages[self.runs[0]][0],
                oldest=ages[self.runs[0]][-1],
                lowest=self.lowest[area],
                highest=self.highest[area],
            )
        )
        yield Worksheet(
            _("Completeness over other ranges of ages"),
            [
                Column(_("First age"), [ages[run][0] for run in self.runs], ".0f"),
                Column(_("Last age"), [ages[run][-1] for run in self.runs], ".0f"),
                Column(_("Completeness"), values, ".3f", "c"),
            ],
            place="workbook",
        )


def add_spread(result: Result, used: UsedAges, completeness: Array, over_run: OfRun) -> Spread:
    """Adds the lowest and highest completeness over the range used and the runs of eight or more ages from 15 to 75.

    Data that close early get shorter runs, so that there are still several.
    """
    count = len(used.ages[age_span(used.ages, *_SURVEYED_AGES)])
    shortest = _SHORTEST_RUN if count > _SHORTEST_RUN else max(_FEWEST_AGES, count - 2)
    runs = age_runs(used.ages, *_SURVEYED_AGES, shortest)
    values = np.stack([completeness, *map(over_run, runs)])
    values[~(values > 0)] = np.nan
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    surveyed = np.isfinite(values[1:]).any(axis=0)
    result.add("completeness_lowest", np.where(surveyed, lowest, np.nan))
    result.add("completeness_highest", np.where(surveyed, highest, np.nan))
    result.caution(
        highest - lowest > _WIDEST_SPREAD * completeness,
        "depends_on_ages",
        _(
            "Completeness runs from {lowest:.2f} to {highest:.2f} with the range of ages chosen, so the data do not "
            "pin it down.",
            lowest=lowest,
            highest=highest,
        ),
    )
    return Spread(used, completeness, runs, values[1:].T, lowest, highest)


def caution_uneven_ratios(result: Result, ratio: Array, used: UsedAges, largest_drift: float = _LARGEST_DRIFT) -> None:
    def drift_and_scatter(run: slice) -> Array:
        ages, values = used.ages[run], ratio[:, run]
        line = lines.least_squares(ages, values)
        return divide([line.slope * np.ptp(ages), (values - line.at(ages)).std(axis=-1)], values.mean(axis=-1))

    drift, scatter = used.of(drift_and_scatter)
    result.caution(
        abs(drift) > largest_drift,
        "ratios_drift",
        _(
            "The ratios should be level, but their trend over the ages used is {drift:+.0%} of their mean. That points "
            "to wrong growth rates (as from unequal census coverage or migration), misstated ages, or registration "
            "that varies with age.",
            drift=drift,
        ),
    )
    result.caution(
        scatter > _LARGEST_SCATTER,
        "ratios_scatter",
        _(
            "The ratios stray from their trend by {scatter:.0%} of their mean, so no one figure sums them up well.",
            scatter=scatter,
        ),
    )
