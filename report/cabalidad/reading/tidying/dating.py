"""From the time that a table states to the day of a census or the period of its events."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise

from cabalidad.common.tables import TableKind
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.labels.dates import Doubt, Order, When, month_or_years, orders_allowed, times_in
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt, quoted

_DAY_EXAMPLE, _PERIOD_EXAMPLES = 'date = "YYYY-MM-DD"', ('period = "YYYY"', 'period = "YYYY-MM-DD/YYYY-MM-DD"')


class UnclearTime(Unreadable):
    """Keeps the text in doubt, so that a reader can find its row."""

    def __init__(self, text: Text, written: str, *lines: str) -> None:
        super().__init__(text, *lines)
        self.written = written


@dataclass(frozen=True)
class Dating:
    kind: TableKind
    context: ReadContext
    days: Sequence[When] = ()
    """Days named in the titles and notes, which make a bare year exact."""
    each_year: tuple[int, int] | None = None
    """The month and day that the title or the layout gives to every year."""
    last_year: bool = False
    """The events are those of the twelve months before a census."""

    def labels(self, times: Iterable[When | None]) -> dict[When | None, str]:
        """study.toml overrules a table that has a single time, and otherwise makes its years exact."""
        stated = list(dict.fromkeys(times))
        if len(stated) == 1 and (given := self.overruling(stated[0])):
            return {stated[0]: given}
        warn_of_short_last_month(filter(None, stated), self.kind, self.context)
        settled = self._without_shared_years(self._from_first_days(stated) or _settled_by_neighbours(stated))
        labels = {when: self._label(own) for when, own in settled.items()}
        self._note_parts_of_years(list(filter(None, stated)), list(filter(None, settled.values())))
        if self.kind.time == "period" and len(stated) == 1 and stated[0] and stated[0].is_month:
            seen = _("The events were read as those of a single month, {period}.", period=stated[0].label)
            self.context.warn("period_assumed", seen, _PERIOD_EXAMPLES[1], table=self.kind.name)
        return labels

    def _from_first_days(self, times: list[When | None]) -> dict[When | None, When | None]:
        """Spreadsheets store a month as its first day. In a series of events, such days stand for months or years."""
        days = sorted(when.start for when in times if when and when.is_day and when.start.day == 1)
        if self.kind.time != "period" or self.last_year or not 2 < len(days) == len(times):
            return {}
        steps = {12 * (later.year - day.year) + later.month - day.month for day, later in pairwise(days)}
        if steps == {1}:
            spans = [When.month(day.year, day.month) for day in days]
        elif steps == {12} and days[0].month == 1:
            spans = [When.calendar_years(day.year) for day in days]
        else:
            return {}
        seen = _(
            "The events are dated by first days, so {day} was read as {period}, and so on.",
            day=days[0],
            period=spans[0].label,
        )
        self.context.warn("period_assumed", seen, table=self.kind.name)
        return {When(day, day): span for day, span in zip(days, spans, strict=True)}

    def _without_shared_years(self, times: dict[When | None, When | None]) -> dict[When | None, When | None]:
        """1950-1955 and 1955-1960 are five years each."""
        spans = sorted(when for when in times.values() if when and when.is_calendar_years and when.years > 2)
        if len(spans) < 2 or self.kind.time != "period" or any(a.end.year != b.start.year for a, b in pairwise(spans)):
            return times
        shorter = {when: When.calendar_years(when.start.year, when.end.year - 1) for when in spans}
        seen = _(
            "Each period ends in the year that begins the next, so {stated} was read as the years {period}, and so on.",
            stated=spans[0].label,
            period=shorter[spans[0]].label,
        )
        self.context.warn("shared_years", seen, table=self.kind.name)
        return {stated: when and shorter.get(when, when) for stated, when in times.items()}

    def _note_parts_of_years(self, stated: Sequence[When], settled: Sequence[When]) -> None:
        """These notes also tell `verify` that an earlier release may have read the times otherwise."""
        if middles := [when.doubt.text for when in stated if when.doubt and when.doubt.cause == "mid_year"]:
            seen = _("“{text}” and its like were read as the year of which they are the middle.", text=middles[0])
            self.context.note("mid_year_read", seen, table=self.kind.name)
        if months := [when.label for when in settled if not (when.is_calendar_years or when.is_day)]:
            seen = _("The table is dated by months or days, as in {period}.", period=months[0])
            self.context.note("month_read", seen, table=self.kind.name)

    def overruling(self, stated: When | None) -> str | None:
        """Gives the label that study.toml gives to a table whose only time is this."""
        settings = self.context.settings
        if self.kind.time is None:
            return None
        if len(settings.date) == 1 and (self.kind.time == "date" or (not settings.span and self._is_census(stated))):
            return self._label(When(settings.date[0], settings.date[0]), given=True)
        if settings.span:
            self.context.use("period")
            return self._label(settings.span, given=True)
        return None

    def given_day(self, when: When) -> date | None:
        """Gives the one day of study.toml that falls within this time."""
        inside = {day for day in self.context.settings.date if when.start <= day <= when.end}
        if len(inside) != 1:
            return None
        self.context.use("date", str(min(inside)))
        return min(inside)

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
        self._require_clear(when, given)
        if when.is_day or (self.kind.time != "period" and not when.label.isdigit()):
            seen = _("The events are dated {when}, which does not tell the period that they cover.", when=when.label)
            raise Unreadable(seen, *_PERIOD_EXAMPLES)
        if when.years > 1.5 and not given and not self.context.annual_means and not self.context.settings.counts:
            seen = _("The figures for {period} were read as totals over those years.", period=when.label)
            self.context.note("period_assumed", seen, 'counts = "annual_mean"', table=self.kind.name)
        return when.label

    def _require_clear(self, when: When, given: bool) -> None:
        """`2009/10` may be two calendar years, or a fiscal year. `2009/2010` and `1973-74` are more often two years."""
        _require_whole(when, self.kind)
        doubt = when.doubt
        if doubt is None or self.context.settings.counts or self.context.annual_means:
            return
        days = "YYYY-MM-DD/YYYY-MM-DD"
        lines = ('counts = "total"', _PERIOD_EXAMPLES[1], f"labels = {{ {quoted(doubt.text)} = {quoted(days)} }}")
        split = _("“{text}” may be two whole years, or twelve months that begin in the first.", text=doubt.text)
        if doubt.cause == "month_or_years":
            seen = joined(split if when.years == 2 else None, month_or_years(doubt.text))
            if not given:
                raise UnclearTime(seen, doubt.text, *lines)
            # A study.toml that an earlier release accepted must go on being accepted.
            read_as = _("It was read as the years {period}.", period=when.label)
            self.context.warn("period_assumed", joined(seen, read_as), *lines[:2], table=self.kind.name)
        elif re.fullmatch("[0-9]{4}/[0-9]{2}", doubt.text) and not given:
            raise UnclearTime(split, doubt.text, *lines)
        elif not (given and re.fullmatch("[0-9]{4}/[0-9]{4}", doubt.text)):  # which is how study.toml names two years
            self.context.warn("period_assumed", joined(split, _("It was read as two years.")), *lines)

    def _year_before(self, census: date) -> str:
        same_day = census.replace(year=census.year - 1, day=min(census.day, 28) if census.month == 2 else census.day)
        span = When(same_day, census - timedelta(1))
        seen = _(
            "The twelve months before the census were taken to run from {start} to {end}.",
            start=span.start,
            end=span.end,
        )
        self.context.note("period_assumed", seen, _PERIOD_EXAMPLES[1], table=self.kind.name)
        return span.label

    def day(self, when: When) -> date:
        if given := self.given_day(when):
            return given
        if when.is_day:
            return when.start
        if len(inside := {day.start for day in self.days if day.is_day and when.holds(day)}) == 1:
            return inside.pop()
        _require_whole(when, self.kind)
        if when.doubt and when.doubt.cause == "month_or_years":
            raise UnclearTime(month_or_years(when.doubt.text), when.doubt.text, _DAY_EXAMPLE)
        if when.years > 1.01:
            raise Unreadable(
                _("The table is dated {when}, which is not one day or one year.", when=when.label), _DAY_EXAMPLE
            )
        if when.is_calendar_years and self.each_year:
            return date(when.start.year, *self.each_year)
        day = date(when.start.year, 7, 1) if when.is_calendar_years else when.start + (when.end - when.start) / 2
        seen = _("The file gives no exact day for {when}, so the count was dated {day}.", when=when.label, day=day)
        self.context.warn("date_assumed", seen, _DAY_EXAMPLE, table=self.kind.name, period=str(day))
        return day


def _require_whole(when: When, kind: TableKind) -> None:
    if when.doubt and when.is_partly_read:
        seen = _(
            "The date “{text}” was not understood as a whole. Write a day as 1974-06-08, a month as 1974-06, and "
            "years as 1973-1975.",
            text=when.doubt.text,
        )
        line = _DAY_EXAMPLE if kind.time == "date" else _PERIOD_EXAMPLES[1]
        relabel = f"labels = {{ {quoted(when.doubt.text)} = {line.partition(' = ')[2]} }}"
        raise UnclearTime(seen, when.doubt.text, line, relabel)


def ask_for_all(doubt: UnclearTime, stated: Iterable[When]) -> None:
    """Where several times are written in the same unclear way, one line of `labels` takes them all."""
    texts = sorted({when.doubt.text for when in stated if when.doubt and when.doubt.cause != "mid_year"})
    if len(texts) > 1 and doubt.written in texts and doubt.lines[-1].startswith("labels"):
        blank = doubt.lines[-1].rpartition(" = ")[2].removesuffix(" }")
        entries = ", ".join(f"{quoted(text)} = {blank}" for text in texts)
        doubt.lines = (*(line for line in doubt.lines if line.startswith("counts")), f"labels = {{ {entries} }}")


def refuse_split_year_bounds(texts: Iterable[str], row: int) -> None:
    """Under `start` and `end`, `2010-11` is a month, unless every cell could as well be a fiscal year."""
    given = [text for text in texts if text]
    times = [when for text in given for when in times_in(text)[0]]
    if times and all(when.as_months is not when and when.years == 2 for when in times):
        raise Unreadable(month_or_years(given[0]), row=row)


def warn_of_short_last_month(periods: Iterable[When], kind: TableKind, context: ReadContext) -> None:
    """A spreadsheet stores a typed `1974-06` as 1 June, which leaves the period a month short of whole years."""
    for when in periods:
        if when.start.day == when.end.day == 1 and (when.end.month - when.start.month) % 12 == 11:
            seen = _(
                "The period ends on {day}, so the rest of that month is not counted. A spreadsheet turns a typed "
                "month into its first day: if the whole month is meant, write its last day.",
                day=when.end,
            )
            context.warn("period_assumed", seen, table=kind.name, period=when.label)


def not_a_point(text: str) -> Text:
    return _("“{text}” is not one day, month or year. Write it as 1974-06-08, 1974-06 or 1974.", text=excerpt(text))


def _settled_by_neighbours(times: list[When | None]) -> dict[When | None, When | None]:
    """`2010-11` is a month beside `2010-10`, and years beside `2012-13` or beside 2010 and 2011."""
    others = [when for when in times if when and when.as_months is when]
    has_months = any(when.is_month for when in others)
    has_spans = any(when.is_calendar_years and when.years > 1 for when in others)

    def settled(when: When) -> When:
        if when.doubt is None or when.is_partly_read:
            return when
        if when.is_calendar_years and all(
            When.calendar_years(year) in others for year in range(when.start.year, when.end.year + 1)
        ):
            return replace(when, doubt=None)
        if when.doubt.cause == "split_year" or has_months == has_spans:
            return when
        if has_months:
            return when.as_months
        return replace(when, doubt=Doubt("split_year", when.doubt.text) if when.years == 2 else None)

    return {when: when and settled(when) for when in times}


def date_order(texts: Iterable[str], context: ReadContext, *, romance: bool = False) -> Order:
    """Tells whether 08/06/1974 is in June or in August, for a table as a whole.

    `romance` is the language of its labels.
    """
    if context.settings.date_order:
        context.use("date_order")
        return context.settings.date_order
    allowed, doubtful = orders_allowed(texts)
    if len(allowed) == 1:
        return allowed.pop()
    if doubtful and not (romance and allowed):
        seen = _("The date “{text}” may begin with the day or with the month.", text=doubtful)
        raise Unreadable(seen, 'date_order = "day_first"', 'date_order = "month_first"')
    if doubtful:
        seen = _("Dates such as “{text}” were read day first, as is usual in the table's language.", text=doubtful)
        context.note("date_order", seen, 'date_order = "month_first"')
    return "day_first"
