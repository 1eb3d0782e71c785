"""Finds the ages in a sheet, and cuts the sheet into the panels that stand side by side."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import filterfalse, groupby, pairwise, takewhile

from cabalidad.reading.labels.ages import OLDEST, age_from_date, read_age
from cabalidad.reading.labels.label import read_label, relabelled_age
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.office.described import Description, described
from cabalidad.reading.office.recoding import (
    apply_sex_legend,
    close_dashed_ends,
    drop_marks_of_years,
    join_age_bounds,
    mend_words,
    name_unknown_ages,
    settle_shared_bounds,
    spell_out_infant_ages,
    spell_out_times,
)
from cabalidad.reading.office.repairs import (
    drop_codes_before_labels,
    drop_codes_of_labels,
    drop_common_beginnings,
    drop_leading_dots,
    drop_metadata,
    join_split_ages,
    shift_sexes_over_counts,
    use_translated_labels,
)
from cabalidad.reading.read_context import ReadContext

_AREA_NUMBER = re.compile(r"[aá]rea *# *\w+", re.I)
_LONG_TEXT = 45


@dataclass
class Panel:
    rows: list[list[str]]
    age_columns: list[int]
    first_column: int = 0
    given: Description = field(default_factory=Description)
    """What study.toml says of it."""
    borrowed: dict[int, str] = field(default_factory=dict)
    """By row: text of the panels to the left that runs above or below this one."""


def panels_of(rows: list[list[str]], context: ReadContext) -> tuple[list[Panel], dict[str, str]]:
    """Gives the panels, and the ages that had been turned into dates. The rows are changed."""
    given = described(rows, context)
    roles = given.columns
    for row in rows:
        _join_caption(row)
    mend_words(rows, context)
    drop_leading_dots(rows)
    drop_codes_before_labels(rows)
    spell_out_times(rows)
    spell_out_infant_ages(rows)
    drop_marks_of_years(rows)
    apply_sex_legend(rows, context)
    join_age_bounds(rows, context)
    if given.header is None:
        use_translated_labels(rows)
        drop_metadata(rows)
        shift_sexes_over_counts(rows)
        drop_codes_of_labels(rows, set(roles))
    join_split_ages(rows)
    drop_common_beginnings(rows)
    repaired: dict[str, str] = {}
    columns = _age_columns(rows, roles)
    if columns:
        for at in columns:
            for row in rows if context.settings.labels else []:
                row[at] = relabelled_age(row[at], context) if is_number(row[at]) else row[at]
            name_unknown_ages(rows, at, context)
            for row in rows:
                _repair(row, at, repaired)
            close_dashed_ends(rows, at)
            settle_shared_bounds(rows, at, context)
    else:
        for row in filter(has_ages_across, rows):
            for at in range(len(row)):
                _repair(row, at, repaired)
    for number, role in ((number, role) for number, own in given.rows.items() for role in own):
        if columns and (read_label(role).age or read_label(role).is_total or read_label(role).is_unknown):
            rows[number][columns[0]] = role
    cuts = [0, *(_cuts(rows, columns) if given.header is None else []), len(rows[0])]
    panels = []
    for left, right in pairwise(cuts):
        own = [row[left:right] for row in rows] if len(cuts) > 2 else rows
        borrowed = {
            number: " ".join(filter(None, row[:left]))
            for number, row in enumerate(rows if left else [])
            if sum(map(bool, row[:left])) == 1 and not any(row[left:right]) and len(max(row, key=len)) > 3
        }
        inside = [at - left for at in columns if left <= at < right]
        own_roles = {at - left: role for at, role in roles.items()}
        panels.append(Panel(own, inside, left, replace(given, columns=own_roles), borrowed))
    return panels, repaired


def is_plain_age(text: str) -> bool:
    """A bare number could as well be a count."""
    return text.isascii() and text.isdigit() and len(text) < 4 and int(text) <= OLDEST


def is_worded_age(text: str) -> bool:
    return (
        bool(text)
        and len(text) < 2 * _LONG_TEXT
        and not text.isdigit()
        and bool(read_label(text).age)
        and (not is_number(text) or text[0] == "+")
    )


def has_ages_across(row: list[str]) -> bool:
    worded = set(filter(is_worded_age, filterfalse(str.isdigit, row)))
    if worded and len(worded) + sum(not text.isdigit() and bool(age_from_date(text)) for text in row if text) >= 3:
        return not any(
            is_number(text) and not is_plain_age(text) and not age_from_date(text) for text in row if text not in worded
        )
    plain = [int(text) for text in row if len(text) < 4 and is_plain_age(text)]
    return len(plain) >= 8 and _ascends(plain) and (plain[0] == 0 or bool(worded) or any(map(is_age_heading, row)))


def _join_caption(row: list[str]) -> None:
    """`Año: | 2010`, `Cuadro 1 | Población…` and Redatam's `AREA # 01 | Costa Norte` are one line of text each."""
    if len(row) - row.count("") != 2:
        return
    first, second = (at for at, text in enumerate(row) if text)
    if _AREA_NUMBER.fullmatch(row[first]):
        row[first], row[second] = f"{row[first]}: {row[second]}", ""
    elif not is_number(row[first]) and second == first + 1:
        label = read_label(row[first])
        if (row[first].endswith(":") and not label.sex and not label.is_total) or label.says(
            "caption", "remark", "stamp"
        ):
            row[first], row[second] = f"{row[first]} {row[second]}", ""


