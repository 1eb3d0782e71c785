"""The standard sources, each recognised by its header. Redatam and TabNet tables need only the general reader."""

from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.standard import ddm, eurostat, hmd, undata, who, world_bank, wpp, wpp_query, wpp_workbook
from cabalidad.reading.standard.flat_table import FlatTable
from cabalidad.reading.tidying.counts import TableFragment


def read_standard(sheet: Sheet, context: ReadContext) -> list[TableFragment] | None:
    """Reads a standard source, and gives None if the sheet is from none of them."""
    for row in range(1, len(sheet.head) + 1):
        flat = FlatTable(sheet, row, context)
        for source in (undata, hmd, who, wpp, wpp_query, wpp_workbook, eurostat, world_bank, ddm):
            if source.recognises(flat):
                return source.read(flat)
    return None
