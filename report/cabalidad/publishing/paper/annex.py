"""The annex: the formulas and worksheets of the methods that the conclusions rest on."""

import math
from collections.abc import Iterator
from dataclasses import replace

from cabalidad.common.tables import SEXES
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Column, Worksheet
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
        Section(
            sentences.title(grounds),
            list(_blocks(grounds, draft)),
            key=f"grounds-{grounds.run.method.id}-{grounds.source}",
        )
        for grounds in draft.conclusions.all(Grounds)
    ]
    others = _other_works(draft)
    opening = _("The methods that are only compared are described in their sources ({works}).", works=citation(others))
    return Section(_("Formulas and worksheets"), [*[Paragraph(opening)] * bool(others), *sections], key="annex")


def _blocks(grounds: Grounds, draft: Draft) -> Iterator[Block]:
    tables = list(_worksheets(grounds, draft))
    working = _("The working is in {tables}.", tables=mentioned(*tables)) if tables else None
    yield Paragraph(joined(sentences.origin(grounds), *sentences.intervals(grounds), working))
    if formula := sentences.formula(grounds):
        yield Formula(*formula)
    yield from tables


def _worksheets(grounds: Grounds, draft: Draft) -> Iterator[Table]:
    """Yields the worksheets of the sex that the paper leads with, or with `worksheets = "all"` those of every sex."""
    setting, context = draft.setting, draft.setting.context
    wanted = setting.study.settings.report.worksheets
    if wanted == "none":
        return
    for area_result in grounds.cases:
        period = area_result.result.case.period
        others = (setting.last_case(grounds.run.method.id, area_result.area, sex, period) for sex in SEXES)
        of_sexes = [result for result in others if result] if wanted == "all" else [area_result]
        most = None if wanted == "all" else 1
        sheets = [
            (result, sheet)
            for result in of_sexes
            for sheet in [sheet for sheet in context.exhibits(result, Worksheet) if sheet.place == "annex"][:most]
        ]
        yield from (
            replace(table, columns=[*filter(_has_values, table.columns)]) for table in tables_of(context, sheets)
        )


def _has_values(column: Column) -> bool:
    return not all(isinstance(value, float) and math.isnan(value) for value in column.values)


def references(draft: Draft) -> list[Reference]:
    return [*_works_relied_on(draft), *_other_works(draft)]


def _works_relied_on(draft: Draft) -> list[Reference]:
    return [work for grounds in draft.conclusions.all(Grounds) for work in grounds.references]


def _other_works(draft: Draft) -> list[Reference]:
    """Lists the original of every other method in the comparative table, from the earliest."""
    compared = [
        line.run
        for compared in draft.conclusions.all(MethodsCompared)
        for group in compared.groups
        for line in group.lines
    ]
    originals = dict.fromkeys(run.method.references[0] for run in compared if run.method.references)
    return sorted(
        (work for work in originals if work not in _works_relied_on(draft)), key=lambda work: work.year or 9999
    )
