"""The annex: the formulas and worksheets of the methods that the conclusions rest on."""

from collections.abc import Iterator

from cabalidad.common.tables import SEXES
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.methods.framework.method import Reference
from cabalidad.publishing.bibliography import citation
from cabalidad.publishing.conclusions.comparison import MethodsCompared
from cabalidad.publishing.conclusions.grounds import Grounds
from cabalidad.publishing.document import Block, Formula, Paragraph, Section, Table
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.sentences import grounds as sentences
from cabalidad.publishing.paper.voice import mentioned
from cabalidad.publishing.sheets import tables_of


def annex(draft: Draft) -> Section:
    sections = [
        Section(sentences.title(each), list(_blocks(each, draft)), key=f"grounds-{each.run.method.id}-{each.source}")
        for each in draft.found.all(Grounds)
    ]
    return Section(_("Formulas and worksheets"), sections, key="annex")


def _blocks(found: Grounds, draft: Draft) -> Iterator[Block]:
    tables = list(_worksheets(found, draft))
    working = _("The working is in {tables}.", tables=mentioned(*tables)) if tables else None
    idea = _("{idea:unended} ({sources}).", idea=sentences.idea(found), sources=citation(found.references))
    yield Paragraph(joined(idea, *sentences.intervals(found), working))
    if formula := sentences.formula(found):
        yield Formula(*formula)
    yield from tables


def _worksheets(found: Grounds, draft: Draft) -> Iterator[Table]:
    """By default those of the sex that the paper leads with. With `worksheets = "all"`, those of every sex."""
    setting, material = draft.setting, draft.setting.material
    wanted = setting.study.settings.report.worksheets
    if wanted == "none":
        return
    for shown in found.cases:
        period = shown.result.case.period
        others = (setting.last_case(found.run.method.id, shown.area, sex, period) for sex in SEXES)
        several = [each for each in others if each] if wanted == "all" else [shown]
        most = None if wanted == "all" else 1
        sheets = [
            (each, sheet)
            for each in several
            for sheet in [sheet for sheet in material.exhibits(each, Worksheet) if sheet.place == "annex"][:most]
        ]
        yield from tables_of(material, sheets)


def references(draft: Draft) -> list[Reference]:
    """Lists the sources of the annex, and the original of every method in the comparative table."""
    compared = [line.run for each in draft.found.all(MethodsCompared) for group in each.groups for line in group.lines]
    originals = [run.method.references[0] for run in compared if run.method.references]
    return [*(work for each in draft.found.all(Grounds) for work in each.references), *originals]
