"""The workbook that the data query of the World Population Prospects exports, with the ages or the sexes across."""

import re

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.read_context import UnrecognizedTable
from cabalidad.reading.standard import wpp
from cabalidad.reading.standard.flat_table import FlatTable, ages_across
from cabalidad.reading.tidying.counts import TableFragment, counts_of

_CODE = "iso 3166-1 numeric code"
_SUBJECT = re.compile(r"(?:number of )?(population|deaths) by age and sex \(thousands\)", re.I)
_SEXES = {"female": "female", "male": "male", "both sexes combined": "both"}


def recognises(flat: FlatTable) -> bool:
    """Other arrangements, such as with the years across, are left to the general reader."""
    is_ours = flat.has(_CODE, "location", "time", "age") and any(map(flat.has, _SEXES))
    is_ours |= flat.has(_CODE, "location", "time", "sex") and bool(_ages(flat))
    return is_ours or (flat.header_row == 1 and flat.names[:2] == ["symbol", "description"])


def read(flat: FlatTable) -> list[TableFragment]:
    if not flat.has(_CODE):
        raise UnrecognizedTable(_("It holds only notes."))
    subject = _SUBJECT.match(flat.title)
    if subject is None:
        raise wpp.other_table()
    kind = flat.kind(subject[1].lower())
    across = _ages(flat) or {name: sex for name, sex in _SEXES.items() if flat.has(name)}
    down = "sex" if _ages(flat) else "age"
    rows = flat.rows()
    rows = rows[(rows[[*across, down]] != "").any(axis="columns")]  # the others are headings
    rows = wpp.countries(rows, "location", [_CODE], flat)
    if rows.empty:
        return []
    wpp.announce(flat, kind)
    labels = {"area": rows["location"], "period": wpp.periods(rows["time"], kind, flat), "row": rows.index}
    values = flat.numbers(rows, across, wpp.MISSING)
    if down == "sex":
        sexes = flat.coded(rows["sex"], lambda text: _SEXES.get(text.lower()))
        return flat.tidied(ages_across(across, values, sex=sexes, measure=kind.values[0], **labels), kind)
    ages = flat.coded(rows["age"], read_age)
    counts = [
        counts_of(sex=sex, age=ages, measure=kind.values[0], **labels, **values[name]) for name, sex in across.items()
    ]
    return flat.tidied(pd.concat(counts), kind)


def _ages(flat: FlatTable) -> dict[str, str]:
    return {name: age for name in flat.names if (age := read_age(name)) and not name.isdigit()}
