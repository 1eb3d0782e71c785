"""Data quality, completeness of registration and mortality, from a country's census and vital-registration tables.

Only the names in `__all__` are public, with the array functions of `cabalidad.demography`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cabalidad import demography
    from cabalidad.api.functions import analyse, archive, check, estimate, read, report, verify
    from cabalidad.api.results import Results
    from cabalidad.api.verification import VerificationResult
    from cabalidad.quality.schemas import schema

__all__ = [
    "Results",
    "VerificationResult",
    "analyse",
    "archive",
    "check",
    "demography",
    "estimate",
    "read",
    "report",
    "schema",
    "verify",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `cabalidad --help` does not wait for pandas.
    if name == "demography":
        return import_module("cabalidad.demography")
    if name == "schema":
        return import_module("cabalidad.quality.schemas").schema
    if name in __all__:
        return getattr(import_module("cabalidad.api.functions"), name)
    raise AttributeError(f"module 'cabalidad' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
