"""Error cells are set aside while a sheet's layout is worked out, so that a stray one cannot change it."""

from collections.abc import Iterator

import pandas as pd

from cabalidad.reading.error_cells import refuse_errors
from cabalidad.reading.formats.error_values import STARTS, ErrorCell, located_in
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.office.blocks import Block
from cabalidad.reading.office.columns import Columns
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.visit import Visit

Errors = dict[tuple[int, str], ErrorCell]
"""By row and column."""


def take_out_errors(rows: list[list[str]], visit: Visit) -> Errors:
    """Blanks the error cells, except those to which study.toml gives a meaning."""
    errors = {}
    for number, row in enumerate(rows, 1):
        for at, text in enumerate(row):
            if text.startswith(STARTS) and (cell := located_in(text)) and visit.relabelled(text) == text:
                errors[number, column_letter(at)], row[at] = cell, ""
    return errors


def with_errors_back(cells: pd.DataFrame, errors: Errors, visit: Visit) -> pd.DataFrame:
    """`cells` are those that are read as counts."""
    if not errors:
        return cells
    found = [errors.get(place) for place in zip(cells["row"], cells["column"], strict=True)]
    visit.error_cells.update(filter(None, found))
    return cells.assign(cell=[error.text if error else text for error, text in zip(found, cells["cell"], strict=True)])


def require_sound_layout(panel: Panel, block: Block, columns: Columns, errors: Errors, visit: Visit) -> None:
    """An error in place of a label or a heading, or in a row that has no figure left, may hide counts."""
    if not errors:
        return

    def errors_at(number: int, positions: list[int]) -> Iterator[ErrorCell]:
        return filter(None, (errors.get((number + 1, column_letter(panel.first_column + at))) for at in positions))

    counts = [at for at in columns.figures if not any(label.says("derived") for label in columns.headings[at])]
    # A column of labels that are all errors looks empty, and only its heading tells of it.
    labels = [
        at
        for at, path in columns.headings.items()
        if at in columns.labels
        or (at not in columns.figures and any(each.says("area", "sex", "time") for each in path))
    ]
    labels = [at for at in labels if panel.roles.get(at) != "ignore"]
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
        refuse_errors(errors_at(number, labels))
        if is_heading or not (number in data or is_total):
            refuse_errors(errors_at(number, counts))
        elif number not in data:
            visit.error_cells.update(errors_at(number, counts))
