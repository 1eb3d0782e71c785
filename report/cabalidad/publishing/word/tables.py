"""A grid as a Word table, with the widths that it has in the PDF."""

from collections.abc import Collection, Mapping, Sequence

from docx.document import Document as WordDocument
from docx.shared import Pt
from docx.table import Table, _Cell
from markupsafe import Markup

from cabalidad.publishing.grids import DENSITIES, WIDTH, Grid
from cabalidad.publishing.word.text import element, write

_MOST_ROWS_KEPT_TOGETHER = 50
_TWIPS_PER_POINT = 20


def add_table(
    word: WordDocument, grid: Grid, subheads: Mapping[int, Markup], strong_rows: Collection[int], is_last: bool
) -> Table:
    """Adds a grid to the document. The last grid of a table is kept with the note that follows it."""
    table = word.add_table(0, len(grid.columns), "Paper Table")
    table.autofit = False
    for column, share in zip(table.columns, grid.shares, strict=True):
        column.width = Pt(WIDTH * grid.width / 100 * share / 100)
    _set_look(table, grid)
    styles = ["TableFigure" if column.numeric else "TableText" for column in grid.columns]
    if grid.groups:
        _add_row(table, [(head, "TableGroup", span) for head, span in grid.groups], is_head=True)
    heads = [
        (Markup("<b>{}</b>").format(column.head) + (f"\n{column.symbol}" if column.symbol else ""), style, 1)
        for column, style in zip(grid.columns, styles, strict=True)
    ]
    for cell in _add_row(table, heads, is_head=True):
        _rule(cell, "bottom")
        cell._tc.get_or_add_tcPr().append(element("vAlign", val="bottom"))
    for at, row in enumerate(rows := grid.rows):
        if at in subheads:
            (cell,) = _add_row(table, [(subheads[at], "TableSubhead", len(row))])
            cell._tc.get_or_add_tcPr().append(element("shd", val="clear", color="auto", fill="E2E9F1"))
        cells = [(words, style, 1) for words, style in zip(row, styles, strict=True)]
        is_total = grid.has_total and at == len(rows) - 1
        for cell in _add_row(table, cells, style="Strong" if is_total or at in strong_rows else None):
            if is_total:
                _rule(cell, "top")
    _finish(table, grid, is_last)
    return table


def _set_look(table: Table, grid: Grid) -> None:
    """Sets which parts of the table's style apply, and the room between its columns."""
    settings = table._tbl.tblPr
    margins = element("tblCellMar")
    half = round(_TWIPS_PER_POINT * (DENSITIES[grid.density][1] - 2) / 2)
    margins.extend(element(side, w=half, type="dxa") for side in ("left", "right"))
    look = element("tblLook", val="0420", firstRow=1, noHBand=0, noVBand=1)
    settings.remove(settings.find(look.tag))
    settings.extend([margins, look])


def _add_row(
    table: Table, cells: Sequence[tuple[Markup | str, str, int]], is_head: bool = False, style: str | None = None
) -> list[_Cell]:
    """Adds a row.

    Each cell is given by its words, the style of its paragraph and the number of columns that it spans.
    """
    row = table.add_row()  # type: ignore[no-untyped-call]
    row._tr.get_or_add_trPr().extend(element(tag) for tag in ("cantSplit", "tblHeader")[: 1 + is_head])
    free, added = list(row.cells), []
    for words, paragraph_style, span in cells:
        cell = free[0].merge(free[span - 1]) if span > 1 else free[0]
        del free[:span]
        cell.paragraphs[0]._p.style = paragraph_style
        write(cell.paragraphs[0], words, style)
        if paragraph_style == "TableGroup" and words:
            _rule(cell, "bottom", "8993A0")
        added.append(cell)
    return added


def _rule(cell: _Cell, side: str, colour: str = "1C2430") -> None:
    borders = element("tcBorders")
    borders.append(element(side, val="single", sz=4, space=0, color=colour))
    cell._tc.get_or_add_tcPr().append(borders)


def _finish(table: Table, grid: Grid, is_last: bool) -> None:
    """Overrides the styles where needed.

    They keep each row with the next, and have the size of type of a roomy table.
    """
    rows = list(table.rows)
    may_end_page = rows[4:-3] if len(rows) > _MOST_ROWS_KEPT_TOGETHER else []
    for row in [*may_end_page, *([] if is_last else rows[-1:])]:
        for cell in row.cells:
            cell.paragraphs[0].paragraph_format.keep_with_next = False
    if grid.density != "roomy":
        for run in table._tbl.xpath(".//w:r"):
            run.get_or_add_rPr().sz_val = Pt(DENSITIES[grid.density][0])
