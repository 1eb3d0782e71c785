"""The public functions of the package."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any
from warnings import warn

import pandas as pd

from cabalidad.api.frames import with_plain_labels
from cabalidad.api.operations import Operations
from cabalidad.api.results import Results
from cabalidad.api.verification import VerificationResult
from cabalidad.archiving.loading import read_study, study_of_frames
from cabalidad.common.language import Language, language
from cabalidad.common.text import Text, joined, ngettext
from cabalidad.publishing.press import opened_press
from cabalidad.publishing.tables import findings_table
from cabalidad.publishing.wording import where_found
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis

Source = str | PathLike[str] | Mapping[str, pd.DataFrame]
StudyOrSource = Study | Source

_OPERATIONS = Operations()


def read(path: Source, *, area: str | Sequence[str] = (), settings: Mapping[str, Any] | None = None) -> Study:
    """Reads a study, to be passed to the other functions.

    Parameters
    ----------
    path : str, path or mapping
        A folder, a single file or an archive; or a mapping from the names of tables, such as `"population"` and
        `"deaths"`, to DataFrames. The DataFrames are not changed.
    area : str or list of str, optional
        The areas to pick out. By default all are read.
    settings : mapping, optional
        For DataFrames only: what `study.toml` would hold, such as `{"methods": {"ggb": {"max_age": 55}}}`.

    Returns
    -------
    Study
        The tables and their settings. Its attributes are not public.

    Raises
    ------
    ValueError
        If nothing is readable or the settings are wrong. Faulty data become findings instead.
    """
    areas = _as_list(area)
    if isinstance(path, Mapping):
        return study_of_frames(path, settings or {}, areas)
    if isinstance(path, pd.DataFrame):
        raise TypeError('a DataFrame needs the name of its table: pass a mapping such as {"population": frame}')
    if settings is not None:
        raise ValueError("settings are for a mapping of DataFrames: a study on disk takes them from its study.toml")
    return read_study(Path(path), areas)


def check(study: StudyOrSource, *, lang: str | None = None) -> pd.DataFrame:
    """Checks the quality of the data.

    Parameters
    ----------
    study : Study, str, path or mapping
        What `read` returns, or anything that it takes.
    lang : str, optional
        The language of the messages, such as `"es"`. By default it is that of the study's settings.

    Returns
    -------
    pandas.DataFrame
        A row for each finding, with the columns of `findings.csv`.
    """
    study = _study(study)
    return findings_table(_OPERATIONS.check(study), _language(study, lang))


def estimate(study: StudyOrSource, methods: str | Sequence[str] = ()) -> pd.DataFrame:
    """Runs the methods and gives their estimates alone, which takes less memory than `analyse`.

    Parameters
    ----------
    study : Study, str, path or mapping
        What `read` returns, or anything that it takes.
    methods : str or list of str, optional
        The ids of the methods to run. By default all that the data allow are run.

    Returns
    -------
    pandas.DataFrame
        A row for each estimate, with the columns of `estimates.csv`.

    Warns
    -----
    UserWarning
        If a method crashes or the data hold errors, since estimates may then be missing. Also if a method that was
        named gives no estimate, with the reason.
    """
    study = _study(study)
    analysis = _OPERATIONS.analyse(study, _as_list(methods), exhibits=False)
    lacking = analysis.reasons_not_applied() if methods and not analysis.crashes else []
    _warn([*_data_errors(analysis), *analysis.crashes, *lacking], _language(study, None))
    return with_plain_labels(analysis.estimates)


def analyse(study: StudyOrSource, methods: str | Sequence[str] = (), *, lang: str | None = None) -> Results:
    """Checks the data, runs the methods, and gives everything that was found as one object.

    Parameters
    ----------
    study : Study, str, path or mapping
        What `read` returns, or anything that it takes.
    methods : str or list of str, optional
        The ids of the methods to run. By default all that the data allow are run. The verdict needs `"recommended"`.
    lang : str, optional
        The language of messages, titles and labels. By default it is that of the study's settings.

    Returns
    -------
    Results
        The estimates, findings, verdict and life tables, and each method's worksheets and figures.

    Warns
    -----
    UserWarning
        If a method crashes or the data hold errors, since estimates may then be missing.
    """
    study = _study(study)
    translate = _language(study, lang)
    analysis = _OPERATIONS.analyse(study, _as_list(methods))
    _warn([*_data_errors(analysis), *analysis.crashes], translate)
    return Results(analysis, translate)


def report(
    study: StudyOrSource,
    out: str | PathLike[str],
    *,
    lang: str | None = None,
    by_area: bool = False,
    jobs: int | None = None,
    full: bool = False,
    word: bool = False,
) -> Path:
    """Writes the paper and the other outputs into a folder.

    Parameters
    ----------
    study : Study, str, path or mapping
        What `read` returns, or anything that it takes.
    out : str or path
        The output folder.
    lang : str, optional
        The language of the report. By default it is that of the study's settings.
    by_area : bool, default False
        Whether to add a report for each area.
    jobs : int, optional
        The most processes that work at once. By default there is one for each core.
    full : bool, default False
        Whether to append the technical report to the PDF.
    word : bool, default False
        Whether to add the paper as `report.docx`.

    Returns
    -------
    pathlib.Path
        The PDF, or the HTML if this machine cannot make a PDF.

    Raises
    ------
    ValueError
        Rather than replace an input, or a file in `out` that is not an unchanged output of an earlier report.

    Warns
    -----
    UserWarning
        As `estimate` does, and of anything that the report lacks.
    """
    with opened_press(jobs) as press:
        from cabalidad.publishing.output import Extras

        study = _study(study)
        translate = _language(study, lang)
        analysis, published = _OPERATIONS.report(
            study, Path(out), translate, press, Extras(full, word), by_area=by_area, jobs=jobs
        )
    _warn([*_data_errors(analysis), *published.outcome.crashes, *published.outcome.messages], translate)
    return published.report


def archive(study: StudyOrSource, out: str | PathLike[str], *, lang: str | None = None) -> Path:
    """Writes one zip file with the inputs, the options and all outputs, from which the study can be reproduced.

    Parameters
    ----------
    study : Study, str, path or mapping
        What `read` returns, or anything that it takes. DataFrames are stored as CSV files.
    out : str or path
        The archive, whose name ends in `.zip`.
    lang : str, optional
        The language of the report in it. By default it is that of the study's settings.

    Returns
    -------
    pathlib.Path
        The archive.

    Raises
    ------
    ValueError
        Rather than replace an input, or any file but an earlier archive.

    Warns
    -----
    UserWarning
        As `report` does.
    """
    study = _study(study)
    translate = _language(study, lang)
    archived = _OPERATIONS.archive(study, Path(out), translate)
    _warn([*_data_errors(archived.analysis), *archived.outcome.crashes, *archived.outcome.messages], translate)
    return Path(out)


def verify(
    path: str | PathLike[str], *, records: str | PathLike[str] | None = None, lang: str = "en"
) -> VerificationResult:
    """Checks an archive's hashes, recomputes it from its inputs, and compares.

    Parameters
    ----------
    path : str or path
        The archive.
    records : str or path, optional
        The folder of the files of records that the study was made from, or its only such file. An archive holds only
        their tables and hashes. With this they are tabulated again, and compared too.
    lang : str, default "en"
        The language of the messages.

    Returns
    -------
    VerificationResult
        It is true if the archive is verified, and tells what differs.

    Raises
    ------
    ValueError
        If the file is not an archive.
    """
    translate = language(lang)
    return VerificationResult.of(_OPERATIONS.verify(Path(path), None if records is None else Path(records)), translate)


def _study(study: StudyOrSource) -> Study:
    return study if isinstance(study, Study) else read(study)


def _language(study: Study, lang: str | None) -> Language:
    return language(lang or study.settings.language)


def _as_list(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _data_errors(analysis: Analysis) -> list[Text]:
    """Gives one message for all the errors in the data, or none."""
    errors = [finding for finding in analysis.data_findings if finding.severity == "error"]
    if not errors:
        return []
    summary = ngettext(
        "The data hold {count:,.0f} error, so the estimates that need those data are missing. See cabalidad.check.",
        "The data hold {count:,.0f} errors, so the estimates that need those data are missing. See cabalidad.check.",
        len(errors),
    )
    return [joined(summary, joined(where_found(errors[:1]), errors[0].seen, by=" — "))]


def _warn(messages: Iterable[Text], translate: Language) -> None:
    for message in messages:
        warn(translate(message), stacklevel=3)
