"""Reads a date as the number yyyymmdd, with zeros for a month or a day that is not known."""

import calendar
import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Literal

import numpy as np

from cabalidad.reading.labels.dates import times_in, with_full_year

Order = Literal["day_first", "month_first"]
FIRST_YEAR, LAST_YEAR = 1800, 2199
NO_DATE = 0
"""Stands for a date that says that it is unknown, such as 9999-99-99."""
_FIRST_SERIAL = date(1899, 12, 30)
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d.*")
_IN_PARTS = re.compile(r"(\d{1,4})[-/. ](\d\d?)[-/. ](\d{1,4})")


def date_in(text: str, order: Order, short_years: bool = True) -> int | None:
    """Reads a date as yyyymmdd.

    Without `short_years` a year of two digits is refused, since a birth in 19 may be of either century.
    """
    if len(text) == 10 and (found := _IN_PARTS.fullmatch(text)):  # most dates, of which a file has many thousands
        return _of_parts(found[1], found[2], found[3], order)
    if len(text) > 10:
        text = _TIME_OF_DAY.sub("", text)
    if short_years and len(text) < 10:
        text = with_full_year(text)
    if text.isascii() and text.isdigit():
        return _of_digits(text, order)
    if found := _IN_PARTS.fullmatch(text):
        return _of_parts(found[1], found[2], found[3], order)
    if re.fullmatch(r"\d+[.,]0+", text):
        return _of_digits(re.split("[.,]", text)[0], order)
    if stata := re.fullmatch(r"(\d\d)([a-zA-Z]{3})(\d{4})", text):
        text = " ".join(stata.groups())
    times, rest = times_in(text, order) if len(text) < 40 else ((), text)
    when = times[0].as_point if len(times) == 1 and not rest else None
    if when is None or not (when.is_day or when.is_month or when.is_calendar_years):
        return None
    return _checked(
        when.start.year, 0 if when.is_calendar_years else when.start.month, when.start.day if when.is_day else 0
    )


def order_of(texts: Iterable[str]) -> tuple[Order, bool]:
    """Gives the order in which most of these dates can be read, and whether the other would do as well."""
    readings = [(date_in(text, "day_first"), date_in(text, "month_first")) for text in texts]
    day_first, month_first = (sum(pair[at] is not None for pair in readings) for at in (0, 1))
    is_doubtful = day_first == month_first and any(one != other for one, other in readings)
    return "month_first" if month_first > day_first else "day_first", is_doubtful


def are_serials(texts: Sequence[str]) -> bool:
    """Tells whether a column holds the numbers by which a spreadsheet counts days, some of which look like years."""
    return sum(bool(re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", text)) for text in texts) * 2 > len(texts)


def serial_date(text: str) -> int | None:
    found = re.fullmatch(r"(\d{1,5})([.,]\d+)?", text)
    if not found or not 60 < int(found[1]) < 99_999:
        return None
    day = _FIRST_SERIAL + timedelta(int(found[1]))
    return day.year * 10000 + day.month * 100 + day.day


def days_between(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """Counts the days from each earlier date to the later one. Both must be whole dates."""

    def as_days(dates: np.ndarray) -> np.ndarray:
        months = (dates // 10000 - 1970) * 12 + dates // 100 % 100 - 1
        return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + dates % 100

    return as_days(later) - as_days(earlier)


def extremes(dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Gives the first and the last day that each date may stand for."""
    no_day = dates // 100 * 100 == dates
    if not no_day.any():
        return dates, dates
    no_month = dates % 10000 < 100
    whole_year = dates // 10000 * 10000
    return np.where(no_month, whole_year + 101, dates + no_day), np.where(
        no_month, whole_year + 1231, dates + 31 * no_day
    )


def _of_digits(text: str, order: Order) -> int | None:
    if set(text) in ({"0"}, {"9"}):
        return NO_DATE
    if are_serials([text]):
        return serial_date(text)
    if len(text) in (4, 6):
        return _checked(int(text[:4]), int(text[4:] or 0), 0)
    if len(text) not in (7, 8):
        return None
    text = text.zfill(8)  # a date that was kept as a number has lost its leading zero
    # 20122019 cannot be of the month 20, nor 20191220 of the year 1220, so at most one of these succeeds.
    return _checked(int(text[:4]), int(text[4:6]), int(text[6:])) or _of_parts(text[:2], text[2:4], text[4:], order)


def _of_parts(first: str, second: str, third: str, order: Order) -> int | None:
    if len(first) == 4:
        year, month, day = first, second, third
    else:
        year, month, day = (third, second, first) if order == "day_first" else (third, first, second)
    return NO_DATE if year in ("0000", "9999") else _checked(int(year), int(month), int(day))


def _checked(year: int, month: int, day: int) -> int | None:
    month, day = (0 if month == 99 else month), (0 if day == 99 else day)
    if not FIRST_YEAR <= year <= LAST_YEAR or month > 12 or day > 31:
        return None
    if day > 28 and month and day > calendar.monthrange(year, month)[1]:
        return None
    return year * 10000 + month * 100 + (day if month else 0)
