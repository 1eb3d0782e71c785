"""The corrected life table, with the registered one beside it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, over_ages
from cabalidad.demography.closing import credible_expectancy
from cabalidad.demography.corrected_table import (
    adult_level,
    childhood_table,
    interval_from_shifts,
    one_table,
    open_expectancy,
    pooled_by_births,
    pooled_by_people,
    spliced_table,
    table_where,
    unlike_any_model,
)
from cabalidad.demography.interval_estimate import Z90, IntervalEstimate
from cabalidad.demography.life_table import death_rates_of, life_table_from_rates
from cabalidad.demography.model_tables import ModelFamily, model_family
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
    headlines.Q5: (0, lambda table: table.dying(0, 5)),
    headlines.Q15_60: (15, lambda table: table.dying(15, 60)),
}
"""Each with the first age that it needs."""
UNLIKE_MODELS = _(
    "Compared with that of older adults, the mortality of young adults is far higher than in any Coale-Demeny model "
    "table, as happens with AIDS or violence."
)
_OLD, _HIGHEST_OPEN_AGE = 60, 100
_HIGHEST_Q5 = 0.95
_UNEVEN = 0.02
"""Relative error of the rates below 60, and of those above, beyond that of their common level."""
_BANDS = ((5, _OLD, 2, 0.025), (_OLD, np.inf, 1, 0.07))
"""Their ages; the decades between them and the mean age at death, over which a slope of completeness acts; and the
share by which their rates may be too low if ages are pushed up."""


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
    """What a table is made from: correction factors by age from 5, q(5), and whether the open group is adjusted."""

    factors: Array
    q5: Array
    adjusted: Mask


def correct(
    adults: Adults, reports: Children, sexes: Sequence[Corrected], options: RecommendedOptions, result: Result
) -> Corrected:
    """`sexes` holds the females and the males if the table for both sexes is to be derived from theirs."""
    sex, counts, family = result.case.sex, adults.counts, model_family(options.family, result.case.sex, 1983)
    starts, rates = _registered_rates(adults)
    registered = life_table_from_rates(rates, starts, sex)
    starts, rates = starts[starts >= 5], rates[:, starts >= 5]
    scaled = rates * over_ages(adults.factor.value)
    unlike_models = unlike_any_model(scaled, starts, sex, counts.deaths_at(20, 45) * counts.share_registered)
    register = Register(
        _indices(registered).get(headlines.Q5, np.full(len(rates), np.nan)),
        counts.deaths_at(0, 5) * counts.share_registered,
        adults.factor,
        family.read(lambda table: table.dying(0, 5), adult_level(scaled, starts, family)),
        unlike_models,
    )
    children = with_register(reports, register)

    inputs = _Inputs(*map(np.stack, zip(*_variants(adults, children, starts), strict=True)))
    inputs = inputs._replace(q5=inputs.q5.clip(max=_HIGHEST_Q5))
    young = childhood_table(inputs.q5, family, registered, ~children.measured)
    tables = _tables(inputs, young, rates, starts, adults, family, options.open_e, sex)
    indices = {headline: interval_from_shifts(values) for headline, values in _indices(tables).items()}
    table = one_table(tables, 0)
    table = replace(table, lx=np.where(np.isfinite(table.Lx).all(axis=-1, keepdims=True), table.lx, np.nan))
    table = replace(table, Lx=np.where(np.isnan(table.lx), np.nan, table.Lx))
    if options.open_e is None:
        origin = _("From the death rate of the open group. Where deaths are corrected, its growth is allowed for too.")
        result.choose("open_e", table.expectancy(table.ages[-1]), origin, ".2f")
    corrected = Corrected(adults, children, table, registered, indices | {headlines.Q5: children.q5}, unlike_models)
    corrected = _from_sexes(corrected, sexes) if sexes else corrected
    possible = {
        headline: index.at_most(1 if headline.per > 1 else np.inf) for headline, index in corrected.indices.items()
    }
    return replace(corrected, indices=possible)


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
    deaths, years = (
        np.add.reduceat(by_age, np.arange(len(starts)), -1) for by_age in (counts.deaths, adults.person_years)
    )
    if counts.infant_shares is not None:
        starts = np.insert(starts, 1, 1)
        deaths, years = (
            np.column_stack([by_age[:, 0] * share, by_age[:, 0] * (1 - share), by_age[:, 1:]])
            for by_age, share in zip((deaths, years), counts.infant_shares, strict=True)
        )
    return starts, np.nan_to_num(divide(deaths, years))


def _variants(adults: Adults, children: Children, starts: Array) -> list[_Inputs]:
    """Lists the inputs of the estimate, and then a pair for each thing that may be off, at either end of its range."""
    factor, counts, fit, q5 = adults.factor, adults.counts, adults.fit, children.q5
    # A complete register is published as it stands, so not even its open group is adjusted.
    central = _Inputs(over_ages(factor.value) + 0 * starts, q5.value, factor.value != 1)
    variants = [central]
    for end in factor.bounds:
        # A q(5) that rests on the register moves with the adults' level.
        tied = np.where(children.measured, q5.value, q5.value * np.sqrt(end / factor.value))
        variants.append(central._replace(factors=over_ages(end) + 0 * starts, q5=tied))
    slope = np.nan_to_num(np.hypot(fit.sizes["slope"], fit.errors["slope"]))
    rough = 1 + 3 * np.nan_to_num(fit.chances["irregularity"])
    misstated = over_ages(np.nan_to_num(fit.chances["misstatement"]))
    for first, last, decades, hidden in _BANDS:
        chance = 1 / np.maximum(counts.deaths_at(first, last) * counts.share_registered, 1)
        shift = Z90 * over_ages(np.sqrt(rough * _UNEVEN**2 + (decades * slope) ** 2 + chance))
        within = (starts >= first) & (starts < last)
        for change in (-shift, shift + hidden * misstated):
            variants.append(central._replace(factors=central.factors * np.exp(change * within)))
    variants += [central._replace(q5=end) for end in q5.bounds]
    return [*variants, central, central._replace(adjusted=np.ones_like(central.adjusted))]


def _tables(
    inputs: _Inputs,
    young: SurvivalTable,
    rates: Array,
    starts: Array,
    adults: Adults,
    family: ModelFamily,
    users_open_e: float | None,
    sex: str,
) -> SurvivalTable:
    """Builds a table for each variant and area. Ages that the data lack take the rates of the model."""
    scaled, open_age = rates * inputs.factors, int(starts[-1])
    models = family.at_level(adult_level(scaled, starts, family))
    growth = np.nan_to_num(adults.open_growth).clip(-0.05, 0.08)
    plain = np.where(inputs.adjusted, np.nan, credible_expectancy(divide(1, scaled[..., -1]), open_age))
    open_e = np.where(np.isnan(plain), open_expectancy(scaled[..., -1], growth, open_age, models), plain)
    every_start = np.arange(5.0, open_age + 1, 5)
    missing = death_rates_of(models.regrouped(every_start))[..., : len(every_start) - len(starts)]
    adult_rates = np.concatenate([missing, scaled], axis=-1)
    open_e = open_e if users_open_e is None else np.full(open_e.shape, users_open_e)
    return spliced_table(young, life_table_from_rates(adult_rates, every_start, sex, open_e=open_e))


def _from_sexes(own: Corrected, sexes: Sequence[Corrected]) -> Corrected:
    """Puts tables made from those of each sex in place of its own, which lend only the width of their intervals."""
    table, female, male = _on_shared_ages(own.table, *(sex.table for sex in sexes))
    women, men = (_people(sex.adults, table.ages[table.ages >= 5]) for sex in sexes)
    pooled = pooled_by_people(female, male, np.nan_to_num(divide(men, women + men), nan=0.5))
    # Where neither sex is corrected its own table is the registered one, and an area that lacks a sex has no other.
    untouched = np.all([corrected.as_registered for corrected in (own, *sexes)], axis=0)
    derived = np.isfinite(pooled.Lx + table.Lx).all(axis=-1)
    table = _between(table_where(derived & ~untouched, pooled, table), female, male)
    registered = _between(*_on_shared_ages(own.registered_table, *(sex.registered_table for sex in sexes)))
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


def _on_shared_ages(*tables: SurvivalTable) -> list[SurvivalTable]:
    starts = np.array(sorted(set.intersection(*(set(table.ages) for table in tables))))
    return [table.regrouped(starts) for table in tables]


def _between(both: SurvivalTable, female: SurvivalTable, male: SurvivalTable) -> SurvivalTable:
    """Pooled rates can put an index just outside two sexes that are nearly alike. The tables are then pooled."""
    pooled, hers, his = (np.array(list(_indices(table).values())) for table in (both, female, male))
    return table_where(((pooled - hers) * (pooled - his) > 0).any(axis=0), pooled_by_births(female, male), both)


def _people(adults: Adults, starts: Array) -> Array:
    """Gives the people in the groups that start at these ages, and NaN for a group that the tables lack."""
    above = dict(zip(adults.counts.ages.starts, from_age_up(adults.person_years).T, strict=True))
    lacking = np.full(len(adults.person_years), np.nan)
    return -np.diff(np.column_stack([above.get(start, lacking) for start in starts]), append=0)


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
    result.add("mx", death_rates_of(table), ages.labels)
    result.add("qx", 1 - divide(table.lx[:, 1:], table.lx[:, :-1]), ages.labels[:-1])
    result.add("lx", table.lx, ages.starts)
    result.add("Lx", table.Lx, ages.labels)


def _add_indices(corrected: Corrected, doubtful: Mapping[Headline, Mask | bool], result: Result) -> None:
    registered = corrected.registered
    for headline, where in doubtful.items():
        index = corrected.indices[headline]
        result.add(headline.indicator, index.value, headline.age or None, where, index.bounds)
        if headline in registered:
            result.add(f"registered_{headline.indicator}", registered[headline], headline.age or None)
