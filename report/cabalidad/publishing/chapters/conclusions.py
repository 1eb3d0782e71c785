"""What was found, how far it can be trusted, and what would improve it."""

from collections import Counter
from collections.abc import Iterator

from cabalidad.common.findings import has_errors
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.headlines import COMPLETENESS
from cabalidad.publishing.chapters import prose
from cabalidad.publishing.chapters.areas import main_headlines
from cabalidad.publishing.chapters.headline_charts import estimated
from cabalidad.publishing.chapters.summary import RELATIVE_TO_CENSUS, answers_and_caveats
from cabalidad.publishing.document import Block, Bullets, Link, Section
from cabalidad.publishing.material import Material
from cabalidad.publishing.wording import distinct
from cabalidad.synthesis.comparison import latest

_MOST_INDICATORS = 6
_MOST_ASSUMPTIONS = 2
_MOST_TABLES_WANTED = 3


def conclusions(material: Material) -> Section:
    lists = [
        Bullets(list(_findings(material)), _("What the data show"), "numbered"),
        Bullets(distinct(_limits(material)), _("Limits")),
        Bullets(list(_next_steps(material)), _("What would improve the estimates")),
    ]
    blocks: list[Block] = [each for each in lists if each.items] if material.runs else []
    return Section(_("Conclusions and limits"), blocks, key="conclusions")


def _findings(material: Material) -> Iterator[Text]:
    comparison = material.comparison
    headlines = main_headlines(material, _MOST_INDICATORS)
    for headline in headlines:
        best = comparison.best(headline)
        if not material.one_area:
            yield prose.across_areas(comparison, headline, best)
            continue
        last = latest(best)
        others = estimated(material, headline)
        yield joined(
            prose.statement(headline, best),
            prose.interval(headline, last),
            prose.meaning(headline, best),
            prose.verdict(headline, others) if len(others) else None,
            prose.trend(headline, best),
        )
    if not headlines:
        yield from answers_and_caveats(material)[0]


def _limits(material: Material) -> Iterator[Text]:
    if has_errors(material.analysis.data_findings):
        yield _("Some series hold errors and were set aside ({chapter}).", chapter=Link("data_quality"))
    yield from answers_and_caveats(material)[1]
    if COMPLETENESS in material.comparison.headlines:
        yield RELATIVE_TO_CENSUS
    runs = material.runs
    doubted = sum(any((result.doubtful & ~result.failed).any() for result in run.results) for run in runs)
    if doubted:
        yield ngettext(
            "{count} method has doubtful results, marked †, which should not be quoted without their cautions.",
            "{count} methods have doubtful results, marked †, which should not be quoted without their cautions.",
            doubted,
        )
    texts = {each.template: each for run in runs for each in run.method.assumptions}
    shared = Counter(each.template for run in runs for each in run.method.assumptions)
    for template, count in shared.most_common(_MOST_ASSUMPTIONS):
        if count > 1:
            yield _(
                "{count} of the {total} methods share this assumption, and may err together if it fails: “{assumption}”",
                count=count,
                total=len(runs),
                assumption=texts[template],
            )


def _next_steps(material: Material) -> Iterator[Text]:
    study = material.study
    if has_errors(material.analysis.data_findings):
        yield _("Mending the errors in the data, and running the report again.")
    population = study.tables.get("population")
    if population and len(population.periods) == 1 and "deaths" in study.tables and "exposure" not in study.tables:
        yield _("A second census, which would allow methods that do not assume a stable population.")
    lacking = [set(run.method.needs.tables) - set(study.tables) for run in material.analysis.runs if not run.applied]
    wanted = Counter(next(iter(names)) for names in lacking if len(names) == 1)
    for name, count in wanted.most_common(_MOST_TABLES_WANTED):
        yield ngettext(
            "The table “{table}”, which {count} more method needs ({annex}).",
            "The table “{table}”, which {count} more methods need ({annex}).",
            count,
            table=TABLES[name].title,
            annex=Link("not_applied"),
        )
