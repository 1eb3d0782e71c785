"""The warnings of the data checks that bear on the main estimates, and the repairs behind them, in plain words."""

from collections.abc import Callable, Iterable, Iterator

from cabalidad.common.findings import Finding
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.result import Result
from cabalidad.publishing.report_context import ReportContext, last_results
from cabalidad.publishing.wording import dedup_key, labelled, listed, years_of_finding
from cabalidad.quality.declaration import CHECKS

_MOST_KINDS, _MOST_NAMED = 3, 3


def main_warnings(context: ReportContext) -> Text | None:
    """Words the warnings that make a main estimate doubtful, the widest first."""
    in_areas = [
        (warning.finding, area)
        for result in _main_results(context)
        for headline in context.main_headlines
        if result.find(headline.indicator, headline.age)
        for warning in result.warnings_on(headline.indicator, headline.age)
        for area in result.areas[warning.where & ~result.failed].tolist()
    ]
    said = list(_by_kind(context, in_areas, lambda finding: CHECKS[finding.check].in_short))
    more = ngettext("There is one more such warning.", "There are {count} more such warnings.", len(said) - _MOST_KINDS)
    lead = _("Faults of the data cast doubt on the figures.")
    return joined(lead, *said[:_MOST_KINDS], more if len(said) > _MOST_KINDS else None) if said else None


def repairs(context: ReportContext) -> Text | None:
    """Words the repairs that were made to the tables on which the main estimates rest."""
    tables = {series.kind.name for result in _main_results(context) for series in result.case.sources}
    in_areas = [
        (finding, finding.area)
        for finding in context.analysis.data_findings
        if finding.remedy and finding.severity == "warning" and finding.table in tables
    ]
    said = list(_by_kind(context, in_areas, lambda finding: joined(CHECKS[finding.check].in_short, finding.remedy)))
    return joined(*said) if said else None


def _main_results(context: ReportContext) -> Iterator[Result]:
    """Yields the latest results of `recommended`, or where that was not applied, of every method."""
    for run in context.of_topic("synthesis") or context.runs:
        yield from last_results(run)


def _by_kind(
    context: ReportContext, in_areas: Iterable[tuple[Finding, str]], words: Callable[[Finding], Text | None]
) -> Iterator[Text]:
    kinds: dict[tuple[str, str], tuple[Finding, set[str], set[str]]] = {}
    for finding, area in in_areas:
        _first, periods, areas = kinds.setdefault((finding.table, finding.check), (finding, set(), set()))
        periods.add(years_of_finding(finding))
        areas.add(area)
    last = ""
    for finding, periods, areas in sorted(kinds.values(), key=lambda kind: -len(kind[2])):
        years = sorted(periods - {""})
        when = listed(years) if len(years) <= _MOST_NAMED else _("{count} periods", count=len(years))
        where = listed(sorted(areas)) if len(areas) <= _MOST_NAMED else _("{count:,.0f} areas", count=len(areas))
        place = joined(None if context.one_area else where, when if years else None, by="; ")
        table = joined(TABLES[finding.table].title, joined("(", place, ")", by="") if place.values else None)
        said = joined(words(finding))
        yield labelled(table, said) if dedup_key(table) != last else said
        last = dedup_key(table)
