"""What the titles and notes of a table say, and the names of its sheet and its file."""

import re
from dataclasses import dataclass
from itertools import pairwise

from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.dates import When, yearless_day
from cabalidad.reading.labels.label import LETTER_M, Label, read_label
from cabalidad.reading.labels.vocabulary import concepts_in, pattern, phrases, plain, tokens
from cabalidad.reading.office.facets import named_area
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt

_SUBJECTS = {"mortality": "deaths", "census": "population", "pyramid": "population"}
_DAYS_IN_WORDS = {"mid_year": (7, 1), "year_start": (1, 1), "year_end": (12, 31)}


@dataclass(frozen=True)
class Titles:
    lines: list[Label]
    """Above the table, and over all its columns."""
    notes: list[Label]
    sheet: Label
    file: Label
    cover: Label
    """The title of the whole publication."""

    def says(self, *concepts: str) -> bool:
        return any(label.says(*concepts) for label in self.lines)

    @property
    def measure(self) -> str | None:
        for labels in (self.lines, [self.sheet], [self.file]):
            if named := [label for label in labels if label.measure]:
                for narrower in (("caption",), ("age", "sex")):
                    named = [label for label in named if label.says(*narrower)] or named
                measures = {
                    label.measure for label in named if not label.says("census") or label.measure != "population"
                }
                two_events = any(label.measure == "deaths" and label.says("births") for label in named)
                if two_events or len(measures) > 1 or (measures == {"population"} and named[-1].says("mortality")):
                    return None
                return measures.pop() if measures else "population"
        return None

    @property
    def subject(self) -> str | None:
        """Tells what a table of mortality, of a census, of mothers or of one day in each year counts by default."""
        everywhere = [*self.lines, self.sheet, self.file, *self.notes]
        if any(label.says("deaths", "births") for label in self.notes) and not self.says("mortality"):
            return None
        if any(map(is_of_mothers, self.lines)) and not self.says("mortality", "census"):
            return "births"
        if any(label.says("natality") for label in (*self.lines, self.sheet, self.file) if len(tokens(label.text)) < 6):
            return None if self.says("mortality", "census") else "births"
        if self.each_year and not self.says("mortality"):
            return "population"
        named = (measure for subject, measure in _SUBJECTS.items() if any(label.says(subject) for label in everywhere))
        return next(named, "population" if self.cover.says("census") or self.cover.measure == "population" else None)

    @property
    def sex(self) -> str | None:
        for labels in (self.lines, [self.sheet], [self.file]):
            if sexes := {label.sex for label in labels if label.sex and label.sex != LETTER_M}:
                return sexes.pop() if len(sexes) == 1 else "both"
        return None

    @property
    def area(self) -> str:
        return next(filter(None, (named_area(label.text) for label in self.lines)), "")

    @property
    def caption(self) -> str:
        """A name that may be an area's: the sheet's own, or one after a word such as "provincia"."""
        for label in self.lines:
            # Of "Departamento Norte, municipio Puerto", the last is the smaller.
            for match in reversed(list(re.finditer(r"(\w+) (?:del? |do |da |of )?([A-ZÁÉÍÓÚ][^.,;:(]*)", label.text))):
                if read_label(match[1]).says("area") and plain(match[1]) not in phrases("place_names"):
                    is_adjective = plain(match[2]) in ("federal", "capital", "nacional")
                    name = match[0] if is_adjective else match[2]
                    return re.split(r"(?i) (?:por|según|segundo|by|par|selon) ", name)[0].strip()
        is_numbered = self.sheet.says("caption") or (
            self.sheet.concepts == {"filler"}
            and all(word.isdigit() or word in phrases("filler") for word in tokens(self.sheet.text))
        )
        name = "" if is_numbered else self.sheet.rest
        if re.search(r"[^\W\d]{3}", name):
            return name
        alone = [label.text for label in self.lines if _is_bare_name(label)]
        bracketed = (re.search(r"\(([A-ZÀ-Ý][^()]+)\)$", label.text) for label in self.lines if label.measure)
        alone = alone or [match[1] for match in bracketed if match and _is_bare_name(read_label(match[1]))]
        return alone[-1] if alone else name if re.fullmatch("[A-Z]{2}", name) else ""

    @property
    def part(self) -> str:
        """Gives the one category, such as urban, that the title or the sheet's name confines the table to."""
        for label, following in pairwise(self.lines):  # Redatam gives it on the line after "Filtro"
            if plain(label.text) in phrases("filter") and re.search("[=<>]", following.text):
                return excerpt(following.text)
        for label in self.lines:  # a query's filter: "Causa: tumores"
            key, _colon, value = label.text.partition(":")
            if value and len(key) < 25 and read_label(key).says("breakdown") and not read_label(value).is_total:
                return excerpt(label.text)
        for label in (*(line for line in self.lines if line.measure), self.sheet):
            words = tokens(label.text)
            named = [" ".join(words[start:end]) for concept, start, end in concepts_in(words) if concept == "category"]
            if len(named) == 1 and not label.says("total"):
                return named[0]
        return ""

    @property
    def calls_dashes_missing(self) -> bool:
        """A dash is zero, unless the table's legend says that it stands for a missing figure."""
        legend = re.compile(rf"(?<![\w-])\(?-\)?[ :=]+(?:\w+ ){{0,2}}{pattern('not_available')}")
        return any(legend.search(plain(label.text)) for label in (*self.lines, *self.notes))

    @property
    def days(self) -> list[When]:
        census_notes = [label for label in self.notes if label.says("census") or "referen" in plain(label.text)]
        return [when for label in (*self.lines, self.sheet, *census_notes) for when in label.times if when.is_day]

    @property
    def each_year(self) -> tuple[int, int] | None:
        stated = next(filter(None, (yearless_day(label.text) for label in self.lines)), None)
        return stated or next((day for concept, day in _DAYS_IN_WORDS.items() if self.says(concept)), None)

    def time(self, kind: TableKind, context: ReadContext, has_day: bool = False) -> When | None:
        """The line that names what is counted outweighs the others, such as the name of a yearbook.

        `has_day` says that the headings give the day of the year.
        """
        offered = ['date = "YYYY-MM-DD"', *([] if kind.time == "date" else ['period = "YYYY"'])]
        counted = [label for label in self.lines if label.measure or label.says("caption")]
        counted = [label for label in counted if label.says("caption") and label.times] or counted
        keyed = [label for label in self.lines if label.says("time", "census") or not label.rest]
        sources = [label for label in self.notes if label.says("census", "vital", "deaths", "births")]
        filters = [label for label in keyed if read_label(label.text.partition(":")[0]).concepts == {"time"}]
        filters = [label for label in filters if ":" in label.text and not label.rest and not label.says("stamp")]
        filters = [label for label in filters if not re.match("fecha|dat", plain(label.text))]  # may be of the printing
        spans = [when for label in counted for when in label.times if when.years > 1]
        bare = [label for label in keyed if label.when and not label.concepts and not label.rest]
        filters += [
            label for label in bare if label.times[0].years == 1 and any(span.holds(label.times[0]) for span in spans)
        ]
        for labels in (filters, counted, keyed, [self.sheet], self.lines, sources, [self.file], [self.cover]):
            times = {when for label in labels for when in label.times if not _opens_a_series(when, label)}
            times = {
                when
                for when in times
                if not any(
                    other != when and when.is_calendar_years and when.years == 1 and when.holds(other)
                    for other in times
                )
            }
            line = next((label.text for label in labels if label.times), "")
            if len(times) > 1:
                seen = _(
                    "The table has one set of figures, and its titles name several dates: {dates}.",
                    dates=[when.label for when in sorted(times)],
                )
                raise Unreadable(seen, *offered)
            if times:
                sure = labels is filters or labels is counted or labels is keyed or labels == [self.sheet]
                seen = _("The time of the table was taken from “{text}”.", text=excerpt(line, 140))
                when = times.pop()
                # The finding on the day that is assumed offers the same line.
                lacks_day = kind.time == "date" and not (when.is_day or has_day or self.each_year or self.days)
                (context.note if sure else context.warn)("date_from_text", seen, *([] if lacks_day else offered))
                return when
        return None


def is_of_mothers(label: Label) -> bool:
    return (
        label.says("age")
        and not label.says("derived")
        and bool(re.search(rf"\b{pattern('mother')}\b", plain(label.text)))
    )


def _is_bare_name(label: Label) -> bool:
    is_short = len(label.text.split()) < 6 and not re.search(r"\d", label.text)
    return is_short and bool(label.rest) and label.concepts <= {"filler"} and not label.sex


def _opens_a_series(when: When, label: Label) -> bool:
    """In `Población (desde 1971)` the year says where the series begins, and not what the table is of."""
    return (
        when.is_calendar_years
        and when.years == 1
        and bool(re.search(rf"\b{pattern('since')} {when.label}\b", plain(label.text)))
    )
