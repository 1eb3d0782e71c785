"""The UN World Population Prospects: its bulk CSV files, and the rules that its other layouts share with them."""

import re

import pandas as pd

from cabalidad.common.age_labels import group_label
from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable, UnrecognizedTable, excerpt
from cabalidad.reading.standard.flat_table import FlatTable
from cabalidad.reading.standard.left_out import REGIONS
from cabalidad.reading.tidying.counts import TableFragment, counts_of

OTHER_VARIANT = _("They are projections of another variant than the medium one.")
MISSING = ("", "...", "…")
_COUNTRY = "4"
_FIRST_CODE_OF_A_REGION = 900


def recognises(flat: FlatTable) -> bool:
    return flat.has("locid", "location", "time", "variant")


def read(flat: FlatTable) -> list[TableFragment]:
    context = flat.context
    prefix = next((prefix for prefix in ("pop", "death") if flat.has(f"{prefix}male", f"{prefix}female")), None)
    if prefix is None or not flat.has("agegrpstart", "agegrpspan") or "percentage" in context.place.lower():
        raise other_table()
    kind = flat.kind("population" if prefix == "pop" else "deaths")

    def picked(rows: pd.DataFrame) -> pd.DataFrame:
        if context.areas.wanted:  # a region can be asked for by name
            names = [name for name in ("location", "locid", "iso3_code", "iso2_code") if name in rows]
            return context.areas.picked(rows, *names, countries=True)
        return flat.left_out.without(rows, rows["loctypeid"] != _COUNTRY, REGIONS) if "loctypeid" in rows else rows

    needed = [
        "locid",
        "location",
        "variant",
        "time",
        "midperiod",
        "agegrpstart",
        "agegrpspan",
        f"{prefix}male",
        f"{prefix}female",
    ]
    rows = flat.rows(lambda rows: picked(rows).filter(needed))
    if not context.areas.wanted and not flat.has("loctypeid"):
        rows = flat.left_out.without(rows, _are_regions(rows["locid"]), REGIONS)
    if rows["variant"].nunique() > 1:
        rows = flat.left_out.without(rows, ~is_central(rows["variant"]), OTHER_VARIANT)
    flat.left_out.require_some(rows)
    if rows.empty:
        return []
    announce(flat, kind)
    times = flat.periods(rows["time"], kind, _day(rows, context.place))
    ages = flat.coded(rows["agegrpstart"] + " " + rows["agegrpspan"], _age)
    values = flat.numbers(rows, needed[-2:])
    counts = [
        counts_of(
            area=rows["location"],
            period=times,
            sex=sex,
            age=ages,
            measure=kind.values[0],
            row=rows.index,
            **values[prefix + sex],
        )
        for sex in ("female", "male")
    ]
    return flat.tidied(pd.concat(counts), kind)


def other_table() -> UnrecognizedTable:
    return UnrecognizedTable(_("Of the World Population Prospects only population, deaths and births by age are read."))


def countries(rows: pd.DataFrame, place: str, codes: list[str], flat: FlatTable) -> pd.DataFrame:
    """The first of the columns `codes` is the numeric one."""
    if flat.context.areas.wanted:  # a region can be asked for by name
        return flat.context.areas.picked(rows, place, *codes, countries=True)
    is_region = ~rows["type"].str.startswith("Country") if "type" in rows else _are_regions(rows[codes[0]])
    return flat.left_out.without(rows, is_region, REGIONS)


def periods(times: pd.Series, kind: TableKind, flat: FlatTable) -> pd.Series:
    """1950-1955 runs from 1 July of the first year to 30 June of the last."""
    spans = {text: re.fullmatch("([12][0-9]{3}) ?- ?([12][0-9]{3})", text) for text in times.unique()}
    if kind.time != "period" or not any(spans.values()):
        return flat.periods(times, kind, (1, 1) if re.search("1 January", flat.title, re.I) else (7, 1))
    labels = {}
    for text, span in spans.items():
        if span is None or span[1] >= span[2]:
            seen = _("“{text}” is not a date or a year.", text=excerpt(text))
            raise Unreadable(seen, row=int((times == text).idxmax()))
        labels[text] = f"{span[1]}-07-01/{span[2]}-06-30"
    return times.map(labels)


def _are_regions(codes: pd.Series) -> pd.Series:
    """A file that was cut down to regions alone is read as it is."""
    high = pd.to_numeric(codes.astype(str), errors="coerce") >= _FIRST_CODE_OF_A_REGION
    return high & (not high.all())


def is_central(variants: pd.Series) -> pd.Series:
    return variants.str.lower().isin(["medium", "medium variant", "estimates"])


def announce(flat: FlatTable, kind: TableKind) -> None:
    flat.announce("World Population Prospects", kind)
    seen = _(
        "These are estimates of the United Nations, already adjusted, and not the counts of a census or a register."
    )
    flat.context.warn("source_note", seen, table=kind.name)
    flat.context.stated_unit = 1000


def _day(rows: pd.DataFrame, file: str) -> tuple[int, int]:
    """The file's name says 1 January; failing that, MidPeriod is the year itself on that day and half more in July."""
    if re.search("1 ?jan", file, re.I):
        return (1, 1)
    if "midperiod" in rows and "july" not in file.lower() and (rows["midperiod"] == rows["time"]).all():
        return (1, 1)
    return (7, 1)


def _age(start_and_span: str) -> str | None:
    match = re.fullmatch(r"([0-9]{1,3}) (-1|[1-9][0-9]?)", start_and_span)
    return match and (
        f"{match[1]}+" if match[2] == "-1" else group_label(int(match[1]), int(match[1]) + int(match[2]) - 1)
    )
