"""Figures and formulas as PNG, for programs that take no SVG."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import PathPatch
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from PIL import Image

from cabalidad.common.language import Language
from cabalidad.publishing.charts import canvas_of, house_style
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import SANS, beyond_bundled_fonts
from cabalidad.publishing.formulas import Equation
from cabalidad.publishing.svg import INK, in_points

_DOTS_PER_INCH = 360


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float
    height: float
    """The width and the height are in points."""


def figure_picture(figure: Figure, translate: Language, most_height: float | None = None) -> Picture:
    with house_style(), _without_complaints_of_fonts():
        canvas = canvas_of(figure, translate, most_height)
        for artist in canvas.findobj():
            artist.set_clip_on(False)  # as in the SVG, a marker on the edge of its panel is drawn whole
            if isinstance(artist, Text):
                fallbacks = filter(None, map(_family_with, sorted(beyond_bundled_fonts(artist.get_text()))))
                artist.set(fontfamily=[SANS, "DejaVu Sans", *fallbacks], color=INK)
        width, height = canvas.bbox.size
        scale = min(1, (most_height or height) / height)
        return Picture(_as_png(canvas), width * scale, height * scale)


def equation_picture(equation: Equation, depth: float, most_width: float) -> Picture:
    """Draws an equation down to `depth` below its baseline, so that equations side by side can share a baseline."""
    raised = depth - equation.depth
    width, height = equation.width, equation.height + raised
    with house_style():
        canvas = Canvas(figsize=(width / 72, height / 72))
        place = Affine2D().translate(0, raised) + in_points(canvas)
        canvas.add_artist(PathPatch(equation.outline, transform=place, facecolor=INK, linewidth=0))
        scale = min(1, most_width / width)
        return Picture(_as_png(canvas), width * scale, height * scale)


def _as_png(canvas: Canvas) -> bytes:
    """Saves a canvas as PNG on a white background, because Word shows a transparent picture badly on a dark page."""
    drawn, opaque = io.BytesIO(), io.BytesIO()
    canvas.set_frameon(True)
    canvas.savefig(drawn, format="png", dpi=_DOTS_PER_INCH, facecolor="white")
    Image.open(drawn).convert("RGB").save(opaque, "PNG", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
    return opaque.getvalue()


@contextmanager
def _without_complaints_of_fonts() -> Iterator[None]:
    """Silences matplotlib's warnings about fonts inside the block.

    A fallback font need not have the weight asked for, and printing the PDF already tells the user of missing glyphs.
    """
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield
    finally:
        logger.setLevel(level)


@cache
def _family_with(letter: str) -> str | None:
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.name):
        try:
            is_placeholder = entry.name.startswith("Last Resort")  # it has a box for every character
            if not is_placeholder and font_manager.get_font(entry.fname).get_char_index(ord(letter)):
                return entry.name
        except (OSError, RuntimeError):  # a font that is damaged, or gone
            continue
    return None
