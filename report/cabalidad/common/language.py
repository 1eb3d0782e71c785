"""Puts text, numbers and dates into a language, through Babel.

English is the language of the code. Every other one is a folder of catalogues in templates/translations.
"""

import math
from collections.abc import Callable
from datetime import date
from functools import cache, cached_property
from gettext import c2py
from numbers import Integral, Real
from string import Formatter
from typing import TYPE_CHECKING, Any, Literal

from cabalidad.common.resources import bundled
from cabalidad.common.text import Text

if TYPE_CHECKING:
    from babel.messages.catalog import Catalog

_TRANSLATIONS = bundled("templates") / "translations"
LANGUAGES = ("en", *sorted(folder.name for folder in _TRANSLATIONS.iterdir() if folder.is_dir()))
if TYPE_CHECKING:
    LanguageCode = str
else:
    LanguageCode = Literal[LANGUAGES]
_RECASTS: dict[str, Callable[[str], str]] = {
    "capital": lambda words: words[:1].upper() + words[1:],
    "lower": lambda words: words[:1].lower() + words[1:],
    "unended": lambda words: words.removesuffix("."),
}


class Language:
    """A translator into one language. Call it on a Text, or on any value that a Text can hold, to get a string."""

    def __init__(self, code: str) -> None:
        self.code = code
        self._locale = "en_GB" if code == "en" else code

    def __call__(self, value: Any, spec: str = "") -> str:
        if isinstance(value, str):
            return str(value)
        if isinstance(value, Text):
            return self._text(value)
        if value is None:
            return ""
        if isinstance(value, Integral) and not spec:
            return str(value)  # years and ages take no thousands mark
        if isinstance(value, Real):
            return self.number(float(value), spec or "g")
        if isinstance(value, date):
            from babel.dates import format_date

            return format_date(value, "long", locale=self._locale)
        if isinstance(value, dict):  # the user's own wording in each language
            return str(value.get(self.code) or next(iter(value.values())))
        if isinstance(value, list | tuple):
            return self._list([self(item, "" if spec == "or" else spec) for item in value], spec == "or")
        return self(value.as_text())

    def number(self, value: float, spec: str) -> str:
        """Writes a number with this language's marks, in one of Python's formats for floats.

        NaN and infinity are left blank.
        """
        if not math.isfinite(value):
            return ""
        sign, rest = ("+", spec[1:]) if spec.startswith("+") else ("", spec)
        return format(value, f"{sign}z{rest}").translate(self._marks)

    def _text(self, text: Text) -> str:
        forms = self._catalogue.get(text.template)
        if text.plural is None:
            template = forms[0] if forms else text.template
        elif forms:
            template = forms[self._plural_form(text.values["count"])]
        else:
            template = text.template if text.values["count"] == 1 else text.plural
        return "".join(
            literal + ("" if name is None else self._field(text.values[name], spec or ""))
            for literal, name, spec, _conversion in _parsed(template)
        )

    def _plural_form(self, count: Any) -> int:
        """Gives the position of the form for this count. Gettext has no rule for fractions, which take the last."""
        rule = self._plural_rule
        return rule(int(count)) if float(count).is_integer() else -1

    def _field(self, value: Any, spec: str) -> str:
        return _RECASTS[spec](self(value)) if spec in _RECASTS else self(value, spec)

    def _list(self, items: list[str], alternatives: bool) -> str:
        from babel.lists import format_list

        return format_list(items, "or" if alternatives else "standard", locale=self._locale)

    @cached_property
    def _marks(self) -> dict[int, str]:
        from babel import Locale
        from babel.numbers import get_decimal_symbol, get_group_symbol

        locale = Locale(self.code)
        percent = locale.percent_formats[None].suffix[0]
        return str.maketrans({".": get_decimal_symbol(locale), ",": get_group_symbol(locale), "%": percent})

    @cached_property
    def _plural_rule(self) -> Callable[[int], int]:
        return c2py(self._files[0].plural_expr)

    @cached_property
    def _catalogue(self) -> dict[str, tuple[str, ...]]:
        forms: dict[str, tuple[str, ...]] = {}
        for message in (message for file in self._files for message in file):
            if isinstance(message.id, str):
                if message.id and message.string:
                    forms[message.id] = (str(message.string),)
            elif message.string and all(message.string):
                forms[message.id[0]] = tuple(message.string)
        return forms

    @cached_property
    def _files(self) -> "list[Catalog]":
        files = []
        for path in sorted((_TRANSLATIONS / self.code).glob("*.po")):
            from babel.messages.pofile import read_po

            with path.open("rb") as file:
                files.append(read_po(file))
        return files


@cache
def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(template))


@cache
def language(code: str) -> Language:
    if code not in LANGUAGES:
        raise ValueError(f"unknown language {code!r}: use one of {', '.join(LANGUAGES)}")
    return Language(code)
