"""Opens an earlier release's archive whole, even where today's reader would stop to ask about its files."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from cabalidad.archiving import layout
from cabalidad.archiving.bag import Bag
from cabalidad.common.findings import Finding, fold
from cabalidad.common.text import _, joined
from cabalidad.reading.export import without_file_settings
from cabalidad.reading.folder import read_files
from cabalidad.reading.settings import SETTINGS_FILE, parse_settings, settings_text
from cabalidad.reading.source import NothingRead, Reading, SourceFile

_NOW_KNOWN_TO_BE_WRONG = ("error_cell",)
"""These errors are no doubts of the reader: the count that the earlier release took was never in the file."""
_MOST_REASONS = 3


def read_earlier(bag: Bag, name: str, inputs: list[SourceFile], areas: Sequence[str], debug: bool) -> Reading:
    """Reads the inputs anew, or else takes the clean tables that the earlier release made of them."""
    clean = [SourceFile(file, bag.read(f"data/{layout.CLEAN}{file}")) for file in bag.names(f"data/{layout.CLEAN}")]
    try:
        reading = read_files(name, inputs, areas, debug=debug)
    except NothingRead as nothing:
        return _as_archived(name, inputs, clean, areas, nothing.findings)
    known = _errors_then(bag)
    errors = [finding for finding in reading.findings if finding.severity == "error"]
    questions = [error for error in errors if error.check not in (*known, *_NOW_KNOWN_TO_BE_WRONG)]
    had_areas = any(file.content.startswith(b"area,") for file in clean)
    has_lost_areas = had_areas and not areas and not any("area" in cells for cells in reading.tables.values())
    return _as_archived(name, inputs, clean, areas, questions) if questions or has_lost_areas else reading


def _errors_then(bag: Bag) -> set[str]:
    if layout.FINDINGS not in bag.names("data/"):
        return set()
    with bag.open(f"data/{layout.FINDINGS}") as file:
        rows = csv.DictReader(io.TextIOWrapper(file, encoding="utf-8", errors="replace", newline=""))
        return {row.get("check", "") for row in rows if row.get("severity") == "error"}


def _as_archived(
    name: str, inputs: list[SourceFile], clean: list[SourceFile], areas: Sequence[str], questions: Sequence[Finding]
) -> Reading:
    content = next((file.content for file in inputs if file.name.lower() == SETTINGS_FILE), b"")
    settings = SourceFile(SETTINGS_FILE, without_file_settings(settings_text(content)).encode())
    attached = [file for file in inputs if file.name in parse_settings(content).report.attachments]
    has_areas = any(file.content.startswith(b"area,") for file in clean)
    reading = read_files(name, [*clean, settings, *attached], areas if has_areas else ())
    warning = Finding(
        "warning",
        "read_as_archived",
        _("This release would read the archive's files otherwise, so it takes the tables that were made of them then."),
        joined(*(joined(first.place, first.seen, by=": ") for first, *_alike in fold(questions)[:_MOST_REASONS])),
        _("Compare those tables with the files."),
        file=f"data/{layout.CLEAN}",
    )
    return replace(reading, files=tuple(inputs), chosen_areas=tuple(areas), findings=(*reading.findings, warning))
