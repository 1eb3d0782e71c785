"""The sheets of a publication that cannot be read, and that a study can do without.

A yearbook has dozens of tables, of which one or two are wanted. An odd one among the rest must not stop the reading.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number, rough_size
from cabalidad.reading.labels.vocabulary import folded, pattern, phrases, plain
from cabalidad.reading.read_context import ReadContext, quoted
from cabalidad.reading.tidying.counts import TableFragment, counts_in_fragment, series_of, sums_by
from cabalidad.reading.tidying.halves import is_half
from cabalidad.reading.tidying.likeness import are_alike

_FEWEST_SHEETS = 5
"""A workbook with fewer was probably made for the study."""
_LONGEST_TITLE = 150
_FAR = 0.1
"""Sums that differ by more than this share are not of the same people."""
_LEFT_OUT = _("Other sheets of the workbook were read, and this one was left out.")


def cover_of(sheets: Sequence[tuple[str, bool, Sheet]]) -> str:
    """Gives the title of a publication, if its first sheet is a cover or a list of contents."""
    if len(sheets) < 2 or not re.match(rf"{pattern('contents')}\b", plain(sheets[0][0])):
        return ""
    lines = (read_label(text) for row in sheets[0][2].head[:8] for text in row if text and len(text) < _LONGEST_TITLE)
    titles = (line for line in lines if line.measure == "population" or line.says("census", "vital"))
    return next((line.text for line in titles if not line.says("caption", "stamp")), "")


def is_front_matter(name: str) -> bool:
    """Tells whether the name of a sheet is that of a cover, a list of contents or the like."""
    return folded(name) in map(folded, phrases("contents"))


def without_side_tables(fragments: list[TableFragment], contexts: Sequence[ReadContext]) -> list[TableFragment]:
    """Leaves out the tables of a publication that make no sense as read, or that count only some of its people."""
    spare: set[TableFragment] = set()
    for file in dict.fromkeys(fragment.context.file for fragment in fragments):
        sheets = [context for context in contexts if context.file == file and context.sheet]
        own = [fragment for fragment in fragments if fragment.context.file == file and _is_guessed(fragment.context)]
        if len(sheets) < _FEWEST_SHEETS:
            continue
        faults = {fragment: fault for fragment in own if (fault := _gross_fault(fragment))}
        sound = [fragment for fragment in own if fragment not in faults]
        for fragment, fault in faults.items():
            if sound and (_is_spare(fragment.context, sheets, sound) or _is_covered(fragment, sound)):
                spare.add(fragment)
                _leave_out(fragment, joined(_LEFT_OUT, fault))
        for fragment, fuller in _of_some_people(sound):
            seen = _("The table counts fewer than {other} does, and was passed over.", other=fuller.context.place)
            spare.add(fragment)
            _leave_out(fragment, seen)
    return [fragment for fragment in fragments if fragment not in spare]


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
        context.findings[:] = [
            replace(finding, severity="warning", check="sheet_not_read", seen=joined(_LEFT_OUT, finding.seen))
            for finding in context.findings
        ]


def _is_guessed(context: ReadContext) -> bool:
    """Tells whether this is an office table of which study.toml says nothing."""
    is_named = context.settings.sheet or folded(context.sheet) in map(folded, context.settings.sheets)
    return context.ledger.is_whole and not (is_named or context.settings.describes_layout)


def _gross_fault(fragment: TableFragment) -> Text | None:
    kind, counts = fragment.kind, counts_in_fragment(fragment)
    if not set(kind.values) - set(kind.optional) <= set(fragment.cells) and not is_half(list(fragment.cells.columns)):
        return _("It lacks some of the columns of its kind of table.")
    if any(abs(own - total) > _FAR * total for own, total in fragment.printed.values()):
        return _("As it was read, it is far from its printed total.")
    ages = counts["age"].map(lambda age: age == UNKNOWN or bool(bounds(age)))
    if (counts.duplicated(["area", "period", "sex", "part", "age"]) | ~ages).mean() > _FAR:
        return _("Many of its labels were not understood, or are repeated.")
    return None


def _is_covered(fragment: TableFragment, sound: list[TableFragment]) -> bool:
    """Tells whether a sound table of the same place has all the series of this one."""
    own = set(series_of(fragment).itertuples(index=False))
    rivals = (other for other in sound if other.kind is fragment.kind and other.caption == fragment.caption)
    return any(own <= set(series_of(other).itertuples(index=False)) for other in rivals)


def _of_some_people(fragments: list[TableFragment]) -> Iterator[tuple[TableFragment, TableFragment]]:
    """Yields the tables by age that, even with those like them, count far fewer than another of the same times."""
    counts = {fragment: counts_in_fragment(fragment) for fragment in fragments}
    sums = {fragment: sums_by(own, ["period"]) for fragment, own in counts.items() if own["age"].nunique() > 2}
    for fragment, own in sums.items():
        peers = [other for other in sums if other.kind is fragment.kind and set(own.index) <= set(sums[other].index)]
        fullest = max(peers, key=lambda other: sums[other][own.index].sum())
        is_by_sex = "both" not in set(counts[fullest]["sex"]) or "both" in set(counts[fragment]["sex"])
        alike = (other for other in peers if are_alike(fragment.context, other.context))
        size = sum(sums[other][own.index].sum() for other in alike)
        is_numbered = _stem(fragment.context.sheet) == _stem(fullest.context.sheet)  # other names may be of places
        share = 1 if _youngest(counts[fragment]) > _youngest(counts[fullest]) else 1 - _FAR
        if is_by_sex and is_numbered and size < share * sums[fullest][own.index].sum():
            yield fragment, fullest


def _youngest(counts: pd.DataFrame) -> float:
    return min(filter(None, map(bounds, counts["age"].unique())), default=(0, 0))[0]


def _stem(name: str) -> str:
    """Gives the `Table` of `Table 3b`."""
    return re.sub(r"\s*\d+\s*[a-z]?\b", "", folded(name))


def _leave_out(fragment: TableFragment, seen: Text) -> None:
    fragment.withdraw(seen)
    fragment.context.warn("sheet_not_read", seen, f"sheet = {quoted(fragment.context.sheet)}")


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
    if is_front_matter(context.sheet):
        return True
    name = read_label(context.sheet)
    is_named = name.measure or name.sex or name.times or name.says("census", "mortality")
    is_alike = any(are_alike(context, fragment.context) for fragment in read)
    return len(sheets) >= _FEWEST_SHEETS and not (is_named or is_alike)
