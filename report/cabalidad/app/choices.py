"""The lines of study.toml that the reader offers, as choices in words, with fields for what only the user knows."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from cabalidad.common.errors import UsageError
from cabalidad.common.tables import SEX_NAMES, TABLES
from cabalidad.common.text import Message, Text, _, number

TABLE_TITLES: dict[str, Message] = {name: kind.title for name, kind in TABLES.items()}
COLUMN_ROLES: dict[str, Message] = {
    "age": _("Ages"),
    "sex": _("Sexes"),
    "time": _("Years or dates"),
    "area": _("Areas"),
    "code": _("Codes of areas"),
    "category": _("Parts of a whole"),
    "count": _("Counts"),
    "female": SEX_NAMES["female"],
    "male": SEX_NAMES["male"],
    "total": _("Total"),
    "women": _("Number of women"),
    "children_born": _("Children ever born"),
    "children_surviving": _("Children surviving"),
    "ignore": _("Not to be read"),
}
ROW_ROLES = {role: COLUMN_ROLES[role] for role in ("total", "female", "male", "ignore")}
_MEANINGS = {**TABLE_TITLES, **SEX_NAMES, **COLUMN_ROLES, "unknown": _("Not stated")}

_WORDS_OF_VALUES: dict[tuple[str, object], Text] = {
    ("ignore", True): _("Leave it out of the study"),
    ("decimal", ","): _("The comma marks decimals, as in 1.234,5"),
    ("decimal", "."): _("The point marks decimals, as in 1,234.5"),
    ("blank", "zero"): _("Empty cells are zeros"),
    ("blank", "missing"): _("Empty cells are missing"),
    ("counts", "total"): _("The counts are totals over the period"),
    ("counts", "annual_mean"): _("The counts are yearly means"),
    ("date_order", "day_first"): _("Dates give the day before the month"),
    ("date_order", "month_first"): _("Dates give the month before the day"),
    ("groups", "areas"): _("These labels are areas"),
    ("groups", "parts"): _("These labels are parts of a whole, to be added up"),
    ("unit", 1): _("The counts are to be taken as they stand"),
    ("unit", 1000): _("The counts are in thousands"),
}
LABELS = {
    "table": _("What it counts"),
    "date": _("Day of the census"),
    "period": _("Year or period of the events"),
    "unit": _("Multiply the counts by"),
    "range": _("Cells of the table"),
    "header_rows": _("Rows of headings"),
    "sex": _("Sex of the whole table"),
    "area": _("Area of the whole table"),
    "sheet": _("Read only the sheet"),
    "keep": _("Read only"),
    "encoding": _("Encoding of the text"),
    "separator": _("Separator"),
}
_WORDS_BESIDE_BLANKS: dict[str, Message] = {"area: ": _("the area"), "/": " –"}
_BLANK = re.compile("YYYY-MM-DD|YYYY|…")

FieldKind = Literal["day", "period", "table", "role", "text"]


@dataclass(frozen=True)
class Field:
    """A blank that the user fills in."""

    kind: FieldKind


@dataclass(frozen=True)
class Statement:
    """One setting in words: a label, and then its value as words and fields."""

    key: str
    entry: str
    """The column, row or label that it is about, if the setting has several entries."""
    label: Text
    value: list[Message | Field]


@dataclass(frozen=True)
class Choice:
    line: str
    statements: list[Statement]

    @property
    def has_fields(self) -> bool:
        return any(isinstance(part, Field) for statement in self.statements for part in statement.value)


def choices_of(lines: Sequence[str]) -> list[Choice]:
    return [Choice(line, list(statements_of(tomllib.loads(line), with_fields=True))) for line in lines]


def statements_of(settings: Mapping[str, Any], with_fields: bool = False) -> Iterator[Statement]:
    """Puts the settings of a file or a sheet into words."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            for entry, meaning in value.items():
                if key == "sheets":
                    yield from (
                        Statement(
                            key, entry, _("Sheet {name}: {what:lower}", name=entry, what=inner.label), inner.value
                        )
                        for inner in statements_of(meaning, with_fields)
                    )
                else:
                    yield Statement(key, entry, _entry_label(key, entry), _parts(key, meaning, with_fields))
        elif not isinstance(value, list) and (key, value) in _WORDS_OF_VALUES:
            yield Statement(key, "", _WORDS_OF_VALUES[key, value], [])
        else:
            values = value if isinstance(value, list) else [value]
            parts = [part for item in values for part in (", ", *_parts(key, item, with_fields))][1:]
            yield Statement(key, "", LABELS.get(key, Text("{key}", {"key": key})), parts)


def filled_in(line: str, answers: Sequence[str]) -> dict[str, Any]:
    """Gives the settings of a line, with the user's answers in its blanks, in order."""
    remaining = iter(answers)

    def answer(_blank: re.Match[str]) -> str:
        if not (text := next(remaining, "").strip()):
            raise UsageError(_("Fill in every field of the choice."))
        return text

    def fill(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: fill(item) for name, item in value.items()}
        if isinstance(value, list):
            return [fill(item) for item in value]
        return _BLANK.sub(answer, value) if isinstance(value, str) else value

    return fill(tomllib.loads(line))


def _entry_label(key: str, entry: str) -> Text:
    if key == "columns":
        return _("Column {name}", name=entry)
    if key == "rows":
        return _("Rows {numbers}", numbers=entry.replace(":", "–")) if ":" in entry else _("Row {number}", number=entry)
    return _("“{label}”", label=entry)


def _parts(key: str, value: object, with_fields: bool) -> list[Message | Field]:
    if isinstance(value, int | float):
        return [number(value, ",.10g")]
    text = str(value)
    if not (with_fields and _BLANK.search(text)):
        return [_MEANINGS.get(text, text) if key in ("table", "sex", "columns", "rows", "labels") else text]
    parts: list[Message | Field] = []
    for between, blank in zip(_BLANK.split(text), [*_BLANK.findall(text), ""], strict=True):
        parts += [_WORDS_BESIDE_BLANKS.get(between, between)] if between else []
        parts += [Field(_field_kind(key, blank, is_whole=blank == text))] if blank else []
    return parts


def _field_kind(key: str, blank: str, is_whole: bool) -> FieldKind:
    if blank != "…":
        return "period" if blank == "YYYY" else "day"
    return "table" if key == "table" else "role" if key == "columns" and is_whole else "text"
