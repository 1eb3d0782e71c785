"""Time and memory on a simulated country of 5,570 areas, and on a tenth of it.

    python benchmarks/scale.py [FOLDER]

The studies are kept in FOLDER, if given, for the next run. Each has two censuses and yearly deaths, for both sexes.
To save time, the large one repeats the 557 simulated areas of the small one under other names.
"""

import sys
import tempfile
from pathlib import Path

from measure import CABALIDAD, cost, show

AREAS = 557
FAULTS = [word for fault in ("migration", "heaping", "coverage") for word in ("--fault", fault)]
FOUR_METHODS = [word for method in ("ggb", "seg", "seg_delta", "ggb_seg") for word in ("--method", method)]

PICKLE = "import sys, pandas; pandas.read_csv(sys.argv[1], dtype={'area': str, 'age': str}).to_pickle(sys.argv[2])"
# What pandas needs merely to start, read the inputs and write the same output, which it is handed ready made.
BASELINE = """
import sys, pandas
study, ready = sys.argv[1:]
for name in ("population", "deaths"):
    pandas.read_csv(f"{study}/{name}.csv")
pandas.read_pickle(ready).to_csv(sys.stdout, index=False)
"""


def make_studies(folder: Path) -> None:
    cost(*CABALIDAD, "simulate", folder / "small", "--areas", AREAS, "--size", 30_000, "--all-tables", *FAULTS)
    (folder / "small" / "truth.csv").unlink()
    for name in ("large", "censuses-and-deaths"):
        (folder / name).mkdir()
    (folder / "large" / "study.toml").write_bytes((folder / "small" / "study.toml").read_bytes())
    for path in (folder / "small").glob("*.csv"):
        header, *rows = path.read_text().splitlines(keepends=True)
        for name in ("large", "censuses-and-deaths") if path.stem in ("population", "deaths") else ("large",):
            with (folder / name / path.name).open("w") as file:
                file.write(header)
                file.writelines(f"{copy}{row}" for copy in range(10) for row in rows)


def four_methods(folder: Path) -> None:
    study, output, ready = folder / "censuses-and-deaths", folder / "four.csv", folder / "four.pickle"
    ours = cost(*CABALIDAD, "estimate", study, *FOUR_METHODS, "--format", "csv", output=output, repeats=2).seconds
    cost(sys.executable, "-c", PICKLE, output, ready)
    floor = cost(sys.executable, "-c", BASELINE, study, ready, output=output, repeats=2).seconds
    per_population = 1000 * ours / (10 * AREAS * 3)
    measured = f"{ours:.1f} s ({per_population:.2f} ms a population), {ours / floor:.2f} times pandas' {floor:.1f} s"
    show("ggb, seg, seg_delta and ggb_seg", measured, "3 times", ours <= 3 * floor)


def growth(folder: Path, command: str) -> None:
    small, large = (cost(*CABALIDAD, command, folder / name, "--format", "csv") for name in ("small", "large"))
    if command == "estimate":
        plain = cost(*CABALIDAD, command, folder / "censuses-and-deaths", "--format", "csv")
        for what, run in (("censuses and deaths", plain), ("all 16 tables", large)):
            met = run.seconds < 120 and run.megabytes < 2000
            show(f"all methods, {what}", f"{run.seconds:.0f} s, {run.megabytes:.0f} MB", "120 s and 2 GB", met)
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    measured = f"{time:.1f} times the time ({large.seconds:.0f} s) and {memory:.1f} times the memory"
    show(f"{command}, ten times the areas", measured, "12 times", max(time, memory) <= 12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        studies = Path(sys.argv[1] if len(sys.argv) > 1 else scratch)
        if not (studies / "large").exists():
            make_studies(studies)
        four_methods(studies)
        growth(studies, "estimate")
        growth(studies, "check")
