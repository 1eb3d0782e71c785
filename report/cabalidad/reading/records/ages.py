"""Packs an age into one whole number, which holds its first and last year and, for an infant, its band of days.

Single years have the smallest numbers, which keeps the sums by age quick.
"""

import math
import re
from functools import cache

import numpy as np

from cabalidad.common.age_labels import bounds
from cabalidad.reading.labels.ages import OLDEST, read_age
from cabalidad.reading.labels.vocabulary import plain
from cabalidad.reading.records.words import units

INFANT_BANDS = ("0", "1-6", "7-27", "28-364")
BAND_STARTS = np.array([0, 1, 7, 28])
NO_BAND = len(INFANT_BANDS)
UNITS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years")
MOST_OF_A_UNIT = 998
_OPEN, _NEVER = 1, 255
"""The bits above the first year are 0 for a single year, _OPEN for an open group, and else the width of the group."""
_DAYS_IN = {"seconds": 1 / 86400, "minutes": 1 / 1440, "hours": 1 / 24, "days": 1, "weeks": 7}
_MOST = {"hours": 99, "weeks": 260, "months": 59, "years": OLDEST}
"""More than this is an adult's age with an infant's unit, or a code."""
_WITH_UNIT = re.compile(r"(?:de )?(\d{1,3})(?: ?(?:-|a|to) ?(\d{1,3}))? ?([a-z ]+?)\.?")


def packed(first: int, last: float, band: int = NO_BAND) -> int:
    width = _OPEN if last == math.inf else 0 if last == first else int(last) - first + 1
    return width << 11 | first << 3 | band


def in_years(years: np.ndarray, band: np.ndarray | int = NO_BAND) -> np.ndarray:
    return years << 3 | band


def span_of(age: int) -> tuple[int, float]:
    first, width = age >> 3 & 255, age >> 11
    return first, math.inf if width == _OPEN else first + max(width - 1, 0)


def first_years(ages: np.ndarray) -> np.ndarray:
    return ages >> 3 & 255


def last_years(ages: np.ndarray) -> np.ndarray:
    width = ages >> 11
    if width.max(initial=0) <= 0:
        return first_years(ages)
    return np.where(width == _OPEN, _NEVER, first_years(ages) + np.maximum(width - 1, 0))


def bands_of(ages: np.ndarray) -> np.ndarray:
    return ages & 7


def age_in(text: str) -> int | None:
    """Gives the packed age of a text such as `45`, `45.7`, `5-9`, `85 y más` or `3 meses`."""
    if fraction := re.fullmatch(r"(\d{1,3})[.,]\d+", text):
        text = fraction[1]
    if (found := _WITH_UNIT.fullmatch(plain(text))) and found[3] in units():
        return of_amount(units()[found[3]], int(found[1]), int(found[2] or found[1]))
    limits = bounds(read_age(text) or "")
    return packed(*limits) if limits else None


def of_amount(unit: str, least: int, most: int) -> int | None:
    if not least <= most <= _MOST.get(unit, MOST_OF_A_UNIT):
        return None
    if unit == "years":
        return packed(least, most)
    if unit == "months":
        return packed(least // 12, most // 12, NO_BAND - 1 if least > 0 and most < 12 else NO_BAND)
    first, last = int(least * _DAYS_IN[unit]), math.ceil((most + 1) * _DAYS_IN[unit] - 1e-9) - 1
    bands = {int(np.searchsorted(BAND_STARTS, day, "right")) - 1 for day in (first, last)}
    return packed(first // 365, last // 365, bands.pop() if len(bands) == 1 and last < 365 else NO_BAND)


@cache
def by_unit_and_amount(invalid: int) -> np.ndarray:
    """Tabulates the packed ages, with a row for each unit and a column for each amount.

    The last column is for an amount that is not known.
    """
    rows = []
    for unit in UNITS:
        ages = [of_amount(unit, amount, amount) for amount in range(MOST_OF_A_UNIT + 1)]
        band = {"months": NO_BAND - 1, "weeks": NO_BAND, "days": NO_BAND}.get(unit, 0)
        rows.append([*(invalid if age is None else age for age in ages), -1 if unit == "years" else packed(0, 0, band)])
    return np.array(rows)
