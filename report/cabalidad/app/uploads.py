"""Puts dropped files into the study's folder. None leaves the folder, and none replaces another unasked."""

import filecmp
import io
import re
import shutil
import tempfile
import unicodedata
from itertools import count
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from cabalidad.archiving.bag import open_bag
from cabalidad.archiving.opening import inputs_in, manifest_in, require_whole
from cabalidad.archiving.writing import is_our_archive
from cabalidad.common.errors import UsageError
from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.manifest import Manifest
from cabalidad.reading.folder import record_files
from cabalidad.reading.formats import limits
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records.limits import SPOOLED_BYTES
from cabalidad.reading.settings import Settings

MOST_BYTES = SPOOLED_BYTES
"""Only a file of records may be larger than the limit for tables."""
MOST_REQUEST_BYTES = MOST_BYTES + limits.MEGABYTE
"""The page sends each file in a request of its own."""
REPLACED = "replaced"
"""The subfolder that keeps each file that the user chose to replace."""
_WAITING = ".waiting"
"""The subfolder of the files whose names are taken, until the user decides."""
_LONGEST_NAME = 200
_UNSAFE_NAME = re.compile(r'^[. ]|[. ]$|[\x00-\x1f\x7f<>:"\\|?*]|^(con|prn|aux|nul|(com|lpt)[0-9])(\.|$)', re.I)

Decision = Literal["replace", "keep_both", "discard"]


def too_large() -> Text:
    return _("A file may have at most {limit:,.0f} MB.", limit=MOST_BYTES / limits.MEGABYTE)


class Uploads:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def add(self, name: str, content: IO[bytes]) -> Manifest | None:
        """Adds one file. A Cabalidad archive is unpacked instead, and its manifest is returned."""
        target = self._place_of(name)
        with tempfile.TemporaryDirectory(prefix=".", dir=self._folder) as scratch:
            staged = _staged(Path(scratch), name, content)
            if target.suffix.lower() == ".zip" and is_our_archive(staged):
                return self._unpack(staged)
            if not target.exists():
                _move(staged, target)
            elif not filecmp.cmp(staged, target, shallow=False):
                waiting = self._folder / _WAITING / target.relative_to(self._folder)
                waiting.parent.mkdir(parents=True, exist_ok=True)
                staged.replace(waiting)
        return None

    def add_beside(self, name: str, content: bytes) -> str:
        """Adds a file under its name or, if another file has that, under a free one. Returns the name."""
        target = self._place_of(name)
        if target.exists() and target.read_bytes() != content:
            target = _free_path(target)
        name = target.relative_to(self._folder).as_posix()
        self.add(name, io.BytesIO(content))
        return name

    def waiting(self) -> list[str]:
        folder = self._folder / _WAITING
        return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())

    def decide(self, name: str, decision: Decision) -> None:
        if name not in self.waiting():
            return  # decided already, as in another tab
        dropped, target = self._folder / _WAITING / name, self._place_of(name)
        if decision == "discard":
            dropped.unlink()
            return
        if decision == "replace" and target.exists():
            _move(target, _free_path(self._place_of(f"{REPLACED}/{name}")))
        _move(dropped, _free_path(target))

    def _unpack(self, archive: Path) -> Manifest:
        with open_bag(archive) as bag:
            require_whole(bag)
            manifest, files = manifest_in(bag), inputs_in(bag)
        for file in files:
            self._place_of(file.name)  # so that a bad name stops them all
        for file in files:
            self.add(file.name, io.BytesIO(file.content))
        return manifest

    def _place_of(self, name: str) -> Path:
        """Gives the path for this name. A file that differs from it only in letter case counts as the same."""
        parts = unicodedata.normalize("NFC", name).split("/")
        refusal = UsageError(_("“{name}” cannot be the name of a file in the study's folder.", name=name))
        if len(name.encode()) > _LONGEST_NAME or not all(parts) or any(map(_UNSAFE_NAME.search, parts)):
            raise refusal
        path = self._folder
        for part in parts:
            siblings = sorted(path.iterdir()) if path.is_dir() else []
            alike = (sibling for sibling in siblings if _folded(sibling.name) == _folded(part))
            path = path / part if (path / part).exists() else next(alike, path / part)
            if path.is_symlink():
                raise refusal
        if path.is_dir() or not path.resolve().is_relative_to(self._folder):
            raise refusal
        return path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _staged(scratch: Path, name: str, content: IO[bytes]) -> Path:
    """Writes the file aside, so that one that arrives in part is never read."""
    staged = scratch / PurePosixPath(name).name
    with staged.open("wb") as file:
        shutil.copyfileobj(content, file)
    try:
        limits.require_size(staged.stat().st_size)
    except Unreadable as error:
        if not record_files([staged], Settings()):
            raise UsageError(joined(name, error.text, by=": ")) from None
    return staged


def _free_path(path: Path) -> Path:
    stem, dot, suffixes = path.name.partition(".")
    numbered = (path.with_name(f"{stem} ({number}){dot}{suffixes}") for number in count(2))
    return next(candidate for candidate in numbered if not candidate.exists()) if path.exists() else path


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.rename(target)
