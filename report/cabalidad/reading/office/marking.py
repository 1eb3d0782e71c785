"""Enters in the ledger the cells of a sheet that are no counts: titles, headings, labels and notes."""

from collections import defaultdict

from cabalidad.common.text import Text
from cabalidad.reading.labels.ages import OLDEST
from cabalidad.reading.labels.dates import is_year
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number, rough_size
from cabalidad.reading.ledger import Ledger, Role, origin
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.tables import Parts, PrintedTable

_OF_COLUMNS: dict[str, Role] = {"sex": "sex", "time": "time", "start": "time", "end": "time", "area": "area"}


def mark_labels(parts: Parts, ledger: Ledger) -> None:
    cells: dict[Role, list[int]] = defaultdict(list)
    for panel, blocks in parts:
        for block, columns in blocks:
            for number in (*block.header, *block.headings, *(number for number, _text in block.titles)):
                row = panel.rows[number]
                if number in block.header or not _has_counts(row):
                    for at in (at for at, text in enumerate(row) if text and not _is_count(text)):
                        cells[_role_of(row[at])].append(origin(number + 1, panel.first_column + at))
            for at, use in columns.labels.items():
                for number in (number for number in block.data if panel.rows[number][at]):
                    role = _role_of(panel.rows[number][at]) if use == "outline" else _OF_COLUMNS.get(use, "heading")
                    cells[role].append(origin(number + 1, panel.first_column + at))
    for role, own in cells.items():
        ledger.mark(own, role)


def mark_passed_over(table: PrintedTable, reason: Text, ledger: Ledger) -> None:
    cells = [
        origin(number + 1, panel.first_column + at)
        for panel, blocks in table.parts
        for block in blocks
        for number in block.data
        for at, text in enumerate(panel.rows[number])
        if is_number(text)
    ]
    ledger.overrule(cells, "passed_over", reason)


def mark_the_rest(panels: list[Panel], bodies: set[tuple[int, int]], ledger: Ledger) -> None:
    """A lone number outside every table is a year, a page or a footnote. A number that was recoded is a label.

    `bodies` are the first column of a panel, and the number of a row of counts in it.
    """
    cells = []
    for panel in panels:
        for number, row in enumerate(panel.rows):
            opened = ledger.rows[number][panel.first_column : panel.first_column + len(row)]
            is_text = (panel.first_column, number) not in bodies and not _has_counts(row)
            if is_text or opened != row:
                own = (at for at, text in enumerate(opened) if text and (is_text or text != row[at]))
                cells += [origin(number + 1, panel.first_column + at) for at in own]
    ledger.mark(cells, "heading")


def _has_counts(row: list[str]) -> bool:
    counts = [text for text in row if is_number(text) and not is_year(text)]
    return len(counts) > 1 or (len(counts) == 1 and row.index(counts[0]) > 0 and any(row[: row.index(counts[0])]))


def _is_count(text: str) -> bool:
    """A heading may be a year, an age or a small code. A larger number has been taken for one by mistake."""
    return is_number(text) and rough_size(text) > OLDEST and not read_label(text).times and not text.startswith("0")


def _role_of(text: str) -> Role:
    label = read_label(text)
    return "age" if label.age else "sex" if label.sex else "time" if label.times and not label.rest else "heading"
