"""The [files."name"] sections of study.toml: what a file does not say, or says unclearly."""

import codecs
import datetime
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, PrivateAttr, field_validator, model_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.options import nearest, validated
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.cell_ranges import cells_named, rows_named
from cabalidad.reading.labels.dates import When, times_in
from cabalidad.reading.labels.vocabulary import folded, plain
from cabalidad.reading.records.terms import RecordTerms

_UNITS = {"persons": 1, "thousands": 1000, "millions": 1_000_000}


class Given(NamedTuple):
    section: str
    key: str
    entry: str


class FileSettings(RecordTerms):
    ignore: bool = False
    table: str = ""
    sheet: list[str] = []
    columns: dict[str, str] = {}
    labels: dict[str, str] = {}
    range: str = ""
    header_rows: Annotated[int, Field(ge=0)] | None = None
    rows: dict[str, str] = {}
    groups: Literal["areas", "parts"] | None = None
    keep: list[str] = []
    date: list[datetime.date] = []
    period: str = ""
    sex: Literal["female", "male", "both"] | None = None
    area: str = ""
    unit: Literal["persons", "thousands", "millions"] | Annotated[float, Field(gt=0)] | None = None
    counts: Literal["total", "annual_mean"] | None = None
    decimal: Literal[".", ","] | None = None
    blank: Literal["zero", "missing"] = "missing"
    date_order: Literal["day_first", "month_first"] | None = None
    encoding: str = ""
    separator: Literal[",", ";", "\t", "|", ":", " "] | None = None
    sheets: dict[str, "FileSettings"] = {}
    _sections: dict[str, str] = PrivateAttr(default_factory=dict)
    """Where in study.toml each key was given."""

    @field_validator("sheet", "keep", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @field_validator("date", mode="before")
    @classmethod
    def _days(cls, value: object) -> object:
        try:
            return [datetime.date.fromisoformat(str(day)) for day in (value if isinstance(value, list) else [value])]
        except ValueError:
            raise UsageError(_("Write it as 1974-06-08.")) from None

    @field_validator("period", mode="before")
    @classmethod
    def _span(cls, value: object) -> object:
        text = "/".join(map(str, value)) if isinstance(value, list) else str(value)
        times, left = times_in(text)
        if len(times) != 1 or left or times[0].is_day or times[0].is_partly_read:
            raise UsageError(_('Write a year, "2010/2012" or "2010-07-01/2011-06-30".'))
        return text

    @field_validator("range")
    @classmethod
    def _cells(cls, value: str) -> str:
        if not all(cells_named(value)):
            raise UsageError(_('Write the first cell and the last, as in "A5:F40".'))
        return value

    @field_validator("rows")
    @classmethod
    def _numbered_rows(cls, value: dict[str, str]) -> dict[str, str]:
        if not all(map(rows_named, value)):
            raise UsageError(
                _("Name rows by their numbers, as in {example}.", example='{ 7 = "total", "8:25" = "female" }')
            )
        return value

    @field_validator("table")
    @classmethod
    def _known_table(cls, value: str) -> str:
        if value not in TABLES:
            raise UsageError(_("The nearest kind of table is {nearest}.", nearest=nearest(value, TABLES)))
        return value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str) -> str:
        try:
            b" ".decode(value, "ignore")
        except (LookupError, ValueError):
            raise UsageError(_("Name an encoding such as utf-8, cp1252 or cp850.")) from None
        return codecs.lookup(value).name

    @model_validator(mode="after")
    def _one_time(self) -> "FileSettings":
        if self.date and self.period and not self.sheets:
            raise UsageError(_("Give date or period, not both."))
        return self

    @property
    def span(self) -> When | None:
        return times_in(self.period)[0][0] if self.period else None

    @property
    def describes_layout(self) -> bool:
        return bool(self.range or self.rows) or self.header_rows is not None

    @property
    def factor(self) -> float | None:
        """Gives the unit as a number."""
        return _UNITS[self.unit] if isinstance(self.unit, str) else self.unit

    def given(self, key: str) -> list[Given]:
        """Gives what study.toml gives for this key: nothing, its value, or each entry of a list or a table."""
        if key not in self._sections:
            return []
        entries = list(map(str, getattr(self, key))) if key in ("columns", "rows", "labels", "keep", "date") else [""]
        return [Given(self._sections[key], key, entry) for entry in entries]

    def all_given(self) -> list[Given]:
        """Lists all that study.toml gives for the file, and for its sheets."""
        own = [given for key in sorted(self._sections) if key != "sheets" for given in self.given(key)]
        return own + [given for sheet in self.sheets.values() for given in sheet.all_given()]

    def overlaid(self, other: "FileSettings") -> "FileSettings":
        merged = self.model_copy(update={name: getattr(other, name) for name in other.model_fields_set})
        merged._sections = self._sections | other._sections
        return merged

    def for_sheet(self, name: str) -> "FileSettings":
        own = next((sheet for key, sheet in self.sheets.items() if folded(key) == folded(name)), None)
        return self.overlaid(own) if own else self


def checked_files(given: Mapping[str, Any], section: str = "files") -> dict[str, FileSettings]:
    checked = {}
    for name, keys in given.items():
        place = f'{section}."{name}"'
        if not isinstance(keys, dict):
            raise UsageError(_("study.toml: write the settings of a file under [{section}].", section=place))
        if isinstance(keys.get("sheets"), dict):
            keys = keys | {"sheets": checked_files(keys["sheets"], f"{place}.sheets")}
        checked[name] = validated(FileSettings, keys, place)
        checked[name]._sections = dict.fromkeys(keys, place)
    return checked


def is_named_by(key: str, name: str) -> bool:
    """A key is a file's name, in any case, and may hold `*`."""
    # The bar keeps a `*` at the end from being taken for a footnote mark.
    return fnmatchcase(plain(f"{name}|"), plain(f"{key}|").replace("[", "[[]"))


def settings_for(name: str, sections: Mapping[str, FileSettings]) -> FileSettings:
    """Patterns apply first, so that a file's own section has the last word."""
    settings = FileSettings()
    for key in sorted(sections, key=lambda key: "*" not in key):
        if is_named_by(key, name):
            settings = settings.overlaid(sections[key])
    return settings
