from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DebugOption, LangOption, invocation, translate_help
from cabalidad.common.text import _

NAME = "verify"
POSITION = 8
HELP = _("Check an archive's hashes, recompute it from its inputs, and compare.")


def run(
    archive: Annotated[Path, typer.Argument(metavar="FILE.zip", help=translate_help(_("The archive.")))],
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.archiving.verifying import verify_archive
        from cabalidad.cli.change_list import print_changes, print_revision
        from cabalidad.cli.terminal import progress_bar, wrapped

        verdict = verify_archive(archive, debug, progress_bar(call.translate(_("Estimating"))))
        for line in [*verdict.altered, *verdict.harmless]:
            print(wrapped(call.translate(line)))
        for revision, changes in verdict.differences.revised.items():
            print_revision(revision, changes, call.translate)
        if not verdict.differences.unexplained.empty:
            print_changes(verdict.differences.unexplained, call.translate)
        if not verdict.passed:
            said = _("The archive is NOT verified.")
        elif verdict.differences.revised:
            said = _(
                "Verified: every hash matches, and all estimates are reproduced except the revised ones above. "
                "Only the release that made the archive can reproduce those."
            )
        else:
            said = _(
                "Verified: every hash matches, and all estimates ({count:,.0f}) are reproduced.",
                count=verdict.estimates,
            )
        print(call.translate(said))
        call.finish(verdict.crashes, not verdict.passed)
