"""What a method shows of its work, as data. Publishing decides how it looks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.common.text import Message, Text

Values = np.ndarray | Sequence[object]


@dataclass(frozen=True)
class Column:
    head: Message
    values: Values
    """The values are numbers or messages. NaN and None are left blank."""
    format: str = ""
    """This is Python's format for the numbers: `,.0f`, `.4f`, `.1%`. The workbook keeps them at full precision."""
    symbol: str = ""
    """The symbol is shown under the head, as in the method's formula."""
    total: object = None
    group: Message = ""
    """Neighbouring columns of the same group get it as a head that spans them."""


@dataclass(frozen=True)
class Worksheet:
    title: Text
    columns: Sequence[Column]
    note: Message | None = None
    place: Literal["body", "annex", "workbook"] = "annex"
    """`body` is for a small table that a reader needs. Long detail goes to the workbook only: cells slow the PDF."""


@dataclass(frozen=True)
class Points:
    x: Values
    y: Values
    label: Message = ""
    tags: Sequence[str] = ()
    """Tags, such as ages, are written beside the points."""
    hollow: Values = ()
    """This is true for each point that is doubtful, or left out of a fit."""
    hollow_label: Message = ""
    joined: bool = False
    x_range: tuple[Values, Values] | None = None
    y_range: tuple[Values, Values] | None = None
    """These are the ends of an interval around each point."""


@dataclass(frozen=True)
class Curve:
    x: Values
    y: Values
    label: Message = ""
    colour_of: Message = ""
    """The curve takes the colour of the points that have this label."""


@dataclass(frozen=True)
class Bars:
    x: Values
    y: Values
    label: Message = ""
    width: Values | float = 0.8
    horizontal: bool = False
    """In horizontal bars `x` runs up the chart and `y` across it, as in a pyramid."""


@dataclass(frozen=True)
class ReferenceLine:
    """This line runs across the whole chart."""

    at: float
    label: Message = ""
    vertical: bool = False
    adopted: bool = False
    """The line marks the value that the report adopts, and is drawn so that no other line looks like it."""


@dataclass(frozen=True)
class Band:
    """A band shades a range across the whole chart."""

    low: float
    high: float
    label: Message = ""
    vertical: bool = False


@dataclass(frozen=True)
class Arrows:
    """Each arrow runs across the chart, from `start` to `end` at the height `y`."""

    start: Values
    end: Values
    y: Values
    label: Message = ""


@dataclass(frozen=True)
class Callout:
    """A callout rings a point, and says what is odd about it."""

    x: float
    y: float
    label: Message


Layer = Points | Curve | Bars | ReferenceLine | Band | Arrows | Callout


@dataclass(frozen=True)
class Chart:
    """Charts of one method with the same title become the panels of one figure, so labels must suit every sex."""

    title: Text
    x_label: Message
    y_label: Message
    layers: Sequence[Layer]
    y_scale: Literal["linear", "log"] = "linear"
    x_is_year: bool = False
    mirrored: bool = False
    """The horizontal axis shows sizes without their sign, as in a pyramid."""
    rows: Sequence[Message] = ()
    """These name y = 0, 1, 2 …, from the top down, where the y axis is a list and not a scale."""
    note: Message | None = None
    heading_rows: Sequence[int] = ()
    """These are the positions among `rows` of those that head a group."""
    x_reach: tuple[float, float] | None = None
    """The horizontal axis covers at least this, so that a trifling difference does not fill the chart."""
    y_reach: tuple[float, float] | None = None


@dataclass(frozen=True)
class Comment:
    """A comment is a sentence that is written from the results, and is true whatever they are."""

    text: Text
    role: Literal["reading", "answer", "caveat"] = "reading"
    """An answer, and its main caveat, are for the first page, in words that a director understands."""


Exhibit = Worksheet | Chart | Comment


def padded(values: Values, before: int = 0, after: int = 0) -> np.ndarray:
    """Gives a worksheet column that is blank in its first or last rows."""
    return np.pad(np.asarray(values, dtype=float), (before, after), constant_values=np.nan)
