"""What reading takes in and what it gives back."""

from dataclasses import dataclass
from pathlib import PureWindowsPath

import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.text import _
from cabalidad.reading.settings import Settings


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes


@dataclass(frozen=True)
class Reading:
    name: str
    settings: Settings
    files: tuple[SourceFile, ...]
    """Every file that the tables and settings came from, byte for byte."""
    tables: dict[str, pd.DataFrame]
    """By kind: the clean form's columns as categorical text ("" is a blank), plus `file` and `row`."""
    findings: tuple[Finding, ...]
    chosen_areas: tuple[str, ...] = ()
    """Those that the user picked out of the files; empty for all."""


def attachment_names(settings: Settings) -> list[str]:
    """The report's own files as Reading.files names them: within the study, with forward slashes."""
    for name in settings.report.attachments:
        if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
            raise outside_the_study(name)
    return [PureWindowsPath(name).as_posix() for name in settings.report.attachments]


def outside_the_study(name: str) -> UsageError:
    return UsageError(
        _("study.toml names {name}, which is outside the study's folder. Copy the file into it.", name=name)
    )
