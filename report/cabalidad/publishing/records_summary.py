"""Puts into words what was made of each file of records: its columns, and how often each code was met."""

from collections.abc import Sequence

from cabalidad.common.text import Message, _, joined, number
from cabalidad.publishing.facts import Summary
from cabalidad.reading.records.result import Code, ColumnAccount, RecordsAccount
from cabalidad.reading.records.roles import KIND_NAMES

_MOST_CODES = 6


def summary_of_records(account: RecordsAccount, with_columns: bool = True) -> Summary:
    left_out = [_("{reason}: {count:,.0f}", reason=reason, count=count) for reason, count in account.left_out]
    facts: list[tuple[Message, Message]] = [
        (_("Layout"), account.layout or _("read by its headings and settings")),
        (_("Rows"), number(account.rows, ",.0f")),
        (_("Not counted"), joined(*left_out, by="; ") if left_out else ""),
        *((column.heading, _in_brief(column)) for column in account.columns if column.role and with_columns),
    ]
    title = joined(_("Records of {kind}", kind=KIND_NAMES[account.kind]), account.place, by=" — ")
    return Summary(title, [(name, fact) for name, fact in facts if fact])


def _in_brief(column: ColumnAccount) -> Message:
    """A long list gives way to its length and its faulty codes."""
    codes: Sequence[Code] = column.codes
    listed = list(map(_code, codes))
    if len(codes) > _MOST_CODES:
        faulty = [_code(code) for code in codes if code.first_row][:_MOST_CODES]
        listed = [_("{count:,.0f} different codes", count=len(codes)), *faulty]
    return joined(column.role, joined(*listed, by="; ") if listed else None, by=": ")


def _code(code: Code) -> Message:
    text = code.text or "“”"
    named = text if code.meaning in (None, code.text) else joined(text, code.meaning, by=" = ")
    return _("{code} ({count:,.0f})", code=named, count=code.count)
