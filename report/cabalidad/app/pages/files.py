"""The first step: dropping files, and seeing which tables the study has."""

import io
from dataclasses import dataclass
from typing import get_args

from flask import Blueprint, abort, request, url_for
from werkzeug import Response

from cabalidad.app.forms import is_scripted
from cabalidad.app.rendering import back, go_to, one_at_a_time, page, tell, unsettled, workspace
from cabalidad.app.sheet_settings import SheetSettings
from cabalidad.app.table_uses import MAIN_TABLES, USES
from cabalidad.app.uploads import MOST_BYTES, REPLACED, Decision, too_large
from cabalidad.app.workspace import Snapshot
from cabalidad.common.errors import UsageError, explanation_of
from cabalidad.common.language import LANGUAGES
from cabalidad.common.resources import bundled
from cabalidad.common.tables import TABLES, TableKind
from cabalidad.common.text import Message, Text, _, as_typed, joined
from cabalidad.publishing.manifest import Manifest
from cabalidad.reading.settings import SETTINGS_FILE, parse_settings
from cabalidad.study.examples import example_names

routes = Blueprint("files", __name__)


@dataclass(frozen=True)
class TableStatus:
    kind: TableKind
    use: Text
    files: list[str]
    """Those that give it. There are none if the study lacks it."""


@routes.get("/")
@one_at_a_time
def show() -> str:
    """Files can be dropped even while study.toml is wrong, since it may only name one that has yet to come."""
    snapshot, problem = None, None
    try:
        snapshot = workspace().snapshot()
    except UsageError as error:
        problem = error.text
    tables = [TableStatus(kind, USES[name], _files_giving(kind, snapshot)) for name, kind in TABLES.items()]
    names = [path.name for path in workspace().files()]
    return page(
        "files",
        problem=problem,
        names=names,
        questions=unsettled()["questions"] if snapshot else 0,
        waiting=workspace().uploads.waiting(),
        settings_name=SETTINGS_FILE,
        replaced=REPLACED,
        most_bytes=MOST_BYTES,
        present=[table for table in tables if table.files],
        missing=[table for table in tables if not table.files and table.kind.name in MAIN_TABLES],
        rarer=[table for table in tables if not table.files and table.kind.name not in MAIN_TABLES],
        examples={} if names else {name: _example_title(name) for name in example_names()},
    )


@routes.post("/files")
@one_at_a_time
def upload() -> Response:
    for file in request.files.getlist("files"):
        try:
            if file.filename and (manifest := workspace().uploads.add(file.filename, file.stream)):
                _tell_of_archive(file.filename, manifest)
        except (UsageError, OSError) as error:
            tell(explanation_of(error), "error")
    for name in request.form.getlist("too_large"):
        tell(joined(name, too_large(), by=": "), "error")
    for name in request.form.getlist("not_sent"):
        tell(
            _("{name} could not be copied. If it is open in another program, close it and try again.", name=name),
            "error",
        )
    if skipped := request.form.get("skipped", 0, int):
        tell(_("Subfolders are not read. Files that were left in them: {count:,.0f}.", count=skipped))
    # The script sends the files one by one, and loads the page when the last has gone.
    return Response(status=204) if is_scripted() else back()


@routes.post("/files/example")
@one_at_a_time
def copy_example() -> Response:
    if request.form["name"] not in example_names():
        abort(400)
    for file in sorted((bundled("inputs") / request.form["name"]).iterdir()):
        workspace().uploads.add(file.name, io.BytesIO(file.read_bytes()))
    return back()


@routes.post("/files/decide")
@one_at_a_time
def decide() -> Response:
    for decision in get_args(Decision):
        if decision == request.form["decision"]:
            workspace().uploads.decide(request.form["name"], decision)
    name = request.form["name"]
    if request.form["decision"] == "replace" and SheetSettings(workspace().settings_file, name).goes_by_position():
        warning = _(
            "Your corrections to {name} go by the numbers of its rows and the letters of its columns. See that they "
            "still fit the new file.",
            name=name,
        )
        tell(warning, "warning")
        return go_to(url_for("reading.show", file=name))
    return back()


@routes.post("/language")
@one_at_a_time
def choose_language() -> Response:
    """The report follows the language of the page. An empty folder stays empty, so that a study can be dropped in."""
    if request.form["code"] not in LANGUAGES:
        abort(400)
    workspace().lang = request.form["code"]
    if workspace().files():
        workspace().settings_file.change({("language",): request.form["code"]})
    return back()


def _files_giving(kind: TableKind, snapshot: Snapshot | None) -> list[str]:
    return [table.file for table in snapshot.account.tables if table.kind is kind] if snapshot else []


def _example_title(name: str) -> Message:
    return as_typed(parse_settings((bundled("inputs") / name / SETTINGS_FILE).read_bytes()).title) or name


def _tell_of_archive(name: str, manifest: Manifest) -> None:
    tell(
        _("The files of the archive {name} were unpacked. They are estimated afresh, with today's defaults.", name=name)
    )
    if manifest.records:
        lacking = _(
            "An archive never holds records. Add these files too, or their tables will be missing: {names}.",
            names=list(manifest.records),
        )
        tell(lacking, "error")
    if manifest.areas:
        tell(_("The archive was of {areas} alone, but the page takes every area in its files.", areas=manifest.areas))
