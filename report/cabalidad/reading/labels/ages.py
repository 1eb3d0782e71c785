"""Age labels as people write them."""

import math
import re
from datetime import date
from functools import cache, lru_cache
from itertools import pairwise

from cabalidad.common.age_labels import group_label
from cabalidad.reading.labels.dates import from_serial, month_number
from cabalidad.reading.labels.vocabulary import pattern, phrases, plain, tokens

OLDEST = 130
_MISTAKEN_FOR_DATES = {(1, 4), (5, 9), (10, 14), (5, 14), (10, 19), (12, 14)}
_LAST_DAY = 364
_SPELLINGS = [
    (re.compile(spelling), usual)
    for spelling, usual in (
        (r"^\((\d+ ?(?:- ?\d+|\+))\)$", r"\1"),
        (r"(?<=\d) ?-- ?(?=\d)", "-"),
        (r"(?<=\d) +(?:>>|»|〃)$", ""),  # a mark that repeats the word "years" above it
        (r"^\d{1,2}[.)] +(?=\d+ ?\D|[a-z<])", ""),  # a numbered list
        (r"^(\d.*[a-z]{3})\d$|^(\D*\d\d) [1-9]$", r"\1\2"),  # the mark of a footnote
        (r"^y(\d+)t(\d+)$", r"\1-\2"),  # the codes of SDMX
        (r"^y ge(\d+)$", r"\1+"),
        (r"^y lt(\d+)$", r"<\1"),
        (r"(?<=\d) (?:and|y|e|et) (?=under|menos|moins)", "-"),
        (r"(?:and|or|&) above", "+"),
        (r"(?<=\d)-(?=jahrige)", " "),
        (r"^(?:entre|between) (\d+) (?:y|e|et|and) ", r"\1-"),
        (r"^(0?1)/(0?4)$|^(\d?[05])/(\d?[49])$", r"\1\3-\2\4"),
        (r"^- ?(?:de )?(?=[15] [a-z])|^- (?=1$)", "<"),
        (r"(?<=\d) ?- ?(?:ω|w|∞|inf)$", "+"),
    )
]


@lru_cache(maxsize=1 << 16)
def read_age(text: str) -> str | None:
    """Gives the clean label of an age in years: `De 5 a 9 años` is 5-9."""
    if text.isascii() and text.isdigit():
        return str(int(text)) if len(text) < 4 and int(text) <= OLDEST else None
    if len(text) > 90 or not _has_a_number(text):
        return None
    if " / " in text:  # in two languages
        one, _bar, other = text.partition(" / ")
        if (age := read_age(one)) and not one.isdigit() and (read_age(other) == age or not re.search(r"\d", other)):
            return age if read_age(other) or _bare(other) in ("", "+") else None
    if interval := re.fullmatch(r"\[(\d+), ?(\d+|inf)([)\[\]])", plain(text)):  # as R and pandas print them
        text = f"{interval[1]}+" if interval[2] == "inf" else f"{interval[1]}-{int(interval[2]) - (interval[3] != ']')}"
    match = _grammar().fullmatch(_bare(text))
    if not match:
        return None
    if match["most"] or match["at_most"]:
        first, last = 0, float(match["most"] or match["at_most"])
    elif match["under"]:
        first, last = int(match["since"] or 0), float(match["under"]) - 1
    elif match["least"]:
        first, last = int(match["least"]), math.inf
    elif match["above"]:
        # "Más de 84" follows 80-84, and so does "Más de 85".
        first, last = int(match["above"]) + (int(match["above"]) % 5 == 4), math.inf
    else:
        first = int(match["first"])
        last = math.inf if match["open"] else int(match["last"] or first)
    return group_label(first, last) if first <= min(last, OLDEST) and not OLDEST < last < math.inf else None


def age_from_date(text: str) -> str | None:
    """Gives the group that a spreadsheet took for a date: `05-sep`, `oct-14`, `2023-04-01` or a serial number."""
    for pair in _day_month_pairs(plain(text)):
        first, last = sorted(pair)
        if (first, last) in _MISTAKEN_FOR_DATES:
            return f"{first}-{last}"
    return None


