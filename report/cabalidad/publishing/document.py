"""The report as an outline of blocks, in no particular language or format."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from cabalidad.common.text import Message, Text
from cabalidad.methods.framework.exhibits import Chart, Column

_SUMMARY_FIGURE_HEIGHT = 280
"""The greatest height, in points, that leaves room on the first page for the title, 150 words and the main table."""


@dataclass(frozen=True, eq=False)
class Paragraph:
    text: Message
    style: Literal["body", "lead", "caution", "small"] = "body"
    head: Message | None = None
    """The words that are set in bold at the start of the first line."""


@dataclass(frozen=True, eq=False)
class Bullets:
    items: Sequence[Message]
    head: Text | None = None
    style: Literal["body", "caution", "references", "numbered"] = "body"


@dataclass(frozen=True, eq=False)
class Formula:
    tex: str
    symbols: Text


@dataclass(frozen=True, eq=False)
class Table:
    title: Message
    columns: Sequence[Column]
    note: Message | None = None
    source: Message | None = None
    """The source note. None stands for the document's source, and "" for no source at all."""
    subheads: Mapping[int, Message] = field(default_factory=dict)
    """The headings that run across the table, by the position of the row that each precedes."""
    strong_rows: Collection[int] = ()
    """The positions of the rows that are set in bold."""
    name: str = ""
    """An identifier, for a table that is looked for from outside its document."""


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    """The name of the figure's file. It is made of identifiers, never of users' text."""
    title: Message
    panels: Sequence[tuple[Message, Chart]]
    source: Message | None = None
    same_scales: bool = True
    """Whether panels whose axes have the same labels also have the same limits."""
    remark: Message | None = None
    """The text that is shown instead of the first chart's note."""
    shape: Literal["strip", "roomy", "square"] = "strip"
    """The shape of each panel. A strip saves room, and a square suits a fitted line or a pyramid."""

    @property
    def note(self) -> Message | None:
        return self.remark or self.panels[0][1].note


@dataclass(frozen=True, eq=False)
class Section:
    title: Message
    blocks: Sequence["Block"]
    new_page: bool = False
    key: str = ""
    """The name by which other sections link to this one."""


Block = Paragraph | Bullets | Formula | Table | Figure | Section


@dataclass(frozen=True, eq=False)
class CrossReference:
    """A value for a Text, shown as `Table 3` or `section 4.2`. The target is a block, or the key of a section."""

    target: Table | Figure | Section | str
    words: Message | None = None
    """The words that are shown instead of the number."""
    bare: bool = False
    """Whether the number is shown alone, without a word such as "Table"."""

    def as_text(self) -> Message:
        """Gives the words that stand for the reference before the blocks have their numbers."""
        return self.words or (self.target if isinstance(self.target, str) else self.target.title)


@dataclass(frozen=True, eq=False)
class Italic:
    """A value for a Text that is set in italics."""

    words: Message

    def as_text(self) -> Message:
        return self.words


@dataclass(frozen=True, eq=False)
class Typed:
    """A value for a Text: something to be typed as it stands, and so never broken across lines."""

    words: str

    def as_text(self) -> str:
        return self.words


@dataclass(frozen=True)
class Document:
    title: Message
    subtitle: Message
    authors: Sequence[str]
    institution: str
    fingerprint: str
    source: Message
    """The source of the tables and figures that name none. With "", they have no source note."""
    summary: Section
    chapters: Sequence[Section]
    annexes: Sequence[Section]
    subject: Message = ""
    """The line under the title, which says what the document is about."""
    published: date | None = None
    kind: Literal["paper", "technical"] = "paper"

    def blocks(self) -> Iterator[Block]:
        return within([self.summary, *self.chapters, *self.annexes])

    def most_height_of(self, figure: Figure) -> float | None:
        """Gives the greatest height of a figure, which is limited only in the summary.

        Where the first page is still too full, floats.py reduces the figure further.
        """
        return _SUMMARY_FIGURE_HEIGHT if figure in self.summary.blocks else None

    def source_of(self, block: Table | Figure) -> Message:
        return self.source if block.source is None else block.source


def within(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yields these blocks and all that they hold, in reading order."""
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from within(block.blocks)


def alone(value: CrossReference | Italic) -> Text:
    """Makes a text of a reference or of words in italics, so that it can stand where a message is expected."""
    return Text("{value}", {"value": value})
