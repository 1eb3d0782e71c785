"""Data quality, completeness of registration and mortality, from a country's census and vital-registration tables.

Public: `read`, `check`, `estimate`, `report`, and the array functions of `cabalidad.demography`. Nothing else is.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cabalidad import demography
    from cabalidad.api import check, estimate, read, report

__all__ = ["check", "demography", "estimate", "read", "report"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `cabalidad --help` does not wait for pandas.
    if name == "demography":
        return import_module("cabalidad.demography")
    if name in __all__:
        return getattr(import_module("cabalidad.api"), name)
    raise AttributeError(f"module 'cabalidad' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
