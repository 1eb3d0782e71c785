"""These checks follow the course of registered deaths and births over time and over age."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.tables import SEXES
from cabalidad.common.text import _
from cabalidad.demography.arrays import divide, log
from cabalidad.quality.counts import given_series, in_a_row, shared_groups, totals, valid_series
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.event_rates import at_risk, people
from cabalidad.quality.flagging import STANDARD_ERRORS, at, exceeds, flag, labels_at, worst
from cabalidad.quality.trends import Steps
from cabalidad.study.census_events import around, years_covered

_NEIGHBOURS = 2


@Check(
    "yearly_jump",
    "warning",
    _("The yearly number of deaths or births jumps from one period to the next."),
    _("Late or lost records, a registration drive, an epidemic or a disaster make that period unlike the others."),
    _("Check that the period is complete, and counted by date of occurrence. If it is abnormal, leave it out."),
    ("abnormal_period",),
    "levels",
    {
        "warning_share": "Rise from the lower of two consecutive periods to the higher.",
        "yearly_share": "Added to it for each further year between their middles.",
        **STANDARD_ERRORS,
    },
    in_short=_("The count of one period is far from that of the next."),
)
def yearly_jump(
    context: CheckContext, *, warning_share: float, yearly_share: float, standard_errors: float
) -> Iterator[Violation]:
    table = context.table.kind.name
    for stack in context.study.stacks:
        for sex in SEXES:
            run = in_a_row(stack, table, sex)
            if len(run) < 2:
                continue
            counts = np.stack([series.counts.sum(axis=-1) for series in run], axis=-1)
            years, middles = np.array([(series.period.years, series.period.middle) for series in run]).T
            limit = (1 + warning_share) * (1 + yearly_share) ** np.maximum(np.diff(middles) - 1, 0)
            before, after, longer = counts[:, :-1], counts[:, 1:], years[1:] / years[:-1]
            jumps = exceeds(after, before, limit * longer, standard_errors)
            jumps |= exceeds(before, after, limit / longer, standard_errors)
            if not jumps.any():
                continue
            yearly = counts / years
            # Of the two periods at a jump, the one at fault is the farther from those around them.
            usual = [
                np.median(yearly[:, max(0, k - _NEIGHBOURS) : k + 2 + _NEIGHBOURS], axis=-1)
                for k in range(len(run) - 1)
            ]
            centre = np.stack(usual, axis=-1) + 1
            earlier = (abs(log((yearly[:, :-1] + 1) / centre)) > abs(log((yearly[:, 1:] + 1) / centre))) & (
                len(run) > 2
            )
            against_next, against_last = (
                np.pad(jumps & earlier, ((0, 0), (0, 1))),
                np.pad(jumps & ~earlier, ((0, 0), (1, 0))),
            )
            names = np.array([series.period.short for series in run], dtype=object)
            for k, series in enumerate(run):
                other = np.where(against_last[:, k], k - 1, min(k + 1, len(run) - 1))
                seen = _(
                    "There are {count:,.0f} a year in {period}, against {others:,.0f} in {other}.",
                    count=yearly[:, k],
                    period=names[k],
                    others=at(yearly, other),
                    other=names[other],
                )
                odd = against_last[:, k] | against_next[:, k]
                yield from flag(series, seen, yearly[:, k], warn=odd)


@Check(
    "death_rates_fall",
    "warning",
    _("Registered death rates fall from one age group to the next, from age 40 up."),
    _("Adult mortality rises with age, so ages are misstated or the deaths of the old are registered less."),
    _("Check the deaths and the population at these ages. Keep the methods' ages, and open_age, below the fall."),
    WRONG_COUNTS,
    "levels",
    {
        "first_age": "Age from which rates must rise. Violence and AIDS can make them fall before it.",
        "warning_share": "Relative fall from which there is a warning.",
        "doubt_share": "Relative fall, below age 85, from which estimates are doubtful.",
        **STANDARD_ERRORS,
    },
    in_short=_("Death rates fall with age where they should rise."),
)
def death_rates_fall(
    context: CheckContext, *, first_age: float, warning_share: float, doubt_share: float, standard_errors: float
) -> Iterator[Violation]:
    for stack in context.study.stacks:
        for sex in SEXES:
            given = [
                series
                for series in valid_series(stack, "deaths", sex)
                if not series.added_from and len(series.ages) > 2
            ]
            for population in (*valid_series(stack, "population", sex), *valid_series(stack, "exposure", sex)):
                near = around(population.period, given)
                if not near or (population.kind.name == "exposure" and at_risk(stack, near[0], sex) is not population):
                    continue
                ages = shared_groups(population.ages, *(series.ages for series in near), first=first_age)
                if len(ages) < 2:
                    continue
                died = sum((totals(series, ages) for series in near[1:]), totals(near[0], ages))
                counted = people(population, totals(population, ages))
                rates = divide(died, counted * years_covered(near))
                # Chance moves the census as well as the deaths, which matters where the deaths are many.
                weight = divide(counted, counted + died)
                size, at_stake = died * weight, counted * weight
                ratio = divide(at_stake[:, :-1], at_stake[:, 1:])
                falls, grave = (
                    exceeds(size[:, :-1], size[:, 1:], divide(ratio, 1 - share), standard_errors)
                    for share in (warning_share, doubt_share)
                )
                # Among the very old a fall is common and weighs little, unless no deaths are left at all.
                grave &= ages.starts[1:] < np.where(died[:, 1:] > 0, 85, 90)
                steps = Steps(1000 * rates, np.zeros(rates.shape), ages)
                step = steps.largest(falls)
                seen = _(
                    "The death rate falls from {before:.1f} per 1,000 at ages {younger} to {after:.1f} at {older}.",
                    **steps.wording(step),
                )
                yield from flag(
                    min(near, key=lambda series: abs(series.period.middle - population.period.middle)),
                    seen,
                    at(rates, step + 1),
                    warn=falls.any(axis=-1),
                    flaws={"wrong_counts": grave.any(axis=-1)},
                    group=(ages, step + 1),
                )


@Check(
    "survivors_rise",
    "warning",
    _("The survivors of the user's life table rise with age."),
    _("That would need a negative number of deaths."),
    _("Check both figures against the source."),
    WRONG_COUNTS,
    in_short=_("The survivors rise with age."),
)
def survivors_rise(context: CheckContext) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        survivors = series.values["lx"]
        if len(series.ages) > 1:
            rises = np.diff(survivors, axis=-1)
            step = worst(rises)
            seen = _(
                "The column lx rises from {before:g} to {after:g} at age {age}.",
                before=at(survivors, step),
                after=at(survivors, step + 1),
                age=labels_at(series.ages, step + 1),
            )
            yield from flag(
                series, seen, at(survivors, step + 1), warn=(rises > 0).any(axis=-1), group=(series.ages, step + 1)
            )
