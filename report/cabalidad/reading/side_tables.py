"""The sheets of a publication that cannot be read, and that a study can do without.

A yearbook has dozens of tables, of which one or two are wanted. An odd one among the rest must not stop the reading.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from cabalidad.common.findings import Finding, has_errors
from cabalidad.common.text import _, joined
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.labels.dates import is_year
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.labels.vocabulary import folded, phrases, plain
from cabalidad.reading.read_context import ReadContext

_FEWEST_SHEETS = 5
"""A workbook with fewer was probably made for the study."""
_ALIKE = 0.6
"""Two sheets that share this much of their headings are one table, as for two provinces or two years."""


def excuse_side_tables(sheets: Sequence[ReadContext], read: Sequence[ReadContext], settings: FileSettings) -> None:
    """Turns the refusal of a sheet into a warning, unless something shows that the sheet is wanted.

    Its name may show that, or study.toml, or its likeness to a sheet that was read.
    """
    wanted = [_headings(context) for context in read]
    asked_for = {folded(name) for name in (*settings.sheet, *settings.sheets)}
    unread = (context for context in sheets if not any(context is other for other in read))
    for context in (context for context in unread if context.ledger.is_whole and has_errors(context.findings)):
        name, own = read_label(context.sheet), _headings(context)
        is_named = name.measure or name.sex or name.times or name.says("census", "mortality")
        is_alike = any(len(own & other) >= _ALIKE * max(len(own), len(other)) for other in wanted)
        is_spare = plain(context.sheet) in phrases("contents") or (
            len(sheets) >= _FEWEST_SHEETS and not (is_named or is_alike)
        )
        if is_spare and folded(context.sheet) not in asked_for:
            context.findings[:] = map(_as_warning, context.findings)


def _headings(context: ReadContext) -> set[str]:
    """Gives the words of the header: those of the rows above the first counts, but not titles, which stand alone."""
    above = takewhile(lambda row: all(is_year(text) for text in row if is_number(text)), context.ledger.rows[:30])
    return {text for row in above if sum(map(bool, row)) > 1 for text in row if text and not is_number(text)}


def _as_warning(refusal: Finding) -> Finding:
    seen = joined(_("Other sheets of the workbook were read, and this one was left out."), refusal.seen)
    return replace(refusal, severity="warning", check="sheet_not_read", seen=seen)
