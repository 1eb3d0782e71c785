"""The study that the page works on. Its folder is the only state, and what is computed from it is merely kept."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from threading import RLock
from typing import Literal

from cabalidad.api.operations import Operations
from cabalidad.app.publication import Publication
from cabalidad.app.settings_file import SettingsFile
from cabalidad.app.uploads import Uploads
from cabalidad.archiving.loading import require_valid_options
from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _
from cabalidad.publishing.report_context import ReportContext
from cabalidad.quality.table_errors import table_errors
from cabalidad.reading.account import Account
from cabalidad.reading.folder import read_source
from cabalidad.reading.records.result import Records
from cabalidad.reading.settings import SETTINGS_FILE
from cabalidad.reading.source import NothingRead, SourceFile
from cabalidad.study.study import Study

_NOT_FOR_READING = ("title", "sources", "language", "authors", "institution", "published", "methods", "checks")
"""The settings whose change does not call for the files to be read again."""

Tone = Literal["done", "warning", "error"]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """What the folder gives as it stands."""

    account: Account
    records: Records
    reading_findings: tuple[Finding, ...]
    """With the errors in the cells and rows of the tables, which may come of how a file was read."""
    study_if_any: Study | None
    operations: Operations

    @property
    def study(self) -> Study:
        if self.study_if_any is None:
            raise UsageError(_("No table has been read yet. Add your files, and answer any question about them."))
        return self.study_if_any

    @cached_property
    def findings(self) -> list[Finding]:
        return self.operations.check(self.study)

    @cached_property
    def report_context(self) -> ReportContext:
        return ReportContext(self.operations.analyse(self.study))


class Workspace:
    def __init__(self, folder: Path, lang: str | None = None, debug: bool = False) -> None:
        if folder.exists() and not folder.is_dir():
            raise UsageError(_("{path} is a file. Choose a folder.", path=str(folder)))
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder.resolve()
        self.lang = lang
        """The language that the user asked for since the start, if any."""
        self.debug = debug
        self.settings_file = SettingsFile(self.folder)
        self.uploads = Uploads(self.folder)
        self.publication = Publication(self.folder, debug)
        self.lock = RLock()
        """Neither matplotlib nor the changes to study.toml may run in two threads at once."""
        self.notices: list[tuple[Tone, Text]] = []
        """What the next page will tell the user."""
        self._read: tuple[object, Snapshot] | None = None
        self._current: tuple[object, Snapshot] | None = None

    def files(self) -> list[Path]:
        """Lists the files that the reader looks at, apart from study.toml."""
        paths = sorted(self.folder.iterdir())
        return [path for path in paths if path.is_file() and path.name[0] != "." and path.name.lower() != SETTINGS_FILE]

    def snapshot(self) -> Snapshot:
        """Follows any change to the folder, whether the page made it or the user did."""
        content, typed = self.settings_file.content(), self.settings_file.as_typed()
        attached = (self.folder / name for name in self.settings_file.settings().report.attachments)
        files = [
            (path, path.stat().st_size, path.stat().st_mtime_ns) for path in (*self.files(), *attached) if path.exists()
        ]
        for_reading = (files, {key: value for key, value in typed.items() if key not in _NOT_FOR_READING})
        if self._read is None or self._read[0] != for_reading:
            self._read = for_reading, self._read_folder()
        if self._current is None or self._current[0] != (for_reading, content):
            self._current = (for_reading, content), self._with_current_settings(self._read[1])
        return self._current[1]

    def _read_folder(self) -> Snapshot:
        operations = Operations(self.debug)
        try:
            reading = read_source(self.folder, debug=self.debug, with_account=True)
        except NothingRead as nothing:
            return Snapshot(nothing.account, nothing.records, nothing.findings, None, operations)
        study = Study.from_reading(reading)
        findings = [*table_errors(study), *(finding for finding in reading.findings if finding.severity != "error")]
        return Snapshot(reading.account, reading.records, tuple(findings), study, operations)

    def _with_current_settings(self, read: Snapshot) -> Snapshot:
        settings, path = self.settings_file.settings(), self.settings_file.path
        require_valid_options(settings)
        if read.study_if_any is None:
            return read
        files = [file for file in read.study.files if file.name.lower() != SETTINGS_FILE]
        files += [SourceFile(path.name, path.read_bytes())] if path.exists() else []
        return replace(read, study_if_any=replace(read.study, settings=settings, files=tuple(files)))
