"""Works out which headings each row stands under, where one column holds labels of several kinds.

In a column that reads `Norte`, `Men`, `0-4`, `5-9`, `Women`, `0-4`…, the levels are the area, the sex and the age.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import groupby, pairwise, takewhile
from typing import Any

from cabalidad.reading.labels.dates import Order
from cabalidad.reading.labels.label import SUBTOTAL, TOTAL, Label, read_label
from cabalidad.reading.labels.places import are_categories, are_places
from cabalidad.reading.labels.vocabulary import phrases, plain
from cabalidad.reading.office.blocks import TableBlock
from cabalidad.reading.office.columns import Columns, common_headings
from cabalidad.reading.office.facets import GROUP, OTHER_DIVISION, Facets, facets_of, whole_or_unknown
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.row_labels import BlockLabels, LabelledRow
from cabalidad.reading.office.unlabelled_rows import mark_strays, other_divisions, starts_section
from cabalidad.reading.read_context import ReadContext

_SECTION = GROUP + "section"


def row_facets(
    panel: Panel, blocks: list[tuple[TableBlock, Columns]], order: Order, context: ReadContext
) -> dict[int, Facets]:
    """Gives all that is known of each row of counts, by its number."""
    names = _names_of_blocks([columns for _block, columns in blocks])
    readers = [BlockLabels(panel, *pair, at, order, context) for at, pair in enumerate(blocks)]
    corners = [reader.corner() for reader in readers]
    layers = _layers(corners)
    rows = [
        row
        for reader, own, corner in zip(readers, names, corners, strict=True)
        for row in reader.rows(own, [] if layers else corner)
    ]
    if layers:
        header = (read_label(text) for number in blocks[0][0].header[:-1] for text in panel.rows[number])
        group = f"{GROUP}{'area' if any(label.says('area') for label in header) else 'breakdown'} layer"
        rows = [replace(row, beside=row.beside | {group: layers[row.block]}) for row in rows]
    apart = {row.number for row in other_divisions(rows)}
    rows = _with_closing_totals_first([row for row in rows if row.number not in apart])
    _mark_both_sexes(rows)
    mark_strays(rows)
    _mark_outer_sections(rows)
    _mark_recurring_sections(rows)
    found: dict[int, Facets] = {number: {"derived": OTHER_DIVISION} for number in sorted(apart)}
    found |= _Outline(rows).facets()
    for number, roles in panel.given.rows.items():
        for given in (read_label(role, order) for role in roles if number in found):
            bare = {"age": whole_or_unknown("age", given)} if given.is_total or given.is_unknown else {}
            found[number] = found[number] | bare | facets_of(given, "section")
    return found


class _Outline:
    """Goes down the rows, and remembers the latest label of each level."""

    def __init__(self, rows: list[LabelledRow]) -> None:
        self.rows = rows
        self.levels = _levels(rows)
        in_headings = Counter(facet for row in rows if not row.has_numbers for facet in row.says)
        self.heading_levels = [facet for facet in self.levels if facet != "derived" and in_headings[facet] > 1]
        self.current: Facets = {}
        self.seen: dict[str, set[Any]] = defaultdict(set)
        """The labels that each level has had since the level above it last changed."""

    def facets(self) -> dict[int, Facets]:
        found = {}
        for at, row in enumerate(self.rows):
            if at and not row.is_with(self.rows[at - 1]):
                self.seen.clear()
            if self._is_a_lone_rate(at):
                found[row.number] = row.says
                continue
            says = self._bare_word(at) if row.label.is_total or row.label.is_unknown else row.says
            self._enter(row, says)
            if row.has_numbers:
                unlabelled = {"age": ""} if "age" in self.levels and not row.label.text else {}
                found[row.number] = self.current | says | unlabelled | row.beside
            if self._closes_the_sexes(at):
                del self.current["sex"]
        return found

    def _is_a_lone_rate(self, at: int) -> bool:
        """A row such as `Sex ratio` heads nothing, unless the ages start again after it."""
        row = self.rows[at]
        is_bare = row.label.is_total or row.label.is_unknown
        return bool(row.says.get("derived")) and row.has_numbers and not is_bare and not starts_section(self.rows, at)

    def _enter(self, row: LabelledRow, says: Facets) -> None:
        """A new label ends those of the levels within its own."""
        if not says and not row.has_numbers and row.label.says("filler"):
            self.current.pop("derived", None)  # "Number" follows "Percent"
        outermost = next((depth for depth, facet in enumerate(self.levels) if facet in says), len(self.levels))
        for inner in self.levels[outermost + 1 :]:
            self.current.pop(inner, None)
            self.seen.pop(inner, None)
        for facet, value in says.items():
            self.seen[facet].add(value)
            if facet in self.levels:
                self.current[facet] = value
        if row.has_numbers and "age" in says and "sex" not in self.current:
            self.seen["sex"].add("both")

    def _closes_the_sexes(self, at: int) -> bool:
        """Where the row of women comes right after that of men, the ages that follow are not of women alone."""
        if not at or self.rows[at].says.keys() != {"sex"} or self.levels[-1] == "sex":
            return False
        pair = self.rows[at - 1 : at + 1]
        are_sexes = {row.says.get("sex") for row in pair if row.has_numbers} == {"female", "male"}
        return are_sexes and "age" not in pair[0].says and pair[0].is_with(pair[1])

    def _bare_word(self, at: int) -> Facets:
        """Tells which level a bare `Total` or `Ignorado` belongs to."""
        row = self.rows[at]
        if not row.has_numbers and self.heading_levels:  # the headings right under it are of the inner levels
            following = self.rows[at + 1 : at + len(self.heading_levels)]
            inner = len(list(takewhile(lambda after: not after.has_numbers, following)))
            return _as(self.heading_levels[-1 - inner], row)
        if row.label.says(SUBTOTAL):
            return {"age": SUBTOTAL}
        levels = [facet for facet in self.levels if facet != "derived"]
        if restarted := self._level_started_again(at, levels[1:]):
            return _as(levels[levels.index(restarted) - 1], row)
        if not row.has_numbers:
            return _as(levels[-2], row) if len(levels) > 1 else {}
        innermost = levels[-1] if levels else "age"
        if levels[-2:] == ["age", innermost] and row.label.is_total and "both" in self.seen[innermost]:
            return {"age": TOTAL}  # the last age has had its total
        return _as(innermost, row)

    def _level_started_again(self, at: int, levels: list[str]) -> str | None:
        """Gives the level that begins anew on the next row, which shows that this row is of the level above."""
        row, following = self.rows[at], self.rows[at + 1 : at + 2]
        for after in (after for after in following if after.is_with(row)):
            for facet, value in after.says.items():
                if facet in levels and (not row.has_numbers or (after.has_numbers and value in self.seen[facet])):
                    return facet
        return None


def _names_of_blocks(blocks: list[Columns]) -> list[list[Label]]:
    """A name over all the columns of one block, and not over those of another, tells whose counts it has."""
    common = [common_headings(columns) if len(columns.numeric) > 1 else [] for columns in blocks]
    everywhere = set(common[0]).intersection(*common[1:]) if common else set()
    return [
        [label for label in own if label.rest and label.concepts <= {"area", "filler"} and label not in everywhere]
        for own in common
    ]


def _layers(corners: list[list[Label]]) -> list[str]:
    """Redatam crosses a third variable by giving a block for each of its categories, named in the header's corner."""
    if any(len(own) != 1 for own in corners):
        return []
    names = {own[0].rest for own in corners} - {""}
    return [TOTAL if own[0].is_total else own[0].text for own in corners] if len(names) > 1 else []


