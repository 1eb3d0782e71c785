"""The lines of study.toml that the reader offers, as choices in words, with fields for what only the user knows."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

from cabalidad.app.role_names import COLUMN_ROLES, RECORD_ROLES
from cabalidad.common.errors import UsageError
from cabalidad.common.tables import SEX_NAMES, TABLES
from cabalidad.common.text import Message, Text, _, joined, number
from cabalidad.reading.records.roles import KIND_NAMES

TABLE_TITLES: dict[str, Message] = {name: kind.title for name, kind in TABLES.items()}
_MEANINGS = {
    **TABLE_TITLES,
    **SEX_NAMES,
    **RECORD_ROLES,
    **COLUMN_ROLES,
    "unknown": _("Not stated (counted as unknown)"),
}

_WORDS_OF_VALUES: dict[tuple[str, object], Text] = {
    ("ignore", True): _("Leave it out of the study"),
    ("decimal", ","): _("The comma marks decimals, as in 1.234,5"),
    ("decimal", "."): _("The point marks decimals, as in 1,234.5"),
    ("blank", "zero"): _("Empty cells, and ages without a row, are zeros"),
    ("blank", "missing"): _("Empty cells are missing"),
    ("counts", "total"): _("The counts are totals over the period"),
    ("counts", "annual_mean"): _("The counts are yearly means"),
    ("date_order", "day_first"): _("Dates give the day before the month"),
    ("date_order", "month_first"): _("Dates give the month before the day"),
    ("groups", "areas"): _("These labels are areas"),
    ("groups", "parts"): _("These labels are parts of a whole, to be added up"),
    ("overlap", "add"): _("These records are of other people, and are to be added"),
    ("by_area", True): _("Tabulate the records by area"),
    ("records", False): _("It is a table, not records"),
    **{("records", kind): _("These are records of {kind}", kind=name) for kind, name in KIND_NAMES.items()},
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
    "by_area": _("Tabulate the records by"),
}
_WORDS_BESIDE_BLANKS: dict[str, Message] = {"area: ": _("the area"), "/": " –"}
_BLANK = re.compile("YYYY-MM-DD|YYYY|…")
_BLANK_WITHOUT_QUOTES = re.compile(r"(?<== )(…|YYYY)(?=[ ,}]|$)")
_MARK = re.compile("\ue000([0-9]+)\ue001")
"""What stands for each blank while a line is parsed: its number, between two characters that no text holds."""

FieldKind = Literal["day", "period", "table", "role", "text"]


@dataclass(frozen=True)
class Field:
    """A blank that the user fills in."""

    kind: FieldKind
    number: int


@dataclass(frozen=True)
class Statement:
    """One setting in words: a label, and then its value as words and fields."""

    key: str
    entry: str
    """The column, row or label that it is about, if the setting has several entries."""
    label: Message
    value: list[Message | Field]


@dataclass(frozen=True)
class Choice:
    line: str
    statements: list[Statement]

    @property
    def has_fields(self) -> bool:
        return any(isinstance(part, Field) for statement in self.statements for part in statement.value)


def choices_of(lines: Sequence[str]) -> list[Choice]:
    return [Choice(line, list(statements_of(_parsed(line), _BLANK.findall(line)))) for line in lines]


def filled_in(line: str, answers: Mapping[int, str]) -> dict[str, Any]:
    """Gives the settings of a line, with the user's answers in its blanks. They are given by the blanks' numbers."""

    def answer(mark: re.Match[str]) -> str:
        if not (text := answers.get(int(mark[1]), "").strip()):
            raise UsageError(_("Fill in every field of the choice."))
        return text

    def fill(value: Any) -> Any:
        if isinstance(value, dict):
            return {fill(name): fill(item) for name, item in value.items()}
        if isinstance(value, list):
            return [fill(item) for item in value]
        return _MARK.sub(answer, value) if isinstance(value, str) else value

    return fill(_parsed(line))


def statements_of(settings: Mapping[str, Any], blanks: Sequence[str] = ()) -> Iterator[Statement]:
    """Puts the settings of a file or a sheet into words. `blanks` are those that their marks stand for."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from (statement for entry in value for statement in _of_entry(key, entry, value[entry], blanks))
        elif not isinstance(value, list) and (key, value) in _WORDS_OF_VALUES:
            yield Statement(key, "", _WORDS_OF_VALUES[key, value], [])
        else:
            yield Statement(key, "", LABELS.get(key, key), _parts(key, value, blanks))


def _parsed(line: str) -> dict[str, Any]:
    numbers = count()
    return tomllib.loads(
        _BLANK.sub(lambda _blank: f"\ue000{next(numbers)}\ue001", _BLANK_WITHOUT_QUOTES.sub(r'"\1"', line))
    )


def _of_entry(key: str, entry: str, value: Any, blanks: Sequence[str]) -> Iterator[Statement]:
    if key == "sheets":
        for inner in statements_of(value, blanks):
            yield Statement(key, entry, _("Sheet {name}: {what:lower}", name=entry, what=inner.label), inner.value)
    elif _MARK.search(entry):  # the user must name the column
        label = _("Heading of the column that holds “{role}”", role=_MEANINGS.get(value, value))
        yield Statement(key, entry, label, _parts("", entry, blanks))
    elif isinstance(value, Mapping):
        for code, meaning in value.items():
            label = _("{role}, code “{code}”", role=_MEANINGS.get(entry, entry), code=code)
            yield Statement(key, entry, label, _parts("labels", meaning, blanks))
    else:
        yield Statement(key, entry, _entry_label(key, entry), _parts(key, value, blanks))


def _entry_label(key: str, entry: str) -> Text:
    if key == "rows":
        return _("Rows {numbers}", numbers=entry.replace(":", "–")) if ":" in entry else _("Row {number}", number=entry)
    labels = {
        "columns": _("Column {name}", name=entry),
        "labels": _("“{label}”", label=entry),
        "only": _("Read only the records whose {column} is", column=entry),
    }
    return labels.get(key, joined(key, entry, by="."))


def _parts(key: str, value: object, blanks: Sequence[str]) -> list[Message | Field]:
    if isinstance(value, list):
        return [part for item in value for part in (", ", *_parts(key, item, blanks))][1:]
    if key == "unit" and isinstance(value, int | float):
        return [number(value, ",.10g")]
    text = str(value)
    if not (blanks and _MARK.search(text)):
        return [_MEANINGS.get(text, text) if key in ("table", "sex", "columns", "rows", "labels") else text]
    parts: list[Message | Field] = []
    for position, piece in enumerate(_MARK.split(text)):  # words and the numbers of blanks, in turn
        if position % 2:
            parts.append(Field(_field_kind(key, blanks[int(piece)], bool(_MARK.fullmatch(text))), int(piece)))
        elif piece:
            parts.append(_WORDS_BESIDE_BLANKS.get(piece, piece))
    return parts


def _field_kind(key: str, blank: str, is_whole: bool) -> FieldKind:
    if blank != "…":
        return "period" if blank == "YYYY" else "day"
    return "table" if key == "table" else "role" if key == "columns" and is_whole else "text"
