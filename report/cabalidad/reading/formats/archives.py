"""Compressed files: gzip, and the zip archives in which portals hand out their tables."""

import gzip
import io
import re
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.read_context import Unreadable, UnrecognizedTable

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
_OF_A_DOCUMENT = re.compile(r"xl/.*|content\.xml|\[content_types\]\.xml", re.I)
_OF_THE_SYSTEM = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|~\$)|/$")
_OF_A_TABLE = re.compile(r"|\.(csv|tsv|tab|txt|dat|prn|px|xls[xmb]?|ods|xml|gz)", re.I)
_ENCRYPTED = 0x1


class ZipMember(NamedTuple):
    name: str
    """Without its extension and its folder, unless that leaves two members alike."""
    entry: zipfile.ZipInfo

    @property
    def path(self) -> str:
        return self.entry.filename

    @property
    def could_be_a_table(self) -> bool:
        return bool(_OF_A_TABLE.fullmatch(PurePosixPath(self.path).suffix))


class Archive:
    def __init__(self, content: bytes) -> None:
        try:
            with _unpacking():
                self._zip = zipfile.ZipFile(io.BytesIO(content))
        except Unreadable as error:  # nothing shows that it ever held a table
            raise UnrecognizedTable(error.text) from None

    def members(self) -> list[ZipMember]:
        """Lists the members in the order of their paths."""
        entries = [entry for entry in self._zip.infolist() if not _OF_THE_SYSTEM.search(entry.filename)]
        entries.sort(key=lambda entry: entry.filename)
        paths = [PurePosixPath(entry.filename.replace("\\", "/")) for entry in entries]
        names = {path.name.lower() for path in paths}
        if "bagit.txt" in names:
            raise UnrecognizedTable(_("It holds results, not data."))
        if "study.toml" in names:  # its tables would be read without their settings
            raise UnrecognizedTable(_("It holds a whole study. Unpack it, and give its folder as the source."))
        limits.require_members(len(entries))
        stems = [PurePosixPath(path.name.removesuffix(".gz")).stem for path in paths]
        times = Counter(map(str.casefold, stems))
        return [
            ZipMember(stem if stem and times[stem.casefold()] == 1 else str(path), entry)
            for stem, path, entry in zip(stems, paths, entries, strict=True)
        ]

    def read(self, member: ZipMember, budget: limits.Budget) -> bytes:
        if member.entry.flag_bits & _ENCRYPTED:
            raise UnrecognizedTable(_("It is protected by a password. Unpack it into the study's folder."))
        if member.entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # The other methods cannot be stopped at the limit.
            raise UnrecognizedTable(_("It is compressed by an unusual method. Unpack it into the study's folder."))
        with _unpacking(), self._zip.open(member.entry) as file:
            return _within(budget, file)


def is_archive(content: bytes) -> bool:
    """Workbooks and other documents are zip files too. One that is damaged is no archive."""
    if not content.startswith(ZIP):
        return False
    try:
        with _unpacking(), zipfile.ZipFile(io.BytesIO(content)) as file:
            return not any(map(_OF_A_DOCUMENT.fullmatch, file.namelist()))
    except Unreadable:
        return False


def gunzipped(content: bytes, budget: limits.Budget) -> bytes:
    with _unpacking(), gzip.open(io.BytesIO(content)) as file:
        return _within(budget, file)


def _within(budget: limits.Budget, file: IO[bytes] | gzip.GzipFile) -> bytes:
    """Counts the bytes that come out, since the size that a file declares may be false."""
    unpacked = io.BytesIO()
    while part := file.read(16 * limits.MEGABYTE):
        budget.unpack(len(part))
        unpacked.write(part)
    return unpacked.getvalue()


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, ValueError, OverflowError, RuntimeError, zipfile.BadZipFile, zlib.error, struct.error):
        raise Unreadable(_("The compressed file is damaged or cut short.")) from None
