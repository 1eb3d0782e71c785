"""The workbooks of the UN World Population Prospects: a row for each place and time, and the ages across."""

import re

import pandas as pd

from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.standard import wpp
from cabalidad.reading.standard.flat_table import FlatTable, ages_across, ages_from_starts
from cabalidad.reading.tidying.counts import TableFragment

_PLACE = "region, subregion, country or area"
_CODES = ("country code", "location code", "iso3 alpha-code", "iso2 alpha-code")
_SUBJECT = re.compile(
    r"File [^:]*: (?:annual )?(?:total )?(?:(male|female) )?(population|deaths|births)\b"
    r"(?: \(both sexes(?: combined)?\))? by (?:five-year age group|single age|age of mother).*\(thousands\)",
    re.I,
)


def recognises(flat: FlatTable) -> bool:
    return (
        flat.has("index", "variant")
        and any(map(flat.has, _CODES[:2]))
        and any(name.startswith(_PLACE) for name in flat.names)
    )


def read(flat: FlatTable) -> list[TableFragment]:
    subject = _SUBJECT.search(flat.title)
    time = next((name for name in flat.names if re.match("period|year|reference date", name)), None)
    ages = {name: age for name in flat.names if (age := read_age(name))}
    if subject is None or time is None or not ages:
        raise wpp.other_table()
    if all(name.removesuffix("+").isdigit() for name in ages):
        ages = dict(zip(ages, ages_from_starts(pd.Series(list(ages))), strict=True))
    kind = flat.kind(subject[2].lower())
    place = next(name for name in flat.names if name.startswith(_PLACE))
    rows = wpp.countries(flat.rows(), place, list(filter(flat.has, _CODES)), flat)
    rows = flat.left_out.without(rows, ~wpp.is_central(rows["variant"]), wpp.OTHER_VARIANT)
    flat.left_out.require_some(rows)
    if rows.empty:
        return []
    wpp.announce(flat, kind)
    labels = {"area": rows[place], "period": wpp.periods(rows[time], kind, flat), "row": rows.index}
    values = flat.numbers(rows, ages, wpp.MISSING)
    sex = (subject[1] or "both").lower()
    return flat.tidied(ages_across(ages, values, sex=sex, measure=kind.values[0], **labels), kind)
