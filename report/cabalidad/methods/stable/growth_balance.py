"""Brass's growth balance, in both variants."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import Text, _
from cabalidad.demography import lines
from cabalidad.demography.arrays import Array, divide, from_age_up
from cabalidad.demography.stable import PartialRates, brass_partial_rates
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP, five_year_groups
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Points, ReferenceLine, Worksheet
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR, CRUDE_DEATH_RATE, GROWTH_RATE
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FiveYearAge, OpenAge, RangeOfAges
from cabalidad.methods.stable.cases import CENSUS_AND_DEATHS, CensusCase
from cabalidad.methods.stable.growth import caution_if_not_stable, known_growth_rate
from cabalidad.methods.stable.options import GrowthRate, MovePopulation
from cabalidad.methods.stable.preparation import moved
from cabalidad.methods.timing import years_to_move
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import yearly_mean, years_covered
from cabalidad.study.five_years import in_groups

_FEWEST_POINTS = 4
_DROPPING_FITS = 7
_LEAST_CORRELATION = 0.95
_RINCON = _("Rincón's choice.")


class GrowthBalanceOptions(RangeOfAges):
    fit: Annotated[
        Literal["wald", "ols"],
        About(_("How the line is fitted: through the means of two halves (wald), or by least squares (ols)."), _RINCON),
    ] = "wald"
    min_age: Annotated[FiveYearAge, Field(ge=5), About(_("First age fitted."), _RINCON)] = 5
    max_age: Annotated[FiveYearAge, About(_("Last age fitted."), _RINCON)] = 65
    middle_point: Annotated[
        Literal["drop", "share"],
        About(_("Whether an odd middle point is left out (drop) or counts in both halves (share)."), _RINCON),
    ] = "drop"
    open_age: OpenAge = None
    move_population: MovePopulation = None
    growth_rate: Annotated[
        GrowthRate,
        About(_("Yearly growth rate, per 1. Used only to move the census."), _("As in the other one-census methods.")),
    ] = None


@dataclass(frozen=True)
class _Balance:
    case: CensusCase
    options: GrowthBalanceOptions
    ages: Ages
    population: Array
    deaths: Array
    rates: PartialRates
    last_age: int

    @property
    def exact_ages(self) -> Array:
        return self.ages.starts[1:-1]

    @property
    def registered_rate(self) -> Array:
        """Gives D(0+)/P(0+). Without the youngest ages there is no crude rate, and so no second variant."""
        return divide(self.deaths.sum(axis=-1), self.population.sum(axis=-1)) * (1 if self.ages.first == 0 else np.nan)

    @property
    def dropping_ages(self) -> list[int]:
        lasts = [int(age) for age in self.exact_ages[::-1][:_DROPPING_FITS]]
        return [last for last in lasts if self.fitted(last).sum() >= _FEWEST_POINTS]

    def fitted(self, last_age: int) -> np.ndarray:
        return (self.exact_ages >= self.options.min_age) & (self.exact_ages <= last_age)

    def points(self, last_age: int) -> tuple[Array, Array]:
        kept = self.fitted(last_age)
        return self.rates.death_rate[:, kept], self.rates.birth_rate[:, kept]

    def line(self, last_age: int) -> lines.Line:
        if self.options.fit == "ols":
            return lines.least_squares(*self.points(last_age))
        return lines.wald(*self.points(last_age), share_middle=self.options.middle_point == "share")


def estimate(case: CensusCase, options: GrowthBalanceOptions) -> Result:
    result = Result(case)
    balance = _prepared(case, options, result)
    line, rates = balance.line(balance.last_age), balance.rates
    add_completeness(result, divide(1, line.slope))
    result.add("growth_rate", line.intercept)
    result.add("crude_death_rate", line.slope * balance.registered_rate)
    result.add("deaths", balance.deaths, balance.ages.labels)
    result.add("partial_birth_rate", rates.birth_rate, balance.exact_ages)
    result.add("partial_death_rate", rates.death_rate, balance.exact_ages)
    result.add("partial_growth_rate", rates.birth_rate - rates.death_rate, balance.exact_ages)
    lasts = balance.dropping_ages
    intercepts, slopes = np.stack([balance.line(last) for last in lasts], axis=-1)
    result.add("correction_factor_upto", slopes, lasts)
    result.add("growth_rate_upto", intercepts, lasts)
    result.add("crude_death_rate_upto", slopes * balance.registered_rate[:, None], lasts)

    correlation = lines.correlation(*balance.points(balance.last_age))
    result.caution(
        correlation < _LEAST_CORRELATION,
        "points_off_line",
        _(
            "The points do not line up (correlation {value:.2f}), so the method does not suit these data.",
            value=correlation,
        ),
    )
    adults = balance.deaths[:, balance.ages.starts >= options.min_age].sum(axis=-1)
    caution_few_deaths(result, adults * years_covered(case.deaths))
    caution_if_not_stable(case, result)
    result.exhibits = lambda area: _exhibits(balance, area)
    return result


def _prepared(case: CensusCase, options: GrowthBalanceOptions, result: Result) -> _Balance:
    ages = five_year_groups(result, case.sources, options.open_age)
    last_age = min(options.max_age, int(ages.starts[-1]) - 5)
    if last_age < options.max_age:
        result.choose("max_age", last_age, _("Lowered to the last age below the open group."))
    deaths = yearly_mean(case.deaths, ages)

    def balance_with(population: Array) -> _Balance:
        return _Balance(case, options, ages, population, deaths, brass_partial_rates(population, deaths), last_age)

    balance = balance_with(in_groups(case.census, ages).counts)
    if balance.fitted(last_age).sum() < _FEWEST_POINTS:
        raise CannotEstimate(_("The age groups give fewer than four points to fit a line to."))
    years = years_to_move(result, case.years_apart, options.move_population)
    if not years:
        return balance
    rate = known_growth_rate(case, options.growth_rate, result)
    # Moving the census rescales d alone, so the intercept can be had beforehand.
    return balance_with(moved(balance.population, balance.line(last_age).intercept if rate is None else rate, years))


def _exhibits(balance: _Balance, area: int) -> Iterator[Exhibit]:
    yield _rates_sheet(balance, area)
    yield _counts_sheet(balance, area)
    yield _dropping_sheet(balance, area)
    yield from _charts(balance, area)


def _counts_sheet(balance: _Balance, area: int) -> Worksheet:
    deaths, population = balance.case.deaths, balance.population[area]
    given = [in_groups(series, balance.ages).values["deaths"][area] for series in deaths]
    unknown = [series.unknown["deaths"][area] for series in deaths]
    rows = 1 if any(unknown) else 0

    def counts(head: Text, values: Array, of_unknown_age: float = np.nan, symbol: str = "") -> Column:
        column = np.append(values, [of_unknown_age] * rows)
        return Column(head, column, ",.0f", symbol, total=np.nansum(column))

    years = years_covered(deaths)
    return Worksheet(
        _("Population and registered deaths"),
        [
            Column(AGE_GROUP, [*balance.ages.labels, *[_("Unknown")] * rows]),
            counts(_("Population"), population, symbol="P(x)"),
            *(
                counts(_("Deaths in {period}", period=series.period.short), values, extra)
                for series, values, extra in zip(deaths, given, unknown, strict=True)
            ),
            counts(_("Yearly mean"), np.sum(given, axis=0) / years, sum(unknown) / years),
            counts(_("Yearly mean, prorated"), balance.deaths[area], symbol="D(x)"),
        ],
    )


def _rates_sheet(balance: _Balance, area: int) -> Worksheet:
    reaching, births, deaths = (values[area] for values in balance.rates)
    people, dead = from_age_up(balance.population[area]), from_age_up(balance.deaths[area])
    columns = [
        Column(AGE, balance.exact_ages, ".0f", "x"),
        Column(_("Population above"), people[1:-1], ",.0f", "P(x+)"),
        Column(_("Reaching the age"), reaching, ",.0f", "N(x)"),
        Column(_("Deaths above"), dead[1:-1], ",.0f", "D(x+)"),
        Column(_("Partial birth rate"), births, ".4f", "b"),
        Column(_("Partial death rate"), deaths, ".4f", "d"),
        Column(_("Partial growth rate"), births - deaths, ".4f", "b − d"),
    ]
    if balance.ages.first == 0:
        columns += [
            Column(_("Share of population"), divide(people[1:-1], people[0]), ".4f", "p"),
            Column(_("Share of deaths"), divide(dead[1:-1], dead[0]), ".4f", "s"),
            Column(_("Quotient"), divide(deaths, balance.registered_rate[area]), ".4f", "s / p"),
        ]
    return Worksheet(
        _("Partial rates of the growth balance"),
        columns,
        _("The line is that of b against d. A variant fits b against s / p, the shares being those above age x."),
    )


def _dropping_sheet(balance: _Balance, area: int) -> Worksheet:
    lasts = balance.dropping_ages
    intercepts, slopes = np.stack([balance.line(last) for last in lasts], axis=-1)[:, area]
    columns = [Column(_("Last age"), lasts), Column(_("Points dropped"), range(len(lasts)))]
    if balance.options.fit == "wald":
        share = balance.options.middle_point == "share"
        means = np.array([[lines.half_means(axis[area], share) for axis in balance.points(last)] for last in lasts])
        for symbol, (young, old) in zip("db", means.transpose(1, 2, 0), strict=True):
            columns += [
                Column(_("Younger half"), young, ".4f", f"{symbol}₁"),
                Column(_("Older half"), old, ".4f", f"{symbol}₂"),
                Column(_("Difference"), old - young, ".4f", f"Δ{symbol}"),
            ]
    columns += [
        Column(_("Slope"), slopes, ".4f", "f"),
        Column(_("Intercept"), intercepts, ".5f", "r"),
        Column(_("Crude death rate"), slopes * balance.registered_rate[area], ".5f"),
    ]
    note = _(
        "The result is the fit that ends at age {age}. The others show how much that choice matters.",
        age=balance.last_age,
    )
    return Worksheet(_("The line refitted as the oldest points are dropped"), columns, note)


def _charts(balance: _Balance, area: int) -> Iterator[Chart]:
    _reaching, births, deaths = (values[area] for values in balance.rates)
    intercept, slope = (values[area] for values in balance.line(balance.last_age))
    left_out = ~balance.fitted(balance.last_age)
    tags = [f"{age:.0f}" for age in balance.exact_ages]

    def points(x: Array, y: Array, tagged: bool = True) -> Points:
        return Points(x, y, _("Fitted ages"), tags if tagged else (), left_out, _("Left out"), joined=not tagged)

    def against(x: Array, line_slope: float) -> list[Points | Curve]:
        span = np.array([0, np.nan_to_num(x).max()])
        return [Curve(span, intercept + line_slope * span, _("Fitted line")), points(x, births)]

    birth_rate = _("Partial birth rate, b")
    yield Chart(
        _("Growth balance, first variant"),
        _("Partial death rate, d"),
        birth_rate,
        against(deaths, slope),
        note=_("Points are labelled by age. The slope is the correction factor, and the intercept the growth rate."),
    )
    if balance.ages.first == 0:
        crude = balance.registered_rate[area]
        yield Chart(
            _("Growth balance, second variant"),
            _("Quotient of shares, s / p"),
            birth_rate,
            against(divide(deaths, crude), slope * crude),
            note=_(
                "The slope is the crude death rate. It extends adult completeness to children, so it tends to be low."
            ),
        )
    yield Chart(
        _("Partial growth rates by age"),
        AGE,
        _("Partial growth rate, b − d"),
        [
            ReferenceLine(intercept, _("Intercept of the line")),
            points(balance.exact_ages, births - deaths, tagged=False),
        ],
        note=_("They are level in a stable population whose deaths are all registered."),
    )


METHOD = Method(
    id="growth_balance",
    title=_("Brass's growth balance"),
    topic="death_registration",
    premise="stable",
    references=(references.BRASS_1975, references.RINCON_1979, references.MENDEZ),
    idea=_(
        "Above any age, a stable population grows at the same rate, so the rate at which people reach that age equals "
        "the growth rate plus the death rate above it. Plotted against the registered death rates, the entry rates "
        "form a line whose slope tells by how much the deaths must be multiplied."
    ),
    formula=r"\dfrac{N(x)}{P(x+)} = r + f\,\dfrac{D(x+)}{P(x+)}",
    symbols=_(
        "N(x): people who reach age x in a year; P(x+) and D(x+): population and yearly registered deaths from that "
        "age up; r: growth rate; f: correction factor, the inverse of completeness."
    ),
    assumptions=(assumptions.STABLE, assumptions.CLOSED, assumptions.EVEN_COMPLETENESS, assumptions.TRUE_AGES),
    needs=CENSUS_AND_DEATHS,
    options=GrowthBalanceOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR, GROWTH_RATE, CRUDE_DEATH_RATE),
    estimate=estimate,
    sensitive_to=sensitivity.STABLE_AGES,
)
