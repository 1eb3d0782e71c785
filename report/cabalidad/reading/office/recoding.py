"""Rewrites as labels what a sheet gives in codes: ages in two columns, 999 for unknown, sexes with a legend."""

import math
import re
from contextlib import suppress
from functools import lru_cache
from itertools import chain, filterfalse, pairwise

from cabalidad.common.age_labels import bounds, group_label
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.ages import OLDEST, read_age
from cabalidad.reading.labels.dates import When, is_year
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.labels.vocabulary import accented_words, folded, pattern, phrases, plain
from cabalidad.reading.read_context import ReadContext

_LEGEND = re.compile(r"\b(\d) ?[=:] ?([^\W\d]+)")
_PART_OF_YEAR = re.compile(
    r"(?P<year>(?:19|20)[0-9]{2})"
    r"(?:[- ]?[QT](?P<quarter>[1-4])|[- ]?M(?P<month>0[1-9]|1[0-2])|-(?P<number>[1-9]|1[0-2]))",
    re.I,
)
_MARKED_YEAR = re.compile(r"(?:1[7-9]|20)[0-9]{2}[0-9]{1,2}(?:,[0-9]{1,2})*\)?")
_NAMED_DAYS = {"early_neonatal": "0-6", "late_neonatal": "7-27", "neonatal": "0-27", "postneonatal": "28-364"}
_NO_UPPER_AGE = 110
"""A last group that is said to end here or later is open."""


def mend_words(rows: list[list[str]], context: ReadContext) -> None:
    """Undoes `Hom-⏎bres`, `T O T A L`, and the `aÃ±os` of UTF-8 text once opened as Windows-1252."""
    mended = {}
    for text in _texts(rows):
        new = re.sub(r"(?<=[^\W\d])- ?\r?\n(?=[^\W\d])", "", text)
        if re.fullmatch(r"(?:[^\W\d] +){3,}[^\W\d]", new):
            new = re.sub(r"(?<! ) ", "", new)
        if re.search("[ÃÂ][^\x00-\x7f]", new):
            with suppress(UnicodeError):
                new = new.encode("cp1252").decode()
                context.note("encoding", _("Accents that an earlier conversion had garbled were restored."))
        if "\ufffd" in new:
            new = re.sub(r"[\w\ufffd]+", lambda word: _with_lost_letters(word[0]), new)
        if new != text:
            mended[text] = new
    _replace(rows, mended)


def join_age_bounds(rows: list[list[str]], context: ReadContext) -> None:
    """`5 | 9`, `5 | a | 9`, `5 | 10` and `5 | 5` (a width) become `5-9`. Each group must end where the next begins."""
    width = len(rows[0])
    for at in range(width - 1):
        aged = [row for row in rows if len(row[at]) < 4 and _whole(row[at]) is not None]
        if len(aged) < 3:
            continue
        has_link = at + 2 < width and sum(_says("through", row[at + 1]) or row[at + 1] == "-" for row in aged) > 1
        other = at + 1 + has_link
        is_last = not any(is_number(text) for text in aged[0][other + 1 :])  # then "n" is the count
        is_width = not is_last and any(_says("width", row[other]) for row in rows[:60])
        ends = _ends([(int(row[at]), row[other]) for row in aged], is_width)
        if not ends or not any(_heads_ages(text) for row in rows[:60] for text in row[at : other + 1]):
            continue
        for row in rows:
            _join_words(row, at, other)
        for row, last in zip(aged, ends, strict=True):
            row[at : other + 1] = [group_label(int(row[at]), last), *[""] * (other - at)]
        seen = _(
            "Each age group was read from two columns, {one} and {other}.",
            one=column_letter(at),
            other=column_letter(other),
        )
        context.note("ages_assumed", seen)


def spell_out_times(rows: list[list[str]]) -> None:
    """Quarters and months in a series, such as `1991Q1`, `2020M01` or `2020-1`, become their first and last days.

    A single one is left to be asked about, as it may be of a fiscal year.
    """
    codes = {text: match for text in _texts(rows) if len(text) < 9 and (match := _PART_OF_YEAR.fullmatch(text))}
    if sum(len(text) == 6 and match["number"] is not None for text, match in codes.items()) < 7:
        codes = {text: match for text, match in codes.items() if not match["number"]}  # `2010-11` may be two years
    spans = {}
    for text, match in codes.items() if len(codes) > 2 else ():
        month = match["month"] or match["number"]
        year, last = int(match["year"]), int(month or 3 * int(match["quarter"]))
        spans[text] = When(When.month(year, last if month else last - 2).start, When.month(year, last).end).label
    _replace(rows, spans)


