"""Seeded: a known table in random habits reads back whole, and damaged files end in a message."""

import random

import pytest

from cabalidad.common.errors import UsageError
from cabalidad.quality.table_errors import table_errors
from cabalidad.study.study import Study
from tests.reading.habits import Rendering, Yearbook
from tests.reading.sheets import lines, read, said
from tests.support import FIXTURES, ROOT

SAMPLES = sorted(path for path in (FIXTURES / "files").glob("*/*") if path.is_file() and path.stat().st_size < 12_000)
SAMPLES += [ROOT / "inputs" / "ecuador-1974" / "deaths.csv"]


@pytest.mark.parametrize("seed", [*range(8), 46, 105, 280, 370, 537])
def test_a_known_table_in_random_habits_reads_back_whole(seed):
    rendering = Rendering(random.Random(seed))
    files = rendering.file()
    try:
        reading = read(files)
    except UsageError as doubt:  # every count has one thousands mark, and it is the separator's usual decimal mark
        assert "may be" in str(doubt)
        reading = read(files, f'[files."t.csv"]\ndecimal = "{".,"[rendering.thousands == "."]}"')
    assert lines(reading, rendering.kind) == rendering.expected()
    assert not said(reading, "total_differs")


def outcome_of(yearbook):
    """Gives "right", or "refused" for a reading that stops or has an error. Any other reading is wrong."""
    files = yearbook.file()
    try:
        reading = read(files)
    except UsageError:
        return "refused"
    if table_errors(Study.from_reading(reading)):
        return "refused"
    return "right" if lines(reading, yearbook.kind) == yearbook.expected() else "wrong"


def test_a_known_table_among_wholes_parts_and_placeholders_reads_back_whole_or_is_refused():
    outcomes = {seed: outcome_of(Yearbook(random.Random(seed))) for seed in range(16)}
    assert [seed for seed, outcome in outcomes.items() if outcome == "wrong"] == []
    assert list(outcomes.values()).count("right") >= 12


def damaged(content, chance):
    at, other = sorted(chance.randrange(len(content)) for _turn in range(2))
    rows = content.split(b"\n")
    return chance.choice(
        [
            content[:at],
            content[at:],
            content[:at] + content[other:],
            content[:at] + chance.randbytes(chance.choice([1, 8, 300])) + content[at + 1 :],
            bytes(chance.choice(b'";,\t\n-0 ') if chance.random() < 0.01 else byte for byte in content),
            b"\n".join(chance.sample(rows, len(rows))),
        ]
    )


@pytest.mark.parametrize("seed", range(24))
def test_a_truncated_or_garbled_file_is_read_or_refused_with_a_cause(seed):
    chance = random.Random(seed)
    sample = chance.choice(SAMPLES)
    try:
        reading = read({sample.name: damaged(sample.read_bytes(), chance)})
    except UsageError as refusal:
        message = str(refusal)
    else:
        Study.from_reading(reading)
        message = " ".join(said(reading, "unreadable_file"))
    assert "The reader failed" not in message
