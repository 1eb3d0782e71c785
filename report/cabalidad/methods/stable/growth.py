"""The growth rate of a stable population, and whether the population looks stable."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, divide, from_age_up, log
from cabalidad.methods.framework.result import Result, result_for
from cabalidad.methods.framework.scope import Scope
from cabalidad.methods.stable.cases import CensusCase, DeathsCase
from cabalidad.methods.stable.options import StableOptions
from cabalidad.study.ages import common_ages
from cabalidad.study.series import Series

WIDEST_STABLE_SPREAD = 0.005
"""This limits the spread of the growth rates of the population above each age, which are all equal in a stable one."""
_MEAN_OF_SEXES = _("The mean of the rates that study.toml gives for each sex.")
_SHORTEST_INTERVAL = 4
"""Counts fewer years apart than this are estimates or repeats, whose difference says little about long-run growth."""


def growth_rate(case: CensusCase | DeathsCase, given: float | None, result: Result) -> Array:
    """Gives the user's rate, else one measured from the data, else the intercept of the growth-balance line."""
    rate = known_growth_rate(case, given, result)
    if rate is None:
        rate = _from_growth_balance(case, result)
    result.fail(~np.isfinite(rate), "no_growth_rate", _("No growth rate could be had from the data. Set growth_rate."))
    return rate


def known_growth_rate(case: CensusCase | DeathsCase, given: float | None, result: Result) -> Array | None:
    """Gives a rate that does not depend on the registered deaths."""
    if given is not None:
        return np.full(len(case), given)
    if (mean := _stated(case.scope, case.scope.method_id)) is not None:
        return _chosen(result, np.full(len(case), mean), _MEAN_OF_SEXES)
    if pair := _census_pair(case):
        first, second = pair
        rate = log(divide(second.counts.sum(axis=-1), first.counts.sum(axis=-1))) / first.period.years_until(
            second.period
        )
        origin = _("Growth between the censuses of {first} and {second}.", first=first.period, second=second.period)
        return _chosen(result, rate, origin)
    for exposure in case.scope.series("exposure"):
        if not exposure.has_errors and exposure.ages.covers_all and exposure.period.overlaps(case.period):
            years, rates = exposure.values["person_years"], exposure.values["growth_rate"]
            origin = _("The mean of the growth rates by age given for {period}.", period=exposure.period)
            return _chosen(result, divide((years * rates).sum(axis=-1), years.sum(axis=-1)), origin)
    if stated := stated_growth_rate(case.scope):
        return _chosen(result, np.full(len(case), stated[0]), stated[1])
    return None


def stated_growth_rate(scope: Scope) -> tuple[float, Text] | None:
    """Gives the rate that study.toml gives to some one-census method, and its origin.

    It is a fact about the population.
    """
    if (mean := _stated(scope, scope.method_id)) is not None:
        return mean, _MEAN_OF_SEXES
    for method_id in sorted(scope.study.settings.methods):
        if (
            isinstance(scope.options(method_id=method_id), StableOptions)
            and (rate := _stated(scope, method_id)) is not None
        ):
            title = scope.title(method_id)
            return rate, _("The rate that study.toml gives for another method: {method}.", method=title)
    return None


def _stated(scope: Scope, method_id: str) -> float | None:
    own, *by_sex = (scope.options(sex, method_id).growth_rate for sex in (scope.sex, "female", "male"))
    return sum(by_sex) / 2 if own is None and scope.sex == "both" and None not in by_sex else own


def caution_if_not_stable(case: CensusCase | DeathsCase, result: Result) -> None:
    """With a second census, stability can be tested."""
    if not (pair := _census_pair(case)):
        return
    ages = common_ages(pair[0].ages, pair[1].ages)
    with result.apart():
        first, second = (from_age_up(census.merged(ages).counts)[:, ages.starts <= 60] for census in pair)
    rates = log(divide(second, first)) / pair[0].period.years_until(pair[1].period)
    lowest, highest = rates.min(axis=-1), rates.max(axis=-1)
    result.caution(
        highest - lowest > WIDEST_STABLE_SPREAD,
        "not_stable",
        _(
            "The population is not stable: between the censuses, those above different ages grew by anything from "
            "{lowest:.1%} to {highest:.1%} a year. Prefer the two-census methods.",
            lowest=lowest,
            highest=highest,
        ),
    )


def _census_pair(case: CensusCase | DeathsCase) -> tuple[Series, Series] | None:
    """Pairs this census with the one before, since the past shapes an age structure, or failing that with the one
    after.
    """
    census = case.census
    if census is None or not census.ages.covers_all:
        return None
    others = [other for other in case.scope.series("population") if other.ages.covers_all]
    earlier = [other for other in others if other.period.years_until(census.period) >= _SHORTEST_INTERVAL]
    later = [other for other in others if census.period.years_until(other.period) >= _SHORTEST_INTERVAL]
    if earlier:
        return earlier[-1], census
    return (census, later[0]) if later else None


def _from_growth_balance(case: CensusCase | DeathsCase, result: Result) -> Array:
    line = result_for(case, "growth_balance")
    if line is None or not line.estimates:
        raise CannotEstimate(
            _("Needs a growth rate: set growth_rate, or supply two censuses, or a census and deaths by age.")
        )
    rate = line.get("growth_rate")
    result.note(
        True,
        "borrowed_growth_rate",
        _(
            "With no second census, the growth rate ({rate:.2%}) is the intercept of the growth-balance line, so this "
            "result is not independent of that method's.",
            rate=rate,
        ),
    )
    return _chosen(result, rate, _("The intercept of the growth-balance line, for want of a second census."))


def _chosen(result: Result, rate: Array, origin: Text) -> Array:
    result.choose("growth_rate", rate, origin, ".5f")
    return rate
