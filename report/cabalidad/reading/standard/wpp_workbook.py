"""The workbooks of the UN World Population Prospects: a row for each place and time, and the ages across."""

import re

import pandas as pd

from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.standard import wpp
from cabalidad.reading.standard.bulk import Bulk, ages_across, ages_from_starts
from cabalidad.reading.tidying.counts import Piece

_PLACE = "region, subregion, country or area"
_CODES = ("country code", "location code", "iso3 alpha-code", "iso2 alpha-code")
_SUBJECT = re.compile(
    r"File [^:]*: (?:annual )?(?:total )?(?:(male|female) )?(population|deaths|births)\b"
    r"(?: \(both sexes(?: combined)?\))? by (?:five-year age group|single age|age of mother).*\(thousands\)",
    re.I,
)


def recognises(bulk: Bulk) -> bool:
    return (
        bulk.has("index", "variant")
        and any(map(bulk.has, _CODES[:2]))
        and any(name.startswith(_PLACE) for name in bulk.names)
    )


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
    rows = wpp.countries(bulk.rows(), place, list(filter(bulk.has, _CODES)), bulk)
    rows = bulk.left_out.without(rows, ~wpp.is_central(rows["variant"]), wpp.OTHER_VARIANT)
    bulk.left_out.require_some(rows)
    if rows.empty:
        return []
    wpp.announce(bulk, kind)
    labels = {"area": rows[place], "period": wpp.periods(rows[time], kind, bulk), "row": rows.index}
    figures = bulk.figures(rows, ages, wpp.MISSING)
    sex = (subject[1] or "both").lower()
    return bulk.tidied(ages_across(ages, figures, sex=sex, measure=kind.values[0], **labels), kind)
