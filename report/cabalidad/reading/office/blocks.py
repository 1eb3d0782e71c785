"""Cuts a panel into blocks: titles, a header, and the rows under it."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from cabalidad.reading.labels.dates import is_year
from cabalidad.reading.labels.label import Label, name_each_sex, read_label
from cabalidad.reading.labels.numbers import DASHES, is_missing, is_number
from cabalidad.reading.office.grid import Panel, has_ages_across, is_age_heading, is_plain_age, is_worded_age

_FOOTNOTE = re.compile(r"\(?(?:[a-z]|\d{1,2})[/)](?!\d)|\*|\(\*|[¹²³-]|\d{1,2}\.? +\w+ \w+ \w+ \w+")


@dataclass
class TableBlock:
    titles: list[tuple[int, str]]
    header: list[int]
    body: list[int] = field(default_factory=list)
    headings: dict[int, str] = field(default_factory=dict)
    """The rows of the body that hold a heading and no numbers."""
    notes: list[str] = field(default_factory=list)

    @property
    def data(self) -> list[int]:
        return [number for number in self.body if number not in self.headings]


def blocks_of(panel: Panel, parities_across: bool) -> list[TableBlock]:
    if panel.given.header is not None:
        return _as_described(panel, panel.given.header)
    for previous, row in pairwise(panel.rows):
        if (
            _numbers_the_columns(row)
            and any(previous)
            and not any(map(is_number, previous))
            and not has_ages_across(row)
        ):
            row[:] = [""] * len(row)
    is_data = _data_rows(panel, parities_across)
    is_data -= _ages_as_headings(panel, is_data)
    filled = [number for number, row in enumerate(panel.rows) if any(row) or number in panel.borrowed]
    runs = [(data, list(numbers)) for data, numbers in groupby(filled, is_data.__contains__)]
    has_own_headings = any(any(panel.rows[number]) for data, gap in runs[1:-1] if not data for number in gap)
    blocks: list[TableBlock] = []
    for position, (data, numbers) in enumerate(runs):
        if data:
            blocks = blocks or [TableBlock([], [])]
            blocks[-1].body += numbers
            continue
        following = runs[position + 1][1] if position + 1 < len(runs) else []
        header = _header(panel, numbers, following)
        lines = [(number, _line(panel, number)) for number in numbers if number not in header]
        if blocks:
            notes = _notes(lines) if following else lines
            blocks[-1].notes += [text for _number, text in notes]
            lines = lines[len(notes) :]
        if header or (following and not blocks):
            above = [line for line in lines if not header or line[0] < header[0]]
            blocks.append(TableBlock(above, header))
            lines = lines[len(above) :]
        for number, text in lines if blocks else []:
            if any(panel.rows[number]) or (_is_section(text) and not has_own_headings):
                blocks[-1].body.append(number)
                blocks[-1].headings[number] = text
    return [block for block in blocks if block.data]


def _as_described(panel: Panel, header: range) -> list[TableBlock]:
    filled = [number for number, row in enumerate(panel.rows) if any(row)]
    block = TableBlock([(number, _line(panel, number)) for number in filled if number < header.start], list(header))
    block.body = [number for number in filled if number >= header.stop]
    for number in block.body:
        row = panel.rows[number]
        is_bare = sum(map(bool, row)) == 1 and not any(
            is_worded_age(row[at]) or is_plain_age(row[at]) for at in panel.age_columns
        )
        if (
            is_bare
            and number not in panel.given.rows
            and not any(is_number(text) and not is_year(text) for text in row)
        ):
            block.headings[number] = _line(panel, number)
    return [block] if block.data else []


def _line(panel: Panel, number: int) -> str:
    return " ".join(dict.fromkeys(filter(None, panel.rows[number]))) or panel.borrowed[number]


def _is_section(text: str) -> bool:
    label = read_label(text)
    return not label.age and not label.is_total and not label.is_unknown


def _notes(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Gives the notes of the table above: up to the last line that begins like one."""
    marked = [at for at, (_number, text) in enumerate(lines) if is_note(text)]
    captions = [at for at, (_number, text) in enumerate(lines) if read_label(text.split()[0]).says("caption")]
    return lines[: max((at + 1 for at in marked if not captions or at < captions[0]), default=0)]


