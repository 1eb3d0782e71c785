"""What the numbers are multiplied by: their unit, and the years of their period where they are annual means."""

from collections.abc import Iterable, Mapping

from cabalidad.common.periods import Period
from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.label import TOTAL
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.tidying.counts import Printed

RATES = ("growth_rate", "lx", "Lx", "mx")
"""The columns that hold no counts, and are never multiplied."""


def factors_of(periods: Iterable[str], kind: TableKind, context: ReadContext) -> dict[str, float]:
    """Gives, for each period, what turns a number as it is printed into the count over the whole period.

    A period that makes no sense is taken for one year, and the checks report it.
    """
    unit, are_means = _unit_of(kind, context), _are_annual_means(kind, context)
    return {period: unit * (_years_in(period) if are_means else 1) for period in periods}


def scaled_totals(printed: Printed, factors: Mapping[str, float]) -> Printed:
    if len(distinct := set(factors.values())) == 1:
        factors = {**factors, TOTAL: distinct.pop()}
    return {
        period: (own * factors[period], total * factors[period])
        for period, (own, total) in printed.items()
        if period in factors
    }


def _years_in(period: str) -> float:
    try:
        return max(Period.from_label(period).years, 0) or 1
    except ValueError:
        return 1


def _unit_of(kind: TableKind, context: ReadContext) -> float:
    if set(kind.values) <= set(RATES):
        return 1
    context.use("unit")
    if context.unit != 1:
        seen = _("The figures were multiplied by {unit:,.0f}, the unit that they are given in.", unit=context.unit)
        context.note("unit", seen, "unit = 1", table=kind.name)
    return context.unit


def _are_annual_means(kind: TableKind, context: ReadContext) -> bool:
    if kind.time != "period":
        return False
    context.use("counts")
    if context.annual_means:
        seen = _("The figures were read as annual means, and multiplied by the years of their period.")
        context.warn("annual_mean", seen, 'counts = "total"', table=kind.name)
    return context.annual_means
