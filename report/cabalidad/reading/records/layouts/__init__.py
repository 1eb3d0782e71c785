"""Loads the known layouts. Each is a TOML file in the terms of study.toml, whose [about] table tells it apart."""

import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from cabalidad.reading.records.words import heading_key


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    known_by: list[str]
    """Lists the headings that a file must have. One may be several spellings with `|` between them."""
    unless: list[str]
    """Lists the headings that it must not have."""
    terms: dict[str, Any]

    def fits(self, keys: Collection[str]) -> bool:
        def has(heading: str) -> bool:
            return any(heading_key(spelling) in keys for spelling in heading.split("|"))

        return all(map(has, self.known_by)) and not any(map(has, self.unless))


@cache
def known_layouts() -> dict[str, Layout]:
    layouts = {}
    for file in sorted(files(__package__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            terms = tomllib.loads(file.read_text(encoding="utf-8"))
            about, name = terms.pop("about"), file.name.removesuffix(".toml")
            layouts[name] = Layout(name, about["title"], about["known_by"], about.get("unless", []), terms)
    return layouts


def layout_of(headings: Collection[str]) -> Layout | None:
    keys = set(map(heading_key, headings))
    return next((layout for layout in known_layouts().values() if layout.fits(keys)), None)
