"""The sums that one list of records comes down to, and how the rows of a chunk get into them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.formats.table import Fault
from cabalidad.reading.records.roles import RecordKind
from cabalidad.reading.records.sums import Values

Reason = Literal["filtered", "foetal", "no_weight", "no_year", "outside"]
"""Why a record was left out."""
Oddity = Literal["impossible_age", "no_unit", "born_later", "registered_earlier", "more_surviving"]
"""What does not fit within a record, which is then counted without that answer."""
BOTH = 3
"""The sex of records that give none."""


@dataclass
class Batch:
    """The rows of a chunk that are to be counted."""

    rows: np.ndarray
    values: Mapping[str, np.ndarray]
    """By role."""
    names: Mapping[str, Values]
    """The numbers of the area, the place and the sample."""
    amounts: Mapping[str, np.ndarray | None]
    """`records` and `weight`, as Sums takes them."""

    def only(self, kept: np.ndarray) -> "Batch":
        if kept.all():
            return self
        kept = np.flatnonzero(kept)
        return Batch(
            self.rows.take(kept),
            {role: own.take(kept) for role, own in self.values.items()},
            {name: own.take(kept) if isinstance(own, np.ndarray) else own for name, own in self.names.items()},
            {name: None if own is None else own.take(kept) for name, own in self.amounts.items()},
        )


@dataclass(eq=False)
class Tally:
    kind: RecordKind
    context: ReadContext
    is_weighted: bool
    is_by_area: bool
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Each has its keys, then `records` and `weight`. Areas, places, samples and sexes are by name."""
    days: set[int] = field(default_factory=set)
    """Some of the days of the month that its events have: enough to tell whether they vary."""
    left_out: dict[Reason, Fault] = field(default_factory=lambda: defaultdict(Fault))
    oddities: dict[Oddity, Fault] = field(default_factory=lambda: defaultdict(Fault))

    @property
    def place(self) -> str:
        return self.context.place
