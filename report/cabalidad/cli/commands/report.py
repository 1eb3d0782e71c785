from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import (
    DATA_ERRORS,
    AreaOption,
    DebugOption,
    LangOption,
    StudyArgument,
    invocation,
    say_help,
)
from cabalidad.common.errors import UsageError
from cabalidad.common.findings import has_errors
from cabalidad.common.text import Text, _

NAME = "report"
POSITION = 1
HELP = _("Check the data, run every method that they allow, and write the report.")


def run(
    study: StudyArgument,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help=say_help(_("Output folder; by default STUDY-report, here.")))
    ] = None,
    area: AreaOption = None,
    by_area: Annotated[bool, typer.Option("--by-area", help=say_help(_("Also write a report for each area.")))] = False,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", min=1, metavar="N", help=say_help(_("Processes for --by-area; by default one per core."))
        ),
    ] = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.cli.terminal import progress_bar, tell_outcome
        from cabalidad.publishing.output import publish
        from cabalidad.synthesis.analysis import analyse

        given = call.read(study, area)
        folder = out or Path(f"{given.name}-report")
        if folder.resolve() == study.resolve():
            raise UsageError(_("The output folder cannot be the study's own folder."))
        analysis = analyse(given, debug=debug, progress=progress_bar(call.say(_("Estimating"))))

        def each_area(inner: Path) -> list[Text]:
            from cabalidad.publishing.by_area import write_areas

            return write_areas(given, inner, call.say.code, jobs, progress_bar(call.say(_("Writing each area"))))

        published = publish(analysis, folder, call.say, each_area if by_area else None)
        tell_outcome(analysis, call.say)
        for notice in published.notices:
            call.tell(notice)
        print(published.report)
        if has_errors(analysis.data_findings):
            raise typer.Exit(DATA_ERRORS)
