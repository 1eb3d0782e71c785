"""Words as Word's runs: italics, cross-references, fields and names written from right to left."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph
from markupsafe import Markup

_ISOLATED = re.compile("\N{FIRST STRONG ISOLATE}(.*?)(?:\N{POP DIRECTIONAL ISOLATE}|$)", re.DOTALL)
_CHARACTER_STYLES = {"i": "Emphasis", "code": "Typed", "b": "Strong"}


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def write(paragraph: Paragraph, markup: Markup | str, style: str | None = None) -> None:
    """Adds text to a paragraph. Markup comes from `Numbering`, and a plain string is text, whatever it holds."""
    parsed = ElementTree.fromstring(Markup("<p>{}</p>").format(markup))
    add_runs(paragraph, parsed.text or "", style)
    for tag in parsed:
        if tag.tag == "a":
            _add_link(paragraph, tag, style)
        else:
            add_runs(paragraph, "".join(tag.itertext()), _CHARACTER_STYLES.get(tag.tag, style))
        add_runs(paragraph, tag.tail or "", style)


def add_runs(paragraph: Paragraph, text: str, style: str | None = None) -> None:
    """Adds text as one run for each direction of writing.

    Word takes the direction from each run, and would show the Unicode isolates as boxes.
    """
    for at, part in enumerate(_ISOLATED.split(text)):
        for right_to_left, letters in groupby(
            _directions(part, is_name=bool(at % 2)), key=lambda direction: direction[1]
        ):
            run = paragraph.add_run("".join(letter for letter, _direction in letters))
            run._r.style = style
            if right_to_left:
                run.font.rtl = True


def add_field(paragraph: Paragraph, instruction: str, value: str, style: str | None = None) -> None:
    """Adds a field, which shows `value` until Word updates it."""
    code = element("instrText")
    code.text = f" {instruction} "
    code.set(qn("xml:space"), "preserve")
    for part in (_field_mark("begin"), code, _field_mark("separate"), None, _field_mark("end")):
        run = paragraph.add_run(value if part is None else None)
        run._r.style = style
        if part is not None:
            run._r.append(part)


@contextmanager
def bookmarked(paragraph: Paragraph, anchor: str, number: int) -> Iterator[None]:
    """Bookmarks what the block adds to the paragraph. No other bookmark of the document may have this `number`."""
    paragraph._p.append(element("bookmarkStart", id=number, name=_bookmark(anchor)))
    yield
    paragraph._p.append(element("bookmarkEnd", id=number))


def without_isolates(text: str) -> str:
    return _ISOLATED.sub(r"\1", text)


def _add_link(paragraph: Paragraph, link: ElementTree.Element, style: str | None) -> None:
    anchor, words = link.attrib["href"].removeprefix("#"), "".join(link.itertext())
    kind, _hyphen, number = anchor.partition("-")
    # Word would put the word "Annex" into a field for an annex's letter.
    if link.get("class") == "ref" and words.endswith(number) and not number.isalpha():
        add_runs(paragraph, words.removesuffix(number), style)
        switches = r"\r \h" if kind == "section" else r"\h \* MERGEFORMAT"
        add_field(paragraph, f"REF {_bookmark(anchor)} {switches}", number, style)
        return
    first = len(paragraph._p)
    add_runs(paragraph, words, style)
    jump = element("hyperlink", anchor=_bookmark(anchor))
    jump.extend(paragraph._p[first:])
    paragraph._p.append(jump)


def _bookmark(anchor: str) -> str:
    """Names the bookmark of an anchor. The leading underscore hides it from Word's list of the author's own."""
    return "_Ref_" + re.sub(r"\W", "_", anchor)


def _field_mark(kind: str) -> Any:
    return element("fldChar", fldCharType=kind)


def _directions(text: str, is_name: bool) -> Iterator[tuple[str, bool]]:
    """Yields each letter, and whether it runs from right to left.

    In a name, spaces and digits go with the letter before.
    """
    right_to_left = False
    for letter in text:
        kind = unicodedata.bidirectional(letter)
        right_to_left = is_name and (kind in ("R", "AL") or (right_to_left and kind != "L"))
        yield letter, right_to_left
