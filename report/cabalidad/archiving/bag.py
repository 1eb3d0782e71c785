"""Writes a BagIt bag (RFC 8493) as a zip file with the same bytes every time, and reads one without unpacking."""

import hashlib
import re
import shutil
import stat
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, BinaryIO

from cabalidad.common.errors import UsageError
from cabalidad.common.text import Text, _
from cabalidad.publishing.manifest import hash_of

ROOT = "cabalidad-archive"
PAYLOAD_LIST, TAG_LIST = "manifest-sha256.txt", "tagmanifest-sha256.txt"
INFO = "bag-info.txt"
_DECLARATION = b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"

MOST_MEMBERS = 20_000
MOST_BYTES = 16 * 2**30
MOST_BYTES_IN_MEMORY = 2**30
_FREELY_PACKED_BYTES = 16 * 2**20
_MOST_PACKING = 200
"""Tables pack to a fifth or a twentieth. A large member that packs this many times over is a zip bomb."""

Content = bytes | Path


class UnsafeArchive(UsageError):
    """The zip file has a layout that could do harm, and that Cabalidad never writes."""


def write_bag(file: BinaryIO, payload: Mapping[str, Content], tags: Mapping[str, bytes], agent: str) -> None:
    """Writes the bag as a zip file. Names in `payload` are relative to the bag's data folder."""
    data = {f"data/{name}": payload[name] for name in sorted(payload)}
    octets = sum(_size(content) for content in data.values())
    info = f"Bag-Software-Agent: {agent}\nPayload-Oxum: {octets}.{len(data)}\n".encode()
    described = {"bagit.txt": _DECLARATION, INFO: info, **tags, PAYLOAD_LIST: _listing(data)}
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in {**described, TAG_LIST: _listing(described), **data}.items():
            member = zipfile.ZipInfo(f"{ROOT}/{name}")  # dated 1980-01-01
            member.create_system, member.external_attr = 3, (stat.S_IFREG | 0o644) << 16
            member.file_size = _size(content)
            member.compress_type = zipfile.ZIP_STORED if _packs_too_well(content) else zipfile.ZIP_DEFLATED
            with archive.open(member, "w") as target:
                if isinstance(content, bytes):
                    target.write(content)
                else:
                    with content.open("rb") as source:
                        shutil.copyfileobj(source, target)


class Bag:
    """Reads the files of a bag.

    Names are relative to the bag's top folder. Nothing is ever written to disk under a member's name.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        members = archive.infolist()
        _refuse_unsafe(members)
        declarations = [member.filename for member in members if re.fullmatch(r"([^/]+/)?bagit\.txt", member.filename)]
        if len(declarations) != 1:
            raise UsageError(_("The zip file is not a Cabalidad archive. If it holds a study, unpack it first."))
        root = declarations[0].removesuffix("bagit.txt")
        self._members = {member.filename.removeprefix(root): member for member in members if not member.is_dir()}
        if len(self._members) < sum(not member.is_dir() for member in members):
            raise UnsafeArchive(_("The archive holds two files of the same name."))

    def names(self, folder: str = "") -> list[str]:
        return sorted(name.removeprefix(folder) for name in self._members if name.startswith(folder))

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        if name not in self._members:
            raise UsageError(_("The archive lacks {name}.", name=name))
        try:
            with self._archive.open(self._members[name]) as file:
                yield file
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
            raise UsageError(_("{name} is damaged in the archive.", name=name)) from None

    def read_all(self, names: list[str]) -> list[bytes]:
        if sum(self._members[name].file_size for name in names if name in self._members) > MOST_BYTES_IN_MEMORY:
            raise UnsafeArchive(_("{name} is larger than an archive's files may be.", name=names[0]))
        contents = []
        for name in names:
            with self.open(name) as file:
                contents.append(file.read())
        return contents

    def read(self, name: str) -> bytes:
        return self.read_all([name])[0]

    def digest(self, name: str) -> str | None:
        """Gives a member's SHA-256, or None if it is absent or cannot be unpacked."""
        try:
            with self.open(name) as file:
                return hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
        except UsageError:
            return None

    def damage(self) -> dict[str, Text]:
        """Tells what is wrong with each file that is altered, missing, or not on the bag's lists."""
        listed: dict[str, str] = {}
        faults: dict[str, Text] = {}
        for listing in (TAG_LIST, PAYLOAD_LIST):
            try:
                lines = self.read(listing).decode(errors="replace").split("\n")
            except UsageError as error:
                return {listing: error.text}
            entries = (line.rstrip("\r").split(maxsplit=1) for line in lines)
            listed |= {_unescaped(entry[1]): entry[0].lower() for entry in entries if len(entry) == 2}
        for name in sorted({*listed, *self._members} - {TAG_LIST}):
            if name not in self._members:
                faults[name] = _("The archive lacks {name}.", name=name)
            elif name not in listed:
                faults[name] = _("{name} was added to the archive: it is not on its list.", name=name)
            elif self.digest(name) != listed[name]:
                faults[name] = _("{name} was altered: its hash is not the one recorded.", name=name)
        return faults


@contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        raise UsageError(_("{path} is not a zip file, or is cut short.", path=str(path))) from None
    with archive:
        yield Bag(archive)


def _refuse_unsafe(members: list[zipfile.ZipInfo]) -> None:
    if len(members) > MOST_MEMBERS or sum(member.file_size for member in members) > MOST_BYTES:
        raise UnsafeArchive(_("The archive holds more files or bytes than an archive may."))
    large = 0
    for member in members:
        name, parts = member.orig_filename, member.orig_filename.removesuffix("/").split("/")
        is_link = stat.S_ISLNK(member.external_attr >> 16)
        if is_link or {"", ".", ".."} & set(parts) or re.search(r"[\\\x00]|^[A-Za-z]:", name):
            raise UnsafeArchive(_("The archive holds the unsafe path {name}.", name=ascii(name)))
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnsafeArchive(_("{name} is encrypted, or packed in a way that archives never are.", name=name))
        large += member.file_size if member.file_size > _MOST_PACKING * member.compress_size else 0
        if large > _FREELY_PACKED_BYTES:
            raise UnsafeArchive(_("{name} is larger than an archive's files may be.", name=name))


def _packs_too_well(content: Content) -> bool:
    """Tells whether a file is to be stored without compression.

    A user's file of a million empty rows must not make our own archive look like a bomb.
    """
    return isinstance(content, bytes) and len(content) > _MOST_PACKING / 2 * len(zlib.compress(content))


def _size(content: Content) -> int:
    return len(content) if isinstance(content, bytes) else content.stat().st_size


def _listing(files: Mapping[str, Content]) -> bytes:
    return "".join(f"{_digest(content)}  {_escaped(name)}\n" for name, content in files.items()).encode()


def _digest(content: Content) -> str:
    return hashlib.sha256(content).hexdigest() if isinstance(content, bytes) else hash_of(content)


def _escaped(name: str) -> str:
    """Escapes a name for the bag's lists.

    RFC 8493 escapes every %, but sha256sum and bagit.py do not undo that. So only an ambiguous one is escaped.
    """
    return re.sub("%(?=25|0[AD])", "%25", name, flags=re.IGNORECASE).replace("\n", "%0A").replace("\r", "%0D")


def _unescaped(name: str) -> str:
    return name.replace("%0D", "\r").replace("%0A", "\n").replace("%25", "%")
