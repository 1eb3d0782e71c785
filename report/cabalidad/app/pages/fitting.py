"""Part of the fourth step: choosing the ages that a method fits, and seeing its graph follow."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from cabalidad.app.forms import is_scripted
from cabalidad.app.rendering import back, fragment, one_at_a_time, page, page_language, workspace
from cabalidad.common.errors import UsageError
from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import _
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.report_context import ReportContext, cases
from cabalidad.publishing.technical.methods import figures_of
from cabalidad.publishing.technical.remarks import with_titles
from cabalidad.publishing.wording import distinct

routes = Blueprint("fitting", __name__, url_prefix="/results/ages")

FITTED_METHODS = ("ggb", "seg", "seg_delta", "ggb_seg", "growth_balance", "preston_coale")
"""The methods of growth balance and of extinct generations, whose options `min_age` and `max_age` bound the fit."""
_AGE_OPTIONS = ("min_age", "max_age")
_YOUNGEST, _OLDEST, _STEP = 5, 90, 5
_DATA_IN_DOUBT = _("The data used have a warning, which the step “Checks” shows.")
_GRAPH_HEIGHT = 245


@dataclass(frozen=True)
class View:
    """One method's results for the area, the period and the sexes that the user is looking at."""

    context: ReportContext
    run: MethodRun
    area: str
    sex: str
    """It is empty for all the sexes."""
    period: str
    periods: dict[str, str]
    """The short name of every period of the area, by its label."""


@routes.get("/<method>")
@one_at_a_time
def show(method: str) -> str:
    view = _view(method)
    options = view.run.options[view.sex or "both"]
    return page(
        "fitting",
        view=view,
        areas=workspace().snapshot().study.areas,
        sexes={sex: SEX_NAMES[sex] for sex in SEXES if any(result.case.sex == sex for result in view.run.results)},
        ages={name: getattr(options, name) for name in _AGE_OPTIONS},
        differ_by_sex=not view.sex and len({(own.min_age, own.max_age) for own in view.run.options.values()}) > 1,
        scale=(_YOUNGEST, _OLDEST, _STEP),
        **_outcome(view),
    )


@routes.post("/<method>")
@one_at_a_time
def choose(method: str) -> ResponseReturnValue:
    """Saves the ages. The script gets only the part of the page that they change."""
    _require_fitted(method)
    is_reset = "reset" in request.form
    ages = {name: None if is_reset else request.form.get(name, type=int) for name in _AGE_OPTIONS}
    given = workspace().settings_file.settings().methods.get(method, {})
    changes = {name: _for_sex(given.get(name), request.args.get("sex", ""), age) for name, age in ages.items()}
    if "age_range" in given and not is_reset:  # an automatic range would overrule the user's
        changes["age_range"] = _for_sex(given["age_range"], request.args.get("sex", ""), None)
    try:
        if not is_reset and (ages["min_age"] or 0) >= (ages["max_age"] or 0):
            raise UsageError(_("The first age must be below the last. These ages were not saved."))
        workspace().settings_file.change({("methods", method, name): value for name, value in changes.items()})
    except UsageError as error:
        if not is_scripted():
            raise
        return fragment("fit", area="", estimates=[], graphs=[], remarks=[error.text])
    return fragment("fit", **_outcome(_view(method))) if is_scripted() else back()


def _require_fitted(method: str) -> None:
    if method not in FITTED_METHODS:
        abort(404)


def _for_sex(given: Any, sex: str, value: Any) -> Any:
    """Gives the option with this value for one sex, and the others as they were; or for all, if no sex is named."""
    if sex not in SEXES:
        return value
    by_sex = (given if isinstance(given, dict) else dict.fromkeys(SEXES, given)) | {sex: value}
    return {name: own for name, own in by_sex.items() if own is not None} or None


def _view(method: str) -> View:
    """Only the area in view is analysed, and only by this method, so that the answer comes at once."""
    _require_fitted(method)
    snapshot = workspace().snapshot()
    study, asked = snapshot.study, request.args
    area = asked["area"] if asked.get("area") in study.areas else study.whole or study.areas[0]
    analysis = snapshot.operations.analyse(study.of_areas([area]) if len(study.areas) > 1 else study, [method])
    (run,) = analysis.runs
    in_order = sorted({result.case.period for result in run.results}, key=lambda period: period.end)
    periods = {period.label: period.short for period in in_order}
    period = asked["period"] if asked.get("period") in periods else next(reversed(periods), "")
    sex = asked["sex"] if asked.get("sex") in SEXES else ""
    return View(ReportContext(analysis), run, area, sex, period, periods)


def _outcome(view: View) -> dict[str, Any]:
    def is_in_view(case: Any) -> bool:
        return case.period.label == view.period and view.sex in ("", case.sex)

    shown = [case for case in cases(view.run, [view.area]) if is_in_view(case.result.case)]
    estimates = [
        (SEX_NAMES[case.sex], value, case.result.is_doubtful("completeness")[case.position])
        for case in shown
        if np.isfinite(value := case.result.get("completeness")[case.position])
    ]
    findings = (finding for result in view.run.results if is_in_view(result.case) for finding in result.findings())
    remarks = [
        _DATA_IN_DOUBT if finding.check == "doubtful_data" else finding.seen
        for finding in findings
        if finding.severity != "note"
    ]
    figures = [replace(figure, shape="square") for figure in islice(figures_of(view.context, view.run, shown), 1)]
    return {
        "area": view.area,
        "estimates": estimates,
        "graphs": [(figure, Markup(draw_figure(figure, page_language(), _GRAPH_HEIGHT))) for figure in figures],
        "remarks": [
            with_titles(text, view.context) for text in distinct(remarks if shown else [*remarks, *view.run.lacks])
        ],
    }
