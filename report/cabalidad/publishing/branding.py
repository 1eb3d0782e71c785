"""The logo, style sheet and page template that a study may bring."""

import io
from dataclasses import dataclass
from xml.etree import ElementTree

from PIL import Image

from cabalidad.common.errors import UsageError
from cabalidad.common.text import _
from cabalidad.study.study import Study


@dataclass(frozen=True)
class PaperSize:
    """A size of paper and its margins, in millimetres."""

    width: float
    height: float
    top: float
    side: float
    bottom: float

    @property
    def css(self) -> str:
        return f"size: {self.width}mm {self.height}mm; margin: {self.top}mm {self.side}mm {self.bottom}mm;"


PAPERS = {"a4": PaperSize(210, 297, 22, 21, 21), "letter": PaperSize(215.9, 279.4, 19, 23.95, 18)}
"""The sizes of paper, whose margins make the text equally wide on both."""


@dataclass(frozen=True)
class Branding:
    paper: PaperSize
    logo: tuple[bytes, str] | None
    """The bytes of the logo and its media type."""
    css: str
    template: str | None
    template_name: str


def branding_of(study: Study) -> Branding:
    settings = study.settings.report
    files = {file.name: file.content for file in study.files}
    for name in settings.attachments:
        if name not in files:
            raise UsageError(_("study.toml names {file} under [report], but the study has no such file.", file=name))
    return Branding(
        PAPERS[settings.paper],
        (files[settings.logo], image_type(settings.logo, files[settings.logo])) if settings.logo else None,
        _decoded(files[settings.css]) if settings.css else "",
        _decoded(files[settings.template]) if settings.template else None,
        settings.template,
    )


def _decoded(content: bytes) -> str:
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def image_type(name: str, content: bytes) -> str:
    try:
        if not name.lower().endswith(".svg"):
            with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
                image.load()
                return "image/png" if image.format == "PNG" else "image/jpeg"
        if ElementTree.fromstring(content).tag.endswith("svg"):
            return "image/svg+xml"
    except (OSError, SyntaxError, Image.DecompressionBombError):
        pass
    raise UsageError(_("The logo, {file}, is not a readable PNG, JPEG or SVG image.", file=name))
