"""How long `--help` and a `check` of one country take.

python benchmarks/startup.py
"""

import sys
from pathlib import Path
from statistics import median

from measure import CABALIDAD, cost, show

ECUADOR = Path(__file__).resolve().parent.parent / "inputs" / "ecuador-1974"

if __name__ == "__main__":
    helping = cost(*CABALIDAD, "--help", repeats=7).seconds
    show("--help", f"{helping:.2f} s", "under 0.5 s", helping < 0.5)
    # In turn, so that a machine whose speed drifts slows both alike.
    commands = (sys.executable, "-c", "import pandas, pandera.pandas"), (*CABALIDAD, "check", ECUADOR)
    rounds = [[cost(*command).seconds for command in commands] for _round in range(9)]
    importing, checking = map(median, zip(*rounds, strict=True))
    measured = (
        f"{checking:.2f} s, {checking / importing:.2f} times the {importing:.2f} s of importing pandas and pandera"
    )
    show("check of Ecuador", measured, "1.5 times", checking <= 1.5 * importing)
