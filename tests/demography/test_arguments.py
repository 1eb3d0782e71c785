"""The public array functions give the right number for ordinary input, or refuse it."""

import dataclasses
import importlib
import inspect
import pkgutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from cabalidad import demography
from cabalidad.demography.age_heaping import whipple
from cabalidad.demography.arguments import rules_of
from cabalidad.demography.child_survival import sullivan_multipliers
from cabalidad.demography.extinct_generations import ExtinctGenerations, Rebuilt
from cabalidad.demography.growth_balance import hill_balance
from cabalidad.demography.life_table import (
    life_table_from_person_years,
    life_table_from_rates,
    life_table_from_survivors,
)
from cabalidad.demography.log_quadratic import log_quadratic_table
from cabalidad.demography.logit_system import general_standard_table
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.un_1982 import un_1982_fit, un_1982_table

STARTS = [0, 1, *range(5, 85, 5)]
CONSTANT_RATES = [0.02] * len(STARTS)


def public_callables():
    for found in pkgutil.walk_packages(demography.__path__, "cabalidad.demography."):
        if found.name.split(".")[2] not in demography.__all__:
            continue
        for name, member in vars(importlib.import_module(found.name)).items():
            if name[0] == "_" or getattr(member, "__module__", "") != found.name:
                continue
            if not inspect.isclass(member):
                yield member
                continue
            yield from [member.__init__] * dataclasses.is_dataclass(member)
            yield from (own for key, own in vars(member).items() if key[0] != "_" and inspect.isfunction(own))


def test_no_public_function_is_left_unchecked():
    needing = [function for function in public_callables() if rules_of(function)]
    assert len(needing) > 100
    assert [function.__qualname__ for function in needing if not hasattr(function, "__wrapped__")] == []


@pytest.mark.parametrize("kind", [np.int32, np.int64])
@pytest.mark.parametrize("birthdays", ["cohort", "four_point"])
def test_integer_counts_do_not_overflow(kind, birthdays):
    """With 100,000 people in every five-year group, 20,000 reach each age in a year."""
    people = np.full(10, 100_000, kind)
    balance = hill_balance(people, people, people // 10, 10, birthdays=birthdays)
    assert balance.birthdays == pytest.approx(np.full(8, 20_000))


@pytest.mark.parametrize("container", [list, tuple, pd.Series])
def test_lists_and_series_are_arrays(container):
    """Even ages have an index of 100, and a constant rate m gives a life expectancy of 1/m."""
    assert whipple(container([7] * 100)) == pytest.approx(100)
    table = life_table_from_rates(rates=container(CONSTANT_RATES), starts=STARTS, sex="female")
    assert table.expectancy() == pytest.approx(50)
    assert SurvivalTable(container([0, 5]), container([1, 0.8]), container([4.5, 40])).expectancy(5) == 50


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: life_table_from_rates(CONSTANT_RATES, STARTS, "female", nax="Greville"), "nax .* not 'Greville'"),
        (lambda: life_table_from_rates(CONSTANT_RATES, STARTS, "female", "coale"), "a0 .* or a number, not 'coale'"),
        (lambda: life_table_from_rates(CONSTANT_RATES, STARTS, "Female"), "sex must be one of 'female'"),
        (lambda: hill_balance([3] * 9, [3] * 9, [1] * 9, 10, growth="Log"), "growth must be one of 'log'"),
        (lambda: model_family("west", "female", 1982), "edition must be one of 1966, 1983, not 1982"),
        (lambda: un_1982_table("component_1", "male", 0), "pattern must be one of 'latin_american'"),
        (lambda: un_1982_fit("general", "both", [0.1, 0.05]), "sex must be one of 'female', 'male', not 'both'"),
        (lambda: sullivan_multipliers("West", 0.5), "family must be one of .*'west'.* not 'West'"),
    ],
)
def test_a_misspelt_option_is_refused(call, said):
    with pytest.raises(ValueError, match=said):
        call()


@pytest.mark.parametrize(("first", "last"), [(23, 62), (25, 60), (26, 59)])
def test_even_ages_show_no_heaping_in_any_range(first, last):
    assert whipple(np.ones(100), first, last) == pytest.approx(100)


def test_a_negative_rate_gives_no_life_expectancy_and_spares_the_other_populations():
    rates = np.array([CONSTANT_RATES, CONSTANT_RATES])
    rates[0, 6] = -0.02
    assert life_table_from_rates(rates, STARTS, "male").expectancy() == pytest.approx([np.nan, 50], nan_ok=True)


@pytest.mark.parametrize("family", ["west", "chilean", "brass_general"])
@pytest.mark.parametrize("column", ["ages", "lx", "Lx"])
def test_the_shared_model_tables_cannot_be_changed(family, column):
    values = getattr(model_family(family, "female", 1983).tables, column)
    with pytest.raises(ValueError, match="read-only"):
        values *= 100_000


@pytest.mark.parametrize("build", [life_table_from_rates, life_table_from_survivors, life_table_from_person_years])
@pytest.mark.parametrize(("starts", "said"), [([0, 10, 5], "rising order"), ([0, 5], "2 ages, but .* 3 groups")])
def test_ages_that_do_not_fit_the_groups_are_refused(build, starts, said):
    with pytest.raises(ValueError, match=said):
        build([0.3, 0.2, 0.1], starts, "female")


def test_several_ages_are_not_taken_for_the_first_of_them():
    with pytest.raises(TypeError):
        SurvivalTable([0, 5], [1, 0.8], [4.5, 40]).survivors([0, 5])


@pytest.mark.parametrize(
    "build",
    [
        lambda: log_quadratic_table("male", 0.1),
        lambda: un_1982_table("general", "male", 0),
        lambda: general_standard_table(0),
    ],
)
def test_changing_the_ages_of_one_table_leaves_the_next_alone(build):
    build().ages[:] += 1
    assert build().ages[0] == 0


def test_the_names_of_the_first_release_still_work():
    assert SurvivalTable([0, 5], [1, 0.75], [4.5, 40]).dying(start=0, end=5) == 0.25
    rebuilt = ExtinctGenerations([80] * 4, [1750, 1250, 750, 250], [0] * 4, 2.5).rebuild()
    assert isinstance(rebuilt, Rebuilt)
    assert rebuilt._fields == ("growth", "open_e", "at_age", "population", "ratio")


def test_the_modules_of_a_subpackage_load_when_named():
    code = "import cabalidad.demography as d; print(d.variable_r.growth.Growth.__name__)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "Growth"
