"""Reads one file: each of its sheets goes to the reader for its layout."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.areas_table import HEADINGS_NEEDED, AreaLink, is_named_areas, links_in
from cabalidad.reading.clean_form import clean_header, named_kind, read_clean
from cabalidad.reading.column_roles import mark_columns
from cabalidad.reading.error_cells import report_errors
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats.opening import sheets_of
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.vocabulary import folded, pattern
from cabalidad.reading.read_context import LEAVE_OUT, ReadContext, Unreadable, UnrecognizedTable, excerpt
from cabalidad.reading.records.among_tables import sheets_of_records
from cabalidad.reading.side_tables import cover_of, is_front_matter
from cabalidad.reading.template import holds_instructions
from cabalidad.reading.tidying.counts import TableFragment
from cabalidad.reading.ways_forward import questions_of

_NO_TABLE = re.compile(
    r"^~\$|^(readme|l[eé]ame|leeme|leia-?me|lisez-?moi|licen[cs]e)\b|^(thumbs\.db|desktop\.ini)$|\.(md|rst|pdf|docx?|odt|rtf"
    r"|pptx?|html?|css|j2|json|ya?ml|toml|png|jpe?g|gif|svg|tiff?|7z|rar|tar|py|ipynb|r|rmd|rds|rdata|do|dta|sav"
    r"|sps|log|bak|tmp|lnk|exe|sh|bat|ttf|otf)$",
    re.I,
)
_RESULTS = ({"method", "indicator"}, {"severity", "check"}, {"indicator", "value", "period"})
_MOST_CELLS_TRIED = 500_000
_MOST_BYTES_READ_TWICE = 300_000
"""The last rows of a larger standard source are not shown."""


@dataclass
class FileReading:
    fragments: list[TableFragment] = field(default_factory=list)
    contexts: list[ReadContext] = field(default_factory=list)
    """Their findings can still grow when the pieces are put together."""
    used: bool = False
    links: list[AreaLink] = field(default_factory=list)
    """The rows of the table `areas`."""
    record_sheets: list[str] = field(default_factory=list)
    """Those that were not read, because they are personal data."""


def could_be_a_table(name: str) -> bool:
    return not _NO_TABLE.search(name)


def passed_over(context: ReadContext, why: Text | None = None, lines: Sequence[str] = ()) -> Finding:
    seen = _("The sheet is none of the tables of a study and was passed over.")
    if not context.sheet:
        seen = _("The file is none of the tables of a study and was passed over.")
    advice = HEADINGS_NEEDED if why and is_named_areas(context) else _how_to_describe(context) if why else None
    return Finding(
        "note", "file_ignored", seen, why, context.way_to_read(lines) if lines else advice, file=context.place
    )


def read_file(content: bytes, context: ReadContext) -> FileReading:
    result = FileReading(contexts=[context])
    sheets: list[tuple[str, bool, Sheet]] = []
    with _reported(context, result):
        opened = sheets_of(content, context)
        if any(_holds_results(sheet) for _name, _hidden, sheet in opened) and not context.settings.table:
            raise UnrecognizedTable(_("It holds results, not data."))
        _require_sheets([name for name, _hidden, _sheet in opened], context)
        result.record_sheets = sheets_of_records(opened, context)
        sheets = [sheet for sheet in opened if sheet[0] not in result.record_sheets]
    chosen = {folded(name) for name in context.settings.sheet}
    context.use("sheet")
    context.cover = cover_of(sheets)
    for name, hidden, sheet in sheets:
        own = context.of_sheet(name) if name else context
        result.contexts += [own] if name else []
        own.use("ignore")
        if own.settings.ignore:
            own.leave_out()
        is_chosen = folded(name) in chosen if chosen else not holds_instructions(name)
        if own.settings.ignore or not is_chosen:
            continue
        if name and not any(map(any, sheet.head)) and sheet.frame().empty:
            continue
        with _reported(own, result, sheet):
            if hidden and not chosen:
                raise UnrecognizedTable(_("It is hidden."))
            if len(sheets) > 1 and not chosen and re.search(pattern("metadata"), folded(name)):
                raise UnrecognizedTable(_("It holds only notes."))
            if (links := links_in(sheet, own)) is not None:
                result.links += links
                result.used = True
                continue
            fragments = _read_sheet(sheet, own)
            if len(content) < _MOST_BYTES_READ_TWICE and not any(fragment.clean for fragment in fragments):
                own.ledger.end = sheet.frame
            report_errors(fragments, own)
            if all(fragment.kind.name == own.settings.table for fragment in fragments):
                own.use("table")
            if not any(len(fragment.cells) for fragment in fragments):  # as when --area picks none of its rows
                own.excuse_settings()
            result.fragments += fragments
            result.used = True
    return result


def country_names(content: bytes, context: ReadContext) -> dict[str, str]:
    """Gives the WHO's list of country codes, if this file is it."""
    if not re.match(rb'(\xef\xbb\xbf)?"?country"?[,;]"?name"?\r?\n', content[:40], re.I):
        return {}
    try:
        return {row[0]: row[1] for row in sheets_of(content, context)[0][2].rows()[1:] if row[0].isdigit()}
    except (Unreadable, UnrecognizedTable):
        return {}


