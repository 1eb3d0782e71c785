"""Phrases that several parts of the output share."""

from collections.abc import Sequence

from cabalidad.common.findings import Finding
from cabalidad.common.tables import SEX_NAMES, TABLES
from cabalidad.common.text import Text, _, joined, ngettext, number
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Reference
from cabalidad.methods.framework.result import Result

DOUBT_MARK = "†"
DOUBT_NOTE = _("† Doubtful: see the cautions under the method.")


def figure_of(headline: Headline, value: float, doubtful: bool = False) -> Text:
    return joined(number(value * headline.per, headline.format), DOUBT_MARK if doubtful else None, by="")


def case_name(result: Result, area: int) -> Text:
    return joined(result.areas[area], SEX_NAMES[result.case.sex], result.case.period.short, by=", ")


def citation(reference: Reference) -> Text:
    authors = list(reference.authors)
    names = _("{first} and others", first=authors[0]) if len(authors) > 3 else Text("{names}", {"names": authors})
    return joined(names, f"({reference.year})" if reference.year else _("(n.d.)"))


def where_found(group: Sequence[Finding]) -> Text:
    """The place of the first of several like findings, and how many more there are."""
    first = group[0]
    table = TABLES[first.table].title if first.table and not first.file else None
    labels = joined(table, first.area, SEX_NAMES.get(first.sex), first.period, by=", ")
    more = ngettext("(and {count} more like it)", "(and {count} more like these)", len(group) - 1)
    return joined(joined(first.place, labels if labels.values else None, by=": "), more if len(group) > 1 else None)


def count_findings(findings: Sequence[Finding]) -> list[Text]:
    errors, warnings, notes = (
        sum(finding.severity == severity for finding in findings) for severity in ("error", "warning", "note")
    )
    return [
        ngettext("{count} error", "{count} errors", errors),
        ngettext("{count} warning", "{count} warnings", warnings),
        ngettext("{count} note", "{count} notes", notes),
    ]
