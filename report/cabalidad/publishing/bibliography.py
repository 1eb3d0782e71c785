"""How works are cited in the text, and listed at the end."""

from collections.abc import Iterable, Sequence

from cabalidad.common.text import Message, Text, _, joined, unaccented
from cabalidad.methods.framework.method import Reference
from cabalidad.publishing.document import Bullets, Italic, alone
from cabalidad.publishing.wording import dedup_key, listed

_MOST_AUTHORS_CITED = 3
_NO_DATE = _("n.d.")


def bibliography(references: Iterable[Reference]) -> Bullets:
    """Lists each work once, by author and then by year."""
    return Bullets([entry(work) for work in sorted(set(references), key=_alphabetical)], style="references")


def citation(references: Sequence[Reference]) -> Message:
    """Cites works in the form that goes between brackets: "Brass, 1975; Hill, 1987"."""
    return joined(*(joined(_names(work), _year(work), by=", ") for work in dict.fromkeys(references)), by="; ")


def narrative_citation(work: Reference) -> Text:
    """Cites a work as part of a sentence: "Brass (1975)"."""
    return joined(_names(work), _year_in_brackets(work))


def entry(work: Reference) -> Text:
    """Writes a work's entry in the list of references, with the journal or book in italics."""
    # The space goes inside the italics. WeasyPrint breaks a line after its first word if the text before a tag fills
    # the line and only its last space is left over.
    source = alone(Italic(f" {work.within}" if work.within else f" {work.title}."))
    opening = joined(
        listed(work.authors), joined(_year_in_brackets(work), ".", by=""), work.within and f"{work.title}."
    )
    return joined(joined(opening, source, by=""), work.details and f"{work.details}.")


def _names(work: Reference) -> Text:
    surnames = [name.partition(",")[0] if isinstance(name, str) else name for name in work.authors]
    return _("{first} and others", first=surnames[0]) if len(surnames) > _MOST_AUTHORS_CITED else listed(surnames)


def _year(work: Reference) -> Message:
    return str(work.year) if work.year else _NO_DATE


def _year_in_brackets(work: Reference) -> Text:
    return joined("(", _year(work), ")", by="")


def _alphabetical(work: Reference) -> tuple[list[str], int, str]:
    return [unaccented(dedup_key(name)).casefold() for name in work.authors], work.year or 0, work.title
