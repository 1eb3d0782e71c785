import numpy as np
import pytest

from cabalidad.demography.log_quadratic import log_quadratic_k, log_quadratic_table


# A separate calculation of ours from the authors' coefficients: no printed table of this model was at hand.
@pytest.mark.parametrize(
    ("sex", "k", "e0", "q15_60"),
    [("female", 0, 60.79, 0.2396), ("female", 1, 58.49, 0.2889), ("male", 0, 58.22, 0.2975), ("male", 1, 55.32, 0.374)],
)
def test_the_table_at_an_under_five_mortality_of_one_in_ten(sex, k, e0, q15_60):
    table = log_quadratic_table(sex, 0.1, k, a0="coale_demeny")
    assert table.expectancy() == pytest.approx(e0, abs=0.006)
    assert table.death_probability(15, 60) == pytest.approx(q15_60, abs=6e-5)


@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_the_table_has_the_two_probabilities_asked_for(sex):
    random = np.random.default_rng(5)
    q5, k = np.exp(random.uniform(np.log(0.003), np.log(0.35), 100)), random.uniform(-4, 4, 100)
    table = log_quadratic_table(sex, q5, k)
    assert table.death_probability(0, 5) == pytest.approx(q5)
    assert log_quadratic_k(sex, q5, table.death_probability(15, 60)) == pytest.approx(k, abs=1e-5)


def test_impossible_probabilities_have_no_table():
    assert np.isnan(log_quadratic_table("male", np.array([0, 1, np.nan])).expectancy()).all()
    assert np.isnan(log_quadratic_k("male", 0.1, np.array([0, 1e-4, 1]))).all()
