"""The report's typefaces, which are installed with the package, and the width of text set in them."""

import io
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import BinaryIO

import font_source_sans_pro
import font_source_serif_pro
import matplotlib
from fontTools.ttLib import TTFont

from cabalidad.publishing.direction import isolated_line_by_line

SANS = "Source Sans Pro"
SERIF = "Source Serif Pro"
_FULL_NAME = 4
"""The number of the full name in a font's table of names."""


@dataclass(frozen=True)
class Face:
    family: str
    weight: int
    style: str
    path: Path

    @cached_property
    def advances(self) -> dict[str, float]:
        """The width of each character that the face has, in ems."""
        with TTFont(self.path, lazy=True) as font:
            metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
            return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


_SANS_FILES = Path(font_source_sans_pro.font_directory)
_SERIF_FILES = Path(font_source_serif_pro.font_directory)
_REGULAR = Face(SANS, 400, "normal", _SANS_FILES / "SourceSansPro-Regular.ttf")
_BOLD = Face(SANS, 600, "normal", _SANS_FILES / "SourceSansPro-Semibold.ttf")
_FALLBACK = Face("DejaVu Sans", 400, "normal", Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))

FACES = (
    _REGULAR,
    _BOLD,
    Face(SERIF, 400, "normal", _SERIF_FILES / "SourceSerifPro-Regular.ttf"),
    Face(SERIF, 400, "italic", _SERIF_FILES / "SourceSerifPro-It.ttf"),
)


def faces_for(text: str) -> tuple[Face, ...]:
    """Gives the faces to embed for a text.

    The large fallback face is among them only if the others lack a character.
    """
    missing = set(text) - set(_REGULAR.advances) - set("\n\t")
    return (*FACES, _FALLBACK) if missing and missing & set(_FALLBACK.advances) else FACES


def beyond_bundled_fonts(text: str) -> set[str]:
    """Gives the visible characters that must take a font from the machine."""
    lacking = set(text).difference(_REGULAR.advances, _FALLBACK.advances)
    return {letter for letter in lacking if not _is_invisible(letter)}


def edition_of(file: BinaryIO | Path, index: int = 0) -> str:
    """Gives a font's full name and version, which cutting it down to a few glyphs leaves as they are."""
    with TTFont(file, fontNumber=index, lazy=True) as font:
        name = font["name"].getDebugName(_FULL_NAME) if "name" in font else None
        return f"{name or '?'} {font['head'].fontRevision:.3f}"


def without_layout_tables(content: bytes) -> bytes:
    """Strips a bundled font of the tables that serve only to set text. Any other font is returned as it is."""
    if not any(content == face.path.read_bytes() for face in (*FACES, _FALLBACK)):
        return content
    stripped = io.BytesIO()
    with TTFont(io.BytesIO(content), recalcTimestamp=False, recalcBBoxes=False) as font:
        for table in {"GPOS", "GSUB"}.intersection(font.keys()):
            del font[table]
        font.save(stripped)
    return stripped.getvalue()


@cache
def bundled_editions() -> frozenset[str]:
    return frozenset(edition_of(face.path) for face in (*FACES, _FALLBACK))


@cache
def ems(line: str, bold: bool = False) -> float:
    """Gives the width of a line in the sans face, in ems."""
    advances = (_BOLD if bold else _REGULAR).advances
    return sum(advances[letter] if letter in advances else _fallback_ems(letter) for letter in line)


def _fallback_ems(letter: str) -> float:
    return 0.0 if _is_invisible(letter) else _FALLBACK.advances.get(letter, 1.0)


def _is_invisible(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cf")


def wrapped(text: str, most_ems: float, most_lines: int = 3, bold: bool = False) -> list[str]:
    """Breaks a text into lines at spaces, or inside a word that is too long. What does not fit becomes an ellipsis."""
    lines = list(isolated_line_by_line(_lines(text, most_ems, bold)))
    return lines if len(lines) <= most_lines else [*lines[: most_lines - 1], lines[most_lines - 1][:-1] + "…"]


def _lines(text: str, most_ems: float, bold: bool) -> Iterator[str]:
    line = ""
    for word in text.replace("\n", " ").split(" "):
        if line and ems(f"{line} {word}", bold) > most_ems:
            yield line
            line = ""
        line = f"{line} {word}" if line else word
        while len(line) > 1 and ems(line, bold) > most_ems:
            fits = max(1, int(len(line) * most_ems / ems(line, bold)))
            yield line[:fits]
            line = line[fits:]
    yield line
