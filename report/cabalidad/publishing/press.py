"""A second process, which prints the paper while this one writes the other outputs.

It starts before the study is read, so that it has loaded its libraries by the time that the paper is ready. It is a
plain `python -m`, which unlike multiprocessing never runs the user's script again. It writes no file, and whatever it
fails to do is done in this process, so a failure is told in the same way with it and without it.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from threading import Thread
from typing import IO, TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from cabalidad.publishing.branding import Branding
    from cabalidad.publishing.document import Document
    from cabalidad.publishing.printing import Printed

Returned = TypeVar("Returned")


class Press:
    """A worker that takes one job. Without a process, it does the job when the result is asked for."""

    def __init__(self, process: subprocess.Popen[bytes] | None = None) -> None:
        self._process = process

    def start(self, job: Callable[[], Returned]) -> Callable[[], Returned]:
        """Starts the job, and returns a function that waits for its result."""
        process = self._process
        if process is None or process.stdout is None:
            return job
        try:
            order = pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
            return job
        Thread(target=_send, args=(order, process.stdin), daemon=True).start()  # the pipe is full until it is read
        answers = process.stdout

        def result() -> Returned:
            try:
                return pickle.load(answers)
            except (EOFError, OSError, pickle.UnpicklingError):
                return job()

        return result


NO_PRESS = Press()


def printing_job(document: "Document", branding: "Branding", lang: str, appendix: str = "") -> "Printed":
    """Calls `print_paper`. This function can be sent to the press without loading the libraries that printing needs."""
    from cabalidad.publishing.printing import print_paper

    return print_paper(document, branding, lang, appendix)


@contextlib.contextmanager
def opened_press(jobs: int | None) -> Iterator[Press]:
    """Yields a press, and stops its process afterwards.

    `jobs` is the most processes allowed, or None for one per core.
    """
    process = _started() if _is_worthwhile(jobs) else None
    try:
        yield Press(process)
    finally:
        if process:
            process.kill()
            with contextlib.suppress(OSError), process:  # closes the pipes, and waits for its end
                pass


def _is_worthwhile(jobs: int | None) -> bool:
    """Tells whether to start a second process.

    None is started where WeasyPrint is loaded already, or where Python is part of another program, such as a GIS.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return (jobs or cores) > 1 and is_python and "weasyprint" not in sys.modules


def _started() -> subprocess.Popen[bytes] | None:
    same_modules = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=same_modules,
        )
    except OSError:
        return None


def _send(order: bytes, pipe: IO[bytes]) -> None:
    with contextlib.suppress(OSError, ValueError), pipe:  # it has ended, or been stopped
        pipe.write(order)


def _serve() -> None:
    gc.disable()  # the process ends with its one job
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nothing that a library prints may get among the answers
    from cabalidad.publishing.printing import warm_up

    warm_up()
    with answers:
        pickle.dump(pickle.load(sys.stdin.buffer)(), answers)


if __name__ == "__main__":
    _serve()
