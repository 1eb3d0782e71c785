"""Methods built on growth rates by age (Preston and Coale 1982; Preston 1983). None assumes a stable population.

Counts are totals over one period, in groups of equal width. Each function takes a `growth.Growth`, which holds the
rates and the layout of the groups.
"""

from importlib import import_module
from types import ModuleType

__all__ = ["completeness", "fertility", "flows", "growth", "integrated", "mortality", "reconstruction"]


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