def _as(facet: str, row: LabelledRow) -> Facets:
    return {facet: whole_or_unknown(facet, row.label)}


def _levels(rows: list[LabelledRow]) -> list[str]:
    """Lists the levels from the outermost in. They are told by how often they occur: the rarer holds the commoner."""
    frequency = Counter(facet for row in rows for facet in row.says if facet != "derived" or not row.has_numbers)
    first = {facet: row.number for row in reversed(rows) for facet in row.says}
    # A heading such as "Percentages" holds everything until the next heading of its kind.
    inner = "age" if any(row.has_numbers and "age" in row.says for row in rows) else ""
    return sorted(frequency, key=lambda facet: (facet != "derived", frequency[facet], facet == inner, first[facet]))


def _mark_both_sexes(rows: list[LabelledRow]) -> None:
    """After the sections `Males` and `Females`, one headed `Persons` is of both."""
    if any(row.says.keys() == {"sex"} for row in rows):
        for row in (row for row in rows if not row.says and plain(row.label.text) in phrases("everyone")):
            row.label, row.says = replace(row.label, sex="both"), {"sex": "both"}


def _mark_outer_sections(rows: list[LabelledRow]) -> None:
    """A name that stands over another name, with no counts between them, is of a wider division than that.

    The first rows show how many such levels there are.
    """
    runs = [
        [row for row in run if _SECTION in row.says]
        for has_numbers, run in groupby(rows, lambda row: row.has_numbers)
        if not has_numbers
    ]
    levels = len(runs[0]) if rows and not rows[0].has_numbers else 0
    for run in runs:
        for within, row in enumerate(reversed(run)):
            if 0 < within < levels:
                row.says[f"{_SECTION} {within}"] = row.says.pop(_SECTION)


def _mark_recurring_sections(rows: list[LabelledRow]) -> None:
    """Names that come again under each of the others, as `Urbana` and `Rural` under each province, are a level."""
    sections = [row for row in rows if _SECTION in row.says]
    counts = Counter(plain(row.says[_SECTION]) for row in sections).most_common()
    cuts = [at for at in range(1, len(counts)) if counts[at - 1][1] >= 1.8 * counts[at][1]]
    levels: dict[str, str] = {}
    for start, end in pairwise([0, *cuts]):
        names, fewest = [name for name, _count in counts[start:end]], counts[end - 1][1]
        is_everywhere = fewest * 2 >= sum(count for _name, count in counts[end:])
        if len(names) > 1 and is_everywhere and (fewest > 2 or are_categories(names)):
            levels |= dict.fromkeys(names, f"{GROUP}{'section' if are_places(names) else 'breakdown'} within {start}")
    for row in (row for row in sections if plain(row.says[_SECTION]) in levels):
        name = row.says.pop(_SECTION)
        row.says[levels[plain(name)]] = name


def _with_closing_totals_first(rows: list[LabelledRow]) -> list[LabelledRow]:
    """Where each run of ages is named only by the total at its foot, that total heads it."""
    named = [at for at, row in enumerate(rows) if row.has_numbers and row.label.sex and not row.label.age]
    aged = [at for at, row in enumerate(rows) if row.says.get("age")]
    if len(named) < 2 or not aged or not aged[0] < named[0] or aged[-1] > named[-1] or len(named) * 3 > len(aged):
        return rows
    starts = [aged[0], *(at + 1 for at in named[:-1])]
    has_headings = any(row.label.sex for row in rows if not row.has_numbers)
    if has_headings or any(start == end for start, end in zip(starts, named, strict=True)):
        return rows
    moved = [row for start, end in zip(starts, named, strict=True) for row in (rows[end], *rows[start:end])]
    return [*rows[: aged[0]], *moved, *rows[named[-1] + 1 :]]
