"""The second step: how each sheet was read, the reader's questions, and the user's corrections."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug import Response

from cabalidad.app import choices
from cabalidad.app.rendering import one_at_a_time, page, tell, workspace
from cabalidad.app.sheet_settings import SheetSettings
from cabalidad.app.workspace import Snapshot
from cabalidad.common.errors import UsageError
from cabalidad.common.findings import SEVERITIES, Finding, fold
from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import _
from cabalidad.publishing.reading_page import ROLES, summary_of
from cabalidad.reading.account import SheetAccount
from cabalidad.reading.read_context import place_name

routes = Blueprint("reading", __name__, url_prefix="/reading")

_TEXT_FIELDS = ("table", "date", "period", "range", "sex", "area", "decimal", "blank")
_NUMBER_FIELDS = ("unit", "header_rows")


@dataclass(frozen=True)
class Source:
    """A sheet, or a file as a whole."""

    file: str
    sheet: str
    account: SheetAccount | None
    findings: list[Finding]
    is_read: bool

    @property
    def status(self) -> str:
        severities = {finding.severity for finding in self.findings}
        gravest = next((severity for severity in ("error", "warning") if severity in severities), None)
        return gravest or ("read" if self.is_read else "unused")


def sources_of(snapshot: Snapshot) -> Iterator[Source]:
    """Lists every file, each followed by its sheets. A text file is its own sheet."""
    account, settings = snapshot.account, workspace().settings_file.settings()
    read = {(table.file, sheet) for table in account.tables for sheet in ("", *table.sheets)}
    by_place: dict[str, list[Finding]] = {}
    for finding in snapshot.reading_findings:
        by_place.setdefault(finding.file, []).append(finding)
    for file in (path.name for path in workspace().files() if path.name not in settings.report.attachments):
        sheets: dict[str, SheetAccount | None] = {sheet.sheet: sheet for sheet in account.sheets if sheet.file == file}
        for name in SheetSettings(workspace().settings_file, file).sheets_left_out():
            sheets.setdefault(name, None)
        for name, sheet in ({"": None} | sheets).items():
            yield Source(file, name, sheet, by_place.get(place_name(file, name), []), (file, name) in read)


@routes.get("")
@one_at_a_time
def show() -> str:
    snapshot = workspace().snapshot()
    sources = list(sources_of(snapshot))
    if not sources:
        raise UsageError(_("The study has no files yet. Add them first."))
    asked = request.args.get("file"), request.args.get("sheet")
    urgency = ["error", "warning", "read", "unused"]
    source = next(
        (source for source in sources if (source.file, source.sheet) == asked),
        min(sources, key=lambda source: (source.file != asked[0], urgency.index(source.status), not source.account)),
    )
    own = SheetSettings(workspace().settings_file, source.file, source.sheet).own()
    tables = [
        table for table in snapshot.account.tables if table.file == source.file and source.sheet in ("", *table.sheets)
    ]
    return page(
        "reading",
        sources=sources,
        source=source,
        summaries=[summary_of(table) for table in tables],
        groups=[(group, choices.choices_of(group[0].lines)) for group in fold(source.findings)],
        corrections=list(choices.statements_of(own)),
        own=own,
        fields=_as_fields(own),
        choices=choices,
        roles=ROLES,
        severities=SEVERITIES,
        sexes={sex: SEX_NAMES[sex] for sex in SEXES},
    )


@routes.post("/answer")
@one_at_a_time
def answer() -> Response:
    try:
        settings = choices.filled_in(request.form["line"], request.form.getlist("answer"))
    except tomllib.TOMLDecodeError:
        abort(400)
    return _changed(settings)


@routes.post("/correct")
@one_at_a_time
def correct() -> Response:
    """Writes only what the user changed in the form."""
    before = _as_fields(_sheet_settings().own())
    settings: dict[str, Any] = {}
    for name, text in request.form.items():
        key, _dot, entry = name.partition(".")
        if (text := text.strip()) == before.get(name, ""):
            continue
        if key in ("columns", "rows") and entry:
            settings.setdefault(key, {})[entry] = text or None
        elif name in _NUMBER_FIELDS:
            settings[name] = int(text) if text.isdecimal() else text or None
        elif name in _TEXT_FIELDS:
            settings[name] = text or None
    return _changed(settings)


@routes.post("/undo")
@one_at_a_time
def undo() -> Response:
    entry = request.form["entry"]
    return _changed({request.form["key"]: {entry: None} if entry else None})


def _sheet_settings() -> SheetSettings:
    if request.args["file"] not in (path.name for path in workspace().files()):
        abort(404)
    return SheetSettings(workspace().settings_file, request.args["file"], request.args.get("sheet", ""))


def _changed(settings: dict[str, Any]) -> Response:
    sheet = _sheet_settings()
    sheet.change(settings)
    tell(_("Saved, and the file was read again.") if settings else _("Nothing was changed."))
    return redirect(url_for(".show", file=sheet.file, sheet=sheet.sheet), 303)


def _as_fields(own: dict[str, Any]) -> dict[str, str]:
    """Gives the text of each field of the form. A list fits no field, and is shown only among the corrections."""
    fields = {f"{key}.{entry}": role for key in ("columns", "rows") for entry, role in own.get(key, {}).items()}
    single = (key for key in (*_TEXT_FIELDS, *_NUMBER_FIELDS) if key in own and not isinstance(own[key], list))
    return fields | {key: str(own[key]) for key in single}
