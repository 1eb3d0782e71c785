"""Reads every table of a sheet."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.clean_cells import note_repaired_ages
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.dates import Order
from cabalidad.reading.labels.label import Label, read_label
from cabalidad.reading.labels.numbers import is_figure
from cabalidad.reading.labels.vocabulary import is_romance
from cabalidad.reading.office.blocks import Block, blocks_of, is_note
from cabalidad.reading.office.cells import HEADING, cells_of, common_headings
from cabalidad.reading.office.columns import Columns, columns_of
from cabalidad.reading.office.counting import counts_in, with_parities
from cabalidad.reading.office.grid import Panel, panels_of
from cabalidad.reading.office.measures import by_kind
from cabalidad.reading.office.titles import Titles, stated_unit
from cabalidad.reading.tidying.counts import KEY, Piece
from cabalidad.reading.tidying.dating import date_order
from cabalidad.reading.tidying.tidy import tidy
from cabalidad.reading.visit import NotOurs, Unreadable, Visit, excerpt


@dataclass
class _Table:
    """The blocks under one title."""

    panel: Panel
    titles: list[str]
    blocks: list[Block]


def read_office(sheet: Sheet, visit: Visit) -> list[Piece]:
    rows = sheet.rows()
    if not any(map(any, rows)):
        raise NotOurs(_("It is empty."))
    panels, repaired = panels_of(rows, visit)
    words = {text for row in rows[:300] for text in row if text and not is_figure(text)}
    parities = visit.settings.table == "parity" or any(read_label(text).says("parity") for text in words)
    tables = [table for panel in panels for table in _tables(panel, blocks_of(panel, parities))]
    found: dict[tuple[TableKind, str, str, float, bool], list[pd.DataFrame]] = defaultdict(list)
    passed: list[tuple[_Table, NotOurs]] = []
    for table in tables:
        try:
            for kind, titles, counts in _read_table(table, words, parities, sheet.separator, visit):
                found[kind, titles.caption, titles.part, visit.stated_unit, visit.stated_means].append(counts)
        except NotOurs as reason:
            passed.append((table, reason))
    if not found:
        raise passed[0][1] if passed else _nothing_found(rows)
    note_repaired_ages(repaired, visit)
    for table, why in passed:
        seen = _("A table was passed over. {reason}", reason=why.text)
        visit.note("table_ignored", seen, row=table.blocks[0].body[0] + 1)
    pieces = []
    for (kind, caption, part, unit, means), frames in found.items():
        visit.stated_unit, visit.stated_means = unit, means
        for counts in _continued(frames):
            _refuse_repeats(counts)
            pieces += tidy(counts, kind, visit, caption=caption, partial=part)
    return pieces


def _tables(panel: Panel, blocks: list[Block]) -> list[_Table]:
    """A title that says what is counted starts a table. Short lines over a repeated header are headings within it."""
    tables: list[_Table] = []
    for block in blocks:
        lines = [(number, read_label(text)) for number, text in block.titles if not read_label(text).says("stamp")]
        names_subject = [label.measure or label.says("caption", "other_subject") for _number, label in lines]
        cut = max((at + 1 for at, names in enumerate(names_subject) if names), default=0)
        if len(blocks) == 1:
            cut = len(lines)
        elif cut or not tables:
            last = lines[-1][1] if lines else None
            is_heading = (
                last is not None
                and len(last.text.split()) < 7
                and not last.says("thousands", "derived", "last_year", "age")
            )
            cut = max(cut, len(lines) - is_heading)
        if any(names_subject) or not tables:
            general = [text for text in (tables[0].titles if tables else []) if _is_general(text)]
            tables.append(_Table(panel, [*general, *(label.text for _number, label in lines[:cut])], []))
        tables[-1].blocks.append(
            replace(block, titles=[(number, label.text) for number, label in lines[cut:] if not is_note(label.text)])
        )
    for table in tables:
        if len(table.blocks) == 1:
            table.titles += [text for _number, text in table.blocks[0].titles]
            table.blocks[0].titles = []
    return tables


def _is_general(title: str) -> bool:
    """Whether a line at the top of the sheet also holds for the later tables."""
    label = read_label(title)
    return (
        not label.measure
        and not label.sex
        and not label.says("caption", "thousands", "derived", "other_subject", "annual_mean", "last_year")
        and (label.says("census", "area") or bool(label.rest))
    )


def _read_table(
    table: _Table, words: set[str], parities: bool, separator: str, visit: Visit
) -> list[tuple[TableKind, Titles, pd.DataFrame]]:
    panel = table.panel
    order = _order(table, words, visit)
    blocks = [(block, columns_of(panel, block, order)) for block in table.blocks if block.data]
    titles = _titles(table, blocks, order, visit)
    if titles.says("other_subject") and not visit.settings.table:
        raise NotOurs(_("Its title, “{title}”, names another subject.", title=_title(titles, "other_subject")))
    cells = cells_of(panel, blocks, order, visit)
    if cells.empty:
        raise _nothing_found(panel.rows)
    cells = cells.assign(
        **{name: None for name in ("age", "sex", "when", "measure", "derived", HEADING) if name not in cells}
    )
    if parities:
        cells = with_parities(cells)
    derived = cells["derived"].notna() | (cells["when"] == UNKNOWN)
    only_rates = (
        not derived.any() and cells["measure"].nunique() < 2 and any(_is_of_rates(label.text) for label in titles.lines)
    )
    if derived.all() or (only_rates and not visit.settings.table):
        raise NotOurs(
            _(
                "It holds rates or percentages, not counts: “{title}”.",
                title=_title(titles, "derived") or excerpt(cells["name"].iloc[0]),
            )
        )
    headings = [label for _block, columns in blocks for at in columns.figures for label in columns.headings[at]]
    visit.stated_unit, visit.stated_means = (
        stated_unit([*titles.lines, *headings, *_unit_notes(titles)]),
        titles.says("annual_mean"),
    )
    kinds = list(by_kind(cells[~derived], titles, visit))
    if not kinds:
        raise _nothing_found(panel.rows)
    beside = set(cells.loc[derived, "cell"])
    if derived.any():
        seen = _("Percentages, ratios and other figures worked out from the counts were passed over.")
        visit.note("column_ignored", seen)
    for label in titles.notes:
        if is_note(label.text) or (label.says("filler") and len(label.text.split()) > 2):
            visit.note("source_note", _("The file says: “{text}”", text=excerpt(label.text, 300)))
    return [(kind, titles, counts_in(own, kind, titles, beside, separator, visit)) for kind, own in kinds]


def _order(table: _Table, words: set[str], visit: Visit) -> Order:
    numbers = [number for block in table.blocks for number in (*block.header, *block.body)]
    texts = {*table.titles, *(text for block in table.blocks for _number, text in block.titles)}
    texts.update(text for number in numbers for text in table.panel.rows[number] if len(text) > 7)
    return date_order(sorted(texts), visit, romance=is_romance(words))


def _titles(table: _Table, blocks: list[tuple[Block, Columns]], order: Order, visit: Visit) -> Titles:
    lines = [read_label(text, order) for text in table.titles]
    for block, columns in blocks[:1]:
        lines += [label for label in common_headings(columns) if not label.says("derived") or len(columns.figures) == 1]
        lines += [
            label
            for text in block.headings.values()
            if (label := read_label(text, order)).says("thousands") and not label.sex
        ]
        lines += [
            label
            for at in columns.labels
            for label in columns.headings[at]
            if label.says("area") and label.says("age", "sex")
        ]
    notes = [read_label(text, order) for block in table.blocks for text in block.notes]
    stem = PurePosixPath(visit.file).stem
    file = read_label(stem if not read_label(stem).says("stamp") else "", order)
    return Titles(lines, [label for label in notes if not label.says("stamp")], read_label(visit.sheet, order), file)


def _unit_notes(titles: Titles) -> list[Label]:
    return [label for label in titles.notes if len(label.text.split()) < 8]


def _is_of_rates(title: str) -> bool:
    label = read_label(title)
    return label.says("derived") and (
        bool(label.measure) or label.says("mortality", "caption", "age") or len(title.split()) < 5
    )


def _title(titles: Titles, concept: str) -> str:
    return next((excerpt(label.text) for label in titles.lines if label.says(concept)), "")


def _nothing_found(rows: list[list[str]]) -> NotOurs:
    first = [" | ".join(filter(None, row)) for row in rows[:60] if any(row)][:3]
    return NotOurs(
        _(
            "Looked for: counts under or beside ages such as 0-4 or 85+, births by year, or the header of a clean "
            "table or of a standard source. Found: {found}",
            found=" // ".join(map(excerpt, first)),
        )
    )


def _continued(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Panels and pages that carry on with other ages, sexes or years are one table; a table given again is another."""
    joined = [frames[0]]
    for counts in frames[1:]:
        ages = [frame[frame["age"].str[:1].str.isdigit()] for frame in (joined[-1], counts)]
        if len(ages[0].merge(ages[1], on=KEY)):
            joined.append(counts)
        else:
            joined[-1] = pd.concat([joined[-1], counts])
    return joined


def _refuse_repeats(counts: pd.DataFrame) -> None:
    """A few repeats are slips, which the checks name one by one. Many mean that a heading was missed."""
    aged = counts[counts["age"].str[:1].str.isdigit()]
    distinct = (aged if len(aged) else counts).drop_duplicates([*KEY, "value"])
    repeats = distinct[distinct.duplicated(KEY, keep=False)]
    if len(repeats) > len(distinct) / 4:
        twins = repeats[np.logical_and.reduce([repeats[name] == repeats[name].iloc[0] for name in KEY])]
        one, other = (f"{column}{row}" for column, row in twins[["column", "row"]].head(2).itertuples(index=False))
        seen = _(
            "Cells {one} and {other}, and many more, have the same age, sex, time and area: the heading that tells "
            "them apart was not understood.",
            one=one,
            other=other,
        )
        letter = twins["column"].iloc[1]
        raise Unreadable(
            seen, f'columns = {{ {letter} = "…" }}', 'labels = { "…" = "female" }', row=int(twins["row"].iloc[1])
        )
