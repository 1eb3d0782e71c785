"""What the pages share: the workspace, the language, the templates, and the way back after a change."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar
from urllib.parse import urlsplit

from flask import current_app, jsonify, redirect, request, url_for
from jinja2 import Environment
from werkzeug import Response

from cabalidad.app.choices import Field
from cabalidad.app.forms import is_scripted
from cabalidad.app.workspace import Tone, Workspace
from cabalidad.common.errors import UsageError
from cabalidad.common.language import LANGUAGES, Language, language
from cabalidad.common.release import VERSION
from cabalidad.common.text import Text, _
from cabalidad.publishing.templating import translating_environment

STEPS = {
    "files": _("Files"),
    "reading": _("Reading"),
    "checks": _("Checks"),
    "results": _("Results"),
    "publishing": _("Publish"),
}
_STEP_OF_OTHER_PAGES = {"fitting": "results"}

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def workspace() -> Workspace:
    return current_app.extensions["workspace"]


def one_at_a_time(view: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    @wraps(view)
    def locked(*arguments: Arguments.args, **named: Arguments.kwargs) -> Returned:
        with workspace().lock:
            return view(*arguments, **named)

    return locked


def page_language() -> Language:
    """Takes the one that the user asked for, or else the study's, or else the browser's."""
    try:
        of_study = workspace().settings_file.as_typed().get("language")
    except (UsageError, OSError):
        of_study = None
    return language(workspace().lang or of_study or request.accept_languages.best_match(LANGUAGES, "en"))


def page(template: str, **values: Any) -> str:
    """Renders a whole page, with the notices that are waiting for the user."""
    notices, workspace().notices = workspace().notices, []
    step = _STEP_OF_OTHER_PAGES.get(request.blueprint or "", request.blueprint)
    return fragment(template, notices=notices, step=step, folder=str(workspace().folder), **values)


def fragment(template: str, **values: Any) -> str:
    return _environment(page_language().code).get_template(f"app/{template}.html.j2").render(values)


def tell(notice: Text, tone: Tone = "done") -> None:
    workspace().notices.append((tone, notice))


def back() -> Response:
    """Returns to the page from which a form was sent."""
    source = urlsplit(request.referrer or "")
    is_ours = source.netloc == request.host
    return redirect(source.geturl() if is_ours else url_for("files.show"), 303)


def go_to(address: str) -> Response:
    return jsonify(address=address) if is_scripted() else redirect(address, 303)


def back_with(error: Text) -> Response:
    """The script shows the error beside the form, so that nothing that the user typed is lost."""
    if is_scripted():
        return jsonify(error=page_language()(error))
    tell(error, "error")
    return back()


def unsettled() -> dict[str, int]:
    """Counts what the user has yet to decide, and what the results therefore lack."""
    findings = workspace().snapshot().reading_findings
    return {
        "questions": sum(finding.check in ("unreadable_file", "sheet_not_read") for finding in findings),
        "waiting_files": len(workspace().uploads.waiting()),
    }


@cache
def _environment(code: str) -> Environment:
    from babel import Locale

    environment = translating_environment(language(code))
    names = {other: (Locale.parse(other).display_name or other).capitalize() for other in LANGUAGES}
    environment.globals |= {
        "url_for": url_for,
        "steps": STEPS,
        "language": code,
        "languages": names,
        "version": VERSION,
    }
    environment.tests["field"] = lambda part: isinstance(part, Field)
    return environment
