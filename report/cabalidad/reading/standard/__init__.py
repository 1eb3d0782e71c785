"""The standard sources, each recognised by its header. Redatam and TabNet tables need only the general reader."""

from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.standard import ddm, eurostat, hmd, undata, who, wpp, wpp_query, wpp_workbook
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.tidying.counts import Piece
from cabalidad.reading.visit import Visit


def read_standard(sheet: Sheet, visit: Visit) -> list[Piece] | None:
    """None if the sheet is from none of them."""
    for row in range(1, len(sheet.head) + 1):
        bulk = Bulk(sheet, row, visit)
        for source in (undata, hmd, who, wpp, wpp_query, wpp_workbook, eurostat, ddm):
            if source.recognises(bulk):
                return source.read(bulk)
    return None
