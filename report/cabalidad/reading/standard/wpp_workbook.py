"""The workbooks of the UN World Population Prospects: a row for each place and time, and the ages across."""

import re

import pandas as pd

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.standard import wpp
from cabalidad.reading.standard.bulk import Bulk, ages_across, ages_from_starts
from cabalidad.reading.standard.left_out import REGIONS
from cabalidad.reading.tidying.counts import Piece
from cabalidad.reading.visit import NotOurs, Unreadable, excerpt

_PLACE = "region, subregion, country or area"
_SUBJECT = re.compile(
    r"File [^:]*: (?:annual )?(?:total )?(?:(male|female) )?(population|deaths|births)\b"
    r"(?: \(both sexes(?: combined)?\))? by (?:five-year age group|single age|age of mother).*\(thousands\)",
    re.I,
)


def recognises(bulk: Bulk) -> bool:
    return bulk.has("index", "variant") and any(name.startswith(_PLACE) for name in bulk.names)


def read(bulk: Bulk) -> list[Piece]:
    subject = _SUBJECT.search(bulk.title)
    time = next((name for name in bulk.names if re.match("period|year|reference date", name)), None)
    ages = {name: age for name in bulk.names if (age := read_age(name))}
    if subject is None or time is None or not ages:
        raise wpp.other_table()
    if all(name.isdigit() for name in ages):
        ages = dict(zip(ages, ages_from_starts(pd.Series(list(ages))), strict=True))
    kind = bulk.kind(subject[2].lower())
    place = next(name for name in bulk.names if name.startswith(_PLACE))
    rows = _countries(bulk.rows(), place, bulk)
    rows = bulk.left_out.without(rows, ~wpp.is_central(rows["variant"]), wpp.OTHER_VARIANT)
    bulk.left_out.require_some(rows)
    if rows.empty:
        return []
    wpp.announce(bulk, kind)
    labels = {"area": rows[place], "period": _periods(rows[time], kind, bulk), "row": rows.index}
    figures = bulk.figures(rows, ages, missing=("", "...", "…"))
    sex = (subject[1] or "both").lower()
    return bulk.tidied(ages_across(ages, figures, sex=sex, measure=kind.values[0], **labels), kind)


def _countries(rows: pd.DataFrame, place: str, bulk: Bulk) -> pd.DataFrame:
    codes = [name for name in ("country code", "location code", "iso3 alpha-code", "iso2 alpha-code") if name in rows]
    if bulk.visit.areas.wanted:  # a region can be asked for by name
        return bulk.visit.areas.picked(rows, place, *codes, countries=True)
    if "type" in rows:
        return bulk.left_out.without(rows, ~rows["type"].astype(str).str.startswith("Country"), REGIONS)
    if not codes:
        raise NotOurs(_("It has no column of codes to tell countries from regions."))
    return bulk.left_out.without(rows, wpp.are_regions(rows[codes[0]]), REGIONS)


def _periods(times: pd.Series, kind: TableKind, bulk: Bulk) -> pd.Series:
    """1950-1955 runs from 1 July of the first year to 30 June of the last."""
    spans = {text: re.fullmatch("([12][0-9]{3}) ?- ?([12][0-9]{3})", text) for text in times.unique()}
    if kind.time != "period" or not any(spans.values()):
        return bulk.periods(times, kind, (1, 1) if re.search("1 January", bulk.title, re.I) else (7, 1))
    labels = {}
    for text, span in spans.items():
        if span is None or span[1] >= span[2]:
            seen = _("“{text}” is not a date or a year.", text=excerpt(text))
            raise Unreadable(seen, row=int((times == text).idxmax()))
        labels[text] = f"{span[1]}-07-01/{span[2]}-06-30"
    return times.map(labels)
