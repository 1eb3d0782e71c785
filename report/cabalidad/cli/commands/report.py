import sys
from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import (
    AreaOption,
    DebugOption,
    LangOption,
    StudyArgument,
    invocation,
    translate_help,
)
from cabalidad.common.findings import has_errors
from cabalidad.common.text import _

NAME = "report"
POSITION = 1
HELP = _("Check the data, run every method that they allow, and write the report.")


def run(
    study: StudyArgument,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", help=translate_help(_("Output folder; by default STUDY-report, here."))),
    ] = None,
    area: AreaOption = None,
    by_area: Annotated[
        bool, typer.Option("--by-area", help=translate_help(_("Also write a report for each area.")))
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs",
            min=1,
            metavar="N",
            help=translate_help(_("The most processes at work at once; by default one per core.")),
        ),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help=translate_help(_("Append the technical report to the PDF.")))
    ] = False,
    word: Annotated[
        bool, typer.Option("--word", help=translate_help(_("Also write the paper as a Word document.")))
    ] = False,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    from cabalidad.publishing.press import opened_press

    with invocation(lang, debug) as call, opened_press(jobs) as press:
        from cabalidad.cli.terminal import print_verdicts, progress_bar, tell_outcome
        from cabalidad.publishing.destination import TECHNICAL, WORD, Destination
        from cabalidad.publishing.outcome import Outcome
        from cabalidad.publishing.output import Extras, publish
        from cabalidad.synthesis.analysis import analyse

        given = call.read(study, area)
        extras = Extras(full, word)
        destination = Destination(out or Path(f"{given.name}-report"), given, word)
        analysis = analyse(given, debug=debug, progress=progress_bar(call.translate(_("Estimating"))))

        def each_area(inner: Path) -> Outcome:
            from cabalidad.publishing.by_area import write_areas

            progress = progress_bar(call.translate(_("Writing each area")))
            return write_areas(given, inner, call.translate.code, jobs, progress, debug, extras)

        published = publish(analysis, destination, call.translate, each_area if by_area else None, extras, press)
        tell_outcome(analysis, call.translate)
        for notice in published.outcome.messages:
            call.tell(notice)
        print_verdicts(analysis, call.translate, sys.stderr)
        call.tell(_("Every method, with its cautions: {path}", path=str(destination.folder / TECHNICAL)))
        if word:
            call.tell(_("The paper, to edit in Word: {path}", path=str(destination.folder / WORD)))
        print(published.report)
        call.finish(published.outcome.crashes, has_errors(analysis.data_findings))
