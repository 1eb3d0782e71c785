"""The reader of sentences must itself refuse what is wrong."""

import numpy as np
import pytest

from tests.sentences.patterns import assert_says

SENTENCE, PATTERN = "It fell by -1,234.5, or 7%.", "fell by {}, … {}%"


def test_a_number_must_be_right_to_its_last_digit():
    assert_says(SENTENCE, PATTERN, -1234.54, 7.4)
    for wrong in ((-1234.56, 7), (1234.5, 7), (7, -1234.5), (np.nan, 7), (-1234.5, pytest.approx(8, abs=0.5))):
        with pytest.raises(AssertionError, match="should be"):
            assert_says(SENTENCE, PATTERN, *wrong)


def test_the_words_must_match_and_no_number_may_go_unchecked():
    with pytest.raises(AssertionError, match="does not read"):
        assert_says(SENTENCE, "rose by {}", -1234.5)
    with pytest.raises(ValueError, match="shorter"):
        assert_says(SENTENCE, PATTERN, -1234.5)
