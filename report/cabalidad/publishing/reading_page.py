"""Puts the account of a reading into words: a few lines for the terminal, and the page reading.html."""

from collections.abc import Sequence

from cabalidad.common.findings import SEVERITIES, Finding, fold
from cabalidad.common.language import Language
from cabalidad.common.tables import SEX_NAMES, UNKNOWN
from cabalidad.common.text import Message, Text, _, joined, ngettext, number
from cabalidad.publishing.facts import Summary
from cabalidad.publishing.records_summary import summary_of_records
from cabalidad.reading.account import Account, TableAccount
from cabalidad.reading.ledger import Role
from cabalidad.reading.records.result import RecordsAccount

ROLES: dict[Role, Text] = {
    "age": _("Age"),
    "sex": _("Sex"),
    "time": _("Time"),
    "area": _("Area"),
    "count": _("Count that was read"),
    "total": _("Total that was checked"),
    "passed_over": _("Passed over"),
    "unexplained": _("Not explained"),
    "heading": _("Title or other label"),
}
_MOST_SHOWN = 4


def summary_of(table: TableAccount) -> Summary:
    """Gives what a person would check first."""
    place = f"{table.file} [{_first_and_last(table.sheets)}]" if table.sheets else table.file
    ages = [_("unknown") if age == UNKNOWN else age for age in table.ages]
    facts: list[tuple[Message, Message]] = [
        (_("Dates") if table.kind.time == "date" else _("Periods"), _with_number(table.times)),
        (_("Sexes"), joined(*(SEX_NAMES[sex] for sex in table.sexes), by=", ") if table.sexes else ""),
        (_("Ages"), _with_number(ages) if table.ages != ("0+",) else _("not given")),
        (_("Areas"), number(table.areas, ",.0f")),
        (_("Sum on {date}", date=table.summed_date) if table.summed_date else _("Sum"), _sum(table)),
    ]
    return Summary(joined(table.kind.title, place, by=" — "), [(name, fact) for name, fact in facts if fact])


def reading_page(
    name: str,
    account: Account,
    findings: Sequence[Finding],
    translate: Language,
    records: Sequence[RecordsAccount] = (),
) -> str:
    from cabalidad.publishing.templating import translating_environment  # `check` should not wait for Jinja

    template = translating_environment(translate).get_template("reading.html.j2")
    return template.render(
        name=name,
        language=translate.code,
        summaries=list(map(summary_of, account.tables)),
        sheets=sorted(account.sheets, key=lambda sheet: sheet.remark is not None),  # those read come first
        records=[(summary_of_records(own, with_columns=False), own.columns) for own in records],
        findings=[(group[0], _others(len(group) - 1)) for group in fold(findings)],
        roles=ROLES,
        severities=SEVERITIES,
    )


def _sum(table: TableAccount) -> Message:
    if table.sum is None:
        return ""
    if table.printed is None:
        return _("{sum:,.0f} (no printed total to compare)", sum=table.sum)
    if abs(table.sum - table.printed) < 0.5:
        return _("{sum:,.0f}, equal to the printed total", sum=table.sum)
    return _("{sum:,.0f}, but the printed total is {printed:,.0f}", sum=table.sum, printed=table.printed)


def _others(count: int) -> Message:
    return ngettext("There is one more like it.", "There are {count} more like it.", count) if count else ""


def _with_number(labels: Sequence[Message]) -> Message:
    if len(labels) <= _MOST_SHOWN + 1:
        return joined(*labels, by=", ") if labels else ""
    return _("{some} ({count:,.0f} in all)", some=joined(*labels[:2], "…", *labels[-2:], by=", "), count=len(labels))


def _first_and_last(names: Sequence[str]) -> str:
    return ", ".join(names if len(names) <= _MOST_SHOWN else [*names[:2], "…", names[-1]])
