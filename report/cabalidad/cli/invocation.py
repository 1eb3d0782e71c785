"""What all commands share: the language, the common flags, and how a failure is told."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cabalidad.cli.records_progress import records_progress
from cabalidad.common.errors import explanation_of
from cabalidad.common.language import LANGUAGES, Language, language
from cabalidad.common.text import Message, Text, _

if TYPE_CHECKING:
    from cabalidad.api.operations import Operations
    from cabalidad.study.study import Study

DATA_ERRORS, WRONG_CALL, METHOD_CRASHED = 1, 2, 3

_asked = os.environ.get("CABALIDAD_LANG", "")
translate_help = language(_asked if _asked in LANGUAGES else "en")
"""The language of the help, and of messages until a study or --lang says otherwise."""


if TYPE_CHECKING:
    Lang = StrEnum
else:
    Lang = StrEnum("Lang", {code: code for code in LANGUAGES})


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


StudyArgument = Annotated[
    Path,
    typer.Argument(
        metavar="STUDY", help=translate_help(_("A folder of tables, one file, or an archive.")), show_default=False
    ),
]
AreaOption = Annotated[
    list[str] | None,
    typer.Option("--area", metavar="NAME", help=translate_help(_("Take only this area. May be repeated."))),
]
LangOption = Annotated[
    Lang | None, typer.Option("--lang", help=translate_help(_("Language; by default that of study.toml.")))
]
FormatOption = Annotated[Format, typer.Option("--format", help=translate_help(_("How to print the results.")))]
DebugOption = Annotated[bool, typer.Option("--debug", help=translate_help(_("Show the traceback of a failure.")))]


@dataclass
class Invocation:
    translate: Language
    lang: Lang | None
    debug: bool

    def read(self, path: Path, areas: list[str] | None = None) -> "Study":
        from cabalidad.archiving.loading import read_study

        with records_progress(self.translate) as progress:
            study = read_study(path, areas or (), self.debug, progress)
        self.translate = language(self.lang.value if self.lang else study.settings.language)
        return study

    @property
    def operations(self) -> "Operations":
        from cabalidad.api.operations import Operations
        from cabalidad.cli.terminal import progress_bar

        return Operations(self.debug, lambda description: progress_bar(self.translate(description)))

    def tell(self, message: Message) -> None:
        print(self.translate(message), file=sys.stderr)

    def finish(self, crashes: Sequence[Text], failed: bool = False) -> None:
        """Ends a command that ran methods. A crash outranks a fault of the data, which the user may be expecting."""
        if crashes:
            self.tell(_("The results are incomplete, because the program failed. For the details, add --debug."))
            for crash in crashes:
                self.tell(crash)
            raise typer.Exit(METHOD_CRASHED)
        if failed:
            raise typer.Exit(DATA_ERRORS)


@contextmanager
def invocation(lang: Lang | None, debug: bool) -> Iterator[Invocation]:
    """Yields the state of a command, and turns a failure into a message. No traceback gets out without --debug."""
    call = Invocation(language(lang.value) if lang else translate_help, lang, debug)
    try:
        yield call
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        if debug:
            raise
        call.tell(explanation_of(error))
        raise typer.Exit(WRONG_CALL) from None
