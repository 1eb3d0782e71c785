"""Defines what every format delivers."""

import importlib
from collections.abc import Callable, Collection, Generator
from dataclasses import dataclass, field
from datetime import date
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.formats.limits import MEGABYTE
from cabalidad.reading.formats.sheet import trimmed
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records.recognising import Header

BLOCK_BYTES = 8 * MEGABYTE
CHUNK_ROWS = 500_000
INSTALL = 'pip install ".[records]"'


class Cells(NamedTuple):
    """Holds a column of a chunk: its distinct texts, and the position of each row's among them."""

    codes: np.ndarray
    texts: list[str]


@dataclass
class Chunk:
    rows: np.ndarray
    """Holds the number of each row in the file."""
    columns: dict[int, Cells | np.ndarray]
    """Holds the columns by position. A column of weights may come as floats."""
    done: float
    shifted: np.ndarray | None = None
    """Holds the numbers of the rows that have too many cells, if any has."""


Chunks = Generator[Chunk, None, None]


@dataclass
class FaultyRows:
    """Counts the rows that have one fault, and remembers the first."""

    count: int = 0
    first_row: int | None = None

    def add(self, rows: np.ndarray) -> None:
        if len(rows):
            self.count += len(rows)
            self.first_row = self.first_row or int(rows[0])


@dataclass
class RecordTable:
    header: Header | None
    """It is None if the records must be described before they can be read."""
    chunks: Callable[[Collection[int], Collection[int]], Chunks]
    """Yields the chunks, given the positions of the columns of codes and of those of weights."""
    headings: list[str] = field(default_factory=list)
    """Holds the headings that can be quoted, which are needed where there is no `header`."""
    labels: dict[int, dict[str, str]] = field(default_factory=dict)
    """Holds the value labels of each column that has them."""
    decimals: dict[int, int] = field(default_factory=dict)
    """Tells how many decimals a column of fixed width implies."""
    is_list_of_people: bool = False
    """Tells whether its rows show it to be a list of people, even where its headings do not."""
    overlong: FaultyRows = field(default_factory=FaultyRows)
    joined_lines: int = 0
    """Counts the line breaks that lay within quotes."""


class Unopened(Unreadable):
    """The file needs a library or a codebook that is not there, so it cannot even be told whether it holds records."""


def library(format_name: str, *modules: str) -> ModuleType:
    """Imports the first of these modules that is installed."""
    for module in modules:
        try:
            return importlib.import_module(module)
        except ImportError:
            continue
    raise Unopened(
        _(
            "Files in the format {format} need libraries that are not installed. In the folder that Cabalidad was "
            "installed from, run: {command}",
            format=format_name,
            command=INSTALL,
        )
    )


def damaged(format_name: str) -> Unreadable:
    """Makes the error for a damaged file. A library's own message may quote a record, and so is never passed on."""
    return Unreadable(_("The file is not whole {format}: it may be damaged or cut short.", format=format_name))


def cells_of_values(values: pd.Series) -> Cells:
    codes, distinct = pd.factorize(values.dt.normalize() if values.dtype.kind == "M" else values)
    return Cells(np.where(codes < 0, len(distinct), codes), [*map(text_of, distinct.tolist()), ""])


def text_of(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    return trimmed(value.decode("latin-1") if isinstance(value, bytes) else str(value))


def chunk_of_frame(
    frame: pd.DataFrame, names: list[str], coded: Collection[int], weights: Collection[int], before: int, total: int
) -> Chunk:
    """Makes a chunk of a DataFrame, for the formats that store numbers as such."""
    columns: dict[int, Cells | np.ndarray] = {}
    for at in {*coded, *weights}:
        values = frame[names[at]]
        is_number = at not in coded and pd.api.types.is_numeric_dtype(values)
        columns[at] = values.to_numpy(float, na_value=np.nan) if is_number else cells_of_values(values)
    return Chunk(np.arange(before, before + len(frame)) + 1, columns, (before + len(frame)) / max(total, 1))
