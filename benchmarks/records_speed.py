"""How fast `import` tabulates records in CSV, beside pandas reading the same columns in chunks, and in what memory.

python benchmarks/records_speed.py              # 1 and 10 million records
python benchmarks/records_speed.py 100000000    # any other sizes; this one needs 11 GB of disk
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import CABALIDAD, cost, show

_BLOCK = 250_000
_FULL_SIZE = 10_000_000
USED = {
    "sim": ["TIPOBITO", "DTOBITO", "IDADE", "SEXO"],
    "plain": ["Fecha de nacimiento", "Fecha de defunción", "Fecha de inscripción", "Sexo"],
    "census": ["COUNTRY", "YEAR", "SAMPLE", "PERWT", "AGE", "SEX", "CHBORN", "CHSURV", "MORTMOT", "MORTFAT"],
}
TITLES = {"sim": "SIM deaths", "plain": "deaths with three dates", "census": "weighted census"}
PANDAS = """
import pandas, sys
for chunk in pandas.read_csv(sys.argv[1], sep=";", usecols=sys.argv[2:], chunksize=250_000, dtype={}):
    pass
"""


def block_of(layout: str) -> tuple[bytes, bytes]:
    """Gives the header, and rows that are repeated to make up a file."""
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(1)

    def among(*choices: object) -> np.ndarray:
        return random.choice(np.array(choices), _BLOCK)

    def dates(days: np.ndarray, form: str) -> np.ndarray:
        return pd.date_range("1900-01-01", "2030-01-01").strftime(form).to_numpy()[days]

    died, age = 40177 + random.integers(0, 3652, _BLOCK), random.integers(0, 100, _BLOCK)
    born, place = died - age * 365 - random.integers(0, 365, _BLOCK), 110000 + random.integers(0, 5570, _BLOCK) * 70
    others = {"CONTADOR": np.arange(_BLOCK), "CODMUNRES": place, "CODMUNOCOR": place, "CAUSABAS": among("I219", "C349")}
    children = random.integers(0, 8, _BLOCK)
    columns = {
        "sim": [among(2), dates(died, "%d%m%Y"), 400 + age, among(1, 2)],
        "plain": [
            *(dates(day, "%d/%m/%Y") for day in (born, died, died + random.geometric(0.03, _BLOCK))),
            among("Hombre", "Mujer"),
        ],
        "census": [
            *(among(999), among(2010), among(999201001), random.integers(500, 2000, _BLOCK) / 100, age, among(1, 2)),
            *(children, random.binomial(children, 0.9), among(1, 2), among(1, 2)),
        ],
    }[layout]
    more = {f"X{at}": random.integers(0, 10 ** (1 + at % 4), _BLOCK) for at in range(12)}
    text = pd.DataFrame(others | dict(zip(USED[layout], columns, strict=True)) | more).to_csv(sep=";", index=False)
    header, _end, rows = text.encode().partition(b"\n")
    return header + b"\n", rows


def write(layout: str, records: int, folder: Path) -> None:
    header, rows = block_of(layout)
    with (folder / "records.csv").open("wb") as file:
        file.write(header)
        for _block in range(max(records // _BLOCK, 1)):
            file.write(rows)
    (folder / "study.toml").write_text('[files."records.csv"]\ndate = "2010-06-15"\n' if layout == "census" else "")


def measure(layout: str, records: int) -> float:
    """Gives the peak memory."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "study"
        folder.mkdir()
        # In a process of its own, since a child's peak memory starts from that of its parent.
        subprocess.run([sys.executable, __file__, "write", layout, str(records), folder], check=True)
        commands = (
            *(
                (sys.executable, "-c", PANDAS.format(kind), folder / "records.csv", *USED[layout])
                for kind in (None, "str")
            ),
            (*CABALIDAD, "import", folder, "-o", Path(scratch) / "clean"),
        )
        # In turn, so that a machine whose speed drifts slows all alike.
        rounds = [[cost(*command) for command in commands] for _round in range(2)]
        size = (folder / "records.csv").stat().st_size / 2**20
    guessing, as_text, ours = (min(runs, key=lambda run: run.cpu_seconds) for runs in zip(*rounds, strict=True))
    print(
        f"{TITLES[layout]}, {records:,} records, {size:,.0f} MB:",
        f"{ours.cpu_seconds:.1f} s of CPU, {ours.megabytes:.0f} MB",
    )
    if records >= _FULL_SIZE:  # below it, start-up is most of the time
        for name, theirs in (("reading codes as text", as_text), ("guessing types", guessing)):
            ratio = ours.cpu_seconds / theirs.cpu_seconds
            measured = f"{ratio:.2f} times its {theirs.cpu_seconds:.1f} s of CPU"
            measured += f" ({ours.seconds / theirs.seconds:.2f} by the clock)"
            show(f"  beside pandas {name}", measured, "1.5 times", ratio <= 1.5)
        show("  memory", f"{ours.megabytes:.0f} MB", "under 500 MB", ours.megabytes < 500)
    return ours.megabytes


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write(sys.argv[2], int(sys.argv[3]), Path(sys.argv[4]))
        sys.exit()
    sizes = sorted(map(int, sys.argv[1:])) or [_FULL_SIZE // 10, _FULL_SIZE]
    for name in USED:
        least, *_between, most = [measure(name, size) for size in sizes] * (1 + (len(sizes) == 1))
        if len(sizes) > 1:
            show(f"{TITLES[name]}, memory", f"{least:.0f} to {most:.0f} MB", "within a fifth", most < 1.2 * least)
