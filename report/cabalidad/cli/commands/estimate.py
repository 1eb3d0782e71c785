from typing import Annotated

import typer

from cabalidad.cli.invocation import (
    AreaOption,
    DebugOption,
    Format,
    FormatOption,
    LangOption,
    StudyArgument,
    invocation,
    translate_help,
)
from cabalidad.common.findings import has_errors
from cabalidad.common.text import _

NAME = "estimate"
POSITION = 3
HELP = _("Print the estimates.")


def run(
    study: StudyArgument,
    method: Annotated[
        list[str] | None,
        typer.Option("--method", metavar="ID", help=translate_help(_("Run only this method. May be repeated."))),
    ] = None,
    output_format: FormatOption = Format.table,
    area: AreaOption = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.cli.terminal import print_data, print_headlines, tell_outcome

        analysis = call.operations.analyse(call.read(study, area), method or (), exhibits=False)
        if output_format is Format.table:
            print_headlines(analysis, call.translate)
        else:
            print_data(analysis.estimates_in_parts(), output_format)
        tell_outcome(analysis, call.translate, method or ())
        if method:
            for reason in analysis.reasons_not_applied():
                call.tell(reason)
        elif not analysis.applied:
            call.tell(_("The data allow no method. To see what each lacks, run: cabalidad methods STUDY"))
        call.finish(analysis.crashes, has_errors(analysis.data_findings))
