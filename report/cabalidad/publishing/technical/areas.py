"""The chapter that sets the areas side by side. Its length is bounded, however many they are."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, _, joined
from cabalidad.methods.direct.headlines import CRUDE_RATE
from cabalidad.methods.framework.exhibits import Chart, Column, Points
from cabalidad.methods.framework.headlines import COMPLETENESS, Headline
from cabalidad.publishing.document import Block, Bullets, CrossReference, Figure, Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext, cases, last_cases
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.focus import of_like_size, with_common_rows, without_far_points
from cabalidad.publishing.technical.headline_charts import areas_counted, areas_ranked, census_level, ranked
from cabalidad.publishing.technical.headline_tables import cells, doubt_note, sexes_in
from cabalidad.publishing.technical.methods import spread_out
from cabalidad.publishing.wording import NUMERIC, sexes_named, years_of
from cabalidad.synthesis.estimate_arrays import RECOMMENDED, EstimateArray, latest, of_sex, rows_of, split_by

MOST_RANKED, MOST_IN_SUMMARY = 50, 30
_AT_EACH_END = 15
_MOST_PANELS, _SAMPLE_PANELS = 30, 15
_MOST_INDICATORS = 4
_MOST_PERIODS = 8
_HEADROOM = 1.15
_ABOVE_ONE = _("A completeness above 1 is no better than 1: it points to chance, or to faults of the data.")


def areas_side_by_side(context: ReportContext) -> Section:
    wanted = not context.one_area and context.main_headlines
    return Section(_("The areas side by side"), list(_blocks(context)) if wanted else [], key="areas")


def _blocks(context: ReportContext) -> Iterator[Block]:
    comparison = context.comparison
    # The first indicator ranks the areas, which the crude rate must not do if there is any other.
    headlines = context.main_headlines[:_MOST_INDICATORS]
    if headlines[0] is CRUDE_RATE:
        headlines = [*headlines[1:], CRUDE_RATE]
    sex, ranking = ranked(comparison.best(headlines[0]))
    table = _ranking_table(context, headlines, ranking)
    yield Paragraph(
        joined(
            _("The areas are ranked in {table}.", table=CrossReference(table)),
            _(
                "Each figure is the recommended one or, failing that, the median of the methods. Neighbours in the "
                "ranking may differ by less than their error. Where the areas are parts of one country, migration "
                "between them, and deaths registered away from home, weigh far more than in the whole."
            ),
            _ABOVE_ONE if headlines[0] is COMPLETENESS and ranking["value"].max() > 1 else None,
        )
    )
    if not context.few_areas:
        yield Bullets([prose.across_areas(context, headline, comparison.best(headline)) for headline in headlines])
    yield table
    if len(comparison.areas) > MOST_RANKED:
        yield from (
            areas_counted(context, headline, f"areas-{headline.indicator}{headline.age}") for headline in headlines[1:3]
        )
    elif len(comparison.areas) > MOST_IN_SUMMARY:
        yield areas_ranked(context, headlines[:2], "areas")
    order = ranking["area"].tolist()
    drawn = order if len(order) <= _MOST_PANELS else spread_out(order, _SAMPLE_PANELS)
    sample = _("The areas shown are taken at even steps down the ranking.") if len(drawn) < len(order) else None
    best = comparison.best(headlines[0])
    history = of_sex(best[np.isin(best["area"], drawn)], sex)
    if len(history) > len(drawn):
        yield from _over_time(context, headlines[0], history, drawn, sample)
    yield from _diagnostics(context, headlines[0], sex, drawn, sample)


def _ranking_table(context: ReportContext, headlines: Sequence[Headline], ranking: EstimateArray) -> Table:
    comparison = context.comparison
    subheads: dict[int, Message] = {}
    note = None
    if len(ranking) > MOST_RANKED:
        reliable = ranking[~ranking["doubtful"]]
        note = _("Every area is in workbook.xlsx.")
        if len(reliable) > 2 * _AT_EACH_END:
            ranking, note = reliable, joined(_("Only areas whose first indicator is not doubtful are ranked."), note)
        subheads = {0: _("The highest"), _AT_EACH_END: _("The lowest")}
    ranks = np.arange(1, len(ranking) + 1)
    if subheads:
        kept = np.r_[:_AT_EACH_END, -_AT_EACH_END:0]
        ranking, ranks = ranking[kept], ranks[kept]
    areas = ranking["area"].tolist()
    if len(comparison.areas) <= MOST_RANKED:
        areas += [area for area in range(len(comparison.areas)) if area not in areas]
    columns = [Column(_("Area"), [comparison.areas[area] for area in areas]), Column(_("Rank"), ranks, ",.0f")]
    periods = list(map(years_of, ranking["start"], ranking["end"]))
    if len(set(periods)) > 1:
        columns.append(Column(_("Data of"), periods))
    tables = [latest(comparison.best(headline)) for headline in headlines]
    tables = [table[np.isin(table["area"], areas)] for table in tables]
    one_sex = len(sexes_in(tables)) == 1
    for position, (headline, table) in enumerate(zip(headlines, tables, strict=True)):
        formatted = cells(headline, table, ["area", "sex"])
        sexes = sexes_in([table])
        for sex in sexes[:2] if position and len(sexes) == 3 else sexes:
            values = [formatted.get((area, sex)) for area in areas]
            head, group = (headline.label, "") if one_sex else (SEX_NAMES[sex], headline.label)
            columns.append(Column(head, values, NUMERIC, group=group))
        if position == 0 and len(sexes) == 1 and np.isfinite(ranking["lower"]).any():
            spans = [prose.span_between(headline, row.lower, row.upper) for row in rows_of(ranking)]
            columns.append(Column(_("90% interval"), spans, NUMERIC, group="" if one_sex else headline.label))
    case = joined(SEX_NAMES[ranking["sex"][0]] if one_sex else None, prose.span_of(ranking), by=", ")
    title = joined(_("Main indicators by area"), case, by=". ")
    order = _("Ranked by the first indicator, for {sex}.", sex=sexes_named([ranking["sex"][0]]))
    return Table(title, columns, joined(order, note, doubt_note(tables)), subheads=subheads)


def _over_time(
    context: ReportContext, headline: Headline, history: EstimateArray, areas: Sequence[int], sample: Message | None
) -> Iterator[Block]:
    names, sex = context.comparison.areas, SEX_NAMES[history["sex"][0]]
    panels = []
    intervals = (
        _("Vertical lines span the 90% interval, as far as the scale reaches.")
        if np.isfinite(history["upper"]).any()
        else None
    )
    ceiling = _HEADROOM * history["value"].max() * headline.per
    for area in areas:
        rows = history[history["area"] == area]
        values, lower, upper = (rows[name] * headline.per for name in ("value", "lower", "upper"))
        years, doubtful = (rows["start"] + rows["end"] + 1) / 2, rows["doubtful"]
        points = Points(
            years, values, "", (), doubtful, _("Doubtful"), joined=True, y_range=(lower, np.minimum(upper, ceiling))
        )
        note = joined(_("Each figure stands at the middle of the period of its data."), intervals, sample)
        layers = [*census_level(headline, vertical=False), points]
        panels.append(
            (names[area], Chart(headline.label, _("Year"), headline.label, layers, x_is_year=True, note=note))
        )
    title = joined(_("{indicator}, by area and period", indicator=headline.label), sex, by=". ")
    yield Figure("areas-over-time", title, panels)
    formatted = cells(headline, history, ["area", "round"])
    columns = [Column(_("Area"), [names[area] for area in areas])]
    for year, rows in list(split_by(history, "round"))[-_MOST_PERIODS:]:
        columns.append(Column(prose.span_of(rows), [formatted.get((area, year)) for area in areas], NUMERIC))
    notes = joined(sample, doubt_note([history]))
    yield Table(title, columns, notes if notes.values else None)


def _diagnostics(
    context: ReportContext, headline: Headline, sex: str, areas: Sequence[int], sample: Message | None
) -> Iterator[Figure]:
    """Draws, for each area, the first chart of the method that is free of doubt in the most areas."""
    comparison = context.comparison
    if context.few_areas:
        return  # each method's section shows them all
    table = latest(comparison.table(headline))
    table = table[table["basis"] != RECOMMENDED]
    reliable = {method: np.count_nonzero(~rows["doubtful"]) for method, rows in split_by(table, "method")}
    names = [comparison.areas[area] for area in areas]
    for run in (context.runs[method] for method in sorted(reliable, key=lambda method: -reliable[method])):
        of_the_sex = [area_result for area_result in last_cases(cases(run, names)) if area_result.sex == sex]
        if not of_the_sex or not context.exhibits(of_the_sex[0], Chart):
            continue
        panels = [
            (area_result.area, drawn[0])
            for area_result in of_the_sex
            if (drawn := context.exhibits(area_result, Chart))
        ]
        charts = with_common_rows(without_far_points([chart for _area, chart in panels]))
        panels = [(area, chart) for (area, _whole), chart in zip(panels, charts, strict=True)]
        title = joined(run.method.title, panels[0][1].title, SEX_NAMES[sex], by=". ")
        alike = of_like_size(charts)
        scope = _("Each area's last period.") if alike else _("Each area's last period, on its own scale.")
        yield Figure(
            "areas-diagnostics", title, panels, same_scales=alike, remark=joined(scope, sample, charts[0].note)
        )
        return
