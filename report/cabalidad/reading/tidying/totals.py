"""Printed totals, checked against the sums of their parts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEXES, TableKind
from cabalidad.common.text import Text, _, ngettext
from cabalidad.reading.labels.label import SUBTOTAL, TOTAL
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.tidying.counts import GRAND_TOTAL, KEY, Printed, group_numbers, main_measure, sums_by

_MOST_LISTED = 20


@dataclass(frozen=True)
class Totals:
    kind: TableKind
    context: ReadContext
    rounding: float = 0.0
    """How far a number may be from the count that it stands for."""

    @classmethod
    def of(cls, values: pd.Series, kind: TableKind, context: ReadContext) -> "Totals":
        """`values` are the numbers as printed. Whole thousands are rounded, although they have no decimals."""
        return cls(kind, context, rounding_of(values) or (0.5 if context.unit != 1 else 0.0))

    def compared(self, totals: pd.DataFrame, parts: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
        """Gives the totals that have parts, with their `sum` (a blank adds nothing), `agrees` and `differs`."""
        totals = totals.dropna(subset="value")
        numbers = group_numbers(pd.concat([parts[list(by)], totals[list(by)]]), by)
        of_parts, of_totals, values = numbers[: len(parts)], numbers[len(parts) :], parts["value"].to_numpy()
        sums, sizes, missing = (
            np.bincount(of_parts, weights, len(numbers))[of_totals]
            for weights in (np.nan_to_num(values), None, np.isnan(values))
        )
        joined = totals.assign(sum=sums, parts=sizes, missing=missing > 0)[sizes > 0]
        slack = self.rounding * (joined["parts"] + 1) + 1e-9 * joined["value"].abs()
        agrees = (joined["value"] - joined["sum"]).abs() <= slack
        return joined.assign(agrees=agrees, differs=~agrees & ~joined["missing"])

    def report(self, compared: pd.DataFrame, parts: Text) -> None:
        self.context.ledger.mark(compared["origin"], "total")
        wrong = compared[compared["differs"]]
        for total in wrong.head(_MOST_LISTED).to_dict("records"):
            seen = _(
                "The printed total is {printed:,.12g}, but {parts} add up to {sum:,.12g}. The total is not used: "
                "check the figures against the source.",
                printed=float(total["value"]),
                parts=parts,
                sum=round(float(total["sum"]), 6),
            )
            self.context.warn(
                "total_differs",
                seen,
                table=self.kind.name,
                area="" if total["area"] == GRAND_TOTAL else total["area"],
                sex=total["sex"] if total["sex"] in SEXES else "",
                period="" if total["period"] == TOTAL else total["period"],
                age="" if total["age"] in (TOTAL, SUBTOTAL) else total["age"],
                value=f"{total['value']:.15g}",
                row=int(total["row"]),
            )
        if len(wrong) > _MOST_LISTED:
            more = ngettext(
                "One more printed total differs from the sum of its parts.",
                "{count} more printed totals differ from the sums of their parts.",
                len(wrong) - _MOST_LISTED,
            )
            self.context.warn("total_differs", more, table=self.kind.name)

    def check(self, totals: pd.DataFrame, parts: pd.DataFrame, by: Sequence[str], named: Text) -> pd.DataFrame:
        compared = self.compared(totals, parts, by)
        self.report(compared, named)
        return compared

    def leave_out(self, totals: pd.DataFrame) -> None:
        """Accounts for totals that are dropped. Those that were checked are marked so already."""
        self.context.ledger.pass_over(totals["origin"], _("It is a total that had no parts to be checked against."))


def rounding_of(values: pd.Series) -> float:
    """Gives half the last decimal place of the numbers. Whole counts must add up exactly."""
    distinct = values.dropna().unique()
    for places in range(7):
        if np.allclose(distinct, np.round(distinct, places), rtol=1e-13, atol=0):
            return 0.5 * 10.0**-places if places else 0.0
    return 0.0


def printed_totals(counts: pd.DataFrame, sources: list[pd.DataFrame], kind: TableKind) -> Printed:
    """The first of `sources` that has totals of all ages for a period is taken."""
    measure = main_measure(kind, counts["measure"].unique())
    sums = sums_by(counts[counts["measure"] == measure], ["period"])
    printed: Printed = {}
    for rows in reversed(sources):
        rows = rows[(rows["age"] == TOTAL) & (rows["measure"] == measure) & rows["period"].isin(sums.index)]
        if rows["area"].nunique() >= counts["area"].nunique() or set(rows["area"]) == {GRAND_TOTAL}:
            totals = sums_by(rows.drop_duplicates(KEY), ["period"])
            printed |= {str(period): (float(sums[str(period)]), float(total)) for period, total in totals.items()}
    return printed
