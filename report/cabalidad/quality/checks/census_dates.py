"""The large and small cohorts of one census should reappear in the next at the ages that their dates imply."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, from_age_up, log
from cabalidad.quality.counts import even_groups, totals
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import flag
from cabalidad.study.intervals import intervals

_SLIPS = (-5, -4, -3, -2, 2, 3, 4, 5)
"""A date may be wrong by these numbers of years. An error of one year is too small to see."""
_SHORTEST_YEARS, _FEWEST_COHORTS = 3.5, 7
_FIRST_AGE, _LAST_AGE = 5, 70
_STAYING = 2.5
"""Bumps that stay at their ages are misstated ages, which line up at any multiple of ten years. They are taken to
stay unless the censuses are this many times rougher age for age than at the best interval."""


@Check(
    "census_misdated",
    "warning",
    _("The large and small cohorts of two censuses line up far better at another interval than the stated one."),
    _("If a date is wrong, every method that compares the two censuses follows the wrong cohorts."),
    _("Check the date of each census against its source."),
    ("abnormal_period",),
    "censuses",
    {
        "most_ratio": "Roughness of the survival ratios at another interval, over that at the stated one.",
        "times_chance": "How many times rougher than chance the survival ratios must be at the stated interval.",
    },
    in_short=_("The date of one of the censuses seems to be wrong."),
)
def census_misdated(context: CheckContext, *, most_ratio: float, times_chance: float) -> Iterator[Violation]:
    for stack in context.study.stacks:
        by_sex = [
            [interval for interval in intervals(stack, sex) if interval.has_censuses]
            for sex in ("female", "male", "both")
        ]
        valid = [
            interval
            for own in by_sex
            for interval in own
            if not any(census.has_errors for census in interval.population)
        ]
        # Both sexes together come last, and so stand for a period wherever the study has them.
        for interval in {interval.period: interval for interval in valid}.values():
            first, second = interval.population
            ages = even_groups(first.ages, second.ages, first=_FIRST_AGE, end=_LAST_AGE)
            lags = [interval.years + slip for slip in _SLIPS if interval.years + slip >= _SHORTEST_YEARS]
            if not lags or len(ages) - np.ceil(max(lags) / 5) < _FEWEST_COHORTS:
                continue
            before, after = totals(first, ages), totals(second, ages)
            stated, unmoved, *others = (_roughness(before, after, lag) for lag in (interval.years, 0, *lags))
            best, noise = np.min(others, axis=0), np.sqrt(12 * divide(1, after).mean(axis=-1))
            misdated = (best < most_ratio * stated) & (stated > times_chance * noise) & (unmoved > _STAYING * best)
            years = np.array(lags)[np.nan_to_num(others).argmin(axis=0)]
            seen = _(
                "The cohorts line up as if the censuses were about {years:.0f} years apart, not {stated:.0f}.",
                years=years,
                stated=interval.years,
            )
            sex = (second.added_from or (second,))[0].sex  # a sum of the sexes has no rows to cite
            (cited,) = (series for series in stack.series("population", sex) if series.period == second.period)
            yield from flag(cited, seen, years, warn=misdated, sex="", period=interval.period.label)


def _roughness(before: Array, after: Array, lag: float) -> Array:
    """This measures how unevenly the five-year cohorts would have survived between censuses `lag` years apart."""
    edges = np.arange(before.shape[-1] + 1)
    followed = edges[edges >= (lag - 0.5) / 5]
    above = np.pad(from_age_up(before), ((0, 0), (0, 1)))
    earlier = -np.diff(np.stack([_between_edges(above, edge - lag / 5) for edge in followed], axis=-1))
    bends = np.diff(log(divide(after[:, followed[:-1]], earlier)), 2, axis=-1)
    return np.sqrt((bends**2).mean(axis=-1))


def _between_edges(values: Array, position: float) -> Array:
    """The value is read off a cubic through the four nearest columns. A spline would make `check` wait for scipy."""
    start = int(np.clip(np.floor(position) - 1, 0, values.shape[-1] - 4))
    weights = np.linalg.solve(np.vander(np.arange(4.0)).T, np.vander([position - start], 4)[0])
    return (values[:, start : start + 4] * weights).sum(axis=-1)
