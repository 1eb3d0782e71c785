"""Tells a row that heads a run of ages from a row of counts whose age is not understood."""

import re
from collections import Counter
from itertools import takewhile

from cabalidad.reading.labels.label import TOTAL
from cabalidad.reading.labels.numbers import rough_size
from cabalidad.reading.office.facets import GROUP, OTHER_DIVISION
from cabalidad.reading.office.row_labels import LabelledRow


def other_divisions(rows: list[LabelledRow]) -> list[LabelledRow]:
    """Gives the rows that divide a total by sex, place or the like, where one run of ages adds up to it by itself."""
    aged = [at for at, row in enumerate(rows) if row.has_numbers and row.says.get("age")]
    total = next((at for at, row in enumerate(rows) if row.has_numbers), 0)
    if len(aged) < 3 or aged[0] < total + 3 or rows[total].label.sex or rows[total].label.rest:
        return []
    end = aged[-1] + 1 + any(row.has_numbers and row.label.is_unknown for row in rows[aged[-1] + 1 :][:1])
    run = rows[aged[0] : end]
    if len(aged) <= aged[-1] - aged[0] or any(row.beside != rows[total].beside or not row.cells for row in run):
        return []
    whole, *parts = (max(rough_size(row.cells[0]), 0) if row.cells else 0 for row in (rows[total], *run))
    return [*rows[total + 1 : aged[0]], *rows[end:]] if whole >= 100 and whole == sum(parts) else []


def starts_section(rows: list[LabelledRow], at: int) -> bool:
    """Tells whether the ages start again after this row."""
    after = next((row for row in rows[at + 1 : at + 4] if row.says.get("age") or _is_stray(row)), None)
    if after is None or not after.says.get("age"):
        return False
    earlier = (row for row in reversed(rows[max(at - 400, 0) : at]) if row.says.get("age"))
    before = next(earlier, None)
    if before is None or (after.says["age"].startswith("0") and not before.says["age"].startswith("0")):
        return True  # they may start again in other groups
    return any(row.says["age"] == after.says["age"] for row in (before, *earlier))


def _is_stray(row: LabelledRow) -> bool:
    return row.has_numbers and set(row.says) == {GROUP + "section"}


def mark_strays(rows: list[LabelledRow]) -> None:
    """Among ages, a row of counts with a strange label that heads nothing is a bad age: the checks will name it."""
    ages = sum(row.has_numbers and bool(row.says.get("age")) for row in rows)
    repeats = Counter(row.label.text for row in rows)
    for at, row in enumerate(rows if ages else []):
        label = row.label
        is_strange = label.text and (label.rest or not row.says) and not (label.is_total or label.is_unknown)
        if not row.has_numbers or not is_strange or label.sex or row.says.get("derived"):
            continue
        under_each_age = repeats[label.text] > max(ages * 0.7, 2)
        heads = starts_section(rows, at) and all(after.beside == row.beside for after in rows[at + 1 : at + 2])
        if not (heads and _could_be_total(rows, at)) and not under_each_age:
            row.says = {"age": TOTAL if label.says(TOTAL) else label.text}
            if label.says("area") and not label.says(TOTAL):  # a district without ages
                row.says = {"derived": OTHER_DIVISION}


def _could_be_total(rows: list[LabelledRow], at: int) -> bool:
    """A heading's counts are the sums of the ages under it, so none of those is larger. Ages 1 and up lack age 0."""
    row = rows[at]
    ahead = rows[at + 1 : at + 30]
    start = next(position for position, after in enumerate(ahead) if after.says.get("age"))
    run = list(takewhile(lambda after: after.says.get("age"), ahead[start:]))
    if any(after.block != row.block for after in run[:1]) and rows[at - 1].block == row.block and at:
        return False
    if re.match(r"1(?!\d)", run[0].says["age"]) and all(after.says["age"] != "0" for after in run):
        return row.label.says(TOTAL)
    if start and ahead[0].has_numbers:  # the ages are of an inner heading, with sums of its own
        run = ahead[:1]
    cells = row.cells or ()
    under = [after.cells for after in run if after.cells and len(after.cells) == len(cells)]
    smaller = [
        any(rough_size(other[column]) > rough_size(text) for other in under)
        for column, text in enumerate(cells)
        if rough_size(text) >= 0
    ]
    return sum(smaller) * 2 <= len(smaller)
