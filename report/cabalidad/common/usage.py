"""Records what a calculation reads, so that no method has to list the tables and results that it rests on."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

Value = TypeVar("Value")
Used = dict[Hashable, None]
"""The things read, as a set that keeps their order."""

_USED: ContextVar[Used | None] = ContextVar("used", default=None)


@contextmanager
def recording() -> Iterator[Used]:
    """Collects what is read inside the block. A block around this one does not see it."""
    used: Used = {}
    token = _USED.set(used)
    try:
        yield used
    finally:
        _USED.reset(token)


def record(thing: Hashable) -> None:
    if (used := _USED.get()) is not None:
        used[thing] = None


class Recorded(Generic[Value]):
    """A field of a dataclass. Reading it records the object that holds it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, holder: Hashable, owner: type | None = None) -> Value:
        if holder is None:
            raise AttributeError(self._name)  # this tells `dataclass` that the field has no default
        record(holder)
        value: Value = vars(holder)[self._name]
        return value

    def __set__(self, holder: object, value: Value) -> None:
        vars(holder)[self._name] = value
