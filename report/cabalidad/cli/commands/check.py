from typing import Annotated

import typer

from cabalidad.cli.invocation import (
    DATA_ERRORS,
    AreaOption,
    DebugOption,
    Format,
    FormatOption,
    LangOption,
    StudyArgument,
    invocation,
    translate_help,
)
from cabalidad.common.text import _

NAME = "check"
POSITION = 2
HELP = _("Check the quality of the data.")


def run(
    study: StudyArgument,
    output_format: FormatOption = Format.table,
    strict: Annotated[
        bool, typer.Option("--strict", help=translate_help(_("Let warnings fail the check too.")))
    ] = False,
    area: AreaOption = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.cli.terminal import print_data, print_findings
        from cabalidad.publishing.tables import findings_table

        findings = call.operations.check(call.read(study, area))
        if output_format is Format.table:
            print_findings(findings, call.translate)
        else:
            print_data(findings_table(findings, call.translate), output_format)
        failing = ("error", "warning") if strict else ("error",)
        if any(finding.severity in failing for finding in findings):
            raise typer.Exit(DATA_ERRORS)
