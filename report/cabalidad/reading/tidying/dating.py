"""From the time that a table states to the day of a census or the period of its events."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _, joined
from cabalidad.reading.labels.dates import Order, When, orders_allowed
from cabalidad.reading.visit import Unreadable, Visit

_DAY_EXAMPLE, _PERIOD_EXAMPLES = 'date = "YYYY-MM-DD"', ('period = "YYYY"', 'period = "YYYY-MM-DD/YYYY-MM-DD"')


@dataclass(frozen=True)
class Dating:
    kind: TableKind
    visit: Visit
    days: Sequence[When] = ()
    """Days named in the titles and notes, which make a bare year exact."""
    each_year: tuple[int, int] | None = None
    """The month and day that the title or the layout gives to every year."""
    last_year: bool = False
    """The events are those of the twelve months before a census."""

    def labels(self, times: Iterable[When | None]) -> dict[When | None, str]:
        """study.toml overrules a table that has a single time, and otherwise makes its years exact."""
        stated = list(dict.fromkeys(times))
        settings = self.visit.settings
        given = settings.span or (When(settings.date[0], settings.date[0]) if len(settings.date) == 1 else None)
        if given and len(stated) == 1 and (self.kind.time == "date" or not given.is_day or self._is_census(stated[0])):
            return {stated[0]: self._label(given, given=True)}
        return {when: self._label(when) for when in stated}

    def _is_census(self, when: When | None) -> bool:
        return self.last_year or when is None or when.is_day

    def _label(self, when: When | None, given: bool = False) -> str:
        if self.kind.time is None:
            return ""
        if when is None:
            seen = _("No date was found in the headings, the titles, the notes or the names of the sheet and the file.")
            raise Unreadable(
                seen, *([_DAY_EXAMPLE] if self.kind.time == "date" or self.last_year else _PERIOD_EXAMPLES)
            )
        if self.kind.time == "date":
            return str(self.day(when))
        if (self.last_year and (when.is_day or (not given and when.label.isdigit()))) or (given and when.is_day):
            return self._year_before(self.day(when))
        if when.is_day or (self.kind.time != "period" and not when.label.isdigit()):
            seen = _("The events are dated {when}, which does not tell the period that they cover.", when=when.label)
            raise Unreadable(seen, *_PERIOD_EXAMPLES)
        if when.length > 1.5 and not given and not self.visit.annual_means and not self.visit.settings.counts:
            seen = _("The figures for {period} were read as totals over those years.", period=when.label)
            self.visit.note("period_assumed", seen, 'counts = "annual_mean"', table=self.kind.name)
        return when.label

    def _year_before(self, census: date) -> str:
        same_day = census.replace(year=census.year - 1, day=min(census.day, 28) if census.month == 2 else census.day)
        span = When(same_day, census - timedelta(1))
        seen = _(
            "The twelve months before the census were taken to run from {start} to {end}.",
            start=span.start,
            end=span.end,
        )
        self.visit.note("period_assumed", seen, _PERIOD_EXAMPLES[1], table=self.kind.name)
        return span.label

    def day(self, when: When) -> date:
        if when.is_day:
            return when.start
        for known in ([When(day, day) for day in self.visit.settings.date], self.days):
            if len(inside := {day.start for day in known if day.is_day and when.holds(day)}) == 1:
                return inside.pop()
        if when.length > 1.01:
            raise Unreadable(
                _("The table is dated {when}, which is not one day or one year.", when=when.label), _DAY_EXAMPLE
            )
        if when.is_years and self.each_year:
            return date(when.start.year, *self.each_year)
        day = date(when.start.year, 7, 1) if when.is_years else when.start + (when.end - when.start) / 2
        seen = _("The file gives no exact day for {when}, so the count was dated {day}.", when=when.label, day=day)
        self.visit.warn("date_assumed", seen, _DAY_EXAMPLE, table=self.kind.name, period=str(day))
        return day


def refuse_split_years(texts: Iterable[str], visit: Visit) -> None:
    """`2009/10` may be two calendar years, or a fiscal year. `2009/2010` is more often the two years."""
    if visit.settings.period or visit.settings.counts or visit.annual_means:
        return
    for text in texts:
        for match in re.finditer(r"(?<![\d/])([12][089]\d\d)/(\d\d|\d{4})(?![\d/-])", text):
            if int(match[2]) % 100 == (int(match[1]) + 1) % 100:
                seen = _("“{text}” may be two whole years, or twelve months that begin in the first.", text=match[0])
                months = f'labels = {{ "{match[0]}" = "YYYY-MM-DD/YYYY-MM-DD" }}'
                lines = ('counts = "total"', months if text == match[0] else _PERIOD_EXAMPLES[1])
                if len(match[2]) == 2:
                    raise Unreadable(seen, *lines)
                visit.warn("period_assumed", joined(seen, _("It was read as two years.")), *lines)


def date_order(texts: Iterable[str], visit: Visit, *, romance: bool = False) -> Order:
    """Whether 08/06/1974 is in June or in August, for a table as a whole. `romance` is the language of its labels."""
    if visit.settings.date_order:
        return visit.settings.date_order
    allowed, doubtful = orders_allowed(texts)
    if len(allowed) == 1:
        return allowed.pop()
    if doubtful and not (romance and allowed):
        seen = _("The date “{text}” may begin with the day or with the month.", text=doubtful)
        raise Unreadable(seen, 'date_order = "day_first"', 'date_order = "month_first"')
    if doubtful:
        seen = _("Dates such as “{text}” were read day first, as is usual in the table's language.", text=doubtful)
        visit.note("date_order", seen, 'date_order = "month_first"')
    return "day_first"
