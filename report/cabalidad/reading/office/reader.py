"""Reads every table of a sheet."""

import re
from collections import defaultdict

import pandas as pd

from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _, joined
from cabalidad.reading.clean_cells import note_repaired_ages
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.dates import Order
from cabalidad.reading.labels.label import Label, read_label, says_in_thousands, stated_unit
from cabalidad.reading.labels.numbers import is_missing, is_number, rough_size
from cabalidad.reading.labels.vocabulary import is_romance, pattern, plain
from cabalidad.reading.office.cells import cells_of
from cabalidad.reading.office.columns import Columns, columns_of
from cabalidad.reading.office.counting import counts_in
from cabalidad.reading.office.described import description_of
from cabalidad.reading.office.errors import (
    Errors,
    layout_errors_refused,
    refuse_table_of_errors,
    take_out_errors,
    with_errors_back,
)
from cabalidad.reading.office.facets import HEADING, OTHER_DIVISION
from cabalidad.reading.office.grid import has_ages_across, is_age_heading, panels_of
from cabalidad.reading.office.marking import mark_labels, mark_passed_over, mark_the_rest
from cabalidad.reading.office.measures import by_kind
from cabalidad.reading.office.parents import with_parents
from cabalidad.reading.office.parities import with_parities
from cabalidad.reading.office.repeats import continued, refuse_repeats
from cabalidad.reading.office.tables import Parts, PrintedTable, tables_of, titles_of
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable, excerpt, quoted
from cabalidad.reading.tidying.counts import TableFragment
from cabalidad.reading.tidying.dating import UnclearTime, date_order
from cabalidad.reading.tidying.halves import NEEDS_BOTH, is_half
from cabalidad.reading.tidying.tidy import tidy

_SO_MANY_CHILDREN = r"\d{1,2} (?:hij[oa]s?|child|children|filhos?|enfants?)"


def read_office(sheet: Sheet, context: ReadContext) -> list[TableFragment]:
    rows = sheet.rows()
    if not any(map(any, rows)):
        raise UnrecognizedTable(_("It is empty."))
    context.ledger.rows, context.ledger.is_whole = [list(row) for row in rows], True
    errors = take_out_errors(rows, context)
    panels, repaired = panels_of(rows, context)
    words = {text for row in rows[:300] for text in row if text and not is_number(text)}
    parities = context.settings.table == "parity" or any(read_label(text).says("parity") for text in words)
    parities |= sum(bool(re.fullmatch(_SO_MANY_CHILDREN, plain(text))) for text in words) > 2
    found: dict[tuple[TableKind, str, str, float, bool], list[pd.DataFrame]] = defaultdict(list)
    passed: list[tuple[PrintedTable, UnrecognizedTable]] = []
    tables = tables_of(panels, parities)
    for table in tables:
        try:
            for kind, titles, counts in _read_table(
                table, is_romance(words), parities, sheet.separator, errors, context
            ):
                found[kind, titles.caption, titles.part, context.stated_unit, context.stated_means].append(counts)
        except UnrecognizedTable as reason:
            passed.append((table, reason))
            mark_passed_over(table, reason.text, context.ledger)
        except UnclearTime as doubt:
            holding = (number for number, row in enumerate(rows, 1) if doubt.written in plain(" | ".join(row)))
            doubt.row = next(holding, None)
            raise
        except Unreadable as question:
            if len(tables) > 1 and len(panels) == 1 and not any(line.startswith("rows") for line in question.lines):
                question.lines = (*question.lines, f'rows = {{ "{table.rows}" = "ignore" }}')
            raise
    if not found:
        if not any(panel.age_columns for panel in panels) and _promises_ages(rows, words):
            seen = _("The table has a heading for ages, but none of its ages was recognised.")
            raise Unreadable(joined(seen, _nothing_found(rows).text), *_lines_for_ages(rows), "ignore = true")
        if not passed:
            refuse_table_of_errors(rows, errors)
        raise passed[0][1] if passed else _nothing_found(rows)
    bodies = {
        (panel.first_column, number)
        for table in tables
        for panel, own in table.parts
        for block in own
        for number in block.data
    }
    mark_the_rest(panels, bodies, context.ledger)
    note_repaired_ages(repaired, context)
    for table, why in passed:
        seen = _("A table was passed over. {reason}", reason=why.text)
        context.note("table_ignored", seen, row=table.blocks[0].body[0] + 1)
    fragments = []
    for (kind, caption, part, unit, means), frames in found.items():
        context.stated_unit, context.stated_means = unit, means
        for counts in continued(frames):
            refuse_repeats(counts)
            fragments += tidy(counts, kind, context, caption=caption, partial=part)
    return fragments


