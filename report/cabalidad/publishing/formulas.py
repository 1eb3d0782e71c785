"""Sets formulas with matplotlib's mathtext, as outlines that need no font."""

import re
from dataclasses import dataclass
from functools import cache

from matplotlib import rc_context
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from cabalidad.common.language import Language
from cabalidad.publishing.charts import house_style
from cabalidad.publishing.svg import INK, path_data

_POINTS = 11.5
_PARTS = re.compile(r"\s*\\qquad\s*")
_AND_OVER = re.compile(r"\+(?=\s*(?:\\right)?[),}])")


@dataclass(frozen=True)
class Equation:
    tex: str
    outline: Path
    width: float
    height: float
    depth: float
    """The distance that the equation reaches below the baseline, in points."""

    @property
    def svg(self) -> str:
        width, height = self.width, self.height
        data = path_data(self.outline, Affine2D().translate(0, -height).scale(1, -1))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.1f}pt" height="{height:.1f}pt" '
            f'viewBox="0 0 {width:.1f} {height:.1f}"><path fill="{INK}" d="{data}"/></svg>'
        )


def equations(tex: str, translate: Language) -> list[Equation]:
    """Splits a formula at each \\qquad, so that a long one runs on to another line instead of shrinking."""
    if "," in translate.number(0.5, ".1f"):
        tex = re.sub(r"(?<=\d)\.(?=\d)", "{,}", tex)
    parts = _PARTS.split(tex)
    whole = all(part.count("{") == part.count("}") and part.count(r"\left") == part.count(r"\right") for part in parts)
    return [_equation(part) for part in (parts if whole else [tex]) if part]


def _spaced(tex: str) -> str:
    """Mends what mathtext sets worse than TeX does."""

    def limits_beside(sign: re.Match[str]) -> str:
        before = tex[: sign.start()]
        in_fraction = before.count("{") > before.count("}")
        return rf"{{\sum}}{sign[1]}\," if in_fraction else rf"\,{sign[0]}\,"

    tex = re.sub(r"\\sum((?:[_^](?:\{[^{}]*\}|\\[a-z]+|\w))*)", limits_beside, tex)
    tex = _AND_OVER.sub("{+}", tex)  # the plus of "x+", an open age group, is no operator and takes no space
    return tex.replace(r"\dfrac", r"\,\dfrac").replace("'", r"{\prime}")


@cache
def _equation(tex: str) -> Equation:
    with house_style(), rc_context({"text.parse_math": True}):
        outline = TextPath((0, 0), f"${_spaced(tex)}$", size=_POINTS, prop=FontProperties(family="STIXGeneral"))
    drawn = outline.vertices[outline.codes != outline.CLOSEPOLY]
    (left, bottom), (right, top) = drawn.min(axis=0) - 1, drawn.max(axis=0) + 1
    return Equation(tex, outline.transformed(Affine2D().translate(-left, -bottom)), right - left, top - bottom, -bottom)
