"""The best estimate of each headline for every area, sex and period, as the columns of a table."""

from collections.abc import Collection, Iterable

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.headlines import Headline
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.wording import BASIS_NAMES, years_of
from cabalidad.synthesis.estimate_arrays import Row, rows_of

_MOST_ROWS = 120_000


def main_estimates(context: ReportContext, headlines: Iterable[Headline], areas: Collection[str] = ()) -> list[Column]:
    """Gives the columns for all areas, or for those named. With very many rows, the later headlines are left out."""
    comparison = context.comparison
    rows: list[tuple[Headline, Row]] = []
    for headline in headlines:
        best = comparison.best(headline)
        if areas:
            best = best[np.isin(best["area"], [comparison.areas.index(area) for area in areas])]
        if rows and len(rows) + len(best) > _MOST_ROWS:
            break
        rows += [(headline, row) for row in rows_of(best)]
    yes = _("Yes")
    columns = [
        Column(_("Area"), [comparison.areas[row.area] for _headline, row in rows]),
        Column(_("Indicator"), [headline.label for headline, _row in rows]),
        Column(_("Sex"), [SEX_NAMES[row.sex] for _headline, row in rows]),
        Column(_("Period"), [years_of(row.start, row.end) for _headline, row in rows]),
        Column(_("Value"), [row.value * headline.per for headline, row in rows], ".3f"),
        Column(_("Lower bound"), [row.lower * headline.per for headline, row in rows], ".3f"),
        Column(_("Upper bound"), [row.upper * headline.per for headline, row in rows], ".3f"),
        Column(_("Basis"), [BASIS_NAMES[row.basis] for _headline, row in rows]),
        Column(_("Doubtful"), [yes if row.doubtful else None for _headline, row in rows]),
    ]
    if not rows:
        return []
    return columns[1:] if context.one_area else columns
