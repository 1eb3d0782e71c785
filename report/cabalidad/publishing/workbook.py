"""The workbook: every worksheet, with its numbers at full precision."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from cabalidad.common.language import Language
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.methods.framework.exhibits import Column, Worksheet
from cabalidad.publishing.document import Typed
from cabalidad.publishing.main_estimates import main_estimates
from cabalidad.publishing.report_context import ReportContext, cases
from cabalidad.publishing.wording import printable

MOST_AREAS = 30
"""The most areas whose worksheets are all written. With more, only those of a few are."""
_SAMPLE_AREAS = 3
_MOST_ESTIMATES = 20_000
_NO_DATE = datetime(1980, 1, 1)
"""The date of every workbook. The format demands one, and the clock must not reach an output."""


def workbook_areas(areas: Sequence[str]) -> Sequence[str]:
    return areas if len(areas) <= MOST_AREAS else areas[:_SAMPLE_AREAS]


def workbook_scope(areas: Sequence[str]) -> Text:
    if len(areas) <= MOST_AREAS:
        return _("The file workbook.xlsx has every worksheet, for each sex and period.")
    return _(
        "With more than {most} areas, the file workbook.xlsx has the worksheets of only the first {count}. For those "
        "of another, run the report with {option}.",
        option=Typed("--area"),
        most=MOST_AREAS,
        count=_SAMPLE_AREAS,
    )


def write_workbook(context: ReportContext, path: Path, translate: Language) -> None:
    study = context.study
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        title = printable(translate(context.title))
        book.set_properties({"title": title, "created": _NO_DATE, "keywords": f"sha256:{study.fingerprint}"})
        writer = _Writer(book, translate)
        index = writer.sheet(translate(_("Contents")), first_width=28)
        entries: list[tuple[Any, Message]] = []
        if columns := main_estimates(context, context.comparison.headlines):
            sheet = writer.sheet(translate(_("Main figures")), first_width=24)
            writer.data(sheet, columns)
            entries.append((sheet, _("One figure per area, sex, period and indicator")))
        for run in context.runs:
            sheet, row = None, 2
            for area_result in cases(run, workbook_areas(study.areas)):
                for exhibit in context.build(area_result):
                    if isinstance(exhibit, Worksheet):
                        sheet = sheet or writer.sheet(run.method.id[:31], run.method.title)
                        row = writer.worksheet(sheet, row, exhibit, context.name(area_result))
            entries += [(sheet, run.method.title)] if sheet else []
        if 0 < _most_estimates(context) <= _MOST_ESTIMATES:
            estimates = context.analysis.estimates
            sheet = writer.sheet("estimates")
            writer.data(sheet, [Column(str(name), column.tolist()) for name, column in estimates.items()])
            entries.append((sheet, _("Every estimate, as in estimates.csv")))
        writer.cell(index, 0, 0, title, bold=True, font_size=14)
        writer.cell(index, 1, 0, workbook_scope(study.areas))
        for row, (sheet, about) in enumerate(entries, start=3):
            index.write_url(row, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
            writer.cell(index, row, 1, about)


def _most_estimates(context: ReportContext) -> int:
    """Gives an upper bound on the number of estimates without building their table, which may have millions of rows."""
    return sum(estimate.values.size for run in context.runs for result in run.results for estimate in result.estimates)


class _Writer:
    def __init__(self, book: Any, translate: Language) -> None:
        self._book, self._translate = book, translate
        self._styles: dict[tuple[object, ...], Any] = {}

    def sheet(self, name: str, title: Message | None = None, first_width: int = 16) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_column(0, 0, first_width)
        sheet.set_column(1, 40, 15)
        self.cell(sheet, 0, 0, title, bold=True, font_size=14)
        return sheet

    def data(self, sheet: Any, columns: Sequence[Column]) -> None:
        self._columns(sheet, 0, columns)
        for at, column in enumerate(columns):
            if not isinstance(column.values[0], Real):
                longest = max(len(self._translate(value)) for value in {column.head, *column.values})
                sheet.set_column(at, at, min(longest + 3, 55))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(columns[0].values), len(columns) - 1)

    def worksheet(self, sheet: Any, row: int, worksheet: Worksheet, case: Text) -> int:
        """Writes a worksheet from this row down, and returns the row at which the next may start."""
        self.cell(sheet, row, 0, joined(worksheet.title, case, by=". "), bold=True, font_color="#0b5394")
        row = self._columns(sheet, row + 1, worksheet.columns)
        if any(column.total is not None for column in worksheet.columns):
            for at, column in enumerate(worksheet.columns):
                total = _("Total") if at == 0 and column.total is None else column.total
                self.cell(sheet, row, at, total, column.format, bold=True, top=1)
            row += 1
        self.cell(sheet, row, 0, worksheet.note, italic=True)
        return row + 2

    def cell(self, sheet: Any, row: int, column: int, value: object, spec: str = "", **look: object) -> None:
        """Writes one cell. Text is written as text, so that nothing a user typed can become a formula or a link."""
        if isinstance(value, Text) and value.lone_number:
            value, spec = value.lone_number
        if isinstance(value, Real):
            if math.isfinite(value):
                sheet.write_number(row, column, float(value), self._style(spec, look))
        elif words := printable(self._translate(value, spec)):
            sheet.write_string(row, column, words, self._style("", look))

    def _columns(self, sheet: Any, row: int, columns: Sequence[Column]) -> int:
        for at, column in enumerate(columns):
            head = joined(column.group, column.head, column.symbol, by="\n")
            align = "right" if column.format else "left"
            self.cell(sheet, row, at, head, bold=True, text_wrap=True, bottom=1, bg_color="#e2e9f1", align=align)
            style = self._style(column.format, {})
            values = column.values.tolist() if isinstance(column.values, np.ndarray) else column.values
            for below, value in enumerate(values, start=row + 1):
                if type(value) is not float:
                    self.cell(sheet, below, at, value, column.format)
                elif math.isfinite(value):
                    sheet.write_number(below, at, value, style)
        return row + 1 + max(len(column.values) for column in columns)

    def _style(self, spec: str, look: dict[str, object]) -> Any:
        key = (spec, *look.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format({"num_format": _excel_format(spec), **look})
        return self._styles[key]


def _excel_format(spec: str) -> str:
    """Turns one of Python's formats for floats into Excel's."""
    match = re.fullmatch(r"\+?(,?)\.(\d+)([f%])", spec)
    if not match:
        return "General"
    grouped, decimals, kind = match.groups()
    return ("#,##0" if grouped else "0") + ("." + "0" * int(decimals)).rstrip(".") + kind.strip("f")
