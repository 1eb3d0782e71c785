"""The WHO Mortality Database: its files of deaths and of population, and its list of countries."""

import math

import pandas as pd

from cabalidad.common.age_labels import group_label
from cabalidad.common.tables import TABLES, UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable, excerpt
from cabalidad.reading.standard.flat_table import FlatTable, ages_across
from cabalidad.reading.tidying.counts import TableFragment, is_blank, summed
from cabalidad.reading.tidying.tidy import tidy, with_blanks_as_set

# Annex Table 1 of WHO's documentation (15 December 2019): the age at which each group starts, by Frmat.
_STARTS = {
    "0": [0, 1, 2, 3, 4, *range(5, 96, 5)],
    "1": [0, 1, 2, 3, 4, *range(5, 86, 5)],
    "2": [0, 1, *range(5, 86, 5)],
    "3": [0, 1, 2, 3, 4, *range(5, 76, 5)],
    "4": [0, 1, *range(5, 76, 5)],
    "5": [0, 1, *range(5, 71, 5)],
    "6": [0, 1, *range(5, 66, 5)],
    "7": [0, 1, *range(5, 76, 10)],
    "8": [0, 1, *range(5, 66, 10)],
    "9": [],
}
_INFANT_GROUPS = {"1": {1: "0", 2: "1-6", 3: "7-27", 4: "28-364"}, "2": {1: "0-6", 3: "7-27", 4: "28-364"}}
# The lists of ICD-7 to ICD-9 have their own codes for all causes.
_ALL_CAUSES = ["AAA", "1000", "A000", "B000", "B00", "C001", "CH00", "S000"]
_SEXES = {"1": "male", "2": "female", "9": UNKNOWN}


def recognises(flat: FlatTable) -> bool:
    shared = flat.has("country", "admin1", "subdiv", "year", "sex", "frmat")
    return shared and (flat.has("cause", *_columns("deaths")) or flat.has(*_columns("pop")))


def read(flat: FlatTable) -> list[TableFragment]:
    of_deaths = flat.has("cause")

    rows = _whole_countries(flat, of_deaths)
    flat.left_out.require_some(rows)
    if rows.empty:
        return []
    rows = rows.assign(
        area=flat.coded(rows["country"], flat.context.areas.names.get), sex=flat.coded(rows["sex"], _SEXES.get)
    )
    kind = TABLES["deaths" if of_deaths else "population"]
    flat.announce("WHO Mortality Database", kind)
    if not of_deaths:
        flat.context.note("date_assumed", _("WHO's populations are those of 1 July."), table=kind.name)
    fragments = flat.tidied(_by_age(rows, "deaths" if of_deaths else "pop", kind, flat), kind)
    if flat.has("lb"):
        fragments += flat.tidied(_counts(rows, {"lb": "total"}, TABLES["births"], flat), TABLES["births"])
    if flat.has("im_frmat", *(f"im_deaths{number}" for number in range(1, 5))):
        fragments += _infant_deaths(rows, flat)
    return fragments


def _whole_countries(flat: FlatTable, of_deaths: bool) -> pd.DataFrame:
    years: set[tuple[str, str]] = set()

    def national(rows: pd.DataFrame) -> pd.DataFrame:
        rows = flat.context.areas.picked(rows, "country", countries=True)
        is_part = (rows["admin1"] != "") | (rows["subdiv"] != "")
        rows = flat.left_out.without(rows, is_part, _("They cover only a part of a country or of its people."))
        if not of_deaths:
            return rows
        years.update(rows[["country", "year"]].drop_duplicates().itertuples(index=False, name=None))
        one_cause = ~rows["cause"].isin([*_ALL_CAUSES, *map(str.lower, _ALL_CAUSES)])
        return flat.left_out.without(rows, one_cause, _("They are of particular causes, and not of all causes."))

    rows = flat.rows(national)
    if lacking := sorted(years - set(zip(rows["country"], rows["year"], strict=True))):
        names = [f"{flat.context.areas.names.get(code, code)} {year}" for code, year in lacking]
        seen = _("These have no row for all causes, and were left out: {names}.", names=excerpt(", ".join(names), 400))
        flat.context.warn("rows_passed_over", seen, table="deaths")
    repeated = rows.duplicated(["country", "year", "sex", "deaths1" if of_deaths else "pop1"])
    return flat.left_out.without(rows, repeated, _("They repeat the count of another row."))


def _columns(prefix: str) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, 27)]


def _format(cells: pd.Series) -> pd.Series:
    return cells.str.replace(r"^0(?=\d)", "", regex=True)


def _by_age(rows: pd.DataFrame, prefix: str, kind: TableKind, flat: FlatTable) -> pd.DataFrame:
    """A group is in the column of its first age: 2 to 6 for ages 0 to 4, then one for every five years."""
    frames = []
    for code, own in rows.groupby(_format(rows["frmat"]), sort=False):
        if code not in _STARTS:
            seen = _("“{text}” is not one of WHO's age formats.", text=excerpt(str(code)))
            raise Unreadable(seen, row=int(own.index[0]))
        starts = _STARTS[str(code)]
        ends = [*(start - 1 for start in starts[1:]), math.inf]
        ages = {
            f"{prefix}{start + 2 if start < 5 else start // 5 + 6}": group_label(start, end)
            for start, end in zip(starts, ends, strict=False)
        }
        ages |= {f"{prefix}1": "total"} | ({f"{prefix}26": UNKNOWN} if starts else {})
        frames.append(_counts(own, ages, kind, flat))
    return pd.concat(frames).sort_values("row", kind="stable")


def _counts(rows: pd.DataFrame, ages: dict[str, str], kind: TableKind, flat: FlatTable) -> pd.DataFrame:
    periods = flat.periods(rows["year"], kind, each_year=(7, 1))
    values = flat.numbers(rows, ages)
    labels = {"area": rows["area"], "period": periods, "sex": rows["sex"], "row": rows.index}
    return ages_across(ages, values, measure=kind.values[0], **labels)


def _infant_deaths(rows: pd.DataFrame, flat: FlatTable) -> list[TableFragment]:
    """Adds up the sexes, for the years in which women and men have the same groups of days."""
    kind = TABLES["infant_deaths"]
    formats = _format(rows["im_frmat"])
    years = [rows["country"], rows["year"]]
    known = formats.where(rows["sex"] != UNKNOWN)
    usable = (known.groupby(years).transform("nunique") == 1) & (known.groupby(years).transform("count") == 2)
    usable &= formats == known.groupby(years).transform("first")
    frames = [
        _counts(own, {f"im_deaths{number}": age for number, age in _INFANT_GROUPS[str(code)].items()}, kind, flat)
        for code, own in rows[usable].groupby(formats[usable])
        if code in _INFANT_GROUPS
    ]
    if not frames:
        return []
    counts = pd.concat(frames, ignore_index=True)
    counts = with_blanks_as_set(counts[(counts["sex"] != UNKNOWN) | ~is_blank(counts)], flat.context)
    return tidy(summed(counts, ["area", "period", "age"]).assign(sex="both"), kind, flat.context)
