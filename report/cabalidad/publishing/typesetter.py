"""Loads WeasyPrint, and says which system libraries it works with on this machine."""

import contextlib
import io
import warnings
from collections.abc import Callable
from typing import Any

ABSENT = "none"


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
    from weasyprint.text.ffi import harfbuzz, harfbuzz_subset, pango

    with_harfbuzz = harfbuzz_subset and harfbuzz.hb_version_atleast(4, 1, 0)  # WeasyPrint's own rule
    return {
        "pango": str(pango.pango_version()),
        "harfbuzz": _version(harfbuzz.hb_version_atleast),
        "font-subsetter": "harfbuzz" if with_harfbuzz else "fonttools",
    }


def _version(is_at_least: Callable[[int, int, int], bool]) -> str:
    """Finds HarfBuzz's version by counting up each part, since WeasyPrint binds only the comparison of versions."""
    parts = [0, 0, 0]
    for place in range(len(parts)):
        while is_at_least(*parts):
            parts[place] += 1
        parts[place] -= 1
    return ".".join(map(str, parts))
