"""The workbook to fill in: instructions, and a sheet in the clean form for each table."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from cabalidad.common.language import LANGUAGES, Language, language
from cabalidad.common.tables import SEXES, TABLES, UNKNOWN, TableKind
from cabalidad.common.text import Text, _
from cabalidad.reading.areas_table import AREAS_COLUMNS, AREAS_TABLE

INSTRUCTIONS = _("Instructions")
_STEPS = (
    _("Fill in the sheets for which you have data, one count to a row. Empty sheets are passed over."),
    _("Keep the names of the sheets and the headings as they are."),
    _("Paste values only: the age columns are set to text, so that 5-9 does not turn into a date."),
    _("Write 0 where there were no cases. A blank is never taken for zero."),
    _("Totals are not needed. If you add one, with total as its age, it is checked against the sum."),
    _("Save the workbook, and run cabalidad check and then cabalidad report on its folder."),
)
_COLUMNS = {
    "area": _("Name or code of the area. Leave the column empty for a single area."),
    "parent": _("Region that the area belongs to. The areas of each region are added up."),
    "date": _("Day of the census or survey, as 1974-06-08."),
    "year": _("Calendar year. For any other period leave it empty, and give start and end."),
    "start": _("First day of the period."),
    "end": _("Last day of the period, included."),
    "sex": _("female, male, both or unknown. Mujeres and Hombres are understood too."),
    "age": _("Age or age group: 7, 5-9, 85+ or unknown."),
    "mother_age": _("Age of the mother, written like any age."),
    "age_days": _("Age in days: 0, 1-6, 7-27."),
    "duration": _("Years since the marriage, written like an age."),
    "birth_year": _("Calendar year of birth."),
    "parity": _("Number of children ever born, or unknown."),
    "population": _("People counted."),
    "deaths": _("Deaths: the total over the period."),
    "births": _("Births: the total over the period."),
    "net_migrants": _("Arrivals less departures over the period."),
    "person_years": _("Years lived in the group over the whole period."),
    "growth_rate": _("Yearly growth rate of the group, per 1."),
    "women": _("Women of that age."),
    "children_born": _("Children ever born alive to them."),
    "children_surviving": _("Those of the children who are still alive."),
    "births_last_year": _("Births in the twelve months before the census."),
    "respondents": _("People who answered the question."),
    "mother_alive": _("Those whose mother is alive."),
    "father_alive": _("Those whose father is alive."),
    "reached_15": _("Brothers or sisters who lived to age 15."),
    "alive": _("Those of the brothers or sisters who are still alive."),
    "ever_married": _("Respondents who have ever been married."),
    "first_spouse_alive": _("Those whose first spouse is alive."),
    "lx": _("Survivors to the start of the group."),
    "Lx": _("Person-years lived in the group."),
    "mx": _("Death rate, per 1."),
    "marriages": _("Number of marriages."),
    "divorces": _("Divorces: the total over the period."),
}
_EXAMPLE = [
    ("date", "sex", "age", "population"),
    ("2010-08-01", "female", "0-4", "51200"),
    ("2010-08-01", "female", "5-9", "48730"),
    ("2010-08-01", "female", "85+", "1310"),
]
_LAST_ROW = 1_048_575


def template_workbook(translate: Language) -> bytes:
    """The instructions are in every language, the one asked for first."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        for code in sorted(LANGUAGES, key=lambda code: code != translate.code):
            _write_instructions(book, language(code))
        for kind in TABLES.values():
            _write_table(book, kind, translate)
        _write_areas(book)
    return content.getvalue()


def holds_instructions(sheet_name: str) -> bool:
    """Tells the template's sheets of instructions, whose example must never be read as data."""
    return bool(re.fullmatch(r"instrucciones|instructions( [a-z]{2,3}(_[a-z]+)?)?", sheet_name.strip(), re.I))


def _write_instructions(book: Any, translate: Language) -> None:
    name = translate(INSTRUCTIONS)
    if not holds_instructions(name) or book.get_worksheet_by_name(name):
        name = f"Instructions {translate.code}"
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
    sheet.hide_gridlines(2)
    sheet.set_column(0, 3, 20)
    titles = {kind.name: kind.title for kind in TABLES.values()} | {AREAS_TABLE: _("Regions, if any are wanted")}
    sections: list[tuple[Text, Sequence[tuple[str, ...]]]] = [
        (INSTRUCTIONS, [(f"{number}. {translate(step)}",) for number, step in enumerate(_STEPS, 1)]),
        (_("Example, for the sheet population"), _EXAMPLE),
        (_("Sheets"), [(name, translate(title)) for name, title in titles.items()]),
        (_("Columns"), [(name, translate(meaning)) for name, meaning in _COLUMNS.items()]),
    ]
    row = 0
    for title, lines in sections:
        sheet.write_string(row, 0, translate(title), bold)
        for number, line in enumerate(lines, row + 1):
            sheet.write_row(number, 0, line)
        row += len(lines) + 2


def _write_areas(book: Any) -> None:
    sheet = book.add_worksheet(AREAS_TABLE)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, 1, 19, book.add_format({"num_format": "@"}))
    sheet.write_row(0, 0, AREAS_COLUMNS, book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"}))


def _write_table(book: Any, kind: TableKind, translate: Language) -> None:
    sheet = book.add_worksheet(kind.name)
    sheet.freeze_panes(1, 0)
    text, day = book.add_format({"num_format": "@"}), book.add_format({"num_format": "yyyy-mm-dd"})
    for at, name in enumerate(kind.columns):
        optional = name in ("area", "start", "end", *kind.optional)
        heading = book.add_format({"bold": not optional, "italic": optional, "bottom": 1, "bg_color": "#E8EEF4"})
        style = text if name in ("area", kind.axis) else day if name in ("date", "start", "end") else None
        sheet.set_column(at, at, 19, style)
        sheet.write_string(0, at, name, heading)
        rule = (
            {"validate": "list", "source": [*SEXES, UNKNOWN], "show_error": False}
            if name == "sex"
            else {"validate": "any"}
        )
        sheet.data_validation(
            0, at, _LAST_ROW, at, rule | {"input_title": name, "input_message": translate(_COLUMNS[name])}
        )
