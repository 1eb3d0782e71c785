"""A matplotlib renderer that writes short SVG.

WeasyPrint's time grows with the number of SVG elements, and matplotlib's own SVG has several for each marker and
tick. Here all the markers of a series are one path, and text stays text.
"""

from typing import Any

import numpy as np
from markupsafe import escape
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from cabalidad.publishing.fonts import SANS, ems

_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C", Path.CLOSEPOLY: "Z"}
_ANCHORS = {"left": ("start", 0.0), "center": ("middle", 0.5), "right": ("end", 1.0)}
FAMILIES = f"{SANS}, DejaVu Sans, Calibri, sans-serif"
INK = "#1c2430"


def as_svg(figure: Figure, most_height: float | None = None) -> str:
    """Renders a figure of 72 dots to the inch as SVG. Nothing is clipped, so the axes must hold all their data."""
    width, height = figure.bbox.size
    scale = min(1, (most_height or height) / height)
    renderer = _Renderer(width, height)
    figure.draw(renderer)
    shapes = "".join(f'<path {style} d="{"".join(steps)}"/>\n' for style, steps in renderer.paths)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * scale:.0f}pt" height="{height * scale:.0f}pt" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="{FAMILIES}" fill="{INK}">\n'
        f"{shapes}{''.join(renderer.texts)}</svg>\n"
    )


def in_points(figure: Figure) -> Transform:
    """Gives the transform that places things in points from the lower left corner, at any resolution."""
    return Affine2D().scale(1 / 72) + figure.dpi_scale_trans


def path_data(path: Path, transform: Transform, decimals: int = 2) -> str:
    return "".join(
        _COMMANDS[code] + ("" if code == Path.CLOSEPOLY else " ".join(f"{point:z.{decimals}f}" for point in points))
        for points, code in path.iter_segments(transform, simplify=False)
    )


class _Renderer(RendererBase):
    """A renderer that has one dot to the point, and measures text as the report's tables do."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self._size = width, height
        self._flip = Affine2D().scale(1, -1).translate(0, height)
        self.paths: list[tuple[str, list[str]]] = []
        self.texts: list[str] = []

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return size * ems(s, prop.get_weight() == 600), size * 0.92, size * 0.22

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        self._add(_style(gc, rgbFace), path_data(path, transform + self._flip))

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        centres = (trans + self._flip).transform(path.vertices)
        outline = list(marker_path.iter_segments(marker_trans + Affine2D().scale(1, -1), simplify=False))
        pen, steps = outline[0][0], []
        for points, code in outline[1:]:
            offsets = (
                "" if code == Path.CLOSEPOLY else " ".join(f"{v:z.2f}" for v in (points.reshape(-1, 2) - pen).flat)
            )
            steps.append(_COMMANDS[code].lower() + offsets)
            pen = points[-2:]
        starts = centres[np.isfinite(centres).all(axis=-1)] + outline[0][0]
        self._add(_style(gc, rgbFace), "".join(f"M{x:.2f} {y:.2f}{''.join(steps)}" for x, y in starts))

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
        # Text is anchored where it is aligned, so that it stays in place in a program that lacks the font.
        anchor, share = _ANCHORS[mtext.get_horizontalalignment() if mtext else "left"]
        shift = share * self.get_text_width_height_descent(s, prop, ismath)[0]
        x, y = x + shift * np.cos(np.radians(angle)), y - shift * np.sin(np.radians(angle))
        place = f'transform="translate({x:.1f} {y:.1f}) rotate({-angle:g})"' if angle else f'x="{x:.1f}" y="{y:.1f}"'
        weight = ' font-weight="600"' if prop.get_weight() == 600 else ""
        size = prop.get_size_in_points()
        self.texts.append(f'<text {place} font-size="{size:g}"{weight} text-anchor="{anchor}">{escape(s)}</text>\n')

    def _add(self, style: str, data: str) -> None:
        if not data:
            return
        if self.paths and self.paths[-1][0] == style:
            self.paths[-1][1].append(data)
        else:
            self.paths.append((style, [data]))


def _style(gc: GraphicsContextBase, fill: Any) -> str:
    style = f'fill="{to_hex(fill) if fill is not None else "none"}"'
    if gc.get_linewidth() and gc.get_rgb()[3]:
        style += f' stroke="{to_hex(gc.get_rgb())}" stroke-width="{gc.get_linewidth():g}" stroke-linejoin="round"'
        if (dashes := gc.get_dashes()[1]) is not None:
            style += f' stroke-dasharray="{" ".join(f"{length:.2f}" for length in np.asarray(dashes))}"'
    return style
