"""The section of study.toml that belongs to one file, or to one of its sheets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cabalidad.app.settings_file import Key, SettingsFile
from cabalidad.reading.file_settings import is_named_by, settings_for
from cabalidad.reading.labels.vocabulary import folded

_WITH_ENTRIES = ("columns", "rows", "labels", "codes", "only", "without", "divide_by", "levels")
_RIVALS = {"date": "period", "period": "date"}


@dataclass(frozen=True)
class SheetSettings:
    settings_file: SettingsFile
    file: str
    sheet: str = ""

    def own(self) -> dict[str, Any]:
        """Gives what the section says, less the sections of its sheets."""
        section = self.settings_file.as_typed()
        for name in self._section():
            section = section.get(name, {})
        return {key: value for key, value in section.items() if key != "sheets"}

    def sheets_left_out(self) -> list[str]:
        sheets = settings_for(self.file, self.settings_file.settings().files).sheets
        return [name for name, own in sheets.items() if own.ignore]

    def goes_by_position(self) -> bool:
        """Tells whether a setting of the file or its sheets names rows or columns, which another version may move."""
        given = settings_for(self.file, self.settings_file.settings().files).all_given()
        return any(setting.key in ("rows", "columns", "range", "header_rows") for setting in given)

    def change(self, settings: Mapping[str, Any]) -> None:
        """Writes these settings. None removes one, or one entry of a setting such as `columns`, whose others stay."""
        self.settings_file.change(self._changes(settings))

    def _changes(self, settings: Mapping[str, Any]) -> dict[Key, Any]:
        section = self._section()
        changes: dict[Key, Any] = {}
        in_force = settings_for(self.file, self.settings_file.settings().files).for_sheet(self.sheet)
        for key, value in settings.items():
            if key == "sheets":
                for sheet, own in value.items():
                    changes |= SheetSettings(self.settings_file, self.file, sheet)._changes(own)
            elif key == "sheet" and self.sheet:  # the choice of sheets is the file's
                changes |= SheetSettings(self.settings_file, self.file)._changes({key: value})
            elif key in _WITH_ENTRIES and value is not None:
                entries = getattr(in_force, key) | value  # a sheet's entries would otherwise hide its file's
                changes[*section, key] = {name: role for name, role in entries.items() if role is not None} or None
            else:
                changes[*section, key] = value
                if key in _RIVALS and value is not None and not settings.get(_RIVALS[key]):
                    changes[*section, _RIVALS[key]] = None
        return changes

    def _section(self) -> Key:
        """Keeps to the user's spelling of the names, so that no file gets two sections."""
        files = self.settings_file.as_typed().get("files", {})
        file = next((key for key in files if "*" not in key and is_named_by(key, self.file)), self.file)
        if not self.sheet:
            return "files", file
        sheets = files.get(file, {}).get("sheets", {})
        return "files", file, "sheets", next((key for key in sheets if folded(key) == folded(self.sheet)), self.sheet)
