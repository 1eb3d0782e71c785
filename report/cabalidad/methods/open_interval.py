"""Settles the life expectancy of the open age interval where the user gives none, and says how.

The rules themselves are in `demography.open_interval`.
"""

from typing import Literal

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.demography.model_tables import FamilyName, extended_family
from cabalidad.demography.open_interval import (
    HIGHEST_LEVEL,
    LOWEST_LEVEL,
    credible_expectancy,
    expectancy_at_level,
    kannisto_expectancy,
    level_from_deaths,
    level_from_population,
    level_from_survival,
)
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages

OpenGroupRule = Literal["rate", "kannisto", "model"]
LEVEL_AGES = Ages.cut_at(range(10, 60, 5), 60)
"""The level of mortality is read from these groups."""
_OLD_AGE, _LOW_OPEN_AGE = 60, 65
_SAFE_OPEN_AGE = 80
"""Below this age, Kannisto's curve is extended too far to be a default."""
_WORTH_SAYING_YEARS, _DOUBTFUL_YEARS = 0.5, 2


def require_level_ages(ages: Ages) -> None:
    if ages.first > 10 or ages.starts[-1] < 60:
        raise CannotEstimate(_("Set open_e: without age groups from 10 to 59 it cannot be read from the data."))


def at_level_ages(growth: Growth, ages: Ages, counts: Array) -> Array:
    """Gives the counts from which the level of mortality is read, freed of the effect of growth."""
    require_level_ages(ages)
    return ages.sum_into(growth.stationary(counts), LEVEL_AGES)


def caution_low_open_age(result: Result, open_age: int) -> None:
    result.caution(
        open_age < _LOW_OPEN_AGE,
        "open_age_low",
        _(
            "The open group starts at {age}, so much of the result rests on a life expectancy at that age which the "
            "counts do not measure.",
            age=open_age,
        ),
    )


def open_e_from_deaths(result: Result, life_table_deaths: Array, open_age: int, family: FamilyName) -> Array:
    """`life_table_deaths` are the deaths in LEVEL_AGES, freed of the effect of growth."""
    level = level_from_deaths(life_table_deaths, extended_family(family, result.case.sex))
    return _at_level(result, level, open_age, family, _("the ratio of deaths at 10-39 to deaths at 40-59"))


def open_e_from_population(result: Result, stationary: Array, open_age: int, family: FamilyName) -> Array:
    """`stationary` is the population in LEVEL_AGES, freed of the effect of growth."""
    level = level_from_population(stationary, extended_family(family, result.case.sex))
    return _at_level(result, level, open_age, family, _("the ratio of people aged 40-59 to people aged 10-39"))


def _at_level(result: Result, level: Array, open_age: int, family: FamilyName, index: Text) -> Array:
    open_e = expectancy_at_level(extended_family(family, result.case.sex), level, open_age)
    origin = _(
        "The {family} model table (extended past age 80) that matches {index}: level {level:.1f}.",
        family=FAMILY_NAMES[family],
        index=index,
        level=level,
    )
    result.choose("open_e", open_e, origin, ".2f")
    result.note(
        (level <= LOWEST_LEVEL) | (level >= HIGHEST_LEVEL),
        "outside_model",
        _(
            "The model tables cannot match {index}, so life expectancy at {age} ({open_e:.1f} years) is that of the "
            "nearest one. Set open_e if you know better.",
            index=index,
            age=open_age,
            open_e=open_e,
        ),
    )
    return open_e


def open_e_of_table(result: Result, table: SurvivalTable, asked: OpenGroupRule, family: FamilyName) -> Array:
    """Applies the rule that was asked for or, in an area where that fails, the next one that the data allow."""
    models = extended_family(family, result.case.sex)
    age, own = int(table.ages[-1]), table.expectancy(table.ages[-1])
    by_rule = {
        "rate": credible_expectancy(own, age),
        "kannisto": kannisto_expectancy(table.mx[:, :-1], table.ages),
        "model": expectancy_at_level(models, level_from_survival(table, models), age),
    }
    names = {
        "rate": _("the inverse of the open group's death rate"),
        "kannisto": _("Kannisto's curve through the rates from age 60"),
        "model": _("the {family} model table that matches adult survival", family=FAMILY_NAMES[family]),
    }
    order = list(dict.fromkeys([asked, "rate", *["kannisto"] * (age >= _SAFE_OPEN_AGE), "model"]))
    candidates = np.stack([by_rule[name] for name in order], axis=-1)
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
            asked=names[asked],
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
