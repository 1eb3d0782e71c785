import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cabalidad.demography.splitting import split_groups


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.integers(0, 10**6), min_size=6, max_size=6))
def test_splitting_keeps_every_total_and_makes_nothing_negative(counts):
    parts = split_groups(np.array(counts, float), np.arange(0.0, 60, 10), np.inf, np.arange(0.0, 55, 5))
    assert np.add.reduceat(parts, range(0, 11, 2)) == pytest.approx(counts, abs=1e-6)
    assert parts.min() >= -1e-6
