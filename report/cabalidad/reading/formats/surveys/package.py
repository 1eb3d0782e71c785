"""The zip archives that xlsx, xlsb and ods files are, and the XML in them."""

import posixpath
from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

from cabalidad.reading.formats.surveys.survey import Damaged

Attributes = dict[str, str]
_CONTROL_CODES = bytes(set(range(32)) - set(b"\t\n\r"))
"""XML forbids them, but some programs write them and the parser lets them pass."""


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def has(self, path: str) -> bool:
        return path.lower() in self._names

    def read(self, path: str) -> bytes:
        if not self.has(path):
            raise Damaged(f"no {path}")
        try:
            return self._archive.read(self._names[path.lower()])
        except (ValueError, RuntimeError) as error:  # as when its place or its method of compression is garbled
            raise Damaged(str(error)) from None

    def paths_by_id(self, workbook: str) -> dict[str, str]:
        """Gives the parts that `xl/workbook.xml` or `xl/workbook.bin` refers to."""
        links = elements(self.read(f"xl/_rels/{workbook}.rels"), "Relationship")
        return {
            link.get("Id", ""): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for link in links
        }


def local(name: str) -> str:
    """Takes the namespace's prefix off a tag."""
    return name.rpartition(":")[2]


def elements(xml: bytes, wanted: str) -> list[Attributes]:
    found: list[Attributes] = []

    def start(name: str, attributes: Attributes) -> None:
        if local(name) == wanted:
            found.append({local(key): value for key, value in attributes.items()})

    walk(xml, start)
    return found


def walk(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.Parse(xml.translate(None, _CONTROL_CODES).lstrip(), True)
