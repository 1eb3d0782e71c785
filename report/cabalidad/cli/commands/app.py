from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DebugOption, LangOption, invocation, translate_help
from cabalidad.common.text import _

NAME = "app"
POSITION = 0
HELP = _("Open a page in the browser that goes from your files to the report.")


def run(
    folder: Annotated[
        Path,
        typer.Argument(metavar="[FOLDER]", help=translate_help(_("The study's folder, which is made if need be."))),
    ] = Path("cabalidad-study"),
    port: Annotated[
        int | None,
        typer.Option(
            "--port", min=0, max=65535, metavar="N", help=translate_help(_("The port; by default a free one."))
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help=translate_help(_("Only print the address of the page.")))
    ] = False,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        import webbrowser
        from threading import Thread

        from cabalidad.app.server import PageServer

        server = PageServer(folder, port or 0, lang.value if lang else None, debug)
        print(server.address, flush=True)
        if not no_browser:
            call.tell(_("Keep this window open while you work. To stop, close it or press Ctrl+C."))
            Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()  # some browsers do not return
        server.run()
