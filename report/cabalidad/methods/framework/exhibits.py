"""What a method shows of its work, as data. Publishing decides how it looks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.common.text import Text, Words

Values = np.ndarray | Sequence[object]


@dataclass(frozen=True)
class Column:
    head: Words
    values: Values
    """Numbers, or Words. NaN and None are left blank."""
    format: str = ""
    """Python's format for the numbers: `,.0f`, `.4f`, `.1%`. The workbook keeps them at full precision."""
    symbol: str = ""
    """Shown under the head, as in the method's formula."""
    total: object = None


@dataclass(frozen=True)
class Worksheet:
    title: Text
    columns: Sequence[Column]
    note: Words | None = None
    in_report: bool = True
    """False for long detail, which goes to the workbook only: cells decide how long the PDF takes."""


@dataclass(frozen=True)
class Points:
    x: Values
    y: Values
    label: Words = ""
    tags: Sequence[str] = ()
    """Written beside the points, such as their ages."""
    hollow: Values = ()
    """True for each point that is doubtful, or left out of a fit."""
    hollow_label: Words = ""
    joined: bool = False


@dataclass(frozen=True)
class Curve:
    x: Values
    y: Values
    label: Words = ""


@dataclass(frozen=True)
class Bars:
    x: Values
    y: Values
    label: Words = ""
    width: float = 0.8


@dataclass(frozen=True)
class Level:
    """A line of reference across the chart."""

    at: float
    label: Words = ""
    vertical: bool = False


Layer = Points | Curve | Bars | Level


@dataclass(frozen=True)
class Chart:
    """Charts of one method with the same title become the panels of one figure, so labels must suit every sex."""

    title: Text
    x_label: Words
    y_label: Words
    layers: Sequence[Layer]
    y_scale: Literal["linear", "log"] = "linear"
    x_is_year: bool = False
    rows: Sequence[Words] = ()
    """Names for y = 0, 1, 2 …, from the top down, where the y axis is a list and not a scale."""
    note: Words | None = None


@dataclass(frozen=True)
class Comment:
    """A sentence written from the results, true whatever they are."""

    text: Text


Exhibit = Worksheet | Chart | Comment


def padded(values: Values, before: int = 0, after: int = 0) -> np.ndarray:
    """A worksheet column that has no figure for its first or last rows."""
    return np.pad(np.asarray(values, dtype=float), (before, after), constant_values=np.nan)
