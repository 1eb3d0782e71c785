"""Reads the numbers out of an English sentence, and holds them against those expected."""

import re
from numbers import Real

from tests.support import english

_NUMBER = r"([-+]?\d+(?:,\d{3})*(?:\.\d+)?)"


def _regex(pattern):
    return _NUMBER.join(re.escape(part).replace("…", ".*?") for part in pattern.split("{}"))


def fits(said, pattern):
    """In a pattern, `{}` stands for a number and `…` for any words."""
    return re.search(_regex(pattern), english(said))


def assert_says(said, pattern, *expected):
    """A plain number must be right to the last digit printed. A `pytest.approx` brings its own tolerance."""
    found = fits(said, pattern)
    assert found, f"{english(said)!r} does not read {pattern!r}"
    for printed, value in zip(found.groups(), expected, strict=True):
        number, half_digit = float(printed.replace(",", "")), 0.5 * 10 ** -len(printed.partition(".")[2])
        right = abs(number - value) <= half_digit * (1 + 1e-6) if isinstance(value, Real) else number == value
        assert right, f"{printed} should be {value} in {found[0]!r}"
