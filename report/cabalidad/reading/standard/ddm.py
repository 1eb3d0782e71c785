"""The input frame of the R package DDM: two censuses side by side, and the deaths between them."""

import re
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.labels.dates import When, times_in
from cabalidad.reading.labels.sexes import sex_in_column
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.standard.flat_table import FlatTable, ages_from_starts
from cabalidad.reading.tidying.counts import TableFragment, counts_of
from cabalidad.reading.tidying.dating import Dating, date_order, not_a_point

_OF_DATES = re.compile("(date|year|month|day)[12]")


def recognises(flat: FlatTable) -> bool:
    return flat.has("pop1", "pop2", "age") and (flat.has("death") or flat.has("deaths"))


def read(flat: FlatTable) -> list[TableFragment]:
    context = flat.context
    code = next((name for name in ("cod", "id") if flat.has(name)), None)
    rows = flat.rows(lambda rows: context.areas.picked(rows, code) if code else rows)
    if rows.empty:
        return []
    population = TABLES["population"]
    flat.announce("DDM", population)
    rows = rows.assign(area=rows[code] if code else "", sex=_sexes(rows, flat))
    first, second = (_census_days(rows, number, flat) for number in (1, 2))
    if (wrong := first + timedelta(2) > second).any():
        raise Unreadable(_("The second census is not later than the first."), row=int(rows.index[wrong][0]))
    labels = {
        "area": rows["area"],
        "sex": rows["sex"],
        "age": rows["age"].groupby([rows["area"], rows["sex"], first], sort=False).transform(ages_from_starts),
        "row": rows.index,
    }
    events = {"deaths": "deaths" if flat.has("deaths") else "death"} | ({"migration": "mig"} if flat.has("mig") else {})
    values = flat.numbers(rows, ["pop1", "pop2", *events.values()], missing=("", "NA"))
    _tell_other_columns({code or "", "age", "sex", *values}, flat)
    censuses = [
        counts_of(period=days.map(str), measure="population", **labels, **values[name])
        for name, days in (("pop1", first), ("pop2", second))
    ]
    fragments = flat.tidied(pd.concat(censuses), population)
    between = [When(start, end - timedelta(1)).label for start, end in zip(first, second, strict=True)]
    of_means = replace(flat, context=replace(context, stated_means=True))
    for table, column in events.items():
        kind = TABLES[table]
        fragments += of_means.tidied(
            counts_of(period=between, measure=kind.values[0], **labels, **values[column]), kind
        )
    if any(fragment.kind.name == "migration" for fragment in fragments):
        context.note("migration_read", _("The column mig was read as net migration."), table="migration")
    return fragments


def _tell_other_columns(used: set[str], flat: FlatTable) -> None:
    if others := [name for name in flat.names if name and name not in used and not _OF_DATES.fullmatch(name)]:
        seen = _("These columns are no part of DDM's frame, and were passed over: {names}.", names=", ".join(others))
        flat.context.note("columns_passed_over", seen)


def _sexes(rows: pd.DataFrame, flat: FlatTable) -> pd.Series | str:
    """In DDM m is male."""
    if "sex" not in rows:
        if flat.context.settings.sex is None:
            raise Unreadable(_("The frame has no column of sexes."), 'sex = "female"', 'sex = "male"', 'sex = "both"')
        return flat.context.settings.sex
    return flat.coded(rows["sex"], lambda text: sex_in_column(text, flat.context)).replace("m", "male")


def _census_days(rows: pd.DataFrame, number: int, flat: FlatTable) -> pd.Series:
    given = flat.context.settings.date
    if len(given) == 2:
        flat.context.use("date")
        return pd.Series(sorted(given)[number - 1], rows.index, object)
    column = next((name for name in (f"date{number}", f"year{number}") if name in rows), None)
    if column is None:
        raise Unreadable(_("The frame does not date its censuses."), 'date = ["YYYY-MM-DD", "YYYY-MM-DD"]')
    texts = rows[column]
    if column.startswith("year") and f"month{number}" in rows:
        texts = texts + "-" + rows[f"month{number}"] + "-" + rows.get(f"day{number}", "1")
    order = date_order(
        [text for name in ("date1", "date2") if name in rows for text in rows[name].unique()], flat.context
    )
    days: dict[str, date] = {}
    for text in texts.unique():
        times, left = times_in(text, order)
        when = times[0].as_point if len(times) == 1 and not left else None
        if when is None:
            raise Unreadable(not_a_point(text), row=int((texts == text).idxmax()))
        dating = Dating(TABLES["population"], flat.context)
        if dating.given_day(when) or not when.is_calendar_years:
            days[text] = dating.day(when)
        else:
            days[text] = when.start
            seen = _("A year without a day was read as 1 January, as DDM does.")
            flat.context.warn("date_assumed", seen, 'date = ["YYYY-MM-DD", "YYYY-MM-DD"]', table="population")
    return texts.map(days)
