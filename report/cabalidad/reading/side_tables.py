"""The sheets of a publication that cannot be read, and that a study can do without.

A yearbook has dozens of tables, of which one or two are wanted. An odd one among the rest must not stop the reading.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from cabalidad.common.text import _, joined
from cabalidad.reading.labels.dates import is_year
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number, rough_size
from cabalidad.reading.labels.vocabulary import folded, phrases, plain
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.tidying.counts import TableFragment, counts_in_fragment, sums_by

_FEWEST_SHEETS = 5
"""A workbook with fewer was probably made for the study."""
_ALIKE = 0.6
"""Two sheets that share this much of their headings are one table, as for two provinces or two years."""


def excuse_side_table(context: ReadContext, sheets: Sequence[ReadContext], read: Sequence[TableFragment]) -> None:
    """Softens the refusal of a sheet, unless it seems to be wanted. `read` is what its workbook's `sheets` gave."""
    if not read or context.settings.sheet or context.settings.describes_layout:
        return
    if twin := _with_the_same_total(context, read):
        seen = _("The sheet was not read. It has the same total as {other}, which was.", other=twin.context.place)
        context.findings[:] = [
            replace(finding, severity="note", check="file_ignored", seen=joined(seen, finding.seen), table="")
            for finding in context.findings
        ]
    elif context.ledger.is_whole and _is_spare(context, sheets, read):
        seen = _("Other sheets of the workbook were read, and this one was left out.")
        context.findings[:] = [
            replace(finding, severity="warning", check="sheet_not_read", seen=joined(seen, finding.seen))
            for finding in context.findings
        ]


def _with_the_same_total(context: ReadContext, read: Sequence[TableFragment]) -> TableFragment | None:
    """A yearbook divides the same events in many ways. One that cannot be read is no loss, if one by age was read."""
    largest = sorted({rough_size(text) for row in context.ledger.rows[:200] for text in row if is_number(text)})[-3:]
    telling = [size for size in largest if size > 3000]
    for fragment in read:
        counts = counts_in_fragment(fragment)
        if counts["age"].nunique() > 2 and sums_by(counts, ["period"]).isin(telling).any():
            return fragment
    return None


def _is_spare(context: ReadContext, sheets: Sequence[ReadContext], read: Sequence[TableFragment]) -> bool:
    """A sheet is wanted if study.toml names it, if its name says what it counts, or if it is like one that was read."""
    if folded(context.sheet) in map(folded, context.settings.sheets):
        return False
    if plain(context.sheet) in phrases("contents"):
        return True
    name, own = read_label(context.sheet), _headings(context)
    is_named = name.measure or name.sex or name.times or name.says("census", "mortality")
    others = (_headings(fragment.context) for fragment in read)
    is_alike = any(len(own & other) >= _ALIKE * max(len(own), len(other)) for other in others)
    return len(sheets) >= _FEWEST_SHEETS and not (is_named or is_alike)


def _headings(context: ReadContext) -> set[str]:
    """Gives the words of the header: those of the rows above the first counts, but not titles, which stand alone."""
    above = takewhile(lambda row: all(is_year(text) for text in row if is_number(text)), context.ledger.rows[:30])
    return {text for row in above if sum(map(bool, row)) > 1 for text in row if text and not is_number(text)}
