"""One area across its censuses, as in Mina's Cuadros 6 to 9."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, _, joined
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Layer, Points
from cabalidad.methods.framework.headlines import CORRECTION_FACTOR, Headline
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Block, CrossReference, Figure, Paragraph, Section, Table
from cabalidad.publishing.report_context import AreaResult, ReportContext, cases, together_or_each
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.headline_charts import census_level
from cabalidad.publishing.technical.headline_tables import cells, doubt_note, method_link, sexes_in
from cabalidad.publishing.wording import NUMERIC, dedup_key, years_of
from cabalidad.synthesis.estimate_arrays import EstimateArray, consensus, leading_sex, of_sex, sorted_by, split_by

_MOST_INDICATORS = 3
_MOST_PERIODS = 8
_MOST_LINES = 6
_MOST_CELLS = 1200
_FEWEST_PERIODS_DRAWN = 3
_MOST_AGES = 22


def over_time(context: ReportContext) -> list[Block]:
    """Gives the section on the main indicators over time, for the methods that have several periods."""
    comparison = context.comparison
    blocks: list[Block] = []
    repeated = {}
    for headline in comparison.headlines:
        table = comparison.table(headline)
        methods = [
            method
            for method, estimates in split_by(table, "method")
            if _changes(estimates) and _has_new_data(context.runs[method])
        ]
        table = table[np.isin(table["method"], methods)]
        if len(table) and headline is not CORRECTION_FACTOR:
            repeated[headline] = table[np.isin(table["period"], np.unique(table["period"])[-_MOST_PERIODS:])]
    for headline, estimates in list(repeated.items())[:_MOST_INDICATORS]:
        by_period = _methods_by_period(context, headline, estimates)
        text = joined(prose.trend(headline, consensus(estimates)), _("See {table}.", table=CrossReference(by_period)))
        blocks += [Paragraph(text, head=joined(headline.label, ".", by="")), by_period]
        if len(np.unique(estimates["round"])) >= _FEWEST_PERIODS_DRAWN:
            blocks.append(_lines_over_time(context, headline, estimates))
    if not blocks:
        return []
    warning = _(
        "A change from one period to the next may be real, or may come from a change in the quality of the data."
    )
    return [Section(_("Change over time"), [Paragraph(warning), *blocks])]


def _changes(estimates: EstimateArray) -> bool:
    estimates = of_sex(estimates, leading_sex(estimates))
    return bool(np.ptp(estimates["round"]) and np.ptp(estimates["value"]))


def _has_new_data(run: MethodRun) -> bool:
    """Tells whether a method's periods rest on different data.

    Two censuses that share their deaths, or their growth rate, give a method two estimates but measure no change.
    """
    by_sex: dict[str, set[frozenset[tuple[str, Period]]]] = {}
    for result in run.results:
        read = frozenset((series.kind.name, series.period) for series in result.sources)
        deaths = frozenset(source for source in read if source[0] == "deaths")
        by_sex.setdefault(result.case.sex, set()).add(deaths or read)
    return any(len(different) > 1 for different in by_sex.values())


def _apart_or_together(table: EstimateArray) -> list[str]:
    sexes = sexes_in([table])
    return sexes[:2] if len(sexes) == 3 else sexes


def _methods_by_period(context: ReportContext, headline: Headline, table: EstimateArray) -> Table:
    periods = dict.fromkeys(sorted_by(table, "period")[["start", "end"]].tolist())
    formatted = cells(headline, table, ["sex", "method", "start", "end"])
    keys: list[tuple[str, int]] = []
    subheads = {}
    for sex in _apart_or_together(table):
        subheads[len(keys)] = SEX_NAMES[sex]
        keys += [(sex, method) for method in np.unique(of_sex(table, sex)["method"])]
    columns = [Column(_("Sex and method"), [method_link(context, method) for _sex, method in keys])]
    columns += [Column(years_of(*years), [formatted.get((*key, *years)) for key in keys], NUMERIC) for years in periods]
    title = _("{indicator}, by method and period", indicator=headline.label)
    return Table(title, columns, doubt_note([table]), subheads=subheads)


def _lines_over_time(context: ReportContext, headline: Headline, table: EstimateArray) -> Figure:
    comparison = context.comparison
    by_method = dict(split_by(table, "method"))
    standing = {
        method: (estimates["basis"][0], estimates["doubtful"].mean()) for method, estimates in by_method.items()
    }
    methods = sorted(standing, key=standing.__getitem__)[:_MOST_LINES]
    note = _("Each figure stands at the middle of the period of its data.")
    panels = []
    for sex in _apart_or_together(table):
        layers: list[Layer] = census_level(headline, vertical=False)
        for method in methods:
            estimates = sorted_by(of_sex(by_method[method], sex), "period")
            years = [comparison.periods[period].middle for period in estimates["period"]]
            values, doubtful = estimates["value"] * headline.per, estimates["doubtful"]
            layers.append(Points(years, values, comparison.methods[method].title, (), doubtful, _("Doubtful"), True))
        panels.append(
            (SEX_NAMES[sex], Chart(headline.label, _("Year"), headline.label, layers, x_is_year=True, note=note))
        )
    title = _("{indicator}, over time", indicator=headline.label)
    return Figure(f"series-{headline.indicator}{headline.age}", title, panels)


def series_by_age(context: ReportContext) -> Section:
    """Writes the annex of the values behind each method's first chart, with the censuses side by side."""
    blocks: list[Block] = []
    room = _MOST_CELLS
    runs = [
        run
        for run in context.runs
        if run.method.topic in ("death_registration", "adult_mortality") and _has_new_data(run)
    ]
    for run in sorted(runs, key=lambda run: not context.configured(run)) if context.one_area else ():
        area_results = together_or_each(cases(run, context.study.areas))
        for sex in dict.fromkeys(area_result.sex for area_result in area_results):
            by_period = [area_result for area_result in area_results if area_result.sex == sex][-_MOST_PERIODS:]
            table = _by_age(context, run.method.title, by_period) if len(by_period) > 1 else None
            if table and (size := sum(len(column.values) for column in table.columns)) <= room:
                room -= size
                blocks.append(table)
    opening = Paragraph(
        _(
            "These tables set side by side, for each period, the values that the methods plot. A pattern that "
            "returns at every census points to a lasting fault of the data, and not to chance."
        )
    )
    wanted = blocks and context.study.settings.report.worksheets != "none"
    return Section(_("Series by age across censuses"), [opening, *blocks] if wanted else [])


