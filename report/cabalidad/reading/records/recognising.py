"""Tells records from tables by their first rows."""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import TABLES
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats.delimited import DelimitedSheet
from cabalidad.reading.formats.sheet import Sheet, column_letter
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.labels.vocabulary import plain
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records.dates import date_in
from cabalidad.reading.records.headings import (
    may_name_a_count,
    mentions_a_count,
    names_a_count,
    plain_kind,
    plain_roles,
    says_any,
)
from cabalidad.reading.records.layouts import Layout, known_layouts, layout_of
from cabalidad.reading.records.roles import DATES, EVERY_ROLE, RecordKind
from cabalidad.reading.records.words import concepts_of, heading_key, units

Rows = Sequence[Sequence[str]]

_TITLE_ROWS, _SAMPLE_ROWS = 10, 400
_FEWEST_DISTINCT = 8
_DAY = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})\b")
_KIND_OF_TABLE: dict[str, RecordKind] = {"deaths": "deaths", "births": "births", "population": "persons"}


@dataclass(frozen=True)
class Header:
    row: int
    """The row is counted from 1, and is 0 if the file has no headings."""
    headings: list[str]
    layout: Layout | None = None
    kind: RecordKind | None = None
    unit_columns: tuple[int, ...] = ()
    """Holds the positions of the columns whose first cells are units of time, such as `años` and `días`."""


def is_clean_header(headings: Sequence[str]) -> bool:
    names = set(headings) - {""}
    return any(names <= set(kind.columns) and kind.values[0] in names for kind in TABLES.values())


def separator_of(line: str) -> str:
    """Gives what cuts a line into three cells or more, or else ""."""
    separator = max("\t;|,", key=line.count)
    return separator if line.count(separator) > 1 else ""


def in_cells(sheet: Sheet) -> Sheet:
    """Cuts into cells a sheet that has only whole lines.

    A spreadsheet set to another separator puts each whole line in its first cell.
    """
    separator = separator_of(sheet.head[0][0]) if sheet.head and sheet.head[0] else ""
    if not separator or any(any(row[1:]) for row in sheet.head):
        return sheet
    return DelimitedSheet("\n".join(row[0] for row in sheet.rows()).encode(), separator)


def header_of_columns(headings: list[str], name: str, settings: FileSettings) -> Header | None:
    """Gives the header of a file of records, or None for any other.

    It serves the formats that name their columns, and hold records far more often than tables.
    """
    header = _named(1, headings, name, settings)
    if header.layout or _is_declared(settings):
        return header
    return header if _has_roles(header, settings) and not any(map(mentions_a_count, headings)) else None


def header_of_sheet(sheet: Sheet, name: str, settings: FileSettings) -> Header | None:
    """Gives the header of a sheet that can be taken for records without doubt."""
    if not sheet.head or _is_a_table_by_its_settings(settings):
        return None
    if is_clean_header(sheet.head[0]):
        return None
    if _is_declared(settings):
        return _with_unit_columns(_declared(sheet.head, name, settings), sheet.head)
    for number, headings in enumerate(sheet.head[:_TITLE_ROWS], 1):
        if sum(map(bool, headings)) < 2 or any(map(is_number, headings)):
            continue
        header = _named(number, list(headings), name, settings)
        if header.layout or (_has_roles(header, settings) and _has_rows_of_records(sheet, header, settings)):
            return _with_unit_columns(header, sheet.head)
    return None


def holds_records(sheet: Sheet, name: str, settings: FileSettings) -> bool:
    """Tells whether a sheet holds records.

    It is also true of records that must be described before they can be read, since they must not be shown.
    """
    if not sheet.head or _is_a_table_by_its_settings(settings):
        return False
    if header_of_sheet(sheet, name, settings):
        return True
    if is_clean_header(sheet.head[0]):
        return False
    headings, body = quotable_headings(sheet.head), _as_list(sheet.head)[1]
    columns = _columns(body)
    if says_any(headings, "identifying") and _has_ages_and_sexes_at_random(columns):
        return True
    has_dates = any(_are_days(column) and _are_shuffled(column, _as_day) for column in columns)
    return len(body) > 0 and not any(map(names_a_count, headings)) and (has_dates or says_any(headings, "personal"))


def may_list_people(rows: Rows, settings: FileSettings) -> bool:
    """Tells whether the rows may be people. This is the weaker test, for a sheet in which no table was found."""
    headings, body = quotable_headings(rows), _as_list(rows)[1]
    if not body or settings.records is False or says_any(headings, "counts"):
        return False
    columns = _columns(body)
    of_people = any(concepts_of(heading) & {"age", "sex", "birth", "death"} for heading in headings)
    is_shuffled = any(_are_shuffled(column, _as_age) for column in columns)
    is_identified = says_any(headings, "identifying") and (of_people or is_shuffled)
    return (
        any(map(_are_days, columns)) or _has_ages_and_sexes_at_random(columns) or (is_identified and len(headings) > 2)
    )


