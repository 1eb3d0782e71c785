"""Loads a study from wherever it is kept: a folder, a single file or an archive."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cabalidad.archiving.opening import is_archive, read_archived_study
from cabalidad.common.staging import input_paths
from cabalidad.methods.framework.runner import checked_options
from cabalidad.reading.folder import read_source
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import catalogue


def read_study(source: Path, areas: Sequence[str] = (), debug: bool = False) -> Study:
    """With `debug`, a fault of the reader is raised instead of becoming a finding."""
    if is_archive(source):
        study = replace(read_archived_study(source, areas, debug), paths=input_paths(source, ()))
    else:
        study = Study.from_reading(read_source(source, areas, debug=debug))
        study = replace(study, paths=input_paths(source, (file.name for file in study.files)))
    if study.settings.methods:
        checked_options(study, catalogue())
    return study
