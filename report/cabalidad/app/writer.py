"""The process that writes the report and the archive for the page. It tells its progress as lines of JSON.

It does what `cabalidad report --word` and then `cabalidad archive` do.
"""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from cabalidad.common.errors import explanation_of
from cabalidad.common.language import Language, language
from cabalidad.common.text import Text, _
from cabalidad.publishing.press import opened_press


def write(study_folder: Path, out: Path, archive: str, translate: Language, debug: bool) -> list[Text]:
    """Returns what the user must be told of the outputs."""
    _tell(step=translate(_("Reading the files")), share=0.03)
    with opened_press(None) as press:
        from cabalidad.api.operations import Operations
        from cabalidad.archiving.loading import read_study
        from cabalidad.publishing.output import Extras
        from cabalidad.publishing.wording import distinct

        study = read_study(study_folder, debug=debug)
        for_report = Operations(debug, _steps(_("Estimating"), _("Writing the report"), 0.1, 0.3, translate))
        _analysis, published = for_report.report(
            study, out, translate, press, Extras(word=True), by_area=False, jobs=None
        )
    archiving = _("Writing the archive")
    _tell(step=translate(archiving), share=0.5, has_report=True)
    archived = Operations(debug, _steps(archiving, archiving, 0.55, 0.75, translate)).archive(
        study, out / archive, translate
    )
    outcomes = (published.outcome, archived.outcome)
    return distinct(message for outcome in outcomes for message in (*outcome.crashes, *outcome.messages))


def _steps(
    during: Text, after: Text, start: float, end: float, translate: Language
) -> Callable[[Text], Callable[[Sequence[Any]], Iterator[Any]]]:
    """Moves the bar from `start` to `end` as the methods run. The writing that follows has no steps to count."""

    def track(methods: Sequence[Any]) -> Iterator[Any]:
        for done, method in enumerate(methods):
            _tell(step=translate(during), share=start + (end - start) * done / len(methods))
            yield method
        _tell(step=translate(after), share=end)

    return lambda _description: track


def _tell(**news: object) -> None:
    print(json.dumps(news), flush=True)


def main(study_folder: str, out: str, archive: str, lang: str, *flags: str) -> None:
    translate, debug = language(lang), "--debug" in flags
    try:
        messages = write(Path(study_folder), Path(out), archive, translate, debug)
    except BrokenPipeError:
        return  # the server has gone, and nothing has been replaced in part
    except Exception as error:
        _tell(failure=translate(explanation_of(error)), finished=True)
        if debug:
            raise
    else:
        _tell(messages=[translate(message) for message in messages], share=1, finished=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
