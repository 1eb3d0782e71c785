"""The life expectancy of the open age group, when the user does not give it."""

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.demography.model_tables import FamilyName, model_family
from cabalidad.demography.open_interval import level_from_deaths, level_from_population
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages

LEVEL_AGES = Ages.cut_at(range(10, 60, 5), 60)
"""The groups from which the level of mortality is read."""


def require_level_ages(ages: Ages) -> None:
    if ages.first > 10 or ages.starts[-1] < 60:
        raise CannotEstimate(_("Set open_e: without age groups from 10 to 59 it cannot be read from the data."))


def open_e_from_deaths(result: Result, life_table_deaths: Array, open_age: int, family: FamilyName) -> Array:
    """`life_table_deaths` are the deaths in LEVEL_AGES, freed of the effect of growth."""
    level = level_from_deaths(life_table_deaths, model_family(family, result.case.sex, 1983))
    return _at_level(result, level, open_age, family, _("the ratio of deaths at 10-39 to deaths at 40-59"))


def open_e_from_population(result: Result, stationary: Array, open_age: int, family: FamilyName) -> Array:
    """`stationary` is the population in LEVEL_AGES, freed of the effect of growth."""
    level = level_from_population(stationary, model_family(family, result.case.sex, 1983))
    return _at_level(result, level, open_age, family, _("the ratio of people aged 40-59 to people aged 10-39"))


def _at_level(result: Result, level: Array, open_age: int, family: FamilyName, index: Text) -> Array:
    tables = model_family(family, result.case.sex, 1983)
    open_e = tables.read(lambda table: table.expectancy(min(open_age, table.ages[-1])), level)
    origin = _(
        "The {family} model table (extended past age 80) that matches {index}: level {level:.1f}.",
        family=FAMILY_NAMES[family],
        index=index,
        level=level,
    )
    result.choose("open_e", open_e, origin, ".2f")
    result.note(
        (level <= 3) | (level >= 25),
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
