from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import AreaOption, DebugOption, LangOption, StudyArgument, invocation, translate_help
from cabalidad.common.findings import has_errors
from cabalidad.common.text import _

NAME = "archive"
POSITION = 7
HELP = _("Write one zip file with the inputs, the options and all outputs, from which the study can be reproduced.")


def run(
    study: StudyArgument,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="FILE.zip", help=translate_help(_("The archive to write.")))
    ],
    area: AreaOption = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.cli.terminal import tell_outcome

        given = call.read(study, area)
        archived = call.operations.archive(given, out, call.translate)
        tell_outcome(archived.analysis, call.translate)
        for notice in archived.outcome.messages:
            call.tell(notice)
        print(out)
        call.finish(archived.outcome.crashes, has_errors(archived.analysis.data_findings))
