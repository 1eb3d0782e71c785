"""Builds the life table of a case, and closes it by the rule asked for or the next that the data allow."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, from_age_up, over_ages
from cabalidad.demography.closing import credible_expectancy, kannisto_expectancy, model_expectancy
from cabalidad.demography.life_table import death_rates_of, life_table_from_rates
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods.direct import shared
from cabalidad.methods.direct.cases import RatesCase
from cabalidad.methods.direct.given_table import UNUSABLE, given_table
from cabalidad.methods.direct.life_table_options import LifeTableOptions
from cabalidad.methods.direct.rates import Rates
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages

_LOWEST_OPEN_AGE = 50
_FEWEST_GROUPS = 4
_OLD_AGE = 60
_SAFE_OPEN_AGE = 80
"""Below it, Kannisto's curve is extended too far to be a default."""
_WORTH_SAYING_YEARS, _DOUBTFUL_YEARS = 0.5, 2


def reaches_old_age(ages: Ages) -> bool:
    return len(ages) >= _FEWEST_GROUPS and not ages.has_gaps and (ages.open_age or ages.ends[-1]) >= _LOWEST_OPEN_AGE


def from_registered(result: Result, rates: Rates, options: LifeTableOptions) -> SurvivalTable:
    """Single years are abridged to 0, 1-4, 5-9 and so on."""
    edges = _edges(rates.ages)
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
    given = given_table(case.table, options.a0, options.nax, from_birth=False)
    _edges(given.ages)
    result.fail(~given.usable, "unusable_life_table", UNUSABLE)
    result.note(
        True, "rates_from_life_table", _("The table is that of life_table.csv, with its missing columns added.")
    )
    table = given.as_survival_table()
    if np.isnan(table.lx[:, -1]).all():  # lx alone does not say how many survive the last closed group
        table = SurvivalTable(table.ages[:-1], table.lx[:, :-1], table.Lx[:, :-1])
    kept = len(_up_to(table.ages, options.open_age))
    years = np.concatenate([table.Lx[:, : kept - 1], table.Lx[:, kept - 1 :].sum(axis=-1, keepdims=True)], axis=-1)
    return _closed(result, SurvivalTable(table.ages[:kept], table.lx[:, :kept], years), options)


def _edges(ages: Ages) -> Array:
    """The starts of the groups, with an open one added to a table that has none."""
    if not reaches_old_age(ages):
        raise CannotEstimate(_("A life table needs at least four age groups, without gaps, up to age 50 or beyond."))
    return ages.starts if ages.open_age is not None else np.append(ages.starts, ages.ends[-1])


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
    """`table` comes closed by its own open group's rate, where it has one."""
    if options.open_age is None:
        result.choose("open_age", int(table.ages[-1]), LifeTableOptions.about("open_age").origin)
    open_e = np.full(len(table.lx), options.open_e) if options.open_e else _open_expectancy(result, table, options)
    open_years = np.where(table.lx[:, -1:] == 0, 0, table.lx[:, -1:] * over_ages(open_e))
    return SurvivalTable(table.ages, table.lx, np.concatenate([table.Lx[:, :-1], open_years], axis=-1))


def _open_expectancy(result: Result, table: SurvivalTable, options: LifeTableOptions) -> Array:
    age, own = int(table.ages[-1]), table.expectancy(table.ages[-1])
    by_rule = {
        "rate": credible_expectancy(own, age),
        "kannisto": kannisto_expectancy(death_rates_of(table)[:, :-1], table.ages),
        "model": model_expectancy(table, model_family(options.family, result.case.sex, 1983)),
    }
    names = {
        "rate": _("the inverse of the open group's death rate"),
        "kannisto": _("Kannisto's curve through the rates from age 60"),
        "model": _("the {family} model table that matches adult survival", family=FAMILY_NAMES[options.family]),
    }
    order = list(dict.fromkeys([options.open_group, "rate", *["kannisto"] * (age >= _SAFE_OPEN_AGE), "model"]))
    candidates = np.stack([by_rule[rule] for rule in order], axis=-1)
    used = np.isfinite(candidates).argmax(axis=-1)
    open_e, rule = candidates[np.arange(len(used)), used], np.array([names[name] for name in order], object)[used]
    alive = table.lx[:, -1] > 0
    result.choose("open_e", open_e, _("Taken from {rule}.", rule=rule), ".2f")
    result.note(
        (used > 0) & alive,
        "open_group_fallback",
        _(
            "Life expectancy at {age} cannot be taken from {asked}: the rates at old ages are missing or too erratic. "
            "It comes from {rule} instead ({years:.1f} years).",
            age=age,
            asked=names[options.open_group],
            rule=rule,
            years=open_e,
        ),
    )
    by_own_rate = used == order.index("rate")
    result.note(
        by_own_rate & (used == 0) & np.isnan(by_rule["kannisto"]) & ((table.ages[:-1] >= _OLD_AGE).sum() >= 3),
        "erratic_old_ages",
        _("The rates from age 60 do not rise steadily, and no curve fits them. They are used as they stand."),
    )
    effect = by_own_rate * (open_e - by_rule["model"]) * table.lx[:, -1]
    text = _(
        "The open group's death rate gives a life expectancy of {own:.1f} years at age {age}, against {model:.1f} in "
        "the model table that matches adult survival, a difference of {effect:.1f} years for the whole table. Missing "
        'deaths, overstated ages and population growth all raise it. To use the model, set open_group = "model".',
        own=open_e,
        age=age,
        model=by_rule["model"],
        effect=abs(effect),
    )
    result.note((effect > _WORTH_SAYING_YEARS) & (effect <= _DOUBTFUL_YEARS), "open_group_weight", text)
    result.caution(effect > _DOUBTFUL_YEARS, "open_group_weight", text)
    return open_e
