"""How much is read. Each limit is well above the largest file that the standard sources publish."""

from dataclasses import dataclass

from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable

MEGABYTE = 1 << 20
FILE_BYTES = 1024 * MEGABYTE
UNPACKED_BYTES = 1024 * MEGABYTE
MEMBERS = 5_000
ROWS = 20_000_000
COLUMNS = 16_384
SHEET_CELLS = 50_000_000
"""Of the rectangle that holds a sheet's cells, filled or not."""
OFFICE_CELLS = 10_000_000
"""Of a table that is neither in the clean form nor from a standard source."""


def require_size(size: int) -> None:
    if size > FILE_BYTES:
        raise Unreadable(
            _(
                "The file has {size:,.0f} MB, and the limit is {limit:,.0f} MB. Split it, or keep only the "
                "areas needed.",
                size=size / MEGABYTE,
                limit=FILE_BYTES / MEGABYTE,
            )
        )


@dataclass
class Budget:
    """What one file has used of the limits, with all that is packed in it."""

    unpacked: int = 0
    cells: int = 0

    def unpack(self, size: int) -> None:
        self.unpacked += size
        require_unpacked(self.unpacked)

    def fill(self, cells: int) -> None:
        self.cells += cells
        require_cells(self.cells, SHEET_CELLS)


def require_unpacked(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise Unreadable(_("Unpacked, the file exceeds the limit of {limit:,.0f} MB.", limit=UNPACKED_BYTES / MEGABYTE))


def require_members(files: int) -> None:
    if files > MEMBERS:
        raise Unreadable(
            _(
                "The archive holds {files:,.0f} files, and the limit is {limit:,.0f}. Unpack those that are needed.",
                files=files,
                limit=MEMBERS,
            )
        )


def require_rows(rows: int) -> None:
    if rows > ROWS:
        raise Unreadable(_("The file has {rows:,.0f} rows, and the limit is {limit:,.0f}.", rows=rows, limit=ROWS))


def require_columns(columns: int) -> None:
    if columns > COLUMNS:
        raise Unreadable(
            _("A row has {cells:,.0f} cells, and the limit is {limit:,.0f}.", cells=columns, limit=COLUMNS)
        )


def require_cells(cells: int, limit: int) -> None:
    if cells > limit:
        raise Unreadable(
            _(
                "The table spans {cells:,.0f} cells, and the limit for its layout is {limit:,.0f}. Delete stray cells "
                "far from it, or save it as CSV in the clean form.",
                cells=cells,
                limit=limit,
            )
        )
