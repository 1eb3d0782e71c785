"""Keeps a right-to-left name from changing places with the words and numbers around it."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from cabalidad.common.language import Language

_OPEN = "\N{FIRST STRONG ISOLATE}"
# WeasyPrint sets each line on its own, so the mark must end a name that began on the line before.
_CLOSE = "\N{POP DIRECTIONAL ISOLATE}\N{LEFT-TO-RIGHT MARK}"
_REVERSING = {"R", "AL", "AN", "RLE", "RLO", "RLI"}


class _Isolating(Language):
    def __call__(self, value: Any, spec: str = "") -> str:
        words = super().__call__(value, spec)
        is_users_text = isinstance(value, str | dict)
        return _OPEN + words + _CLOSE if is_users_text and has_right_to_left(words) and _CLOSE not in words else words


def isolating(translate: Language) -> Language:
    """Gives a translator that isolates right-to-left names, for the page and its charts.

    Data files must not use it, because it adds invisible characters.
    """
    return _isolating(translate.code)


def isolated_line_by_line(lines: Iterable[str]) -> Iterator[str]:
    """Yields the lines of a label, and isolates a name again on each line to which it runs on."""
    runs_on = False
    for line in lines:
        isolated = _OPEN + line if runs_on else line
        runs_on = isolated.count(_OPEN) > isolated.count(_CLOSE)
        yield isolated


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(letter) in _REVERSING for letter in text)


@cache
def _isolating(code: str) -> Language:
    return _Isolating(code)
