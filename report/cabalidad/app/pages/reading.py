"""The second step: how each sheet was read, the reader's questions, and the user's corrections."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, request, url_for
from werkzeug import Response

from cabalidad.app import choices, role_names
from cabalidad.app.forms import changed_fields, naming_fields
from cabalidad.app.rendering import go_to, one_at_a_time, page, tell, workspace
from cabalidad.app.sheet_settings import SheetSettings
from cabalidad.app.workspace import Snapshot
from cabalidad.common.errors import UsageError
from cabalidad.common.findings import SEVERITIES, Finding, fold
from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Message, _
from cabalidad.publishing.reading_page import ROLES, summary_of
from cabalidad.publishing.records_summary import summary_of_records
from cabalidad.reading.account import SheetAccount
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.read_context import LEAVE_OUT, place_name
from cabalidad.reading.records.result import RecordsAccount
from cabalidad.reading.records.roles import ROLES as RECORD_ROLES

routes = Blueprint("reading", __name__, url_prefix="/reading")

_STATUSES = {
    "question": _("Needs an answer"),
    "error": _("Has errors"),
    "passed_over": _("Not used, with a warning"),
    "warning": _("Read, with a warning"),
    "read": _("Read"),
    "unused": _("Not used"),
}
"""The most urgent comes first."""
_ZEROS = dict.fromkeys(("age_gap", "missing_count"), ('blank = "zero"',))
"""The errors of the checks that a setting of the file can settle, if the user knows that there were no cases."""
_TEXT_FIELDS = ("table", "date", "period", "range", "sex", "area", "decimal", "blank", "by_area")
_NUMBER_FIELDS = ("unit", "header_rows")


@dataclass(frozen=True)
class Source:
    """A sheet, or a file as a whole."""

    file: str
    sheet: str
    account: SheetAccount | None
    records: RecordsAccount | None
    findings: list[Finding]
    is_read: bool

    @property
    def status(self) -> str:
        """What the list of files says of it, as one of `_STATUSES`."""
        errors = [finding for finding in self.findings if finding.severity == "error"]
        if errors:
            return "question" if any(set(error.lines) - {LEAVE_OUT} for error in errors) else "error"
        if any(finding.severity == "warning" for finding in self.findings):
            return "warning" if self.is_read else "passed_over"
        return "read" if self.is_read else "unused"


def sources_of(snapshot: Snapshot) -> Iterator[Source]:
    """Lists every file, each followed by its sheets. A text file is its own sheet."""
    account, settings = snapshot.account, workspace().settings_file.settings()
    read = {(table.file, sheet) for table in account.tables for sheet in ("", *table.sheets)}
    by_place: dict[str, list[Finding]] = {}
    for finding in snapshot.reading_findings:
        by_place.setdefault(finding.file, []).append(finding)
    lists = {records.place: records for records in snapshot.records.accounts}
    for file in (path.name for path in workspace().files() if path.name not in settings.report.attachments):
        sheets: dict[str, SheetAccount | None] = {sheet.sheet: sheet for sheet in account.sheets if sheet.file == file}
        for name in SheetSettings(workspace().settings_file, file).sheets_left_out():
            sheets.setdefault(name, None)
        for place in lists:
            if place.startswith(f"{file} ["):
                sheets.setdefault(place.removeprefix(f"{file} [").removesuffix("]"), None)
        for name, sheet in ({"": None} | sheets).items():
            place = place_name(file, name)
            is_read = (file, name) in read or place in lists or place in snapshot.records.hashes
            yield Source(file, name, sheet, lists.get(place), by_place.get(place, []), is_read)


@routes.get("")
@one_at_a_time
def show() -> str:
    snapshot = workspace().snapshot()
    sources = list(sources_of(snapshot))
    if not sources:
        raise UsageError(_("The study has no files yet. Add them first."))
    asked = request.args.get("file"), request.args.get("sheet")
    urgency = list(_STATUSES)
    source = next(
        (source for source in sources if (source.file, source.sheet) == asked),
        min(
            sources,
            key=lambda source: (
                source.file != asked[0],
                urgency.index(source.status),
                not (source.account or source.records),
            ),
        ),
    )
    own = SheetSettings(workspace().settings_file, source.file, source.sheet).own()
    tables = [
        table for table in snapshot.account.tables if table.file == source.file and source.sheet in ("", *table.sheets)
    ]
    return page(
        "reading",
        sources=sources,
        source=source,
        summaries=[
            *([summary_of_records(source.records, with_columns=False)] if source.records else []),
            *map(summary_of, tables),
        ],
        record_roles=_roles_of(source.records) if source.records else {},
        groups=[
            (group, choices.choices_of(group[0].lines or _ZEROS.get(group[0].check, ())))
            for group in fold(source.findings)
        ],
        corrections=list(choices.statements_of(own)),
        own=own,
        headings=_headings(source.account),
        fields=_as_fields(own),
        choices=choices,
        role_names=role_names,
        statuses=_STATUSES,
        roles=ROLES,
        severities=SEVERITIES,
        sexes={sex: SEX_NAMES[sex] for sex in SEXES},
    )


@routes.post("/answer")
@one_at_a_time
def answer() -> Response:
    answers = {int(name): text for name, text in request.form.items() if name.isdecimal()}
    try:
        settings = choices.filled_in(request.form["line"], answers)
    except tomllib.TOMLDecodeError:
        abort(400)
    if "date" in settings:
        settings["date"] = _with_other_censuses(settings["date"])
    return _changed(settings)


@routes.post("/correct")
@one_at_a_time
def correct() -> Response:
    settings: dict[str, Any] = {}
    for name, text in changed_fields().items():
        key, _dot, entry = name.partition(".")
        if key in ("columns", "rows") and entry:
            settings.setdefault(key, {})[entry] = text or None
        elif name == "by_area":
            settings[name] = True if text == "True" else text or None
        elif name in _NUMBER_FIELDS:
            settings[name] = _as_number(text) if text else None
        elif name in _TEXT_FIELDS:
            settings[name] = text or None
    return _changed(settings)


@routes.post("/undo")
@one_at_a_time
def undo() -> Response:
    entry = request.form["entry"]
    return _changed({request.form["key"]: {entry: None} if entry else None})


def _roles_of(records: RecordsAccount) -> dict[str, Message]:
    return {
        role: words
        for role, words in role_names.RECORD_ROLES.items()
        if role in (*RECORD_ROLES[records.kind], "ignore")
    }


def _sheet_settings() -> SheetSettings:
    if request.args["file"] not in (path.name for path in workspace().files()):
        abort(404)
    return SheetSettings(workspace().settings_file, request.args["file"], request.args.get("sheet", ""))


def _changed(settings: dict[str, Any]) -> Response:
    sheet = _sheet_settings()
    with naming_fields(choices.LABELS):
        sheet.change(settings)
    tell(_("Saved, and the file was read again.") if settings else _("Nothing was changed."))
    return go_to(url_for(".show", file=sheet.file, sheet=sheet.sheet))


def _with_other_censuses(answered: str | list[str]) -> str | list[str]:
    """A table of several censuses is asked for the day of each in turn, and the earlier answers must stay."""
    earlier = _sheet_settings().own().get("date", [])
    days = [str(day) for given in (earlier, answered) for day in (given if isinstance(given, list) else [given])]
    by_year = sorted({day[:4]: day for day in days}.values())
    return by_year if len(by_year) > 1 else answered


def _as_number(text: str) -> int | float | str:
    """What is no number is passed on as it is, for the settings to refuse."""
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text


def _headings(sheet: SheetAccount | None) -> dict[str, str]:
    """Gives the first label of each column, by its letter, so that a choice can name it."""
    rows = (row.cells for row in sheet.rows if sum(bool(cell.text) for cell in row.cells) > 1) if sheet else iter(())
    letters = [letter for _position, letter in sheet.columns] if sheet else []
    return {
        letter: cell.text for letter, cell in zip(letters, next(rows, ()), strict=False) if not is_number(cell.text)
    }


def _as_fields(own: dict[str, Any]) -> dict[str, str]:
    """Gives the text of each field of the form. A list fits no field, and is shown only among the corrections."""
    fields = {f"{key}.{entry}": role for key in ("columns", "rows") for entry, role in own.get(key, {}).items()}
    single = (key for key in (*_TEXT_FIELDS, *_NUMBER_FIELDS) if key in own and not isinstance(own[key], list))
    return fields | {key: str(own[key]) for key in single}
