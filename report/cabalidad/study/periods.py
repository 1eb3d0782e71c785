"""Defines census days and spans of time."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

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


@dataclass(frozen=True, order=True)
class Period:
    """A period runs from `start` to `end`, both included. A census is a period of one day."""

    start: date
    end: date

    @classmethod
    def day(cls, day: date) -> "Period":
        return cls(day, day)

    @classmethod
    def year(cls, year: int) -> "Period":
        return cls(date(year, 1, 1), date(year, 12, 31))

    @classmethod
    def spanning(cls, periods: Iterable["Period"]) -> "Period":
        given = list(periods)
        return cls(min(period.start for period in given), max(period.end for period in given))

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
        return "" if self == UNDATED else "–".join(dict.fromkeys([str(self.start.year), str(self.end.year)]))

    def as_text(self) -> Text:
        if self == UNDATED or self.is_calendar_years:
            return joined(self.short)
        if self.start == self.end:
            return Text("{day}", {"day": self.start})
        return _("{start} to {end}", start=self.start, end=self.end)


UNDATED = Period.day(date.min)
"""This is the period of a table that has none, such as the user's life table."""
