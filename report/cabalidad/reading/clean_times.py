"""The dates and years of a clean-form table. A cell that makes no sense stays as it is, for the checks to report."""

import re
from contextlib import suppress
from datetime import date

import pandas as pd

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import recoded
from cabalidad.reading.labels.dates import Order, When, from_serial, is_year, times_in, with_full_year
from cabalidad.reading.labels.vocabulary import pattern, plain
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.tidying.dating import Dating, date_order, refuse_split_year_bounds, warn_of_short_last_month

# A label that is clean already is let through as it is: loading the vocabulary would slow every start.
_ISO_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def with_times_respelled(cells: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """A month or a year stands for its first day under `start`, and for its last under `end`."""
    texts = {name: cells[name].cat.categories.tolist() for name in ("date", "start", "end") if name in cells}
    typed = sorted({text for own in texts.values() for text in own if text and not _ISO_DAY.fullmatch(text)})
    order = date_order(map(with_full_year, typed), context)
    points = {text: point for text in typed if (point := _point(text, order, kind, context))}
    if "start" in cells and points:
        refuse_split_year_bounds([*texts["start"], *texts.get("end", [])], int(cells.index[0]))
    for text in [text for text, when in points.items() if when.is_month][:1]:
        context.note("month_read", _("“{text}” was read as a month.", text=text), table=kind.name)
    dating = Dating(kind, context)

    def day(column: str, when: When) -> date:
        return dating.day(when) if column == "date" else when.start if column == "start" else when.end

    new = {name: {text: str(day(name, points[text])) for text in own if text in points} for name, own in texts.items()}
    for name in (name for name in ("year", "birth_year") if name in cells):
        new[name] = {text: year for text in cells[name].cat.categories if (year := _year(text)) != text}
    cells = cells.assign(**{name: recoded(cells[name], own) for name, own in new.items() if own})
    if "start" in cells and "end" in cells:
        warn_of_short_last_month(periods_in(cells[["start", "end"]]).values(), kind, context)
    return cells


def periods_in(cells: pd.DataFrame) -> dict[tuple[str, ...], When]:
    """Gives what each distinct row of the respelled columns `year`, `start` and `end` stands for, if it makes sense."""
    found = {}
    for row in cells.drop_duplicates().to_dict("records"):
        start, end = row.get("start", ""), row.get("end", "")
        label = f"{start}/{end}" if start or end else row.get("year", "")
        if re.fullmatch(rf"[0-9]{{4}}|{_ISO_DAY.pattern}/{_ISO_DAY.pattern}", label) and start <= end:
            with suppress(ValueError):  # 30 February
                found[tuple(row.values())] = When.from_label(label)
    return found


def _point(text: str, order: Order, kind: TableKind, context: ReadContext) -> When | None:
    if serial := from_serial(text):
        seen = _("The number {text} was read as a spreadsheet's way of storing the date {day}.", text=text, day=serial)
        context.note("date_repaired", seen, table=kind.name)
        return When(serial, serial)
    spelled = re.sub(rf"^{pattern('weekdays')},? ", "", plain(with_full_year(text)))
    times, left = times_in(re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", spelled), order)
    if len(times) != 1 or left:
        return None
    if with_full_year(text) != text:
        seen = _("The year of “{text}” has two digits, and the date was read as {day}.", text=text, day=times[0].start)
        context.warn("date_assumed", seen, table=kind.name)
    return times[0].as_point


def _year(text: str) -> str:
    digits = re.sub(r"^([12])[.,\s](?=[0-9]{3}$)", r"\1", text)  # a thousands mark given to the whole sheet
    return plain(digits)[:4] if is_year(digits) else text
