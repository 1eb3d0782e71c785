"""The warnings of the data checks that bear on the main figures, and the repairs behind them, in plain words."""

from collections.abc import Callable, Iterable, Iterator

from cabalidad.common.findings import Finding
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.result import Result
from cabalidad.publishing.material import Material, last_results
from cabalidad.publishing.wording import gist, labelled, listed
from cabalidad.quality.declaration import CHECKS

_MOST_KINDS, _MOST_NAMED = 3, 3


def main_warnings(material: Material) -> Text | None:
    """Words the warnings that make a main figure doubtful, the widest first."""
    found = [
        (warning.finding, area)
        for result in _main_results(material)
        for headline in material.main_headlines
        if result.find(headline.indicator, headline.age)
        for warning in result.warnings_on(headline.indicator, headline.age)
        for area in result.areas[warning.where & ~result.failed].tolist()
    ]
    said = list(_by_kind(material, found, lambda finding: CHECKS[finding.check].in_short))
    more = ngettext("There is one more such warning.", "There are {count} more such warnings.", len(said) - _MOST_KINDS)
    lead = _("Faults of the data cast doubt on the figures.")
    return joined(lead, *said[:_MOST_KINDS], more if len(said) > _MOST_KINDS else None) if said else None


def repairs(material: Material) -> Text | None:
    """Words the repairs that were made to the tables on which the main figures rest."""
    tables = {series.kind.name for result in _main_results(material) for series in result.case.sources}
    found = [
        (each, each.area)
        for each in material.analysis.data_findings
        if each.remedy and each.severity == "warning" and each.table in tables
    ]
    said = list(_by_kind(material, found, lambda finding: joined(CHECKS[finding.check].in_short, finding.remedy)))
    return joined(*said) if said else None


def _main_results(material: Material) -> Iterator[Result]:
    """Yields the latest results of `recommended`, or where that was not applied, of every method."""
    for run in material.of_topic("synthesis") or material.runs:
        yield from last_results(run)


def _by_kind(
    material: Material, found: Iterable[tuple[Finding, str]], words: Callable[[Finding], Text | None]
) -> Iterator[Text]:
    kinds: dict[tuple[str, str], tuple[Finding, set[str], set[str]]] = {}
    for finding, area in found:
        _first, periods, areas = kinds.setdefault((finding.table, finding.check), (finding, set(), set()))
        periods.add("–".join(dict.fromkeys(end[:4] for end in finding.period.split("/"))))
        areas.add(area)
    last = ""
    for finding, periods, areas in sorted(kinds.values(), key=lambda kind: -len(kind[2])):
        years = sorted(periods - {""})
        when = listed(years) if len(years) <= _MOST_NAMED else _("{count} periods", count=len(years))
        where = listed(sorted(areas)) if len(areas) <= _MOST_NAMED else _("{count:,.0f} areas", count=len(areas))
        place = joined(None if material.one_area else where, when if years else None, by="; ")
        table = joined(TABLES[finding.table].title, joined("(", place, ")", by="") if place.values else None)
        said = joined(words(finding))
        yield labelled(table, said) if gist(table) != last else said
        last = gist(table)
