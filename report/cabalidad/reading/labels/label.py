"""Everything that one heading, row label or title says."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from cabalidad.common.tables import SEXES, UNKNOWN
from cabalidad.reading.labels.ages import read_age, read_days
from cabalidad.reading.labels.dates import Order, When, split_yearless_day, times_in
from cabalidad.reading.labels.vocabulary import concepts_in, pattern, phrases, plain, tokens, unmarked
from cabalidad.reading.read_context import ReadContext

TOTAL, SUBTOTAL = "total", "subtotal"
IN_DAYS = "days "
"""Begins the label of an age within the first year."""
LETTER_M = "m"
"""Mujeres or males: see sexes.py."""
MEASURES = (
    *("children_surviving", "children_dead", "children_born", "mother_alive", "mother_dead", "father_alive"),
    *("father_dead", "respondents", "net_migrants", "deaths", "births", "population"),
)
"""Of two in one label the earlier is what is counted: `Defunciones de la población`."""
TABLE_OF_MEASURE = {"population": "population", "deaths": "deaths", "births": "births", "net_migrants": "migration"}
OFFICE_KINDS = frozenset(TABLE_OF_MEASURE.values())
"""The tables whose further columns, such as a cause or a nationality, the general reader can sum over."""
_BESIDE_AGES = (*SEXES, TOTAL, SUBTOTAL, UNKNOWN, *MEASURES)
_THOUSANDS = re.compile(
    r"\((?:in )?(?:['’]?000'?s?|mil)\)|(?<!\d)['’]000s?\b"
    r"|(?:\b[x×] ?|×|\(|: |\b(?:in|en|em) )1[ .,]?000(?:s\b|(?=\)|$|, | p[eo]| ha| in))",
    re.I,
)
_TEN_THOUSANDS = re.compile(r"(?:\(|: ?|\b(?:in|en|em|x) )10[ .,]?000(?:s\b|\)|$| p[eo])", re.I)
_CAMEL_CASE = re.compile(r"(?<=[A-Za-z][a-z]{2})(?=[A-Z][A-Za-z])")
_SEX_AND_AGE = re.compile(
    r"(?:(?P<sex>[FMHT])|p|pob|pop)_?(?:TL|Total|(?P<first>\d{1,3})(?:[_a](?P<last>\d\d?)|_?(?:plus|y?_?mas|\+)))(?:_(?P<its_sex>[FMH]))?",
    re.I,
)
"""Columns such as `F_00_04`, `M_80Plus` and `T_TL` of the humanitarian data sets, and `P_0A4_F` of census files."""
_NUMBERED = re.compile(r"\d{1,2}[._)] ?(\S.*[^\W\d_].*)")
"""A label after its code: `3.20 a 24`, `99_Sin especificar`."""
_LETTERS = {"m": LETTER_M, "h": "male", "v": "male", "f": "female", "w": "female", "t": "both", "mf": "both"}


@dataclass(frozen=True)
class Label:
    text: str
    concepts: frozenset[str] = frozenset()
    age: str | None = None
    sex: str | None = None
    times: tuple[When, ...] = ()
    rest: str = ""
    """What is not understood, as typed: the name of a place, perhaps."""
    day: tuple[int, int] | None = None
    """The month and the day of each year on which a population is counted, as in `Population 31 Dec`."""

    def says(self, *concepts: str) -> bool:
        return not self.concepts.isdisjoint(concepts)

    @property
    def measure(self) -> str | None:
        return next((name for name in MEASURES if name in self.concepts), None)

    @property
    def when(self) -> When | None:
        return self.times[0] if len(self.times) == 1 else None

    @property
    def is_total(self) -> bool:
        return self.says(TOTAL, SUBTOTAL) and not (self.age or self.sex or self.times or self.rest)

    @property
    def is_filler(self) -> bool:
        """Tells whether the label has only words that add nothing, such as `Number` or `Value`."""
        return self.concepts == {"filler"} and not self.rest

    @property
    def is_unknown(self) -> bool:
        """Tells whether the label says only "unknown". Its neighbours tell what it is that is unknown."""
        return self.says(UNKNOWN) and not (self.age or self.sex or self.rest)


def read_label(text: str, order: Order = "day_first") -> Label:
    return _read_label(text, order)  # the cache would keep calls with and without `order` apart


@lru_cache(maxsize=1 << 16)
def _read_label(text: str, order: Order) -> Label:
    age = _any_age(text)
    if age:
        return Label(text, age=age)
    if text.isascii() and text.isdigit() and len(text) != 4:
        return Label(text, rest=text)
    if letter := _LETTERS.get(plain(text).strip(". ")):
        return Label(text, sex=letter)
    if len(text) == 2 and text.isupper() and text != "NO" and plain(text) in phrases("filler"):
        return Label(text, rest=text)  # the code of an area, such as AL or TO
    if coded := _SEX_AND_AGE.fullmatch(text):
        age = read_age(coded["first"] + (f"-{coded['last']}" if coded["last"] else "+")) if coded["first"] else None
        if age or not coded["first"]:
            initial = (coded["sex"] or coded["its_sex"] or "t").lower()
            return Label(text, frozenset(["pyramid", *([] if age else [TOTAL])]), age, _LETTERS[initial])
    if numbered := _NUMBERED.fullmatch(text):
        bare = read_label(numbered[1], order)
        if bare.is_unknown or (bare.age and re.search(r"\d\D+\d|\d\D+\s\D|^\D", numbered[1])):
            return replace(bare, text=text)
    times, left = times_in(_THOUSANDS.sub(" thousands ", _CAMEL_CASE.sub(" ", text[:400])), order)
    day, left = split_yearless_day(left) if _dates_a_population(left) else (None, left)
    words = tokens(left)
    found = list(concepts_in(words))
    concepts = frozenset(concept for concept, _start, _end in found if concept)
    strange = [word for concept, start, end in found if concept in (None, "category") for word in words[start:end]]
    sexes = [sex for sex in SEXES if sex in concepts]
    sex = sexes[0] if len(sexes) == 1 else "both" if sexes else None
    known = bool(sex or times or concepts & {TOTAL, *MEASURES})
    is_count = concepts == {"filler"} and "_" in text  # N_h
    if (known or is_count) and not sex and len(strange) == 1 and strange[0] in _LETTERS:
        sex, strange = _LETTERS[strange[0]], []
    if concepts & {UNKNOWN, TOTAL} and strange == [text[-1]] and re.search(r"[^\W\d]\d$", text):
        strange = []  # the mark of a footnote: "No especificado1"
    if sex and len(strange) == 1 and re.match(rf"{strange[0]}(?:[.)]| ?[-=:]) ?[^\W\d]", text) and len(strange[0]) == 1:
        strange = []  # "1. Hombre"
    if strange and (known or UNKNOWN in concepts) and "caption" not in concepts:
        age = _age_within(left, [words[start:end] for concept, start, end in found if concept in _BESIDE_AGES])
        strange = [] if age else strange
    if UNKNOWN in concepts and not strange and not age:
        age, sex = UNKNOWN if "age" in concepts else None, UNKNOWN if "sex" in concepts and not sex else sex
    rest = "" if not strange else _as_typed(text, strange) if known else unmarked(text)
    return Label(text, concepts, age, sex, times, rest, day)


def name_each_sex(texts: Iterable[str]) -> bool:
    return {"female", "male"} <= {read_label(text).sex for text in texts}


def stated_unit(labels: Iterable[Label]) -> float:
    for label in labels:
        if not label.says("derived") and _TEN_THOUSANDS.search(label.text):
            return 10_000
        if not label.says("derived") or says_in_thousands(label.text):
            if label.says("thousands"):
                return 1000
            if label.says("hundreds"):
                return 100
            if label.says("millions"):
                return 1_000_000
    return 1


def says_in_thousands(text: str) -> bool:
    return bool(re.search(rf"\b(?:en|in|em) {pattern('thousands')}", plain(text)))


def relabelled_age(text: str, context: ReadContext) -> str:
    """Gives the age that `labels` gives to this text. In `{ 1 = "male", 9 = "unknown" }` neither number is an age."""
    codes_sexes = any(code.isdigit() and read_label(meaning).sex for code, meaning in context.settings.labels.items())

    def fits(meaning: str) -> bool:
        return not text.isdigit() or bool(read_label(meaning).age) or not (codes_sexes and len(text) == 1)

    return context.relabelled(text, lambda meaning: fits(meaning) and not read_label(meaning).sex)


def _dates_a_population(words: str) -> bool:
    return bool(re.search("[0-9]", words) and re.search(rf"\b{pattern('population')}\b", words))


def _any_age(text: str) -> str | None:
    if years := read_age(text):
        return years
    if len(text) < 25 and plain(text) in phrases("first_year"):
        return "0"
    days = read_days(text) if len(text) < 40 and re.search("[djm]", text, re.I) else None
    return days and IN_DAYS + days


def _age_within(text: str, understood: list[list[str]]) -> str | None:
    """Gives the age of `Hombres_0`, `Total 0-14` or `Mujeres de 15 a 19 años`."""
    for phrase in understood:
        text = re.sub(r"(?<![a-z])" + r"[\W_]+".join(phrase) + r"(?![a-z])", " ", text, count=1)
    text = re.sub(r"(?<=\d)_(?=\d)", "-", text)
    parts = [part for part in text.split(";") if not all(word in phrases("filler") for word in tokens(part))]
    return read_age(";".join(parts).strip(" _.,:;-()"))


def _as_typed(text: str, strange: list[str]) -> str:
    fragments = list(re.finditer(r"[^\W\d_]+|\d+", text))
    inside = [fragment for fragment in fragments if plain(fragment[0]) in strange]
    return text[inside[0].start() : inside[-1].end()] if inside else " ".join(strange)
