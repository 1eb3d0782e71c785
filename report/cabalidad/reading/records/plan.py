"""Settles which column has which role, from the layout or the plain headings, and from study.toml."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from cabalidad.common.options import nearest, validated
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt, quoted
from cabalidad.reading.records.codes import CodeList
from cabalidad.reading.records.headings import plain_roles
from cabalidad.reading.records.recognising import Header, position_of
from cabalidad.reading.records.roles import EVENTS, KIND_NAMES, ROLES, RecordKind
from cabalidad.reading.records.terms import Selection
from cabalidad.reading.records.words import concepts_mentioned, concepts_of

_OF_AGE = ("age", "birth_date", "birth_year", "age_months", "age_days")
_MOST_LISTED = 30


class Condition(NamedTuple):
    position: int
    codes: CodeList


class CodesWhere(NamedTuple):
    conditions: list[Condition]
    codes: CodeList


class AreaPart(NamedTuple):
    position: int
    width: int


@dataclass(frozen=True)
class Plan:
    kind: RecordKind
    title: str
    """Names the known layout, if the file has one."""
    headings: list[str]
    """Names each column. One without a heading has its letter."""
    roles: dict[str, int]
    known: FileSettings
    """Holds what the layout says. Wherever study.toml speaks too, it has the last word."""
    only: list[Condition]
    without: list[Condition]
    cases: dict[str, list[CodesWhere]]
    area: list[AreaPart]
    """Lists the columns that make up the area of the tables. There are none for national tables."""
    place: list[AreaPart]
    """Lists the columns of the widest area, by which two files of one year are told apart."""


def plan_of(header: Header, quotable: list[str], context: ReadContext) -> Plan:
    settings, layout = context.settings, header.layout
    if header.kind is None:
        seen = _("The file has a row for each person, and does not say whether they are deaths, births or the living.")
        raise Unreadable(seen, *(f"records = {quoted(kind)}" for kind in ("deaths", "births", "persons")))
    known = validated(FileSettings, layout.terms) if layout else FileSettings()
    columns = _Columns(header.headings, quotable)
    roles = _roles(header, known, columns, context)
    if not settings.layout:  # the codes of AGE are not those of AGE2
        known = _for_its_own_columns(known, roles, header.headings)
    _require_roles(header.kind, roles, columns, settings)
    levels = {**known.levels, **settings.levels}
    first_level = next(iter(levels.values()), {})
    place = [AreaPart(roles["area"], 0)] if "area" in roles else columns.level(first_level, required=False)
    cases: dict[str, list[CodesWhere]] = {}
    for case, is_own in [*((case, True) for case in settings.cases), *((case, False) for case in known.cases)]:
        conditions = columns.conditions(case.where, required=is_own)
        for role, codes in case.codes.items() if len(conditions) == len(case.where) else ():
            cases.setdefault(role, []).append(CodesWhere(conditions, CodeList(codes)))
    for key in ("records", "layout", "codes", "cases", "only", "without", "divide_by", "levels", "by_area", "overlap"):
        context.use(key)
    for key in ("header_rows", "encoding", "table"):
        context.use(key)
    area = _area(levels, roles, columns, settings)
    return Plan(
        header.kind,
        layout.title if layout else "",
        columns.names[: max(columns.width, *(at + 1 for at in (*roles.values(), *(part.position for part in area))))],
        {role: at for role, at in roles.items() if role != "area"},
        known,
        [*columns.conditions(known.only, required=False), *columns.conditions(settings.only)],
        [*columns.conditions(known.without, required=False), *columns.conditions(settings.without)],
        cases,
        area,
        place or area,
    )


def headings_listed(headings: list[str]) -> Text | None:
    names = [excerpt(heading, 40) for heading in headings if heading]
    more = "…" if names[_MOST_LISTED:] else ""
    return _("Its columns are: {names}.", names=", ".join(names[:_MOST_LISTED]) + more) if names else None


class _Columns:
    def __init__(self, headings: list[str], quotable: list[str]) -> None:
        self.headings = headings
        self.width = max((at + 1 for at, text in enumerate(headings) if text), default=len(headings))
        self.names = [(quotable and excerpt(text, 60)) or column_letter(at) for at, text in enumerate(headings)]
        self.listed = headings_listed(quotable)

    def find(self, key: str, required: bool = True) -> int | None:
        """Gives the position of a column. A layout's columns are optional, and are never letters."""
        position = position_of(key, self.headings, by_letter=required)
        if position is None and required:
            seen = _("study.toml names the column {column}, which the file lacks.", column=key)
            raise Unreadable(joined(seen, self.listed))
        return position

    def conditions(self, selection: Selection, required: bool = True) -> list[Condition]:
        found = ((self.find(key, required), codes) for key, codes in selection.items())
        return [Condition(at, CodeList.of_selection(codes)) for at, codes in found if at is not None]

    def level(self, widths: dict[str, int], required: bool = True) -> list[AreaPart]:
        found = ((self.find(key, required), width) for key, width in widths.items())
        return [AreaPart(at, width) for at, width in found if at is not None]


