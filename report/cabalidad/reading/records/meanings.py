"""Tells what a text means in a column of each role, as a whole number."""

import re
from collections.abc import Callable

from cabalidad.common.tables import UNKNOWN
from cabalidad.reading.labels.dates import month_number
from cabalidad.reading.labels.label import LETTER_M, read_label
from cabalidad.reading.labels.vocabulary import phrases, plain
from cabalidad.reading.records.ages import MOST_OF_A_UNIT, UNITS, age_in, span_of
from cabalidad.reading.records.dates import FIRST_YEAR, LAST_YEAR
from cabalidad.reading.records.roles import CHILDREN, PARENTS
from cabalidad.reading.records.words import listed, units, words_of

NOT_KNOWN, BLANK, FAULTY = -1, -2, -3
"""A meaning is never negative. A cell may say that it is unknown, be blank, or hold a code that is not understood."""
SEXES = ("female", "male", LETTER_M)
FEMALE, MALE, EITHER = range(3)
"""The letter M is settled once the other labels of the whole file are known."""
MOST_CHILDREN = 40
_MOTHERS_AGES = (10, 69)
_WHOLE_NUMBER = re.compile(r"\+?0*([0-9]{1,18})(?:[.,]0*)?")

Reader = Callable[[str], int | None]


def as_code(text: str) -> str:
    """Normalises a code, so that `07`, `7` and `7.0` are the same, and so is a word in any case."""
    found = _WHOLE_NUMBER.fullmatch(text)
    return found[1] if found else plain(text)


def says_unknown(text: str) -> bool:
    if text[:1].isdigit() and text[-1:].isdigit():
        return False
    return plain(text) in listed("unknown") or (len(text) < 60 and read_label(text).is_unknown)


def reader_of(role: str) -> Reader | None:
    """Gives the function that reads the texts of a role.

    Dates, areas and weights have none: how they are read depends on the file.
    """
    if role in CHILDREN:
        return whole_number(0, MOST_CHILDREN)
    if role in PARENTS:
        return _is_alive
    if role.endswith("year"):
        return _year
    if role.endswith("month") and role != "century_month":
        return _month
    return {
        "sex": _sex,
        "age": age_in,
        "mother_age": _mothers_age,
        "age_unit": _unit,
        "age_months": amount,
        "age_days": amount,
        "day": _day,
        "birth_day": _day,
        "foetal": _is_foetal,
        "century_month": whole_number(600, 1800),
    }.get(role)


def whole_number(least: int, most: int) -> Reader:
    def read(text: str) -> int | None:
        found = _WHOLE_NUMBER.fullmatch(text)
        return int(found[1]) if found and least <= int(found[1]) <= most else None

    return read


amount = whole_number(0, MOST_OF_A_UNIT)
"""Reads an age whose unit is in another column."""


def _sex(text: str) -> int | None:
    sex = UNKNOWN if plain(text) in ("i", "u") else read_label(text).sex if not read_label(text).rest else None
    return SEXES.index(sex) if sex in SEXES else NOT_KNOWN if sex == UNKNOWN else None


def _mothers_age(text: str) -> int | None:
    age = age_in(text)
    return (
        age if age is not None and span_of(age)[1] >= _MOTHERS_AGES[0] and span_of(age)[0] <= _MOTHERS_AGES[1] else None
    )


def _unit(text: str) -> int | None:
    unit = units().get(plain(text))
    return UNITS.index(unit) if unit else None


def _year(text: str) -> int | None:
    """Reads a year. A spreadsheet may have given it a thousands mark."""
    return whole_number(FIRST_YEAR, LAST_YEAR)(re.sub(r"^(\d)[.,\s](?=\d{3}$)", r"\1", text))


def _month(text: str) -> int | None:
    if as_code(text) in ("0", "99"):
        return NOT_KNOWN
    return whole_number(1, 12)(text) or month_number(plain(text))


def _day(text: str) -> int | None:
    return NOT_KNOWN if as_code(text) in ("0", "99") else whole_number(1, 31)(text)


def _yes_or_no(text: str) -> int | None:
    return 1 if plain(text) in listed("yes") else 0 if plain(text) in listed("no") else None


def _is_alive(text: str) -> int | None:
    return 1 if plain(text) in phrases("alive") else 0 if plain(text) in phrases("dead") else _yes_or_no(text)


def _is_foetal(text: str) -> int | None:
    """Gives 1 for a foetal death and 0 for any other.

    A column such as `Tipo de defunción` may also say `natural` or `violenta`.
    """
    words = [word for word in words_of(text) if len(word) > 1]  # Nacido(a) muerto(a)
    if " ".join(words) in listed("foetal") or words[:1] in (["fetal"], ["foetal"]):
        return 1
    answer = _yes_or_no(text)
    return 0 if answer is None and not as_code(text).isdigit() else answer
