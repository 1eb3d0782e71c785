import csv
from typing import get_args

import numpy as np
import pytest

from cabalidad.demography.model_tables import FamilyName, model_family
from tests.support import SHARED, needs_outside_data


@pytest.mark.parametrize(
    ("level", "years_0_4", "years_5_9"),
    [(9, 3.91763, 3.56519), (10, 4.01606, 3.69385)],  # Rincón (1979), Cuadro 31: West females
)
def test_person_years_match_the_printed_table(level, years_0_4, years_5_9):
    table = model_family("west", "female").at_level(level)
    assert [table.person_years(0, 5), table.person_years(5, 10)] == pytest.approx([years_0_4, years_5_9], abs=3e-5)


@pytest.mark.parametrize(
    ("family", "sex", "level", "age", "dying"),
    [("west", "female", 17, 5, 0.10146), ("north", "male", 22, 20, 0.05622), ("south", "female", 17, 5, 0.13971)],
)
def test_child_mortality_matches_the_united_nations_guide_of_1990(family, sex, level, age, dying):
    assert model_family(family, sex).at_level(level).death_probability(0, age) == pytest.approx(dying, abs=1e-4)


@pytest.mark.parametrize("family", get_args(FamilyName))
@pytest.mark.parametrize("edition", [1966, 1983])
def test_a_level_is_defined_by_the_female_life_expectancy(family, edition):
    levels = np.random.default_rng(1).uniform(1, 25, 50)
    tables = model_family(family, "female", edition).at_level(levels)
    assert tables.expectancy() == pytest.approx(17.5 + 2.5 * levels, abs=1e-3)


@pytest.mark.parametrize("family", get_args(FamilyName))
@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_an_index_leads_back_to_its_level(family, sex):
    tables, levels = model_family(family, sex), np.random.default_rng(2).uniform(1, 25, (4, 5))
    for index in (
        lambda t: t.death_probability(0, 5),
        lambda t: t.death_probability(15, 60),
        lambda t: t.expectancy(10),
    ):
        assert tables.level_of(index, index(tables.at_level(levels))) == pytest.approx(levels, abs=1e-3)


def test_a_target_outside_the_family_is_not_clamped():
    tables = model_family("west", "female")
    assert np.isnan(tables.level_of(lambda table: table.expectancy(), [10, 90])).all()
    assert np.isnan(tables.at_level([0.5, 25.5]).lx).all()


def quantity(name, age):
    return {
        "l": lambda table: table.survivors(age),
        "q": lambda table: table.death_probability(0, age),
        "e": lambda table: table.expectancy(age),
        "5L": lambda table: table.person_years(age, age + 5),
        "l_over_l5": lambda table: 1 - table.death_probability(5, age),
        "odds_from_5": lambda table: table.survivors(5) / table.survivors(age) - 1,
    }[name]


@needs_outside_data
def test_all_the_check_values_of_published_model_tables():
    with (SHARED / "constants" / "model_checks.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 150
    for row in rows:
        tables = model_family(row["family"], row["sex"], 1983 if row["model"] == "cd1983" else 1966)
        given, level = row["given"], float(row["given_value"])
        if given != "level":
            index = quantity("e", int(given[1:])) if given[0] == "e" else quantity("l_over_l5", int(given[1:3]))
            level = tables.level_of(index, level)
        found = quantity(row["quantity"], int(row["age"]))(tables.at_level(level))
        assert found == pytest.approx(float(row["expected"]), abs=float(row["tolerance"])), row
