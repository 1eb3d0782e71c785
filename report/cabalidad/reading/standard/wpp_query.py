"""The workbook that the data query of the World Population Prospects exports: a row for each place, year and age."""

import re

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.standard import wpp
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.tidying.counts import Piece, counts_of
from cabalidad.reading.visit import NotOurs

_CODE = "iso 3166-1 numeric code"
_SUBJECT = re.compile(r"(population|deaths) by age and sex \(thousands\)", re.I)
_SEXES = {"female": "female", "male": "male", "both sexes combined": "both"}


def recognises(bulk: Bulk) -> bool:
    """Other arrangements, such as with the years across, are left to the general reader."""
    is_ours = bulk.has(_CODE, "location", "time", "age") and any(map(bulk.has, _SEXES))
    return is_ours or (bulk.header_row == 1 and bulk.names[:2] == ["symbol", "description"])


def read(bulk: Bulk) -> list[Piece]:
    if not bulk.has(_CODE):
        raise NotOurs(_("It holds only notes."))
    subject = _SUBJECT.match(bulk.title)
    if subject is None:
        raise wpp.other_table()
    kind = bulk.kind(subject[1].lower())
    sexes = {name: sex for name, sex in _SEXES.items() if bulk.has(name)}
    rows = bulk.rows()
    rows = rows[(rows[list(sexes)] != "").any(axis="columns") | (rows["age"] != "")]  # the others are headings
    rows = wpp.countries(rows, "location", [_CODE], bulk)
    if rows.empty:
        return []
    wpp.announce(bulk, kind)
    labels = {"area": rows["location"], "period": wpp.periods(rows["time"], kind, bulk), "row": rows.index}
    ages, figures = bulk.coded(rows["age"], read_age), bulk.figures(rows, sexes, wpp.MISSING)
    counts = [
        counts_of(sex=sex, age=ages, measure=kind.values[0], **labels, **figures[name]) for name, sex in sexes.items()
    ]
    return bulk.tidied(pd.concat(counts), kind)
