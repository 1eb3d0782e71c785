"""The report as an outline of blocks, in no particular language or format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from cabalidad.common.text import Text, Words
from cabalidad.methods.framework.exhibits import Chart, Column


@dataclass(frozen=True, eq=False)
class Paragraph:
    text: Words
    style: Literal["body", "lead", "caution", "small"] = "body"


@dataclass(frozen=True, eq=False)
class Bullets:
    items: Sequence[Words]
    head: Text | None = None
    style: Literal["body", "caution", "references"] = "body"


@dataclass(frozen=True, eq=False)
class Formula:
    tex: str
    symbols: Text


@dataclass(frozen=True, eq=False)
class Table:
    title: Words
    columns: Sequence[Column]
    note: Words | None = None
    source: Words | None = None


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    """Of its file. Made of identifiers, never of users' text."""
    title: Words
    panels: Sequence[tuple[Words, Chart]]
    source: Words | None = None


@dataclass(frozen=True, eq=False)
class Section:
    title: Words
    blocks: Sequence["Block"]
    new_page: bool = False


Block = Paragraph | Bullets | Formula | Table | Figure | Section


@dataclass(frozen=True)
class Document:
    title: str
    authors: Sequence[str]
    institution: str
    summary: Section
    chapters: Sequence[Section]
    annexes: Sequence[Section]

    def blocks(self) -> Iterator[Block]:
        """All of them, in reading order."""
        pending: list[Block] = [*reversed(self.annexes), *reversed(self.chapters), self.summary]
        while pending:
            block = pending.pop()
            yield block
            if isinstance(block, Section):
                pending += reversed(block.blocks)
