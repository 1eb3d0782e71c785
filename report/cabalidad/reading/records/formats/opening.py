"""Opens each list of records in a file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import NamedTuple

from cabalidad.common.text import _
from cabalidad.reading.file_reader import could_be_a_table
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.opening import sheets_of
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.read_context import ReadContext, UnrecognizedTable
from cabalidad.reading.records.formats.dbase import dbase_table
from cabalidad.reading.records.formats.delimited import delimited_table
from cabalidad.reading.records.formats.fixed_width import fixed_width_table
from cabalidad.reading.records.formats.parquet import parquet_table
from cabalidad.reading.records.formats.sheets import sheet_table
from cabalidad.reading.records.formats.statistical import statistical_table
from cabalidad.reading.records.formats.table import RecordTable, Unopened
from cabalidad.reading.records.packing import Part
from cabalidad.reading.records.recognising import holds_records, in_cells, may_list_people
from cabalidad.reading.records.sniffing import Format, codebook_of, format_of, sample_of


class Listing(NamedTuple):
    """A listing is a file, a file in a zip archive, or a sheet."""

    context: ReadContext
    open: Callable[[], AbstractContextManager[RecordTable]] | None
    """Opens its records, and is None if it holds none."""
    codebook: Part | None = None


def listings_in(part: Part, neighbours: Sequence[Part], context: ReadContext) -> Iterator[Listing]:
    file_format = format_of(part)
    codebook = codebook_of(part, neighbours) if file_format in ("fixed", "text") else None
    sample = sample_of(part, context) if file_format == "text" else None
    if sample and _may_hold_records(sample, part.path.name, context):
        yield Listing(context, partial(_of_sample, part, sample, context))
    elif file_format in ("SAV", "DTA", "Parquet", "DBF", "fixed") or (codebook and not sample):
        yield Listing(context, partial(_opened, part, file_format, codebook, context), codebook)
    elif file_format == "DDI":
        return
    elif could_be_a_table(part.path.name) and not (sample and part.sheet):
        yield from _sheets(part, context)
    else:
        yield Listing(context, None)


def _may_hold_records(sheet: Sheet, name: str, context: ReadContext) -> bool:
    if sum(map(bool, sheet.head[0] if sheet.head else [])) == 1 and not any(any(row[1:]) for row in sheet.head):
        return False  # each line is in one cell, and is cut up once the file is in memory
    return holds_records(sheet, name, context.settings) or may_list_people(sheet.head, context.settings)


def _sheets(part: Part, context: ReadContext) -> Iterator[Listing]:
    content = part.start(limits.FILE_BYTES + 1)
    try:
        sheets = sheets_of(content, ReadContext(part.path.name, context.settings, context.areas, context.debug))
    except UnrecognizedTable:
        yield Listing(context, None)
        return
    for name, hidden, sheet in sheets:
        sheet_context = context.of_sheet(
            f"{part.sheet}/{name}" if part.sheet and len(sheets) > 1 else part.sheet or name
        )
        sheet_context = sheet_context if sheet_context.sheet else context
        if any(map(any, sheet.head)):
            sheet = in_cells(sheet)
            is_wanted = (not hidden or context.settings.sheet) and _may_hold_records(
                sheet, part.path.name, sheet_context
            )
            yield Listing(
                sheet_context,
                partial(_of_sheet, sheet, f"{part.path.name} {name}", sheet_context) if is_wanted else None,
            )


@contextmanager
def _of_sample(part: Part, sample: Sheet, context: ReadContext) -> Iterator[RecordTable]:
    context.use("separator")
    yield delimited_table(part, sample, context)


@contextmanager
def _of_sheet(sheet: Sheet, name: str, context: ReadContext) -> Iterator[RecordTable]:
    context.use("separator")
    yield sheet_table(sheet, name, context)


@contextmanager
def _opened(part: Part, file_format: Format, codebook: Part | None, context: ReadContext) -> Iterator[RecordTable]:
    if codebook:
        yield fixed_width_table(part, codebook, context)
    elif file_format == "fixed":
        raise Unopened(
            _(
                "The file seems to hold records of fixed width. Put its DDI codebook beside it, as {name}.",
                name=part.path.stem + ".xml",
            )
        )
    elif file_format == "DBF":
        yield dbase_table(part, context)
    else:
        with part.on_disk() as path:
            name = part.path.name
            yield (
                parquet_table(path, name, context)
                if file_format == "Parquet"
                else statistical_table(path, name, file_format, context)
            )
