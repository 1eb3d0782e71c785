import sys
from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import AreaOption, DebugOption, LangOption, StudyArgument, invocation, translate_help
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
        from cabalidad.cli.terminal import print_verdicts, tell_outcome
        from cabalidad.publishing.destination import TECHNICAL, WORD
        from cabalidad.publishing.output import Extras

        given = call.read(study, area)
        folder = out or Path(f"{given.name}-report")
        analysis, published = call.operations.report(
            given, folder, call.translate, press, Extras(full, word), by_area=by_area, jobs=jobs
        )
        tell_outcome(analysis, call.translate)
        for notice in published.outcome.messages:
            call.tell(notice)
        print_verdicts(analysis, call.translate, sys.stderr)
        call.tell(_("Every method, with its cautions: {path}", path=str(folder / TECHNICAL)))
        if word:
            call.tell(_("The paper, to edit in Word: {path}", path=str(folder / WORD)))
        print(published.report)
        call.finish(published.outcome.crashes, has_errors(analysis.data_findings))
