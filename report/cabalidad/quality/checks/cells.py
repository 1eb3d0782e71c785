"""Checks of single cells."""

import numpy as np

from cabalidad.common.tables import SEXES, UNKNOWN
from cabalidad.common.text import _
from cabalidad.quality.declaration import Check, cell_check, figure_check
from cabalidad.study.ages import parse_age
from cabalidad.study.periods import parse_date, parse_year

STOPS_METHODS = _("The methods that need this series are not applied.")

MISSING_COLUMN = Check(
    "missing_column",
    "error",
    _("A column that the table must have is absent."),
    _("The table cannot be used."),
    _("Add the column, or correct its heading."),
)

figure_check(
    Check(
        "not_a_number",
        "error",
        _("A cell that should hold a number holds something else."),
        STOPS_METHODS,
        _("Write a plain number, with a decimal point and no thousands mark."),
    ),
    lambda figures, blank: np.isnan(figures) & ~blank,
    lambda column, text: _("“{text}” in the column {column} is not a number.", text=text, column=column),
)
figure_check(
    Check("negative_count", "error", _("A count is below zero."), STOPS_METHODS, _("Check it against the source.")),
    lambda figures, _blank: figures < 0,
    lambda column, text: _("The column {column} holds the negative number {text}.", text=text, column=column),
)
figure_check(
    Check(
        "missing_count",
        "error",
        _("A count is blank."),
        STOPS_METHODS,
        _("Fill it in. Write 0 if there were none: a blank is never taken for zero."),
    ),
    lambda _figures, blank: blank,
    lambda column, _text: _("The count in the column {column} is blank.", column=column),
)
cell_check(
    Check(
        "missing_label",
        "error",
        _("An area, date, sex or age is blank."),
        STOPS_METHODS,
        _("Fill it in on every row."),
    ),
    lambda text: not text,
    lambda column, _text: _("The column {column} is blank on this row.", column=column),
)
cell_check(
    Check("bad_sex", "error", _("A sex is not recognised."), STOPS_METHODS, _("Write female, male, both or unknown.")),
    lambda text: text not in ("", *SEXES, UNKNOWN),
    lambda _column, text: _("“{text}” is not a sex.", text=text),
)
cell_check(
    Check("bad_age", "error", _("An age is not recognised."), STOPS_METHODS, _("Write it as 7, 5-9, 85+ or unknown.")),
    lambda text: text not in ("", UNKNOWN) and parse_age(text) is None,
    lambda column, text: _("“{text}” in the column {column} is not an age or an age group.", text=text, column=column),
)
cell_check(
    Check("bad_date", "error", _("A date is not recognised."), STOPS_METHODS, _("Write it as 1974-06-08.")),
    lambda text: bool(text) and parse_date(text) is None,
    lambda column, text: _("“{text}” in the column {column} is not a date.", text=text, column=column),
)
cell_check(
    Check("bad_year", "error", _("A year is not recognised."), STOPS_METHODS, _("Write it with four digits.")),
    lambda text: bool(text) and parse_year(text) is None,
    lambda column, text: _("“{text}” in the column {column} is not a year.", text=text, column=column),
)
cell_check(
    Check(
        "bad_parity", "error", _("A parity is not recognised."), STOPS_METHODS, _("Write a whole number or unknown.")
    ),
    lambda text: text not in ("", UNKNOWN) and not (text.isascii() and text.isdigit()),
    lambda _column, text: _("“{text}” is not a number of children.", text=text),
)
