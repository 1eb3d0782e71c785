"""Reads and validates study.toml."""

import codecs
import tomllib
from contextlib import suppress
from datetime import date
from typing import Annotated, Any

from pydantic import Field, field_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.language import LanguageCode
from cabalidad.common.options import Options, nearest, validated
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.file_settings import FileSettings, checked_files
from cabalidad.reading.report_settings import ReportSettings
from cabalidad.reading.sample_sizes import GivenSizes

SETTINGS_FILE = "study.toml"


Wording = str | Annotated[dict[LanguageCode, str], Field(min_length=1)]
"""A text is given once, or in each language."""


class Settings(Options):
    """Holds what study.toml says. The sections that hold tables are checked by the layer that uses them."""

    title: Wording = ""
    sources: list[Wording] = []
    language: LanguageCode = "en"
    authors: list[str] = []
    institution: str = ""
    published: date | None = None
    whole: str = ""
    """Names the sum of all the areas, if it is to be analysed too."""
    sample_sizes: GivenSizes = {}
    methods: dict[str, dict[str, Any]] = {}
    checks: dict[str, dict[str, Any]] = {}
    report: ReportSettings = ReportSettings()
    files: dict[str, FileSettings] = {}

    @field_validator("sources", "authors", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return [value] if isinstance(value, str | dict) else value

    @field_validator("sample_sizes")
    @classmethod
    def _of_known_tables(cls, value: GivenSizes) -> GivenSizes:
        for name in value.keys() - TABLES.keys():
            raise UsageError(_("The nearest kind of table is {nearest}.", nearest=nearest(name, TABLES)))
        return value

    @field_validator("published", mode="before")
    @classmethod
    def _a_day(cls, value: object) -> date | None:
        if value is None or type(value) is date:  # a time of day makes it a subclass
            return value
        if isinstance(value, str):
            with suppress(ValueError):
                return date.fromisoformat(value.strip())
        raise UsageError(_("It must be a day, written as year, month and day: 2025-03-31."))


def parse_settings(content: bytes) -> Settings:
    try:
        given = tomllib.loads(settings_text(content))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise UsageError(_("study.toml is not valid TOML: {cause}", cause=str(error))) from None
    if isinstance(given.get("report"), dict):
        given["report"] = validated(ReportSettings, given["report"], "report")
    if isinstance(given.get("files"), dict):
        given["files"] = checked_files(given["files"])
    return validated(Settings, given)


def settings_text(content: bytes) -> str:
    """Decodes study.toml. Notepad saves as UTF-8, UTF-16 or Windows-1252."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")
