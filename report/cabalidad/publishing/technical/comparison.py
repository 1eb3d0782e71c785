"""The chapter that sets all the methods side by side."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Chart, Points
from cabalidad.methods.framework.headlines import Headline
from cabalidad.publishing.document import Block, CrossReference, Figure, Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.headline_charts import methods_on_one_axis
from cabalidad.publishing.technical.headline_tables import methods_by_indicator
from cabalidad.publishing.technical.series import over_time
from cabalidad.publishing.wording import formatted_value, labelled
from cabalidad.synthesis.estimate_arrays import EstimateArray, latest, leading_sex, of_area, of_sex, split_by

_MOST_INDICATORS = 9
_MOST_METHODS_BY_SEX = 12
_MOST_DISCUSSED = 3
_SHARED_FAULTS = _(
    "Methods that use the same data share its faults, so their agreement is no proof that they are right."
)


def comparison(context: ReportContext) -> Section:
    tables = {
        headline: table
        for headline in context.comparison.headlines
        if len(table := context.comparison.estimated(headline))
    }
    blocks = list((_of_few_areas if context.few_areas else _of_many_areas)(context, tables)) if tables else []
    if context.one_area:
        blocks += over_time(context)
    return Section(_("Comparison of methods"), blocks, key="comparison")


def _contested(tables: dict[Headline, EstimateArray]) -> list[Headline]:
    """Lists the indicators that several methods give, except those that merely restate another."""
    contested = [headline for headline, table in tables.items() if len(np.unique(latest(table)["method"])) > 1]
    return [headline for headline in contested if headline.indicator != "correction_factor"][:_MOST_DISCUSSED]


def _of_few_areas(context: ReportContext, tables: dict[Headline, EstimateArray]) -> Iterator[Block]:
    methods = len(np.unique(np.concatenate(list(tables.values()))["method"]))
    if methods < 2:
        return
    areas = context.study.areas
    sexes = SEXES if methods <= _MOST_METHODS_BY_SEX and context.one_area else ["both"]
    gathered: list[Table] = []
    for at, area in enumerate(areas):
        estimated = [(headline, rows) for headline, table in tables.items() if len(rows := of_area(table, at))]
        title = joined(_("Main estimates of all methods"), None if context.one_area else area, by=". ")
        if estimated and (not gathered or methods <= _MOST_METHODS_BY_SEX):
            gathered.append(methods_by_indicator(context, title, dict(estimated[:_MOST_INDICATORS]), sexes))
    opening = _(
        "The main estimates of every method, for its last period, are gathered in {table}.",
        table=CrossReference(gathered[0]),
    )
    yield Paragraph(joined(opening, _SHARED_FAULTS))
    figures = []
    sex_known = prose.of_one_sex_only(context.comparison)
    for headline in _contested(tables):
        name = f"methods-{headline.indicator}{headline.age}"
        figures.append(methods_on_one_axis(context, headline, name, one_sex=False))
        texts = [
            text if context.one_area else labelled(areas[at], text)
            for at, area_table in split_by(tables[headline], "area")
            if (text := prose.agreement(context.comparison, headline, area_table, sex_known))
        ]
        see = _("See {figure}.", figure=CrossReference(figures[-1]))
        yield Paragraph(joined(*texts, see), head=joined(headline.label, ".", by=""))
    yield from gathered
    yield from figures


def _of_many_areas(context: ReportContext, tables: dict[Headline, EstimateArray]) -> Iterator[Block]:
    for position, headline in enumerate(_contested(tables)[:2]):
        table = latest(tables[headline])
        sex = leading_sex(table)
        table = of_sex(table, sex)
        table = table[np.bincount(table["area"])[table["area"]] > 1]
        if not len(table):
            continue
        (areas, rows), (methods, columns) = (np.unique(table[name], return_inverse=True) for name in ("area", "method"))
        wide = np.full((len(areas), len(methods)), np.nan)
        wide[rows, columns] = table["value"]
        gaps = wide - np.nanmedian(wide, axis=1, keepdims=True)
        low, middle, high = np.nanquantile(gaps, [0.25, 0.5, 0.75], axis=0) * headline.per
        title = joined(
            _("{indicator}: each method less the median of all", indicator=headline.label), SEX_NAMES[sex], by=". "
        )
        points = Points(middle, np.arange(len(methods)), x_range=(low, high))
        names = [context.comparison.methods[method].title for method in methods]
        note = _("Points are the median over the areas, and lines span the middle half of them.")
        chart = Chart(title, _("Difference from the median of the methods"), "", [points], rows=names, note=note)
        figure = Figure(f"methods-{headline.indicator}{headline.age}", title, [("", chart)])
        if position == 0:
            yield Paragraph(_SHARED_FAULTS)
        text = _(
            "In the typical area the highest and the lowest method differ by {gap}, doubtful figures included. "
            "{figure} shows which methods tend to give more than the others, and which less.",
            gap=formatted_value(headline, np.median(np.nanmax(wide, axis=1) - np.nanmin(wide, axis=1))),
            figure=CrossReference(figure),
        )
        yield Paragraph(text, head=joined(headline.label, ".", by=""))
        yield figure
