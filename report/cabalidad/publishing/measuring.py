"""Reads the heights of blocks, and the places where a page may end, from the boxes that WeasyPrint has laid out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple
from xml.etree.ElementTree import Element

from cabalidad.publishing.pagination import Measured, Slice

Box = Any
_AVOID = ("avoid", "avoid-page")
_HEADINGS = {f"h{level}": level for level in range(2, 7)}


@dataclass(frozen=True)
class Stretch:
    """What lies between two forced page breaks, measured on a page without end. Lengths are in CSS pixels."""

    page: float
    """The height of the text on a real page."""
    top: float
    bottom: float
    elements: dict[Measured, Element]
    """The blocks in order, each with its element."""


class _Span(NamedTuple):
    top: float
    bottom: float
    repeated: float = 0


def stretch_of(page: Any, parts: Collection[Element], holders: Collection[Element]) -> Stretch:
    """Measures the blocks of one page of the draft.

    The tables and figures of `parts` may move. `holders` are the elements that are opened to find the blocks.
    """
    sheet = page._page_box
    around = sheet.margin_height() - sheet.height
    boxes = list(_blocks(sheet.children[0], holders))
    elements, part = {}, 0
    for at, (box, parent) in enumerate(boxes):
        part += at > 0 and parent is not boxes[at - 1][1]
        elements[_measured(box, part, parent if parent in parts else None)] = box.element
    edges = [edge - sheet.content_box_y() for box, _parent in boxes for edge in _span(box)[:2]] or [0]
    return Stretch(sheet.style["size"][1] - around, edges[0], edges[-1], elements)


def has_class(element: Element, name: str) -> bool:
    return name in element.get("class", "").split()


def _blocks(holder: Box, holders: Collection[Element]) -> Iterator[tuple[Box, Element]]:
    for box in _in_flow(holder):
        if box.element in holders and box.element is not holder.element:
            yield from _blocks(box, holders)
        else:
            yield box, holder.element


def _measured(box: Box, part: int, movable_in: Element | None) -> Measured:
    element = box.element
    kind: Literal["text", "table", "figure"] = "text"
    if movable_in is not None:
        kind = "figure" if element.tag == "figure" else "table" if has_class(element, "table") else "text"
    spans = _parted(box) if kind == "table" else _spans(box)
    above = [spans[0].top, *(span.bottom for span in spans)]
    drawings = [child for child in _in_flow(box) if has_class(child.element, "drawing")]
    return Measured(
        [
            Slice(span.bottom - span.top, span.top - last, span.repeated)
            for span, last in zip(spans, above, strict=False)
        ],
        kind,
        _margin(box, "top"),
        _margin(box, "bottom"),
        clearance=box.padding_bottom + box.border_bottom_width,  # WeasyPrint counts them twice
        joins_last=_avoids_break(box, "before"),
        joins_next=_avoids_break(box, "after"),
        introduces=element.tag == "p" and "".join(element.itertext()).rstrip().endswith(":"),
        heading=_HEADINGS.get(element.tag, 0),
        part=part,
        may_split=kind == "table" and movable_in is not None and has_class(movable_in, "annexes"),
        drawing=drawings[0].height if drawings else 0,
    )


def _spans(box: Box) -> list[_Span]:
    is_whole = box.style["break_inside"] in _AVOID or box.is_monolithic() or _is(box, "TableRowBox")
    return [_span(box)] if is_whole else _parted(box)


def _parted(box: Box) -> list[_Span]:
    """Gives the spans of a box between which a page may end."""
    children = _in_flow(box)
    spans: list[_Span] = []
    head = 0.0
    for at, child in enumerate(children):
        if _is(child, "LineBox"):
            of_child = [_Span(child.position_y, child.position_y + child.height)]
            joined = not box.style["orphans"] <= at <= len(children) - box.style["widows"]
        else:
            of_child = [span._replace(repeated=span.repeated + head) for span in _spans(child)]
            joined = bool(head) or _avoids_break(child, "before") or _avoids_break(children[at - 1], "after")
        if spans and joined:
            spans[-1] = spans[-1]._replace(bottom=of_child.pop(0).bottom)
        spans += of_child
        if getattr(child, "is_header", False):
            head = _span(child).bottom - _span(box).top
    top, bottom, _repeated = _span(box)
    spans = spans or [_Span(top, bottom)]
    spans[0] = spans[0]._replace(top=top)
    spans[-1] = spans[-1]._replace(bottom=bottom)
    return spans


def _span(box: Box) -> _Span:
    return _Span(box.border_box_y(), box.border_box_y() + box.border_height())


def _margin(box: Box, side: Literal["top", "bottom"]) -> float:
    """Gives a box's margin, or that of its first or last child if larger.

    A child's margin passes through a box that has no border or padding.
    """
    margin = getattr(box, f"margin_{side}")
    child = _outermost(box, first=side == "top")
    passes = child is not None and abs(getattr(_span(child), side) - getattr(_span(box), side)) < 0.01
    return max(margin, _margin(child, side)) if passes else margin


def _avoids_break(box: Box, side: Literal["before", "after"]) -> bool:
    child = _outermost(box, first=side == "before")
    return box.style[f"break_{side}"] in _AVOID or (child is not None and _avoids_break(child, side))


def _outermost(box: Box, first: bool) -> Box | None:
    blocks = [child for child in _in_flow(box) if not _is(child, "LineBox")]
    return blocks[0 if first else -1] if blocks and not _is(box, "TableRowBox") else None


def _in_flow(box: Box) -> list[Box]:
    return [child for child in getattr(box, "children", ()) if child.is_in_normal_flow()]


def _is(box: Box, kind: str) -> bool:
    """Tells a box's class by its name, since this module is also loaded on machines where WeasyPrint cannot be."""
    return type(box).__name__ == kind
