"""Defines census days and spans of time."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Self

from cabalidad.common.text import Text, _, joined

DAYS_IN_YEAR = 365.25
_FIRST_YEAR, _LAST_YEAR = 1500, 2200


def parse_date(text: str) -> date | None:
    if not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text) or parse_year(text[:4]) is None:
        return None
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


def parse_year(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{4}", text) and _FIRST_YEAR <= int(text) <= _LAST_YEAR else None


def decimal_year(day: date, into_day: float = 0.0) -> float:
    first = date(day.year, 1, 1)
    return day.year + ((day - first).days + into_day) / (date(day.year + 1, 1, 1) - first).days


def years_in_label(label: str) -> str:
    """Shortens the label of a period to its year or its span of years."""
    return "–".join(dict.fromkeys(end[:4] for end in label.split("/")))


@dataclass(frozen=True, order=True)
class Period:
    """A period runs from `start` to `end`, both included. A census is a period of one day."""

    start: date
    end: date

    @classmethod
    def day(cls, day: date) -> Self:
        return cls(day, day)

    @classmethod
    def month(cls, year: int, month: int) -> Self:
        return cls(date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1]))

    @classmethod
    def year(cls, year: int) -> Self:
        return cls.calendar_years(year)

    @classmethod
    def calendar_years(cls, first: int, last: int | None = None) -> Self:
        return cls(date(first, 1, 1), date(last or first, 12, 31))

    @classmethod
    def from_label(cls, label: str) -> Self:
        """Reads what `label` writes. Any other text raises a ValueError."""
        ends = label.split("/")
        if len(ends[0]) == 4:
            return cls.calendar_years(int(ends[0]), int(ends[-1]))
        return cls(date.fromisoformat(ends[0]), date.fromisoformat(ends[-1]))

    @classmethod
    def spanning(cls, periods: Iterable["Period"]) -> "Period":
        given = list(periods)
        return cls(min(period.start for period in given), max(period.end for period in given))

    @property
    def is_day(self) -> bool:
        return self.start == self.end

    @property
    def is_month(self) -> bool:
        return self == self.month(self.start.year, self.start.month)

    @property
    def is_calendar_years(self) -> bool:
        return (self.start.month, self.start.day, self.end.month, self.end.day) == (1, 1, 12, 31)

    @property
    def years(self) -> float:
        if self.is_calendar_years:
            return self.end.year - self.start.year + 1
        return ((self.end - self.start).days + 1) / DAYS_IN_YEAR

    @property
    def middle(self) -> float:
        """Gives the middle of the period as a decimal year."""
        return (decimal_year(self.start) + decimal_year(self.end, into_day=1)) / 2

    def years_until(self, later: "Period") -> float:
        """Counts the years from this census to a later one."""
        return (later.start - self.start).days / DAYS_IN_YEAR

    def overlaps(self, other: "Period") -> bool:
        return self.start <= other.end and other.start <= self.end

    def holds(self, other: "Period") -> bool:
        return self.start <= other.start and other.end <= self.end

    @property
    def label(self) -> str:
        """Writes it in ISO 8601, as in the `period` column of the outputs: 1974-06-08, 1974, 1973/1975 or two dates."""
        if self == UNDATED:
            return ""
        ends = (self.start.year, self.end.year) if self.is_calendar_years else (self.start, self.end)
        return "/".join(dict.fromkeys(map(str, ends)))

    @property
    def short(self) -> str:
        """Writes the years alone: 1974 or 1973–1975."""
        return years_in_label(self.label)

    def as_text(self) -> Text:
        if self == UNDATED or self.is_calendar_years:
            return joined(self.short)
        if self.is_day:
            return Text("{day}", {"day": self.start})
        return _("{start} to {end}", start=self.start, end=self.end)


UNDATED = Period.day(date.min)
"""This is the period of a table that has none, such as the user's life table."""
