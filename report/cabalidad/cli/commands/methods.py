from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import AreaOption, DebugOption, LangOption, invocation, translate_help
from cabalidad.common.text import _

NAME = "methods"
POSITION = 4
HELP = _("List the methods, with their needs and options; or say which of them a study allows.")


def run(
    study: Annotated[
        Path | None,
        typer.Argument(metavar="[STUDY]", help=translate_help(_("A folder of tables, one file, or an archive."))),
    ] = None,
    area: AreaOption = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.cli.method_list import print_applicability, print_catalogue
        from cabalidad.synthesis.analysis import catalogue

        if study is None:
            print_catalogue(catalogue(), call.translate)
        else:
            analysis = call.operations.analyse(call.read(study, area), exhibits=False)
            print_applicability(analysis.runs, call.translate)
            call.finish(analysis.crashes)
