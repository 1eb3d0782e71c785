"""A method's section, built from what the method declares."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Chart, Comment, Worksheet
from cabalidad.methods.framework.headlines import CORRECTION_FACTOR, COVERAGE_RATIO
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.bibliography import narrative_citation
from cabalidad.publishing.document import Block, CrossReference, Figure, Formula, Paragraph, Section
from cabalidad.publishing.report_context import (
    AreaResult,
    ReportContext,
    cases,
    last_cases,
    last_results,
    of_one_sex,
    together_or_each,
)
from cabalidad.publishing.sheets import tables_of
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.focus import of_like_size, with_common_rows, without_far_points
from cabalidad.publishing.technical.remarks import remarks, with_titles
from cabalidad.publishing.wording import dedup_key
from cabalidad.synthesis.estimate_arrays import consensus, latest, leading_sex, of_sex, sorted_by

_SAMPLE_AREAS = 3
SAMPLE_NOTE = _(
    "A method's graph shows three areas: those with its lowest, middle and highest figure, doubtful ones aside where "
    "possible, or the first three if it has no single figure."
)
_FEW_METHODS = 8
_MOST_CHARTS = 2
_SHORT_SHEET = 12
_FULL_PARAGRAPH = 350
"""The length, in letters, after which a new paragraph is begun."""


def method_section(context: ReportContext, run: MethodRun, said: Collection[str] = ()) -> Section:
    """Writes a method's section for the body.

    `said` holds the `dedup_key` of each remark that the chapter has already made.
    """
    working = _("Formula and assumptions: {annex}.", annex=CrossReference(annex_key(run)))
    blocks = [idea(run, working), *outcome(context, run, _most_charts(context, run), said)]
    return Section(run.method.title, blocks, key=run.method.id)


def annex_key(run: MethodRun) -> str:
    return f"working of {run.method.id}"


def idea(run: MethodRun, then: Text | None = None) -> Paragraph:
    works = [narrative_citation(reference) for reference in run.method.references]
    return Paragraph(joined(run.method.idea, _("After {works}.", works=works) if works else None, then))


def formula_and_assumptions(run: MethodRun) -> Iterator[Block]:
    if run.method.formula:
        yield Formula(run.method.formula, run.method.symbols)
    # The assumptions are about the data, which a table drawn from a model alone does not read.
    if run.method.assumptions and any(result.case.sources for result in run.results):
        yield Paragraph(joined(*run.method.assumptions), "small", _("Assumptions."))


def outcome(
    context: ReportContext, run: MethodRun, most_charts: int | None, said: Collection[str] = ()
) -> Iterator[Block]:
    featured = featured_cases(context, run)
    yield from _results(context, run)
    commented = together_or_each(featured) if context.few_areas else []
    if len(context.runs) > _FEW_METHODS:
        commented = [result for result in commented if result.area == commented[0].area]
    yield from comments(context, commented)
    told = {dedup_key(comment.text) for result in commented for comment in context.exhibits(result, Comment)}
    yield from remarks(context, run, said, told)
    yield from figures(context, run, featured, most_charts)
    yield from body_tables(context, featured)


def featured_cases(context: ReportContext, run: MethodRun) -> list[AreaResult]:
    """Picks the results to show: the last period of each sex.

    With several areas one sex is shown, and with many, only the areas with the lowest, middle and highest estimate.
    """
    if context.one_area:
        return last_cases(cases(run, context.study.areas))
    comparison, areas = context.comparison, context.study.areas
    tables = (
        comparison.table(headline, [run.method])
        for headline in comparison.headlines
        if headline in run.method.headlines[:1]
    )
    table = next((latest(table) for table in tables if len(table)), None)
    if context.few_areas:
        return of_one_sex(last_cases(cases(run, areas)))
    if table is None:
        having = [area for result in run.results for area in result.areas[~result.failed][:_SAMPLE_AREAS]]
        return of_one_sex(last_cases(cases(run, list(dict.fromkeys(having))[:_SAMPLE_AREAS])))
    sex = leading_sex(table)
    candidates = of_sex(table, sex)
    candidates = candidates[~candidates["doubtful"]] if (~candidates["doubtful"]).sum() >= _SAMPLE_AREAS else candidates
    chosen = spread_out(sorted_by(candidates, "value")["area"].tolist(), _SAMPLE_AREAS)
    return [
        area_result for area_result in last_cases(cases(run, [areas[at] for at in chosen])) if area_result.sex == sex
    ]


def spread_out(ranked: Sequence[int], count: int) -> list[int]:
    """Picks the first, the last, and others at even steps between them."""
    return list(dict.fromkeys(ranked[at] for at in np.linspace(0, len(ranked) - 1, count).round().astype(int)))


def _results(context: ReportContext, run: MethodRun) -> Iterator[Paragraph]:
    comparison = context.comparison
    known = comparison.headlines
    tables = [
        (headline, comparison.table(headline, [run.method]))
        for headline in run.method.headlines
        if headline in known
        and headline is not CORRECTION_FACTOR
        and (headline is not COVERAGE_RATIO or _compares_censuses(run))
    ]
    sentences: list[Text] = []
    for headline, table in [(headline, table) for headline, table in tables if len(table)][:2]:
        best = consensus(table)
        if not context.one_area:
            yield Paragraph(prose.across_areas(context, headline, best), head=_("Result."))
            return
        best = latest(best)
        period = prose.span_of(best)
        label = joined(headline.label, _("(data of {period})", period=period) if period and not sentences else None)
        sentences.append(
            joined(label, ": ", prose.by_sex(headline, best, prose.of_one_sex_only(comparison)), ".", by="")
        )
    if sentences:
        yield Paragraph(joined(*sentences, _reference_date(run)), head=_("Result."))


def _compares_censuses(run: MethodRun) -> bool:
    return any(series.kind.name == "population" for result in last_results(run) for series in result.case.sources)


def _reference_date(run: MethodRun) -> Text | None:
    """Says when one area's last result refers to, if that is well before its data were collected."""
    dated = [(result.get("reference_date")[0], result.case.period.start.year) for result in last_results(run)]
    years = sorted({int(date) for date, collected in dated if date < collected - 1})
    return _("That refers to about {years}.", years=years) if years else None


