"""The rows of a standard source that are not read: each is counted under the reason for it."""

from dataclasses import dataclass, field

import pandas as pd

from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.reading.read_context import ReadContext, UnrecognizedTable

REGIONS = _("They are of regions and other groups of countries, which --area can name.")


@dataclass
class _LeftOutRows:
    check: str
    reason: Text
    first: int
    count: int = 0


@dataclass
class LeftOut:
    context: ReadContext
    _by_reason: dict[str, _LeftOutRows] = field(default_factory=dict)

    def without(
        self, rows: pd.DataFrame, unwanted: pd.Series, reason: Text, check: str = "rows_passed_over"
    ) -> pd.DataFrame:
        """It may be called for each part of a file that is read in parts."""
        numbers = rows.index[unwanted.to_numpy(bool)]
        if len(numbers):
            self._by_reason.setdefault(repr(reason), _LeftOutRows(check, reason, int(numbers.min()))).count += len(
                numbers
            )
        return rows[~unwanted.to_numpy(bool)]

    def report(self, table: str) -> None:
        for rows in self._by_reason.values():
            self.context.note(rows.check, _told(rows), table=table, value=str(rows.count), row=rows.first)
        self._by_reason.clear()

    def require_some(self, rows: pd.DataFrame) -> None:
        """A file of which nothing is left says why. One without the areas asked for is merely of no use."""
        if rows.empty and self._by_reason:
            raise UnrecognizedTable(joined(_("None of its rows can be used."), *map(_told, self._by_reason.values())))


def _told(rows: _LeftOutRows) -> Text:
    count = ngettext("One row was passed over.", "{count:,.0f} rows were passed over.", rows.count)
    return joined(count, rows.reason)
