from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DebugOption, LangOption, invocation, translate_help
from cabalidad.cli.records_progress import records_progress
from cabalidad.common.text import _

NAME = "verify"
POSITION = 8
HELP = _("Check an archive's hashes, recompute it from its inputs, and compare.")


def run(
    archive: Annotated[Path, typer.Argument(metavar="FILE.zip", help=translate_help(_("The archive.")))],
    records: Annotated[
        Path | None,
        typer.Option(
            "--records",
            metavar="DIR",
            help=translate_help(_("Also tabulate the records again, from this folder or file, and compare.")),
        ),
    ] = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.api.verification import conclusion_of
        from cabalidad.cli.change_list import print_changes, print_revision
        from cabalidad.cli.terminal import wrapped

        with records_progress(call.translate) as progress:
            verification = call.operations.verify(archive, records, progress)
        for line in [*verification.altered, *verification.harmless]:
            print(wrapped(call.translate(line)))
        for revision, changes in verification.differences.revised.items():
            print_revision(revision, changes, call.translate)
        if not verification.differences.unexplained.empty:
            print_changes(verification.differences.unexplained, call.translate)
        print(call.translate(conclusion_of(verification)))
        call.finish(verification.crashes, not verification.passed)
