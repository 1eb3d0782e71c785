"""What the figures are multiplied by: their unit, and the years of their period where they are annual means."""

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.dates import When
from cabalidad.reading.visit import Visit

RATES = ("growth_rate", "lx", "Lx", "mx")
"""The columns that hold no counts, and are never multiplied."""


def unit_of(kind: TableKind, visit: Visit) -> float:
    if set(kind.values) <= set(RATES):
        return 1
    visit.use("unit")
    if visit.unit != 1:
        seen = _("The figures were multiplied by {unit:,.0f}, the unit that they are given in.", unit=visit.unit)
        visit.note("unit", seen, "unit = 1", table=kind.name)
    return visit.unit


def are_annual_means(kind: TableKind, visit: Visit) -> bool:
    """If so, the caller multiplies each count by the years of its period."""
    if kind.time != "period":
        return False
    visit.use("counts")
    if visit.annual_means:
        seen = _("The figures were read as annual means, and multiplied by the years of their period.")
        visit.warn("annual_mean", seen, 'counts = "total"', table=kind.name)
    return visit.annual_means


def factor_of(period: str, kind: TableKind, visit: Visit) -> float:
    """Gives what turns a figure of this period, as it is printed, into the count over the whole period."""
    return unit_of(kind, visit) * (When.from_label(period).length if are_annual_means(kind, visit) else 1)
