"""What was found, how far it can be trusted, and what would improve it."""

from collections import Counter
from collections.abc import Iterator

from cabalidad.common.findings import has_errors
from cabalidad.common.tables import SEX_NAMES, TABLES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.publishing.document import Block, Bullets, CrossReference, Section
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.answers import answers, caveats
from cabalidad.publishing.technical.warnings import main_warnings, repairs
from cabalidad.publishing.wording import distinct, labelled
from cabalidad.synthesis.estimate_arrays import latest
from cabalidad.synthesis.verdict import WITHOUT_FIT, tally

_MOST_INDICATORS = 5
_MOST_ASSUMPTIONS = 2
_MOST_TABLES_WANTED = 3


def conclusions(context: ReportContext) -> Section:
    lists = [
        Bullets(list(_findings(context)), _("What the data show"), "numbered"),
        Bullets(distinct(_limits(context)), _("Limits")),
        Bullets(list(_next_steps(context)), _("What would improve the estimates")),
    ]
    blocks: list[Block] = [bullets for bullets in lists if bullets.items] if context.runs else []
    return Section(_("Conclusions and limits"), blocks, key="conclusions")


def _findings(context: ReportContext) -> Iterator[Text]:
    comparison = context.comparison
    headlines = context.leading_headlines[: _MOST_INDICATORS + 1]
    expectancies = [headline for headline in headlines if headline.indicator == "e"]
    headlines = [headline for headline in headlines if headline not in expectancies[1:]][:_MOST_INDICATORS]
    if not headlines:
        yield from (joined(paragraph.head, paragraph.text) for paragraph in answers(context))
        return
    yield from _verdict(context)
    if not context.one_area:
        yield from (prose.across_areas(context, headline, comparison.best(headline)) for headline in headlines)
    else:
        for headline, statement in prose.statements(comparison, headlines):
            best, others = comparison.best(headline), context.comparison.estimated(headline)
            yield joined(
                statement,
                prose.interval(headline, latest(best)),
                prose.trend(headline, best),
                None if context.unmeasurable else prose.meaning(headline, best),
                prose.verdict(headline, others) if len(others) and headline is headlines[0] else None,
            )


def _verdict(context: ReportContext) -> Iterator[Text]:
    """Yields the verdicts that conclude the report.

    A study that allows no fit has its verdict on the first page, and no conclusion to draw from it.
    """
    if all(verdicts[0].obstacle in WITHOUT_FIT for verdicts in context.verdicts.values()):
        return
    if not context.one_area:
        yield tally(context.verdicts)
        return
    (verdicts,) = context.verdicts.values()
    for verdict in verdicts[:1] if verdicts[0].sex == "both" else verdicts:
        name = SEX_NAMES[verdict.sex] if verdict.sex != "both" else None
        sentences = joined(verdict.sentence, prose.consequence(verdict))
        yield labelled(name, sentences) if name else sentences


def _limits(context: ReportContext) -> Iterator[Text]:
    if has_errors(context.analysis.data_findings):
        yield _("Some series hold errors and were set aside ({chapter}).", chapter=CrossReference("data_quality"))
    yield from filter(None, (main_warnings(context), repairs(context)))
    yield from caveats(context)
    runs = context.runs
    doubted = sum(any((result.doubtful & ~result.failed).any() for result in run.results) for run in runs)
    if doubted:
        yield ngettext(
            "Some results of one method are doubtful (†), and should not be quoted without their cautions.",
            "Some results of {count} methods are doubtful (†), and should not be quoted without their cautions.",
            doubted,
        )
    texts = {assumption.template: assumption for run in runs for assumption in run.method.assumptions}
    shared = Counter(assumption.template for run in runs for assumption in run.method.assumptions)
    common = [
        _("“{assumption}” ({count} of {total} methods)", assumption=texts[template], count=count, total=len(runs))
        for template, count in shared.most_common(_MOST_ASSUMPTIONS)
        if count > 1
    ]
    if common:
        yield _("Methods may err together when an assumption that they share fails, above all: {list}.", list=common)


def _next_steps(context: ReportContext) -> Iterator[Text]:
    study = context.study
    if has_errors(context.analysis.data_findings):
        yield _("Mending the errors in the data, and running the report again.")
    population = study.tables.get("population")
    if population and len(population.periods) == 1 and "deaths" in study.tables and "exposure" not in study.tables:
        yield _("A second census, which would allow methods that do not assume a stable population.")
    lacking = [set(run.method.needs.tables) - set(study.tables) for run in context.analysis.runs if not run.applied]
    wanted = Counter(next(iter(names)) for names in lacking if len(names) == 1)
    for name, count in wanted.most_common(_MOST_TABLES_WANTED):
        yield ngettext(
            "The table “{table}”, which one more method needs ({annex}).",
            "The table “{table}”, which {count} more methods need ({annex}).",
            count,
            table=TABLES[name].title,
            annex=CrossReference("not_applied"),
        )
