import subprocess
import sys
from pathlib import Path

import pytest

from cabalidad.common.errors import UsageError
from cabalidad.common.staging import Guard, staged_file, staged_folder

ANY_FILE = Guard(is_expendable=lambda _file: True)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def out(tmp_path):
    for name in ("report.pdf", "estimates.csv", "my notes.txt"):
        (tmp_path / name).write_text("old")
    return tmp_path


def test_outputs_are_replaced_and_the_users_own_files_stay(out):
    with staged_folder(out, ANY_FILE, outdated=["report.pdf"]) as folder:
        (folder / "estimates.csv").write_text("new")
    assert contents(out) == {"estimates.csv": "new", "my notes.txt": "old"}


def test_a_failure_while_writing_leaves_the_old_outputs(out):
    before = contents(out)
    with pytest.raises(OSError, match="disk full"), staged_folder(out) as folder:
        (folder / "estimates.csv").write_text("new")
        raise OSError("disk full")
    assert contents(out) == before


def test_a_file_that_cannot_be_replaced_leaves_all_the_old_outputs(out, monkeypatch):
    before, rename = contents(out), Path.rename

    def locked(source, destination):
        if source == out / "report.pdf":
            raise PermissionError("open in a viewer")
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(PermissionError), staged_folder(out, ANY_FILE) as folder:
        (folder / "estimates.csv").write_text("new")
        (folder / "report.pdf").write_text("new")
    assert contents(out) == before


def test_a_users_file_inside_a_replaced_folder_stays(tmp_path):
    (tmp_path / "figures").mkdir()
    for name in ("mine.svg", "stale.svg"):
        (tmp_path / "figures" / name).write_text("old")
    with staged_folder(tmp_path, ANY_FILE, outdated=["figures/stale.svg", "../elsewhere"]) as folder:
        (folder / "figures").mkdir()
        (folder / "figures" / "new.svg").write_text("new")
    assert contents(tmp_path / "figures") == {"mine.svg": "old", "new.svg": "new"}


def test_by_default_no_file_is_replaced_or_removed(out):
    before = contents(out)
    with pytest.raises(UsageError, match="did not write it"), staged_folder(out) as folder:
        (folder / "estimates.csv").write_text("new")
    with pytest.raises(UsageError, match="did not write it"), staged_file(out / "report.pdf") as file:
        file.write(b"new")
    with staged_folder(out, outdated=["report.pdf"]):
        pass
    assert contents(out) == before


def test_an_input_is_not_removed_even_if_it_is_an_outdated_output(out):
    with staged_folder(out, Guard([out / "report.pdf"], lambda _file: True), ["report.pdf", "estimates.csv"]):
        pass
    assert contents(out) == {"report.pdf": "old", "my notes.txt": "old"}


def test_a_killed_run_leaves_the_old_outputs_and_nothing_else(out):
    before = contents(out)
    script = (
        "import os, pathlib, sys; from cabalidad.common.staging import staged_folder\n"
        "with staged_folder(pathlib.Path(sys.argv[1])) as folder:\n"
        "    (folder / 'estimates.csv').write_text('half'); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, out], check=False).returncode == 9
    assert contents(out) == before
