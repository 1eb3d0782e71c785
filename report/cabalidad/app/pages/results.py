"""The fourth step: the verdict, the comparison of methods, and the choice of what to adopt."""

from typing import Any

from flask import Blueprint, request, url_for
from werkzeug import Response

from cabalidad.app.pages.fitting import FITTED_METHODS
from cabalidad.app.rendering import go_to, one_at_a_time, page, page_language, tell, unsettled, workspace
from cabalidad.common.errors import UsageError
from cabalidad.common.options import choices_of
from cabalidad.common.text import _
from cabalidad.publishing.document import Table
from cabalidad.publishing.html import render_blocks
from cabalidad.publishing.paper.exhibits.methods import COMPARATIVE_TABLE
from cabalidad.publishing.paper.outline import paper
from cabalidad.synthesis.recommended.options import AdultMethod

routes = Blueprint("results", __name__, url_prefix="/results")

_OPTIONS = ("method", "completeness", "completeness_range", "reason")


@routes.get("")
@one_at_a_time
def show() -> str:
    """The summary and the table are those of the paper, so that the page never says anything else."""
    context, translate = workspace().snapshot().report_context, page_language()
    document = paper(context)
    tables = [block for block in document.blocks() if isinstance(block, Table) and block.name == COMPARATIVE_TABLE]
    applied = {run.method.id: run.method.title for run in context.runs}
    runs, configured = {run.method.id: run for run in context.analysis.runs}, context.study.settings.methods
    return page(
        "results",
        summary=render_blocks(document, document.summary.blocks, translate),
        comparison=render_blocks(document, tables, translate),
        several_areas=len(context.study.areas) > 1,
        crashes=[*context.analysis.crashes, *context.crashes.values()],
        # One that fails with the ages chosen must stay, or they could not be chosen again.
        fitted={
            name: runs[name].method.title
            for name in FITTED_METHODS
            if name in applied or (name in configured and runs[name].results)
        },
        **unsettled(),
        adoptable={name: applied[name] for name in choices_of(AdultMethod) if name in applied},
        has_completeness=any(verdict.kind != "not_measurable" for verdict in context.analysis.verdicts),
        not_applied=[run for run in runs.values() if not run.applied],
        **_adoption_as_typed(context.study.settings.methods.get("recommended", {})),
    )


@routes.post("/adopt")
@one_at_a_time
def adopt() -> Response:
    form = request.form
    options: dict[str, Any] = dict.fromkeys(_OPTIONS)
    if form["basis"] == "method":
        options["method"] = form["method"]
    elif form["basis"] == "own":
        options["completeness"] = _share(form["completeness"])
        if form["lower"] or form["upper"]:
            options["completeness_range"] = [_share(form["lower"]), _share(form["upper"])]
            if not options["completeness_range"][0] <= options["completeness"] <= options["completeness_range"][1]:
                raise UsageError(_("The completeness must lie between the lowest and the highest."))
    if form["basis"] != "rule":
        options["reason"] = " ".join(form["reason"].split())
        if not options["reason"]:
            raise UsageError(_("Give the reason for your choice. The report prints it."))
    workspace().settings_file.change({("methods", "recommended", name): value for name, value in options.items()})
    tell(_("Saved. The results below follow your choice."))
    return go_to(url_for(".show"))


def _share(percentage: str) -> float:
    try:
        return round(float(percentage) / 100, 6)
    except ValueError:
        raise UsageError(
            _("Give the completeness as a percentage, and both ends of its interval or neither.")
        ) from None


def _adoption_as_typed(options: dict[str, Any]) -> dict[str, Any]:
    """Gives the state of the form. A choice for each sex can be made only in study.toml, and is not shown."""
    by_sex = any(isinstance(options.get(name), dict) for name in _OPTIONS)
    given = {} if by_sex else options
    shares = [given.get("completeness"), *given.get("completeness_range", [None, None])]
    proposed = request.args.get("adopt")
    return {
        "by_sex": by_sex,
        "basis": "method" if proposed or "method" in given else "own" if "completeness" in given else "rule",
        "method": proposed or given.get("method"),
        "percentages": ["" if share is None else f"{100 * share:g}" for share in shares],
        "reason": given.get("reason", ""),
    }
