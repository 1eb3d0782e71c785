"""The bulk CSV files of the UN World Population Prospects: population and deaths by age and sex."""

import re

import pandas as pd

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import group_label
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.standard.left_out import REGIONS
from cabalidad.reading.tidying.counts import Piece, counts_of
from cabalidad.reading.visit import NotOurs

OTHER_VARIANT = _("They are projections of another variant than the medium one.")
_COUNTRY = "4"
_FIRST_CODE_OF_A_REGION = 900


def recognises(bulk: Bulk) -> bool:
    return bulk.has("locid", "location", "time", "variant")


def read(bulk: Bulk) -> list[Piece]:
    visit = bulk.visit
    prefix = next((prefix for prefix in ("pop", "death") if bulk.has(f"{prefix}male", f"{prefix}female")), None)
    if prefix is None or not bulk.has("agegrpstart", "agegrpspan") or "percentage" in visit.place.lower():
        raise other_table()
    kind = bulk.kind("population" if prefix == "pop" else "deaths")

    def countries(rows: pd.DataFrame) -> pd.DataFrame:
        if visit.areas.wanted:  # a region can be asked for by name
            names = [name for name in ("location", "locid", "iso3_code", "iso2_code") if name in rows]
            return visit.areas.picked(rows, *names, countries=True)
        return bulk.left_out.without(rows, rows["loctypeid"] != _COUNTRY, REGIONS) if "loctypeid" in rows else rows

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
    rows = bulk.rows(lambda rows: countries(rows).filter(needed))
    if not visit.areas.wanted and not bulk.has("loctypeid"):
        rows = bulk.left_out.without(rows, are_regions(rows["locid"]), REGIONS)
    if rows["variant"].nunique() > 1:
        rows = bulk.left_out.without(rows, ~is_central(rows["variant"]), OTHER_VARIANT)
    bulk.left_out.require_some(rows)
    if rows.empty:
        return []
    announce(bulk, kind)
    periods = bulk.periods(rows["time"], kind, _day(rows, visit.place))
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


def other_table() -> NotOurs:
    return NotOurs(_("Of the World Population Prospects only population, deaths and births by age are read."))


def are_regions(codes: pd.Series) -> pd.Series:
    """A file that was cut down to regions alone is read as it is."""
    high = pd.to_numeric(codes.astype(str), errors="coerce") >= _FIRST_CODE_OF_A_REGION
    return high & (not high.all())


def is_central(variants: pd.Series) -> pd.Series:
    return variants.str.lower().isin(["medium", "medium variant", "estimates"])


def announce(bulk: Bulk, kind: TableKind) -> None:
    bulk.announce("World Population Prospects", kind)
    seen = _(
        "These are estimates of the United Nations, already adjusted, and not the counts of a census or a register."
    )
    bulk.visit.warn("source_note", seen, table=kind.name)
    bulk.visit.stated_unit = 1000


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
