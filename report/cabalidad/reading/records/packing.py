"""Opens a file as the user gave it, and what is packed in it, as streams."""

import gzip
import hashlib
import io
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from threading import Event
from typing import IO, cast

from cabalidad.common.text import _
from cabalidad.reading.formats.archives import GZIP, ZIP
from cabalidad.reading.formats.limits import MEGABYTE, require_members
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records import limits

_OF_A_WORKBOOK = ("[Content_Types].xml", "content.xml")
_DAMAGE = (EOFError, zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, struct.error)
_ENCRYPTED = 0x1


@dataclass(frozen=True)
class Original:
    name: str
    place: Path | bytes

    def open(self) -> IO[bytes]:
        return self.place.open("rb") if isinstance(self.place, Path) else io.BytesIO(self.place)

    @property
    def size(self) -> int:
        return self.place.stat().st_size if isinstance(self.place, Path) else len(self.place)

    def sha256(self, abandoned: Event | None = None) -> str:
        digest = hashlib.sha256()
        with self.open() as file:
            while (block := file.read(MEGABYTE)) and not (abandoned and abandoned.is_set()):
                digest.update(block)
        return digest.hexdigest()

    @contextmanager
    def being_hashed(self) -> Iterator[Callable[[], str]]:
        """Gives what waits for the hash, which another thread works out in the meantime."""
        abandoned = Event()
        with ThreadPoolExecutor(1) as hasher:
            try:
                yield hasher.submit(self.sha256, abandoned).result
            finally:
                abandoned.set()


class Part:
    """A part is a file in a zip archive, or else the original itself. Either may be compressed with gzip."""

    def __init__(self, original: Original, entry: zipfile.ZipInfo | None = None) -> None:
        self.original, self._entry = original, entry
        self.path = PurePosixPath((entry.filename if entry else original.name).replace("\\", "/"))
        if self.path.suffix.lower() == ".gz":
            self.path = self.path.with_suffix("")
        self.sheet = self.path.stem if entry else ""
        """This is the name under which study.toml knows it, as it does a sheet of a workbook."""
        self._raw: IO[bytes] | None = None

    @property
    def done(self) -> float:
        """Gives the share of it that has been read."""
        if self._raw is None or self._raw.closed:
            return 1
        start, size = (self._entry.header_offset, self._entry.compress_size) if self._entry else (0, self.original.size)
        return min((self._raw.tell() - start) / max(size, 1), 1)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with ExitStack() as stack:
                file = self._raw = stack.enter_context(self.original.open())
                if self._entry:
                    file = stack.enter_context(_opened_entry(stack.enter_context(zipfile.ZipFile(file)), self._entry))
                is_gzip = file.read(len(GZIP)) == GZIP
                file.seek(0)
                yield cast(IO[bytes], stack.enter_context(gzip.open(file))) if is_gzip else file
        except _DAMAGE:
            raise Unreadable(_("The compressed file is damaged or cut short.")) from None

    def start(self, size: int) -> bytes:
        with self.open() as file:
            return file.read(size)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """Gives its path, for the libraries that need one. A packed file goes into a private temporary folder."""
        with self.original.open() as file:
            is_packed = self._entry or file.read(len(GZIP)) == GZIP
        if isinstance(self.original.place, Path) and not is_packed:
            yield self.original.place
            return
        with tempfile.TemporaryDirectory(prefix="cabalidad-") as folder:
            with self.open() as source, (Path(folder) / "records").open("wb") as copy:
                while block := source.read(8 * MEGABYTE):
                    copy.write(block)
                    limits.require_bytes(copy.tell(), limits.SPOOLED_BYTES)
            yield Path(folder) / "records"


def parts_of(original: Original) -> list[Part]:
    """Lists the files in a zip archive, or else the file itself. A workbook is a zip file too, and is one part."""
    with original.open() as file:
        if file.read(len(ZIP)) != ZIP:
            return [Part(original)]
        try:
            with zipfile.ZipFile(file) as archive:
                entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
        except (*_DAMAGE, ValueError, NotImplementedError):
            raise Unreadable(_("The compressed file is damaged or cut short.")) from None
    if any(entry.filename in _OF_A_WORKBOOK or entry.filename.startswith("xl/") for entry in entries):
        return [Part(original)]
    require_members(len(entries))
    parts = [Part(original, entry) for entry in entries if entry.filename and not entry.is_dir()]
    return [part for part in parts if "__MACOSX" not in part.path.parts and not part.path.name.startswith((".", "~$"))]


def _opened_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.flag_bits & _ENCRYPTED:
        raise Unreadable(_("It is protected by a password. Unpack it into the study's folder."))
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable(_("It is compressed by an unusual method. Unpack it into the study's folder."))
    return archive.open(entry)
