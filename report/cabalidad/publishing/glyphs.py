"""Characters that no font has, and what to tell the user about them."""

import unicodedata
from collections.abc import Iterable

from babel import Locale
from fontTools.unicodedata import script, script_name
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font

from cabalidad.common.language import LANGUAGES
from cabalidad.common.text import Text, _, as_typed
from cabalidad.publishing.fonts import beyond_bundled_fonts

_MOST_NAMED = 8
_NO_SCRIPT = ("Zyyy", "Zinh", "Zzzz")
_EAST_ASIAN = ("Hani", "Hira", "Kana", "Hang", "Bopo")


def lacking_on_this_machine(text: str) -> frozenset[str]:
    """Gives the characters that neither a bundled nor an installed font has. A browser does not report them itself."""
    lacking = beyond_bundled_fonts(text)
    for path in findSystemFonts() if lacking else ():
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):  # a browser cannot use a damaged font either
            continue
        lacking = {letter for letter in lacking if not font.get_char_index(ord(letter))}
    return frozenset(lacking)


def missing_glyph_messages(letters: Iterable[str]) -> list[Text]:
    """Gives one message for each script, since each needs a font of its own."""
    by_script: dict[str, list[str]] = {}
    for letter in sorted(letters):
        by_script.setdefault("" if script(letter) in _NO_SCRIPT else script(letter), []).append(letter)
    return [
        _(
            "No font on this machine has {characters}, so the report shows boxes in their place. Install {font}, and "
            "run again.",
            characters=_named(characters),
            font=_font_for(code),
        )
        for code, characters in by_script.items()
    ]


def _named(letters: list[str]) -> list[str | Text]:
    """Names a few characters with their code points, since the terminal probably lacks the font as well."""
    names: list[str | Text] = [
        f"U+{ord(letter):04X}" + ("" if unicodedata.category(letter)[0] == "C" else f" ({letter})")
        for letter in letters[:_MOST_NAMED]
    ]
    return [*names, _("{count} more", count=len(letters) - _MOST_NAMED)] if letters[_MOST_NAMED:] else names


def _font_for(code: str) -> Text:
    if not code:
        return _("a font of symbols, such as Noto Sans Symbols or Noto Emoji")
    english = script_name(code)
    example = "Noto Sans CJK" if code in _EAST_ASIAN else f"Noto Sans {english}"
    return _(
        "a font for the {script} script, such as {example}",
        script=as_typed({language: Locale(language).scripts.get(code, english) for language in LANGUAGES}),
        example=example,
    )
