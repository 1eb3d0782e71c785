"""The Human Mortality Database: Population, Deaths, Exposures and Births."""

import re

import pandas as pd

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.labels.dates import times_in
from cabalidad.reading.read_context import Unreadable, UnrecognizedTable, excerpt
from cabalidad.reading.standard.flat_table import FlatTable
from cabalidad.reading.tidying.counts import TableFragment, counts_of
from cabalidad.reading.tidying.dating import Dating

_SUBJECTS = {"population size": "population", "exposure to risk": "population", "deaths": "deaths", "births": "births"}
_TITLE = re.compile(r"last modified|\((period|cohort) \d|population size \(", re.I)
_QUALIFIER = re.compile(r",? \(?(total|civilian)( national)?( population)?\)?$", re.I)
_POOLED = "popname"
"""The column of countries, in a file that pools them."""
_SEXES = {"female": "female", "male": "male", "total": "both"}


def recognises(flat: FlatTable) -> bool:
    return (flat.has("year", *_SEXES) or flat.has("year", "age", "mx")) and bool(_TITLE.search(flat.title))


def read(flat: FlatTable) -> list[TableFragment]:
    title = flat.title
    match = re.match(rf"(?:(.*?),?\s+)??({'|'.join(_SUBJECTS)})\b", title, re.I)
    if not match or re.search("cohort|lexis", title, re.I) or set(flat.names) - {_POOLED, "year", "age", "", *_SEXES}:
        raise UnrecognizedTable(
            _(
                "Of the Human Mortality Database only the period counts are read, and this is “{title}”.",
                title=excerpt(title),
            )
        )
    subject = match[2].lower()
    kind = flat.kind(_SUBJECTS[subject])
    rows = _of_areas_wanted(flat, match[1] or "")
    if rows.empty:
        return []
    flat.announce("Human Mortality Database", kind)
    exposure = subject == "exposure to risk"
    if exposure:
        seen = _("The exposure of each year was read as its population on 1 July.")
        flat.context.note("date_assumed", seen, table=kind.name)
    periods = _periods(rows["year"], kind, exposure, flat)
    ages = flat.coded(rows["age"], read_age) if "age" in rows else "total"
    values = flat.numbers(rows, _SEXES, missing=("", "."))
    if exposure:
        years = rows["year"].map({text: times_in(text.rstrip("+-"))[0][0].years for text in rows["year"].unique()})
        values = {name: own | {"value": own["value"] / years.to_numpy()} for name, own in values.items()}
    counts = [
        counts_of(
            area=rows["area"],
            period=periods,
            sex=sex,
            age=ages,
            measure=kind.values[0],
            row=rows.index,
            **values[name],
        )
        for name, sex in _SEXES.items()
    ]
    return flat.tidied(pd.concat(counts), kind)


def _of_areas_wanted(flat: FlatTable, in_title: str) -> pd.DataFrame:
    areas = flat.context.areas
    if flat.has(_POOLED):
        return flat.rows(lambda rows: areas.picked(rows, _POOLED)).rename(columns={_POOLED: "area"})
    if flat.context.settings.area:
        return flat.rows().assign(area="")
    rows = flat.rows().assign(area=in_title, country=_QUALIFIER.sub("", in_title))
    return areas.picked(rows, "area", "country", countries=True)


def _periods(years: pd.Series, kind: TableKind, exposure: bool, flat: FlatTable) -> pd.Series:
    """`2001-` is the eve of a change of territory and `2001+` its first day."""
    labels = {}
    dating, is_single = Dating(kind, flat.context), years.nunique() == 1
    for text in years.unique():
        times, left = times_in(text.rstrip("+-"))
        if len(times) != 1 or left or times[0].doubt or not times[0].is_calendar_years:
            raise Unreadable(
                _("“{text}” is not a date or a year.", text=excerpt(text)), row=int((years == text).idxmax())
            )
        when = times[0]
        year = when.start.year
        if is_single and (given := dating.overruling(when)):
            labels[text] = given
        elif kind.time == "date" and (day := dating.given_day(when)):
            labels[text] = str(day)
        elif kind.time != "date":
            labels[text] = when.label
        elif exposure and when.years > 1:
            middle = year + when.years / 2
            labels[text] = f"{int(middle)}-{'07' if middle % 1 else '01'}-01"
            seen = _("The exposure of several years was divided by their number, and dated at their middle.")
            flat.context.warn("date_assumed", seen, table=kind.name)
        else:
            labels[text] = (
                f"{year}-07-01" if exposure else f"{year - 1}-12-31" if text.endswith("-") else f"{year}-01-01"
            )
        if text.endswith("+"):
            seen = _(
                "The territory changed on 1 January {year}: counts before and after that day do not cover the "
                "same people.",
                year=year,
            )
            flat.context.warn("territory_changed", seen, table=kind.name, period=labels[text])
    return years.map(labels)
