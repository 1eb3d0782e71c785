"""Text that is written once in English and put into a language only when shown."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False, slots=True)
class Text:
    """A catalogue message and the values of its `{placeholders}`.

    A value may be a number (with a format such as `.3f`, `,.0f` or `.1%`), a date, a period, a list, another Text,
    a plain string that is shown as typed, or an array with one entry per area of a stack. A list is joined by
    "and", or with the format `or` by "or". The format `capital` lets a phrase open a sentence, `lower` lets a
    sentence follow a colon, and `unended` drops its full stop.
    """

    template: str
    values: Mapping[str, object] = field(default_factory=dict)
    plural: str | None = None

    @property
    def lone_number(self) -> tuple[object, str] | None:
        """The value and its format, if this text was made by `number`."""
        match = re.fullmatch(r"\{number:(.*)\}", self.template)
        return (self.values["number"], match[1]) if match else None

    def at(self, position: int) -> "Text":
        """Gives this text for one area of a stack."""
        if not self.values:
            return self
        return Text(self.template, {name: pick(value, position) for name, value in self.values.items()}, self.plural)


Message = Text | str
"""A plain string is never translated: users' text, symbols and identifiers."""


def pick(value: Any, position: int) -> Any:
    """Gives one area's entry of a value that may differ by area."""
    if isinstance(value, Text):
        return value.at(position)
    if hasattr(value, "ndim"):  # an array; importing numpy here would slow down --help
        return value[position] if value.ndim else value.item()
    if isinstance(value, list):
        return [pick(item, position) for item in value]
    return value


def _(template: str, /, **values: object) -> Text:
    return Text(template, values)


def ngettext(singular: str, plural: str, /, count: object, **values: object) -> Text:
    """Makes a message whose form depends on `count`, which is also a placeholder."""
    return Text(singular, {"count": count, **values}, plural)


def joined(*parts: Message | None, by: str = " ") -> Text:
    """Joins several texts, each of which is translated on its own. Empty parts are left out."""
    values = {f"part{number}": part for number, part in enumerate(parts) if part}
    return Text(by.join(f"{{{name}}}" for name in values), values)


def as_typed(wording: str | Mapping[Any, str]) -> Message:
    """Makes a message of the user's own text, which may be given in several languages."""
    return wording if isinstance(wording, str) else Text("{wording}", {"wording": dict(wording)})


def unaccented(name: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))


def number(value: object, spec: str) -> Text:
    """Makes a text of a number alone, to be written with the marks of the language."""
    return Text(f"{{number:{spec}}}", {"number": value})
