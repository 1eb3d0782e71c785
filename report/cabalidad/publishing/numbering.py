"""The numbers of sections, tables and figures, and text with its links resolved."""

import re
from collections import Counter
from collections.abc import Iterable
from string import ascii_uppercase
from typing import Any

from markupsafe import Markup, escape

from cabalidad.common.language import Language
from cabalidad.common.text import Message, Text, _
from cabalidad.publishing.direction import isolating
from cabalidad.publishing.document import Block, CrossReference, Document, Figure, Italic, Section, Table, Typed
from cabalidad.publishing.wording import printable

# Tags are carried through translation as control codes, which `printable` removes from users' text.
_TAGS = re.compile("\x01([^\x02]*)\x02")
_TYPED_HYPHEN = "\x03"
_MINUS = re.compile(r"(?<![\w)])-(?=\d)")


class Numbering:
    """The numbers of a document's blocks, and the means to translate its text with references to them."""

    def __init__(self, document: Document, translate: Language, appended: bool = False) -> None:
        """Numbers the blocks. A document `appended` to another has its own anchors, and a T before each number."""
        self._translate = isolating(translate)
        self.anchor_prefix, letter = ("technical-", "T") if appended else ("", "")
        self.numbers: dict[Block, str] = {}
        self._keys: dict[str, Section] = {}
        self._number_sections(document.chapters, map(str, range(1, len(document.chapters) + 1)))
        self._number_sections(document.annexes, ascii_uppercase)
        counts: Counter[type] = Counter()
        for block in document.blocks():
            if isinstance(block, Table | Figure):
                counts[type(block)] += 1
                self.numbers[block] = f"{letter}{counts[type(block)]}"

    def anchor(self, block: Block) -> str:
        return f"{self.anchor_prefix}{type(block).__name__.lower()}-{self.numbers[block]}"

    def plain(self, value: object, spec: str = "") -> str:
        """Translates a value into text without tags."""
        return _TAGS.sub("", self._set(value, spec))

    def markup(self, value: object, spec: str = "") -> Markup:
        """Translates a value into HTML, with its links and italics as tags and all else escaped."""
        parts = _TAGS.split(self._set(value, spec))
        return Markup("".join(f"<{part}>" if at % 2 else escape(part) for at, part in enumerate(parts)))

    def _inner(self, words: Message) -> str:
        return self.plain(words).replace("-", _TYPED_HYPHEN)

    def _set(self, value: object, spec: str) -> str:
        return _MINUS.sub("−", self._translate(self._resolved(value), spec)).replace(_TYPED_HYPHEN, "-")

    def _number_sections(self, sections: Iterable[Section], numbers: Iterable[str]) -> None:
        for section, number in zip(sections, numbers, strict=False):
            self.numbers[section] = number
            self._keys[section.key] = section
            inner = [block for block in section.blocks if isinstance(block, Section)]
            self._number_sections(inner, [f"{number}.{at + 1}" for at in range(len(inner))])

    def _resolved(self, value: Any) -> Any:
        """Replaces the references and italics within a value by their words, between tags written as control codes."""
        match value:
            case str():
                return printable(value).replace("-", _TYPED_HYPHEN)
            case Text():
                values = {name: self._resolved(inner) for name, inner in value.values.items()}
                return Text(value.template, values, value.plural)
            case dict():  # the user's own wording in each language
                return {code: self._resolved(wording) for code, wording in value.items()}
            case list() | tuple():
                return [self._resolved(inner) for inner in value]
            case Italic():
                return f"\x01i\x02{self._inner(value.words)}\x01/i\x02"
            case Typed():
                return f"\x01code\x02{self._inner(value.words)}\x01/code\x02"
            case CrossReference():
                target = self._keys[value.target] if isinstance(value.target, str) else value.target
                name = self.numbers[target] if value.bare else self.plain(self._name(target)).replace(" ", "\xa0")
                words, look = (self._inner(value.words), "") if value.words else (name, ' class="ref"')
                return f'\x01a{look} href="#{self.anchor(target)}"\x02{words}\x01/a\x02'
        return value

    def _name(self, target: Block) -> Text:
        number = self.numbers[target]
        if isinstance(target, Table):
            return _("Table {number}", number=number)
        if isinstance(target, Figure):
            return _("Figure {number}", number=number)
        if number[0] in ascii_uppercase:
            return _("Annex {number}", number=number)
        return _("section {number}", number=number) if "." in number else _("chapter {number}", number=number)
