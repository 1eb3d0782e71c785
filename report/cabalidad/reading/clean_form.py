"""The clean form: one header row with the names of a table's columns, however the file was saved."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import pandas as pd

from cabalidad.common.tables import TABLES, TableKind
from cabalidad.common.text import _
from cabalidad.reading.clean_cells import respelled, without_totals
from cabalidad.reading.clean_settings import scaled, with_given_labels, with_given_times, with_given_zeros
from cabalidad.reading.clean_times import with_times_respelled
from cabalidad.reading.column_roles import clean_roles
from cabalidad.reading.error_cells import errors_in, refuse_errors
from cabalidad.reading.formats.error_values import error_code
from cabalidad.reading.formats.sheet import Sheet, column_letter, without_unused
from cabalidad.reading.labels.label import OFFICE_KINDS, read_label, stated_unit
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt
from cabalidad.reading.tidying.counts import TableFragment

_CLEAN_NAMES = frozenset(name.lower() for kind in TABLES.values() for name in kind.columns)


@dataclass(frozen=True)
class Header:
    kind: TableKind
    row: int
    names: list[str]
    """The clean name of each column that has one; otherwise its heading."""


def named_kind(context: ReadContext) -> TableKind | None:
    """Gives the table that study.toml names, or that the sheet or the file is named after."""
    stem = PurePosixPath(context.file.lower().removesuffix(".gz")).stem
    names = (context.settings.table, *(folded(name).replace(" ", "_") for name in (context.sheet, stem)))
    return next((TABLES[name] for name in names if name in TABLES), None)


def clean_header(sheet: Sheet, context: ReadContext) -> Header | None:
    """A header that lacks a column counts only where nothing else could supply it: the checks then name the column."""
    named = named_kind(context)
    for number, cells in enumerate(sheet.head, 1):
        headings = [_assigned(text, at, context) for at, text in enumerate(cells)]
        if len(_CLEAN_NAMES.intersection(folded(text).replace(" ", "_") for text in headings)) < 2:
            continue
        candidates = [named] if context.settings.table and named else [*filter(None, [named]), *TABLES.values()]
        for kind in candidates:
            names = [_column_name(text, kind) for text in headings]
            strange = [name for name in names if name not in ("", "ignore", *kind.columns)]
            if sum(name in kind.columns for name in names) < 2:
                continue
            if _is_complete(kind, names, context) and (kind is named or not strange or kind.name not in OFFICE_KINDS):
                return None if _has_merged_labels(sheet.head[number:], names, kind) else Header(kind, number, names)
            if kind is named and number == 1 and not strange:
                return Header(kind, number, names)
    return None


def read_clean(sheet: Sheet, header: Header, context: ReadContext) -> list[TableFragment]:
    kind, names = header.kind, header.names
    if repeated := [name for name in kind.columns if names.count(name) > 1]:
        letters = [column_letter(at) for at, name in enumerate(names) if name == repeated[0]]
        lines = [f'columns = {{ {letter} = "ignore" }}' for letter in reversed(letters)]
        raise Unreadable(_("The header names the column {column} twice.", column=repeated[0]), *lines, row=header.row)
    for at, heading in enumerate(sheet.head[header.row - 1]):
        if key := _column_key(heading, at, context):
            context.use("columns", key)
    body = sheet.frame().iloc[header.row :]
    context.ledger.header_row, context.ledger.columns = header.row, clean_roles(names, kind)
    context.ledger.end = body.tail(20).copy
    _refuse_extra_cells(body, names)
    cells = pd.DataFrame({name: body[at] for at, name in enumerate(names) if name in kind.columns})
    for at, name in enumerate(names):
        if name and name not in kind.columns:
            if "area" not in cells and read_label(name).concepts == {"area"} and body[at][body[at] != ""].nunique() > 1:
                context.note(
                    "area_assumed", _("The column {column} was read as the area.", column=name), row=header.row
                )
                cells["area"] = body[at]
                continue
            seen = _("The column {column} is not one of this table's and was passed over.", column=name)
            context.note("column_ignored", seen, table=kind.name, row=header.row)
    if "area" in cells and (cells["area"] == "").all():
        cells = cells.drop(columns="area")
    cells = _data_rows(
        cells, {name: sheet.head[header.row - 1][names.index(name)] for name in cells if name in names}, kind, context
    )
    if cells.empty:
        return []
    titles = [read_label(text) for row in sheet.head[: header.row - 1] for text in row if text]
    context.stated_unit = stated_unit(titles)
    context.stated_means = any(title.says("annual_mean") for title in titles)
    cells = with_given_labels(cells, kind, context)
    refuse_errors(errors_in(cells.drop(columns=list(kind.values), errors="ignore")))
    context.error_cells |= errors_in(cells[[name for name in kind.values if name in cells]])
    cells = pd.DataFrame({name: without_unused(cells[name]) for name in kind.columns if name in cells})
    cells = with_times_respelled(respelled(cells, kind, context, sheet.separator), kind, context)
    cells, printed = without_totals(cells, kind, context)
    cells = with_given_zeros(with_given_times(cells, kind, context), kind, context)
    cells, printed = scaled(cells, printed, kind, context)
    cells = cells.assign(file=pd.Series(context.place, cells.index, "category"), row=cells.index)
    if "area" in cells:
        cells = context.areas.picked(cells, "area")
    caption = context.sheet and read_label(context.sheet).rest
    return [TableFragment(kind, cells, context, clean=True, caption=caption, printed=printed)]


def _assigned(heading: str, position: int, context: ReadContext) -> str:
    key = _column_key(heading, position, context)
    return heading if key is None else context.settings.columns[key]


def _column_key(heading: str, position: int, context: ReadContext) -> str | None:
    """Gives the entry of `columns` that names this column, by its letter or its heading."""
    for key in context.settings.columns:
        if key == column_letter(position) or (heading and folded(key) == folded(heading)):
            return key
    return None


def _column_name(heading: str, kind: TableKind) -> str:
    if heading in kind.columns or not heading:
        return heading
    name = folded(heading).replace(" ", "_")
    if name == "lx":  # in another case it could be lx or Lx
        return heading
    return name if name in kind.columns else heading


def _is_complete(kind: TableKind, names: Sequence[str], context: ReadContext) -> bool:
    settings = context.settings
    given = {*names, *(["sex"] if settings.sex else [])}
    if kind.time == "date" and len(settings.date) == 1 and not any(read_label(name).says("time") for name in names):
        given.add("date")
    has_period = "year" in given or {"start", "end"} <= given or bool(settings.period)
    required = set(kind.columns) - {"area", *kind.optional} - ({"year", "start", "end"} if has_period else set())
    return required <= given and not given.isdisjoint(kind.values)


def _has_merged_labels(rows: list[list[str]], names: Sequence[str], kind: TableKind) -> bool:
    """Labels written once for many rows are the general reader's to fill down. A few blanks are faults."""
    labels = {"area", "date", "sex", "age", *([] if "start" in names else ["year"])} - set(kind.optional)
    rows = [row for row in rows if any(map(is_number, row))]
    columns = [[row[at] for row in rows] for at, name in enumerate(names) if name in labels]
    is_merged = any(len(cells) > 5 and cells[0] and cells.count("") * 2 >= len(cells) for cells in columns)
    return is_merged and kind.name in (*OFFICE_KINDS, "children")


