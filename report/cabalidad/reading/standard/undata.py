"""UNdata: the tables by age and sex of the UN Demographic Yearbook."""

import re

import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import age_from_date
from cabalidad.reading.labels.label import TOTAL, read_label
from cabalidad.reading.labels.sexes import read_sexes
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.tidying.counts import Piece, counts_of
from cabalidad.reading.visit import NotOurs, excerpt

_COUNTRY, _RECORD, _FOOTNOTES = "country or area", "record type", "value footnotes"
_KNOWN = {
    _COUNTRY,
    "year",
    "area",
    "sex",
    "age",
    "age of mother",
    _RECORD,
    "reliability",
    "source year",
    "value",
    _FOOTNOTES,
    "",
}
_PREFERRED = (
    "census - de facto - complete",
    "census - de jure - complete",
    "census",
    "year of occurrence",
    "year of registration",
)


def recognises(bulk: Bulk) -> bool:
    return bulk.has(_COUNTRY, "year", _RECORD, "value")


def read(bulk: Bulk) -> list[Piece]:
    visit = bulk.visit
    if set(bulk.names) - _KNOWN or not (bulk.has("age") or bulk.has("age of mother")):
        seen = _(
            "It is a UNdata table, but not one by age and sex alone. Its columns are: {columns}.",
            columns=", ".join(filter(None, bulk.names)),
        )
        raise NotOurs(seen)
    footnotes: dict[str, str] = {}

    def whole_countries(rows: pd.DataFrame) -> pd.DataFrame:
        below = (rows.iloc[:, 2:] == "").all(axis="columns") & ~rows.iloc[:, 1].astype(str).str.isdigit()
        footnotes.update(rows[below].iloc[:, :2].itertuples(index=False, name=None))
        rows = rows[~below]
        if "area" in rows:
            rows = rows[~rows["area"].astype(str).str.lower().isin(["urban", "rural", "semi-urban"])]
        return visit.areas.picked(rows, _COUNTRY, countries=True)

    rows = bulk.rows(whole_countries)
    if rows.empty:
        return []
    records = " ".join(rows[_RECORD].unique()).lower()
    events = re.search("tabulated by year|civil registration", records)
    kind = bulk.kind(
        "births"
        if bulk.has("age of mother")
        else "deaths"
        if events
        else "population"
        if re.search("census|estimate", records)
        else None
    )
    bulk.announce("UNdata", kind)
    rows = _one_record_a_year(rows, bulk, kind.name)
    periods = bulk.periods(rows["year"], kind)
    _pass_on_remarks(rows.assign(period=periods), footnotes, bulk, kind.name)
    counts = counts_of(
        area=rows[_COUNTRY],
        period=periods,
        sex=rows["sex"].map(read_sexes(rows["sex"].unique(), visit)) if "sex" in rows else "both",
        age=bulk.coded(rows["age" if "age" in rows else "age of mother"], _age),
        measure=kind.values[0],
        row=rows.index,
        **bulk.figures(rows, ["value"])["value"],
    )
    return bulk.tidied(counts, kind)


def _age(text: str) -> str | None:
    label = read_label(text)
    return label.age or (TOTAL if label.is_total else UNKNOWN if label.is_unknown else age_from_date(text))


def _one_record_a_year(rows: pd.DataFrame, bulk: Bulk, table: str) -> pd.DataFrame:
    """A census rather than an estimate, and of two of a kind the later revision."""
    record = [name for name in (_RECORD, "reliability", "source year") if name in rows]
    versions = rows[[_COUNTRY, "year", *record]].drop_duplicates()
    rank = versions[_RECORD].map(
        lambda text: next((at for at, words in enumerate(_PREFERRED) if words in text.lower()), len(_PREFERRED))
    )
    versions = versions.assign(rank=rank).sort_values(["rank", record[-1]], ascending=[True, False], kind="stable")
    chosen = versions.drop_duplicates([_COUNTRY, "year"])
    contested = chosen.merge(versions.drop(chosen.index)[[_COUNTRY, "year"]].drop_duplicates())
    for name, years in contested.groupby(_RECORD)["year"]:
        seen = _("Of several records for {years}, “{record}” was read.", years=sorted(set(years)), record=str(name))
        bulk.visit.note("record_chosen", seen, table=table)
    key = [_COUNTRY, "year", *record]
    return rows[pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(chosen[key]))]


def _pass_on_remarks(rows: pd.DataFrame, footnotes: dict[str, str], bulk: Bulk, table: str) -> None:
    several = rows[_COUNTRY].nunique() > 1
    for column in (name for name in (_RECORD, "reliability", _FOOTNOTES) if name in rows):
        for (country, text), years in rows.groupby([_COUNTRY, column], sort=False)["year"]:
            remarks = (
                [footnotes.get(mark.strip(), "") for mark in str(text).split(",")]
                if column == _FOOTNOTES
                else [str(text)]
            )
            for remark in filter(None, remarks):
                doubtful = column != _FOOTNOTES and re.search(
                    "incomplete|questionable|provisional|estimate", remark, re.I
                )
                if doubtful or column == _FOOTNOTES:
                    seen = _(
                        "Of {years} the source says: “{text}”", years=sorted(set(years)), text=excerpt(remark, 400)
                    )
                    tell = bulk.visit.warn if doubtful else bulk.visit.note
                    tell("source_note", seen, table=table, area=country if several else "")
