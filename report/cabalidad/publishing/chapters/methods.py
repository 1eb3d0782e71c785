"""A chapter per topic and a section per method, built from what each method declares."""

from collections.abc import Iterator, Sequence

from cabalidad.common.findings import fold
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, Words, _, joined
from cabalidad.common.topics import TOPICS
from cabalidad.methods.framework.exhibits import Chart, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.chapters.comparison import headline_table
from cabalidad.publishing.chapters.options import options_table
from cabalidad.publishing.document import Block, Bullets, Figure, Formula, Paragraph, Section, Table
from cabalidad.publishing.wording import case_name, citation, where_found
from cabalidad.synthesis.analysis import Analysis
from cabalidad.synthesis.comparison import headline_figures

Shown = Sequence[tuple[Result, Exhibit]]


def method_chapters(analysis: Analysis) -> Iterator[Section]:
    for topic, title in TOPICS.items():
        runs = [run for run in analysis.applied if run.method.topic == topic]
        yield Section(title, [Section(run.method.title, list(_blocks(run))) for run in runs])


def _blocks(run: MethodRun) -> Iterator[Block]:
    method = run.method
    yield Paragraph(joined(method.idea, _("After {works}.", works=[citation(each) for each in method.references])))
    yield Formula(method.formula, method.symbols)
    yield Bullets(method.assumptions, _("The method assumes that"))
    figures = headline_figures([run])
    if figures and (table := headline_table(_("{method}: results", method=method.title), figures)):
        yield table
    yield from _remarks(run)
    if len(run.study.areas) > 1:
        yield options_table(run)
        yield Paragraph(_("The figures of each area are in estimates.csv."), "small")
        return
    shown = [(result, each) for result in run.results if not result.failed[0] for each in result.exhibits(0)]
    comments = [joined(case_name(result, 0), each.text, by=": ") for result, each in shown if isinstance(each, Comment)]
    if comments:
        yield Bullets(comments, _("Reading the result"))
    yield options_table(run)
    yield from _figures(method.id, shown)
    for result, sheet in shown:
        if isinstance(sheet, Worksheet) and sheet.place != "workbook":
            yield Table(joined(sheet.title, case_name(result, 0), by=". "), sheet.columns, sheet.note)


def _remarks(run: MethodRun) -> Iterator[Bullets]:
    cautions: list[Text] = []
    notes: list[Text] = []
    for group in fold(run.findings()):
        (notes if group[0].severity == "note" else cautions).append(joined(where_found(group), group[0].seen, by=": "))
    if cautions:
        yield Bullets(cautions, _("Cautions"), "caution")
    if notes:
        yield Bullets(notes, _("Notes"))


def _figures(method_id: str, shown: Shown) -> Iterator[Figure]:
    panels: dict[tuple[str, str], list[tuple[Words, Chart]]] = {}
    for result, chart in shown:
        if isinstance(chart, Chart):
            panels.setdefault((chart.title.template, result.case.period.short), []).append(
                (SEX_NAMES[result.case.sex], chart)
            )
    for position, ((_template, period), charts) in enumerate(panels.items(), start=1):
        yield Figure(f"{method_id}-{position}", joined(charts[0][1].title, period, by=", "), charts)
