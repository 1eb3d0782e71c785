"""The chapter of the estimates to publish, and the corrected life table."""

from collections.abc import Iterator

from cabalidad.common.text import _
from cabalidad.common.topics import TOPICS
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Block, CrossReference, Paragraph, Section, Typed
from cabalidad.publishing.report_context import ReportContext, cases, last_cases, without_repetition
from cabalidad.publishing.technical import methods
from cabalidad.publishing.technical.remarks import remarks
from cabalidad.publishing.technical.warnings import main_warnings
from cabalidad.synthesis.recommended.recommendation import Recommendation


def recommended(context: ReportContext) -> Section:
    runs = context.of_topic("synthesis")
    if len(runs) == 1:
        return Section(TOPICS["synthesis"], list(_blocks(context, runs[0])), key=runs[0].method.id)
    sections = [Section(run.method.title, list(_blocks(context, run)), key=run.method.id) for run in runs]
    return Section(TOPICS["synthesis"], sections)


def rule_used(run: MethodRun) -> Iterator[Block]:
    """Describes the rule for the annex. The balance of cohorts is described only if there were deaths to fit it to."""
    results = [result for result in run.results if isinstance(result, Recommendation)]
    if not results or any(result.corrected for result in results):
        yield methods.idea(run)
        yield from methods.formula_and_assumptions(run)
    if any(result.taken or not result.corrected for result in results):
        yield Paragraph(
            _(
                "A figure that rests on a single method is taken from the one best suited to it. Its 90% interval "
                "combines chance, a fixed allowance for that method's usual error, and the distance to other estimates "
                "of the same figure. The allowance is a judgement, and is not measured on these data."
            )
        )


def _blocks(context: ReportContext, run: MethodRun) -> Iterator[Block]:
    yield Paragraph(
        _(
            "The methods give many figures. Where the data allow it, this chapter recommends one for each question, "
            "with a 90% interval. The rule is described in {annex}.",
            annex=CrossReference(methods.annex_key(run)),
        )
    )
    by_area = [last_cases(cases(run, [area])) for area in context.study.areas if context.few_areas]
    for of_area in by_area:
        yield from methods.comments(context, without_repetition(of_area), ("answer", "caveat"))
    if warned := main_warnings(context):
        yield Paragraph(warned, "caution")
    if not by_area and context.main_headlines:
        yield Paragraph(
            _(
                "The figures of each area are in {chapter}. Its diagnosis and corrected life table are in its own "
                "report, which {every} or {one} writes.",
                every=Typed("--by-area"),
                one=Typed("--area"),
                chapter=CrossReference("areas"),
            )
        )
    lead = [area_result for of_area in by_area for area_result in without_repetition(of_area)]
    yield from methods.comments(context, lead, ("reading",), _("How the figures were reached."))
    yield from remarks(context, run)
    tables = [table for of_area in by_area for table in methods.body_tables(context, of_area)]
    figures = list(methods.figures(context, run, methods.featured_cases(context, run), None))
    yield from (*tables[:1], *figures, *tables[1:])
