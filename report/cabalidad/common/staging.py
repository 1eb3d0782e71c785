"""Outputs are written aside, and take the place of the old ones only when complete, and if nothing is lost by it."""

import contextlib
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from cabalidad.common.errors import UsageError
from cabalidad.common.text import _


@dataclass(frozen=True)
class Guard:
    """Decides which existing files an output may replace or remove. By default none may."""

    inputs: Collection[Path] = ()
    """The files and the folder that were read. They are kept whatever `is_expendable` says."""
    is_expendable: Callable[[Path], bool] = lambda _file: False

    def is_input(self, path: Path) -> bool:
        """Tells whether a path is an input.

        The file system is asked, since it sees through links and knows whether case matters.
        """
        return path.exists() and any(given.exists() and path.samefile(given) for given in self.inputs)

    def may_remove(self, path: Path) -> bool:
        return path.is_file() and not self.is_input(path) and self.is_expendable(path)

    def require_writable(self, folder: Path, names: Iterable[str | Path]) -> None:
        """Raises UsageError unless files of these names can be put into the folder without loss."""
        if folder.exists() and not folder.is_dir():
            raise UsageError(_("{path} is a file. Choose a folder.", path=str(folder)))
        for path in (folder / name for name in names):
            if self.is_input(path):
                raise UsageError(
                    _("{path} is an input of the study, and would be replaced. Write somewhere else.", path=str(path))
                )
            if os.path.lexists(path) and not self.may_remove(path):
                raise UsageError(
                    _(
                        "{path} would be replaced, but Cabalidad did not write it, or it has been changed since. "
                        "Move or delete it, or write somewhere else.",
                        path=str(path),
                    )
                )


_KEEP_ALL = Guard()


def input_paths(source: Path, names: Iterable[str]) -> tuple[Path, ...]:
    """Gives the path of a study's source, a folder or one file, and those of the named files read with it."""
    folder = source if source.is_dir() else source.parent
    return tuple(path.absolute() for path in (source, *(folder / name for name in names)))


@contextlib.contextmanager
def staged_folder(target: Path, guard: Guard = _KEEP_ALL, outdated: Collection[str] = ()) -> Iterator[Path]:
    """Yields an empty folder whose files replace those of `target` if the block succeeds and the guard allows it.

    The files at the relative paths in `outdated` are removed with them, where the guard allows that too. Whatever
    else the user keeps there stays.
    """
    target = target.resolve()
    with _scratch_beside(target) as scratch:
        new = scratch / "new"
        new.mkdir()
        yield new
        if target.exists():
            _swap(new, target, scratch / "old", guard, outdated)
        else:
            new.rename(target)


@contextlib.contextmanager
def staged_file(target: Path, guard: Guard = _KEEP_ALL) -> Iterator[BinaryIO]:
    """Yields a file that replaces `target`, in one step, if the block succeeds and the guard allows it."""
    target = target.resolve()
    with _scratch_beside(target) as scratch:
        with (scratch / "new").open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        guard.require_writable(target.parent, [target.name])
        (scratch / "new").replace(target)


@contextlib.contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    """Yields a temporary folder next to the target.

    It is on the same disk, so that moving is renaming. It is outside the target if possible, so that a killed process
    leaves the target clean.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    inside = target.is_dir() and (os.path.ismount(target) or not os.access(target.parent, os.W_OK))
    scratch = (target if inside else target.parent) / f".{target.name}.{os.getpid()}.partial"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _swap(new: Path, target: Path, old: Path, guard: Guard, outdated: Collection[str]) -> None:
    """Moves the new files into the target and the files that they replace into `old`, or moves nothing if one fails."""
    fresh = sorted(path.relative_to(new) for path in new.rglob("*") if path.is_file())
    guard.require_writable(target, fresh)
    stale = {name for name in map(Path, outdated) if _stays_within(target, name) and guard.may_remove(target / name)}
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


def _stays_within(folder: Path, name: Path) -> bool:
    return not name.anchor and ".." not in name.parts and (folder / name).resolve().is_relative_to(folder)