def _read_table(
    table: PrintedTable, romance: bool, parities: bool, separator: str, errors: Errors, context: ReadContext
) -> list[tuple[TableKind, Titles, pd.DataFrame]]:
    order = date_order(sorted(text for text in table.texts() if len(text) > 7), context, romance=romance)
    parts = [(panel, [(block, columns_of(panel, block, order)) for block in blocks]) for panel, blocks in table.parts]
    mark_labels(parts, context.ledger)
    with layout_errors_refused(parts, errors, context):
        return _counts_by_kind(table, parts, order, parities, separator, errors, context)


def _counts_by_kind(
    table: PrintedTable,
    parts: Parts,
    order: Order,
    parities: bool,
    separator: str,
    errors: Errors,
    context: ReadContext,
) -> list[tuple[TableKind, Titles, pd.DataFrame]]:
    titles = titles_of(table, parts[0][1][0], order, context)
    first = parts[0][1][0][1]
    if not context.settings.table:
        _refuse_another_subject(titles, first)
    cells = cells_of(parts, order, context)
    if cells.empty:
        raise _nothing_found(parts[0][0].rows)
    facets = ("age", "sex", "when", "measure", "derived", HEADING)
    cells = cells.assign(**{name: None for name in facets if name not in cells})
    cells = with_parities(cells, titles, context) if parities else with_parents(cells, titles)
    if cells["derived"].notna().all() and _are_mean_populations(cells, titles):
        cells = cells.assign(derived=None)
    undated = cells["when"] == UNKNOWN
    derived = cells["derived"].notna() | undated
    all_alike = not derived.any() and cells["measure"].nunique() < 2 and not context.settings.table
    of_children = cells["measure"].isin(["children_born", "children_surviving"])
    only_means = of_children.any() and derived[of_children].all() and not parities
    if only_means and cells.loc[~derived, "column"].nunique() == 1:
        name = excerpt(cells.loc[of_children, "name"].iloc[0])
        raise UnrecognizedTable(_("It holds rates or percentages, not counts: “{title}”.", title=name))
    # A bare "Number" beside mean ages is of whoever the means are of.
    is_bare = bool(cells.loc[~derived, ["age", "sex", "measure"]].isna().all(axis=None))
    is_bare = is_bare and not any(label.measure for label in titles.lines) and not context.settings.table
    is_sheet_of_rates = titles.sheet.concepts == {"derived"} and not (titles.sheet.rest or context.settings.table)
    is_sheet_of_rates &= not cells["cell"].str.isdigit().mean() > 0.5
    if derived.all() or is_sheet_of_rates or ((all_alike or is_bare) and any(map(_is_of_rates, titles.lines))):
        title = _title(titles, "derived") or excerpt(cells["name"].iloc[0])
        raise UnrecognizedTable(_("It holds rates or percentages, not counts: “{title}”.", title=title))
    headings = [
        label for _panel, blocks in parts for _block, own in blocks for path in own.headings.values() for label in path
    ]
    short_notes = [label for label in titles.notes if len(label.text.split()) < 8]
    context.stated_unit = stated_unit([*titles.lines, *headings, *short_notes])
    if not context.settings.unit and context.stated_unit == 1:
        for note in (label.text for label in titles.notes if says_in_thousands(label.text)):
            seen = _(
                "A note speaks of thousands, but the figures were read as they stand: “{text}”", text=excerpt(note, 200)
            )
            context.warn("unit", seen, "unit = 1000")
    context.stated_means = titles.says("annual_mean")
    kinds = [(kind, with_errors_back(own, errors, context)) for kind, own in by_kind(cells[~derived], titles, context)]
    # A column such as "Population: Not Applicable" makes no table of its own.
    kinds = [(kind, own) for kind, own in kinds if not all(map(is_missing, own["cell"].unique()))] or kinds[:1]
    if not kinds:
        raise _nothing_found(parts[0][0].rows)
    if any(rough_size(text) > 0 for text in cells.loc[undated, "cell"].unique()):
        context.note("column_ignored", _("The figures of an unknown year were passed over."))
        context.has_undated_counts = True
    context.ledger.pass_over(cells.loc[undated, "origin"], _("Its year is unknown."))
    apart = cells["derived"] == OTHER_DIVISION
    if apart.any():
        seen = _("The rows by age were read, and the rows that divide their total in other ways were passed over.")
        context.note("groups_dropped", seen, row=int(cells.loc[apart, "row"].min()))
        context.ledger.pass_over(cells.loc[apart, "origin"], seen)
    if (derived & ~undated & ~apart).any():
        seen = _("Percentages, ratios and other figures worked out from the counts were passed over.")
        context.note("column_ignored", seen)
        context.ledger.pass_over(cells.loc[derived, "origin"], _("It is a percentage, a ratio or the like."))
    _warn_of_lost_ages(cells, derived & ~undated, context)
    for label in titles.notes:
        if len(label.text.split()) > 2:
            context.note("source_note", _("The file says: “{text}”", text=excerpt(label.text, 300)))
    beside = set(cells.loc[derived, "cell"])
    found = []
    for kind, own in kinds:
        try:
            found.append((kind, titles, counts_in(own, kind, titles, beside, separator, context)))
        except Unreadable as question:
            if not is_half(set(own["measure"])) or context.settings.table:
                raise
            if len(kinds) == 1:  # it may be of no use, so it must not stop the study
                raise UnrecognizedTable(joined(NEEDS_BOTH, question.text), *question.lines) from None
            context.ledger.pass_over(own["origin"], NEEDS_BOTH)
    return found