@lru_cache(maxsize=1 << 12)
def read_days(text: str) -> str | None:
    """Gives an age within the first year as a clean label in days. Months are taken as twelfths of the year."""
    if not _has_a_number(text):
        return None
    unit = rf"(?: ?({pattern('days')}|{pattern('months')}))"
    under = rf"(?:{pattern('under')}|<) ?"
    words = re.sub(rf"\b{pattern('one')}\b", "1", plain(text)).removeprefix("de ")
    match = re.fullmatch(rf"({under})?(\d+)(?:{unit}? ?(?:-|{pattern('through')}) ?(\d+))?{unit}", words)
    if not match:
        return None

    def start(number: int, word: str) -> int:
        return number * 365 // 12 if re.fullmatch(pattern("months"), word) else number

    first = 0 if match[1] else start(int(match[2]), match[3] or match[5])
    last = start(int(match[2]) if match[1] else int(match[4] or match[2]) + 1, match[5]) - 1
    return group_label(first, min(last, _LAST_DAY)) if first <= last <= _LAST_DAY + 1 else None


def groups_from_starts(starts: set[int]) -> dict[str, str]:
    """Where ages are written 0, 1, 5, 10…, the group that each stands for. Empty if they are single years."""
    edges = sorted(starts)
    later = [age for age in edges if age >= 5]
    if len(later) < 3 or any(age % 5 for age in later):
        return {}
    ends = [*(edge - 1 for edge in edges[1:]), math.inf]
    steps = [after - age for age, after in pairwise(edges)]
    for at in range(1, len(steps)):  # one step wider than its neighbours is a missing row, and stays a gap
        if edges[at - 1] >= 5 and steps[at] > max([steps[at - 1], *steps[at + 1 : at + 2]]):
            ends[at] = edges[at] + steps[at - 1] - 1
    return {str(first): group_label(first, last) for first, last in zip(edges, ends, strict=True)}


def _has_a_number(text: str) -> bool:
    """Most labels are names, which this tells from ages at once."""
    return any(word.isdigit() or word in phrases("one") for word in tokens(text))


def _bare(text: str) -> str:
    """Leaves only numbers and signs: `<` for under, `+` for and over, `>` for more than, `-` for a range."""
    words = re.sub(r"(?<=\d)\.0+$|[. ]+$", "", plain(text)).replace("≥", ">=").replace("≤", "<=")
    words = re.sub(r"(?<=\d)_(?=\d)", "-", words).replace("_", " ").strip("'\"= ")
    words = re.sub(rf"^{pattern('of_which')}:? ", "", words)  # it overlaps another group, and will be left out
    words = re.sub(rf"^{pattern('up_to')} (?=\d)|(?<![a-z]){pattern('and_under')}$", "<=", words)
    if " " not in words and len(re.findall("[a-z]-|-[a-z]", words)) > 1:  # `age-15-to-59`
        words = words.replace("-", " ")
    for spelling, usual in _SPELLINGS:
        words = spelling.sub(usual, words)
    for expression, sign in _signs():
        words = expression.sub(sign, words)
    return "" if re.search(r"\d +\d", words) else re.sub(r"[ ']", "", words)


@cache
def _signs() -> list[tuple[re.Pattern[str], str]]:
    signs = {"more_than": ">", "under": "<", "over": "+", "one": "1", "through": "-", "years": " "}
    return [(re.compile(rf"(?<![a-z]){pattern(concept)}(?![a-z])"), sign) for concept, sign in signs.items()]


@cache
def _grammar() -> re.Pattern[str]:
    age = "[0-9]{1,3}"
    return re.compile(
        rf"(?:(?P<since>{age})-)?<(?P<under>{age})|(?:>=|\+)(?P<least>{age})|>(?P<above>{age})"
        rf"|<=(?P<most>{age})|(?P<at_most>{age})<="
        rf"|(?P<first>{age})(?:(?P<open>-?\++|e\+|ou\+|o\+|et\+)|-(?P<last>{age}))?"
    )


def _day_month_pairs(text: str) -> list[tuple[int, int]]:
    parts = re.split(r"[-/. ]+(?:de )?", re.sub(r"[ t]00:00(:00)?$|\.$", "", text))
    numbers = [
        int(part) if part.isascii() and part.isdigit() and len(part) < 6 else month_number(part) for part in parts
    ]
    known = [number for number in numbers if number]
    if len(known) != len(parts):
        return []
    if len(parts) == 2 and not all(part.isdigit() for part in parts):
        return [(known[0] % 100, known[1] % 100)]
    if len(parts) == 1:
        day: date | None = from_serial(text) if known[0] > 36_000 else None
        known = [day.year, day.month, day.day] if day else []
    if len(known) != 3:
        return []
    year, one, other = known if known[0] > 31 else known[::-1]
    return [(one, other), *([(one * other, year % 100)] if 1 in (one, other) else [])]
