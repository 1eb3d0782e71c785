"""Ages are regrouped by one function. The expected sums are made by hand, or from single years."""

import numpy as np
import pytest

from cabalidad.demography.arrays import sum_groups
from cabalidad.study.ages import Ages

nan = np.nan
WITH_A_GAP = Ages(((0, 1), (1, 5), (5, 10), (15, 20), (20, np.inf)))
COUNTS = np.array([[1.0, 2, 4, 8, 16], [1, nan, 4, 8, 16]])


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        (((0, 5), (5, 10), (15, np.inf)), [[3, 4, 24], [nan, 4, 24]]),
        (((5, 10), (10, 15), (15, 20)), [[4, nan, 8]] * 2),
        (((0, 1), (5, 20)), [[1, nan]] * 2),
        (((0, 3), (3, 5), (20, 25)), [[nan] * 3] * 2),
        (((10, 15),), [[nan]] * 2),
    ],
)
def test_only_a_group_that_is_given_whole_gets_a_sum(groups, expected):
    np.testing.assert_array_equal(WITH_A_GAP.sum_into(COUNTS, Ages(groups)), expected)
    assert WITH_A_GAP.merges_into(Ages(groups)) == np.isfinite(expected[0]).all()


def test_a_missing_group_does_not_take_the_count_of_the_next():
    np.testing.assert_array_equal(sum_groups(COUNTS[0], WITH_A_GAP.starts, [0, 10, 15]), [7, nan, 24])


def test_merging_in_two_steps_gives_the_sums_of_the_single_years():
    random = np.random.default_rng(1)
    singles = Ages.cut_at(range(100))
    for _trial in range(50):
        counts = random.integers(0, 1000, (3, 100)).astype(float)
        fine = Ages.cut_at(sorted(random.choice(100, 30, replace=False)))
        *starts, end = sorted(random.choice(fine.starts, 6, replace=False))
        broad = Ages.cut_at(starts, end)
        expected = np.column_stack([counts[:, start : int(end)].sum(axis=-1) for start, end in broad.groups])
        np.testing.assert_array_equal(fine.sum_into(singles.sum_into(counts, fine), broad), expected)
