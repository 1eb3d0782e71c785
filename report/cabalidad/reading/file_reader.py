"""Reads one file: each of its sheets goes to the reader for its layout."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.areas_table import HEADINGS_NEEDED, Link, is_named_areas, links_in
from cabalidad.reading.clean_form import clean_header, named_kind, read_clean
from cabalidad.reading.column_roles import mark_columns
from cabalidad.reading.error_cells import report_errors
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats.opening import sheets_of
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.tidying.counts import Piece
from cabalidad.reading.visit import LEAVE_OUT, NotOurs, Unreadable, Visit, excerpt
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
INSTRUCTIONS = ("instructions", "instrucciones")


@dataclass
class FileReading:
    pieces: list[Piece] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    """Their findings can still grow when the pieces are put together."""
    used: bool = False
    links: list[Link] = field(default_factory=list)
    """The rows of the table `areas`."""


def could_be_a_table(name: str) -> bool:
    return not _NO_TABLE.search(name)


def passed_over(visit: Visit, why: Text | None = None) -> Finding:
    seen = _("The sheet is none of the tables of a study and was passed over.")
    if not visit.sheet:
        seen = _("The file is none of the tables of a study and was passed over.")
    advice = HEADINGS_NEEDED if why and is_named_areas(visit) else _how_to_describe(visit) if why else None
    return Finding("note", "file_ignored", seen, why, advice, file=visit.place)


def read_file(content: bytes, visit: Visit) -> FileReading:
    result = FileReading(visits=[visit])
    sheets: list[tuple[str, bool, Sheet]] = []
    with _reported(visit, result):
        opened = sheets_of(content, visit)
        if any(_holds_results(sheet) for _name, _hidden, sheet in opened) and not visit.settings.table:
            raise NotOurs(_("It holds results, not data."))
        _require_sheets([name for name, _hidden, _sheet in opened], visit)
        sheets = opened
    chosen = {folded(name) for name in visit.settings.sheet}
    visit.use("sheet")
    for name, hidden, sheet in sheets:
        own = visit.of_sheet(name) if name else visit
        result.visits += [own] if name else []
        own.use("ignore")
        if own.settings.ignore:
            own.leave_out()
        is_chosen = folded(name) in chosen if chosen else folded(name) not in INSTRUCTIONS
        if own.settings.ignore or not is_chosen:
            continue
        if name and not any(map(any, sheet.head)) and sheet.frame().empty:
            continue
        with _reported(own, result, sheet):
            if hidden and not chosen:
                raise NotOurs(_("It is hidden."))
            if (links := links_in(sheet, own)) is not None:
                result.links += links
                result.used = True
                continue
            pieces = _read_sheet(sheet, own)
            if len(content) < _MOST_BYTES_READ_TWICE and not any(piece.clean for piece in pieces):
                own.ledger.end = sheet.frame
            report_errors(pieces, own)
            if all(piece.kind.name == own.settings.table for piece in pieces):
                own.use("table")
            if not any(len(piece.cells) for piece in pieces):  # as when --area picks none of its rows
                own.excuse_settings()
            result.pieces += pieces
            result.used = True
    return result


def country_names(content: bytes, visit: Visit) -> dict[str, str]:
    """The WHO's list of country codes, if this file is it."""
    if not re.match(rb'(\xef\xbb\xbf)?"?country"?[,;]"?name"?\r?\n', content[:40], re.I):
        return {}
    try:
        return {row[0]: row[1] for row in sheets_of(content, visit)[0][2].rows()[1:] if row[0].isdigit()}
    except (Unreadable, NotOurs):
        return {}


def _read_sheet(sheet: Sheet, visit: Visit) -> list[Piece]:
    """A clean study starts sooner without importing the other readers."""
    visit.ledger.rows = sheet.head
    if not visit.settings.describes_layout:
        kind = named_kind(visit)
        if not (kind and sheet.head and any(sheet.head[0]) and set(sheet.head[0]) <= {"", *kind.columns}):
            from cabalidad.reading.standard import read_standard

            if (pieces := read_standard(sheet, visit)) is not None:
                mark_columns(pieces, visit.ledger)
                return pieces
        if header := clean_header(sheet, visit):
            return read_clean(sheet, header, visit)
    from cabalidad.reading.office.reader import read_office

    return read_office(sheet, visit)


def _questions(error: Unreadable, visit: Visit, sheet: Sheet | None) -> list[Unreadable]:
    """A bulk file would take too long to read again."""
    if sheet is None or not visit.ledger.is_whole or sum(map(len, visit.ledger.rows)) > _MOST_CELLS_TRIED:
        return [error]
    return questions_of(error, visit, partial(_read_sheet, sheet))


def _how_to_describe(visit: Visit) -> Text | None:
    from cabalidad.reading.office.described import description_of

    if not visit.ledger.is_whole or visit.settings.describes_layout or not (lines := description_of(visit.ledger.rows)):
        return None
    return _(
        "If it is a table to read, describe it in study.toml, under {section}, with {lines}, and say what it counts "
        "with table and what its columns hold with columns.",
        section=visit.section,
        lines=lines.split("\n"),
    )


def _holds_results(sheet: Sheet) -> bool:
    return any(names <= set(row) for row in sheet.head[:5] for names in _RESULTS)


def _require_sheets(names: list[str], visit: Visit) -> None:
    for name in (*visit.settings.sheet, *visit.settings.sheets):
        if folded(name) not in map(folded, names):
            seen = _(
                "study.toml names the sheet {name}, and the file has these: {names}.",
                name=name,
                names=", ".join(names) or "—",
            )
            raise Unreadable(seen)


@contextmanager
def _reported(visit: Visit, result: FileReading, sheet: Sheet | None = None) -> Iterator[None]:
    """What was noted of a sheet that then fails is withdrawn: none of it was used."""
    try:
        yield
    except (ArithmeticError, LookupError, TypeError, ValueError, AttributeError, RuntimeError) as fault:
        if visit.debug:
            raise
        # One odd sheet must not stop the study's other files from being read.
        seen = _("The reader failed on this layout ({cause}). Please report it.", cause=excerpt(repr(fault), 120))
        visit.findings[:] = [visit.refusal(Unreadable(joined(seen, _how_to_describe(visit)), LEAVE_OUT))]
        visit.excuse_settings()
        result.used = True
    except (Unreadable, NotOurs) as failure:
        # A workbook's name and its `table` do not make a table of each of its sheets, such as an index.
        by_sheet = visit.sheet and not visit.settings.sheet
        kind = named_kind(replace(visit, file="", settings=FileSettings()) if by_sheet else visit)
        if isinstance(failure, NotOurs) and kind is None:
            visit.findings[:] = [passed_over(visit, failure.text)]
            return
        if isinstance(failure, Unreadable):
            error, *following = _questions(failure, visit, sheet)
        else:
            error, following = Unreadable(joined(failure.text, _how_to_describe(visit)), LEAVE_OUT), []
        error.lines = error.lines or (LEAVE_OUT,)
        visit.findings[:] = [visit.refusal(error, kind.name if kind else "", following)]
        visit.excuse_settings()
        result.used = True
