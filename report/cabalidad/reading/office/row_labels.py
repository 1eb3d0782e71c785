"""Reads the labels that stand on each row of a block, and refuses those that cannot be placed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.dates import Order, When, from_serial
from cabalidad.reading.labels.label import TOTAL, Label, read_label
from cabalidad.reading.labels.numbers import rough_size
from cabalidad.reading.labels.sexes import coded_sexes, sex_in_column, strange_sex
from cabalidad.reading.labels.vocabulary import tokens
from cabalidad.reading.office.blocks import TableBlock
from cabalidad.reading.office.columns import Columns
from cabalidad.reading.office.facets import GROUP, Facets, facets_of
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt, quoted
from cabalidad.reading.tidying.dating import not_a_point, refuse_split_year_bounds


@dataclass
class LabelledRow:
    """A row of counts, or a heading among such rows."""

    number: int
    block: int
    label: Label
    """The label in the outline column, or the heading that fills the row."""
    says: Facets
    """What that label says."""
    beside: Facets
    """What the other columns of labels say."""
    cells: tuple[str, ...] | None = None
    """Those of the numeric columns. A heading has none."""

    @property
    def has_numbers(self) -> bool:
        return self.cells is not None

    def is_with(self, other: "LabelledRow") -> bool:
        """Tells whether the two rows differ in their outline labels alone."""
        return self.block == other.block and self.beside == other.beside


class BlockLabels:
    def __init__(
        self, panel: Panel, block: TableBlock, columns: Columns, position: int, order: Order, context: ReadContext
    ) -> None:
        """`position` is that of the block among those of its table."""
        self.panel, self.block, self.columns = panel, block, columns
        self.position, self.order, self.context = position, order, context
        self.outline = next(iter(self._columns_of("outline")), None)
        self.of_dates = [at for at in self._columns_of("time") if _heads_dates(columns.headings[at])]
        self._known: dict[tuple[int, str], Facets] = {}

    def corner(self) -> list[Label]:
        """Redatam names a block on its last row of headings, over a column that is otherwise empty."""
        first = min([*self.columns.labels, *self.columns.numeric], default=0)
        texts = self.panel.rows[self.block.header[-1]][:first] if self.block.header else []
        return [read_label(text, self.order) for text in texts if text]

    def rows(self, names: list[Label], corner: list[Label]) -> Iterator[LabelledRow]:
        """`names` are the headings that tell this block from the others, as those of its `corner` may."""
        self._refuse_unclear_labels()
        for number, text in self.block.titles:
            yield self._heading(number, read_label(text, self.order))
        for label in (*names, *self._sections_in_header(corner)):
            yield self._heading(self.block.header[0], label)
        above: dict[int, str] = {}
        for number in self.block.body:
            if number not in self.block.headings:
                before, above = above, _filled_down(self.panel.rows[number], above, self.columns)
                yield self._counts(number, above, before)
            elif (column := self._column_headed(number)) is not None:
                above = {at: text for at, text in above.items() if at < column} | {column: self.block.headings[number]}
            else:
                yield self._heading(number, read_label(self.block.headings[number], self.order))

    def _columns_of(self, *roles: str) -> list[int]:
        return [at for at, role in self.columns.labels.items() if role in roles]

    def _refuse_unclear_labels(self) -> None:
        _refuse_centred_labels(self.panel, self.block, self.columns)
        _refuse_unknown_sexes(self.panel, self.block, self.columns, self.context)
        data = self.block.data
        bounds = (self.panel.rows[number][at] for at in self._columns_of("start", "end") for number in data)
        refuse_split_year_bounds(bounds, data[0] + 1)

    def _sections_in_header(self, corner: list[Label]) -> Iterator[Label]:
        """A sex or a year in the corner of the header holds for the whole block."""
        columns = self.columns
        stub = [at for at in columns.labels if at < min(columns.numeric, default=at + 1)]
        yield from (label for at in stub for label in columns.headings[at] if _is_section(label))
        yield from (label for label in corner if _is_section(label) or label.is_total or label.is_unknown)

    def _column_headed(self, number: int) -> int | None:
        """Finds the column of labels, if any, whose next label this heading is: it stands on a row of its own."""
        row, text, roles = self.panel.rows[number], self.block.headings[number], self.columns.labels
        column = next((at for at, role in roles.items() if row[at] == text and role != "outline"), None)
        return column if column is not None and _fits(roles[column], read_label(text, self.order)) else None

    def _heading(self, number: int, label: Label) -> LabelledRow:
        return LabelledRow(number, self.position, label, facets_of(label, "section"), {})

    def _counts(self, number: int, texts: dict[int, str], before: dict[int, str]) -> LabelledRow:
        """`texts` are the labels of the row, with blanks filled from above, and `before` those of the row before."""
        row = self.panel.rows[number]
        label = read_label("" if self.outline is None else texts[self.outline], self.order)
        if self.outline is not None and not label.text and any(texts.values()) and _opens(row, before, self.columns):
            label = read_label(TOTAL)
        cells = tuple([row[at] for at in self.columns.numeric])
        return LabelledRow(
            number, self.position, label, facets_of(label, "section"), self._beside(number, texts), cells
        )

    def _beside(self, number: int, texts: dict[int, str]) -> Facets:
        beside: Facets = {}
        for place, (at, role) in enumerate(self.columns.labels.items()):
            if not (text := texts[at]) or role in ("outline", "remark"):
                continue
            if (said := self._known.get((at, text))) is None:
                said = self._known[at, text] = _in_column(text, place, role, self.order, self.context, number)
            if "when" in said and "when" in beside:
                said = said | {"when": _one_time(beside["when"], said["when"], self.panel, self.columns, number)}
            beside |= said
            if at in self.of_dates and isinstance(beside["when"], When):
                beside["when"] = beside["when"].as_months
        if "start" in beside and "end" in beside:
            beside["when"] = When(beside.pop("start").start, beside.pop("end").end)
        return beside


def _heads_dates(headings: list[Label]) -> bool:
    """Under such a heading a cell is one point in time, so that `2010-11` is a month."""
    return any(word in ("date", "fecha", "data") for label in headings for word in tokens(label.text)[:1])


def _is_section(label: Label) -> bool:
    return bool(label.sex or label.when) and not label.says("age", "sex") and not label.rest


def _fits(role: str, label: Label) -> bool:
    return bool(label.sex) if role == "sex" else bool(label.when) if role == "time" else not (label.sex or label.when)


def _one_time(one: Any, other: Any, panel: Panel, columns: Columns, number: int) -> Any:
    """Of a year and its month, the month is the time. Between two years the user must choose."""
    if not isinstance(one, When) or not isinstance(other, When):
        return other if isinstance(other, When) or not isinstance(one, When) else one
    if one.holds(other) or other.holds(one):
        return other if one.holds(other) else one
    positions = [at for at, role in columns.labels.items() if role == "time"][:2]
    first, second = (column_letter(panel.first_column + at) for at in positions)
    headings = (excerpt(" ".join(label.text for label in columns.headings[at][-1:])) for at in positions)
    named = [f"{letter} (“{text}”)" if text else letter for letter, text in zip((first, second), headings, strict=True)]
    seen = _(
        "Columns {one} and {other} both give a time, and they differ. One may be when the events occurred, and the "
        "other when they were registered. Choose the column that is to date the counts. They will be added up over "
        "the other.",
        one=named[0],
        other=named[1],
    )
    lines = [f'columns = {{ {letter} = "time" }}' for letter in (first, second)]
    raise Unreadable(seen, *lines, row=number + 1)


def _opens(row: list[str], before: dict[int, str], columns: Columns) -> bool:
    """Tells whether a row without an age is the one that names a group, or the only one with any label."""
    labels = [at for at, role in columns.labels.items() if role != "remark" or read_label(row[at]).is_total]
    filled = [at for at in labels if row[at]]
    return bool(filled) and (
        len(filled) < len(labels) - 1
        or (len(labels) == 2 and row[filled[0]] != before.get(filled[0]))
        or any(read_label(row[at]).is_total for at in filled)
    )


def _filled_down(row: list[str], above: dict[int, str], columns: Columns) -> dict[int, str]:
    """A blank repeats the label above it, as under a merged cell, until a label to its left changes."""
    texts = {}
    changed = any(role == "remark" and row[at] and read_label(row[at]).is_total for at, role in columns.labels.items())
    for at, role in columns.labels.items():
        if role == "remark":
            texts[at] = ""
            continue
        labelled_after = any(row[other] for other in columns.labels if other > at)
        inherits = not changed and (labelled_after or role != "outline")
        texts[at] = row[at] or (above.get(at, "") if inherits else "")
        changed |= bool(row[at]) and row[at] != above.get(at, row[at])
    return texts


def _refuse_centred_labels(panel: Panel, block: TableBlock, columns: Columns) -> None:
    """A label typed halfway down its block would be filled down into the next."""
    outline = next((at for at, role in columns.labels.items() if role == "outline"), 0)
    for at, role in columns.labels.items():
        first = next((number for number in block.data if panel.rows[number][at]), None)
        if first is not None and at < outline and role in ("sex", "time", "area"):
            ages = [read_label(panel.rows[number][outline]).age for number in block.body if number <= first]
            named = any(panel.rows[number][at] for number in block.headings if number < first)
            if any(ages[:-1]) and ages[-1] and ages[-1] not in ages[:-1] and not named:
                seen = _(
                    "The label “{text}” stands in the middle of its rows, so it is not clear where they begin.",
                    text=excerpt(panel.rows[first][at]),
                )
                raise Unreadable(seen, *_rows_by_label(panel, block, at, outline), row=first + 1)


def _rows_by_label(panel: Panel, block: TableBlock, at: int, outline: int) -> list[str]:
    """Gives the lines of study.toml that put each run of ages under the one label that it has, if each has one."""
    starts = [number for number in block.data if panel.rows[number][outline] == panel.rows[block.data[0]][outline]]
    entries = []
    for start, end in pairwise([*starts, block.data[-1] + 1]):
        texts = [row[at] for row in panel.rows[start:end] if row[at]]
        if len(texts) != 1:
            return []
        words = f"area: {texts[0]}" if read_label(texts[0]).rest else texts[0]
        entries.append(f'"{start + 1}:{end}" = {quoted(words)}')
    return [f'columns = {{ {column_letter(panel.first_column + at)} = "ignore" }}\nrows = {{ {", ".join(entries)} }}']


def _refuse_unknown_sexes(panel: Panel, block: TableBlock, columns: Columns, context: ReadContext) -> None:
    for at in (at for at, role in columns.labels.items() if role == "sex"):
        texts = {panel.rows[number][at] for number in block.data} - {""}
        if texts and all(text.isdigit() and not sex_in_column(text, context) for text in texts):
            sizes = dict.fromkeys(sorted(texts), 0)
            for row in (panel.rows[number] for number in block.data if panel.rows[number][at]):
                sizes[row[at]] += sum(max(rough_size(row[other]), 0) for other in columns.numeric[:1])
            raise coded_sexes(sizes, block.data[0] + 1)
        sexes = {text: sex_in_column(text, context) for text in texts}
        for number in block.data if None in sexes.values() else []:
            if (text := panel.rows[number][at]) and sexes[text] is None:
                raise strange_sex(text, set(sexes.values()), number + 1)


def _in_column(text: str, place: int, role: str, order: Order, context: ReadContext, number: int) -> Facets:
    label = read_label(text, order)
    if role == "sex":
        return {"sex": sex_in_column(text, context)}
    if role in ("time", "start", "end"):
        if (given := context.relabelled(text, lambda meaning: read_label(meaning).when)) != text:
            text, label = given, read_label(given, order)
        serial = from_serial(text)
        when = When(serial, serial) if serial else label.when
        if when is None and not (label.is_total or label.is_unknown or label.says("derived")):
            seen = _("“{text}” is not a date or a year.", text=excerpt(text))
            raise Unreadable(seen, *_lines_for(text, "YYYY", UNKNOWN), row=number + 1)
        if when and role != "time":
            when = when.as_point
            if when is None:
                raise Unreadable(not_a_point(text), *_lines_for(text, "YYYY-MM-DD"), row=number + 1)
        return {"when" if role == "time" else role: when} if when else {"when": UNKNOWN if label.is_unknown else TOTAL}
    if role == "measure":
        return facets_of(label, str(place))
    if role == "estimator":
        return {"derived": True} if label.rest or label.says("derived") else {}
    if role == "subset":
        return {"measure": label.measure, f"{GROUP}breakdown {place}": TOTAL if label.is_total else text}
    if role == "mixed":
        return {"sex": "both", f"{GROUP}breakdown {place}": TOTAL} | facets_of(label, f"breakdown {place}")
    if context.settings.labels and text.isdigit():  # a code may be given a name, but not that of a sex or an age
        text = context.relabelled(text, lambda meaning: read_label(meaning).rest or read_label(meaning).is_total)
    return {f"{GROUP}{role} {place}": TOTAL if read_label(text, order).is_total else text}


def _lines_for(text: str, *meanings: str) -> list[str]:
    return [f'labels = {{ {quoted(text)} = "{meaning}" }}' for meaning in meanings]
