"""Gathers the blocks of a sheet into tables: all that stands under one title."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, filterfalse
from pathlib import PurePosixPath

from cabalidad.reading.labels.dates import Order, yearless_day
from cabalidad.reading.labels.label import Label, read_label
from cabalidad.reading.office.blocks import TableBlock, blocks_of, is_note
from cabalidad.reading.office.columns import Columns, common_headings
from cabalidad.reading.office.facets import named_area
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.titles import Titles, is_of_mothers
from cabalidad.reading.read_context import ReadContext

_ABOUT_NUMBERS = ("hundreds", "thousands", "millions", "derived", "annual_mean", "last_year")
Parts = list[tuple[Panel, list[tuple[TableBlock, Columns]]]]
"""The blocks of a table in each panel, with their columns."""


@dataclass
class PrintedTable:
    titles: list[str]
    subtitles: list[str]
    """Short lines that head its first rows, and may hold for them all."""
    parts: list[tuple[Panel, list[TableBlock]]] = field(default_factory=list)

    @property
    def blocks(self) -> list[TableBlock]:
        return [block for _panel, blocks in self.parts for block in blocks]

    @property
    def rows(self) -> str:
        """Names the rows of its headings and counts as study.toml does."""
        numbers = [number + 1 for block in self.blocks for number in (*block.header, *block.body)]
        return f"{min(numbers)}:{max(numbers)}"

    def texts(self) -> set[str]:
        """Gives all that the table says, but not its whole numbers."""
        found = {*self.titles, *(text for block in self.blocks for _number, text in block.titles)}
        for panel, blocks in self.parts:
            rows = (panel.rows[number] for block in blocks for number in (*block.header, *block.body))
            found.update(filterfalse(str.isdigit, chain.from_iterable(rows)))
        return found


def tables_of(panels: list[Panel], parities_across: bool) -> list[PrintedTable]:
    """A title that says what is counted starts a table. Short lines over a header are headings within it."""
    tables: list[PrintedTable] = []
    for panel in panels:
        blocks = blocks_of(panel, parities_across)
        several = len(panels) > 1 or len(blocks) > 1 or any(block.headings for block in blocks)
        general: list[str] = []
        for block in blocks:
            lines = [(number, read_label(text)) for number, text in block.titles if not _is_aside(read_label(text))]
            starts = block is blocks[0] or any(_names_subject(label) for _number, label in lines)
            cut = len(lines) if starts else 0
            while several and cut and _is_heading(lines[cut - 1][1]):
                cut -= 1
            headings = [(number, label.text) for number, label in lines[cut:] if not is_note(label.text)]
            if starts:
                titles = [*general, *(label.text for _number, label in lines[:cut])]
                general = general or [text for text in titles if block is blocks[0] and _is_general(read_label(text))]
                table = next((table for table in tables if table.titles == titles), None)
                if table is None:
                    subtitles = [
                        text for _number, text in headings if not read_label(text).sex and not named_area(text)
                    ]
                    tables.append(table := PrintedTable(titles, subtitles))
                table.parts.append((panel, []))
                current = table
            current.parts[-1][1].append(replace(block, titles=headings))
    return tables


def titles_of(table: PrintedTable, first: tuple[TableBlock, Columns], order: Order, context: ReadContext) -> Titles:
    block, columns = first
    lines = [read_label(text, order) for text in (*table.titles, *table.subtitles)]
    if len(table.blocks) == 1 or len(columns.numeric) > 1:
        lines += [label for label in common_headings(columns) if not label.says("derived") and not label.sex]
    lines += [label for text in block.headings.values() if (label := read_label(text, order)).says("thousands")]
    lines += [label for at in columns.labels for label in columns.headings[at] if _names_areas_among_ages(label)]
    lines += _said_by_columns(table, first, order)
    notes = [read_label(text, order) for block in table.blocks for text in block.notes]
    if any(label.measure and not _is_source(label) for label in lines):  # a source note may stand above the table
        notes += filter(_is_source, lines)
        lines = [label for label in lines if not _is_source(label)]
    file = read_label(PurePosixPath(context.file).stem, order)
    return Titles(
        lines,
        [label for label in notes if not label.says("stamp") or label.says("census")],
        read_label(context.sheet, order),
        read_label("") if file.says("stamp") else file,
        read_label(context.cover, order),
    )


def _said_by_columns(table: PrintedTable, first: tuple[TableBlock, Columns], order: Order) -> Iterator[Label]:
    """A label that every row has is as good as a title, and so is a heading such as `Year at 30 June`."""
    (block, columns), rows = first, table.parts[0][0].rows
    for at, role in columns.labels.items():
        heading = columns.headings[at][-1] if columns.headings[at] else read_label("")
        yield from (
            label
            for label in columns.headings[at]
            if (role == "time" or label.says("time")) and yearless_day(label.text)
        )
        if role == "outline" and is_of_mothers(heading):
            yield heading
        texts = {rows[number][at] for number in block.data}
        texts = (
            {text for text in texts if text and not read_label(text).says("derived")} if role == "measure" else texts
        )
        if role in ("group", "breakdown", "code", "measure") and len(table.blocks) == 1 and len(texts) == 1:
            label = read_label(texts.pop(), order)
            if label.says("thousands", "millions", "hundreds") or (label.measure and not label.says("total")):
                yield label
            elif label.says("category") and not label.says("total"):
                yield read_label(f"category: {label.text}")


def _is_aside(label: Label) -> bool:
    return label.says("stamp") or (label.concepts == {"continued"} and not label.rest)


def _is_source(label: Label) -> bool:
    return bool(re.match(r"(?:source|fuente|fonte)s? ?:", label.text, re.I))


def _names_subject(label: Label) -> bool:
    return bool(label.measure) or label.says("caption", "other_subject")


def _is_heading(label: Label) -> bool:
    if named_area(label.text):
        return True
    return len(label.text.split()) < 9 and not _names_subject(label) and not label.says("age", "sex", *_ABOUT_NUMBERS)


def _is_general(label: Label) -> bool:
    """Tells whether a line at the top of the sheet also holds for the later tables."""
    if _names_subject(label) or label.sex or label.says(*_ABOUT_NUMBERS):
        return False
    return label.says("census", "area") or bool(label.rest)


def _names_areas_among_ages(label: Label) -> bool:
    return label.says("area") and label.says("age", "sex")
