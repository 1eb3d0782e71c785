"""Days, years and spans of time, alone in a cell or inside a title."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache, lru_cache
from typing import Literal

from cabalidad.common.periods import Period
from cabalidad.common.text import Text, _
from cabalidad.reading.labels.vocabulary import pattern, plain, vocabulary

Order = Literal["day_first", "month_first"]

_YEAR = r"(?:1[7-9]|20|21)[0-9]{2}"
_NUMERIC = rf"(?P<one>[0-9]{{1,2}})(?P<mark>[-/.])(?P<other>[0-9]{{1,2}})(?P=mark)(?P<year>{_YEAR})"
_DAY = r"[0-9]{1,2}(?: ?(?:er|ro|o|st|nd|rd|th)\b)?"
_OF = r"(?:[-/., ]+(?:(?:del?|of) )?)"
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN = re.compile(rf"\b([0-9]{{1,2}})[-/. ]({'|'.join(_ROMAN_MONTHS)})[-/. ]({_YEAR})\b")
_THROUGH = re.compile(r" ?(?:-|/|_|a|al|au|ate|to|hasta(?: el)?|through) ?")
_MONTH_NUMBER = r"(?:0[1-9]|1[0-2])"
_LONGEST_SHORT_SPAN = 14
"""`1995-05` may end in 2005, but nobody writes `1973-07` for 1973 to 2007."""
_PART_BEFORE = re.compile(rf"(?:(?<![0-9][-/.])(?<![a-z0-9]){_MONTH_NUMBER}[-/.]|\bq[1-4][- ]?)$")


@dataclass(frozen=True)
class Doubt:
    """Why a time may not be what it was read as. Whoever uses the time must settle it or refuse it."""

    cause: Literal["month_or_years", "split_year", "partly_read", "mid_year"]
    """As in `2010-11`, in `1973/74`, in `1973.07` and in `1973.5`."""
    text: str
    months: "When | None" = None
    """The other reading of `2010-11`."""


@dataclass(frozen=True, order=True)
class When(Period):
    """This is a period as a table writes it, which may leave a doubt."""

    doubt: Doubt | None = field(default=None, compare=False)

    @property
    def is_partly_read(self) -> bool:
        return self.doubt is not None and self.doubt.cause == "partly_read"

    @property
    def as_months(self) -> "When":
        """Gives November 2010 for `2010-11`. A time that has no such reading stays as it is."""
        return self.doubt.months if self.doubt and self.doubt.months else self

    @property
    def as_point(self) -> "When | None":
        """Gives the day, month or year that is meant where a single one is expected.

        It is None if it is no such thing.
        """
        when = self.as_months
        return None if when.doubt or when.years > 1.01 else when


def month_or_years(text: str) -> Text:
    return _(
        "“{text}” may name a month or a span of years. Write the first and the last day, or the years in full.",
        text=text,
    )


def month_number(word: str) -> int | None:
    return _months().get(word)


def from_serial(text: str) -> date | None:
    """Spreadsheets count days from the end of 1899."""
    return date(1899, 12, 30) + timedelta(int(text)) if re.fullmatch(r"[1-6][0-9]{4}", text) else None


def is_year_and_more(text: str) -> bool:
    """Tells whether this is a number such as 197307 or 1973.07, which is meant for a time but is unclear."""
    return bool(re.match(rf"{_YEAR}(?:{_MONTH_NUMBER}$|[.,][0-9])", text))


def is_year(text: str) -> bool:
    if text.isascii() and text.isdigit():  # most cells are counts
        return len(text) == 4 and "1700" <= text < "2200"
    return 3 < len(text) < 14 and bool(re.fullmatch(rf"{_YEAR}(?:[.,]0+| ?[per])?", plain(text)))


@lru_cache(maxsize=1 << 14)
def times_in(text: str, order: Order = "day_first") -> tuple[tuple[When, ...], str]:
    """Gives every time that the text names, and the plain text that is left without them."""
    if not re.search("[0-9]", words := plain(text)):
        return (), words
    words = _with_iso_dates(words)
    if is_year(text):
        return (When.calendar_years(int(words[:4])),), ""
    if re.fullmatch(rf"{_YEAR}[.,]50*", words):
        return (replace(When.calendar_years(int(words[:4])), doubt=Doubt("mid_year", text)),), ""
    found: list[When] = []
    left, reached = "", 0
    matches = list(_expression().finditer(words))
    for at, match in enumerate(matches):
        when = _when(match, order)
        if when is None:
            continue
        between = words[reached : match.start()]
        after = words[match.end() : matches[at + 1].start() if matches[at + 1 :] else None]
        when = _with_unread_parts(when, match, between, after)
        joins = _THROUGH.fullmatch(between) or (between.strip() in ("y", "e", "et", "and") and _is_between(left))
        if found and joins and found[-1].start < when.as_months.start:
            found[-1] = _through(found[-1], when, between)
        else:
            found.append(_from_earlier_in_year(between, when) or when)
            left += between + " "
        reached = match.end()
    return tuple(dict.fromkeys(found)), (left + words[reached:]).strip()


def yearless_day(text: str) -> tuple[int, int] | None:
    """Gives the month and the day of `al 30 de junio de cada año`, and of `at 30 June 2016 to 2020`."""
    times, left = times_in(text)
    day, beside = split_yearless_day(plain(text))
    if day and len(times) == 1 and times[0].years > 1.01 and not split_yearless_day(beside)[0]:
        return day
    return split_yearless_day(left)[0]


def split_yearless_day(words: str) -> tuple[tuple[int, int] | None, str]:
    """Gives the month and day that plain text names without a year, and the text that is left without them."""
    month = _month_pattern()
    match = re.search(rf"\b(?P<day>{_DAY}){_OF}(?P<month>{month})\b", words) or re.search(
        rf"\b(?P<month>{month}) (?P<day>{_DAY})\b", words
    )
    day = _day(2001, _months()[match["month"]], _leading(match["day"])) if match else None
    if not match or not day:
        return None, words
    return (day.start.month, day.start.day), f"{words[: match.start()]} {words[match.end() :]}".strip()


def orders_allowed(texts: Iterable[str]) -> tuple[set[Order], str]:
    """Gives the orders of day and month that all these dates allow, and a date on which the orders differ."""
    allowed: set[Order] = {"day_first", "month_first"}
    doubtful, pairs = "", set()
    for text in texts:
        for match in re.finditer(rf"(?<![0-9]){_NUMERIC}", text):
            one, other = int(match["one"]), int(match["other"])
            pairs.add((one, other))
            if one > 12 or (match["mark"] == "." and other <= 12):
                allowed.discard("month_first")
            elif other > 12:
                allowed.discard("day_first")
            elif one != other:
                doubtful = doubtful or match[0]
    # The first day of each of the twelve months is likelier than the first twelve days of January.
    if pairs == {(month, 1) for month in range(1, 13)}:
        allowed.discard("day_first")
    elif pairs == {(1, month) for month in range(1, 13)}:
        allowed.discard("month_first")
    return allowed, doubtful


def with_full_year(text: str) -> str:
    """Gives a date such as `8-Jun-74` the century that a spreadsheet would give it."""
    match = re.fullmatch(r"([0-9]{1,2}([-/. ])(?:[0-9]{1,2}|[^\W\d]{3,10}\.?)\2)([0-9]{2})", text)
    return f"{match[1]}{20 if int(match[3]) < 30 else 19}{match[3]}" if match else text


def _with_iso_dates(words: str) -> str:
    """Respells `1-VIII-2010` and `primer semestre de 2010`."""
    words = _ROMAN.sub(lambda day: f"{day[3]}-{_ROMAN_MONTHS.index(day[2]) + 1}-{day[1]}", words)
    return _part_of_year().sub(_months_of_part, words)


@cache
def _part_of_year() -> re.Pattern[str]:
    ordinal = rf"{pattern('ordinals')}|[1-4] ?(?:er|o|do|to|e|st|nd|rd|th)?\.?"
    return re.compile(rf"\b({ordinal}) (?:({pattern('half_year')})|{pattern('quarter')}){_OF}({_YEAR})\b")


def _months_of_part(match: re.Match[str]) -> str:
    named = [listed.index(match[1]) + 1 for listed in vocabulary()["ordinals"].values() if match[1] in listed]
    year, length = int(match[3]), 6 if match[2] else 3
    last = (named[0] if named else int(match[1][0])) * length
    if last > 12:
        return match[0]
    return f"{year}-{last - length + 1}-1 to {year}-{last}-{calendar.monthrange(year, last)[1]}"


@cache
def _months() -> dict[str, int]:
    names = {"setiembre": 9}
    for listed in vocabulary()["month_names"].values():
        for number, name in enumerate(listed, 1):
            names |= {name: number, name[:4]: number, name[:3]: number}
    del names["jui"]  # juin or juillet
    return names


@cache
def _month_pattern() -> str:
    return "|".join(sorted(_months(), key=lambda name: (-len(name), name)))


@cache
def _expression() -> re.Pattern[str]:
    month = _month_pattern()
    return re.compile(
        rf"(?<![0-9])(?:(?P<iso>{_YEAR}[-/.][0-9]{{1,2}}[-/.][0-9]{{1,2}})(?:[ t][0-9:.]{{4,}}z?)?"
        rf"|{_NUMERIC}(?: [0-9:]{{4,8}})?"
        rf"|(?:(?P<day>{_DAY}){_OF}?)?(?<![a-z])(?P<month>{month})"
        rf"(?:\.? (?P<late_day>{_DAY}))?(?:{_OF}|(?<=[a-z]))(?P<its_year>{_YEAR})"
        rf"|(?P<bare>{_YEAR})(?:[-/](?P<short>[0-9]{{2}})(?![0-9]|[-/.](?!{_YEAR})[0-9]))?)(?![0-9])"
    )


def _when(match: re.Match[str], order: Order) -> When | None:
    if match["iso"]:
        year, month, day = map(int, re.split("[-/.]", match["iso"]))
        return _day(year, month, day)
    if match["one"]:
        day, month = int(match["one"]), int(match["other"])
        return _day(int(match["year"]), *((month, day) if order == "day_first" else (day, month)))
    if match["month"]:
        year, month = int(match["its_year"]), _months()[match["month"]]
        if given := match["day"] or match["late_day"]:
            return _day(year, month, _leading(given))
        return When.month(year, month)
    first = int(match["bare"])
    return _month_or_years(first, int(match["short"]), match[0]) if match["short"] else When.calendar_years(first)


def _month_or_years(first: int, digits: int, text: str) -> When:
    """The two digits after a year are a month (`1973-07`), a later year (`1973-75`), or either (`2010-11`)."""
    month = When.month(first, digits) if 1 <= digits <= 12 else None
    later = (digits - first) % 100
    if not later or (digits < first % 100 and later > _LONGEST_SHORT_SPAN):
        return month or replace(When.calendar_years(first), doubt=Doubt("partly_read", text))
    doubt = Doubt("month_or_years", text, month) if month else Doubt("split_year", text) if later == 1 else None
    return replace(When.calendar_years(first, first + later), doubt=doubt)


def _through(first: When, last: When, link: str) -> When:
    """Spans from one time to the end of another. A month or a day at one end shows that the other is a month too."""
    if not (first.is_calendar_years and last.is_calendar_years):
        first, last = first.as_months, last.as_months
    doubt = first.doubt or last.doubt
    if first.doubt and first.doubt.months and last.doubt and last.doubt.months:
        months = When(first.as_months.start, last.as_months.end)
        doubt = Doubt("month_or_years", first.doubt.text + link + last.doubt.text, months)
    elif doubt:
        doubt = replace(doubt, months=None)
    elif link == "/" and first.is_calendar_years and last == When.calendar_years(first.start.year + 1):
        doubt = Doubt("split_year", f"{first.label}/{last.label}")
    return When(first.start, last.end, doubt)


def _with_unread_parts(when: When, match: re.Match[str], before: str, after: str) -> When:
    """Marks a time that is only a part of what was written: `1973.07`, `07/1973`, `2010-Q1`, `junio 1973-74`."""
    head = _PART_BEFORE.search(before) if match["bare"] else None
    tail = None if when.is_day else _part_after().match(after)
    if not (head or tail):
        return when
    return replace(when, doubt=Doubt("partly_read", (head[0] if head else "") + match[0] + (tail[0] if tail else "")))


@cache
def _part_after() -> re.Pattern[str]:
    return re.compile(
        rf"(?![.,]0+\b)(?:[-/.][0-9]+|,[0-9]+$|[- ]?[mqstw][0-9]{{1,2}}\b|[-/](?:i{{1,3}}|iv)\b"
        rf"|[-/](?:{_month_pattern()})\b| (?:{_month_pattern()}|{_MONTH_NUMBER})$)"
    )


def _from_earlier_in_year(before: str, when: When) -> When | None:
    """`del 1 de enero al 31 de diciembre de 2010` and `enero-junio 2010` give the year once."""
    match = re.search(rf"(?:\b({_DAY}){_OF})?\b({_month_pattern()}){_THROUGH.pattern}$", before)
    first = _day(when.start.year, _months()[match[2]], _leading(match[1] or "1")) if match else None
    if not match or not first or first.start == when.start:
        return None
    if first.start > when.start:  # `julio-junio 1974` may begin in 1973 or in 1974
        return replace(when, doubt=when.doubt or Doubt("partly_read", match[0].strip()))
    return replace(when, start=first.start)


def _is_between(before: str) -> bool:
    return bool(re.search(r"\b(?:entre|between)(?: el| le)? *$", before))


def _leading(text: str) -> int:
    return int(re.sub("[^0-9]", "", text))


def _day(year: int, month: int, day: int) -> When | None:
    try:
        return When(date(year, month, day), date(year, month, day))
    except ValueError:
        return None
