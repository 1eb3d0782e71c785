"""The input frame of the R package DDM: two censuses side by side, and the deaths between them."""

import math
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import pandas as pd

from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import group_label, read_age
from cabalidad.reading.labels.dates import When, times_in
from cabalidad.reading.labels.sexes import sex_in_column
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.tidying.counts import Piece, counts_of
from cabalidad.reading.tidying.dating import Dating, date_order, not_a_point
from cabalidad.reading.visit import Unreadable


def recognises(bulk: Bulk) -> bool:
    return bulk.has("pop1", "pop2", "age") and (bulk.has("death") or bulk.has("deaths"))


def read(bulk: Bulk) -> list[Piece]:
    visit = bulk.visit
    code = next((name for name in ("cod", "id") if bulk.has(name)), None)
    rows = bulk.rows(lambda rows: visit.areas.picked(rows, code) if code else rows)
    if rows.empty:
        return []
    population, deaths = TABLES["population"], TABLES["deaths"]
    bulk.announce("DDM", population)
    rows = rows.assign(area=rows[code] if code else "", sex=_sexes(rows, bulk))
    first, second = (_census_days(rows, number, bulk) for number in (1, 2))
    if (wrong := first + timedelta(2) > second).any():
        raise Unreadable(_("The second census is not later than the first."), row=int(rows.index[wrong][0]))
    labels = {
        "area": rows["area"],
        "sex": rows["sex"],
        "age": _ages(rows, [rows["area"], rows["sex"], first]),
        "row": rows.index,
    }
    column = "deaths" if bulk.has("deaths") else "death"
    figures = bulk.figures(rows, ["pop1", "pop2", column], missing=("", "NA"))
    censuses = [
        counts_of(period=days.map(str), measure="population", **labels, **figures[name])
        for name, days in (("pop1", first), ("pop2", second))
    ]
    between = [When(start, end - timedelta(1)).label for start, end in zip(first, second, strict=True)]
    events = counts_of(period=between, measure="deaths", **labels, **figures[column])
    of_means = replace(bulk, visit=replace(visit, stated_means=True))
    return bulk.tidied(pd.concat(censuses), population) + of_means.tidied(events, deaths)


def _sexes(rows: pd.DataFrame, bulk: Bulk) -> pd.Series | str:
    """In DDM m is male."""
    if "sex" not in rows:
        if bulk.visit.settings.sex is None:
            raise Unreadable(_("The frame has no column of sexes."), 'sex = "female"', 'sex = "male"', 'sex = "both"')
        return bulk.visit.settings.sex
    return bulk.coded(rows["sex"], lambda text: sex_in_column(text, bulk.visit)).replace("m", "male")


def _census_days(rows: pd.DataFrame, number: int, bulk: Bulk) -> pd.Series:
    given = bulk.visit.settings.date
    if len(given) == 2:
        bulk.visit.use("date")
        return pd.Series(sorted(given)[number - 1], rows.index, object)
    column = next((name for name in (f"date{number}", f"year{number}") if name in rows), None)
    if column is None:
        raise Unreadable(_("The frame does not date its censuses."), 'date = ["YYYY-MM-DD", "YYYY-MM-DD"]')
    texts = rows[column]
    if column.startswith("year") and f"month{number}" in rows:
        texts = texts + "-" + rows[f"month{number}"] + "-" + rows.get(f"day{number}", "1")
    order = date_order(
        [text for name in ("date1", "date2") if name in rows for text in rows[name].unique()], bulk.visit
    )
    days: dict[str, date] = {}
    for text in texts.unique():
        times, left = times_in(text, order)
        when = times[0].as_point if len(times) == 1 and not left else None
        if when is None:
            raise Unreadable(not_a_point(text), row=int((texts == text).idxmax()))
        dating = Dating(TABLES["population"], bulk.visit)
        if dating.given_day(when) or not when.is_years:
            days[text] = dating.day(when)
        else:
            days[text] = when.start
            seen = _("A year without a day was read as 1 January, as DDM does.")
            bulk.visit.warn("date_assumed", seen, 'date = ["YYYY-MM-DD", "YYYY-MM-DD"]', table="population")
    return texts.map(days)


def _ages(rows: pd.DataFrame, series: list[pd.Series]) -> pd.Series:
    """Each age is where a group starts, and the last is open. A row that is missing leaves a gap, not a wider group."""

    def groups(ages: pd.Series) -> pd.Series:
        starts = sorted({int(text) for text in ages if text.isascii() and text.isdigit() and read_age(text)})
        steps = [later - start for start, later in pairwise(starts) if start >= 5]
        width = min(steps, default=math.inf)
        ends = [min(later, start + max(width, 1) if start >= 5 else later) - 1 for start, later in pairwise(starts)]
        labels = {str(start): group_label(start, end) for start, end in zip(starts, [*ends, math.inf], strict=False)}
        return ages.map(lambda text: labels.get(text) or read_age(text) or text)

    return rows["age"].groupby(series, sort=False).transform(groups)
