"""Limits how many records are read.

Memory does not grow with them, so these only stop a file that would fill the disk.
"""

from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable

GIGABYTE = 1 << 30
UNPACKED_BYTES = 1024 * GIGABYTE
SPOOLED_BYTES = 100 * GIGABYTE
"""Limits a file that must be unpacked into the temporary folder before it can be read."""
RECORDS = 2_000_000_000
AREAS, SAMPLES = 30_000, 4_000
TABLE_ROWS = 20_000_000


def require_bytes(size: int, limit: int) -> None:
    if size > limit:
        raise Unreadable(_("Unpacked, the file exceeds the limit of {limit:,.0f} MB.", limit=limit / (1 << 20)))


def require_records(records: int) -> None:
    if records > RECORDS:
        raise Unreadable(_("The file has more than {limit:,.0f} records, which is the limit.", limit=RECORDS))


def require_names(names: int, limit: int, column: str) -> None:
    if names > limit:
        raise Unreadable(
            _("The column {column} has more than {limit:,.0f} values, which is the limit.", column=column, limit=limit)
        )


def require_table_rows(rows: int) -> None:
    if rows > TABLE_ROWS:
        seen = _(
            "The table would have {rows:,.0f} rows, and the limit is {limit:,.0f}. Ask for larger areas.",
            rows=rows,
            limit=TABLE_ROWS,
        )
        raise Unreadable(seen)
