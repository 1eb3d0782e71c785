"""Times whole commands, start-up included. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

CABALIDAD = (sys.executable, "-m", "cabalidad")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float
    """The processor time of the command, and of the processes that it started and waited for."""


def cost(*command: object, output: Path | None = None, repeats: int = 1) -> Cost:
    """Runs a command, and gives the time and the peak memory of its fastest run."""
    return min((_once([str(word) for word in command], output) for _ in range(repeats)), key=lambda run: run.seconds)


def show(what: str, measured: str, target: str, met: bool) -> None:
    print(f"{what}: {measured}; target {target}: {'met' if met else 'MISSED'}", flush=True)


def _once(command: list[str], output: Path | None) -> Cost:
    with Path(output or os.devnull).open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL)
        _pid, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status):
        raise SystemExit(f"failed: {' '.join(command)}")
    return Cost(
        seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), usage.ru_utime + usage.ru_stime
    )
