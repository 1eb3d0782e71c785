"""The corrected life table, with the registered one beside it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide, over_ages, sum_groups
from cabalidad.demography.corrected_table import (
    adult_level,
    childhood_table,
    interval_from_shifts,
    one_table,
    pooled_by_people,
    spliced_table,
    table_where,
    unlike_any_model,
)
from cabalidad.demography.interval_estimate import Z90, IntervalEstimate
from cabalidad.demography.life_table import life_table_from_rates
from cabalidad.demography.model_tables import extended_family
from cabalidad.demography.open_interval import credible_expectancy, growth_adjusted_expectancy
from cabalidad.demography.sexes import on_shared_ages, pooled_tables
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods.framework import headlines
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages
from cabalidad.synthesis.recommended.adults import Adults
from cabalidad.synthesis.recommended.children import Children, Register, with_register
from cabalidad.synthesis.recommended.options import RecommendedOptions

E60 = Headline("e", _("Life expectancy at age 60"), "e(60)", ".1f", age="60")
FROM_BIRTH = (headlines.E0, headlines.Q5)
_INDICES: dict[Headline, tuple[int, Callable[[SurvivalTable], Array]]] = {
    headlines.E0: (0, lambda table: table.expectancy(0)),
    headlines.E5: (5, lambda table: table.expectancy(5)),
    E60: (60, lambda table: table.expectancy(60)),
    headlines.Q5: (0, lambda table: table.death_probability(0, 5)),
    headlines.Q15_60: (15, lambda table: table.death_probability(15, 60)),
}
"""Each index comes with the first age that it needs."""
UNLIKE_MODELS = _(
    "Compared with that of older adults, the mortality of young adults is far higher than in any Coale-Demeny model "
    "table, as happens with AIDS or violence."
)
_OLD, _HIGHEST_OPEN_AGE = 60, 100
_HIGHEST_Q5 = 0.95
_UNEVEN = 0.02
"""This is the relative error of the rates below 60, and of those above, beyond that of their common level."""


class _Band(NamedTuple):
    """A band is a span of ages whose rates may be wrong together."""

    first: int
    end: float
    decades: int
    """A slope of completeness acts over this distance from the mean age at death."""
    hidden: float
    """The rates may be too low by this share if ages are overstated."""


_BANDS = (_Band(5, _OLD, decades=2, hidden=0.025), _Band(_OLD, np.inf, decades=1, hidden=0.07))


@dataclass(frozen=True, eq=False)
class Corrected:
    adults: Adults
    children: Children
    table: SurvivalTable
    registered_table: SurvivalTable
    indices: dict[Headline, IntervalEstimate]
    unlike_models: Mask
    """Young adults die far more, for the mortality of their elders, than in any family of model tables."""

    @property
    def registered(self) -> dict[Headline, Array]:
        return _indices(self.registered_table)

    @property
    def as_registered(self) -> Mask:
        return (self.adults.factor.value == 1) & ~self.children.measured & ~self.children.modelled

    @property
    def birth_estimates_unsafe(self) -> Mask:
        """Nothing measures child mortality, and no model can tell whether the register's is credible."""
        return self.unlike_models & ~self.children.measured


class _Inputs(NamedTuple):
    """A table is made from correction factors by age from 5, q(5), and whether the open group is adjusted."""

    factors: Array
    q5: Array
    adjusted: Mask


def correct(
    adults: Adults, reports: Children, sexes: Sequence[Corrected], options: RecommendedOptions, result: Result
) -> Corrected:
    """Builds the corrected life table.

    `sexes` holds the females and the males if that for both sexes is to be derived from theirs.
    """
    sex, family = result.case.sex, extended_family(options.family, result.case.sex)
    starts, rates = _registered_rates(adults)
    registered = life_table_from_rates(rates, starts, sex)
    starts, rates = starts[starts >= 5], rates[:, starts >= 5]
    scaled = rates * over_ages(adults.factor.value)
    register = Register(
        q5=_indices(registered).get(headlines.Q5, np.full(len(rates), np.nan)),
        child_deaths=adults.counts.registered_at(0, 5),
        adult_factor=adults.factor,
        model_q5=family.read(lambda table: table.death_probability(0, 5), adult_level(scaled, starts, family)),
        unlike_models=unlike_any_model(scaled, starts, sex, adults.counts.registered_at(20, 45)),
    )
    children = with_register(reports, register)

    # The tables of the estimate and of all its variants are built at once, along a new first axis.
    central, pairs = _variants(adults, children, starts)
    inputs = _Inputs(*map(np.stack, zip(central, *chain(*pairs), strict=True)))
    young = childhood_table(inputs.q5.clip(max=_HIGHEST_Q5), family, registered, ~children.measured)
    tables = spliced_table(young, _adult_tables(inputs, rates, starts, adults, options, sex))
    indices = {headline: interval_from_shifts(values) for headline, values in _indices(tables).items()}

    table = one_table(tables, 0)
    table = table_where(
        np.isfinite(table.Lx).all(axis=-1), table, SurvivalTable(table.ages, np.nan * table.lx, np.nan * table.Lx)
    )
    if options.open_e is None:
        origin = _("From the death rate of the open group. Where deaths are corrected, its growth is allowed for too.")
        result.choose("open_e", table.expectancy(table.ages[-1]), origin, ".2f")
    indices[headlines.Q5] = children.q5
    corrected = Corrected(adults, children, table, registered, indices, register.unlike_models)
    corrected = _from_sexes(corrected, sexes) if sexes else corrected
    for headline in corrected.indices.keys() & {headlines.Q5, headlines.Q15_60}:
        corrected.indices[headline] = corrected.indices[headline].at_most(1)
    return corrected


