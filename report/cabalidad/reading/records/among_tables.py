"""Finds the records that only show once a file is opened as tables are, such as those in a workbook."""

from collections.abc import Iterable, Sequence

from cabalidad.common.findings import Finding
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import NamedSheet
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.recognising import header_of_sheet, holds_records, in_cells, may_list_people


def sheets_of_records(sheets: Sequence[NamedSheet], context: ReadContext) -> list[str]:
    """Names the sheets that must not be read as tables. That is all of them, if any is to be read as records."""
    chosen, withheld_names = {folded(name) for name in context.settings.sheet}, []
    for name, hidden, sheet in sheets:
        settings, title = context.settings.for_sheet(name), f"{context.file} {name}"
        if holds_records(sheet := in_cells(sheet), title, settings):
            is_wanted = not settings.ignore and (folded(name) in chosen if chosen else not hidden)
            if is_wanted and header_of_sheet(sheet, title, settings):
                return [name for name, _hidden, _sheet in sheets]
            withheld_names.append(name)
    return withheld_names


def lists_of_people(contexts: Iterable[ReadContext]) -> list[ReadContext]:
    """Picks, among the sheets in which no table was found, those whose rows may be people."""
    failed = (
        context
        for context in contexts
        if any(finding.check in ("unreadable_file", "file_ignored") for finding in context.findings)
    )
    return [context for context in failed if may_list_people(context.ledger.rows[:40], context.settings)]


def withheld(context: ReadContext) -> Finding:
    return Finding(
        "note",
        "records_withheld",
        _("The sheet seems to hold records, and was neither read nor shown."),
        advice=_(
            "To read them, save it as a file of its own. If it holds none, write in study.toml, under "
            "{section}: {lines}",
            section=context.section,
            lines="records = false",
        ),
        file=context.place,
    )
