"""The Python interface."""

from collections.abc import Iterable, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from warnings import warn

import pandas as pd

from cabalidad.archiving.loading import read_study
from cabalidad.common.language import Language, language
from cabalidad.common.text import Text, joined, ngettext
from cabalidad.publishing.press import opened_press
from cabalidad.publishing.tables import findings_table
from cabalidad.publishing.wording import where_found
from cabalidad.quality.run import check_study
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis, analyse

StudyOrPath = Study | str | PathLike[str]


def read(path: str | PathLike[str], *, area: str | Sequence[str] = ()) -> Study:
    """Reads a study: a folder, a single file or an archive. `area` picks out one area or several.

    Raises ValueError if nothing is readable or study.toml is wrong. Faulty data become findings.
    """
    return read_study(Path(path), [area] if isinstance(area, str) else area)


def check(study: StudyOrPath, *, lang: str | None = None) -> pd.DataFrame:
    """The findings of the data checks, with the columns of findings.csv."""
    study = _study(study)
    return findings_table(check_study(study).findings, language(lang or study.settings.language))


def estimate(study: StudyOrPath, methods: str | Sequence[str] = ()) -> pd.DataFrame:
    """The estimates of the methods named, or of all that the data allow, with the columns of estimates.csv.

    Warns if a method crashes or the data hold errors, since estimates may then be missing.
    """
    study = _study(study)
    analysis = analyse(study, [methods] if isinstance(methods, str) else methods, exhibits=False)
    _warn([*_data_errors(analysis), *analysis.crashes], language(study.settings.language))
    estimates = analysis.estimates
    return estimates.astype(dict.fromkeys(estimates.select_dtypes("category").columns, "str"))


def report(
    study: StudyOrPath,
    out: str | PathLike[str],
    *,
    lang: str | None = None,
    by_area: bool = False,
    jobs: int | None = None,
    full: bool = False,
    word: bool = False,
) -> Path:
    """Writes the output folder. Returns the path of the PDF, or of the HTML if this machine cannot make a PDF.

    `full` appends the technical report to the PDF, `word` adds the paper as report.docx, and `by_area` adds a report
    for each area. `jobs` is the most processes that work at once (by default one per core).

    Warns as `estimate` does, and of anything that the report lacks. Raises ValueError rather than replace an input, or
    a file in `out` that is not an unchanged output of an earlier report.
    """
    with opened_press(jobs) as press:
        from cabalidad.publishing.by_area import write_areas
        from cabalidad.publishing.destination import Destination
        from cabalidad.publishing.output import Extras, publish

        study = _study(study)
        translate = language(lang or study.settings.language)
        extras = Extras(full, word)
        each_area = partial(write_areas, study, lang=translate.code, jobs=jobs, extras=extras) if by_area else None
        destination = Destination(Path(out), study, word)
        analysis = analyse(study)
        published = publish(analysis, destination, translate, each_area, extras, press)
    _warn([*_data_errors(analysis), *published.outcome.crashes, *published.outcome.messages], translate)
    return published.report


def _study(study: StudyOrPath) -> Study:
    return study if isinstance(study, Study) else read(study)


def _data_errors(analysis: Analysis) -> list[Text]:
    """One message for all the errors in the data, or none."""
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
