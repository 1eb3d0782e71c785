"""Times `report`, with all its default outputs, against the same command of commit 2a19117.

The target is a ratio of at most 0.6 for Ecuador. The two are run in turn, each on its own copy of the study and with
its modules compiled, as they are once installed. The median of each is kept. Needs a clone, and two idle cores.

    python benchmarks/report_speed.py [EXAMPLE]... [--repeats N]
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from statistics import median

from measure import CABALIDAD, Cost, cost, show

ROOT = Path(__file__).resolve().parent.parent
BASELINE = "2a19117"
TARGET = 0.6


def unpack_baseline(folder: Path) -> None:
    tree = subprocess.run(["git", "archive", BASELINE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(tree)) as archive:
        archive.extractall(folder, filter="data")


def report(tree: Path, example: str) -> Cost:
    os.environ["PYTHONPATH"] = str(tree / "report")
    with tempfile.TemporaryDirectory() as folder:
        return cost(*CABALIDAD, "report", tree / "inputs" / example, "-o", Path(folder, "out"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("examples", nargs="*", default=["ecuador-1974"])
    parser.add_argument("--repeats", type=int, default=5)
    given = parser.parse_args()
    ratios = []
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "compiled"))
        trees = (Path(scratch, "baseline"), ROOT)
        unpack_baseline(trees[0])
        for example in given.examples:
            _compiling, *rounds = [[report(tree, example) for tree in trees] for _ in range(given.repeats + 1)]
            then, now = (median(run.seconds for run in runs) for runs in zip(*rounds, strict=True))
            cpu_then, cpu_now = (median(run.cpu_seconds for run in runs) for runs in zip(*rounds, strict=True))
            ratios.append(now / then)
            measured = (
                f"{now:.1f} s against {then:.1f} s, a ratio of {now / then:.2f} "
                f"(CPU: {cpu_now:.1f} s against {cpu_then:.1f} s)"
            )
            show(example, measured, f"at most {TARGET}", now / then <= TARGET)
    return int(max(ratios) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