def given_roles(headings: Sequence[str], columns: dict[str, str]) -> dict[str, int]:
    """Gives the position that each entry of `columns` names, by heading or else by letter."""
    return {key: at for key in columns if (at := position_of(key, headings)) is not None}


def position_of(key: str, headings: Sequence[str], by_letter: bool = True) -> int | None:
    names = list(map(heading_key, headings))
    if heading_key(key) and heading_key(key) in names:
        return names.index(heading_key(key))
    letters = list(map(column_letter, range(len(headings)))) if by_letter else []
    return letters.index(key) if key in letters else None


def quotable_headings(rows: Rows) -> list[str]:
    """Gives the first full row, unless it may be a record.

    A first row with a number or a date in it is a record, and so is one whose words recur below it.
    """
    headings, body = _as_list(rows)
    recurs = any(text and text == other for row in body for text, other in zip(headings, row, strict=False))
    return [] if recurs or any(is_number(text) or _DAY.match(text) for text in headings) else list(headings)


def _is_declared(settings: FileSettings) -> bool:
    return bool(settings.records or settings.layout)


def _is_a_table_by_its_settings(settings: FileSettings) -> bool:
    is_described = settings.describes_layout or not set(settings.columns.values()) <= {*EVERY_ROLE, "ignore"}
    return settings.records is False or (is_described and not _is_declared(settings))


def _declared(rows: Rows, name: str, settings: FileSettings) -> Header:
    # Headings hold no dates, so such a first row is a record, which must not be lost.
    if settings.header_rows == 0 or (settings.header_rows is None and _first_row_is_a_record(rows)):
        return _named(0, [""] * max(map(len, rows)), name, settings)
    number = settings.header_rows or _first_full_row(rows) + 1
    return _named(number, list(rows[min(number, len(rows)) - 1]), name, settings)


def _first_row_is_a_record(rows: Rows) -> bool:
    return _first_full_row(rows) == 0 and any(map(_DAY.match, rows[0]))


def _with_unit_columns(header: Header, rows: Rows) -> Header:
    def holds_units(column: Sequence[str]) -> bool:
        return sum(len(text) > 1 and plain(text) in units() for text in column) * 2 > len(column)

    columns = _columns(rows[header.row :])
    return replace(header, unit_columns=tuple(at for at, column in enumerate(columns) if holds_units(column)))


def _named(row: int, headings: list[str], name: str, settings: FileSettings) -> Header:
    layout = known_layouts()[settings.layout] if settings.layout else layout_of(headings)
    if layout:
        return Header(row, headings, layout, settings.records or layout.terms["records"])
    return Header(
        row, headings, None, settings.records or _KIND_OF_TABLE.get(settings.table) or plain_kind(headings, name)
    )


def _roles(header: Header, settings: FileSettings) -> dict[str, int]:
    roles = {role: positions[0] for role, positions in plain_roles(header.headings, header.kind or "deaths").items()}
    return roles | {settings.columns[key]: at for key, at in given_roles(header.headings, settings.columns).items()}


def _has_roles(header: Header, settings: FileSettings) -> bool:
    roles = _roles(header, settings).keys()
    has_age = bool(roles & {"age", "birth_date", "birth_year", "mother_age", "mother_birth_date"})
    return (has_age and len(roles) > 1) or (header.kind == "births" and {"date", "sex"} <= roles)


def _has_rows_of_records(sheet: Sheet, header: Header, settings: FileSettings) -> bool:
    """Tells whether the rows under a header are records.

    A table has a column of counts, and one row for each age, which it gives in order.
    """
    roles, headings = _roles(header, settings), header.headings
    if "count" in roles or any(map(names_a_count, headings)):
        return False
    columns = _columns(sheet.head[header.row :])
    if len(columns) < len(headings) or not _is_only_header(sheet.head, header):
        return False
    numeric = [at for at, column in enumerate(columns) if at not in roles.values() and _may_be_counts(column)]
    dates = [columns[roles[role]] for role in DATES if role in roles]
    is_shuffled = any(_are_shuffled(columns[roles[role]], _as_age) for role in roles.keys() & {"age", "mother_age"})
    is_shuffled |= "birth_year" in roles and _are_shuffled(columns[roles["birth_year"]], _as_year)
    has_days = any(map(_are_days, dates))
    is_varied = has_days or any(len({date_in(text, "day_first") for text in own}) * 2 > len(own) for own in dates)
    names_its_day = any(len(concepts_of(headings[roles[role]]) - {"interview"}) > 1 for role in roles.keys() & {*DATES})
    # Beside a date of death, a number that never recurs is that of a certificate.
    counts = [at for at in numeric if not (names_its_day and len(set(columns[at])) == len(columns[at]))]
    if any(may_name_a_count(headings[at]) for at in counts):
        return False
    if says_any(headings, "personal") or (names_its_day and (is_varied or not numeric)):
        return True
    if numeric:
        return is_shuffled and (has_days or _share_repeated(sheet, header, roles.values()) > 0)
    return is_shuffled or has_days or _share_repeated(sheet, header, roles.values()) > 0.2


