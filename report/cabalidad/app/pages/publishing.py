"""The last step: who signs the report, writing it, and its files."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, abort, jsonify, request, send_file, url_for
from flask.typing import ResponseReturnValue

from cabalidad.app.forms import changed_fields, is_scripted
from cabalidad.app.publication import ARCHIVE, Progress
from cabalidad.app.rendering import go_to, one_at_a_time, page, page_language, tell, unsettled, workspace
from cabalidad.app.settings_file import Key
from cabalidad.common.text import _, as_typed
from cabalidad.publishing.branding import image_type
from cabalidad.publishing.destination import PAGE, PDF, TECHNICAL, WORD, WORKBOOK
from cabalidad.reading.settings import Settings

routes = Blueprint("publishing", __name__, url_prefix="/publish")

DOWNLOADS = {
    PDF: _("PDF"),
    WORD: _("Word"),
    WORKBOOK: _("Workbook"),
    ARCHIVE: _("Archive"),
}
_LISTS = ("authors", "sources")
# A study may bring its own template, so its pages can run nothing and reach nothing, not even this server.
_POLICY_OF_REPORTS = (
    "sandbox; default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"
)


@routes.get("")
@one_at_a_time
def show() -> str:
    study, publication = workspace().snapshot().study, workspace().publication
    is_running, written_from = publication.is_running, publication.report_fingerprint()
    names = [name for name in DOWNLOADS if written_from and (publication.folder / name).is_file()]
    if is_running or publication.archive_fingerprint() != written_from:  # the archive comes after the report
        names = [name for name in names if name != ARCHIVE]
    return page(
        "publishing",
        fields=_as_fields(study.settings),
        **unsettled(),
        logo=study.settings.report.logo,
        is_running=is_running,
        progress=publication.progress,
        downloads={name: DOWNLOADS[name] for name in names},
        is_outdated=written_from != study.fingerprint,
        output_folder=str(publication.folder),
        paper_page=PAGE,
        technical_page=TECHNICAL,
    )


@routes.post("/details")
@one_at_a_time
def save() -> ResponseReturnValue:
    """The script saves each field as it is left, so that closing the browser loses nothing."""
    _save_details()
    if "write" in request.form:
        workspace().publication.start(page_language().code)
    elif not is_scripted():
        tell(_("Saved."))
    return go_to(url_for(".show"))


@routes.get("/progress")
def progress() -> Response:
    publication = workspace().publication
    return jsonify(asdict(publication.progress or Progress()) | {"running": publication.is_running})


@routes.get("/files/<name>")
def download(name: str) -> Response:
    path = workspace().publication.folder / name
    if name not in (*DOWNLOADS, PAGE, TECHNICAL) or not path.is_file():
        abort(404)
    response = send_file(path, as_attachment=name in DOWNLOADS)
    if name not in DOWNLOADS:
        response.headers["Content-Security-Policy"] = _POLICY_OF_REPORTS
    return response


def _save_details() -> None:
    settings_file = workspace().settings_file
    settings, code = settings_file.settings(), page_language().code
    changes: dict[Key, Any] = {("language",): code} if code != settings.language else {}
    for name, text in changed_fields().items():
        lines = text.splitlines()
        if name not in _as_fields(settings):
            continue
        if name == "paper":
            changes["report", name] = " ".join(lines)
        elif name == "title" and isinstance(settings.title, dict) and lines:
            changes[name,] = settings.title | {code: " ".join(lines)}
        else:
            changes[name,] = (
                _kept_in_each_language(settings, name, lines) if name in _LISTS else " ".join(lines)
            ) or None
    if "remove_logo" in request.form:
        changes["report", "logo"] = None
    settings_file.change(changes)
    if (logo := request.files.get("logo")) and logo.filename:
        content = logo.read()
        image_type(logo.filename, content)
        settings_file.change({("report", "logo"): workspace().uploads.add_beside(logo.filename, content)})


def _kept_in_each_language(settings: Settings, name: str, lines: list[str]) -> list[Any]:
    """A line that was not touched keeps its wording in the other languages."""
    as_given = {page_language()(as_typed(entry)): entry for entry in getattr(settings, name)}
    return [as_given.get(line, line) for line in lines]


def _as_fields(settings: Settings) -> dict[str, str]:
    translate = page_language()
    return {
        "title": translate(as_typed(settings.title)),
        "institution": settings.institution,
        "published": settings.published.isoformat() if settings.published else "",
        "paper": settings.report.paper,
        **{name: "\n".join(translate(as_typed(entry)) for entry in getattr(settings, name)) for name in _LISTS},
    }
