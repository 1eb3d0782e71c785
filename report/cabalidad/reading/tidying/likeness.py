"""Tells whether two sheets are one table, as for two provinces or two years, or two different tables."""

from itertools import takewhile

from cabalidad.reading.labels.dates import is_year
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.labels.vocabulary import tokens
from cabalidad.reading.read_context import ReadContext

_ALIKE = 0.6
"""Two sheets are one table if they share this much of their titles and of their headings."""


def are_alike(one: ReadContext, other: ReadContext) -> bool:
    """One title may be longer than the other, by a year or by the name of a province."""
    (title, headings), (other_title, other_headings) = _words_above(one), _words_above(other)
    has_title = len(title & other_title) >= _ALIKE * min(len(title), len(other_title))
    return has_title and len(headings & other_headings) >= _ALIKE * max(len(headings), len(other_headings))


def _words_above(context: ReadContext) -> tuple[set[str], set[str]]:
    """Gives the words of the titles, which stand alone on their rows, and the headings above the first counts."""
    above = takewhile(_has_no_counts, context.ledger.rows[:30])
    rows = [[text for text in row if text and not is_number(text)] for row in above]
    titles = {word for row in rows if len(row) == 1 for word in tokens(row[0]) if len(word) > 2 and word.isalpha()}
    return titles, {text for row in rows if len(row) > 1 for text in row}


def _has_no_counts(row: list[str]) -> bool:
    """The first cell may be the number of the table."""
    return all(is_year(text) for text in list(filter(None, row))[1:] if is_number(text))