def _warn_of_lost_ages(cells: pd.DataFrame, derived: pd.Series, context: ReadContext) -> None:
    """A heading such as "Ages of mothers, fertility rates" may have counts under it as well as rates."""
    aged = cells["age"].isin([age for age in cells["age"].dropna().unique() if age[:1].isdigit()])
    lost = cells[aged & derived]
    if lost["age"].nunique() < 3 or (aged & ~derived).any() or not lost["cell"].str.isdigit().all():
        return
    first, last = lost["row"].min(), lost["row"].max()
    others = ((cells["row"].min(), first - 1), (last + 1, cells["row"].max()))
    entries = ", ".join(f'"{start}:{end}" = "ignore"' for start, end in others if start <= end)
    seen = _("The rows by age were passed over as rates or percentages, although their figures are whole numbers.")
    context.warn("ages_passed_over", seen, *([f"rows = {{ {entries} }}"] if entries else []), row=int(first))


def _are_mean_populations(cells: pd.DataFrame, titles: Titles) -> bool:
    """A mean that runs to thousands under a title on population is the mean population of a year."""
    words = [plain(text) for path in cells["path"].unique() for text in path if read_label(text).says("derived")]
    are_means = bool(words) and all(re.search(rf"\b{pattern('mean')}\b", text) for text in words)
    return are_means and titles.measure == "population" and cells["cell"].map(rough_size).median() > 200


def _lines_for_ages(rows: list[list[str]]) -> list[str]:
    """Gives the line of study.toml in which to write the age of each label under the heading of the ages."""
    number, at = next(
        (number, at) for number, row in enumerate(rows) for at, text in enumerate(row) if is_age_heading(text)
    )
    labels = dict.fromkeys(row[at] for row in rows[number + 1 :] if row[at] and any(map(is_number, row[at + 1 :])))
    entries = ", ".join(f'{quoted(label)} = "…"' for label in labels if not read_label(label).is_total)
    return [f"labels = {{ {entries} }}"] if 0 < len(labels) < 30 else [description_of(rows)]


def _promises_ages(rows: list[list[str]], words: set[str]) -> bool:
    labels = [read_label(text) for text in words]
    counts_people = any(label.sex for label in labels) and any(label.measure for label in labels)
    headed = [at for row in rows[:300] for at, text in enumerate(row) if is_age_heading(text)]
    # A list of contents speaks of ages too, but its numbers stand before its words.
    has_counts = bool(headed) and sum(any(map(is_number, row[min(headed) :])) for row in rows[:300]) > 2
    return counts_people and has_counts and not any(map(has_ages_across, rows))


def _refuse_another_subject(titles: Titles, columns: Columns) -> None:
    """A title may only list the columns: `Births, deaths and marriages`, or `Population by age and disability`."""
    paths = [columns.headings[at] for at in columns.numeric]
    subjects = [any(label.says("other_subject") for label in path) for path in paths]
    has_both = any(subjects) and not all(subjects)
    names_counts = any(label.measure for path in paths for label in path)
    over_ages = [label for at, role in columns.labels.items() if role == "outline" for label in columns.headings[at]]
    for label in (*titles.lines, *over_ages):
        subject = read_label(re.split(rf"\b{pattern('by')}\b", plain(label.text))[0])
        is_of_everyone = not subject.says("other_subject") if subject.measure == "population" else names_counts
        lists_columns = has_both and label not in over_ages and is_of_everyone
        if label.says("other_subject") and not lists_columns:
            raise UnrecognizedTable(_("Its title, “{title}”, names another subject.", title=excerpt(label.text)))


def _is_of_rates(title: Label) -> bool:
    about_table = bool(title.measure) or title.says("mortality", "caption", "age") or len(title.text.split()) < 5
    return title.says("derived") and about_table


def _title(titles: Titles, concept: str) -> str:
    return next((excerpt(label.text) for label in titles.lines if label.says(concept)), "")


def _nothing_found(rows: list[list[str]]) -> UnrecognizedTable:
    first = [" | ".join(filter(None, row)) for row in rows[:60] if any(row)][:3]
    return UnrecognizedTable(
        _(
            "Looked for: counts under or beside ages such as 0-4 or 85+, births by year, or the header of a clean "
            "table or of a standard source. Found: {found}",
            found=" // ".join(map(excerpt, first)),
        )
    )