def is_note(text: str) -> bool:
    if read_label(re.split(r"[\s:]+", text)[0]).says("remark"):
        return True
    label = read_label(text)
    is_label = label.age or (not label.rest and (label.times or label.sex))
    return bool(_FOOTNOTE.match(text)) and not is_label


def _data_rows(panel: Panel, parities_across: bool) -> set[int]:
    data: set[int] = set()
    years_above: list[str] = []
    headed = False
    time_headings: list[int] = []
    years_down: set[int] = set()
    last_counts: list[str] = []
    for number, row in enumerate(panel.rows):
        if not any(row):
            continue
        age = next((at for at in panel.age_columns if is_plain_age(row[at]) or is_worded_age(row[at])), None)
        cells = [text for at, text in enumerate(row) if text and at != age]
        counts = list(filter(is_number, cells))
        if age is not None and is_plain_age(row[age]) and not counts and name_each_sex(cells):
            headed = True  # a stray number stands in the corner of the header
        elif age is not None:
            is_footnote = is_plain_age(row[age]) and len(cells) == 1 and len(cells[0]) > 20  # "1 | Excludes…"
            if counts or not is_footnote:
                data.add(number)
                years_down.update(at for at in time_headings if is_year(row[at]) and not years_above)
        elif not counts:
            empty = [text for text in cells if text in DASHES or is_missing(text)]
            is_nil = (data or headed) and len(cells) > len(empty) and cells[-1] in DASHES
            if is_nil or _has_placeholders(row, last_counts, panel.age_columns):
                data.add(number)
            elif len(cells) > 1:
                headed = True
                time_headings = [at for at, text in enumerate(row) if text and read_label(text).says("time")]
                years_down = set(time_headings) & {row.index(cells[0])}
        elif len(cells) > 1 and any(is_year(row[at]) for at in years_down):
            data.add(number)
        elif (parities_across or not panel.age_columns) and has_ages_across(row):
            headed = True
        elif all(map(is_year, counts)) and _heads_columns(cells, counts, years_above, headed):
            if len(cells) > 1:
                years_above, headed = counts, True
            headed |= not row[0] and not data  # the year of the only column
        elif (parities_across and counts[:3] == ["0", "1", "2"]) or _numbers_months_or_weeks(cells, counts):
            headed = True
        elif (headed or data) and (len(counts) > 2 or not (cells[1:] and len(cells[-1]) > 60)):
            data.add(number)
        last_counts = row if counts and number in data else last_counts
    return data


def _ages_as_headings(panel: Panel, data: set[int]) -> set[int]:
    """Some portals give each age a row of its own, and its counts on the rows below it."""
    for at in panel.age_columns[:1]:
        aged = {number for number in data if is_worded_age(panel.rows[number][at])}
        bare = {number for number in aged if sum(map(bool, panel.rows[number])) == 1 and number + 1 in data}
        if len(aged) > 2 and bare == aged and not any(number + 1 in aged for number in aged):
            return bare
    return set()


def _numbers_months_or_weeks(cells: list[str], counts: list[str]) -> bool:
    if len(counts) not in (12, 52, 53) or counts != list(map(str, range(1, len(counts) + 1))):
        return False
    return any(read_label(text).says("age", "sex", "time", "area") for text in cells[: -len(counts)])


def _has_placeholders(row: list[str], above: list[str], age_columns: list[int]) -> bool:
    """Tells a row of a table whose numbers are all missing from a heading: it has no words where they belong."""
    places = [at for at, text in enumerate(above) if is_number(text) and at > max(age_columns, default=0)]
    marks = [row[at] for at in places if row[at]]
    has_label = any(any(map(str.isalnum, text)) for text in row[: min(places, default=0)])
    return has_label and bool(marks) and all(is_missing(text) or not any(map(str.isalnum, text)) for text in marks)


