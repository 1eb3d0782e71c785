"""Phrases that several parts of the output share."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from cabalidad.common.findings import Finding
from cabalidad.common.language import language
from cabalidad.common.periods import Period, years_in_label
from cabalidad.common.tables import SEX_NAMES, TABLES
from cabalidad.common.text import Message, Text, _, joined, ngettext, number
from cabalidad.methods.framework.headlines import Headline
from cabalidad.synthesis.estimate_arrays import ESTIMATED, RECOMMENDED, REGISTERED

NUMERIC = "g"
"""The format of a column whose numbers are already written."""
DOUBT_MARK = "†"
DOUBT_NOTE = _("† Doubtful: see the cautions under the method.")
BASIS_NAMES = {
    RECOMMENDED: _("Recommended"),
    ESTIMATED: _("Median of the methods"),
    REGISTERED: _("Registered, not corrected"),
}

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Replaces the control codes that XML forbids with spaces."""
    return _UNPRINTABLE.sub(" ", text)


def formatted_value(headline: Headline, value: float, doubtful: bool = False) -> Text:
    return joined(number(value * headline.per, headline.format), DOUBT_MARK if doubtful else None, by="")


def years_of(start: int, end: int) -> str:
    return "" if start == date.min.year else Period.calendar_years(start, end).short


def years_of_finding(finding: Finding) -> str:
    return years_in_label(finding.period)


def listed(items: Iterable[object]) -> Text:
    return Text("{items}", {"items": list(items)})


def distinct(texts: Iterable[Text]) -> list[Text]:
    """Keeps one of each set of texts that read the same."""
    return list({dedup_key(text): text for text in texts}.values())


def dedup_key(words: Message | None) -> str:
    """Gives a key that is equal for texts that read the same."""
    return language("en")(words)


def sexes_named(sexes: Collection[str]) -> Text:
    """Names the sexes in the form that goes inside a sentence."""
    names = {"female": _("females"), "male": _("males"), "both": _("both sexes")}
    return listed(name for sex, name in names.items() if sex in sexes)


def where_found(group: Sequence[Finding]) -> Text:
    """Gives the place of the first of several like findings, and how many more there are."""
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
        ngettext("{count:,.0f} error", "{count:,.0f} errors", errors),
        ngettext("{count:,.0f} warning", "{count:,.0f} warnings", warnings),
        ngettext("{count:,.0f} note", "{count:,.0f} notes", notes),
    ]


def labelled(label: Message, sentences: Message) -> Text:
    """Puts whole sentences under a label.

    The pattern is translated, because Spanish allows no capital after a colon.
    """
    return _("{label}: {sentences}", label=label, sentences=sentences)
