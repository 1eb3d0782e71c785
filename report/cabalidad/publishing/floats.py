"""Rearranges a parsed paper for print: tables and figures float, and the summary is made to fit its page.

The paper is first laid out on pages without end, less all that takes time and adds no height. The boxes of that draft
are what the pagination works from, so a study's own style sheet and template are allowed for.
"""

import copy
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from cabalidad.publishing.measuring import Stretch, has_class, stretch_of
from cabalidad.publishing.pagination import LEAST_SCALE, Measured, Placed, Plan, paginate

LayOut = Callable[[Element], Any]
"""A function that gives WeasyPrint's document for the root of a parsed page."""

_ENDLESS_PAGE = "@page { height: 1000000px !important }"
_SLACKS = (1.0, 12.0, 36.0)
"""The pixels left free at the foot of each page.

The next is tried only if a page has overflowed, as an odd style sheet may make it.
"""
_LEAST_SCALE_IN_SUMMARY = 0.6
_CLOSER = 1.5
"""The most by which the class `close` of report.css divides the height of a table."""


def laid_out(root: Element, lay_out: LayOut) -> Any:
    """Gives weasyPrint's document, in which a paper is rearranged. Any other page is laid out as it is."""
    if not any(has_class(node, "paper") for node in root.iter()):
        return lay_out(root)
    root = copy.deepcopy(root)
    stretches = _measure(root, lay_out)
    if too_tall := _too_tall(stretches):
        for table in too_tall:
            _add_class(table, "close")
        stretches = _measure(root, lay_out)
    fixed_pages = 0
    if _is_summary_alone(stretches[0], root):
        if _scale_to_fit(stretches[0]) < LEAST_SCALE:
            _add_class(root, "crowded")
            stretches = _measure(root, lay_out)
        if (scale := _scale_to_fit(stretches[0])) >= _LEAST_SCALE_IN_SUMMARY:
            for block, element in stretches.pop(0).elements.items():
                _reduce(element, block, scale)
            fixed_pages = 1
    for slack in _SLACKS:
        plans = [paginate(list(stretch.elements), stretch.page - slack, stretch.top) for stretch in stretches]
        document = lay_out(_rearranged(root, stretches, plans))
        if _pages_before_appendix(document) <= fixed_pages + sum(plan.pages for plan in plans):
            break
    return document


def _measure(root: Element, lay_out: LayOut) -> list[Stretch]:
    """Lays out a draft on pages without end, and gives the measured blocks between its forced page breaks."""
    originals: dict[Element, Element] = {}
    draft = _draft(root, originals)
    SubElement(draft, "style").text = _ENDLESS_PAGE
    parents = _parents(draft)
    parts = {node for node in draft.iter() if has_class(node, "paper")}
    holders = {node for node in draft.iter() if node in parts or node.tag == "body" or has_class(node, "summary")}
    for holder in list(holders):
        while holder in parents:
            holders.add(holder := parents[holder])
    stretches = [stretch_of(page, parts, holders) for page in lay_out(draft).pages]
    for stretch in stretches:
        stretch.elements.update({block: originals[element] for block, element in stretch.elements.items()})
    return stretches


def _draft(element: Element, originals: dict[Element, Element]) -> Element:
    """Copies an element without the strokes of drawings, the technical report, or the numbers that end a table row."""
    children = [] if element.tag.endswith("}svg") else [child for child in element if not has_class(child, "appended")]
    if element.tag == "tr":
        while len(children) > 1 and _is_one_line(children[-1]):
            children.pop()
    twin = copy.copy(element)
    twin[:] = [_draft(child, originals) for child in children]
    originals[twin] = element
    return twin


def _is_one_line(cell: Element) -> bool:
    return cell.tag == "td" and not cell.attrib and not len(cell) and "\n" not in (cell.text or "")


def _too_tall(stretches: Sequence[Stretch]) -> list[Element]:
    """Lists the tables of the chapters that would fit on a page only if they were set closer."""
    return [
        element
        for stretch in stretches
        for block, element in stretch.elements.items()
        if block.kind == "table" and not block.may_split and 1 < block.height / (stretch.page - _SLACKS[0]) < _CLOSER
    ]


def _is_summary_alone(stretch: Stretch, root: Element) -> bool:
    """Tells whether the summary has its page to itself. A style sheet may let the chapters follow on the same page."""
    in_summary = [block for section in root.iter("section") if has_class(section, "summary") for block in section]
    return bool(stretch.elements) and list(stretch.elements.values())[-1] in in_summary


def _pages_before_appendix(document: Any) -> int:
    starts = (at for at, page in enumerate(document.pages) if "technical-summary" in page.anchors)
    return next(starts, len(document.pages))


def _scale_to_fit(stretch: Stretch) -> float:
    """Gives the factor by which the drawings of a stretch must be reduced for it to take one page."""
    excess = max(stretch.bottom + _SLACKS[0] - stretch.page, 0)
    return 1 - excess / max(sum(block.drawing for block in stretch.elements), 1e-6)


def _rearranged(root: Element, stretches: Sequence[Stretch], plans: Sequence[Plan]) -> Element:
    """Copies the page, with its blocks moved, reduced and split as the plans say."""
    twin = copy.deepcopy(root)
    twins, parents = dict(zip(root.iter(), twin.iter(), strict=True)), _parents(twin)
    for stretch, plan in zip(stretches, plans, strict=True):
        _apply(plan.blocks, {block: twins[element] for block, element in stretch.elements.items()}, parents)
    return twin


def _parents(root: Element) -> dict[Element, Element]:
    return {child: parent for parent in root.iter() for child in parent}


def _apply(placed: Sequence[Placed], elements: dict[Measured, Element], parents: dict[Element, Element]) -> None:
    for placement in placed:
        element = elements[placement.block]
        _reduce(element, placement.block, placement.scale)
        if placement.block.kind == "table":
            _restyle(element, f"break-inside: {'auto' if placement.split else 'avoid'}")
        if placement.starts_page and has_class(parents.get(element, element), "paper"):
            _restyle(element, "break-before: page; margin-top: 0")
    for part in {placement.block.part for placement in placed if placement.block.kind != "text"}:
        in_order = [elements[placement.block] for placement in placed if placement.block.part == part]
        parent = parents[in_order[0]]
        moved, following = set(in_order), iter(in_order)
        parent[:] = [next(following) if child in moved else child for child in parent]


def _reduce(figure: Element, block: Measured, scale: float) -> None:
    if not block.drawing or scale >= 1:
        return
    drawing = next(child for child in figure if has_class(child, "drawing"))
    svg = next(node for node in drawing.iter() if node.tag.endswith("}svg"))
    width, height = (float(svg.attrib[side].removesuffix("pt")) for side in ("width", "height"))
    _restyle(drawing, f"width: {scale * block.drawing * width / height:.2f}px; margin: 0 auto; --scale: {scale:.3f}")


def _add_class(element: Element, name: str) -> None:
    element.set("class", f"{element.get('class', '')} {name}".strip())


def _restyle(element: Element, declarations: str) -> None:
    element.set("style", f"{element.get('style', '')}; {declarations}".lstrip("; "))
