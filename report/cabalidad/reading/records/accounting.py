"""Tells what became of the rows and the codes of one list of records."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cabalidad.common.age_labels import group_label
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, Text, _, joined, ngettext
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt, quoted
from cabalidad.reading.records import ages
from cabalidad.reading.records.formats.table import RecordTable
from cabalidad.reading.records.meanings import BLANK, EITHER, FAULTY, SEXES
from cabalidad.reading.records.plan import Plan
from cabalidad.reading.records.result import Code, ColumnAccount, RecordsAccount
from cabalidad.reading.records.roles import DATES, KIND_NAMES, PARENTS
from cabalidad.reading.records.tally import Oddity, Reason, Tally
from cabalidad.reading.records.tallying import Engine

REASONS: dict[Reason, Text] = {
    "filtered": _("excluded by a filter"),
    "foetal": _("foetal deaths"),
    "no_weight": _("without a valid weight"),
    "no_year": _("of unknown date"),
    "outside": _("outside the period that was set"),
}
_ODDITIES: dict[Oddity, Text] = {
    "impossible_age": _("The age is impossible, and was taken as unknown"),
    "no_unit": _("The age has no unit, and was not used"),
    "born_later": _("The date of birth comes after the event, so the age was taken as unknown"),
    "registered_earlier": _("The registration comes before the event, so its date was not used"),
    "more_surviving": _("More children are alive than were born, so the woman is not in the table of children"),
}
_UNITS = [_("seconds"), _("minutes"), _("hours"), _("days"), _("weeks"), _("months"), _("years")]
_VITAL = ("sex", "age", "age_unit", "mother_age", "date", "year")
"""A file is refused if most codes in a column of these roles are not understood."""
_NOTABLE = 0.01
_MOST_QUOTED = 8
_BY_FIRST_YEAR = 1 << 11


def account_of(engine: Engine, table: RecordTable, plan: Plan, context: ReadContext) -> RecordsAccount:
    """Reports the faults too, and refuses a file that has too many."""
    tally = engine.tally
    if not engine.rows:
        raise Unreadable(_("The file has headings and no records."))
    codes = {role: column.codes(takes_any_word=role == "foetal") for role, column in engine.columns.items()}
    for role, column_codes in codes.items():
        faulty = [code for code, value in column_codes if value == FAULTY]
        _report_codes(role, faulty, engine.columns[role].understood, plan, context)
    _report_rows(tally, table, engine.rows, context)
    _report_heap_at_99(codes.get("age", []), plan, context)
    engine.finish()
    by_role = {role: _explained(role, column_codes, "age_unit" in plan.roles) for role, column_codes in codes.items()}
    if "date" in by_role and "timing" in tally.frames:
        years = tally.frames["timing"].groupby("year")["records"].sum()
        by_role["date"] = (*(Code(str(year), int(count)) for year, count in years.items()), *by_role["date"])
    roles = {part.position: "area" for part in plan.area} | {
        column_codes.position: "filter" for column_codes in (*plan.only, *plan.without)
    }
    roles |= {position: role for role, position in plan.roles.items()}
    if plan.area:
        areas = tally.frames["counts" if "counts" in tally.frames else "population"].groupby("area")["records"].sum()
        by_role["area"] = tuple(
            Code(str(name), int(count), None if name else _("not stated")) for name, count in areas.items()
        )
    columns = (
        ColumnAccount(heading, roles.get(at, ""), by_role.get(roles.get(at, ""), ()))
        for at, heading in enumerate(plan.headings)
    )
    left_out = tuple((REASONS[reason], fault.count) for reason, fault in tally.left_out.items() if fault.count)
    seen = ngettext(
        "{count:,.0f} row was read as a record of {kind}.",
        "{count:,.0f} rows were read as records of {kind}.",
        engine.rows,
        kind=KIND_NAMES[plan.kind],
    )
    layout = _("The layout is that of {layout}.", layout=plan.title) if plan.title else None
    weights = (
        _("They were weighted by {column}.", column=plan.headings[plan.roles["weight"]]) if tally.is_weighted else None
    )
    context.note("records_read", joined(seen, layout, weights), value=str(engine.rows))
    return RecordsAccount(context.place, plan.title, plan.kind, engine.rows, left_out, tuple(columns))


def _report_codes(role: str, faulty: list[Code], understood: int, plan: Plan, context: ReadContext) -> None:
    if not faulty:
        return
    faulty = sorted(faulty, key=lambda code: (-code.count, code.text))
    count, first_row = sum(code.count for code in faulty), min(code.first_row or 0 for code in faulty)
    listed = [_("“{code}” ({count:,.0f})", code=excerpt(code.text), count=code.count) for code in faulty[:_MOST_QUOTED]]
    seen = ngettext(
        "In the column {column}, {count:,.0f} record has a code that is not known: {codes}.",
        "In the column {column}, {count:,.0f} records have codes that are not known: {codes}.",
        count,
        column=plan.headings[plan.roles[role]],
        codes=joined(*listed, "…" if faulty[_MOST_QUOTED:] else None, by=", "),
    )
    shown = [code.text for code in faulty[:_MOST_QUOTED] if code.text.strip("#x /.,:+-…")]
    if len(shown) < len(faulty[:_MOST_QUOTED]):
        seen = joined(seen, _("What could be personal is shown with # for a digit and x for a letter."))
    lines = [_codes_line(role, dict.fromkeys(sorted(shown), "…"), context)] if shown and role not in DATES else []
    is_needed = role in _VITAL or (
        role in DATES and plan.roles.keys().isdisjoint(("age", "mother_age")) and "birth" in role
    )
    if role == "century_month":  # some countries count them by their own calendars
        lines, is_needed = ['date = "YYYY-MM-DD"'], not context.settings.date
    if count > understood and is_needed:
        raise Unreadable(
            seen, *lines, f'columns = {{ {quoted(plan.headings[plan.roles[role]])} = "ignore" }}', row=first_row
        )
    done = _("Such a record is kept.") if role == "foetal" else _("Such a code counts as unknown.")
    context.warn("unknown_code", joined(seen, done), *lines, row=first_row, value=str(count))


def _codes_line(role: str, added: dict[str, str], context: ReadContext) -> str:
    """Writes the line of study.toml that adds these codes to those that it already gives the role."""
    codes = context.settings.codes.get(role, {}) | added
    entries = ", ".join(f"{quoted(code)} = {quoted(meaning)}" for code, meaning in codes.items())
    return f"codes.{role} = {{ {entries} }}"


def _report_rows(tally: Tally, table: RecordTable, rows: int, context: ReadContext) -> None:
    lost = sum(fault.count for fault in tally.left_out.values())
    counts = [
        _("{reason}: {count:,.0f}", reason=REASONS[reason], count=fault.count)
        for reason, fault in tally.left_out.items()
        if fault.count
    ]
    if lost == rows:
        raise Unreadable(_("Every record was left out ({reasons}).", reasons=joined(*counts, by="; ")))
    for reason, fault in tally.left_out.items():
        if fault.count:
            is_grave = reason == "no_weight" or (reason == "no_year" and fault.count > _NOTABLE * rows)
            seen = _("Records left out, {reason}: {count:,.0f}.", reason=REASONS[reason], count=fault.count)
            where = {"value": str(fault.count), "row": fault.first_row if reason in ("no_weight", "no_year") else None}
            (context.warn if is_grave else context.note)(f"records_{reason}", seen, **where)
    for oddity, fault in tally.oddities.items():
        if fault.count:
            seen = ngettext(
                "{what}, in {count:,.0f} record.",
                "{what}, in {count:,.0f} records.",
                fault.count,
                what=_ODDITIES[oddity],
            )
            tell = context.warn if fault.count > _NOTABLE * rows else context.note
            lines = [_codes_line("age_unit", {"": "years"}, context)] if oddity == "no_unit" else []
            tell(f"records_{oddity}", seen, *lines, row=fault.first_row, value=str(fault.count))
    if table.overlong.count:
        seen = ngettext(
            "{count:,.0f} row has more cells than the header, so its columns may be shifted.",
            "{count:,.0f} rows have more cells than the header, so their columns may be shifted.",
            table.overlong.count,
        )
        context.warn("records_shifted", seen, row=table.overlong.first_row, value=str(table.overlong.count))
    if table.joined_lines:
        seen = ngettext(
            "{count:,.0f} line break lies within quotes. If a quote is stray, it has run records together.",
            "{count:,.0f} line breaks lie within quotes. If a quote is stray, it has run records together.",
            table.joined_lines,
        )
        context.warn("records_joined", seen, value=str(table.joined_lines))


def _report_heap_at_99(codes: list[tuple[Code, int]], plan: Plan, context: ReadContext) -> None:
    counts: Counter[int] = Counter()
    for code, value in codes if not plan.title and "age" not in context.settings.codes else ():
        counts[value] += code.count
    at_97, at_98, at_99 = (counts[age if "age_unit" in plan.roles else ages.packed(age, age)] for age in (97, 98, 99))
    if at_99 > 2 * (at_97 + at_98) + 3 * np.sqrt(at_99) and at_99 > 4:
        seen = _("Age 99 has {count:,.0f} records, far more than the ages before it. It may be a code.", count=at_99)
        as_open_age = "99" if "age_unit" in plan.roles else "99+"  # an amount of some unit cannot be a group
        lines = (f'codes.age = {{ 99 = "{meaning}" }}' for meaning in ("unknown", as_open_age))
        context.warn("records_age_99", seen, *lines)


def _explained(role: str, codes: list[tuple[Code, int]], has_units: bool) -> tuple[Code, ...]:
    ordered = sorted(
        codes,
        key=lambda pair: (pair[1] < 0, abs(pair[1]) % _BY_FIRST_YEAR if "age" in role else abs(pair[1]), pair[0].text),
    )
    return tuple(replace(code, meaning=_meaning(role, value, has_units)) for code, value in ordered)


def _meaning(role: str, value: int, has_units: bool) -> Message | None:
    if value < 0:
        return _("not understood") if value == FAULTY else _("blank") if value == BLANK else _("not stated")
    if role == "sex":
        return None if value == EITHER else SEX_NAMES[SEXES[value]]
    if role in ("age", "mother_age") and not has_units:
        band = int(ages.bands_of(np.array(value)))
        return (
            group_label(*ages.span_of(value))
            if band == ages.NO_BAND
            else _("{days} days", days=ages.INFANT_BANDS[band])
        )
    if role in ("foetal", *PARENTS):
        return _("yes") if value else _("no")
    return _UNITS[value] if role == "age_unit" else str(value)
