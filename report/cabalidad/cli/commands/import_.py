from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DATA_ERRORS, AreaOption, DebugOption, LangOption, invocation, translate_help
from cabalidad.cli.records_progress import records_progress
from cabalidad.common.language import language
from cabalidad.common.text import _, ngettext

NAME = "import"
POSITION = 6
HELP = _("Write what is understood of a file or a folder as clean tables.")


def run(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help=translate_help(_("A file, or a folder of files.")))],
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help=translate_help(_("Where to write the tables.")))
    ],
    area: AreaOption = None,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.cli.terminal import print_findings, print_summaries
        from cabalidad.common.findings import by_severity, has_errors
        from cabalidad.publishing.reading_page import reading_page
        from cabalidad.publishing.tables import write_csv
        from cabalidad.quality.table_errors import table_errors
        from cabalidad.reading.export import PAGE, tables_written, write_clean_study
        from cabalidad.reading.folder import read_source
        from cabalidad.study.study import Study

        with records_progress(call.translate) as progress:
            reading = read_source(
                source, area or (), debug=debug, with_account=True, progress=progress, with_hashes=False
            )
        call.translate = language(lang.value if lang else reading.settings.language)
        findings = [finding for finding in reading.findings if finding.severity != "error"]
        findings += table_errors(Study.from_reading(reading))
        page = reading_page(reading.name, reading.account, findings, call.translate, reading.records.accounts)
        findings += write_clean_study(reading, source, out, write_csv, page)
        if findings:
            print_findings(by_severity(findings), call.translate)
        print_summaries(reading.account.tables, call.translate, reading.records.accounts)
        names = [f"{name}.csv" for name in tables_written(reading)]
        call.tell(
            ngettext(
                "The table {names} was written to {path}. Compare it with the source.",
                "The tables {names} were written to {path}. Compare them with the source.",
                len(names),
                names=names,
                path=str(out),
            )
        )
        call.tell(_("Open {page} to see what was made of each cell.", page=str(out / PAGE)))
        if has_errors(findings):
            raise typer.Exit(DATA_ERRORS)
