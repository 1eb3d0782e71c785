"""These checks find periods and age groups whose counts are gone, although their rows are there."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.flaws import Flaw
from cabalidad.common.tables import SEXES
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.quality.counts import given_series, in_a_row, shared_groups, totals
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.event_rates import at_risk, people
from cabalidad.quality.flagging import STANDARD_ERRORS, at, flag, is_below, labels_at, worst
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack

_NEAR_YEARS = 3
_LEFT_OUT = _("The period was left out, for each sex, and is filled from those around it like any that is missing.")
_CHILDHOOD, _VERY_OLD = 5, 90
_NEGLIGIBLE_SHARE = 0.005
"""A gap among the very old that is smaller than this share of the series casts no doubt."""


@Check(
    "broken_period",
    "warning",
    _(
        "A period has only a fraction of the deaths or births of those around it. A period with too many is left "
        "to yearly_jump, since an epidemic or a disaster may be real."
    ),
    _("No population changes so fast: the records of that period were lost, or are not all in yet."),
    _("Supply its full counts if they exist."),
    aspect="levels",
    thresholds={
        "least_share": "Yearly count, as a share of the median of the periods within three years.",
        **STANDARD_ERRORS,
    },
    in_short=_("All or most of the records of that date are missing."),
    stage="periods",
)
def broken_period(context: CheckContext, *, least_share: float, standard_errors: float) -> Iterator[Violation]:
    for stack in context.study.stacks:
        found: dict[tuple[str, str], Violation] = {}
        for sex in SEXES:
            run = in_a_row(stack, context.table.kind.name, sex)
            counts = [series.counts.sum(axis=-1) for series in run]
            for series, count in zip(run, counts, strict=True):
                near = [
                    other_count / other.period.years
                    for other, other_count in zip(run, counts, strict=True)
                    if 0 < abs(other.period.middle - series.period.middle) <= _NEAR_YEARS + 0.1
                ]
                if not near:
                    continue
                usual, years = _usual(np.stack(near, axis=-1), count), series.period.years
                broken = is_below(count, least_share * usual * years, standard_errors)
                seen = _(
                    "There are {count:,.0f} a year in {period}, against about {usual:,.0f} in the years around it.",
                    count=count / years,
                    period=series.period.short,
                    usual=usual,
                )
                violations = flag(series, seen, count, warn=broken)
                for area, violation in zip(stack.areas[broken], violations, strict=True):
                    found.setdefault((area, series.period.label), replace(violation, remedy=_LEFT_OUT))
        yield from found.values()


def _usual(near: Array, count: Array) -> Array:
    """The usual count is the lower median of the non-empty neighbours. One alone can only condemn an empty period."""
    given = (near > 0).sum(axis=-1)
    in_order = np.sort(np.where(near > 0, near, np.inf), axis=-1)
    return np.where((given > 1) | ((given > 0) & (count == 0)), at(in_order, (given - 1).clip(0) // 2), 0)


@Check(
    "empty_group",
    "warning",
    _(
        "An age group has no people or deaths, or next to none, where the groups beside it or the people at risk "
        "lead one to expect many. Infants and the open group are looked at too."
    ),
    _("A row was probably lost or typed as zero, and every rate and sum that holds it comes out wrong."),
    _("Check the figure against the source, and whether it was added to another group."),
    ("wrong_counts", "young_children"),
    "age_extremes",
    {
        "least_share": "Count, as a share of the fewest that any real population would have in that group.",
        "fewest_expected": "That lowest count must reach this for the group to be judged.",
    },
    in_short=_("An age group is empty, or nearly so, where many are expected."),
)
def empty_group(context: CheckContext, *, least_share: float, fewest_expected: float) -> Iterator[Violation]:
    for stack, series in given_series(context):
        if len(series.ages) < 3:
            continue
        counts, fewest = series.counts, _fewest_by_neighbours(series)
        if series.kind.name == "deaths":
            fewest = np.fmax(fewest, _fewest_by_risk(stack, series))
        empty = (fewest >= fewest_expected) & (counts <= least_share * fewest)
        group = worst(fewest, empty)
        seen = _(
            "The group {age} has {count:,.0f}, where at least about {fewest:,.0f} would be expected.",
            age=labels_at(series.ages, group),
            count=at(counts, group),
            fewest=at(fewest, group),
        )
        weighty = (series.ages.starts < _VERY_OLD) | (fewest > _NEGLIGIBLE_SHARE * counts.sum(axis=-1, keepdims=True))
        young = series.ages.ends <= _CHILDHOOD
        flaws: dict[Flaw, ArrayLike] = {
            "wrong_counts": (empty & ~young & weighty).any(axis=-1),
            "young_children": empty[:, young].any(axis=-1),
        }
        yield from flag(
            series, seen, at(counts, group), warn=empty.any(axis=-1), flaws=flaws, group=(series.ages, group)
        )


def _fewest_by_neighbours(series: Series) -> Array:
    """A group has at least a quarter of its smaller neighbour per year of age. The open group has its own rule."""
    ages = series.ages
    widths = np.where(np.isinf(ages.widths), 1, ages.widths)
    yearly = series.counts / widths
    beside = np.pad(yearly, ((0, 0), (1, 1)), constant_values=np.nan)
    fewest = np.fmin(beside[:, :-2], beside[:, 2:]) * widths / 4
    if series.kind.name == "deaths" and ages.groups[0] == (0, 1):
        fewest[:, 0] = yearly[:, 1]  # infants die far more often than children, in every population
    if ages.open_age is not None:
        # The years lived in the open group, for each one lived in a year of age below it, under the worst mortality.
        years_left = np.interp(ages.open_age, [60, 80, 100, 110], [4, 1.5, 0.3, 0.1])
        fewest[:, -1] = yearly[:, -2] * years_left * min(1, 5 / ages.widths[-2]) ** 2
    return fewest


def _fewest_by_risk(stack: Stack, deaths: Series) -> Array:
    """The lowest death rates on record are applied to the people at risk, less any shortfall of the register."""
    fewest, population = np.zeros(deaths.counts.shape), at_risk(stack, deaths, deaths.sex)
    if population is None or not len(ages := shared_groups(population.ages, deaths.ages, step=1)):
        return fewest
    expected = people(population, totals(population, ages)) * deaths.period.years * _lowest_rates(ages)
    expected *= np.minimum(divide(totals(deaths, ages).sum(axis=-1), expected.sum(axis=-1)), 1)[:, None]
    for column, group in enumerate(ages.groups):
        if group in deaths.ages.groups:
            fewest[:, deaths.ages.groups.index(group)] = expected[:, column]
    return fewest


def _lowest_rates(ages: Ages) -> Array:
    """These are a little below the rates of women with a life expectancy of 87, each group taken at its first age."""
    infants = np.where(ages.starts == 0, 0.0015 / np.minimum(ages.widths, 100), 0)
    return infants + 0.00004 + 0.000006 * np.exp(0.1 * np.minimum(ages.starts, 100))
