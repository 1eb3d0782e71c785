"""Defines what reading takes in and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.text import Text
from cabalidad.reading.account import Account
from cabalidad.reading.records.result import Records
from cabalidad.reading.sample_sizes import SampleSizes
from cabalidad.reading.settings import Settings


class NothingRead(UsageError):
    """No file gave a table. The findings and the account tell what became of each."""

    def __init__(self, text: Text, findings: tuple[Finding, ...], account: Account, records: Records) -> None:
        super().__init__(text)
        self.findings, self.account, self.records = findings, account, records


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes
    holds_records: bool = False
    """Tells whether it has records beside its tables, and so must not go into an archive."""


@dataclass(frozen=True)
class Reading:
    name: str
    settings: Settings
    files: tuple[SourceFile, ...]
    """Holds every file that the tables and settings came from, byte for byte, except the files of records."""
    tables: dict[str, pd.DataFrame]
    """Holds each kind of table: the clean form's columns as categorical text ("" is a blank), plus `file` and `row`."""
    findings: tuple[Finding, ...]
    chosen_areas: tuple[str, ...] = ()
    """Lists the areas that the user picked out of the files, and is empty for all."""
    parents: Mapping[str, str] = field(default_factory=dict)
    """Maps an area to the region just above it, which need not be in the tables. There are no cycles."""
    whole: str = ""
    """Gives the setting `whole`, spelled as in the tables. It is empty unless all the areas were read."""
    account: Account = field(default_factory=Account)
    """Tells what was made of each sheet. It is empty unless it was asked for."""
    shown_areas: tuple[str, ...] = ()
    """Lists the areas picked, if the whole or a region is among them. The tables then hold its parts too."""
    records: Records = field(default_factory=Records)
    """Holds all that is kept of the files of records."""
    sample_sizes: SampleSizes = field(default_factory=dict)
    """Gives the sizes of the weighted tables. Those in study.toml prevail over those of the records."""
