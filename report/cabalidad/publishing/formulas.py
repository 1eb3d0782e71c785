"""Sets formulas with matplotlib's mathtext, as outlines that need no font."""

from functools import cache

from matplotlib import rc_context
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from cabalidad.publishing.charts import house_style

_POINTS = 11.5
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


@cache
def formula_svg(tex: str) -> bytes:
    with house_style(), rc_context({"text.parse_math": True}):
        outline = TextPath((0, 0), f"${tex}$", size=_POINTS, prop=FontProperties(family="STIXGeneral"))
    steps, xs, ys = [], [], []
    for points, code in outline.iter_segments(simplify=False):
        if code == Path.CLOSEPOLY:
            steps.append("Z")
            continue
        xs += list(points[::2])
        ys += list(-points[1::2])
        steps.append(_COMMANDS[code] + " ".join(f"{x:.2f} {-y:.2f}" for x, y in points.reshape(-1, 2)))
    left, top, width, height = min(xs) - 1, min(ys) - 1, max(xs) - min(xs) + 2, max(ys) - min(ys) + 2
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.1f}pt" height="{height:.1f}pt" '
        f'viewBox="{left:.1f} {top:.1f} {width:.1f} {height:.1f}"><path fill="#1c2430" d="{"".join(steps)}"/></svg>'
    ).encode()
