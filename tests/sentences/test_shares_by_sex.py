"""Wherever a method shares births between the sexes, there are 105 boys to 100 girls."""

from functools import cache

import pandas as pd
import pytest

from cabalidad.methods.inputs.given_table import given_series, given_table
from tests.support import analysis_of, figure, study_of, table_of

METHODS = ("birth_rate", "net_reproduction")


@cache
def with_births(**times_the_girls):
    """The births of each sex named are a multiple of the girls of the invented example."""
    tables = {name: table_of("invented", name).query("area == 'Z1'") for name in ("population", "life_table", "births")}
    girls = tables.pop("births").query("sex == 'female'").astype({"births": float})
    births = pd.concat(girls.assign(sex=sex, births=times * girls["births"]) for sex, times in times_the_girls.items())
    return analysis_of(study_of(**tables, births=births), *METHODS)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_a_total_of_births_gives_the_same_as_its_two_parts(sex):
    by_sex, together = (
        figure(analysis, "birth_rate", "birth_completeness", sex=sex)
        for analysis in (with_births(female=1, male=1.05), with_births(both=2.05))
    )
    assert together == pytest.approx(by_sex)


def test_a_total_of_births_renews_the_women_as_its_girls_alone_do():
    girls, together = (
        figure(analysis, "net_reproduction", "renewal_sum")
        for analysis in (with_births(female=1), with_births(both=2.05))
    )
    assert together == pytest.approx(girls)


def test_total_fertility_counts_the_sons_as_well_as_the_daughters():
    children, daughters = (figure(with_births(both=2.05), "net_reproduction", name) for name in ("tfr", "grr"))
    assert children == pytest.approx(2.05 * daughters)


def test_the_life_table_of_both_sexes_weighs_each_by_its_births():
    survivors = {"female": [1, 0.96, 0.9, 0.7], "male": [1, 0.92, 0.8, 0.5]}
    years = {"female": [0.97, 13, 37, 14], "male": [0.94, 12, 30, 8]}
    table = pd.concat(
        pd.DataFrame({"sex": sex, "age": ["0", "1-14", "15-59", "60+"], "lx": survivors[sex], "Lx": years[sex]})
        for sex in survivors
    )
    (stack,) = study_of(life_table=table).stacks
    both = given_table(given_series(stack, "both"))
    assert both.lx[0, 3] == pytest.approx((100 * 0.7 + 105 * 0.5) / 205)
    assert both.Lx[0, 3] == pytest.approx((100 * 14 + 105 * 8) / 205)
