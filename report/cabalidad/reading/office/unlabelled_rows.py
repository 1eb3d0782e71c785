"""Tells a row that heads a run of ages from a row of counts whose age is not understood."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from cabalidad.reading.labels.label import TOTAL, Label
from cabalidad.reading.labels.numbers import rough_size
from cabalidad.reading.office.facets import GROUP, Facets


@dataclass
class Line:
    number: int
    block: int
    label: Label
    """In the outline column, or the heading that fills the row."""
    beside: Facets
    """From the other label columns."""
    has_numbers: bool
    says: Facets
    figures: tuple[str, ...] = ()


def other_divisions(lines: list[Line]) -> list[Line]:
    """Gives the lines that divide a total by sex, place or the like, where one run of ages adds up to it by itself."""
    aged = [at for at, line in enumerate(lines) if line.has_numbers and line.says.get("age")]
    total = next((at for at, line in enumerate(lines) if line.has_numbers), 0)
    if len(aged) < 3 or aged[0] < total + 3 or lines[total].label.sex or lines[total].label.rest:
        return []
    end = aged[-1] + 1 + any(line.has_numbers and line.label.is_unknown for line in lines[aged[-1] + 1 :][:1])
    run = lines[aged[0] : end]
    if len(aged) <= aged[-1] - aged[0] or any(line.beside != lines[total].beside or not line.figures for line in run):
        return []
    whole = rough_size(lines[total].figures[0]) if lines[total].figures else 0
    if whole < 100 or whole != sum(max(rough_size(line.figures[0]), 0) for line in run):
        return []
    return [*lines[total + 1 : aged[0]], *lines[end:]]


def starts_section(lines: list[Line], at: int) -> bool:
    """Whether the ages start again after this line."""
    after = next((line for line in lines[at + 1 : at + 4] if line.says.get("age") or _is_stray(line)), None)
    if after is None or not after.says.get("age"):
        return False
    earlier = (line for line in reversed(lines[max(at - 400, 0) : at]) if line.says.get("age"))
    before = next(earlier, None)
    return before is None or any(line.says["age"] == after.says["age"] for line in (before, *earlier))


def _is_stray(line: Line) -> bool:
    return line.has_numbers and set(line.says) == {GROUP + "section"}


def mark_strays(lines: list[Line]) -> None:
    """Among ages, a row of figures with a strange label that heads nothing is a bad age: the checks will name it."""
    ages = sum(bool(line.says.get("age")) for line in lines)
    repeats = Counter(line.label.text for line in lines)
    for at, line in enumerate(lines if ages else []):
        label = line.label
        is_strange = label.text and (label.rest or not line.says) and not (label.is_total or label.is_unknown)
        if not line.has_numbers or not is_strange or label.sex or line.says.get("derived"):
            continue
        under_each_age = repeats[label.text] > max(ages * 0.7, 2)
        heads = starts_section(lines, at) and all(after.beside == line.beside for after in lines[at + 1 : at + 2])
        if not (heads and _could_be_total(lines, at)) and not under_each_age:
            line.says = {"age": TOTAL if label.says(TOTAL) else label.text}


def _could_be_total(lines: list[Line], at: int) -> bool:
    """A heading's figures are the sums of the ages under it, so none of those is larger. Ages 1 and up lack age 0."""
    line = lines[at]
    ahead = lines[at + 1 : at + 30]
    start = next(position for position, after in enumerate(ahead) if after.says.get("age"))
    run = list(takewhile(lambda after: after.says.get("age"), ahead[start:]))
    if any(after.block != line.block for after in run[:1]) and lines[at - 1].block == line.block and at:
        return False
    if re.match(r"1(?!\d)", run[0].says["age"]) and all(after.says["age"] != "0" for after in run):
        return line.label.says(TOTAL)
    if start and ahead[0].has_numbers:  # the ages are of an inner heading, with sums of its own
        run = ahead[:1]
    smaller = [
        any(
            rough_size(after.figures[column]) > rough_size(text)
            for after in run
            if len(after.figures) == len(line.figures)
        )
        for column, text in enumerate(line.figures)
        if rough_size(text) >= 0
    ]
    return sum(smaller) * 2 <= len(smaller)
