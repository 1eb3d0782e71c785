"""Loads the words of words.toml, and tells what a heading says in them."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from cabalidad.common.text import unaccented
from cabalidad.reading.labels.vocabulary import plain

_CAMEL_CASE = re.compile(r"(?<=[a-zñ])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+")


@lru_cache(maxsize=1 << 14)
def heading_key(heading: str) -> str:
    """Gives a key that is the same whatever the heading's case, accents, spaces and underscores."""
    return "".join(_WORD.findall(unaccented(heading).casefold()))


def words_of(heading: str) -> list[str]:
    return _WORD.findall(unaccented(_CAMEL_CASE.sub(" ", heading)).casefold())


@lru_cache(maxsize=1 << 14)
def concepts_of(heading: str) -> frozenset[str]:
    """Gives the concepts that a heading's words stand for, or none if any word is strange."""
    said: set[str] = set()
    for word in words_of(heading):
        if not (concepts := _concepts_of_word(word)):
            return frozenset()
        said.update(concepts)
    return frozenset(said - {"filler"})


def concepts_mentioned(heading: str) -> set[str]:
    """Gives the concepts of the words that are known, however many others the heading has."""
    return {concept for word in words_of(heading) for concept in _concepts_of_word(word)}


def is_padding(word: str) -> bool:
    return _index().get(word) in (["filler"], ["number"])


@cache
def role_patterns() -> dict[str, list[frozenset[str]]]:
    return {role: [frozenset(pattern.split()) for pattern in own] for role, own in _words()["roles"].items()}


@cache
def listed(name: str) -> frozenset[str]:
    return frozenset(_phrases(_words()["lists"][name]))


@cache
def units() -> dict[str, str]:
    """Maps each spelling of a unit of time to its English name."""
    return {spelling: unit for unit, spellings in _words()["units"].items() for spelling in _phrases(spellings)}


def _concepts_of_word(word: str) -> list[str]:
    """Gives the concepts of one word. Two words may be written as one: FECHADEF, Geburtsdatum."""
    index = _index()
    if word in index:
        return index[word]
    cuts = (at for at in range(2, len(word) - 2) if word[:at] in index and word[at:] in index)
    return next(([*index[word[:at]], *index[word[at:]]] for at in cuts), [])


@cache
def _index() -> dict[str, list[str]]:
    index = {word: [concept] for concept, words in _words()["concepts"].items() for word in _phrases(words)}
    return index | {word: concepts.split() for word, concepts in _words()["short"].items()}


def _phrases(text: str) -> list[str]:
    return [plain(phrase) for phrase in text.split(",")]


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "words.toml").read_text(encoding="utf-8"))
