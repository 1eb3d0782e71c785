"""The report's typefaces (SIL Open Font License), which are installed with the package."""

from dataclasses import dataclass
from pathlib import Path

import font_source_sans_pro
import font_source_serif_pro

SANS = "Source Sans Pro"
SERIF = "Source Serif Pro"


@dataclass(frozen=True)
class Face:
    family: str
    weight: int
    style: str
    path: Path


_SANS_FILES = Path(font_source_sans_pro.font_directory)
_SERIF_FILES = Path(font_source_serif_pro.font_directory)

FACES = (
    Face(SANS, 400, "normal", _SANS_FILES / "SourceSansPro-Regular.ttf"),
    Face(SANS, 600, "normal", _SANS_FILES / "SourceSansPro-Semibold.ttf"),
    Face(SERIF, 400, "normal", _SERIF_FILES / "SourceSerifPro-Regular.ttf"),
)
