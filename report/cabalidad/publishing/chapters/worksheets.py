"""The annex of worksheets: as many as a reader can use."""

from collections.abc import Callable, Sequence

from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.chapters.methods import FEW_AREAS
from cabalidad.publishing.chapters.sheets import Sheets, cells_in, tables_of
from cabalidad.publishing.document import Block, Paragraph, Section
from cabalidad.publishing.material import Material, Shown, cases, last_cases, of_one_sex
from cabalidad.publishing.workbook import workbook_areas, workbook_scope

_MOST_CELLS = 2400
"""The selection narrows until it has fewer cells than this, or can narrow no more."""

Choose = Callable[[Sequence[Shown]], Sequence[Shown]]


def worksheets(material: Material) -> Section:
    title, areas = _("Worksheets"), material.study.areas
    wanted = material.study.settings.report.worksheets
    if wanted == "none" or not material.runs:
        return Section(title, [])
    if wanted == "selection" and len(areas) > FEW_AREAS:
        unprinted = _("The areas are too many for their worksheets to be printed here.")
        return Section(title, [Paragraph(joined(unprinted, workbook_scope(areas)))])
    for scope, choose, first_only in _selections(wanted):  # noqa: B007
        chosen = [(run, _sheets(material, run, choose, first_only, wanted == "all")) for run in material.runs]
        if sum(cells_in(sheets) for _run, sheets in chosen) <= _MOST_CELLS:
            break
    sections: list[Block] = [
        Section(run.method.title, list(tables_of(material, sheets))) for run, sheets in chosen if sheets
    ]
    return Section(title, [Paragraph(joined(scope, workbook_scope(areas))), *sections] if sections else [])


def _selections(wanted: str) -> list[tuple[Text | None, Choose, bool]]:
    if wanted == "all":
        return [(None, list, False)]

    def one_sex(several: Sequence[Shown]) -> Sequence[Shown]:
        return of_one_sex(last_cases(several))

    return [
        (_("This annex gives each method's working for its last period."), last_cases, False),
        (
            _("This annex gives each method's working for its last period, and for one sex or both together."),
            one_sex,
            False,
        ),
        (
            _("This annex gives each method's main worksheet for its last period, and for one sex or both together."),
            one_sex,
            True,
        ),
    ]


def _sheets(material: Material, run: MethodRun, choose: Choose, first_only: bool, everything: bool) -> Sheets:
    places = ("annex", "body") if everything else ("annex",)
    most = 1 if first_only and not material.configured(run) else None
    return [
        (shown, sheet)
        for shown in choose(cases(run, workbook_areas(material.study.areas)))
        for sheet in [each for each in material.exhibits(shown, Worksheet) if each.place in places][:most]
    ]
