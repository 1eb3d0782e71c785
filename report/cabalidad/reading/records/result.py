"""Defines all that is kept of a study's records. Nothing here speaks of a single person."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.text import Message
from cabalidad.reading.file_settings import Given
from cabalidad.reading.records.roles import RecordKind
from cabalidad.reading.sample_sizes import SampleSizes

RecordsProgress = Callable[[str, float], None]
"""It is told the name of a file, and the share of it that has been read."""


@dataclass(frozen=True)
class Code:
    text: str
    count: int
    meaning: Message | None = None
    first_row: int | None = None
    """The row is given only for a code that was not understood."""


@dataclass(frozen=True)
class ColumnAccount:
    heading: str
    role: str = ""
    """The role is empty for a column that was not read."""
    codes: tuple[Code, ...] = ()
    """Dates are counted by year, and weights not at all."""


@dataclass(frozen=True)
class RecordsAccount:
    """Tells what was made of one list of records."""

    place: str
    layout: str
    kind: RecordKind
    rows: int
    left_out: tuple[tuple[Message, int], ...]
    columns: tuple[ColumnAccount, ...]


@dataclass(frozen=True)
class YearOfEvents:
    year: int
    same_year: float
    next_year: float
    later: float
    """These three are the events of the year, by when they were registered."""
    lacking: float
    """Estimates how many more will be registered if the delays stay as they were."""
    is_followed: bool
    """Tells whether the files hold all that was registered in the next year."""

    @property
    def registered(self) -> float:
        return self.same_year + self.next_year + self.later

    @property
    def share_lacking(self) -> float:
        return self.lacking / (self.registered + self.lacking)


@dataclass(frozen=True)
class Delays:
    """Tells how late the deaths or the births of all areas together were registered."""

    table: str
    years: tuple[YearOfEvents, ...]
    next_year: float
    later: float
    """These two are shares of all the events of a year that are ever registered."""
    by_next_month: float | None = None
    within_a_year: float | None = None
    """These two are such shares too, and are given where the months are known."""

    @property
    def late(self) -> float:
        return self.next_year + self.later


@dataclass(frozen=True, eq=False)
class Records:
    hashes: Mapping[str, str] = field(default_factory=dict)
    """Holds the SHA-256 of each file of records that was used or refused, and of its codebook."""
    names: tuple[str, ...] = ()
    """Names those files, and any that were passed over."""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """The tables are in the clean form, as categorical text. The column `file` names the files behind each period."""
    findings: tuple[Finding, ...] = ()
    delays: tuple[Delays, ...] = ()
    sample_sizes: SampleSizes = field(default_factory=dict)
    applied: frozenset[Given] = frozenset()
    """Holds the settings of these files that took effect."""
    accounts: tuple[RecordsAccount, ...] = ()
    """Tells what was made of each list of records. An archive does not keep this."""
