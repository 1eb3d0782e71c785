"""What a report may replace in its output folder: only what an earlier report left there, unchanged."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from cabalidad.common.errors import UsageError
from cabalidad.common.staging import Guard, staged_folder
from cabalidad.common.text import _
from cabalidad.publishing.manifest import MANIFEST, Manifest, hash_of
from cabalidad.study.study import Study

PDF, PAGE, TECHNICAL, WORD = "report.pdf", "report.html", "technical.html", "report.docx"
WORKBOOK = "workbook.xlsx"
_ALWAYS_WRITTEN = (WORKBOOK, PDF, PAGE, TECHNICAL, "estimates.csv", "findings.csv", MANIFEST)


class Destination:
    """An output folder, and the files in it that a report may replace."""

    def __init__(self, folder: Path, study: Study, word: bool = False) -> None:
        """Raises UsageError at once if the folder is unfit, so that the user does not wait only to be refused."""
        self.folder = folder
        self._resolved = folder.resolve()
        self._earlier = _earlier_hashes(folder)
        self._guard = Guard(study.paths, self._is_untouched)
        if folder.is_dir() and self._guard.is_input(folder):
            raise UsageError(_("The output folder cannot be the study's own folder."))
        self._guard.require_writable(self._resolved, [*_ALWAYS_WRITTEN, WORD] if word else _ALWAYS_WRITTEN)

    @contextlib.contextmanager
    def staged(self) -> Iterator[Path]:
        """Yields an empty folder whose files go to the destination if the block succeeds.

        Earlier outputs that are not written again are removed, so that a figure no longer drawn does not linger.
        """
        with staged_folder(self._resolved, self._guard, outdated=self._earlier) as folder:
            yield folder

    def _is_untouched(self, file: Path) -> bool:
        recorded = self._earlier.get(file.relative_to(self._resolved).as_posix())
        return recorded is not None and recorded == hash_of(file)


def _earlier_hashes(folder: Path) -> dict[str, str]:
    """Gives the hash of each file that an earlier report wrote, its manifest included.

    There are none if the manifest is not Cabalidad's.
    """
    try:
        manifest = Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    # An unpacked archive has a manifest of ours too, but of files that are elsewhere.
    is_of_this_folder = "cabalidad" in manifest.software and not (folder / "bagit.txt").exists()
    return {**manifest.outputs, MANIFEST: hash_of(folder / MANIFEST)} if is_of_this_folder else {}
