"""A few facts under a title, for a terminal or a page to show."""

from dataclasses import dataclass

from cabalidad.common.text import Message, Text


@dataclass(frozen=True)
class Summary:
    title: Text
    facts: list[tuple[Message, Message]]