def _is_only_header(rows: Rows, header: Header) -> bool:
    """Tells whether this row alone heads the columns.

    An office table has headings in several rows, each over some of its columns only.
    """
    below = rows[header.row :]
    filled = [at for at, column in enumerate(_columns(below)) if any(column)]
    is_headed = sum(bool(header.headings[at]) for at in filled if at < len(header.headings)) >= 0.7 * len(filled)
    above = (text for row in rows[: header.row - 1] if sum(map(bool, row)) > 1 for text in row)
    has_values = bool(below) and any(any(letter.isdigit() for letter in text) for row in below[:2] for text in row)
    return is_headed and has_values and not any(map(names_a_count, above))


def _columns(rows: Rows) -> list[tuple[str, ...]]:
    return list(zip(*(row for row in rows if sum(map(bool, row)) > 1), strict=False))


def _share_repeated(sheet: Sheet, header: Header, positions: Iterable[int]) -> float:
    try:
        labels = next(sheet.chunks()).iloc[header.row : _SAMPLE_ROWS, list(positions)]
    except Unreadable:
        return 0
    labels = labels[(labels != "").all(axis="columns")]
    return float(labels.duplicated().mean()) if len(labels) else 0


def _may_be_counts(column: Sequence[str]) -> bool:
    """Tells whether a column is mostly of numbers, and does not just number the rows."""
    if column[0].isdigit() and all(text == str(int(column[0]) + at) for at, text in enumerate(column[:20])):
        return False
    return sum(map(is_number, column)) * 2 > len(column)


def _as_list(rows: Rows) -> tuple[Sequence[str], Rows]:
    """Gives the first full row, and those below it."""
    first = _first_full_row(rows) if rows else 0
    return (rows[first] if rows else []), [row for row in rows[first + 1 :] if sum(map(bool, row)) > 1]


def _first_full_row(rows: Rows) -> int:
    filled = [sum(map(bool, row)) for row in rows]
    return next(at for at, cells in enumerate(filled) if cells >= 0.7 * max(filled))


def _are_days(column: Sequence[str]) -> bool:
    """Tells whether a column holds varied dates. Those of a table fall on the same day of each year or month."""
    days = {found[1] for text in column if (found := _DAY.match(text))}
    parts = [{part for part in re.split(r"\D", day) if len(part) < 3} for day in days]
    return len(days) >= _FEWEST_DISTINCT and len(set().union(*parts)) > 13


def _as_day(text: str) -> float | None:
    parts = re.split(r"\D", found[1]) if (found := _DAY.match(text)) else []
    return float("".join(part.zfill(2) for part in (parts if len(parts[0]) == 4 else parts[::-1]))) if parts else None


def _as_year(text: str) -> float | None:
    return float(text) if text.isdecimal() else None


def _as_age(text: str) -> float | None:
    limits = bounds(read_age(text) or "")
    return limits[0] if limits else None


def _are_shuffled(column: Sequence[str], value_of: Callable[[str], float | None]) -> bool:
    values = [value for value in map(value_of, column) if value is not None]
    rises, falls = (sum(compare(*pair) for pair in pairwise(values)) for compare in (operator.lt, operator.gt))
    is_varied = len(set(values)) >= min(_FEWEST_DISTINCT, max(len(values), 4)) and len(values) * 2 > len(column)
    return is_varied and min(rises, falls) >= 0.25 * (len(values) - 1)


def _has_ages_and_sexes_at_random(columns: list[tuple[str, ...]]) -> bool:
    has_sexes = any(2 <= len(set(column)) <= 3 and _changes_irregularly(column) for column in columns)
    return has_sexes and not _has_ordered_ages(columns) and any(_are_shuffled(column, _as_age) for column in columns)


def _has_ordered_ages(columns: list[tuple[str, ...]]) -> bool:
    """Tells whether some column has age groups in order.

    The small counts of a table look like shuffled ages, but its age groups are in order.
    """
    return any(
        sum("-" in (read_age(text) or "") for text in column) * 2 > len(column) and not _are_shuffled(column, _as_age)
        for column in columns
    )


def _changes_irregularly(column: Sequence[str]) -> bool:
    return len({len(list(run)) for _text, run in groupby(column)}) > 3
