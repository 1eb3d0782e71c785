import numpy as np
import pandas as pd
import pytest

from cabalidad.common.errors import CannotEstimate
from cabalidad.demography.life_table import death_rates_of, life_table_from_rates
from cabalidad.demography.model_tables import model_family
from cabalidad.methods.inputs.given_table import given_series, given_table, is_usable, sum_column
from cabalidad.quality.run import check_study
from cabalidad.study.ages import Ages
from tests.support import study_of

AGES = Ages.cut_at([0, 1, *range(5, 86, 5)])


def built(sex="female", level=15):
    model = model_family("general", sex).at_level(level).regrouped(AGES.starts)
    return life_table_from_rates(death_rates_of(model), AGES.starts, sex)


def rows(columns, sex="female", radix=100_000, level=15):
    table = built(sex, level)
    every = {"lx": table.lx * radix, "Lx": table.Lx * radix, "mx": death_rates_of(table)}
    return pd.DataFrame({"sex": sex, "age": AGES.labels, **{name: every[name] for name in columns}})


def read(frame, sex="female"):
    (stack,) = check_study(study_of(life_table=frame)).study.stacks
    return given_table(given_series(stack, sex))


@pytest.mark.parametrize(
    ("columns", "radix"),
    [("lx", 1e5), ("Lx", 1), ("Lx", 1e5), ("mx", 1), ("lx Lx", 1e3), ("lx mx", 1), ("Lx mx", 1e4), ("lx Lx mx", 1e5)],
)
def test_any_columns_and_radix_give_the_same_table(columns, radix):
    table = read(rows(columns.split(), radix=radix))
    assert table.lx[0] == pytest.approx(built().lx, abs=1e-7)
    assert table.Lx[0, :-1] == pytest.approx(built().Lx[:-1], abs=1e-7)
    assert table.Lx[0, -1] == pytest.approx(np.nan if columns == "lx" else built().Lx[-1], nan_ok=True)


@pytest.mark.parametrize("columns", ["lx", "Lx", "mx", "lx Lx", "lx mx"])
def test_a_table_may_stop_without_an_open_group(columns):
    table = read(rows(columns.split())[:4])
    assert table.survivors(10)[0] == pytest.approx(built().survivors(10))
    assert table.survivors(15)[0] == pytest.approx(np.nan if columns == "lx" else built().survivors(15), nan_ok=True)
    assert sum_column(table, table.Lx, Ages.cut_at([0, 5], 10))[0, 0] == pytest.approx(built().person_years(0, 5))
    assert np.isnan(table.expectancy(0)).all()
    with pytest.raises(CannotEstimate):
        sum_column(table, table.Lx, Ages.five_years(85))


def test_both_sexes_are_weighted_by_their_births():
    table = read(pd.concat([rows(["mx"]), rows(["mx"], "male", level=13)]), "both")
    assert table.Lx.sum() == pytest.approx((built().expectancy() + 1.05 * built("male", 13).expectancy()) / 2.05)


def test_an_impossible_table_spoils_only_its_area():
    good = rows(["lx", "Lx", "mx"])
    areas = {
        "good": good,
        "lx rises": good.assign(lx=good["lx"].to_numpy()[::-1]),
        "other radix": good.assign(Lx=good["Lx"] / 100_000),
        "per 1,000": good.assign(lx=np.nan, Lx=np.nan, mx=good["mx"] * 1000),
    }
    table = read(pd.concat(frame.assign(area=name) for name, frame in areas.items()))
    assert is_usable(table).tolist() == [True, False, False, False]
