"""Outputs are written aside, and take the place of the old ones only when complete."""

import contextlib
import os
import shutil
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO


@contextlib.contextmanager
def staged_folder(target: Path, outdated: Collection[str] = ()) -> Iterator[Path]:
    """Yields an empty folder whose files replace those of `target` if the block succeeds.

    The files at the relative paths in `outdated` are removed with them; whatever else the user keeps there stays.
    """
    target = target.resolve()
    with _scratch_beside(target) as scratch:
        new = scratch / "new"
        new.mkdir()
        yield new
        if target.exists():
            _swap(new, target, scratch / "old", outdated)
        else:
            new.rename(target)


@contextlib.contextmanager
def staged_file(target: Path) -> Iterator[BinaryIO]:
    """Yields a file that replaces `target`, in one step, if the block succeeds."""
    target = target.resolve()
    with _scratch_beside(target) as scratch:
        with (scratch / "new").open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        (scratch / "new").replace(target)


@contextlib.contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    """On the same disk, so that moving is renaming; outside the target if possible, so that a kill leaves it clean."""
    target.parent.mkdir(parents=True, exist_ok=True)
    inside = target.is_dir() and (os.path.ismount(target) or not os.access(target.parent, os.W_OK))
    scratch = (target if inside else target.parent) / f".{target.name}.{os.getpid()}.partial"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _swap(new: Path, target: Path, old: Path, outdated: Collection[str]) -> None:
    fresh = sorted(path.relative_to(new) for path in new.rglob("*") if path.is_file())
    stale = {Path(name) for name in outdated if (target / name).resolve().is_relative_to(target)}
    replaced = [name for name in sorted({*fresh, *stale}) if (target / name).is_file()]
    moves = [*((target / name, old / name) for name in replaced), *((new / name, target / name) for name in fresh)]
    done: list[tuple[Path, Path]] = []
    try:
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        # On Windows a PDF that is open in a viewer cannot be moved: put everything back.
        for source, destination in reversed(done):
            destination.rename(source)
        raise
    for folder in sorted({parent for name in replaced for parent in name.parents[:-1]}, reverse=True):
        if not (new / folder).exists():
            with contextlib.suppress(OSError):  # it still holds files of the user's
                (target / folder).rmdir()
    for folder in (path for path in new.rglob("*") if path.is_dir()):
        (target / folder.relative_to(new)).mkdir(parents=True, exist_ok=True)
