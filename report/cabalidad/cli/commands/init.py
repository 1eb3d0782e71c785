from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DebugOption, LangOption, invocation, translate_help
from cabalidad.common.errors import UsageError
from cabalidad.common.text import _

NAME = "init"
POSITION = 5
HELP = _("Start a study: empty tables to fill in, or a copy of an example.")


def run(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help=translate_help(_("A new or empty folder.")))],
    example: Annotated[
        str | None,
        typer.Option("--example", metavar="NAME", help=translate_help(_("A bundled example, such as ecuador-1974."))),
    ] = None,
    workbook: Annotated[
        bool,
        typer.Option("--workbook", help=translate_help(_("One workbook with instructions, instead of CSV files."))),
    ] = False,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.study.examples import copy_example, write_empty_study

        if example is None:
            write_empty_study(folder, call.translate, workbook=workbook)
        elif workbook:
            raise UsageError(_("The examples come as CSV files. Give --example or --workbook, not both."))
        else:
            copy_example(example, folder)
        call.tell(
            _("The study is in {path}. When its tables are ready, run: cabalidad report {path}", path=str(folder))
        )
