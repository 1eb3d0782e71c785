"""Counts may be in the wrong unit, or for a period other than the one stated."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array, Mask
from cabalidad.quality.counts import given_series, valid_series
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.event_rates import EventRates, at_risk, birth_rates, death_rates
from cabalidad.quality.flagging import STANDARD_ERRORS, flag, is_above, is_below
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack

_THOUSANDFOLD = 150
"""A discrepancy from this size up is nearer to a thousandfold than to a tenfold one."""
_PERIOD_ADVICE = _("Counts must be totals over the stated period, not yearly means. Check the dates and the units.")


def _rates(stack: Stack, events: Series) -> EventRates | None:
    return (death_rates if events.kind.name == "deaths" else birth_rates)(stack, events)


def _events_in_thousands(rates: EventRates) -> Mask:
    return (rates.observed > 0) & (rates.expected > _THOUSANDFOLD * np.maximum(rates.observed, 5))


def _population_in_thousands(rates: EventRates) -> Mask:
    return (rates.expected > 0) & (rates.observed > _THOUSANDFOLD * np.maximum(rates.expected, 1))


def _rate_seen(series: Series, rates: EventRates) -> Text:
    return _(
        "{series}: the total of {count:,.0f} gives a crude rate of {rate:,.2f} per 1,000 a year.",
        series=series.name,
        count=series.counts.sum(axis=-1),
        rate=1000 * rates.crude_rate,
    )


@Check(
    "counts_in_thousands",
    "warning",
    _(
        "A table is hundreds of times too small beside another table or census. A small census whose counts all "
        "have one to three decimals, with nothing to compare it with, is noted."
    ),
    _("Rates and completeness come out a thousand times wrong unless all tables are in the same unit."),
    _(
        "Multiply by 1,000 the counts that are in thousands, and check that no thousands mark was read as a "
        "decimal point."
    ),
    WRONG_COUNTS,
    "levels",
    in_short=_("The counts look as if they were in thousands."),
)
def counts_in_thousands(context: CheckContext) -> Iterator[Violation]:
    for stack, series in given_series(context):
        total = series.counts.sum(axis=-1)
        seen = _("The counts add up to only {total:,.1f}, and look as if they were in thousands.", total=total)
        if series.kind.name != "population":
            if rates := _rates(stack, series):
                yield from flag(series, seen, total, warn=_events_in_thousands(rates))
            continue
        registers = [events for table in ("deaths", "births") for events in valid_series(stack, table, series.sex)]
        near = [events for events in registers if at_risk(stack, events, events.sex) is series]
        near_rates = [rates for events in near if (rates := _rates(stack, events))]
        others = [census for census in valid_series(stack, "population", series.sex) if census is not series]
        signs = [
            *map(_population_in_thousands, near_rates),
            *(
                (total > 0) & (other.counts.sum(axis=-1) > _THOUSANDFOLD * np.maximum(total, 5))
                for other in others
                if series.ages.covers_all
            ),
        ]
        unaided = not near_rates and _has_few_decimals(series) & (total < 1e6) & (len(context.study.areas) == 1)
        yield from flag(series, seen, total, warn=np.any(signs, axis=0), note=unaided)


def _has_few_decimals(series: Series) -> Mask:
    given = series.values["population"]
    whole, thousandths = (np.isclose(given, given.round(places), rtol=0, atol=1e-9) for places in (0, 3))
    return thousandths.all(axis=-1) & (whole.mean(axis=-1) < 0.5)


@Check(
    "deaths_period",
    "warning",
    _(
        "There are several times too many or too few deaths for the population and the stated period, as when a "
        "yearly mean is given for ten years, or the total of ten years for one."
    ),
    _("Death rates and completeness are wrong by the same factor, unless registration really is that poor."),
    _PERIOD_ADVICE,
    WRONG_COUNTS,
    "levels",
    {
        "least_ratio": "Deaths at 50 and over, as a multiple of those at a life expectancy of about 65.",
        "most_ratio": "The upper limit of that multiple.",
        "high_mortality_factor": "Both limits are multiplied by this where a fifth of the deaths are under age 5.",
        "least_rate": "Crude death rate, per 1, where deaths are not given by age.",
        "most_rate": "The upper limit of that rate.",
        **STANDARD_ERRORS,
    },
    in_short=_("There are far too many or too few for the population."),
)
def deaths_period(
    context: CheckContext,
    *,
    least_ratio: float,
    most_ratio: float,
    high_mortality_factor: float,
    least_rate: float,
    most_rate: float,
    standard_errors: float,
) -> Iterator[Violation]:
    for stack, series in given_series(context):
        if rates := death_rates(stack, series):
            if rates.by_age:
                expected = rates.expected * np.where(rates.high_mortality, high_mortality_factor, 1)
                least, most = least_ratio * expected, most_ratio * expected
            else:
                least, most = (rate * rates.person_years for rate in (least_rate, most_rate))
            yield from _outside(series, rates, least, most, standard_errors)


@Check(
    "births_period",
    "warning",
    _("There are several times too many or too few births for the population and the stated period."),
    _("Birth rates, infant mortality and the completeness of births are wrong by the same factor."),
    _PERIOD_ADVICE,
    WRONG_COUNTS,
    "levels",
    {"least_rate": "Crude birth rate, per 1.", "most_rate": "The upper limit.", **STANDARD_ERRORS},
    in_short=_("There are far too many or too few for the population."),
)
def births_period(
    context: CheckContext, *, least_rate: float, most_rate: float, standard_errors: float
) -> Iterator[Violation]:
    for stack, series in given_series(context):
        if rates := birth_rates(stack, series):
            yield from _outside(
                series, rates, least_rate * rates.person_years, most_rate * rates.person_years, standard_errors
            )


def _outside(
    series: Series, rates: EventRates, least: Array, most: Array, standard_errors: float
) -> Iterator[Violation]:
    explained = _events_in_thousands(rates) | _population_in_thousands(rates) | (rates.person_years == 0)
    for odd, verdict in (
        (is_below(rates.observed, least, standard_errors), _("That is far too few for this population.")),
        (is_above(rates.observed, most, standard_errors), _("That is far too many for this population.")),
    ):
        yield from flag(series, joined(_rate_seen(series, rates), verdict), rates.crude_rate, warn=odd & ~explained)


@Check(
    "rates_not_per_one",
    "warning",
    _("Death rates or growth rates look as if they were per 100 or per 1,000."),
    _("All rates are read as per 1, so whatever is made from these is far too high."),
    _("Divide them by 100 or by 1,000: write 0.025 for 2.5%."),
    WRONG_COUNTS,
    "levels",
    {"most_rate": "The median size, over the age groups, that rates per 1 may have."},
    in_short=_("The rates look as if they were per 100 or per 1,000."),
)
def rates_not_per_one(context: CheckContext, *, column: str, most_rate: float) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        median = np.median(abs(series.values[column]), axis=-1)
        seen = _(
            "Half of the figures in the column {column} are {median:.3g} or more in size.", column=column, median=median
        )
        yield from flag(series, seen, median, warn=median > most_rate)
