"""The chapter of the figures to publish, and the corrected life table."""

from collections.abc import Iterator

from cabalidad.common.text import _
from cabalidad.common.topics import TOPICS
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.chapters import methods
from cabalidad.publishing.chapters.remarks import remarks
from cabalidad.publishing.document import Block, Link, Paragraph, Section
from cabalidad.publishing.material import Material, together_or_each


def recommended(material: Material) -> Section:
    runs = material.of_topic("synthesis")
    if len(runs) == 1:
        return Section(TOPICS["synthesis"], list(_blocks(material, runs[0])), key=runs[0].method.id)
    sections = [Section(run.method.title, list(_blocks(material, run)), key=run.method.id) for run in runs]
    return Section(TOPICS["synthesis"], sections)


def _blocks(material: Material, run: MethodRun) -> Iterator[Block]:
    shown = methods.featured_cases(material, run)
    lead = together_or_each(shown) if len(material.study.areas) <= methods.FEW_AREAS else []
    yield methods.idea(run, _("Formula and assumptions: {annex}.", annex=Link(methods.annex_key(run))))
    yield from methods.comments(material, lead, ("answer", "caveat"))
    if not lead and material.comparison.headlines:
        yield Paragraph(
            _(
                "The figures of each area are in {chapter}. Its diagnosis and corrected life table are in its own "
                "report, which --by-area or --area writes.",
                chapter=Link("areas"),
            )
        )
    yield from methods.comments(material, lead, ("reading",), _("How the figures were reached."))
    yield from remarks(material, run)
    tables = list(methods.body_tables(material, shown))
    figures = list(methods.figures(material, run, shown, None))
    yield from (*tables[:1], *figures, *tables[1:])
