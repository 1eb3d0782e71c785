"""Error cells are set aside while a sheet's layout is worked out, so that a stray one cannot change it."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from cabalidad.reading.error_cells import refuse_errors
from cabalidad.reading.formats.error_values import STARTS, ErrorCell, located_in
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.office.blocks import TableBlock
from cabalidad.reading.office.columns import Columns
from cabalidad.reading.office.described import IGNORE
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.tables import Parts
from cabalidad.reading.read_context import ReadContext, Unreadable

Errors = dict[tuple[int, str], ErrorCell]
"""By row and column."""


def take_out_errors(rows: list[list[str]], context: ReadContext) -> Errors:
    """Blanks the error cells, except those to which study.toml gives a meaning."""
    errors = {}
    for number, row in enumerate(rows, 1):
        for at, text in enumerate(row) if any(map("".join(row).__contains__, STARTS)) else ():
            if text.startswith(STARTS) and (cell := located_in(text)) and context.relabelled(text) == text:
                errors[number, column_letter(at)], row[at] = cell, ""
    return errors


def with_errors_back(cells: pd.DataFrame, errors: Errors, context: ReadContext) -> pd.DataFrame:
    """`cells` are those that are read as counts."""
    if not errors:
        return cells
    found = [errors.get(place) for place in zip(cells["row"], cells["column"], strict=True)]
    context.error_cells.update(filter(None, found))
    return cells.assign(cell=[error.text if error else text for error, text in zip(found, cells["cell"], strict=True)])


@contextmanager
def layout_errors_refused(parts: Parts, errors: Errors, context: ReadContext) -> Iterator[None]:
    """Surrounds the reading of a table. If that proves to be none of ours, its errors do not matter."""
    found = [_in_layout(panel, *pair, errors) for panel, blocks in parts for pair in blocks] if errors else []
    hiding = [cell for cells, _in_totals in found for cell in cells]
    try:
        yield
    except Unreadable:
        refuse_errors(hiding)  # they are the likelier cause
        raise
    refuse_errors(hiding)
    context.error_cells.update(cell for _hiding, in_totals in found for cell in in_totals)


def refuse_table_of_errors(rows: list[list[str]], errors: Errors) -> None:
    """Refuses a sheet in which no table was found, if it has the labels of one and errors for all its counts."""
    texts = {text for row in rows for text in row if text} if errors else set()
    labels = [read_label(text) for text in texts]
    has_counts = any(is_number(label.text) and not (label.times or label.age) for label in labels)
    if (
        any(label.measure for label in labels)
        and sum(bool(label.age or label.times) for label in labels) > 2
        and not has_counts
    ):
        refuse_errors(errors.values())


def _in_layout(
    panel: Panel, block: TableBlock, columns: Columns, errors: Errors
) -> tuple[set[ErrorCell], set[ErrorCell]]:
    """Gives the errors that may hide counts (in labels, headings or rows without numbers), and those in totals."""
    hiding: set[ErrorCell] = set()
    in_totals: set[ErrorCell] = set()

    def errors_at(number: int, positions: list[int]) -> Iterator[ErrorCell]:
        return filter(None, (errors.get((number + 1, column_letter(panel.first_column + at))) for at in positions))

    counts = [at for at in columns.numeric if not any(label.says("derived") for label in columns.headings[at])]
    # A column of labels that are all errors looks empty, and only its heading tells of it.
    labels = [
        at
        for at, path in columns.headings.items()
        if at in columns.labels
        or (at not in columns.numeric and any(label.says("area", "sex", "time") for label in path))
    ]
    labels = [at for at in labels if panel.given.columns.get(at) != IGNORE]
    data = set(block.data)
    first, last = min([*block.header, *block.body]), max(data)
    # A row of headings or of counts that are all errors looks empty too, and may lie just outside the block.
    while first and next(errors_at(first - 1, counts), None):
        first -= 1
    while next(errors_at(last + 1, counts), None):
        last += 1
    for number in range(first, last + 1):
        said = [read_label(panel.rows[number][at]) for at in labels if panel.rows[number][at]]
        is_heading = number <= max(block.header, default=-1)
        is_total = all(label.is_total for label in said) and (bool(said) or number > max(data))
        if not is_heading and any(label.says("derived") for label in said):
            continue
        hiding.update(errors_at(number, labels))
        if is_heading or not (number in data or is_total):
            hiding.update(errors_at(number, counts))
        elif number not in data:
            in_totals.update(errors_at(number, counts))
    return hiding, in_totals