def _age_columns(rows: list[list[str]], roles: dict[int, str]) -> list[int]:
    if given := [at for at, role in roles.items() if role in ("age", "mother_age")]:
        return given
    columns = [[] if at in roles else list(filter(None, cells)) for at, cells in enumerate(zip(*rows, strict=True))]
    worded = [sum(map(is_worded_age, set(filterfalse(str.isdigit, cells)))) for cells in columns]
    shares = [
        sum(map(is_worded_age, cells[:2000])) / len(cells[:2000]) if count >= 3 else 0
        for cells, count in zip(columns, worded, strict=True)
    ]
    if (max(worded) < 4 or max(shares) < 0.03) and any(map(has_ages_across, rows[:200])):
        return []
    # Among thousands of codes of causes, a few such as Y34 look like ages.
    worded = [
        0 if count >= 3 and share < 0.15 < max(shares) / 4 else count
        for count, share in zip(worded, shares, strict=True)
    ]
    headings = [[read_label(text) for text in cells[:30] if is_age_heading(text)] for cells in columns]
    sure = {at for at, own in enumerate(headings) if worded[at] >= 3 or any(not label.rest for label in own)}
    found: list[int] = []
    for at, cells in enumerate(columns):
        plain = [int(text) for text in cells if len(text) < 4 and is_plain_age(text)]
        others = sum(is_number(text) and not read_age(text) for text in cells) if headings[at] or len(plain) >= 8 else 0
        ages = len(set(plain)) + worded[at]
        runs = len(plain) >= 8 and _ascends(plain) and (0 in plain or worded[at] or (found and plain[0] > 9))
        runs = runs and not (sure and _is_of_one_sex(cells))
        if at not in sure and (_is_of_codes(cells) or (sure and not (runs and _changes_often(plain)))):
            continue  # the codes of areas, or small counts under a heading that mentions age
        if worded[at] >= 3 or (((headings[at] and ages >= 2) or runs) and others * 2 < len(plain) + worded[at]):
            found.append(at)

    def merit(at: int) -> tuple[bool, bool, int, int]:
        is_named = any(
            re.search(r"edad|idade|\bage", folded(text)) for text in columns[at][:1] if not is_worded_age(text)
        )
        is_named |= bool(headings[at])
        return not _is_of_codes(columns[at]), is_named and worded[at] > 2, worded[at], len(set(columns[at]))

    # Of neighbours with no numbers between them, such as a code and its label, the finer is the age.
    filled = [at for at, cells in enumerate(columns) if cells]
    neighbours = groupby(found, lambda at: filled.index(at) - found.index(at))
    return [max(reversed(list(run)), key=merit) for _start, run in neighbours]


def _is_of_codes(cells: list[str]) -> bool:
    above = takewhile(lambda text: not is_number(text) and not is_worded_age(text), cells[:12])
    labels = [read_label(text) for text in above if len(text) < _LONG_TEXT][-2:]
    return any(label.says("code", "parity") or label.concepts == {"area"} for label in labels)


def _is_of_one_sex(cells: list[str]) -> bool:
    """Small counts under `Hombres` may happen to rise as ages do."""
    above = list(takewhile(lambda text: not is_number(text), cells[:12]))
    return bool(above and read_label(above[-1]).sex and not is_age_heading(above[-1]))


def _changes_often(numbers: list[int]) -> bool:
    return sum(one != other for one, other in pairwise(numbers)) * 4 > len(numbers)


def is_age_heading(text: str) -> bool:
    if not text or is_number(text) or len(text) > _LONG_TEXT:
        return False
    label = read_label(text)
    is_named = label.says("age") or folded(text) == "anos" or text == "x"  # as demographers write it
    is_of_some_ages = bool(label.rest) and bool(re.search(r"[^\W\d]{3}.* \d\d", label.rest))  # "Working life, 16-64"
    return is_named and not (label.measure or is_of_some_ages or label.says("derived", "caption"))


def _ascends(numbers: list[int]) -> bool:
    steps = Counter(later - earlier for earlier, later in pairwise(numbers) if later != earlier)
    return max(steps[1], steps[5] + steps[4]) > max(0.7 * steps.total(), 5)


def _repair(row: list[str], at: int, repaired: dict[str, str]) -> None:
    text = row[at]
    if 3 < len(text) < 25 and not read_age(text) and (age := age_from_date(text)):
        row[at] = repaired[text] = age


def _cuts(rows: list[list[str]], age_columns: list[int]) -> list[int]:
    """A panel begins after the last numbers of the one before."""
    cuts = []
    for left, right in pairwise(age_columns):
        own, other = ([number for number, row in enumerate(rows) if read_age(row[at])] for at in (left, right))
        shared = [rows[number] for number in own if other and other[0] - 1 <= number <= other[-1] + 1]
        if len(shared) > 1:
            numeric = [
                at for at in range(left + 1, right) if sum(is_number(row[at]) for row in shared) * 2 > len(shared)
            ]
            empty = [at for at in range(left + 2, right) if not any(row[at] for row in rows)]
            cuts.append(empty[-1] if empty else max(numeric, default=right - 1) + 1)
    return cuts
