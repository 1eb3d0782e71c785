"""Puts text, numbers and dates into English or Spanish, through Babel."""

import math
from collections.abc import Callable
from datetime import date
from functools import cache, cached_property
from numbers import Integral, Real
from string import Formatter
from typing import Any

from cabalidad.common.resources import bundled
from cabalidad.common.text import Text

LANGUAGES = ("en", "es")
_RECASTS: dict[str, Callable[[str], str]] = {
    "capital": lambda words: words[:1].upper() + words[1:],
    "lower": lambda words: words[:1].lower() + words[1:],
    "unended": lambda words: words.removesuffix("."),
}


class Language:
    """Call it on a Text, or on any value that a Text can hold, to get a string."""

    def __init__(self, code: str) -> None:
        self.code = code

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

            return format_date(value, "long", locale="en_GB" if self.code == "en" else self.code)
        if isinstance(value, dict):  # the user's own wording in each language
            return str(value.get(self.code) or next(iter(value.values())))
        if isinstance(value, list | tuple):
            return self._list([self(item, "" if spec == "or" else spec) for item in value], spec == "or")
        return self(value.as_text())

    def number(self, value: float, spec: str) -> str:
        """`spec` is a format of Python's for floats. What is not a number is left blank."""
        if not math.isfinite(value):
            return ""
        sign, rest = ("+", spec[1:]) if spec.startswith("+") else ("", spec)
        return format(value, f"{sign}z{rest}").translate(self._marks)

    def _text(self, text: Text) -> str:
        forms = self._catalogue.get(text.template) or (text.template, text.plural or text.template)
        template = forms[text.plural is not None and text.values["count"] != 1]
        return "".join(
            literal + ("" if name is None else self._field(text.values[name], spec or ""))
            for literal, name, spec, _conversion in _parsed(template)
        )

    def _field(self, value: Any, spec: str) -> str:
        return _RECASTS[spec](self(value)) if spec in _RECASTS else self(value, spec)

    def _list(self, items: list[str], alternatives: bool) -> str:
        from babel.lists import format_list

        return format_list(
            items, "or" if alternatives else "standard", locale="en_GB" if self.code == "en" else self.code
        )

    @cached_property
    def _marks(self) -> dict[int, str]:
        from babel import Locale
        from babel.numbers import get_decimal_symbol, get_group_symbol

        locale = Locale(self.code)
        percent = locale.percent_formats[None].suffix[0]
        return str.maketrans({".": get_decimal_symbol(locale), ",": get_group_symbol(locale), "%": percent})

    @cached_property
    def _catalogue(self) -> dict[str, tuple[str, ...]]:
        forms: dict[str, tuple[str, ...]] = {}
        for path in sorted((bundled("templates") / "translations" / self.code).glob("*.po")):
            from babel.messages.pofile import read_po

            with path.open("rb") as file:
                for message in read_po(file):
                    if isinstance(message.id, str):
                        if message.id and message.string:
                            forms[message.id] = (str(message.string),)
                    elif message.string and all(message.string):
                        forms[message.id[0]] = tuple(message.string)
        return forms


@cache
def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(template))


@cache
def language(code: str) -> Language:
    if code not in LANGUAGES:
        raise ValueError(f"unknown language {code!r}: use one of {', '.join(LANGUAGES)}")
    return Language(code)