def _indices(table: SurvivalTable) -> dict[Headline, Array]:
    reaches_60 = table.ages[-1] >= _OLD
    return {
        headline: index(table)
        for headline, (first_needed, index) in _INDICES.items()
        if table.ages[0] <= first_needed and (reaches_60 or headline not in (E60, headlines.Q15_60))
    }


def _registered_rates(adults: Adults) -> tuple[Array, Array]:
    """Gives the starts of the groups of an abridged life table, and their registered death rates."""
    counts = adults.counts
    starts = counts.ages.starts[counts.ages.starts <= _HIGHEST_OPEN_AGE]
    deaths, years = (sum_groups(by_age, counts.ages.starts, starts) for by_age in (counts.deaths, adults.person_years))
    if counts.infant_shares is not None:
        starts = np.insert(starts, 1, 1)
        deaths, years = (
            np.column_stack([by_age[:, 0] * share, by_age[:, 0] * (1 - share), by_age[:, 1:]])
            for by_age, share in zip((deaths, years), counts.infant_shares, strict=True)
        )
    return starts, np.nan_to_num(divide(deaths, years))


def _variants(adults: Adults, children: Children, starts: Array) -> tuple[_Inputs, list[list[_Inputs]]]:
    """Gives the inputs of the estimate and, for each thing that may be off, those at the two ends of its range."""
    factor, q5, every_age = adults.factor, children.q5, np.ones(len(starts))
    # A complete register is published as it stands, so not even its open group is adjusted.
    central = _Inputs(over_ages(factor.value) * every_age, q5.value, adjusted=factor.value != 1)

    def at_level(end: Array) -> _Inputs:
        """A q(5) that rests on the register moves with the adults' level."""
        tied_q5 = np.where(children.measured, q5.value, q5.value * np.sqrt(end / factor.value))
        return central._replace(factors=over_ages(end) * every_age, q5=tied_q5)

    def in_band(band: _Band) -> list[_Inputs]:
        within = (starts >= band.first) & (starts < band.end)
        factors = (central.factors * np.exp(over_ages(shift) * within) for shift in _band_shifts(adults, band))
        return [central._replace(factors=shifted) for shifted in factors]

    level = [at_level(end) for end in factor.bounds]
    child_mortality = [central._replace(q5=end) for end in q5.bounds]
    open_group = [central, central._replace(adjusted=np.ones_like(central.adjusted))]
    return central, [level, *map(in_band, _BANDS), child_mortality, open_group]


def _band_shifts(adults: Adults, band: _Band) -> tuple[Array, Array]:
    """Gives how far down and how far up the log of a band's rates may lie, apart from the error of the level."""
    fit = adults.fit
    slope = np.nan_to_num(np.hypot(fit.sizes["slope"], fit.errors["slope"]))
    unevenness = (1 + 3 * np.nan_to_num(fit.probabilities["irregularity"])) * _UNEVEN**2
    sampling_variance = 1 / np.maximum(adults.counts.registered_at(band.first, band.end), 1)
    reach = Z90 * np.sqrt(unevenness + (band.decades * slope) ** 2 + sampling_variance)
    return -reach, reach + band.hidden * np.nan_to_num(fit.probabilities["misstatement"])


