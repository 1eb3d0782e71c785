"""UNdata may hold several records of a country for one year. One is read, and never a mixture of two."""

import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.text import _
from cabalidad.reading.read_context import excerpt
from cabalidad.reading.standard.flat_table import FlatTable

COUNTRY, RECORD, FOOTNOTES = "country or area", "record type", "value footnotes"
_PLACE = [COUNTRY, "year"]
_CELL = ["sex", "group"]
_PREFERRED = (
    "census - de facto - complete",
    "census - de jure - complete",
    "census",
    "year of occurrence",
    "year of registration",
)
_COMPARED_UNTIL = 80
_NEARLY_ALL = 0.8
"""A record that covers less than this share of the ages of the year's fullest one is a fragment."""


def one_record_a_year(rows: pd.DataFrame, footnotes: dict[str, str], flat: FlatTable, table: str) -> pd.DataFrame:
    """Prefers a whole record to a fragment, a census to an estimate, the later revision, and fewer footnotes.

    `group` is the age of each row. Records of the chosen type still give the sexes that it lacks, and
    fragments of that type the ages, as when a later yearbook divides the open group.
    """
    rows = _with_versions(rows)
    versions = _ranked(rows)
    best = versions.drop_duplicates(_PLACE)
    if len(best) == len(versions):
        return rows
    rows = rows.join(versions[["is_fragment"]].assign(order=range(len(versions))), on="version")
    chosen = rows["version"].isin(best.index)
    type_read = rows[RECORD].where(chosen).groupby([rows[name] for name in _PLACE]).transform("first")
    first_of_cell, first_of_sex = (
        rows["order"].where(rows[RECORD] == type_read).groupby([rows[name] for name in by]).transform("min")
        for by in ([*_PLACE, *_CELL], [*_PLACE, "sex"])
    )
    kept = (rows["order"] == first_of_sex) | (rows["is_fragment"] & (rows["order"] == first_of_cell))
    if (added := kept & ~chosen).any():
        seen = _(
            "For {years}, ages or sexes that one record lacks were taken from another of the same type.",
            years=sorted(set(rows["year"][added])),
        )
        flat.context.note("record_chosen", seen, table=table, row=int(rows.index[added][0]))
    contested = best.merge(rows.loc[~kept, _PLACE].drop_duplicates())
    _tell_choices(contested, rows.loc[~kept & (rows["variant"] != "")], footnotes, flat, table)
    return flat.left_out.without(rows, ~kept, _("They are of another record of the same country and year."))


def _with_versions(rows: pd.DataFrame) -> pd.DataFrame:
    """Where a record gives two numbers for one cell, its footnotes tell two estimates apart."""
    record = [*_PLACE, RECORD, "reliability", "source year"]
    twice = rows.duplicated([*record, *_CELL]) & ~rows.duplicated([*record, *_CELL, "value"])
    is_double = twice.groupby([rows[name] for name in record]).transform("any")
    rows = rows.assign(variant=("#" + rows[FOOTNOTES]).where(is_double, ""))
    return rows.assign(version=rows.groupby([*record, "variant"], sort=False).ngroup())


def _ranked(rows: pd.DataFrame) -> pd.DataFrame:
    """Gives a row for each version, the best first."""
    masks = {group: _ages_in(group) for group in rows["group"].unique()}
    covered: dict[int, int] = {}
    for version, group in zip(rows["version"], rows["group"], strict=True):
        covered[version] = covered.get(version, 0) | masks[group]
    versions = rows.drop_duplicates("version").set_index("version")
    ages = pd.Series({version: mask.bit_count() for version, mask in covered.items()})
    fullest = ages.groupby([versions[name] for name in _PLACE]).transform("max")
    versions = versions.assign(
        is_fragment=ages < _NEARLY_ALL * fullest,
        preference=versions[RECORD].map(_preference),
        marks=versions["variant"].str.count("[0-9]+"),
    )
    order = {"is_fragment": True, "preference": True, "source year": False, "marks": True}
    return versions.sort_values(list(order), ascending=list(order.values()), kind="stable")


def _ages_in(group: str) -> int:
    """Gives a bit for each year of age."""
    first, last = bounds(group) or (0, -1)
    return sum(1 << age for age in range(first, int(min(last + 1, _COMPARED_UNTIL))))


def _preference(record: str) -> int:
    return next((at for at, words in enumerate(_PREFERRED) if words in record.lower()), len(_PREFERRED))


def _tell_choices(
    read: pd.DataFrame, rivals: pd.DataFrame, footnotes: dict[str, str], flat: FlatTable, table: str
) -> None:
    for name, years in read.groupby(RECORD)["year"]:
        seen = _("Of several records for {years}, “{record}” was read.", years=sorted(set(years)), record=str(name))
        flat.context.note("record_chosen", seen, table=table)
    doubles = rivals.merge(read.loc[read["variant"] != "", [*_PLACE, RECORD]])
    for (country, marks), years in doubles.groupby([COUNTRY, FOOTNOTES], sort=False)["year"]:
        remarks = " ".join(footnotes.get(mark.strip(), mark) for mark in str(marks).split(","))
        seen = _(
            "For {years} the source gives two figures for each age. Those with the fewest footnotes were read, or "
            "else the first. The others have the footnote “{text}”. To read them instead, delete the rows that "
            "were read.",
            years=sorted(set(years)),
            text=excerpt(remarks, 400),
        )
        flat.context.warn("record_chosen", seen, table=table, area=country)
