"""UNdata: the tables by age and sex of the UN Demographic Yearbook."""

import re

import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import age_from_date
from cabalidad.reading.labels.label import IN_DAYS, TOTAL, read_label
from cabalidad.reading.labels.sexes import read_sexes
from cabalidad.reading.read_context import ReadContext, UnrecognizedTable, excerpt
from cabalidad.reading.standard.flat_table import FlatTable
from cabalidad.reading.standard.undata_records import COUNTRY, FOOTNOTES, RECORD, one_record_a_year
from cabalidad.reading.tidying.counts import TableFragment, counts_of

_KNOWN = {
    COUNTRY,
    "year",
    "area",
    "sex",
    "age",
    "age of mother",
    RECORD,
    "reliability",
    "source year",
    "value",
    FOOTNOTES,
    "",
}
_OF_EVENTS = "tabulated by year|civil registration|vital statistics"


def recognises(flat: FlatTable) -> bool:
    return flat.has(COUNTRY, "year", RECORD, "value")


def read(flat: FlatTable) -> list[TableFragment]:
    context = flat.context
    others = [name for name in flat.names if name not in _KNOWN]
    are_divisions = all(
        label.says("breakdown") and not label.says("other_subject") for label in map(read_label, others)
    )
    if not (are_divisions or context.settings.table) or not (flat.has("age") or flat.has("age of mother")):
        seen = _(
            "It is a UNdata table, but not one by age and sex alone. Its columns are: {columns}.",
            columns=", ".join(filter(None, flat.names)),
        )
        raise UnrecognizedTable(seen)
    footnotes: dict[str, str] = {}

    def whole_countries(rows: pd.DataFrame) -> pd.DataFrame:
        below = (rows.iloc[:, 2:] == "").all(axis="columns") & ~rows.iloc[:, 1].astype(str).str.isdigit()
        footnotes.update(rows[below].iloc[:, :2].itertuples(index=False, name=None))
        rows = rows[~below]
        rows = context.areas.picked(rows, COUNTRY, countries=True)
        for name in others:
            is_part = ~rows[name].isin([text for text in rows[name].unique() if _is_whole(text, context)])
            rows = flat.left_out.without(rows, is_part, _("Their “{column}” is not Total.", column=name))
        if "area" not in rows:
            return rows
        is_part = ~rows["area"].isin([text for text in rows["area"].unique() if _is_whole(text, context)])
        return flat.left_out.without(rows, is_part, _("Their Area is not Total, but a part such as Urban or Rural."))

    rows = flat.rows(whole_countries)
    flat.left_out.require_some(rows)
    if rows.empty:
        return []
    rows = rows.assign(
        sex=rows["sex"].map(read_sexes(rows["sex"].unique(), context)) if "sex" in rows else "both",
        group=flat.coded(rows["age" if "age" in rows else "age of mother"], _age),
        **{name: "" for name in ("reliability", "source year", FOOTNOTES) if name not in rows},
    )
    kind = _kind(rows, flat)
    flat.announce("UNdata", kind)
    rows = one_record_a_year(rows, footnotes, flat, kind.name)
    if kind.time == "period" and rows[RECORD].str.contains("from census", case=False).any():
        seen = _(
            "The events were reported in a census, and were read as those of the calendar year. They may be those of "
            "the twelve months before the census."
        )
        context.warn("period_assumed", seen, 'period = "YYYY-MM-DD/YYYY-MM-DD"', table=kind.name)
    periods = flat.periods(rows["year"], kind)
    _pass_on_remarks(rows.assign(period=periods), footnotes, flat, kind.name)
    counts = counts_of(
        area=rows[COUNTRY],
        period=periods,
        sex=rows["sex"],
        age=rows["group"],
        measure=kind.values[0],
        row=rows.index,
        **flat.numbers(rows, ["value"])["value"],
    )
    return flat.tidied(counts, kind)


def _is_whole(area: str, context: ReadContext) -> bool:
    return not area or read_label(context.relabelled(area)).is_total


def _age(text: str) -> str | None:
    label = read_label(text)
    return label.age or (TOTAL if label.is_total else UNKNOWN if label.is_unknown else age_from_date(text))


def _kind(rows: pd.DataFrame, flat: FlatTable) -> TableKind:
    """The columns of deaths and of population are the same, and only the types of record differ."""
    if flat.has("age of mother"):
        return flat.kind("births")
    if not any(map(bounds, rows["group"].unique())) and rows["group"].str.startswith(IN_DAYS).any():
        raise UnrecognizedTable(_("UNdata's table of infant deaths is not read."))
    records = pd.Series(rows[RECORD].unique()).str.lower()
    events = records.str.contains(_OF_EVENTS)
    people = ~events & records.str.contains("census|estimate|de facto|de jure")
    return flat.kind(None if events.any() == people.any() else "deaths" if events.any() else "population")


def _pass_on_remarks(rows: pd.DataFrame, footnotes: dict[str, str], flat: FlatTable, table: str) -> None:
    several = rows[COUNTRY].nunique() > 1
    for column in (RECORD, "reliability", FOOTNOTES):
        for (country, text), years in rows.groupby([COUNTRY, column], sort=False)["year"]:
            remarks = (
                [footnotes.get(mark.strip(), "") for mark in str(text).split(",")]
                if column == FOOTNOTES
                else [str(text)]
            )
            for remark in filter(None, remarks):
                doubtful = column != FOOTNOTES and re.search(
                    "incomplete|questionable|provisional|estimate", remark, re.I
                )
                if doubtful or column == FOOTNOTES:
                    seen = _(
                        "Of {years} the source says: “{text}”", years=sorted(set(years)), text=excerpt(remark, 400)
                    )
                    tell = flat.context.warn if doubtful else flat.context.note
                    tell("source_note", seen, table=table, area=country if several else "")
