"""Builds the life table of a case, and closes it by the rule asked for or the next that the data allow."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages
from cabalidad.demography.life_table import life_table_from_rates
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods.direct import shared
from cabalidad.methods.direct.life_table_options import LifeTableOptions
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.given_table import UNUSABLE, given_table, is_usable, table_ages
from cabalidad.methods.inputs.rate_cases import RatesCase
from cabalidad.methods.inputs.rates import DeathRates
from cabalidad.methods.open_interval import open_e_of_table
from cabalidad.study.ages import Ages, common_ages

_LOWEST_OPEN_AGE = 50
_FEWEST_GROUPS = 4
_OLD_AGE = 60


def reaches_old_age(ages: Ages) -> bool:
    return len(ages) >= _FEWEST_GROUPS and not ages.has_gaps and (ages.open_age or ages.ends[-1]) >= _LOWEST_OPEN_AGE


def from_registered(result: Result, rates: DeathRates, options: LifeTableOptions) -> SurvivalTable:
    """Builds the table of the registered rates. Single years are abridged to 0, 1-4, 5-9 and so on."""
    _require_old_age(rates.ages)
    edges = table_ages(rates.ages)
    if (rates.ages.widths == 1).sum() > 1:
        edges = edges[(edges == edges[0]) | (edges == 1) | (edges % 5 == 0)]
    edges = _up_to(edges, options.open_age)
    if rates.ages.open_age is None:
        deaths, people = rates.counts(Ages.cut_at(edges[:-1], edges[-1]))
        mx = np.pad(divide(deaths, people), ((0, 0), (0, 1)), constant_values=np.nan)
    else:
        mx = _pooling_empty_groups(result, edges, *rates.counts(Ages.cut_at(edges)))
    result.fail(np.isnan(mx[:, :-1]).any(axis=-1), "no_estimate", shared.NOBODY_AT_RISK)
    result.fail(np.nansum(mx, axis=-1) == 0, "no_estimate", _("No deaths were registered."))
    return _closed(result, life_table_from_rates(mx, edges, result.case.sex, options.a0, options.nax), options)


def from_given(result: Result, case: RatesCase, options: LifeTableOptions) -> SurvivalTable:
    table = given_table(case.table, options.a0, options.nax, from_birth=False)
    _require_old_age(common_ages(*(series.ages for series in case.table)))
    result.fail(~is_usable(table), "unusable_life_table", UNUSABLE)
    result.note(
        True, "rates_from_life_table", _("The table is that of life_table.csv, with its missing columns added.")
    )
    ages = (
        table.ages[:-1] if np.isnan(table.lx[:, -1]).all() else table.ages
    )  # lx alone lacks the end of its last group
    return _closed(result, table.regrouped(_up_to(ages, options.open_age)), options)


def _require_old_age(ages: Ages) -> None:
    if not reaches_old_age(ages):
        raise CannotEstimate(_("A life table needs at least four age groups, without gaps, up to age 50 or beyond."))


def _up_to(edges: Array, open_age: int | None) -> Array:
    if open_age is not None and open_age not in edges[2:]:
        raise CannotEstimate(_("open_age is {age}, but the table cannot be closed at that age.", age=open_age))
    return edges[edges <= (open_age or np.inf)]


def _pooling_empty_groups(result: Result, starts: Array, deaths: Array, people: Array) -> Array:
    """From the group below the first empty one of old age, all groups take their joint rate."""
    empty = (people == 0) & (starts > _OLD_AGE)
    first = np.where(empty.any(axis=-1), empty.argmax(axis=-1) - 1, len(starts) - 1)
    joint = np.take_along_axis(divide(from_age_up(deaths), from_age_up(people)), first[:, None], axis=-1)
    result.note(
        empty.any(axis=-1),
        "empty_groups_pooled",
        _("Nobody was counted at some old ages, so one rate serves from age {age:.0f} up.", age=starts[first]),
    )
    return np.where(np.arange(len(starts)) >= first[:, None], joint, divide(deaths, people))


def _closed(result: Result, table: SurvivalTable, options: LifeTableOptions) -> SurvivalTable:
    """Closes a table, which comes with its own open group's rate where it has one."""
    if options.open_age is None:
        result.choose("open_age", int(table.ages[-1]), LifeTableOptions.about("open_age").origin)
    open_e = options.open_e or open_e_of_table(result, table, options.open_group, options.family)
    open_years = np.where(table.lx[:, -1:] == 0, 0, table.lx[:, -1:] * over_ages(open_e))
    return SurvivalTable(table.ages, table.lx, np.concatenate([table.Lx[:, :-1], open_years], axis=-1))