def _heads_columns(cells: list[str], years: list[str], years_above: list[str], headed: bool) -> bool:
    """Counts can look like years: `Total | 1990 | 2010`."""
    if not headed or len(cells) == 1 or (years == years_above and len(years) > 1):
        return True
    words = [read_label(text) for text in cells if text not in years]
    numbers = [int(text[:4]) for text in years if text[:4].isdigit()]
    steps = {later - earlier for earlier, later in pairwise(dict.fromkeys(numbers))}
    if len(set(numbers)) > (4 if years_above else 2) and steps in ({1}, {5}, {10}, {-1}):
        return True
    if cells[0] == years[0]:  # no label: a second header row, unless it is a year and its counts
        return not years_above and all(0 < abs(step) <= 25 for step in steps)
    return words[0].says("age", "sex", "area", "time") and not words[0].is_unknown and not words[0].age


def _numbers_the_columns(row: list[str]) -> bool:
    if next(filter(None, row), "").strip("()-") != "1":
        return False
    numbers = [text.strip("()-") for text in row if text]
    return len(numbers) > 2 and numbers == [str(number) for number in range(1, len(numbers) + 1)]


def _header(panel: Panel, gap: list[int], following: list[int]) -> list[int]:
    """Gives the last rows of the gap that have headings over the numbers below."""
    sample = [panel.rows[number] for number in following[:50]]
    columns = [
        at
        for at in range(len(panel.rows[0]))
        if at not in panel.age_columns and any(is_number(row[at]) for row in sample)
    ]
    columns = columns or [at for at in range(len(panel.rows[0])) if sample and at > min(panel.age_columns, default=0)]
    header: list[int] = []
    for number in reversed(gap):
        row = panel.rows[number]
        filled = [at for at, text in enumerate(row) if text]
        if not filled or all(
            row[at] in DASHES or (is_number(row[at]) and not is_year(row[at]) and len(filled) < 2) for at in filled
        ):
            continue
        first = read_label(row[filled[0]])
        is_worded = (first.says("caption", "stamp") or is_note(first.text)) and (len(filled) < 4 or " " in first.text)
        spans = len({row[at] for at in filled if at in columns}) > 1
        is_title = is_worded or (any(len(row[at]) > 70 for at in filled) and not (_tops_header(row, columns) or spans))
        if len(filled) > 1 and filled[-1] >= min(columns, default=len(row)) and not (is_title and header):
            is_section = not header and first.sex and len(filled) == 2 and filled[0] < columns[0] and len(columns) > 1
            if is_section:
                continue
            header.append(number)
        elif not header and _ends_a_heading(
            first, filled[0], panel.rows[number - 1] if number - 1 in gap else [], columns
        ):
            header.append(number)
        elif header:
            top = next(
                (panel.rows[at] for at in reversed(gap) if at < number and sum(map(bool, panel.rows[at])) > 1), []
            )
            is_within = filled[0] in columns and (
                _dates_header(first, panel.rows[header[-1]]) or _tops_header(top, columns)
            )
            if len(filled) > 1 or is_title or not (is_within or _belongs_to_header(first.text, filled[0], columns)):
                break
            header.append(number)
    return header[::-1]


def _ends_a_heading(label: Label, at: int, above: list[str], columns: list[int]) -> bool:
    """Tells the last line of a long heading from a word that is centred over the rows below."""
    is_under_one = at in columns[1:] and sum(map(bool, above)) > 2 and bool(above[at])
    return is_under_one and label.text[0].islower() and not (label.sex or label.times or label.is_total)


def _tops_header(row: list[str], columns: list[int]) -> bool:
    """Tells whether the row has the heading of the ages, and one over the numbers."""
    first = min(columns, default=0)
    names_ages = any(is_age_heading(text) or _lists_labels(text) for text in row[:first])
    return names_ages and any(row[first:])


def _lists_labels(text: str) -> bool:
    """`Departamento, área urbana y rural y grupo de edad` is a heading, however long. A title names what is counted."""
    label = read_label(text)
    return label.says("age") and label.says("area", "sex", "breakdown") and not (label.measure or label.says("caption"))


def _dates_header(label: Label, below: list[str]) -> bool:
    is_a_day = label.when is not None and label.when.is_day and not label.rest and not label.concepts - {"filler"}
    return is_a_day and not any(read_label(text).times for text in below)


def _belongs_to_header(text: str, at: int, columns: list[int]) -> bool:
    label = read_label(text)
    if label.rest:
        return False
    return (at in columns[1:] and bool(label.sex or label.measure) and not label.times) or (
        label.says("age", "sex", "time") and not label.measure and not label.sex and not label.times
    )
