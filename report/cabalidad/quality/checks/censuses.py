"""Consecutive censuses should agree with each other and with the registers."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Array, divide, log
from cabalidad.quality.counts import shared_groups, totals, younger_than
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, at, exceeds, flag, labels_at, worst
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import years_covered
from cabalidad.study.intervals import Interval, intervals
from cabalidad.study.series import Series

_OLDEST_COHORT = 70
_WIDEST_GROUP = 10


def _pairs(context: CheckContext) -> Iterator[Interval]:
    for stack in context.study.stacks:
        given = {series.sex for series in stack.given if series.kind.name == "population"}
        for sex in sorted(given):
            for interval in intervals(stack, sex):
                if interval.has_censuses and not any(
                    series.has_errors or series.added_from for series in interval.population
                ):
                    yield interval


def _events(interval: Interval, table: str) -> tuple[Series, ...]:
    events = interval.events(table)
    return () if any(series.has_errors for series in events) else events


def _over_interval(interval: Interval, events: Sequence[Series], counts: Sequence[Array]) -> Array:
    first, second = (census.counts.sum(axis=-1) for census in interval.population)
    growth = np.nan_to_num(log(divide(second, first))) / interval.years
    return interval.total(events, counts, growth) if events else np.zeros(len(first))


def _all_ages(series: Series) -> Array:
    column = series.kind.values[0]
    return series.values[column].sum(axis=-1) + series.unknown[column]


def cohorts(first: Series, second: Series) -> tuple[Ages, Array, Array] | None:
    """The results are the groups of the second census that were born by the first, and their size at each census."""
    years = first.period.years_until(second.period)
    reach = min(
        _OLDEST_COHORT, *(start for start, end in first.ages.groups if end - start > _WIDEST_GROUP), first.ages.ends[-1]
    )
    # A few months short of a whole group would otherwise lose the youngest cohort.
    ages = shared_groups(second.ages, first=first.ages.first + years - 0.5, end=reach + years)
    if not len(ages):
        return None
    edges = np.append(ages.starts, ages.ends[-1]) - years
    before = np.diff(younger_than(first, np.maximum(edges, first.ages.first)), axis=-1)
    return ages, before * ages.widths / np.diff(np.maximum(edges, first.ages.first)), totals(second, ages)


def _arrivals(interval: Interval, ages: Ages) -> Array | float:
    """Each cohort gained these net migrants, at the ages that it went through."""
    migration = _events(interval, "migration")
    if not migration:
        return 0.0
    edges = np.append(ages.starts, ages.ends[-1])
    passed = [edges - interval.years * part for part in (1 / 6, 1 / 2, 5 / 6)]
    gained = sum(
        np.diff(younger_than(series, ages_passed), axis=-1) for series in migration for ages_passed in passed
    ) / len(passed)
    return np.maximum(gained * min(1, interval.years / years_covered(migration)), 0)


@Check(
    "cohort_grows",
    "warning",
    _("A birth cohort is larger at the second census than at the first, beyond any migrants given."),
    _("A closed cohort can only shrink: people arrived, the first census missed them, or their ages were misstated."),
    _(
        "Unless arrivals that the study does not count explain it, prefer the methods that allow for unequal "
        "coverage, and fit them to other ages."
    ),
    ("migration",),
    "censuses",
    {
        "note_share": "Growth of a cohort from which there is a note.",
        "warning_share": "Growth of a cohort from which there is a warning.",
        "doubt_share": "Share of all cohorts aged 5 and over that their growth, where it gives a warning, must "
        "reach to cast doubt on the methods of that pair of censuses.",
        **STANDARD_ERRORS,
    },
    in_short=_("Some generations are larger at the second census than at the first."),
)
def cohort_grows(
    context: CheckContext, *, note_share: float, warning_share: float, doubt_share: float, standard_errors: float
) -> Iterator[Violation]:
    for interval in _pairs(context):
        first, second = interval.population
        if not (found := cohorts(first, second)):
            continue
        ages, before, after = found
        expected = before + _arrivals(interval, ages)
        grows, warns = (exceeds(after, expected, 1 + share, standard_errors) for share in (note_share, warning_share))
        group = worst((after + 1) / (expected + 1), np.where(warns.any(axis=-1, keepdims=True), warns, grows))
        seen = _(
            "The cohort aged {age} in {second} numbers {after:,.0f}, but numbered {before:,.0f} in {first}.",
            age=labels_at(ages, group),
            second=second.period.short,
            first=first.period.short,
            after=at(after, group),
            before=at(before, group),
        )
        migration = (
            _("The net migration given does not account for that.")
            if _events(interval, "migration")
            else _("There are no data on migration for that time.")
        )
        older = ages.starts > interval.years + 2.5
        excess = np.where(warns, after - expected, 0)[:, older].sum(axis=-1)
        yield from flag(
            second,
            joined(seen, migration),
            at(divide(after, before), group),
            note=grows.any(axis=-1),
            warn=warns.any(axis=-1),
            flaws={"migration": excess > doubt_share * after[:, older].sum(axis=-1)},
            group=(ages, group),
            period=interval.period.label,
        )


@Check(
    "balancing_equation",
    "warning",
    _(
        "The second census differs from the first plus births, less deaths, plus migrants. It is only noted where "
        "unregistered births and deaths could explain it, since the methods estimate those."
    ),
    _("The gap is made of unregistered births and deaths, unrecorded migration, and unequal census coverage."),
    _("Check the dates of the censuses, and that both cover the same territory."),
    ("unequal_coverage",),
    "censuses",
    {
        "note_share": "Gap in the whole equation, as a share of the second census, from which there is a note.",
        "warning_share": "Excess, among those born before the first census, from which there is a warning.",
        "highest_death_rate": "Yearly loss of those people above which there is a warning.",
        **STANDARD_ERRORS,
    },
    in_short=_("The two censuses do not agree with each other."),
)
def balancing_equation(
    context: CheckContext, *, note_share: float, warning_share: float, highest_death_rate: float, standard_errors: float
) -> Iterator[Violation]:
    for interval in _pairs(context):
        first, second = interval.population
        if not (first.ages.covers_all and second.ages.covers_all):
            continue
        events = {table: _events(interval, table) for table in ("births", "deaths", "migration")}
        if not all(series.ages.covers_all for series in events["deaths"]):
            events["deaths"] = ()
        births, deaths, migrants = (
            _over_interval(interval, register, [*map(_all_ages, register)]) for register in events.values()
        )
        start, end = _all_ages(first), _all_ages(second)
        warned = np.zeros(len(start), bool)
        if (second.ages.widths[second.ages.starts < interval.years] <= _WIDEST_GROUP).all():
            survivors = end - younger_than(second, np.array([interval.years]))[:, 0]
            died = _over_interval(interval, events["deaths"], [_older(series, interval) for series in events["deaths"]])
            most = np.maximum(start - died + migrants.clip(0), 0)
            fewest = np.maximum(start * np.exp(-highest_death_rate * interval.years) + migrants.clip(max=0), 0)
            too_many = exceeds(survivors, most, 1 + warning_share, standard_errors)
            too_few = exceeds(fewest, survivors, 1, standard_errors)
            warned = too_many | too_few
            counts = {
                "start": start,
                "survivors": survivors,
                "first": first.period.short,
                "second": second.period.short,
            }
            gain = _(
                "Of the {start:,.0f} people of {first}, the deaths and any migrants recorded leave at most "
                "{most:,.0f}, but {survivors:,.0f} were counted in {second}.",
                most=most,
                **counts,
            )
            loss = _(
                "Of the {start:,.0f} people of {first}, only {survivors:,.0f} were counted in {second}: more were lost "
                "than mortality can explain.",
                **counts,
            )
            yield from flag(second, gain, survivors - most, warn=too_many, period=interval.period.label)
            yield from flag(second, loss, survivors - start, warn=too_few, period=interval.period.label)
        if events["births"] and events["deaths"]:
            expected = start + births - deaths + migrants
            seen = _(
                "The first census, births, deaths and migrants give {expected:,.0f} people in {second}; {end:,.0f} "
                "were counted ({gap:+.1%}).",
                expected=expected,
                second=second.period.short,
                end=end,
                gap=divide(end, expected) - 1,
            )
            margin = note_share * end + standard_errors * np.sqrt(start + end + births + deaths)
            noted = ~warned & (abs(end - expected) > margin)
            yield from flag(second, seen, end - expected, note=noted, period=interval.period.label)


def _older(deaths: Series, interval: Interval) -> Array:
    """These deaths are at ages that only those born before the first census can have reached."""
    return deaths.counts[:, deaths.ages.starts >= interval.years].sum(axis=-1)
