"""Finds the methods, so that none has to be listed anywhere."""

import importlib
import pkgutil
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from types import ModuleType
from typing import Any

from cabalidad.common.topics import TOPICS
from cabalidad.methods.framework.method import Method

AnyMethod = Method[Any, Any]


class MethodsIn(Mapping[str, AnyMethod]):
    """Maps the id of every Method in the modules of these packages to its entry, in the order of the report.

    One whose module is named after it is found without importing the others, which keeps `check` quick.
    """

    def __init__(self, packages: Sequence[ModuleType]) -> None:
        self._modules = [
            module.name
            for package in packages
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        ]
        self._found: dict[str, AnyMethod] = {}

    def __getitem__(self, method_id: str) -> AnyMethod:
        if method_id not in self._found:
            self._load([name for name in self._modules if name.endswith(f".{method_id}")])
        return self._found.get(method_id) or self._all[method_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    @cached_property
    def _all(self) -> dict[str, AnyMethod]:
        self._load(self._modules)
        return {method.id: method for method in sorted(self._found.values(), key=_order)}

    def _load(self, modules: list[str]) -> None:
        for name in modules:
            members = vars(importlib.import_module(name)).values()
            self._found |= {member.id: member for member in members if isinstance(member, Method)}


def _order(method: AnyMethod) -> tuple[int, int, str]:
    year = method.references[0].year if method.references else None
    return list(TOPICS).index(method.topic), year or 9999, method.id
