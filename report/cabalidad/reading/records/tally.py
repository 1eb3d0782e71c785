"""Defines the sums that one list of records comes down to, and the batches of rows that go into them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.formats.table import FaultyRows
from cabalidad.reading.records.roles import RecordKind
from cabalidad.reading.records.sums import Values

Reason = Literal["filtered", "foetal", "no_weight", "no_year", "outside"]
"""Says why a record was left out."""
Oddity = Literal["impossible_age", "no_unit", "born_later", "registered_earlier", "more_surviving"]
"""Says what does not fit within a record, which is then counted without that answer."""
BOTH = 3
"""Stands for the sex of records that give none."""


@dataclass
class Batch:
    """Holds the rows of a chunk that are to be counted."""

    rows: np.ndarray
    values: Mapping[str, np.ndarray]
    """Holds the decoded cells of each role."""
    names: Mapping[str, Values]
    """Holds the numbers of the area, the place and the sample."""
    amounts: Mapping[str, np.ndarray | None]
    """Holds `records` and `weight`, as Sums takes them."""

    def only(self, kept: np.ndarray) -> "Batch":
        if kept.all():
            return self
        kept = np.flatnonzero(kept)
        return Batch(
            self.rows.take(kept),
            {role: column.take(kept) for role, column in self.values.items()},
            {
                name: column.take(kept) if isinstance(column, np.ndarray) else column
                for name, column in self.names.items()
            },
            {name: None if column is None else column.take(kept) for name, column in self.amounts.items()},
        )


@dataclass(eq=False)
class Tally:
    kind: RecordKind
    context: ReadContext
    is_weighted: bool
    is_by_area: bool
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Each frame has its keys, then `records` and `weight`. Areas, places, samples and sexes are by name."""
    days: set[int] = field(default_factory=set)
    """Holds some of the days of the month that its events have: enough to tell whether they vary."""
    left_out: dict[Reason, FaultyRows] = field(default_factory=lambda: defaultdict(FaultyRows))
    oddities: dict[Oddity, FaultyRows] = field(default_factory=lambda: defaultdict(FaultyRows))

    @property
    def place(self) -> str:
        return self.context.place