def spell_out_infant_ages(rows: list[list[str]]) -> None:
    """Names such as `Neonatal precoz` become days, in a column that divides the whole first year by them."""
    words = re.compile(f"{pattern('mortality')}|{pattern('deaths')}")
    for at in range(min(len(rows[0]), 6)):
        names = {row[at]: words.sub("", plain(row[at])).strip() for row in rows[:500] if "natal" in row[at].lower()}
        days = {text: own for text in names for concept, own in _NAMED_DAYS.items() if names[text] in phrases(concept)}
        for row in rows if {"0-6", "28-364"} <= set(days.values()) else []:
            row[at] = f"{days[row[at]]} days" if row[at] in days else row[at]


def drop_marks_of_years(rows: list[list[str]]) -> None:
    """Between 1980 and 1982, `19813` is 1981 with the mark of a footnote, which was raised on the page."""
    down = ([(row, at) for row in rows] for at in range(min(len(rows[0]), 3)))
    across = ([(row, at) for at in range(len(row))] for row in rows[:20])
    for line in chain(down, across):
        cells = [(row, at) for row, at in line if _MARKED_YEAR.fullmatch(row[at]) or row[at].isdecimal()]
        if sum(is_year(row[at]) for row, at in cells[:200]) < max(0.7 * len(cells[:200]), 3):
            continue
        years = {int(row[at]) for row, at in cells if is_year(row[at])}
        for row, at in (*cells, *reversed(cells)):  # a run of marked years is known from either end
            if (
                _MARKED_YEAR.fullmatch(row[at])
                and (year := int(row[at][:4])) not in years
                and years & {year - 1, year + 1}
            ):
                row[at] = str(year)
                years.add(year)


def name_unknown_ages(rows: list[list[str]], at: int, context: ReadContext) -> None:
    """999 is no age, and neither is a lone 99 inside the open group."""
    texts = {row[at] for row in rows}
    groups = list(filter(None, (bounds(read_age(text) or "") for text in texts)))
    opens_earlier = any(first < 99 and math.isinf(last) for first, last in groups)
    codes = {"999"} | ({"99"} if opens_earlier and not texts & {"96", "97", "98"} else set())
    for code in sorted(codes & texts):
        for row in rows:
            row[at] = UNKNOWN if row[at] == code else row[at]
        context.note("label_assumed", _("The age {code} was read as the code for an unknown age.", code=code))


def close_dashed_ends(rows: list[list[str]], at: int) -> None:
    """`12-` is 12 and under before the other ages, and `85-` is 85 and over after them."""
    texts = {row[at] for row in rows}
    dashed = {text: int(text[:-1]) for text in texts if text.endswith("-") and _whole(text[:-1].strip()) is not None}
    groups = [group for text in texts if dashed and (group := bounds(read_age(text) or ""))]
    new = {text: f"0-{age}" for text, age in dashed.items() if groups and age + 1 == min(groups)[0]}
    new |= {text: f"{age}+" for text, age in dashed.items() if groups and age - 1 == max(groups)[1]}
    for row in rows if new else []:
        row[at] = new.get(row[at], row[at])


def settle_shared_bounds(rows: list[list[str]], at: int, context: ReadContext) -> None:
    """Where a group ends at the age that starts the next: `0-1, 1-5, 5-10`, and `26-30` before `Más de 30`."""
    groups = {text: group for text in {row[at] for row in rows} if (group := bounds(read_age(text) or ""))}
    firsts, lasts = ({group[end] for group in groups.values()} for end in (0, 1))
    closed = {text: (first, last) for text, (first, last) in groups.items() if first < last < math.inf}
    shared = {text for text, (_first, last) in closed.items() if last in firsts and last + 1 not in firsts}
    if len(shared) < max(3, len(closed) - 1):
        shared = {text for text in shared if closed[text] == (0, 1)}
        new = {
            text: f"{first + 1}+"
            for text, (first, last) in groups.items()
            if math.isinf(last) and first in lasts and re.match(rf">(?!=)|{pattern('more_than')} {first}", plain(text))
        }
    else:
        shared, new = set(closed), {}
    new |= {text: group_label(closed[text][0], closed[text][1] - 1) for text in shared}
    if new:
        for row in rows:
            row[at] = new.get(row[at], row[at])
        shown = "; ".join(f"{text} → {new[text]}" for text in sorted(new, key=lambda text: (groups[text], text))[:4])
        seen = _("An age that ends one group and starts the next was given to only one: {groups}.", groups=shown)
        context.note("ages_assumed", seen)


