"""Finds what ships beside the code."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: Literal["schemas", "templates", "inputs"]) -> Path:
    """Gives the path of a bundled folder: inside an installed wheel, or else at the top of the checkout."""
    in_wheel = _PACKAGE / "bundled" / folder
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parent.parent / folder
