"""Loads WeasyPrint, and says which system libraries it works with on this machine."""

import contextlib
import ctypes
import io
import warnings
from typing import Any

ABSENT, _UNKNOWN = "none", "unknown"


def load_weasyprint() -> Any:
    """Returns the module, or None on a machine without Pango."""
    try:
        # It prints advice when Pango is missing and warns when HarfBuzz-Subset is, but Cabalidad works without either.
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "HarfBuzz-Subset")
            import weasyprint
    except (OSError, ImportError):
        return None
    return weasyprint


def text_libraries() -> dict[str, str]:
    """Gives the versions of the libraries that set the text and subset the fonts. Each can change the PDF's bytes."""
    if not load_weasyprint():
        return dict.fromkeys(("pango", "harfbuzz", "font-subsetter"), ABSENT)
    pango, harfbuzz = _library("pango-1.0"), _library("harfbuzz")
    if harfbuzz:
        harfbuzz.hb_version_string.restype = ctypes.c_char_p
    # WeasyPrint subsets with fontTools unless it finds this library, in this version or a later one.
    with_harfbuzz = harfbuzz and harfbuzz.hb_version_atleast(4, 1, 0) and _library("harfbuzz-subset")
    return {
        "pango": str(pango.pango_version()) if pango else _UNKNOWN,
        "harfbuzz": harfbuzz.hb_version_string().decode() if harfbuzz else _UNKNOWN,
        "font-subsetter": "harfbuzz" if with_harfbuzz else "fonttools",
    }


def _library(name: str) -> ctypes.CDLL | None:
    """Finds a library that WeasyPrint has loaded, by its names on Linux, Windows and macOS."""
    for file in (f"lib{name}.so.0", f"lib{name}-0.dll", f"{name}-0.dll", f"{name}.dll", f"lib{name}.0.dylib"):
        with contextlib.suppress(OSError):
            return ctypes.CDLL(file)
    return None