def _by_age(context: ReportContext, method: Message, area_results: Sequence[AreaResult]) -> Table | None:
    charts = [
        (area_result, drawn[0]) for area_result in area_results if (drawn := context.exhibits(area_result, Chart))
    ]
    series = [(area_result.period, head, values) for area_result, chart in charts for head, values in _plotted(chart)]
    ages = sorted({age for _period, _head, values in series for age in values})
    if len({period for period, _head, _values in series}) < 2 or len(ages) > _MOST_AGES:
        return None
    columns = [Column(AGE, ages, "g")]
    for period, head, values in series:
        alike = [
            value
            for _period, other, by_period in series
            if dedup_key(other) == dedup_key(head)
            for value in by_period.values()
        ]
        typical = np.median(np.abs(np.nan_to_num(alike)))
        spec = ",.0f" if typical >= 1000 else ".1f" if typical >= 20 else ".3f" if typical >= 0.2 else ".4f"
        columns.append(Column(head, [values.get(age) for age in ages], spec, group=period))
    title = joined(method, charts[-1][1].title, SEX_NAMES[area_results[0].sex], by=". ")
    return Table(title, columns)


def _plotted(chart: Chart) -> Iterator[tuple[Message, dict[float, float]]]:
    """Yields each series of a chart that runs by age, either along its axis or in the tags of its points."""
    layers = [layer for layer in chart.layers if isinstance(layer, Points | Curve) and len(layer.x) > 2]
    for layer in layers:
        x, y = np.asarray(layer.x, dtype=float), np.asarray(layer.y, dtype=float)
        if dedup_key(chart.x_label) == dedup_key(AGE):
            # The label of points that may be left out of a fit tells which are used, and not what they measure.
            labelled = len(layers) > 1 and not (isinstance(layer, Points) and layer.hollow_label)
            yield layer.label if labelled else chart.y_label, dict(zip(x, y, strict=True))
        elif isinstance(layer, Points) and len(layer.tags) and all(tag.isdigit() for tag in layer.tags):
            yield chart.x_label, dict(zip(map(float, layer.tags), x, strict=True))
            yield chart.y_label, dict(zip(map(float, layer.tags), y, strict=True))
