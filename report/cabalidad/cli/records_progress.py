"""The progress bar of reading records."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cabalidad.common.language import Language
from cabalidad.common.text import _

if TYPE_CHECKING:
    from rich.progress import Progress

    from cabalidad.reading.records.result import RecordsProgress


@contextmanager
def records_progress(translate: Language) -> Iterator["RecordsProgress | None"]:
    """It shows only on a terminal, and only while a file of records is being read."""
    bars: list[Progress] = []

    def show(name: str, done: float) -> None:
        if not bars:
            bars.append(_bar())
        bar = bars[0]
        description = translate(_("Reading {name}", name="".join(filter(str.isprintable, name))))
        bar.update(bar.task_ids[0], description=description, completed=done)
        (bar.start if done < 1 else bar.stop)()

    try:
        yield show if sys.stderr.isatty() else None
    finally:
        for bar in bars:
            bar.stop()


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    bar.add_task("", total=1)
    return bar
