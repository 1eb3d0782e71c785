import numpy as np
import pytest

from cabalidad.demography.life_table import (
    death_rates_of,
    life_table_from_person_years,
    life_table_from_rates,
    life_table_from_survivors,
)
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.separation_factors import separation_factors

ABRIDGED = np.array([0, 1, *range(5, 86, 5)], float)
GROUPINGS = {
    "abridged": ABRIDGED,
    "0-4": np.arange(0, 86, 5.0),
    "0-1, 2-4": np.array([0, 2, *range(5, 86, 5)], float),
    "single years to 5": np.array([0, 1, 2, 3, 4, *range(5, 86, 5)], float),
    "ten years": np.array([0, 1, 5, *range(15, 86, 10)], float),
}


def model(starts, family="general", sex="female"):
    return model_family(family, sex, 1983).at_level([6, 13, 19, 23]).regrouped(starts)


@pytest.mark.parametrize("grouping", GROUPINGS)
@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_the_rates_of_a_model_table_give_back_its_life_expectancy(grouping, sex):
    truth = model(GROUPINGS[grouping], sex=sex)
    table = life_table_from_rates(death_rates_of(truth), truth.ages, sex)
    assert table.expectancy() == pytest.approx(truth.expectancy(), abs=0.15)
    # One rate for ages 0-4 cannot tell how early the children die, so there the West pattern stands in.
    assert table.death_probability(0, 5) == pytest.approx(
        truth.death_probability(0, 5), rel=0.02 if grouping == "0-4" else 0.01
    )


@pytest.mark.parametrize("grouping", GROUPINGS)
def test_a_table_comes_back_from_each_of_its_columns(grouping):
    starts = GROUPINGS[grouping]
    rates = death_rates_of(model(starts))
    table = life_table_from_rates(rates, starts, "female")
    assert death_rates_of(table) == pytest.approx(rates, rel=1e-9)
    from_lx = life_table_from_survivors(table.lx * 100_000, starts, "female", open_e=table.expectancy(85))
    assert from_lx.Lx == pytest.approx(table.Lx, abs=1e-7)
    assert life_table_from_person_years(table.Lx, starts, "female").lx == pytest.approx(table.lx, abs=1e-7)


def test_survivors_do_not_zigzag_when_the_person_years_follow_other_rules():
    truth = model(ABRIDGED, "north")
    table = life_table_from_person_years(truth.Lx, ABRIDGED, "female")
    assert death_rates_of(table)[:, 3:] == pytest.approx(death_rates_of(truth)[:, 3:], rel=0.15)


@pytest.mark.parametrize("nax", ["greville", "midpoint", "constant_hazard"])
def test_very_high_old_age_rates_keep_probabilities_below_one(nax):
    starts = np.append(ABRIDGED, 90)
    rates = death_rates_of(model(starts))
    rates[:, -3:] = 0.6045, 0.7054, 0.8
    table = life_table_from_rates(rates, starts, "female", nax=nax)
    assert ((table.death_probability(80, 85) > 0.9) & (table.death_probability(80, 85) < 1)).all()
    # Under a constant hazard, survival over five years is exp(-5m).
    assert table.death_probability(85, 90) == pytest.approx(1 - np.exp(-5 * 0.7054))


def test_any_rates_give_a_possible_table():
    random = np.random.default_rng(4)
    for starts in (*GROUPINGS.values(), np.arange(101.0), np.array([0, 7, 33, 61.0])):
        rates = np.exp(random.normal(-4, 2, (200, len(starts)))) * (random.random((200, len(starts))) > 0.1)
        table = life_table_from_rates(rates, starts, "both", open_e=5)
        closed, widths = table.Lx[:, :-1], np.diff(starts)
        assert (table.lx >= 0).all()
        assert (closed <= widths * table.lx[:, :-1] + 1e-12).all()
        assert (closed >= widths * table.lx[:, 1:] - 1e-12).all()


def test_the_rules_for_the_first_years_of_life():
    rates, edges = np.array([0.05, 0.004]), np.array([0, 1, 5.0])
    # Preston, Heuveline and Guillot (2001), table 3.3; Andreev and Kingkade (2015), in rates.
    assert separation_factors(rates, edges, "male", "coale_demeny") == pytest.approx([0.1792, 1.5102])
    assert separation_factors(rates, edges, "female")[0] == pytest.approx(0.04667 + 3.88089 * 0.05)
    assert separation_factors(rates, edges, "female", 0.2)[0] == 0.2


def test_the_columns_of_a_table_satisfy_the_identities_that_define_them():
    starts = np.array([0, 1, *range(5, 86, 5)])
    rates = np.random.default_rng(3).uniform(0.0005, 0.2, (2, 20, len(starts)))
    table, widths = life_table_from_rates(rates, starts, "male"), np.diff(starts)
    closed, ax = rates[..., :-1], table.ax[..., :-1]
    assert table.mx == pytest.approx(rates)
    assert table.qx[..., :-1] == pytest.approx(widths * closed / (1 + (widths - ax) * closed))
    assert table.dx.sum(axis=-1) == pytest.approx(1)
    assert table.ex[..., 0] == pytest.approx((table.dx * (starts + table.ax)).sum(axis=-1))  # the mean age at death


def test_an_unknown_open_group_does_not_spoil_the_closed_ones_when_they_are_merged():
    table = life_table_from_survivors([1, 0.8, 0.4], [60, 65, 70], "female", nax="midpoint")
    assert table.regrouped([60, 70]).Lx == pytest.approx([4.5 + 3, np.nan], nan_ok=True)