def apply_sex_legend(rows: list[list[str]], context: ReadContext) -> None:
    """Applies a legend such as `1 = hombre, 2 = mujer`, from the column's heading or from a note."""
    legend = {
        code: word
        for row in (*rows[:40], *rows[-20:])
        for text in row
        for code, word in _LEGEND.findall(text)
        if read_label(word).sex or read_label(word).is_unknown or read_label(word).is_total
    }
    if sum(bool(read_label(word).sex) for word in legend.values()) < 2:
        return
    for number, row in enumerate(rows[:40]):
        for at, text in enumerate(row):
            name = _LEGEND.sub("", text).strip(" ,;:()[]")
            if read_label(name).concepts == {"sex"} and sum(map(bool, row)) > 1:
                row[at] = name
                for below in rows[number + 1 :]:
                    below[at] = below[at] if below[at] in context.settings.labels else legend.get(below[at], below[at])
                context.note("label_assumed", _("The codes of the sexes were read by the table's own legend."))


@lru_cache(maxsize=1 << 10)
def _with_lost_letters(word: str) -> str:
    """Gives the known word that `a�os` was, before some program lost its accented letters."""
    if "\ufffd" not in word or len(word) < 3:
        return word
    shape = re.compile(re.escape(word.casefold()).replace("\ufffd", "[à-ÿ]"))
    known = {plain(known) for known in accented_words() if shape.fullmatch(known)}
    return known.pop() if len(known) == 1 else word


def _texts(rows: list[list[str]]) -> set[str]:
    return set(filterfalse(str.isdigit, chain.from_iterable(rows)))


def _replace(rows: list[list[str]], new: dict[str, str]) -> None:
    for row in rows if new else []:
        row[:] = [new.get(text, text) for text in row]


def _whole(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 4 and int(text) <= OLDEST else None


def _says(concept: str, text: str) -> bool:
    return len(text) < 25 and bool(re.fullmatch(rf"(?:{pattern('age')} ?)?{pattern(concept)}", folded(text)))


def _heads_ages(text: str) -> bool:
    return _says("lower_bound", text) or _says("upper_bound", text) or read_label(text).says("age")


def _ends(pairs: list[tuple[int, str]], is_width: bool) -> list[float]:
    """Gives the last age of each group, or nothing if the second column holds something else, such as counts."""
    starts = sorted({first for first, _text in pairs})
    following = dict(pairwise(starts))
    stated = {(first, int(text)) for first, text in pairs if first in following and _whole(text) is not None}
    slack = {following[first] - number - first * is_width for first, number in stated}
    others = [text for first, text in pairs if first in following and is_number(text) and _whole(text) is None]
    # A missing row leaves a wider slack, and must stay a gap.
    least = min(slack, default=-1)
    fitting = sum(following[first] - number - first * is_width == least for first, number in stated)
    if others or least not in (0, 1) or fitting < max(2, 0.8 * len(stated)) or len(stated) * 2 < len(following):
        return []
    ends: list[float] = []
    for first, text in pairs:
        number = _whole(text)
        last = math.inf if number is None else number + first * is_width + least - 1
        if first in following:
            ends.append(first if number is None else last)
        else:
            ends.append(math.inf if last >= _NO_UPPER_AGE or (last == 99 and first < 90) or last < first else last)
    return ends if all(first <= last for (first, _text), last in zip(pairs, ends, strict=True)) else []


def _join_words(row: list[str], at: int, other: int) -> None:
    if _whole(row[at]) is not None:
        return
    texts = [text for text in row[at : other + 1] if text]
    if any(_says(concept, text) for text in texts for concept in ("lower_bound", "upper_bound", "width")):
        row[at : other + 1] = ["age", *[""] * (other - at)]
    elif texts and (len(texts) == 1 or read_age(" ".join(texts)) or len(set(map(plain, texts))) == 1):
        row[at : other + 1] = [read_age(" ".join(texts)) or texts[0], *[""] * (other - at)]
