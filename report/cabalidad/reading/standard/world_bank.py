"""The World Bank's population by age and sex, from DataBank or the World Development Indicators."""

import re
from functools import cache

import pandas as pd

from cabalidad.common.age_labels import group_label
from cabalidad.common.text import _
from cabalidad.reading.read_context import UnrecognizedTable
from cabalidad.reading.standard.flat_table import FlatTable
from cabalidad.reading.standard.left_out import REGIONS
from cabalidad.reading.tidying.counts import TableFragment, counts_of

_SERIES = re.compile(r"SP\.POP\.(?:(?P<first>\d[05])(?P<last>\d[49])|(?P<open>80)UP)\.(?P<sex>FE|MA)")
_YEAR = re.compile(r"\d{4}(?: \[yr\d{4}\])?")
_SEXES = {"FE": "female", "MA": "male"}
_COUNTRIES_WITHOUT_ISO_CODE = {"XKX", "CHI"}


def recognises(flat: FlatTable) -> bool:
    has_codes = flat.has("country name", "country code") and bool(_column_of_series(flat))
    return has_codes and any(map(_YEAR.fullmatch, flat.names))


def read(flat: FlatTable) -> list[TableFragment]:
    context, series, kind = flat.context, _column_of_series(flat), flat.kind("population")

    def by_age(rows: pd.DataFrame) -> pd.DataFrame:
        is_other = ~rows[series].astype(str).str.fullmatch(_SERIES.pattern)
        return flat.left_out.without(rows, is_other, _("Their series is not the population of one age group and sex."))

    rows = flat.rows(by_age)
    if rows.empty:
        raise UnrecognizedTable(_("Of the World Bank's series only the population by five-year age group is read."))
    if context.areas.wanted:  # a region can be asked for by name
        rows = context.areas.picked(rows, "country name", "country code", countries=True)
    elif (is_country := rows["country code"].isin(_countries())).any():
        rows = flat.left_out.without(rows, ~is_country, REGIONS)
    if rows.empty:
        return []
    flat.announce("World Bank", kind)
    seen = _("These are estimates of the World Bank, already adjusted, and not the counts of a census.")
    context.warn("source_note", seen, table=kind.name)
    years = pd.Series([name for name in flat.names if _YEAR.fullmatch(name)])
    periods, values = flat.periods(years.str[:4], kind, (7, 1)), flat.numbers(rows, years, ("", ".."))
    codes = rows[series].str.extract(_SERIES)
    labels = {
        "area": rows["country name"],
        "sex": codes["sex"].map(_SEXES),
        "age": [
            _age(first, last, since) for first, last, since in codes[["first", "last", "open"]].fillna("").to_numpy()
        ],
        "measure": kind.values[0],
        "row": rows.index,
    }
    counts = [counts_of(period=period, **labels, **values[year]) for year, period in zip(years, periods, strict=True)]
    return flat.tidied(pd.concat(counts), kind)


def _column_of_series(flat: FlatTable) -> str:
    return next(filter(flat.has, ("series code", "indicator code")), "")


def _age(first: str, last: str, open_age: str) -> str:
    return f"{open_age}+" if open_age else group_label(int(first), int(last))


@cache
def _countries() -> set[str]:
    from babel.core import get_global

    return {code for code in get_global("territory_aliases") if code.isalpha()} | _COUNTRIES_WITHOUT_ISO_CODE
