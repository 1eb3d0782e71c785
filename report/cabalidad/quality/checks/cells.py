"""These checks look at the text of single cells."""

from collections.abc import Callable

from cabalidad.common.age_labels import parse_age
from cabalidad.common.periods import parse_date, parse_year
from cabalidad.common.tables import SEXES, UNKNOWN
from cabalidad.common.text import Text, _
from cabalidad.quality.declaration import Check
from cabalidad.study.table import is_plain_number, parse_number

CellWording = Callable[[str, str], Text]
CELL_WORDING: dict[str, CellWording] = {}
STOPS_METHODS = _("The methods that need this series are not applied.")

MISSING_COLUMN = Check(
    "missing_column",
    "error",
    _("A column that the table must have is absent."),
    _("The table cannot be used."),
    _("Add the column, or correct its heading."),
    stage="cells",
)


def _cell_check(name: str, looks_for: Text, advice: Text, is_wrong: Callable[[str], bool], seen: CellWording) -> None:
    """`is_wrong` tests the text of a cell, and `seen` words the finding from the column's name and that text."""
    Check(name, "error", looks_for, STOPS_METHODS, advice, stage="cells")(is_wrong)
    CELL_WORDING[name] = seen


_cell_check(
    "not_a_number",
    _("A cell that should hold a number holds something else."),
    _("Write a plain number, with a decimal point and no thousands mark."),
    lambda text: bool(text) and not is_plain_number(text),
    lambda column, text: _("“{text}” in the column {column} is not a number.", text=text, column=column),
)
_cell_check(
    "negative_count",
    _("A count is below zero."),
    _("Check it against the source."),
    lambda text: text.startswith("-") and parse_number(text) < 0,
    lambda column, text: _("The column {column} holds the negative number {text}.", text=text, column=column),
)
_cell_check(
    "missing_count",
    _("A count is blank."),
    _("Fill it in. Write 0 if there were none: a blank is never taken for zero."),
    lambda text: not text,
    lambda column, _text: _("The count in the column {column} is blank.", column=column),
)
_cell_check(
    "missing_label",
    _("An area, date, sex or age is blank."),
    _("Fill it in on every row."),
    lambda text: not text,
    lambda column, _text: _("The column {column} is blank on this row.", column=column),
)
_cell_check(
    "bad_sex",
    _("A sex is not recognised."),
    _("Write female, male, both or unknown."),
    lambda text: text not in ("", *SEXES, UNKNOWN),
    lambda _column, text: _("“{text}” is not a sex.", text=text),
)
_cell_check(
    "bad_age",
    _("An age is not recognised."),
    _("Write it as 7, 5-9, 85+ or unknown."),
    lambda text: text not in ("", UNKNOWN) and parse_age(text) is None,
    lambda column, text: _("“{text}” in the column {column} is not an age or an age group.", text=text, column=column),
)
_cell_check(
    "bad_date",
    _("A date is not recognised."),
    _("Write it as 1974-06-08."),
    lambda text: bool(text) and parse_date(text) is None,
    lambda column, text: _("“{text}” in the column {column} is not a date.", text=text, column=column),
)
_cell_check(
    "bad_year",
    _("A year is not recognised."),
    _("Write it with four digits."),
    lambda text: bool(text) and parse_year(text) is None,
    lambda column, text: _("“{text}” in the column {column} is not a year.", text=text, column=column),
)
_cell_check(
    "bad_parity",
    _("A parity is not recognised."),
    _("Write a whole number or unknown."),
    lambda text: text not in ("", UNKNOWN) and not (text.isascii() and text.isdigit()),
    lambda _column, text: _("“{text}” is not a number of children.", text=text),
)
