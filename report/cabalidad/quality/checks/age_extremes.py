"""A census may have too few young children, or too many very old people."""

import math
from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, log, over_ages
from cabalidad.quality.counts import between, even_groups, given_series, totals, younger_than
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, at, exceeds, flag, worst
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_AGE = np.arange(0.5, 120)
_LONGEST_LIVED = np.exp(-np.exp(0.115 * (_AGE - 92)))
"""These survivors follow Gompertz's law with a life expectancy of 87, about the highest of any country's women."""
_FASTEST_GROWTH = 0.03


@Check(
    "few_young_children",
    "warning",
    _(
        "The census has far fewer children under 5 than the groups 5-9 and 10-14 lead one to expect. A dip at age "
        "1 alone gives a note."
    ),
    _("Censuses often miss young children. Birth rates then come out too low, and child death rates too high."),
    _("Compare the group with the births of the five years before. A sudden fall in births looks the same."),
    ("young_children",),
    "age_extremes",
    {
        "note_ratio": "Ratio of 0-4 to 5-9, and to the trend of 10-14 and 5-9, below both of which there is "
        "a note; likewise the ratio of age 1 to the mean of ages 0 and 2.",
        "warning_ratio": "Ratio of 0-4 to 5-9 that a warning needs.",
        "warning_trend_ratio": "Ratio of 0-4 to the trend that a warning needs too.",
        "lowest_ratio": "Ratio of 0-4 to 5-9 below which there is a warning whatever the trend.",
        **STANDARD_ERRORS,
    },
    in_short=_("Young children seem to have been missed."),
)
def few_young_children(
    context: CheckContext,
    *,
    note_ratio: float,
    warning_ratio: float,
    warning_trend_ratio: float,
    lowest_ratio: float,
    standard_errors: float,
) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        yield from _dip_at_age_one(series, note_ratio, standard_errors)
        ages = even_groups(series.ages, first=0, end=15)
        if len(ages) < 3:
            continue
        youngest, middle, oldest = totals(series, ages).T
        trend = divide(middle, oldest)
        limits = (
            note_ratio * np.minimum(1, trend),
            np.maximum(lowest_ratio, np.minimum(warning_ratio, warning_trend_ratio * trend)),
        )
        note, warn = (exceeds(middle, youngest, divide(1, limit), standard_errors) for limit in limits)
        ratio = divide(youngest, middle)
        seen = _(
            "There are {ratio:.0f} children aged 0-4 for every 100 aged 5-9, and {trend:.0f} aged 5-9 for every 100 "
            "aged 10-14.",
            ratio=100 * ratio,
            trend=100 * trend,
        )
        yield from flag(series, seen, ratio, note=note, warn=warn, group=(ages, 0))


def _dip_at_age_one(series: Series, note_ratio: float, standard_errors: float) -> Iterator[Violation]:
    """Children aged 1 are often missed, or said to be 2. The group 0-4 as a whole can hide it."""
    ages = even_groups(series.ages, first=0, end=3, width=1)
    if len(ages) < 3:
        return
    zero, one, two = totals(series, ages).T
    dips = (one < np.minimum(zero, two)) & exceeds(zero + two, one, 2 / note_ratio, standard_errors)
    seen = _(
        "There are {one:,.0f} children aged 1, between {zero:,.0f} aged 0 and {two:,.0f} aged 2.",
        zero=zero,
        one=one,
        two=two,
    )
    yield from flag(series, seen, divide(2 * one, zero + two), note=dips, group=(ages, 1))


@Check(
    "too_many_old",
    "warning",
    _(
        "More people are counted above some age from 80 up, or in an open group from 70 up, than the ages below "
        "could give, either with a life expectancy of 87 or if mortality stopped rising with age."
    ),
    _("Old people often overstate their age, which lowers their death rates and raises life expectancy."),
    _("Check that unknown ages were not coded as 99 or put in the open group. Lower open_age in the methods."),
    ("overstated_ages",),
    "age_extremes",
    {
        "most_ratio": "How many times that highest number may be counted.",
        "doubt_share": "Share of all those aged 60 and over that the excess must reach to cast doubt.",
        **STANDARD_ERRORS,
    },
    in_short=_("There are more old people than can be true."),
)
def too_many_old(
    context: CheckContext, *, most_ratio: float, doubt_share: float, standard_errors: float
) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        ages = series.ages
        if ages.open_age is None or ages.open_age < 70:
            continue
        cuts = sorted({min(ages.open_age, 80), 85, 90, 95, 100} & set(ages.starts))
        cuts = [
            cut
            for cut in cuts
            if ages.first <= cut - 40 and (ages.widths[(ages.ends > cut - 40) & (ages.starts < cut)] <= 10).all()
        ]
        if not cuts:
            continue
        counted = np.stack([np.asarray(between(series, cut, math.inf)) for cut in cuts], axis=-1)
        below, ratio = (
            np.stack(by_cut, axis=-1) for by_cut in zip(*(_ceiling(series, cut) for cut in cuts), strict=True)
        )
        too_many, most = exceeds(counted, below, ratio * most_ratio, standard_errors), below * ratio
        cut = worst(counted - most, too_many)
        seen = _(
            "There are {count:,.0f} people aged {age} and over, where the ages below allow at most about {most:,.0f}.",
            count=at(counted, cut),
            age=np.array(cuts)[cut],
            most=at(most, cut),
        )
        old = series.counts.sum(axis=-1) - younger_than(series, np.array([60]))[:, 0]
        yield from flag(
            series,
            seen,
            at(counted, cut),
            warn=too_many.any(axis=-1),
            flaws={"overstated_ages": at(counted - most, cut) > doubt_share * old},
            group=(Ages(tuple((age, math.inf) for age in cuts)), cut),
        )


def _ceiling(series: Series, age: int) -> tuple[Array, Array]:
    """The results are the people in the twenty years below this age, and the most who can be above it per person."""
    younger, older = np.diff(younger_than(series, age + np.array([-40, -20, 0])), axis=-1).T
    lived = _LONGEST_LIVED[age - 40 : age].reshape(2, 20).sum(axis=-1)
    growth = np.clip(log(divide(younger / lived[0], older / lived[1])) / 20, 0, _FASTEST_GROWTH)
    stable = _LONGEST_LIVED[age - 20 :] * np.exp(-over_ages(growth) * _AGE[age - 20 :])
    with_longest_lives = stable[:, 20:].sum(axis=-1) / stable[:, :20].sum(axis=-1)
    if not {age - 15, age - 10, age - 5} <= set(series.ages.starts):
        return older, with_longest_lives
    first, second, third = np.diff(younger_than(series, age + np.array([-15, -10, -5, 0])), axis=-1).T
    # Each further decade shrinks by at least as much as the last one did, which chance may have overstated.
    shrinking = np.minimum(divide((np.sqrt(third) + 1) ** 2, first), 1)
    with_level_mortality = divide((second + third) * shrinking, (1 - shrinking) * older)
    return older, np.fmin(with_longest_lives, with_level_mortality)
