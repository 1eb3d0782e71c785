"""Growth rates, person-years and events on one grid of ages: where every variable-r method starts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.inputs.interval_counts import prepare, use_events
from cabalidad.methods.open_interval import (
    at_level_ages,
    caution_low_open_age,
    open_e_from_deaths,
    open_e_from_population,
)
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.life_tables import KnownMortality
from cabalidad.methods.variable_r.options import GrowthOptions
from cabalidad.study.ages import Ages
from cabalidad.study.intercensal import Intercensal, shared_ages
from cabalidad.study.series import Series


@dataclass(frozen=True, eq=False)
class Inputs:
    data: Intercensal
    growth: Growth
    """The rates include net emigration.

    Until `closed_by` is called, an open group has no life expectancy and must not be used.
    """

    @property
    def ages(self) -> Ages:
        return self.data.ages

    @property
    def person_years(self) -> Array:
        return self.data.person_years

    @property
    def total(self) -> Array:
        return self.person_years.sum(axis=-1)

    @property
    def own_growth(self) -> Growth:
        """These rates leave out net emigration."""
        return replace(self.growth, rates=self.growth.rates + self.data.migration_rate)

    @property
    def place(self) -> Literal["annex", "workbook"]:
        """A worksheet with a row per group goes here."""
        return "annex" if self.growth.width == 5 else "workbook"

    def closed_by(self, open_e: Array) -> "Inputs":
        return replace(self, growth=replace(self.growth, open_e=open_e))

    def growth_columns(self, area: int, rows: slice | np.ndarray = slice(None)) -> list[Column]:
        migrates = self.data.migrants[area].any()
        head = _("Growth plus net emigration") if migrates else wording.GROWTH_RATE
        return [
            Column(head, self.growth.rates[area, rows], ".5f", "r"),
            Column(wording.CUMULATED_GROWTH, self.growth.to_middle[area, rows], ".4f", "S"),
        ]


def gather(
    case: IntervalCase,
    options: GrowthOptions,
    result: Result,
    width: int,
    table: KnownMortality | None = None,
    deaths: Sequence[Series] | None = None,
    need_open: bool = True,
) -> Inputs:
    """Puts a method's inputs on one grid of ages.

    The groups stop where `table` does, if that is before the other tables.
    """
    open_age = options.open_age
    if table is not None:
        by_age = [*case.interval.population, *(case.deaths if deaths is None else deaths)]
        ages, reach = shared_ages(by_age, open_age, width, need_open), table.reach // width * width
        if (ages.open_age or ages.ends[-1]) > reach:
            if open_age is not None:
                raise CannotEstimate(
                    _("open_age is {asked}, but the life table reaches only age {reach}.", asked=open_age, reach=reach)
                )
            open_age = reach
            result.choose("open_age", reach, _("The last age that the life table reaches."))
    data = prepare(case, result, open_age, options.migration, width, deaths, need_open)
    rates = data.growth + options.add_to_growth_rates - data.migration_rate
    return Inputs(data, Growth(rates, width, None if data.ages.open_age is None else np.nan, data.ages.first))


def require_from_birth(ages: Ages) -> None:
    if ages.first:
        raise CannotEstimate(
            _("The method needs age groups from birth, and those that the tables share start at {age}.", age=ages.first)
        )


def with_open_e(inputs: Inputs, options: GrowthOptions, result: Result, table: KnownMortality | None = None) -> Inputs:
    """Closes the open group with the user's `open_e`, else the life table's, else that of a model table at the level of
    the deaths or the censuses.
    """
    open_age = inputs.ages.open_age
    if open_age is None:
        return inputs
    if options.open_e is not None:
        return inputs.closed_by(np.full(len(result.case), options.open_e))
    caution_low_open_age(result, open_age)
    if table is not None and (own := table.expectancy(open_age)) is not None:
        result.choose("open_e", own, _("That of the life table used."), ".2f")
        return inputs.closed_by(own)
    has_deaths = bool(np.isfinite(inputs.data.deaths).any())
    counts = inputs.data.deaths if has_deaths else inputs.person_years
    read = open_e_from_deaths if has_deaths else open_e_from_population
    return inputs.closed_by(read(result, at_level_ages(inputs.growth, inputs.ages, counts), open_age, options.family))


def valid_events(case: IntervalCase, table: str, sex: str | None = None) -> tuple[Series, ...]:
    """Gives the events of a table that the method can do without, or nothing if it has errors."""
    events = case.interval.events(table, sex)
    return () if any(series.has_errors for series in events) else events


def deaths_by_age(case: IntervalCase) -> tuple[Series, ...]:
    """Gives the deaths to a method that can do without them, if they fit the groups of the population."""
    deaths = valid_events(case, "deaths")
    try:
        alone, both = (shared_ages([*case.interval.population, *more], need_open=False) for more in ((), deaths))
    except CannotEstimate:
        return ()
    fits = both.first == alone.first and (both.open_age is None) == (alone.open_age is None)
    return deaths if fits and all(series.ages.widths[:-1].max(initial=0) <= 10 for series in deaths) else ()


def registered_births(case: IntervalCase, inputs: Inputs, sex_ratio: float, result: Result) -> Array | None:
    """Gives the births of this sex over the whole interval.

    A total for both sexes is split by the sex ratio at birth.
    """
    events, share = valid_events(case, "births"), 1.0
    if not case.interval.events("births") and case.sex != "both":
        events, share = valid_events(case, "births", "both"), (sex_ratio if case.sex == "male" else 1) / (1 + sex_ratio)
        result.note(
            bool(events),
            "births_split",
            _("The births are not given by sex, and were split at {ratio:.2f} boys for each girl.", ratio=sex_ratio),
        )
    if not events:
        return None
    use_events(case.interval, events, result)
    births = share * inputs.data.total_of_all_ages(events)
    return np.where(births > 0, births, np.nan)


def per_head(inputs: Inputs, counts: Array) -> Array:
    return divide(counts, inputs.total)
