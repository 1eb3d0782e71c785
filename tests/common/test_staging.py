from pathlib import Path

import pytest

from cabalidad.common.staging import staged_folder


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def out(tmp_path):
    for name in ("report.pdf", "estimates.csv", "my notes.txt"):
        (tmp_path / name).write_text("old")
    return tmp_path


def test_outputs_are_replaced_and_the_users_own_files_stay(out):
    with staged_folder(out, outdated=["report.pdf"]) as folder:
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
    with pytest.raises(PermissionError), staged_folder(out) as folder:
        (folder / "estimates.csv").write_text("new")
        (folder / "report.pdf").write_text("new")
    assert contents(out) == before
