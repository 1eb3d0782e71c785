"""The events of each year by when they were registered. The technical report prints the same table."""

import numpy as np

from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Table
from cabalidad.reading.records.result import Delays

_WHEN = _("When registered, % of the final count")


def delays_table(delays: Delays, last_years: int | None = None) -> Table:
    years = delays.years[-last_years:] if last_years else delays.years
    registered = np.array([year.registered for year in years])
    parts = [
        (_("Same year"), [year.same_year for year in years]),
        # A year that cannot be followed yet has no figure, rather than a zero.
        (_("Next year"), [year.next_year or (0 if year.is_followed else np.nan) for year in years]),
        (_("Later"), [year.later or (0 if year.year + 2 <= years[-1].year else np.nan) for year in years]),
        (_("Still to come"), [year.lacking for year in years]),
    ]
    final = registered + [year.lacking for year in years]
    columns = [
        Column(_("Year"), [str(year.year) for year in years]),
        Column(_("Registered so far"), registered, ",.0f"),
        *(Column(name, 100 * np.array(counts) / final, ".1f", group=_WHEN) for name, counts in parts),
    ]
    title = (
        _("Deaths by year of occurrence, and when they were registered")
        if delays.table == "deaths"
        else _("Births by year of occurrence, and when they were registered")
    )
    note = joined(
        _("Those still to come are estimated from the delays that were observed."),
        _("Events that are never registered are not among them."),
    )
    return Table(title, columns, note)
