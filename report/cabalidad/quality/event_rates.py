"""A register's counts are compared here with the people at risk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array, divide
from cabalidad.quality.counts import shared_groups, totals, valid_series
from cabalidad.study.census_events import FARTHEST_YEARS
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack

_USUAL_BIRTH_RATE = 0.025
_USUAL_DEATH_RATE = 0.01
_OLDER_AGES = 50
_HIGH_CHILD_SHARE = 0.2


@dataclass(frozen=True)
class EventRates:
    """The events observed in one period stand beside those that middling rates would give."""

    population: Series
    observed: Array
    expected: Array
    person_years: Array
    crude_rate: Array
    """The person-years and the crude rate are those of all ages."""
    by_age: bool = False
    """`observed` and `expected` are then deaths at the older ages, where countries differ least."""
    high_mortality: Array | bool = False
    """Children hold a large share of the deaths, which neither units nor the length of the period can change."""


def at_risk(stack: Stack, events: Series, sex: str) -> Series | None:
    """The people at risk are those of the nearest census, or table of person-years, within ten years."""
    candidates = [*valid_series(stack, "population", sex), *valid_series(stack, "exposure", sex)]
    nearest = min(candidates, key=lambda candidate: abs(candidate.period.middle - events.period.middle), default=None)
    return nearest if nearest and abs(nearest.period.middle - events.period.middle) <= FARTHEST_YEARS else None


def people(population: Series, counts: Array) -> Array:
    return counts / population.period.years if population.kind.name == "exposure" else counts


def birth_rates(stack: Stack, births: Series) -> EventRates | None:
    population = at_risk(stack, births, births.sex)
    if population is None or not population.ages.covers_all:
        return None
    lived = people(population, population.counts.sum(axis=-1)) * births.period.years
    count = births.counts.sum(axis=-1)
    return EventRates(population, count, _USUAL_BIRTH_RATE * lived, lived, divide(count, lived))


def death_rates(stack: Stack, deaths: Series) -> EventRates | None:
    population = at_risk(stack, deaths, deaths.sex)
    if population is None or not len(ages := shared_groups(population.ages, deaths.ages)):
        return None
    died, lived = totals(deaths, ages), people(population, totals(population, ages)) * deaths.period.years
    all_lived = lived.sum(axis=-1)
    rate = divide(died.sum(axis=-1), all_lived)
    older = ages.starts >= _OLDER_AGES
    if older.sum() >= 2 and (ages.widths[older][:-1] <= 10).all():
        expected = (lived * _middling_rates(ages.groups))[:, older].sum(axis=-1)
        high = died[:, ages.ends <= 5].sum(axis=-1) > _HIGH_CHILD_SHARE * died.sum(axis=-1)
        return EventRates(population, died[:, older].sum(axis=-1), expected, all_lived, rate, True, high)
    return (
        EventRates(population, died.sum(axis=-1), _USUAL_DEATH_RATE * all_lived, all_lived, rate)
        if ages.covers_all
        else None
    )


def _middling_rates(groups: Sequence[tuple[int, float]]) -> Array:
    """These Gompertz rates suit a life expectancy of about 65. An open group is taken at its usual mean risk."""
    middles = np.array(
        [(start + end) / 2 if np.isfinite(end) else max(start + 3, 35 + 0.62 * start) for start, end in groups]
    )
    return 0.007 * np.exp(0.09 * (np.minimum(middles, 95) - _OLDER_AGES))
