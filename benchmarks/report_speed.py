"""Times the whole `report` command against WeasyPrint alone on the same report.html.

The target is a ratio of at most 1.8. Each is a fresh process, and the best of several runs is kept.

    python benchmarks/report_speed.py [STUDY]... [--repeats N]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

INPUTS = Path(__file__).resolve().parent.parent / "inputs"
TARGET = 1.8


def seconds(*arguments: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("studies", nargs="*", type=Path, default=[INPUTS / "ecuador-1974", INPUTS / "invented"])
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    print("| study | pages | figures | cells | report (s) | WeasyPrint alone (s) | ratio |\n|---|" + "--:|" * 6)
    worst = 0.0
    for study in given.studies:
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "out")
            whole = min(seconds("cabalidad", "report", study, "-o", out) for _ in range(given.repeats))
            page, pdf = out / "report.html", Path(folder, "alone.pdf")
            alone = min(seconds("weasyprint", page, pdf) for _ in range(given.repeats))
            pages, figures = len(PdfReader(out / "report.pdf").pages), len(list((out / "figures").iterdir()))
            cells = page.read_text(encoding="utf-8").count("<td")
        print(f"| {study.name} | {pages} | {figures} | {cells:,} | {whole:.1f} | {alone:.1f} | {whole / alone:.2f} |")
        worst = max(worst, whole / alone)
    return int(worst > TARGET)


if __name__ == "__main__":
    sys.exit(main())
