"""Puts the account of a reading into words: a few lines for the terminal, and the page reading.html."""

from collections.abc import Sequence
from dataclasses import dataclass

from cabalidad.common.findings import SEVERITIES, Finding, fold
from cabalidad.common.language import Language
from cabalidad.common.resources import bundled
from cabalidad.common.tables import SEX_NAMES, UNKNOWN
from cabalidad.common.text import Message, Text, _, joined, ngettext, number
from cabalidad.reading.account import Account, TableAccount
from cabalidad.reading.ledger import Role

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


@dataclass(frozen=True)
class Summary:
    title: Text
    facts: list[tuple[Text, Message]]


def summary_of(table: TableAccount) -> Summary:
    """Gives what a person would check first."""
    place = f"{table.file} [{_first_and_last(table.sheets)}]" if table.sheets else table.file
    ages = [_("unknown") if age == UNKNOWN else age for age in table.ages]
    facts: list[tuple[Text, Message]] = [
        (_("Dates") if table.kind.time == "date" else _("Periods"), _with_number(table.times)),
        (_("Sexes"), joined(*(SEX_NAMES[sex] for sex in table.sexes), by=", ") if table.sexes else ""),
        (_("Ages"), _with_number(ages) if table.ages != ("0+",) else _("not given")),
        (_("Areas"), number(table.areas, ",.0f")),
        (_("Sum"), _sum(table)),
    ]
    return Summary(joined(table.kind.title, place, by=" — "), [(name, fact) for name, fact in facts if fact])


def reading_page(name: str, account: Account, findings: Sequence[Finding], translate: Language) -> str:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(bundled("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["translate"] = translate
    environment.globals |= {"_": lambda template, **values: translate(_(template, **values)), "number": number}
    return environment.get_template("reading.html.j2").render(
        name=name,
        language=translate.code,
        summaries=list(map(summary_of, account.tables)),
        sheets=sorted(account.sheets, key=lambda sheet: sheet.remark is not None),  # those that were read come first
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