def _refuse_extra_cells(body: pd.DataFrame, names: Sequence[str]) -> None:
    """An unquoted thousands comma makes one cell two, and shifts the rest."""
    last = max(at for at, name in enumerate(names) if name)
    for at in body.columns[last + 1 :]:
        extra = body[at][body[at].isin([text for text in body[at].cat.categories if is_number(text)])]
        if len(extra):
            seen = _("A row has more cells than the header: “{text}” is under no heading.", text=excerpt(extra.iloc[0]))
            raise Unreadable(seen, row=int(extra.index[0]))


def _data_rows(cells: pd.DataFrame, headings: dict[str, str], kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """Gives the rows that are not empty, repeated headers, a row of units or the notes below the table."""
    filled = sum((cells[name] != "").to_numpy().astype("int8") for name in cells)
    repeats = pd.concat([cells[name] == text for name, text in headings.items()], axis="columns").all(axis="columns")
    kept = (filled > 0) & ~repeats
    cells = cells if kept.all() else cells[kept]
    labels = [name for name in cells if name not in kind.values]
    remarks = []
    for row in cells.index[:1]:
        if labels and not any(cells.loc[row, labels]) and not any(map(is_number, cells.loc[row])):
            remarks.append(row)
    for row in cells.index[::-1][:60]:
        texts = [text for text in cells.loc[row] if text]
        # One error below the table is a stray formula, such as a sum. A row of them may be lost counts.
        if len(texts) > 1 if error_code(texts[0]) else not _is_remark(texts):
            break
        remarks.append(row)
    for row in sorted(set(remarks)):
        seen = _(
            "The row holds no data and was passed over: “{text}”.", text=excerpt(" ".join(filter(None, cells.loc[row])))
        )
        context.note("row_ignored", seen, table=kind.name, row=int(row))
    return cells.drop(remarks) if remarks else cells


def _is_remark(texts: list[str]) -> bool:
    if texts[0].startswith(("#", "*", "```")) or (":" in texts[0] and read_label(texts[0]).says("remark")):
        return True
    if len(texts) > 1:
        return False
    label = read_label(texts[0])
    return not label.age and bool(label.rest) and bool(re.search(r"\S+ +\S", texts[0]))
