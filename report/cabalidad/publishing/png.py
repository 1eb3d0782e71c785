"""Figures and formulas as PNG, for programs that take no SVG."""

import io
import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from cabalidad.common.language import Language
from cabalidad.publishing.charts import canvas_of, house_style
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import SANS, beyond_bundled_fonts
from cabalidad.publishing.formulas import Equation
from cabalidad.publishing.svg import INK, PointRenderer

_DOTS_PER_POINT = 5
_ENLARGED = Affine2D().scale(_DOTS_PER_POINT)


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float
    height: float
    """In points."""


def figure_picture(figure: Figure, translate: Language, most_height: float | None = None) -> Picture:
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # printing the PDF tells the user of those
        canvas = canvas_of(figure, translate, most_height)
        width, height = canvas.bbox.size
        renderer = _Renderer(width, height)
        canvas.draw(renderer)
    scale = min(1, (most_height or height) / height)
    return Picture(renderer.png(), width * scale, height * scale)


def equation_picture(equation: Equation, depth: float, most_width: float) -> Picture:
    """The picture reaches `depth` below the baseline, so that equations side by side can stand on the same one."""
    raised = depth - equation.depth
    width, height = equation.width, equation.height + raised
    renderer = _Renderer(width, height)
    pen = renderer.new_gc()
    pen.set_linewidth(0)
    renderer.draw_path(pen, equation.outline, Affine2D().translate(0, raised), to_rgb(INK))
    scale = min(1, most_width / width)
    return Picture(renderer.png(), width * scale, height * scale)


class _Renderer(PointRenderer):
    """The charts place their labels in dots of one point, so they are enlarged here and not by a higher resolution."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(width, height)
        size = round(width * _DOTS_PER_POINT), round(height * _DOTS_PER_POINT)
        self._dots: Any = RendererAgg(*size, 72 * _DOTS_PER_POINT)  # type: ignore[no-untyped-call]

    def png(self) -> bytes:
        drawn = Image.fromarray(np.asarray(self._dots.buffer_rgba()))
        file = io.BytesIO()
        on_white = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")
        on_white.save(file, "PNG", dpi=(self._dots.dpi, self._dots.dpi))
        return file.getvalue()

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        self._dots.draw_path(_unclipped(gc), path, transform + _ENLARGED, rgbFace)

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        self._dots.draw_markers(_unclipped(gc), marker_path, marker_trans + _ENLARGED, path, trans + _ENLARGED, rgbFace)

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        font = prop.copy()
        font.set_family([SANS, "DejaVu Sans", *filter(None, map(_family_with, sorted(beyond_bundled_fonts(s))))])
        self._dots.draw_text(_unclipped(gc), x * _DOTS_PER_POINT, y * _DOTS_PER_POINT, s, font, angle)


def _unclipped(gc: GraphicsContextBase) -> GraphicsContextBase:
    gc.set_clip_rectangle(None)
    gc.set_clip_path(None)
    return gc


@cache
def _family_with(letter: str) -> str | None:
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.name):
        try:
            if not entry.name.startswith("Last Resort") and font_manager.get_font(entry.fname).get_char_index(
                ord(letter)
            ):
                return entry.name
        except (OSError, RuntimeError):  # a font that is damaged, or gone
            continue
    return None
