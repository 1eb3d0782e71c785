"""Tells a block's label columns from its columns of numbers, and gives each its headings."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from cabalidad.reading.labels.ages import OLDEST
from cabalidad.reading.labels.dates import Order, When, from_serial, is_year, is_year_and_more
from cabalidad.reading.labels.label import Label, read_label
from cabalidad.reading.labels.numbers import DASHES, is_missing, is_number
from cabalidad.reading.labels.places import names_a_variant
from cabalidad.reading.office.blocks import TableBlock
from cabalidad.reading.office.described import IGNORE
from cabalidad.reading.office.grid import Panel, is_plain_age, is_worded_age

Item = TypeVar("Item")
_MOST_LABELS_TRIED = 300
_MOST_CHILDREN = 40
_FEW_REMARKS = 0.3
_ROLES = ("sex", "start", "end", "time", "code", "area", "breakdown")


@dataclass(frozen=True)
class Columns:
    labels: dict[int, str]
    """The role of each column of labels: outline, sex, time, start, end, measure, subset, mixed, code, area,
    breakdown, parity, estimator, variant, remark or group."""
    headings: dict[int, list[Label]]
    """Top to bottom, for every column."""
    numeric: list[int]
    """The columns of numbers."""


def columns_of(panel: Panel, block: TableBlock, order: Order) -> Columns:
    rows = [panel.rows[number] for number in block.data]
    own = [[panel.rows[number][at] for number in block.header] for at in range(len(panel.rows[0]))]
    cells = [Counter(filter(None, column)) for column in zip(*rows, strict=True)]
    ages = {at: sum(is_plain_age(text) or is_worded_age(text) for text in cells[at]) for at in panel.age_columns}
    worded = [at for at in ages if any(map(is_worded_age, cells[at]))]
    age = max(worded or [at for at in ages if ages[at] * 2 > len(cells[at])], key=ages.__getitem__, default=None)
    if age is None and sum(map(is_worded_age, block.headings.values())) > 2:
        age = next(iter(panel.age_columns), None)
    roles = panel.given.columns
    age = next((at for at in panel.age_columns if at in roles and age is None), age)
    labels: dict[int, str] = {}
    numeric: list[int] = []
    for at, texts in enumerate(cells):
        given = roles.get(at)
        over = [(text, panel.rows[number]) for text, number in zip(own[at], block.header, strict=True) if text]
        heading = read_label(given or (over[-1][0] if over and not _names_row(*over[-1]) else ""), order)
        before_age = age is not None and at < age
        leads = not any(cells[other] for other in numeric)
        if at == age:
            labels[at] = "outline"
        elif given and (role := _given_role(heading)):
            labels[at] = role
        elif given and _counts_something(heading):
            numeric.append(at)
        elif texts and (role := _role(heading, texts, order, before_age, not labels and not numeric, leads)):
            is_cohort = role == "time" and age is not None and _falls_with_age(rows, at, age)
            labels[at] = "breakdown" if is_cohort else role
        elif given != IGNORE and (texts or (any(own[at]) and not before_age and not heading.says("remark"))):
            numeric.append(at)
    if age is None and (mixed := [at for at, role in labels.items() if role == "group" and _is_mixed(cells[at])]):
        labels[mixed[-1]] = "outline"
    of_sexes = {at: read_label(roles.get(at, " ".join(own[at]))).says("sex") for at in labels if labels[at] == "sex"}
    if any(of_sexes.values()):  # beside the column of sexes, an M or an F means something else
        labels |= {at: "group" for at, is_named in of_sexes.items() if not is_named}
    of_times = {at: any(read_label(text).rest for text in cells[at]) for at in labels if labels[at] == "time"}
    if not all(of_times.values()):  # beside a column of years, the 2016 of a code such as 2016A0001 is no time
        labels |= {at: "group" for at, is_code in of_times.items() if is_code and at not in roles}
    if chosen := [at for at in of_times if at in roles and labels[at] == "time"]:
        rivals = (at for at in of_times if at not in roles and _are_other_times(rows, at, chosen[0], order))
        labels |= dict.fromkeys(rivals, "breakdown")

    def take_for_labels(at: int, role: str) -> None:
        numeric.remove(at)
        labels[at] = role

    last_label = max((at for at, role in labels.items() if role in ("area", "time", "sex")), default=0)
    counted = (at for at in numeric if _counts_something(read_label(" ".join(own[at][-1:]), order)))
    last_label = min(last_label, next(counted, last_label))
    for at in [at for at in numeric if age is None and at < last_label and at not in roles]:
        if (heading := read_label(" ".join(own[at]), order)).rest and not _counts_something(heading):
            take_for_labels(at, "code")  # among the labels, under a heading such as "DP"
    for at in [at for at in numeric if labels.get(at + 1) in ("area", "group") and _are_its_codes(rows, at)]:
        take_for_labels(at, "code")
    for at in (at for at, role in labels.items() if role == "group" and labels.get(at - 1) == "time"):
        if not any(own[at]) and not rows[0][at] and cells[at].total() < _FEW_REMARKS * len(rows):
            labels[at] = "remark"  # such as "(p)" beside some years
    worded_labels = [at for at in labels if not any(map(is_number, cells[at])) and labels[at] != "remark"]
    for at in [at for at in numeric if at < max(worded_labels, default=0) and not any(own[at]) and at not in roles]:
        if any(labels.get(other) for other in (at + 1, at - 1)) and (age is None or at < age):
            take_for_labels(at, "group")  # codes, which have no heading
    paths = _spread([panel.rows[number] for number in block.header], numeric)
    headings = {at: [read_label(text, order) for text in paths.get(at, own[at]) if text] for at in range(len(own))}
    for at in numeric:
        if at in roles:
            headings[at] = [*(label for label in headings[at] if not label.rest), read_label(roles[at], order)]
    return Columns(dict(sorted(labels.items())), headings, numeric)


def common_headings(columns: Columns) -> list[Label]:
    """Gives the headings over every numeric column, which are as good as a title."""
    paths = [columns.headings[at] for at in columns.numeric]
    return [label for label in (paths[0] if paths else []) if all(label in path for path in paths)]


def _names_row(text: str, row: list[str]) -> bool:
    """In `Sex | Male | Female`, the first cell names its row of headings, and not the column under it."""
    label = read_label(text)
    if label.rest or label.says("sex") == label.says("time") or label.says("age", "area"):
        return False
    others = {read_label(other) for other in row if other and other != text}
    return sum(bool(other.sex if label.says("sex") else other.times) for other in others) > max(len(others) - 2, 1)


def _given_role(words: Label) -> str | None:
    named = [role for role in _ROLES if words.concepts == {role} and not (words.rest or words.times)]
    return named[0] if named else None


def _role(heading: Label, texts: Counter[str], order: Order, before_age: bool, first: bool, leads: bool) -> str | None:
    """Gives None for a numeric column. `first` says that no column precedes it, and `leads` that no numbers do."""
    if len(texts) > _MOST_LABELS_TRIED and not leads:  # a sample tells as much of a long column of counts
        texts = Counter(dict(islice(texts.items(), 0, None, len(texts) // _MOST_LABELS_TRIED + 1)))
    if (heading.says("remark") and not heading.measure) or (
        heading.says("code") and heading.says("age", "time", "sex", "breakdown")
    ):
        return "remark"
    if first and len(texts) > 2 and not (heading.sex or heading.measure or heading.times) and _numbers_the_rows(texts):
        return "remark" if before_age else "code"  # only a list of areas is told apart by its numbers
    if heading.says("parity") and leads and len(texts) * 2 < texts.total() and _most(texts, _is_a_small_number):
        return "parity"
    numeric = sum(count for text, count in texts.items() if is_number(text) or text in DASHES or is_missing(text))
    counted = _counts_something(heading)
    named = next((role for role in _ROLES if heading.says(role)), None)
    if numeric * 2 > texts.total():
        years = _most(texts, lambda text: is_year(text) or not is_number(text))
        if counted and not (named == "time" and years):
            return None
        if named in ("time", "start", "end") and (years or _most(texts, from_serial) or _most(texts, is_year_and_more)):
            return named
        if years and (before_age or first or (leads and len(texts) * 2 < texts.total() and any(map(is_year, texts)))):
            return "time"
        if (
            named in ("sex", "area", "code")
            and (before_age or leads or not heading.rest)
            and (named != "sex" or len(texts) < 5)
        ):
            return "code" if named == "area" else named
        if before_age and (_numbers_the_rows(texts) or not heading.says("filler")):
            return "breakdown" if named == "breakdown" else "group"
        return None
    if named in ("area", "code"):
        return named
    labels = Counter({read_label(text, order): count for text, count in texts.items()})
    specific = Counter({label: count for label, count in labels.items() if not (label.is_total or label.is_unknown)})
    has_numbers = any(any(map(str.isdigit, text)) for text in texts) or len(texts) * 3 > texts.total()
    if (
        counted
        and has_numbers
        and not before_age
        and not first
        and not any(label.sex or label.times for label in specific)
    ):
        return None  # mostly bad cells, which the checks will name
    if _are_sexes(specific):
        is_a_flag = not leads and heading.rest and named != "sex" and [len(text) for text in texts] == [1]
        return "remark" if is_a_flag else "sex"  # an F after every count may mean "final"
    if _most(specific, lambda label: label.when and not label.sex) and not any(label.sex for label in specific):
        return named if named in ("start", "end") else "time"
    if named == "sex" and not heading.says("time", "area", "age") and len(texts) < 5:
        return "sex"
    if (
        heading.concepts == {"time"}
        and not heading.rest
        and _most(specific, lambda label: re.search(r"\d", label.text))
    ):
        return "time"  # written in a way that the user will be asked about
    if names_a_variant(heading.text):
        return "variant"
    if any(label.says("derived") for label in specific) and not any(label.rest or label.age for label in specific):
        return "measure"  # "Number" and "Percent"
    if sum(label.says("derived") for label in specific) > max(len(specific) / 2, 1) and any(
        label.is_filler for label in specific
    ):
        return "estimator"  # "Value" among standard errors and the like
    is_plain = not any(label.rest for label in specific) or any(label.says("derived") for label in specific)
    meanings = {(label.measure, label.sex, label.age, label.times, label.says("derived")) for label in labels}
    if len(labels) > 1 == len(meanings) and all(label.measure and not label.says("derived") for label in labels):
        return "subset"  # "Total births" and "Resident births"
    if specific and is_plain and all(label.measure or label.says("derived") for label in specific):
        return "measure"
    if sum(count for label, count in specific.items() if label.sex and label.rest) > 0.4 * texts.total():
        return "mixed"  # "Male Malays", "Total Chinese"
    return "breakdown" if named == "breakdown" else "group"


def _is_a_small_number(text: str) -> bool:
    return not is_number(text) or (text.isdigit() and int(text) <= _MOST_CHILDREN)


def _are_sexes(labels: Counter[Label]) -> bool:
    are_bare = _most(labels, lambda label: label.sex and not label.rest and not label.measure)
    return are_bare and not any(label.times or label.measure for label in labels)


def _numbers_the_rows(texts: Counter[str]) -> bool:
    numbers = [text.rstrip(".") for text in texts]
    first = 0 if numbers[:1] == ["0"] and len(texts) > OLDEST else 1  # as pandas numbers them, and as no ages run
    return texts.total() == len(texts) and numbers == [str(number) for number in range(first, first + len(texts))]


def _counts_something(heading: Label) -> bool:
    return bool(
        heading.sex or heading.measure or heading.times or heading.age or heading.says("total", "derived", "unknown")
    )


def _falls_with_age(rows: list[list[str]], at: int, age: int) -> bool:
    """Tells whether the years fall as the age rises, as the year of birth does. That is not the time of the table."""
    pairs = {
        (int(row[at]), int(first[0]))
        for row in rows
        if row[at].isdecimal() and len(row[at]) == 4 and (first := re.match(r"\d+", read_label(row[age]).age or ""))
    }
    return len({year for year, _age in pairs}) > 3 and len({year + years for year, years in pairs}) < 3


def _are_its_codes(rows: list[list[str]], at: int) -> bool:
    """Tells whether each number always goes with the same name in the next column, over many rows."""
    pairs = {(row[at], row[at + 1]) for row in rows}
    return 1 < len(pairs) < len(rows) / 3 and all(len(set(side)) == len(pairs) for side in zip(*pairs, strict=True))


def _are_other_times(rows: list[list[str]], at: int, chosen: int, order: Order) -> bool:
    """Years of registration differ from those of occurrence, whereas a month lies within its year."""
    texts = {(row[at], row[chosen]) for row in rows}
    pairs = ((_time_in(one, order), _time_in(other, order)) for one, other in texts)
    return any(one and other and not (one.holds(other) or other.holds(one)) for one, other in pairs)


def _time_in(text: str, order: Order) -> When | None:
    serial = from_serial(text)
    return When(serial, serial) if serial else read_label(text, order).when


def _most(items: Counter[Item], test: Callable[[Item], object]) -> bool:
    return bool(items) and sum(count for item, count in items.items() if test(item)) >= 0.8 * items.total()


def _is_mixed(texts: Counter[str]) -> bool:
    """Tells whether sexes, times or measures stand among the names. A lone `Male` or `Isla Mujeres` is a place."""
    known = [label for label in map(read_label, texts) if not label.rest]
    sexes = {label.sex for label in known if label.sex}
    return len(sexes) > (len(texts) > 10) or any(label.times or label.measure for label in known)


def _spread(header: list[list[str]], numeric: list[int]) -> dict[int, list[str]]:
    """A merged heading is in one cell of its span: it runs to the right until the next, within the span above it."""
    paths: dict[int, list[str]] = {at: [] for at in numeric}
    spans = [numeric] if numeric else []
    for depth, row in enumerate(header):
        below = {at: tuple(lower[at] for lower in header[depth + 1 :]) for at in numeric}
        narrower = []
        for span in spans:
            for part in _parts(span, row, below):
                text = next(filter(None, (row[at] for at in part)), "")
                # A heading with nothing under it is that of its own column alone.
                spreads = any(row[at] and any(below[at]) for at in part)
                for at in part:
                    paths[at].append(text if (spreads and any(below[at])) or row[at] else "")
                narrower.append(part)
        spans = narrower
    return paths


def _parts(span: list[int], row: list[str], below: dict[int, tuple[str, ...]]) -> list[list[int]]:
    """Where the headings below repeat, each round is one span, wherever in it the heading was typed."""
    rounds: list[list[int]] = []
    for at in span:
        if not rounds or below[at] in [below[other] for other in rounds[-1]]:
            rounds.append([])
        rounds[-1].append(at)
    if all(sum(bool(row[at]) for at in part) == 1 for part in rounds) and (len(rounds) > 1 or not row[span[-1]]):
        return rounds
    parts: list[list[int]] = []
    for at in span:
        if row[at] or not parts:
            parts.append([])
        parts[-1].append(at)
    return parts
