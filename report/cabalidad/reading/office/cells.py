"""Every number of a table, with all that its headings and labels say of it."""

import numpy as np
import pandas as pd

from cabalidad.common.text import _, ngettext
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.dates import Order, When
from cabalidad.reading.labels.label import TOTAL, Label, read_label
from cabalidad.reading.labels.numbers import is_number, rough_size
from cabalidad.reading.ledger import origin
from cabalidad.reading.office.blocks import TableBlock
from cabalidad.reading.office.columns import Columns, common_headings
from cabalidad.reading.office.facets import HEADING, Facets
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.headings import column_facets
from cabalidad.reading.office.outline import row_facets
from cabalidad.reading.office.tables import Parts
from cabalidad.reading.read_context import ReadContext, Unreadable

_JOTTINGS = 0.1
"""A column without a heading that has numbers on less than this share of the rows holds someone's side sums."""


def cells_of(parts: Parts, order: Order, context: ReadContext) -> pd.DataFrame:
    """A column for each facet, plus `cell`, `row`, `column`, `origin`, `path` (its headings) and `name` (the last)."""
    in_panels = [common_headings(blocks[0][1]) for _panel, blocks in parts]
    differing = {label for own in in_panels for label in own if not all(label in other for other in in_panels)}
    return pd.concat(
        [_panel_cells(panel, blocks, differing, order, context) for panel, blocks in parts], ignore_index=True
    )


def _panel_cells(
    panel: Panel, blocks: list[tuple[TableBlock, Columns]], differing: set[Label], order: Order, context: ReadContext
) -> pd.DataFrame:
    """`differing` are the headings that tell one panel from another."""
    by_row = row_facets(panel, blocks, order, context)
    rows: list[int] = []
    of_column: list[int] = []
    columns_said: list[Facets] = []
    texts: list[str] = []
    known: dict[object, list[tuple[int, Facets]]] = {}
    for block, columns in blocks:
        numbers = block.data
        ages = {by_row[number].get("age") for number in numbers} - {None}
        ages_down = len(ages) > 2 and any(at in panel.age_columns for at in columns.labels)
        key = (ages_down, *((at, *(label.text for label in columns.headings[at])) for at in columns.numeric))
        if key not in known:
            known[key] = list(column_facets(columns, differing, ages_down))
        for at, facets in known[key]:
            own = [panel.rows[number][at] for number in numbers]
            letter = column_letter(panel.first_column + at)
            path = tuple(label.text for label in columns.headings[at])
            if not path and len(columns.numeric) > 1 and any(map(is_number, own)):
                if sum(map(bool, own)) < _JOTTINGS * len(own):
                    continue  # the remainder tells of them
                if any(
                    own == [panel.rows[number][other] for number in numbers]
                    for other in (at - 1, at + 1)
                    if other in columns.numeric and columns.headings[other]
                ):
                    context.ledger.pass_over(
                        (origin(number + 1, panel.first_column + at) for number in numbers),
                        _("It repeats a figure that was read."),
                    )
                    continue
                raise _no_heading(panel, block, columns, is_first=block is blocks[0][0])
            place = {"column": letter, "position": panel.first_column + at, "name": path[-1] if path else letter}
            of_column += [len(columns_said)] * len(own)
            columns_said.append(facets | place | {"path": path} | ({"derived": True} if _are_rates(own, path) else {}))
            rows += numbers
            texts += own
    if not rows:
        return pd.DataFrame()
    cells = pd.DataFrame(list(by_row.values()), index=list(by_row), dtype=object).loc[rows].reset_index(drop=True)
    cells["row_age"] = cells.get("age")
    for name, said in pd.DataFrame(columns_said, dtype=object).iloc[of_column].reset_index(drop=True).items():
        if name == "when" and name in cells:  # a span over a column leaves the year of each row as it is
            said = said.mask(pd.Series(map(_holds, said, cells[name]), dtype=bool))
        if name in cells:
            # A "Total" column sums over the columns, and leaves what the row says as it is.
            said = said.mask(said.isna() | (said.isin([TOTAL, "both"]) & cells[name].notna()), cells[name])
        cells[name] = said
    row = np.array(rows) + 1
    return cells.assign(cell=texts, row=row, origin=origin(row, cells.pop("position").to_numpy(int)))


def _holds(span: object, time: object) -> bool:
    return isinstance(span, When) and isinstance(time, When) and span.holds(time)


def _are_rates(texts: list[str], path: tuple[str, ...]) -> bool:
    """A bare `Natalidad` or `Mortalidad` may head counts, which have no decimals."""
    if path and read_label(path[-1]).concepts in ({"natality"}, {"mortality"}):
        return sum(not text.isdigit() and 0 <= rough_size(text) < 200 for text in texts) * 2 > len(texts)
    return sum(text.endswith("%") for text in texts) * 2 > len(texts)


def _no_heading(panel: Panel, block: TableBlock, columns: Columns, is_first: bool) -> Unreadable:
    """Asks at once about all the columns that lack a heading. Below a table that is in order, they may be side sums."""
    bare = [
        at
        for at in columns.numeric
        if not columns.headings[at] and any(is_number(panel.rows[row][at]) for row in block.data)
    ]
    letters = [column_letter(panel.first_column + at) for at in bare]
    lines = [] if is_first else [f'rows = {{ "{min([*block.header, *block.body]) + 1}:{len(panel.rows)}" = "ignore" }}']
    if len(letters) == 1:
        lines += [f'columns = {{ {letters[0]} = "{role}" }}' for role in ("ignore", "female", "male")]
    else:
        for role in ("…",) if bare == columns.numeric else ("ignore", "…"):
            lines.append("columns = { " + ", ".join(f'{letter} = "{role}"' for letter in letters) + " }")
    named = letters if len(letters) < 7 else "…".join([letters[0], letters[-1]])
    seen = ngettext(
        "Column {columns} has figures and no heading.",
        "Columns {columns} have figures and no heading.",
        len(letters),
        columns=named,
    )
    return Unreadable(seen, *lines, row=block.data[0] + 1)


def with_crossed_headings_apart(cells: pd.DataFrame) -> pd.DataFrame:
    """Provinces over `Urbana` and `Rural` are two groups, and not one of names such as "Norte Urbana"."""
    paths = list(cells.loc[cells[HEADING].notna(), "path"].unique())
    depth = max(map(len, paths), default=0)
    names = {path: [read_label(text).rest or TOTAL for text in path] for path in paths if len(path) == depth}
    levels = [at for at in range(depth) if len({own[at] for own in names.values()} - {TOTAL}) > 1]
    pairs = {tuple(own[at] for at in levels) for own in names.values()}
    widest = max((len({own[at] for own in names.values()}) for at in levels), default=0)
    if len(levels) < 2 or len(names) < len(paths) or len(pairs) < 1.5 * widest:
        return cells
    groups = {
        f"{HEADING} {at}": [names[path][at] if path in names else TOTAL for path in cells["path"]] for at in levels
    }
    return cells.assign(**groups, **{HEADING: None})
