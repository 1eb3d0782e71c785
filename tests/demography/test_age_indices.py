"""The expected values follow from the definitions: none and the worst possible heaping, and small hand sums."""

import numpy as np
import pytest

from cabalidad.demography import age_heaping as heaping
from cabalidad.demography import age_sex_accuracy as accuracy

AGES = np.arange(100)
EVEN, ONLY_ZEROS = np.full(100, 50.0), np.where(AGES % 10 == 0, 500.0, 0)


@pytest.mark.parametrize(
    ("index", "none", "worst"),
    [
        (heaping.whipple, 100, 500),
        (lambda counts: heaping.misplaced_percentage(heaping.myers_digits(counts)), 0, 90),
        (lambda counts: heaping.misplaced_percentage(heaping.bachi_digits(counts)), 0, 90),
        (heaping.coale_li, 1, 5),
    ],
)
def test_each_index_spans_its_scale(index, none, worst):
    assert index(np.stack([EVEN, ONLY_ZEROS])) == pytest.approx([none, worst])


def test_spoorenberg_is_16_when_all_ages_end_in_0_or_5():
    assert heaping.spoorenberg(np.stack([EVEN, (AGES % 5 == 0) * 1.0])) == pytest.approx([0, 16])


def test_a_straight_slope_is_no_heaping():
    sloping = 1000.0 - 9 * AGES
    assert heaping.whipple(sloping) == pytest.approx(100)
    assert heaping.myers_digits(sloping) == pytest.approx([10] * 10)
    assert heaping.bachi_digits(sloping) == pytest.approx([10] * 10)
    assert heaping.sawtooth(sloping[:20]) == pytest.approx(1)


def test_kannisto_and_the_indices_of_groups():
    assert heaping.kannisto(np.where(AGES == 80, 32.0, 1), 80) == pytest.approx(32 / 2)
    assert np.isnan(heaping.kannisto(ONLY_ZEROS, 80))
    assert heaping.sawtooth(np.tile([3.0, 2.0], 10)) == pytest.approx((3 / 2) / (2 / 3))
    assert heaping.roughness(9000.0 - AGES[:20] ** 3) == pytest.approx(0, abs=1e-9)  # its steps are a parabola


def test_a_range_beyond_the_counts_is_refused():
    with pytest.raises(ValueError, match="must cover"):
        heaping.whipple(EVEN[:60])


def test_the_united_nations_index():
    males, females = np.array([100.0, 120, 100]), np.full(3, 100.0)
    assert [accuracy.age_ratios(males, weight)[0] for weight in (0, 1, 2)] == pytest.approx([120, 112.5, 1200 / 11])
    assert accuracy.un_index(males, females) == pytest.approx(3 * 20 + 20 + 0)
    assert accuracy.adjusted_for_size(np.array([50.0, 50]), [10_000, 2e6]) == pytest.approx([50 - 35 + 3.5, 50])
