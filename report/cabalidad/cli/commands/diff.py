from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DebugOption, Format, FormatOption, LangOption, invocation, translate_help
from cabalidad.common.text import _

NAME = "diff"
POSITION = 9
HELP = _("Show which inputs, options and estimates differ between two studies or archives.")


def run(
    before: Annotated[Path, typer.Argument(metavar="A", help=translate_help(_("The earlier study or archive.")))],
    after: Annotated[Path, typer.Argument(metavar="B", help=translate_help(_("The later study or archive.")))],
    output_format: FormatOption = Format.table,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.archiving.comparing import differences, side_at
        from cabalidad.cli.change_list import print_changes
        from cabalidad.cli.terminal import print_data
        from cabalidad.publishing.wording import distinct

        earlier, later = side_at(before, debug), side_at(after, debug)
        changes = differences(earlier, later)
        if output_format is not Format.table:
            print_data(changes, output_format)
        elif changes.empty:
            print(call.translate(_("No input, option or estimate differs.")))
        else:
            print_changes(changes, call.translate)
        call.finish(distinct([*earlier.crashes, *later.crashes]))
