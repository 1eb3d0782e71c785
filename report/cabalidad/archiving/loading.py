"""Loads a study from wherever it is kept: a folder, a single file, an archive or DataFrames."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from cabalidad.archiving.opening import is_archive, read_archived_study
from cabalidad.common.staging import input_paths
from cabalidad.methods.framework.runner import checked_options
from cabalidad.reading.folder import read_files, read_source
from cabalidad.reading.frames import files_of
from cabalidad.reading.records.result import RecordsProgress
from cabalidad.reading.settings import Settings
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import catalogue


def read_study(
    source: Path, areas: Sequence[str] = (), debug: bool = False, progress: RecordsProgress | None = None
) -> Study:
    """Reads a study from a folder, a file or an archive.

    With `debug`, a fault of the reader is raised instead of becoming a finding.
    """
    if is_archive(source):
        study = replace(read_archived_study(source, areas, debug), paths=input_paths(source, ()))
    else:
        study = Study.from_reading(read_source(source, areas, debug=debug, progress=progress))
        study = replace(study, paths=input_paths(source, [*(file.name for file in study.files), *study.records.names]))
    require_valid_options(study.settings)
    return study


def study_of_frames(frames: Mapping[str, pd.DataFrame], settings: Mapping[str, Any], areas: Sequence[str]) -> Study:
    """Makes a study of DataFrames. `settings` hold what study.toml would."""
    study = Study.from_reading(read_files("study", files_of(frames, settings), areas))
    require_valid_options(study.settings)
    return study


def require_valid_options(settings: Settings) -> None:
    """Raises UsageError for a method or an option that does not exist, or a value that is not allowed."""
    if settings.methods:
        checked_options(settings, catalogue())