def _read_sheet(sheet: Sheet, context: ReadContext) -> list[TableFragment]:
    """A clean study starts sooner without importing the other readers."""
    context.ledger.rows = sheet.head
    if not context.settings.describes_layout:
        kind = named_kind(context)
        if not (kind and sheet.head and any(sheet.head[0]) and set(sheet.head[0]) <= {"", *kind.columns}):
            from cabalidad.reading.standard import read_standard

            if (fragments := read_standard(sheet, context)) is not None:
                mark_columns(fragments, context.ledger)
                return fragments
        if header := clean_header(sheet, context):
            return read_clean(sheet, header, context)
    from cabalidad.reading.office.reader import read_office

    return read_office(sheet, context)


def _questions(error: Unreadable, context: ReadContext, sheet: Sheet | None) -> list[Unreadable]:
    """A bulk file would take too long to read again."""
    if sheet is None or not context.ledger.is_whole or sum(map(len, context.ledger.rows)) > _MOST_CELLS_TRIED:
        return [error]
    return questions_of(error, context, partial(_read_sheet, sheet))


def _how_to_describe(context: ReadContext) -> Text | None:
    from cabalidad.reading.office.described import description_of

    if (
        not context.ledger.is_whole
        or context.settings.describes_layout
        or not (lines := description_of(context.ledger.rows))
    ):
        return None
    return _(
        "If it is a table to read, describe it in study.toml, under {section}, with {lines}, and say what it counts "
        "with table and what its columns hold with columns.",
        section=context.section,
        lines=lines.split("\n"),
    )


def _holds_results(sheet: Sheet) -> bool:
    return any(names <= set(row) for row in sheet.head[:5] for names in _RESULTS)


def _require_sheets(names: list[str], context: ReadContext) -> None:
    for name in (*context.settings.sheet, *context.settings.sheets):
        if folded(name) not in map(folded, names):
            seen = _(
                "study.toml names the sheet {name}, and the file has these: {names}.",
                name=name,
                names=", ".join(names) or "—",
            )
            raise Unreadable(seen)


@contextmanager
def _reported(context: ReadContext, result: FileReading, sheet: Sheet | None = None) -> Iterator[None]:
    """What was noted of a sheet that then fails is withdrawn: none of it was used."""
    try:
        yield
    except (ArithmeticError, LookupError, TypeError, ValueError, AttributeError, RuntimeError) as fault:
        if context.debug:
            raise
        # One odd sheet must not stop the study's other files from being read.
        seen = _("The reader failed on this layout ({cause}). Please report it.", cause=excerpt(repr(fault), 120))
        context.findings[:] = [context.refusal(Unreadable(joined(seen, _how_to_describe(context)), LEAVE_OUT))]
        context.excuse_settings()
        result.used = True
    except (Unreadable, UnrecognizedTable) as failure:
        # A workbook's name and its `table` do not make a table of each of its sheets, such as an index.
        by_sheet = context.sheet and not context.settings.sheet
        kind = named_kind(replace(context, file="", settings=FileSettings()) if by_sheet else context)
        is_spare = isinstance(failure, UnrecognizedTable) or (by_sheet and is_front_matter(context.sheet))
        if is_spare and kind is None:
            context.findings[:] = [passed_over(context, failure.text, failure.lines)]
            return
        error = failure if isinstance(failure, Unreadable) else Unreadable(failure.text)
        error, *following = _questions(error, context, sheet)
        if not set(error.lines) - {LEAVE_OUT}:
            error = Unreadable(joined(error.text, _how_to_describe(context)), LEAVE_OUT, row=error.row)
        context.findings[:] = [context.refusal(error, kind.name if kind else "", following)]
        context.excuse_settings()
        result.used = True
