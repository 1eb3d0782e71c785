"""The third step: the findings by gravity, each leading to its cells or its graph."""

from dataclasses import replace

from flask import Blueprint, redirect, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from cabalidad.app.finding_graphs import graphs_of, has_graph
from cabalidad.app.pages.reading import sources_of
from cabalidad.app.rendering import one_at_a_time, page, page_language, unsettled, workspace
from cabalidad.common.findings import SEVERITIES, fold
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.wording import count_findings, where_found
from cabalidad.reading.excerpts import rows_around
from cabalidad.reading.file_settings import settings_for
from cabalidad.reading.read_context import place_name

routes = Blueprint("checks", __name__, url_prefix="/checks")

_MOST_OTHERS_LISTED = 60


@routes.get("")
@one_at_a_time
def show() -> str:
    findings = workspace().snapshot().findings
    return page(
        "checks",
        groups=list(enumerate(fold(findings))),
        has_graph=has_graph,
        **unsettled(),
        counts=count_findings(findings),
        severities=SEVERITIES,
        where_found=where_found,
    )


@routes.get("/<int:kind>/<int:case>")
@one_at_a_time
def finding(kind: int, case: int) -> ResponseReturnValue:
    """Shows one case of one kind of finding, by their positions in the list."""
    snapshot = workspace().snapshot()
    groups = fold(snapshot.findings)
    if kind >= len(groups) or case >= len(groups[kind]):  # the data have changed since the link was made
        return redirect(url_for(".show"))
    shown = groups[kind][case]
    sources = sources_of(snapshot)
    source = next((source for source in sources if place_name(source.file, source.sheet) == shown.file), None)
    excerpt = None
    if source and source.account and shown.row is not None:  # a file of records has no sheet in the account
        file = next(file for file in snapshot.study.files if file.name == source.file)
        excerpt = rows_around(file, settings_for(file.name, snapshot.study.settings.files), source.sheet, shown.row)
    first_listed = max(0, case - _MOST_OTHERS_LISTED // 2)
    return page(
        "finding",
        finding=shown,
        kind=kind,
        case=case,
        count=len(groups[kind]),
        others=list(enumerate(groups[kind]))[first_listed : first_listed + _MOST_OTHERS_LISTED],
        source=source,
        # Advice that quotes study.toml gives way to the choices on the file's own page.
        explanation=(replace(shown, advice=None) if shown.lines else shown).explanation,
        excerpt=excerpt,
        graphs=[(figure, Markup(draw_figure(figure, page_language()))) for figure in graphs_of(shown, snapshot.study)],
        severities=SEVERITIES,
        where_found=where_found,
    )