def comments(
    context: ReportContext, area_results: Sequence[AreaResult], roles: Sequence[str] = (), head: Text | None = None
) -> Iterator[Paragraph]:
    """Yields a method's comments, case by case.

    What has been said of an area is not said again, nor is a sentence that holds no number.
    """
    by_area: dict[str, set[str]] = {}
    general: set[str] = set()
    for area_result in area_results:
        paragraphs: list[list[Text]] = []
        for comment in context.exhibits(area_result, Comment):
            stock = comment.role == "reading" and not comment.text.values and not roles
            said = general if stock else by_area.setdefault(area_result.area, set())
            if (not roles or comment.role in roles) and dedup_key(comment.text) not in said:
                said.add(dedup_key(comment.text))
                if not paragraphs or len(dedup_key(joined(*paragraphs[-1]))) > _FULL_PARAGRAPH:
                    paragraphs.append([])
                paragraphs[-1].append(with_titles(comment.text, context))
        case = joined(context.name(area_result), ".", by="") if len(area_results) > 1 or not head else None
        for at, texts in enumerate(paragraphs):
            yield Paragraph(
                joined(*texts), head=None if at else joined(head if area_result is area_results[0] else None, case)
            )


def body_tables(context: ReportContext, area_results: Sequence[AreaResult]) -> Iterator[Block]:
    if context.few_areas:
        sheets = [
            (area_result, sheet) for area_result in area_results for sheet in context.exhibits(area_result, Worksheet)
        ]
        yield from tables_of(context, [sheet for sheet in sheets if _wanted_in_body(*sheet, area_results)])


def _wanted_in_body(area_result: AreaResult, sheet: Worksheet, area_results: Sequence[AreaResult]) -> bool:
    """Tells whether a worksheet goes in the body.

    One with words is not repeated for each sex, nor a long one for their sum.
    """
    if sheet.place != "body":
        return False
    if not all(column.format or isinstance(column.values, np.ndarray) for column in sheet.columns[1:]):
        return area_result in together_or_each([result for result in area_results if result.area == area_result.area])
    each_sex = {"female", "male"} <= {result.sex for result in area_results}
    return not (area_result.sex == "both" and each_sex and len(sheet.columns[0].values) > _SHORT_SHEET)


def _most_charts(context: ReportContext, run: MethodRun) -> int | None:
    if len(context.runs) <= _FEW_METHODS or context.configured(run):
        return None
    return _MOST_CHARTS if context.few_areas else 1


def figures(
    context: ReportContext, run: MethodRun, area_results: Sequence[AreaResult], most: int | None
) -> Iterator[Figure]:
    if context.one_area and len(area_results) == 1:  # one sex leaves room for the earlier periods
        area_results = cases(run, context.study.areas)[-3:]
    return islice(figures_of(context, run, area_results), most)


def figures_of(context: ReportContext, run: MethodRun, area_results: Sequence[AreaResult]) -> Iterator[Figure]:
    """Makes a figure of each kind of chart that the method draws, with a panel for each case."""
    panels: dict[tuple[str, int], list[tuple[AreaResult, Chart]]] = {}
    for area_result in area_results:
        charts = context.exhibits(area_result, Chart)
        for at, chart in enumerate(charts):
            earlier = sum(other.title.template == chart.title.template for other in charts[:at])
            panels.setdefault((chart.title.template, earlier), []).append((area_result, chart))
    for position, group in enumerate(panels.values(), start=1):
        first, charts = group[0][0], with_common_rows(without_far_points([chart for _area_result, chart in group]))
        differing = [
            part for part in ("area", "sex", "period") if len({getattr(result, part) for result, _ in group}) > 1
        ]
        common = [part for part in ("area", "sex", "period") if part not in differing]
        case = _case_named(context, first, common, charts[0])
        yield Figure(
            run.method.id + (f"-{position}" if position > 1 else ""),
            joined(group[0][1].title, case if dedup_key(case) else None, by=". "),
            [
                (context.name(area_result, *differing) if differing else "", chart)
                for (area_result, _chart), chart in zip(group, charts, strict=True)
            ],
            same_scales=context.one_area or of_like_size(charts),
        )


def _case_named(context: ReportContext, area_result: AreaResult, parts: Sequence[str], chart: Chart) -> Text | None:
    """Names the case in a figure's title.

    A chart over the years has dates of its own, so the period is called that of the data.
    """
    if not (chart.x_is_year and "period" in parts):
        return context.name(area_result, *parts) if parts else None
    others = [part for part in parts if part != "period"]
    return joined(
        context.name(area_result, *others) if others else None, _("(data of {period})", period=area_result.period)
    )
