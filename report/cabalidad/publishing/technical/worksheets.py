"""The annex of each method's formula, and of as many worksheets as a reader can use."""

from collections.abc import Callable, Sequence

from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Paragraph, Section
from cabalidad.publishing.report_context import AreaResult, ReportContext, cases, last_cases, of_one_sex
from cabalidad.publishing.sheets import Sheets, cells_in, tables_of
from cabalidad.publishing.technical.methods import annex_key, formula_and_assumptions, idea, outcome
from cabalidad.publishing.technical.recommended import rule_used
from cabalidad.publishing.technical.remarks import remarks
from cabalidad.publishing.workbook import workbook_areas, workbook_scope

_MOST_CELLS = 1600
"""The selection narrows until it has fewer cells than this, or can narrow no more."""

Choose = Callable[[Sequence[AreaResult]], Sequence[AreaResult]]


def working(context: ReportContext) -> Section:
    areas, wanted = context.study.areas, context.study.settings.report.worksheets
    runs = context.runs
    scope: Text | None = None
    sheets: list[Sheets] = [[] for _run in runs]
    if wanted == "selection" and not context.few_areas:
        scope = _("The areas are too many for their worksheets to be printed here.")
    elif wanted != "none":
        for scope, choose, first_only in _selections(wanted, context.one_area):  # noqa: B007
            sheets = [_sheets(context, run, choose, first_only, wanted == "all") for run in runs]
            if sum(map(cells_in, sheets)) <= _MOST_CELLS:
                break
    sections = [_section(context, run, of_method) for run, of_method in zip(runs, sheets, strict=True)]
    opening = Paragraph(joined(scope, workbook_scope(areas)))
    return Section(_("Formulas and worksheets"), [opening, *sections] if runs else [], key="working")


def _section(context: ReportContext, run: MethodRun, sheets: Sheets) -> Section:
    blocks = [*formula_and_assumptions(run)]
    if run.method.topic == "data_quality":  # its results are the exhibits of that chapter
        blocks = [idea(run), *blocks, *remarks(context, run)]
        return Section(run.method.title, [*blocks, *tables_of(context, sheets)], key=run.method.id)
    if run.method.topic == "synthesis":
        return Section(run.method.title, [*rule_used(run), *tables_of(context, sheets)], key=annex_key(run))
    if any(run is other for other in context.in_body(run.method.topic)):
        return Section(run.method.title, [*blocks, *tables_of(context, sheets)], key=annex_key(run))
    blocks = [idea(run), *blocks, *outcome(context, run, most_charts=int(context.few_areas))]
    return Section(run.method.title, [*blocks, *tables_of(context, sheets)], key=run.method.id)


def _selections(wanted: str, one_area: bool) -> list[tuple[Text | None, Choose, bool]]:
    """Lists ever narrower selections of worksheets.

    Each has the sentence that describes it, the function that picks its results, and whether only the first worksheet
    of each is taken.
    """
    if wanted == "all":
        return [(None, list, False)]

    def one_sex(area_results: Sequence[AreaResult]) -> Sequence[AreaResult]:
        return of_one_sex(last_cases(area_results))

    def one_case(area_results: Sequence[AreaResult]) -> Sequence[AreaResult]:
        return one_sex(area_results)[:1]

    narrowest = _(
        "This annex gives each method's main worksheet for its last period, for one area and one sex or both."
    )
    selections: list[tuple[Text | None, Choose, bool]] = [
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
    return selections if one_area else [*selections, (narrowest, one_case, True)]


def _sheets(context: ReportContext, run: MethodRun, choose: Choose, first_only: bool, everything: bool) -> Sheets:
    places = ("annex", "body") if everything else ("annex",)
    most = 1 if first_only and not context.configured(run) else None
    return [
        (area_result, sheet)
        for area_result in choose(cases(run, workbook_areas(context.study.areas)))
        for sheet in [exhibit for exhibit in context.exhibits(area_result, Worksheet) if exhibit.place in places][:most]
    ]
