"""Undoes what typesetters and query systems do to labels, before the layout of a sheet is worked out."""

import re
from itertools import pairwise, product, takewhile

from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.labels.label import Label, name_each_sex, read_label, stated_unit
from cabalidad.reading.labels.numbers import is_number

_CODED = re.compile(r"^[\w.-]+: ")
_MOST_CODES = 300
_HEAD = 60
"""The rows in which a header is looked for."""


def join_split_ages(rows: list[list[str]]) -> None:
    """Among ages across, `80 y` with `más` in the cell below it is one heading."""
    for row, below in pairwise(rows[:_HEAD]):
        ages = [at for at, text in enumerate(row) if _is_age(text)]
        others = [at for at in ages if below[at] and not read_age(f"{row[at]} {below[at]}")]
        if len(ages) > 2 and len(others) * 2 < len(ages):
            for at, text in enumerate(below):
                both = f"{row[at]} {text}"
                if text and row[at] and (read_age(both) or read_label(both).is_total):
                    row[at], below[at] = both, ""


def drop_leading_dots(rows: list[list[str]]) -> None:
    """Tables for screen readers indent their labels with dots, so that the age 5 is `.5`."""
    indented = [row for row in rows if re.match(r"\.+[^.\s]", row[0]) and any(row[1:])]
    for row in indented if len(indented) > 5 else []:
        row[0] = row[0].lstrip(".")


def drop_codes_before_labels(rows: list[list[str]]) -> None:
    """SDMX exports may write each heading and label after its code, as in `SEX: Sex` and `1: Males`."""
    columns = [at for at, text in enumerate(rows[0]) if _CODED.match(text)]
    if len(columns) > 2 and "DATAFLOW" in rows[0]:
        for row, at in product(rows, columns):
            row[at] = _CODED.sub("", row[at])


def shift_sexes_over_counts(rows: list[list[str]]) -> None:
    """Where each sex has its own column of years, its name may stand over that column and not over its counts."""
    for number, row in enumerate(rows[:_HEAD]):
        filled = [at for at, text in enumerate(row[:-1]) if text and not is_number(text)]
        if len(filled) < 5 and name_each_sex(row[at] for at in filled):
            for at in (at for at in filled if not row[at + 1]):
                if any(read_label(below[at]).concepts == {"time"} for below in rows[number + 1 : number + 4]):
                    row[at], row[at + 1] = "", row[at]


def use_translated_labels(rows: list[list[str]]) -> None:
    """A table in two languages gives each row's label again after its counts. Whichever is understood is kept."""
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    first, last = filled[0], filled[-1]
    ages = [(read_age(row[first]), read_age(row[last])) for row in rows if row[first] and _is_age(row[last])]
    agreeing = sum(one == other for one, other in ages)
    if len(filled) < 3 or agreeing < 3 or agreeing < sum(one is not None for one, _other in ages):
        return
    for row in (row for row in rows if row[first] and row[last]):
        own, translated = read_label(row[first]), read_label(row[last])
        if own.rest and not own.age and not translated.rest:
            row[first] = row[last]
    for row in rows:
        row[first], row[last] = row[first] or ("" if is_number(row[last]) else row[last]), ""


def drop_metadata(rows: list[list[str]]) -> None:
    """Under the ages that head each series, rows such as `Series ID` or `No. Obs` describe it and divide nothing."""
    headers = (number for number, row in enumerate(rows[:20]) if not row[0] and sum(map(_is_age, row)) > 7)
    for row in rows[first + 1 : first + 15] if (first := next(headers, None)) is not None else []:
        stub, cells = read_label(row[0]), set(row[1:])
        if not row[0] or stub.times or stub.sex or "" in cells or (len(cells) > 1 and any(map(is_number, cells))):
            return
        if not stub.says("age", "sex", "time", "area", "total") and stated_unit(map(read_label, cells)) == 1:
            row[:] = [""] * len(row)


def drop_common_beginnings(rows: list[list[str]]) -> None:
    """In a column of `Population (est.) 0-4`, `Population (est.) 5-9` and so on, only the ends differ."""
    for at in range(min(len(rows[0]), 20)):
        texts = {row[at] for row in rows if " " in row[at] and any(map(is_number, row[at + 1 :]))}
        texts = {text for text in texts if any(map(str.isdigit, text)) and not is_number(text)}
        start = _common_beginning(min(texts), max(texts)) if 5 < len(texts) < 200 else ""
        label = read_label(start)
        if not label.rest or label.says("derived", "other_subject", "area", "category", "breakdown", "caption"):
            continue
        ages = {text: age for text in texts if (age := read_age(text[len(start) :])) and not read_label(text).age}
        if len(ages) > 0.8 * len(texts) and sum("-" in age for age in ages.values()) > 3:
            for row in rows:
                row[at] = (
                    " ".join(filter(None, [label.measure, label.sex, ages[row[at]]])) if row[at] in ages else row[at]
                )


def drop_codes_of_labels(rows: list[list[str]], described: set[int]) -> None:
    """Query systems put a column of codes before that of the sexes, ages or times. The labels are enough."""
    for at in range(min(len(rows[0]) - 1, 30)):
        if len({row[at] for row in rows[: _MOST_CODES * 2]}) > _MOST_CODES:
            continue
        pairs = [(row[at], row[at + 1]) for row in rows if row[at] and row[at + 1]]
        heading, body = pairs[:1], pairs[1:]
        meanings = dict(body)
        is_headed = bool(heading) and not is_number(heading[0][0])
        if at in described or not body or len(meanings) * 2 > len(body) + 2 * (not is_headed):
            continue
        if not len(set(body)) == len(meanings) == len(set(meanings.values())) or any(" " in code for code in meanings):
            continue
        labels = [read_label(text) for text in meanings.values()]
        are_the_same = all(code == text for code, text in meanings.items()) and all(label.times for label in labels)
        is_twin = is_headed and heading[0][0].casefold().startswith(heading[0][1].casefold())
        are_worded = not any(is_number(label.text) for label in labels)
        is_coded = not any(_says_something(read_label(code)) and not code.isdigit() for code in meanings)
        if (are_the_same and (is_twin or not is_headed)) or (
            are_worded
            and (is_twin or (is_coded and len(labels) > 1 and all(map(_says_something, labels))))
            and not read_label(heading[0][1]).says("area")
        ):
            for row in rows:
                row[at] = "" if row[at + 1] else row[at]


def _common_beginning(first: str, last: str) -> str:
    same = takewhile(lambda pair: pair[0] == pair[1], zip(first, last, strict=False))
    return "".join(letter for letter, _same in same).rstrip("0123456789")


def _says_something(label: Label) -> bool:
    return bool(label.sex or label.age or label.times or label.is_total or label.is_unknown)


def _is_age(text: str) -> bool:
    return bool(text) and not is_number(text) and len(text) < 90 and bool(read_label(text).age)
