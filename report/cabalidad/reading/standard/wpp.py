"""The bulk CSV files of the UN World Population Prospects: population and deaths by age and sex."""

import re

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.labels.ages import group_label
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.tidying.counts import Piece, counts_of
from cabalidad.reading.visit import NotOurs

_COUNTRY = "4"


def recognises(bulk: Bulk) -> bool:
    return bulk.has("locid", "location", "time", "variant")


def read(bulk: Bulk) -> list[Piece]:
    visit = bulk.visit
    prefix = next((prefix for prefix in ("pop", "death") if bulk.has(f"{prefix}male", f"{prefix}female")), None)
    if prefix is None or not bulk.has("agegrpstart", "agegrpspan") or "percentage" in visit.file.lower():
        raise NotOurs(_("Of the World Population Prospects only population and deaths by age and sex are read."))
    kind = bulk.kind("population" if prefix == "pop" else "deaths")

    def countries(rows: pd.DataFrame) -> pd.DataFrame:
        if visit.areas.wanted:  # a region can be asked for by name
            names = [name for name in ("location", "locid", "iso3_code", "iso2_code") if name in rows]
            return visit.areas.picked(rows, *names, countries=True)
        return rows[rows["loctypeid"] == _COUNTRY] if "loctypeid" in rows else rows

    needed = [
        "location",
        "variant",
        "time",
        "midperiod",
        "agegrpstart",
        "agegrpspan",
        f"{prefix}male",
        f"{prefix}female",
    ]
    rows = bulk.rows(lambda rows: countries(rows).filter(needed))
    if rows.empty:
        return []
    if rows["variant"].nunique() > 1:
        rows = rows[rows["variant"].str.lower().isin(["medium", "estimates"])]
        visit.note("rows_chosen", _("Only the medium variant was read."), table=kind.name)
    bulk.announce("World Population Prospects", kind)
    seen = _(
        "These are estimates of the United Nations, already adjusted, and not the counts of a census or a register."
    )
    visit.warn("source_note", seen, table=kind.name)
    visit.stated_unit = 1000
    periods = bulk.periods(rows["time"], kind, _day(rows, visit.file))
    ages = bulk.coded(rows["agegrpstart"] + " " + rows["agegrpspan"], _age)
    figures = bulk.figures(rows, needed[-2:])
    counts = [
        counts_of(
            area=rows["location"],
            period=periods,
            sex=sex,
            age=ages,
            measure=kind.values[0],
            row=rows.index,
            **figures[prefix + sex],
        )
        for sex in ("female", "male")
    ]
    return bulk.tidied(pd.concat(counts), kind)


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
