"""Reads and changes study.toml, and keeps the user's comments and order."""

import tomllib
from collections.abc import Callable, Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from cabalidad.archiving.loading import require_valid_options
from cabalidad.common.errors import UsageError
from cabalidad.common.staging import Guard, staged_file
from cabalidad.common.text import _
from cabalidad.reading.settings import SETTINGS_FILE, Settings, parse_settings, settings_text

Key = tuple[str, ...]
"""The names of the sections that lead to a setting, and then its own."""
Section = MutableMapping[str, Any]


class SettingsFile:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @property
    def path(self) -> Path:
        """Where the file is, in whatever letter case, or else where it will be."""
        found = (path for path in sorted(self._folder.iterdir()) if path.name.lower() == SETTINGS_FILE)
        return next(found, self._folder / SETTINGS_FILE)

    def content(self) -> bytes:
        return self.path.read_bytes() if self.path.exists() else b""

    def settings(self) -> Settings:
        return parse_settings(self.content())

    def as_typed(self) -> dict[str, Any]:
        """Gives only what the file says, without defaults."""
        self.settings()  # which explains any fault of the file
        return tomllib.loads(settings_text(self.content()))

    def change(self, changes: Mapping[Key, Any]) -> None:
        """Sets each key, or removes it if its value is None. The file is replaced only by one that is valid."""
        expected, before = self.as_typed(), settings_text(self.content())
        document = tomlkit.parse(before)
        for key, value in changes.items():
            _put(expected, key, value, lambda _parent: {})
            _put(document, key, _as_item(value), _new_section)
        text = tomlkit.dumps(document).replace("\r\n", "\n").replace("\n", "\r\n" if "\r\n" in before else "\n")
        if not _says(text, expected):
            raise UsageError(_("study.toml is written in a way that the page cannot change. Edit it by hand."))
        require_valid_options(parse_settings(text.encode()))
        if text != before:
            with staged_file(self.path, Guard(is_expendable=lambda _file: True)) as file:
                file.write(text.encode())


def _put(section: Section, key: Key, value: Any, new_section: Callable[[Section], Section]) -> None:
    name, *rest = key
    if rest and (name in section or value is not None):
        if name not in section:
            section[name] = new_section(section)
        _put(section[name], tuple(rest), value, new_section)
    elif value is not None:
        section[name] = value
    elif not rest:
        section.pop(name, None)


def _new_section(parent: Section) -> Section:
    return tomlkit.inline_table() if isinstance(parent, InlineTable) else tomlkit.table()


def _as_item(value: Any) -> Any:
    """A mapping is written on one line, as the manual writes it."""
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    table.update(value)
    return table


def _says(text: str, expected: dict[str, Any]) -> bool:
    try:
        return _without_empty_sections(tomllib.loads(text)) == _without_empty_sections(expected)
    except tomllib.TOMLDecodeError:
        return False


def _without_empty_sections(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    inner = {name: _without_empty_sections(item) for name, item in value.items()}
    return {name: item for name, item in inner.items() if item != {}}
