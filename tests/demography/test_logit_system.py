import numpy as np
import pytest

from cabalidad.demography import coefficients
from cabalidad.demography.logit_system import (
    fit_relational,
    general_standard_table,
    relational_survivors,
    relational_table,
)
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.open_interval import level_from_deaths
from cabalidad.demography.un_1982 import un_1982_fit, un_1982_table

WEST_13 = model_family("west", "female", 1983).at_level(13)


def test_the_general_standard_has_its_published_survivors():
    table = general_standard_table()
    # Brass (1971), l(x) of the general standard.
    assert [table.survivors(age) for age in (1, 5, 20, 60)] == pytest.approx([0.8499, 0.7691, 0.713, 0.3965], abs=6e-5)


@pytest.mark.parametrize("fit", ["least_squares", "wald"])
@pytest.mark.parametrize("ages", [[1, 12], [1, 5, 9], list(range(1, 20))])
def test_a_fit_finds_the_parameters_that_made_the_table(fit, ages):
    random = np.random.default_rng(3)
    alpha, beta = random.uniform(-1, 1, (2, 3)), random.uniform(0.6, 1.5, (2, 3))
    lx = relational_survivors(WEST_13.lx, alpha, beta)
    assert np.array(fit_relational(lx[..., ages], WEST_13.lx[ages], fit)) == pytest.approx(np.array([alpha, beta]))


def test_one_age_fixes_beta_and_rising_survivors_have_no_fit():
    assert fit_relational(np.array([0.5]), np.array([0.8])) == pytest.approx((np.log(4) / 2, 1))
    assert np.isnan(fit_relational(np.array([0.7, 0.8]), np.array([0.9, 0.8]))).all()
    assert np.isnan(relational_survivors(WEST_13.lx, 0, -1)).all()


def test_prestons_variant_multiplies_the_odds_of_dying_from_age_5():
    standard = WEST_13.lx[5:20] / WEST_13.survivors(5)
    assert relational_survivors(standard, np.log(2.12) / 2) == pytest.approx(1 / (1 + 2.12 * (1 / standard - 1)))


def test_an_abridged_standard_gives_nearly_the_table_of_single_years():
    alpha, beta = np.array([-0.5, 0, 0.4]), np.array([1.2, 1, 0.8])
    abridged = relational_table(general_standard_table().regrouped(np.array([0, 1, *range(5, 86, 5)])), alpha, beta)
    assert abridged.expectancy() == pytest.approx(general_standard_table(alpha, beta).expectancy(), abs=0.05)


def test_the_logit_family_serves_the_rule_for_the_open_group():
    family = model_family("brass_general", "male", 1983)
    deaths = -np.diff(family.at_level(14).lx[6:17])
    assert level_from_deaths(deaths, family) == pytest.approx(14, abs=0.01)


def test_a_united_nations_table_is_fitted_by_its_own_loading():
    table = un_1982_table("chilean", "male", np.array([-1.0, 2.0])).regrouped(np.array([0, 1, *range(5, 86, 5)]))
    q = 1 - table.lx[:, 1:] / table.lx[:, :-1]
    holed = np.where(np.arange(18) == 3, 0, q)[:, :14]
    loadings, fitted = un_1982_fit("chilean", "male", holed, components=3)
    assert loadings == pytest.approx(np.array([[-1, 0, 0], [2, 0, 0]]), abs=1e-9)
    assert fitted == pytest.approx(q)


def test_the_second_component_is_told_from_the_first():
    pattern, second = (coefficients.column("un_1982", name, sex="female") for name in ("general", "component_2"))
    q = 1 / (1 + np.exp(-2 * (pattern + 0.7 * second)))
    assert un_1982_fit("general", "female", q, components=2)[0] == pytest.approx([0, 0.7], abs=1e-9)
    assert np.isnan(un_1982_fit("general", "female", q[:1], components=2)[0]).all()