def _roles(header: Header, known: FileSettings, columns: _Columns, context: ReadContext) -> dict[str, int]:
    assert header.kind
    given: dict[str, int] = {}
    assigned = set()
    for key, role in context.settings.columns.items():
        # The files of one section with * need not all have the same columns.
        if (position := position_of(key, header.headings)) is None:
            continue
        if role not in (*ROLES[header.kind], "ignore"):
            seen = _(
                "{role} is no role of a column in records of {kind}. The nearest is {nearest}.",
                role=role,
                kind=KIND_NAMES[header.kind],
                nearest=nearest(role, ROLES[header.kind]),
            )
            raise Unreadable(seen)
        if role in given:
            raise Unreadable(_("study.toml gives the role {role} to two columns.", role=role))
        context.use("columns", key)
        assigned.add(position)
        given |= {} if role == "ignore" else {role: position}
    free = ["" if at in assigned else heading for at, heading in enumerate(header.headings)]
    recognised = {} if header.layout else plain_roles(free, header.kind)
    for key, role in known.columns.items():
        if (position := position_of(key, free, by_letter=False)) is not None:
            recognised.setdefault(role, [position])
    recognised = {role: positions for role, positions in recognised.items() if role not in given}
    for role, positions in recognised.items():
        if len(positions) > 1 and role != "area":
            names = [columns.names[at] for at in positions]
            lines = [f"columns = {{ {column_letter(at)} = {quoted(role)} }}" for at in positions]
            raise Unreadable(_("The columns {columns} seem to hold the same thing.", columns=names), *lines)
    roles = {role: positions[0] for role, positions in recognised.items()} | given
    if not header.layout:
        _drop_vague_times(roles, given, header.headings)
        unused = {at: heading for at, heading in enumerate(free) if at not in {*assigned, *roles.values()}}
        _tell_of_unused(header, roles, unused, columns, context)
    return roles


def _for_its_own_columns(known: FileSettings, roles: dict[str, int], headings: list[str]) -> FileSettings:
    """Drops what a layout says of the roles that study.toml has given to other columns."""
    in_layout = {(role, position_of(key, headings, by_letter=False)) for key, role in known.columns.items()}
    moved = {role for role, position in roles.items() if (role, position) not in in_layout}

    def kept(by_role: Mapping[Any, Any]) -> dict[str, Any]:
        return {role: value for role, value in by_role.items() if role not in moved}

    cases = [case.model_copy(update={"codes": kept(case.codes)}) for case in known.cases]
    return known.model_copy(update={"codes": kept(known.codes), "cases": cases})


def _drop_vague_times(roles: dict[str, int], given: dict[str, int], headings: list[str]) -> None:
    """Drops the roles of bare headings of time where another names the event.

    Beside `Fecha de defunción`, a bare `Año` may be that of the register.
    """
    of_time = [role for role in ("date", "year", "month", "day") if role in roles]
    vague = [role for role in of_time if role not in given and len(concepts_of(headings[roles[role]])) == 1]
    if {"date", "year"} & {*of_time} - {*vague}:
        for role in vague:
            del roles[role]


def _tell_of_unused(
    header: Header, roles: dict[str, int], unused: dict[int, str], columns: _Columns, context: ReadContext
) -> None:
    """Warns of each column without a role that would change the counts if it is what it seems to be."""
    for at, heading in unused.items():
        column, mentioned = columns.names[at], concepts_mentioned(heading)
        as_weight, as_unit, ignored = (
            f'columns = {{ {quoted(column)} = "{role}" }}' for role in ("weight", "age_unit", "ignore")
        )
        names_a_weight = "weighting" in mentioned or ("sampling" in mentioned and mentioned & {"factor", "weight"})
        if "weight" not in roles and (names_a_weight or concepts_of(heading) == {"weight"}):
            seen = _("The column {column} was not used to weight the records.", column=column)
            context.warn("records_weight", seen, as_weight)
        lacks_unit = header.kind == "deaths" and "age" in roles and "age_unit" not in roles
        if lacks_unit and (at in header.unit_columns or {"age", "unit"} <= mentioned):
            seen = _("The column {column} may give the unit of the age, and was not used.", column=column)
            context.warn("records_unit", seen, as_unit, ignored)
        is_filtered = "foetal" in roles or context.settings.only or context.settings.without
        if header.kind == "births" and not is_filtered and concepts_of(heading) == {"birth", "alive"}:
            seen = _("The column {column} may tell the stillbirths, and was not used.", column=column)
            context.warn("records_stillbirths", seen, f'without = {{ {quoted(column)} = "…" }}', ignored)


def _require_roles(kind: RecordKind, roles: dict[str, int], columns: _Columns, settings: FileSettings) -> None:
    if kind != "births" and roles.keys().isdisjoint(_OF_AGE):
        seen = _("No column was found with the age or the date of birth.")
        raise Unreadable(joined(seen, columns.listed), 'columns = { "…" = "age" }')
    if kind in EVENTS and roles.keys().isdisjoint(("date", "year")) and not settings.period:
        seen = _("No column was found with the date or the year on which the events occurred.")
        raise Unreadable(joined(seen, columns.listed), 'columns = { "…" = "date" }', "period = YYYY")
    if kind not in EVENTS and not settings.date and roles.keys().isdisjoint(("date", "month", "century_month")):
        raise Unreadable(_("The records do not give the day of the census or survey."), 'date = "YYYY-MM-DD"')


def _area(
    levels: dict[str, dict[str, int]], roles: dict[str, int], columns: _Columns, settings: FileSettings
) -> list[AreaPart]:
    if isinstance(settings.by_area, str) and settings.by_area in levels:
        return columns.level(levels[settings.by_area])
    if isinstance(settings.by_area, str) and (position := position_of(settings.by_area, columns.headings)) is not None:
        return [AreaPart(position, 0)]
    # To give a column the role in study.toml is to ask for it.
    is_asked = settings.by_area is True or ("area" in settings.columns.values() and not settings.given("by_area"))
    if is_asked and ("area" in roles or levels):
        return [AreaPart(roles["area"], 0)] if "area" in roles else columns.level(next(iter(levels.values())))
    if settings.by_area:
        seen = _("by_area names neither a level of this layout nor a column of the file.")
        raise Unreadable(joined(seen, columns.listed), *(f"by_area = {quoted(name)}" for name in levels or ["…"]))
    return []
