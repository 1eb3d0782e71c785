"""Whether a list of labels looks like places, or like kinds of people or events."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from cabalidad.reading.labels.dates import month_number
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.vocabulary import concepts_in, folded, pattern, phrases, tokens

LAST_WEEK = "53"
"""Most years do not have it."""
_NUMBERING = re.compile(r"\d+|[a-z]|[ivxl]+")


def are_categories(names: Sequence[str]) -> bool:
    labels = [read_label(name) for name in names]
    known = sum(label.says("category", "unknown") or _is_the_rest(label.text) for label in labels)
    return any(label.says("category") for label in labels) and known * 2 >= len(labels)


def are_levels(names: Sequence[str]) -> bool:
    """Tells whether the labels say what kind of area each row is of, as `Country`, `Region` and `District` do."""
    bare = sum(label.says("area") and not label.rest for label in map(read_label, names))
    return len(names) < 12 and (bare > 1 or bare * 2 >= len(names) > 0)


def names_a_variant(text: str) -> bool:
    return not phrases("variant").isdisjoint(tokens(text))


def are_variants(names: Sequence[str]) -> bool:
    """Tells whether the labels are those of several estimates of the same people, such as `Low` and `High`."""
    return _share(names, lambda name: names_a_variant(name) and len(tokens(name)) < 3) > 0.6


def is_within_another(name: str) -> bool:
    return bool(re.match(rf"{pattern('of_which')}\b", folded(name)))


def are_town_and_country(names: Sequence[str]) -> bool:
    """These make up the whole, which cannot be known of other categories."""
    words = [folded(name) for name in names]
    return any("urb" in text for text in words) and any("rural" in text for text in words) and len(names) < 4


def are_all_months(names: Sequence[str]) -> bool:
    known = [name for name in names if not read_label(name).is_unknown]
    return len(known) == 12 and {month_number(folded(name)) for name in known} == set(range(1, 13))


def are_all_weeks(names: Sequence[str]) -> bool:
    return set(names) - {LAST_WEEK} == set(map(str, range(1, 53)))


def are_names(names: Sequence[str]) -> bool:
    """Codes, ranges such as `2500 a 2999`, and numbered series such as `Cap I, Cap II` are no names."""
    stems = {" ".join(word for word in tokens(name) if not _NUMBERING.fullmatch(word)) for name in names}
    if len(stems) * 2 <= len(names):
        return False
    return _share(names, lambda name: re.match(r"(?:\w*\d\w*[ -]+)?[^\W\d_]{2}\D*(?:\(\d+\)|\d/)?$", name)) >= 0.7


def are_places(names: Sequence[str]) -> bool:
    """Tells whether words such as `Provincia`, `Norte` or `San`, or the names of countries, are common among them."""
    telling = re.compile(rf"\b(?:{pattern('area')}|{pattern('place_names')})\b")
    if _share(names, lambda name: telling.search(folded(name))) >= 0.5:
        return True
    return are_countries(names)


def are_countries(names: Sequence[str]) -> bool:
    return are_names(names) and _share(names, lambda name: folded(name) in _countries()) >= 0.5


def _is_the_rest(name: str) -> bool:
    return not phrases("others").isdisjoint(tokens(name)[:1])


def _share(names: Sequence[str], test: Callable[[str], object]) -> float:
    known = [name for name in names if not read_label(name).is_unknown]
    return sum(bool(test(name)) for name in known) / max(len(known), 1)


@cache
def _countries() -> set[str]:
    from babel import Locale

    return {folded(str(name)) for tag in ("en", "es", "pt", "fr") for name in Locale(tag).territories.values()}


def are_of_two_levels(one: str, other: str) -> bool:
    """`State - Alta` and `District - Alta` are of two levels, as are the codes `04` and `0401`."""
    if one.isdigit() and other.isdigit():
        return len(other) >= len(one) + 2 and other.startswith(one)
    levels = [
        {" ".join(words[start:end]) for concept, start, end in concepts_in(words) if concept == "area"}
        for words in (tokens(one), tokens(other))
    ]
    return all(levels) and levels[0] != levels[1]
