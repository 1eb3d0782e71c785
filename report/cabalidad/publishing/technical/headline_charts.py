"""The comparative graphs: every method's estimate on one axis, and areas ranked."""

from collections.abc import Sequence

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, Text, _, joined, ngettext
from cabalidad.methods.framework.exhibits import Band, Bars, Chart, Layer, Points, ReferenceLine
from cabalidad.methods.framework.headlines import COMPLETENESS, Headline
from cabalidad.methods.framework.premises import ON_REPORTS
from cabalidad.publishing.document import Figure
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.scales import widened
from cabalidad.publishing.technical.headline_tables import sexes_in
from cabalidad.publishing.technical.prose import span_of
from cabalidad.publishing.wording import distinct
from cabalidad.synthesis.estimate_arrays import (
    RECOMMENDED,
    EstimateArray,
    latest,
    leading_sex,
    of_area,
    of_sex,
    rows_of,
    sorted_by,
)

_MOST_POINTS = 18
_FARTHEST = 2.5
"""A doubtful estimate more than this many times the median would crush the rest of the scale."""


def census_level(headline: Headline, vertical: bool) -> list[Layer]:
    return [ReferenceLine(1, _("As complete as the census"), vertical)] if headline is COMPLETENESS else []


def methods_on_one_axis(context: ReportContext, headline: Headline, name: str, one_sex: bool) -> Figure:
    """Draws the methods' estimates for a few areas, with the recommended interval behind them.

    Several areas have a panel each, of one sex.
    """
    comparison = context.comparison
    table = latest(comparison.estimated(headline))
    best = latest(comparison.best(headline))
    recommended = {(row.area, row.sex): row for row in rows_of(best) if row.basis == RECOMMENDED}
    crowded = bool(recommended) or len(table) > _MOST_POINTS
    sexes = [leading_sex(table)] if (one_sex and crowded) or not context.one_area else sexes_in([table])
    table, note = _within_scale(table[np.isin(table["sex"], sexes)])
    methods = np.unique(table["method"])
    titles = [comparison.methods[method].title for method in methods]
    middle = np.median(table["value"]) * headline.per

    def chart(area: int, drawn_sexes: Sequence[str]) -> Chart:
        layers = census_level(headline, vertical=True)
        for position, sex in enumerate(drawn_sexes):
            estimates = of_sex(of_area(table, area), sex)
            rows = np.searchsorted(methods, estimates["method"]) + 0.25 * (position - (len(drawn_sexes) - 1) / 2)
            label = SEX_NAMES[sex] if len(drawn_sexes) > 1 else ""
            layers.append(
                Points(estimates["value"] * headline.per, rows, label, (), estimates["doubtful"], _("Doubtful"))
            )
        if len(drawn_sexes) == 1 and (row := recommended.get((area, drawn_sexes[0]))):
            layers.append(ReferenceLine(row.value * headline.per, _("Recommended"), vertical=True))
            layers.append(Band(row.lower * headline.per, row.upper * headline.per, _("Its 90% interval"), True))
        reach = (0.97 * middle, 1.03 * middle)
        return Chart(headline.label, headline.label, "", layers, rows=titles, note=note, x_reach=reach)

    panels: list[tuple[Message, Chart]] = [("", chart(0, sexes))]
    if not context.one_area:
        panels = [(comparison.areas[area], chart(area, sexes)) for area in np.unique(table["area"])]
    elif crowded and len(sexes) > 1:
        panels = [(SEX_NAMES[sex], chart(0, [sex])) for sex in sexes]
    of_reports = all(comparison.methods[method].premise in ON_REPORTS for method in methods)
    when = _("reports of {years}", years=span_of(table)) if of_reports else span_of(table)
    case = joined(SEX_NAMES[sexes[0]] if len(sexes) == 1 else None, when, by=", ")
    return Figure(name, joined(_("{indicator}, by method", indicator=headline.label), case, by=". "), panels)


def _within_scale(table: EstimateArray) -> tuple[EstimateArray, Text | None]:
    median = np.median(table["value"])
    far = table["doubtful"] & (table["value"] > _FARTHEST * median) & (median > 0)
    note = ngettext(
        "{count:,.0f} doubtful figure is off the scale.", "{count:,.0f} doubtful figures are off the scale.", far.sum()
    )
    return table[~far], note if far.any() else None


def ranked(best: EstimateArray) -> tuple[str, EstimateArray]:
    """Gives the leading sex, and its estimates in each area's last round, highest first."""
    best = latest(best)
    sex = leading_sex(best)
    return sex, sorted_by(of_sex(best, sex), "value", descending=True)


def areas_ranked(context: ReportContext, headlines: Sequence[Headline], name: str) -> Figure:
    """Draws a panel for each headline, with the areas in the order of the first."""
    comparison = context.comparison
    sex, ranking = ranked(comparison.best(headlines[0]))
    places = {area: place for place, area in enumerate(ranking["area"].tolist())}
    rows: list[Message] = [comparison.areas[area] for area in places]
    panels: list[tuple[Message, Chart]] = []
    notes: list[Text | None] = []
    for headline in headlines:
        table = of_sex(latest(comparison.best(headline)), sex)
        table = table[np.isin(table["area"], list(places))]
        if not len(table):
            continue
        table, off_scale = _within_scale(table)
        intervals = np.isfinite(table["lower"]).any()
        low, high = (table[end] * headline.per for end in (("lower", "upper") if intervals else ("lowest", "highest")))
        at = [places[area] for area in table["area"]]
        points = Points(
            table["value"] * headline.per, at, "", (), table["doubtful"], _("Doubtful"), x_range=(low, high)
        )
        layers = [*census_level(headline, vertical=True), points]
        panels.append(("", Chart(headline.label, headline.label, "", layers, rows=rows)))
        lines = (
            _("Lines span the 90% interval.") if intervals else _("Lines run from the lowest method to the highest.")
        )
        notes += [lines] * bool((low < high).any()) + [off_scale] * bool(off_scale)
    case = joined(SEX_NAMES[sex], span_of(ranking), by=", ")
    remark = joined(*distinct(filter(None, notes))) if notes else None
    return Figure(name, joined(_("The areas ranked"), case, by=". "), panels, remark=remark)


def areas_counted(context: ReportContext, headline: Headline, name: str) -> Figure:
    """Draws a histogram, for more areas than can be listed."""
    sex, table = ranked(context.comparison.best(headline))
    values = table["value"] * headline.per
    low, high = widened(*np.quantile(values, [0.005, 0.995]))
    edges = np.linspace(low, high, min(40, max(8, len(values) // 4)) + 1)
    values = np.clip(values, edges[0], edges[-1])
    middles, width = (edges[1:] + edges[:-1]) / 2, 0.9 * (edges[1] - edges[0])
    doubtful = table["doubtful"]
    layers: list[Layer] = [Bars(middles, np.histogram(values, edges)[0], _("All areas"), width)]
    if doubtful.any():
        layers.append(Bars(middles, np.histogram(values[doubtful], edges)[0], _("Of them, doubtful"), width))
    note = _("The first and last bars include the areas beyond them.")
    chart = Chart(headline.label, headline.label, _("Areas"), [*layers, *census_level(headline, True)], note=note)
    case = joined(SEX_NAMES[sex], span_of(table), by=", ")
    title = _("{indicator}: distribution of the areas", indicator=headline.label)
    return Figure(name, joined(title, case, by=". "), [("", chart)])
