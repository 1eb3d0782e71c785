"""Writes the report and the archive in a process of their own, so that the page stays alive and can show progress."""

import json
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from threading import Thread
from typing import IO

from cabalidad.archiving.bag import open_bag
from cabalidad.archiving.opening import manifest_in
from cabalidad.common.errors import UsageError
from cabalidad.publishing.manifest import MANIFEST, Manifest

OUTPUT_FOLDER = "report"
"""It lies inside the study's folder, whose subfolders are not read."""
ARCHIVE = "archive.zip"


@dataclass
class Progress:
    """What the writing process last said, in the language of the report."""

    step: str = ""
    share: float = 0
    has_report: bool = False
    """Whether the report is ready, although the archive may not be."""
    messages: list[str] = field(default_factory=list)
    failure: str = ""
    finished: bool = False
    """Whether it got to its end, with or without a failure."""


class Publication:
    def __init__(self, study_folder: Path, debug: bool) -> None:
        self.folder = study_folder / OUTPUT_FOLDER
        self.progress: Progress | None = None
        self._study_folder, self._debug = study_folder, debug
        self._process: subprocess.Popen[bytes] | None = None
        self._listener: Thread | None = None

    @property
    def is_running(self) -> bool:
        return self._listener is not None and self._listener.is_alive()

    def start(self, lang: str) -> None:
        if self.is_running:
            return
        arguments = [str(self._study_folder), str(self.folder), ARCHIVE, lang, *(["--debug"] if self._debug else [])]
        self.progress = Progress()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cabalidad.app.writer", *arguments], stdout=subprocess.PIPE
        )
        self._listener = Thread(target=_listen, args=(self._process, self._process.stdout, self.progress), daemon=True)
        self._listener.start()

    def stop(self) -> None:
        """Outputs are replaced only when complete, so stopping loses nothing."""
        if self._process:
            self._process.terminate()

    def report_fingerprint(self) -> str | None:
        """Gives the fingerprint of the study from which the report was made, if there is a report."""
        try:
            return Manifest.model_validate_json((self.folder / MANIFEST).read_bytes()).fingerprint
        except (OSError, ValueError):
            return None

    def archive_fingerprint(self) -> str | None:
        try:
            with open_bag(self.folder / ARCHIVE) as bag:
                return manifest_in(bag).fingerprint
        except (OSError, UsageError):
            return None


def _listen(process: "subprocess.Popen[bytes]", lines: IO[bytes], progress: Progress) -> None:
    with process:
        for line in lines:
            if line.startswith(b"{"):  # a library may print too
                vars(progress).update(json.loads(line))
