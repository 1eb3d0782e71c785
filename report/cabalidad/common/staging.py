"""Outputs are written aside, and take the place of the old ones only when complete."""

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def staged_folder(target: Path, outdated: Collection[str] = ()) -> Iterator[Path]:
    """Yields an empty folder whose entries replace those of `target` if the block succeeds.

    The entries named in `outdated` are removed with them; whatever else the user keeps in `target` stays.
    """
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    # Inside the target if it exists: its parent may be another disk, or closed to this user.
    work = (target if target.is_dir() else target.parent) / f".cabalidad-{os.getpid()}.partial"
    new, old = work / "new", work / "old"
    shutil.rmtree(work, ignore_errors=True)
    new.mkdir(parents=True)
    try:
        yield new
        if target.exists():
            _swap(new, target, old, outdated)
        else:
            new.rename(target)
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _swap(new: Path, target: Path, old: Path, outdated: Collection[str]) -> None:
    old.mkdir()
    fresh = sorted(entry.name for entry in new.iterdir())
    moves = [(target / name, old / name) for name in sorted({*fresh, *outdated}) if (target / name).exists()]
    moves += [(new / name, target / name) for name in fresh]
    done: list[tuple[Path, Path]] = []
    try:
        for source, destination in moves:
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        # On Windows a PDF that is open in a viewer cannot be moved: put everything back.
        for source, destination in reversed(done):
            destination.rename(source)
        raise
