"""Lifts out of a chart the labels that WeasyPrint would garble, and lays them over it as ordinary text.

WeasyPrint sets the text of an SVG letter by letter from the left. That reverses Arabic and Hebrew, and leaves the
letters of Arabic and of Indic scripts unjoined. Browsers need none of this.
"""

import re
import unicodedata
from xml.etree import ElementTree

from markupsafe import Markup

from cabalidad.publishing.direction import has_right_to_left
from cabalidad.publishing.svg import FAMILIES, INK

# Users' text is escaped, so it can hold no tag.
_CHART = re.compile(rf'<svg [^>]*font-family="{FAMILIES}"[^>]*>.*?</svg>', re.DOTALL)
_LABEL = re.compile(r"<text [^>]*>([^<]*)</text>")
_TURNED = re.compile(r"translate\((\S+) (\S+)\) rotate\((\S+)\)")
_SHARE_BEFORE_ANCHOR = {"start": 0, "middle": 50, "end": 100}
_BASELINE = 0.346
"""The distance of the baseline below the middle of a line of the sans face, in ems."""


def with_shaped_labels(html: str) -> str:
    return _CHART.sub(lambda chart: _overlaid(chart[0]), html)


def _needs_shaping(text: str) -> bool:
    return has_right_to_left(text) or any(unicodedata.category(letter) in ("Mn", "Mc") for letter in text)


def _overlaid(svg: str) -> str:
    lifted = [label[0] for label in _LABEL.finditer(svg) if _needs_shaping(label[1])]
    if not lifted:
        return svg
    root = ElementTree.fromstring(svg)
    width, height = map(float, root.attrib["viewBox"].split()[2:])
    points = float(root.attrib["width"].removesuffix("pt"))
    labels = "".join(_placed(ElementTree.fromstring(label), width, height, points / width) for label in lifted)
    rest = _LABEL.sub(lambda label: "" if label[0] in lifted else label[0], svg)
    style = f"position: relative; width: {points:g}pt; max-width: 100%; font-family: {FAMILIES}; color: {INK}"
    return f'<div style="{style}">{rest}{labels}</div>'


def _placed(label: ElementTree.Element, width: float, height: float, scale: float) -> str:
    """Writes an SVG label as HTML that lies in the same place over the chart.

    The line has no height, so its top is its middle whichever font supplies the letters. floats.py sets --scale on a
    figure that it reduces.
    """
    turned = _TURNED.fullmatch(label.get("transform", ""))
    x, y, angle = map(float, turned.groups() if turned else (label.attrib["x"], label.attrib["y"], "0"))
    size, before = float(label.attrib["font-size"]) * scale, _SHARE_BEFORE_ANCHOR[label.attrib["text-anchor"]]
    style = (
        f"position: absolute; left: {x / width:.3%}; top: {y / height:.3%}; white-space: nowrap; line-height: 0; "
        f"font-size: calc({size:.2f}pt * var(--scale, 1)); font-weight: {label.get('font-weight', 400)}; "
        f"transform-origin: 0 0; transform: rotate({angle:g}deg) translate(-{before}%, -{_BASELINE}em)"
    )
    return str(Markup('<div style="{}">{}</div>').format(style, label.text))
