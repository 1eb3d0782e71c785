"""The words of words.toml, and text made plain enough to look up in them."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from importlib.resources import files

from cabalidad.common.text import unaccented

_MARKS = str.maketrans({**dict.fromkeys("‐‑‒–—―−", "-"), **dict.fromkeys("’‘´`", "'"), "º": " ", "°": " ", "ª": " "})
_RAISED = re.compile("[¹²³⁰⁴-⁹ᵃ-ᵛ†‡]+/?")
_FOOTNOTE = re.compile(r"(?:\s*\*+|\s+(?:[a-z]|\d)/|(?<=\d)[a-z]/|\s*[(\[](?:[a-z*]|\d)[)\]]|\s+/(?:[a-z]|\d))+$", re.I)
_FOOTNOTE_SIGNS = frozenset("*/)]")
_TOKEN = re.compile(r"[a-z]+|\d+|[^\W\d_]+|[%‰]")
_PARTS = (
    *("under", "over", "more_than", "through", "one", "years", "days", "months", "month_names", "lower_bound"),
    *("upper_bound", "width", "mother", "father", "alive", "dead", "yes", "no", "children", "some_women"),
    *(
        "half_year",
        "up_to",
        "not_available",
        "by",
        "metadata",
        "number_words",
        "and_under",
        "early_neonatal",
        "late_neonatal",
        "neonatal",
        "postneonatal",
        "quarter",
        "ordinals",
        "weekdays",
        "place_names",
        "first_year",
        "mean",
        "since",
        "filter",
        "everyone",
        "childless",
        "others",
        "variant",
        "of_which",
        "contents",
    ),
)
"""Words that mean something only in an age, a date or a heading on kin."""


def unmarked(text: str) -> str:
    """Takes off the footnote mark at the end: `2010 a/`, `Total (1)`, `85+*`."""
    if text.isascii() and _FOOTNOTE_SIGNS.isdisjoint(text):
        return text.strip() or text
    return _FOOTNOTE.sub("", _RAISED.sub("", text)).strip() or text


@lru_cache(maxsize=1 << 16)
def plain(text: str) -> str:
    """In lower case, without accents or a footnote mark, and with one kind of dash and of space."""
    letters = unmarked(text).translate(_MARKS).casefold()
    return " ".join((letters if letters.isascii() else unaccented(letters)).split())


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(plain(text))


def folded(text: str) -> str:
    """Gives a key that is the same for any two spellings of one name."""
    return " ".join(tokens(text))


@cache
def vocabulary() -> dict[str, dict[str, list[str]]]:
    """Gives the phrases of each concept, by language."""
    concepts = tomllib.loads(_words_file())
    return {
        concept: {code: [plain(phrase) for phrase in phrases.split(",")] for code, phrases in languages.items()}
        for concept, languages in concepts.items()
    }


@cache
def phrases(concept: str) -> frozenset[str]:
    return frozenset(phrase for listed in vocabulary()[concept].values() for phrase in listed)


@cache
def accented_words() -> frozenset[str]:
    return frozenset(word for word in re.findall(r"\w+", _words_file()) if not word.isascii())


@cache
def pattern(concept: str) -> str:
    """Gives a regular expression for any of the concept's phrases in plain text."""
    return "(?:" + "|".join(map(re.escape, sorted(phrases(concept), key=lambda text: (-len(text), text)))) + ")"


def concepts_in(words: Sequence[str]) -> Iterator[tuple[str | None, int, int]]:
    """Cuts the words into the longest known phrases: concept (None for a strange word), start and end."""
    index, start = _index(), 0
    while start < len(words):
        ends = range(min(start + 6, len(words)), start, -1)
        end = next((end for end in ends if tuple(words[start:end]) in index), start + 1)
        yield index.get(tuple(words[start:end])), start, end
        start = end


def is_romance(texts: Iterable[str]) -> bool:
    """Tells whether the labels are in Spanish, Portuguese or French rather than English."""
    english, others = _telling_words()
    words = {word for text in texts for word in tokens(text)}
    return len(words & others) > len(words & english)


def _words_file() -> str:
    return (files(__package__) / "words.toml").read_text(encoding="utf-8")


@cache
def _index() -> dict[tuple[str, ...], str]:
    index: dict[tuple[str, ...], str] = {("%",): "derived", ("‰",): "derived"}
    for concept in vocabulary():
        if concept not in _PARTS:
            for phrase in phrases(concept):
                index.setdefault(tuple(tokens(phrase)), concept)
    return index


@cache
def _telling_words() -> tuple[set[str], set[str]]:
    english: set[str] = set()
    others: set[str] = set()
    for languages in vocabulary().values():
        for code, listed in languages.items():
            (english if code == "en" else others).update(word for phrase in listed for word in tokens(phrase))
    return {word for word in english - others if len(word) > 2}, {word for word in others - english if len(word) > 2}
