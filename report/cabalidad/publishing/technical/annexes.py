"""The annexes of the methods that were not applied and of the works cited."""

from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.bibliography import bibliography
from cabalidad.publishing.document import Block, Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.remarks import with_titles
from cabalidad.publishing.wording import dedup_key


def not_applied(context: ReportContext) -> Section:
    groups: dict[str, tuple[Text, list[Text]]] = {}
    for run in (run for run in context.analysis.runs if not run.applied):
        lacks = with_titles(joined(*run.lacks), context)
        groups.setdefault(dedup_key(lacks), (lacks, []))[1].append(run.method.title)
    columns = [
        Column(_("Methods"), [joined(*titles, by="; ") for _lacks, titles in groups.values()]),
        Column(_("What they lack"), [lacks for lacks, _titles in groups.values()]),
    ]
    blocks: list[Block] = [
        Paragraph(_("With the data named here added to the study, the next report would include these methods.")),
        Table(_("Methods that the data did not allow"), columns, source=""),
    ]
    return Section(_("Methods not applied"), blocks if groups else [], key="not_applied")


def references(context: ReportContext) -> Section:
    works = bibliography(reference for run in context.runs for reference in run.method.references)
    return Section(_("References"), [works] if works.items else [])
