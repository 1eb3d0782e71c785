"""Applies study.toml to the columns of a clean-form table."""

from functools import partial

import pandas as pd

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.clean_times import periods_in
from cabalidad.reading.formats.sheet import recoded
from cabalidad.reading.labels.dates import When
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.read_context import ReadContext, Unreadable, quoted
from cabalidad.reading.tidying.counts import Printed, numbers_in, periods_of
from cabalidad.reading.tidying.dating import Dating
from cabalidad.reading.tidying.scaling import RATES, factors_of, scaled_totals


def with_given_labels(cells: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """Applies `area`, `sex`, a single `date`, and `labels` outside the sexes and ages, which have their own rules."""
    settings = context.settings
    for name in cells.columns.difference(["sex", kind.axis or ""]) if settings.labels else []:
        cells = cells.assign(**{name: recoded(cells[name], partial(_relabelled, name, context))})
    given = {
        "area": settings.area,
        "sex": settings.sex,
        "date": str(settings.date[0]) if len(settings.date) == 1 else "",
    }
    for name, text in given.items():
        if not text or name not in kind.columns:
            continue
        if name not in cells or cells[name].nunique() == 1:
            context.use(name)
            cells = cells.assign(**{name: pd.Series(text, cells.index, "category")})
        elif name != "date":  # a day may still stand for one of several years
            raise _contradiction(name, text)
    return cells


def with_given_times(cells: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """Gives a table of events with a single period, or none, the one that `period` or `date` names."""
    settings = context.settings
    if "date" in cells:
        found = [str(day) for day in settings.date if (cells["date"] == str(day)).any()]
        if len(settings.date) == 1 and not found:
            raise _contradiction("date", str(settings.date[0]))
        for day in found:
            context.use("date", day)
    fits = kind.time == "period" or (kind.time == "year" and settings.span and settings.span.label.isdigit())
    if not fits or not (settings.span or settings.date):
        return cells
    times = cells[[name for name in kind.time_columns if name in cells]]
    if len(times.columns) and len(times.drop_duplicates()) > 1:
        return cells
    stated = next(iter(periods_in(times).values()), None)
    label = Dating(kind, context).overruling(stated)
    if label is None or (stated and stated.label == label):
        return cells
    if stated:
        seen = _(
            "The table gives the period {stated}, and study.toml overrules it with {given}.",
            stated=stated.label,
            given=label,
        )
        context.warn("period_assumed", seen, table=kind.name)
    span = When.from_label(label)
    new = {"year": label} if label.isdigit() else {"start": str(span.start), "end": str(span.end)}
    cells = cells.drop(columns=times.columns)
    cells = cells.assign(**{name: pd.Series(text, cells.index, "category") for name, text in new.items()})
    return cells[[name for name in kind.columns if name in cells]]


def with_given_zeros(cells: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """Applies `blank`. A time without any number stays blank, and so does an optional column in such a series."""
    for name in _columns_of_counts(cells, kind):
        context.use("blank")
        blank = cells[name] == ""
        if context.settings.blank == "zero" and blank.any():
            labels = [*kind.time_columns, *(["area", "sex"] if name in kind.optional else [])]
            by = [cells[label] for label in labels if label in cells]
            among_numbers = (~blank).groupby(by, observed=True).transform("any") if by else not blank.all()
            cells = cells.assign(**{name: cells[name].astype(str).mask(blank & among_numbers, "0").astype("category")})
    return cells


def scaled(
    cells: pd.DataFrame, printed: Printed, kind: TableKind, context: ReadContext
) -> tuple[pd.DataFrame, Printed]:
    """Applies `unit` and `counts`."""
    is_plain = context.unit == 1 and not context.annual_means  # then a large table need not be gone through
    periods = pd.Series(list(printed), dtype=str) if is_plain else periods_of(cells, kind)
    factors = factors_of(periods.unique(), kind, context)
    for name in _columns_of_counts(cells, kind) if set(factors.values()) - {1} else []:
        counts = numbers_in(cells[name])["value"] * periods.map(factors)
        written = counts.map("{:.15g}".format).where(counts.notna(), cells[name].astype(str))
        cells = cells.assign(**{name: written.astype("category")})
    return cells, scaled_totals(printed, factors)


def _columns_of_counts(cells: pd.DataFrame, kind: TableKind) -> list[str]:
    return [name for name in kind.values if name in cells and name not in RATES]


def _relabelled(column: str, context: ReadContext, text: str) -> str:
    """A number is a code only among the areas, and no code of a sex or an age is the name of an area."""
    if column == "area":
        return context.relabelled(text, lambda meaning: not _is_sex_or_age(meaning))
    return text if is_number(text) else context.relabelled(text)


def _is_sex_or_age(text: str) -> bool:
    label = read_label(text)
    return label.is_unknown or (bool(label.sex or label.age) and not label.rest)


def _contradiction(name: str, text: str) -> Unreadable:
    line = f"{name} = {quoted(text)}"
    return Unreadable(_("study.toml gives {line}, but the table has several values in that column.", line=line))
