"""The Python interface."""

from collections.abc import Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from warnings import warn

import pandas as pd

from cabalidad.archiving.opening import is_archive, read_archived_study
from cabalidad.common.language import language
from cabalidad.methods.framework.runner import checked_options
from cabalidad.publishing.tables import findings_table
from cabalidad.quality.run import check_study
from cabalidad.reading.folder import read_source
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse, catalogue

StudyOrPath = Study | str | PathLike[str]


def read(path: str | PathLike[str], *, area: str | Sequence[str] = ()) -> Study:
    """Reads a study: a folder, a single file or an archive. `area` picks out one area or several.

    Raises ValueError if nothing is readable or study.toml is wrong. Faulty data become findings.
    """
    source, areas = Path(path), [area] if isinstance(area, str) else area
    study = read_archived_study(source, areas) if is_archive(source) else Study.from_reading(read_source(source, areas))
    if study.settings.methods:
        checked_options(study, catalogue())
    return study


def check(study: StudyOrPath, *, lang: str | None = None) -> pd.DataFrame:
    """The findings of the data checks, with the columns of findings.csv."""
    study = _study(study)
    return findings_table(check_study(study).findings, language(lang or study.settings.language))


def estimate(study: StudyOrPath, methods: str | Sequence[str] = ()) -> pd.DataFrame:
    """The estimates of the methods named, or of all that the data allow, with the columns of estimates.csv."""
    estimates = analyse(_study(study), [methods] if isinstance(methods, str) else methods, exhibits=False).estimates
    return estimates.astype(dict.fromkeys(estimates.select_dtypes("category").columns, "str"))


def report(
    study: StudyOrPath,
    out: str | PathLike[str],
    *,
    lang: str | None = None,
    by_area: bool = False,
    jobs: int | None = None,
) -> Path:
    """Writes the output folder. Returns the path of the PDF, or of the HTML if this machine cannot make a PDF.

    `by_area` adds a report for each area, made by `jobs` processes (by default one per core).
    """
    from cabalidad.publishing.by_area import write_areas
    from cabalidad.publishing.output import publish

    study = _study(study)
    say = language(lang or study.settings.language)
    each_area = partial(write_areas, study, lang=say.code, jobs=jobs) if by_area else None
    published = publish(analyse(study), Path(out), say, each_area)
    for notice in published.notices:
        warn(say(notice), stacklevel=2)
    return published.report


def _study(study: StudyOrPath) -> Study:
    return study if isinstance(study, Study) else read(study)