def _adult_tables(
    inputs: _Inputs, rates: Array, starts: Array, adults: Adults, options: RecommendedOptions, sex: str
) -> SurvivalTable:
    """Builds a table from age 5 for each variant and area. Ages that the data lack take the rates of the model."""
    scaled, open_age, family = rates * inputs.factors, int(starts[-1]), extended_family(options.family, sex)
    models = family.at_level(adult_level(scaled, starts, family))
    growth = np.nan_to_num(adults.open_growth).clip(-0.05, 0.08)
    plain = np.where(inputs.adjusted, np.nan, credible_expectancy(divide(1, scaled[..., -1]), open_age))
    open_e = np.where(np.isnan(plain), growth_adjusted_expectancy(scaled[..., -1], growth, open_age, models), plain)
    every_start = np.arange(5.0, open_age + 1, 5)
    missing = models.regrouped(every_start).mx[..., : len(every_start) - len(starts)]
    adult_rates = np.concatenate([missing, scaled], axis=-1)
    return life_table_from_rates(adult_rates, every_start, sex, open_e=options.open_e or open_e)


def _from_sexes(own: Corrected, sexes: Sequence[Corrected]) -> Corrected:
    """Puts tables made from those of each sex in place of its own, which lend only the width of their intervals."""
    table, female, male = on_shared_ages(own.table, *(sex.table for sex in sexes))
    ages = Ages.cut_at(table.ages[table.ages >= 5])
    women, men = (sex.adults.counts.ages.sum_into(sex.adults.person_years, ages) for sex in sexes)
    pooled = pooled_by_people(female, male, np.nan_to_num(divide(men, women + men), nan=0.5))
    # Where neither sex is corrected its own table is the registered one, and an area that lacks a sex has no other.
    untouched = np.all([corrected.as_registered for corrected in (own, *sexes)], axis=0)
    derived = np.isfinite(pooled.Lx + table.Lx).all(axis=-1)
    table = _between(table_where(derived & ~untouched, pooled, table), female, male)
    registered = _between(*on_shared_ages(own.registered_table, *(sex.registered_table for sex in sexes)))
    indices = {headline: own.indices[headline].moved_to(value) for headline, value in _indices(table).items()}
    girls, boys = (sex.children for sex in sexes)
    children = replace(
        own.children,
        q5=indices[headlines.Q5],
        measured=girls.measured & boys.measured,
        doubtful=girls.doubtful | boys.doubtful,
        modelled=girls.modelled | boys.modelled,
        short=girls.short | boys.short,
    )
    return Corrected(own.adults, children, table, registered, indices, sexes[0].unlike_models | sexes[1].unlike_models)


def _between(both: SurvivalTable, female: SurvivalTable, male: SurvivalTable) -> SurvivalTable:
    """Pooled rates can put an index just outside two sexes that are nearly alike. The tables are then pooled."""
    pooled, hers, his = (np.array(list(_indices(table).values())) for table in (both, female, male))
    return table_where(((pooled - hers) * (pooled - his) > 0).any(axis=0), pooled_tables(female, male), both)


def add_adult_indicators(corrected: Corrected, options: RecommendedOptions, result: Result) -> None:
    """Adds the indices that do not depend on child mortality."""
    _add_indices(corrected, {index: False for index in corrected.indices if index not in FROM_BIRTH}, result)
    first = corrected.adults.counts.ages.first
    text = _(
        "The death rates from age 5 to age {age} are those of the {family} table.",
        age=first,
        family=FAMILY_NAMES[options.family],
    )
    result.note(first > 5, "young_ages_assumed", text)
    result.note(corrected.unlike_models, "pattern_fits_no_model", UNLIKE_MODELS)


def add_indicators_from_birth(corrected: Corrected, result: Result) -> None:
    """Adds q(5), e(0) and the columns of the life table."""
    table, children, ages = corrected.table, corrected.children, Ages.cut_at(corrected.table.ages.astype(int))
    unsafe = corrected.birth_estimates_unsafe | children.modelled | children.short
    _add_indices(corrected, {headlines.E0: unsafe, headlines.Q5: children.doubtful | ~children.measured}, result)
    result.add("mx", table.mx, ages.labels)
    result.add("qx", table.qx[:, :-1], ages.labels[:-1])
    result.add("lx", table.lx, ages.starts)
    result.add("Lx", table.Lx, ages.labels)


def _add_indices(corrected: Corrected, doubtful: Mapping[Headline, Mask | bool], result: Result) -> None:
    registered = corrected.registered
    for headline, where in doubtful.items():
        index = corrected.indices[headline]
        result.add(headline.indicator, index.value, headline.age or None, where, index.bounds)
        if headline in registered:
            result.add(f"registered_{headline.indicator}", registered[headline], headline.age or None)
