"""Sentences on the data and their faults."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from cabalidad.common.findings import Finding
from cabalidad.common.periods import UNDATED, Period
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.conclusions.ages import AgeReporting
from cabalidad.publishing.conclusions.faults import Fault, FaultKind, Repair
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.paper.voice import named, people
from cabalidad.publishing.report_context import FEW_AREAS
from cabalidad.publishing.wording import dedup_key, labelled, years_of_finding
from cabalidad.quality.bands import UN_INDEX_BANDS, WHIPPLE_BANDS
from cabalidad.quality.declaration import CHECKS

_MOST_DATES, _MOST_FAULTY_DATES = 4, 2
_LONGEST_BREAK_DAYS = 2
_TOLD_BY_THE_INDICES = ("age_sex_accuracy", "age_heaping")

_TABLES = {
    "population": _("the population counts"),
    "deaths": _("the registered deaths"),
    "births": _("the registered births"),
    "migration": _("the net migration"),
    "exposure": _("the person-years and growth rates"),
    "children": _("the women's reports of children born and surviving"),
    "parity": _("the numbers of women by parity"),
    "orphanhood": _("the reports on the survival of parents"),
    "siblings": _("the reports on the survival of siblings"),
    "widowhood": _("the reports on the survival of first spouses"),
    "infant_deaths": _("the infant deaths by age in days"),
    "cohort_deaths": _("the deaths of the birth cohorts"),
    "life_table": _("the published life table or death rates"),
    "marriages_intact": _("the counts of intact marriages"),
    "marriages": _("the new marriages"),
    "divorces": _("the divorces"),
}

_FAULTS: dict[FaultKind, tuple[Text, Text]] = {
    "errors": (_("Errors in the tables."), _("The methods that need those figures were not applied.")),
    "wrong_counts": (
        _("Counts that cannot be right."),
        _("Any figure made from them may be wrong, in either direction."),
    ),
    "abnormal_period": (
        _("An abnormal or misdated period."),
        _("An estimate that rests on it may be too high or too low for ordinary years."),
    ),
    "gaps": (_("Gaps in the data."), _("The estimates rest on what remains, and are less sure for it.")),
    "unequal_coverage": (
        _("Unequal censuses."),
        _("A better second census makes the register look more complete than it is, and a worse one less."),
    ),
    "too_many_children": (
        _("An age structure that is not credible."),
        _("No real population has so many, and the rates that are weighted by it are in doubt."),
    ),
    "wrong_growth": (
        _("Doubtful growth rates."),
        _("Growth that is put too high makes the register look more complete than it is, and too low less."),
    ),
    "migration": (
        _("Unrecorded migration."),
        _("Arrivals usually make the register look more complete than it is, and departures less."),
    ),
    "overstated_ages": (
        _("Overstated ages."),
        _("They make the death rates of the old too low, and life expectancy too high."),
    ),
    "irregular_ages": (
        _("Uneven age groups."),
        _("That makes every method that reads the age structure less precise, with no known direction of bias."),
    ),
    "heaped_ages": (
        _("Rounded ages."),
        _("They move people between age groups, and make the rates of single groups erratic."),
    ),
    "children_omitted": (_("Children left out."), _("Mortality and fertility from these reports are then too low.")),
    "slope": (
        _("Registration that varies with age."),
        _("One factor for all ages then leaves some death rates too low and others too high."),
    ),
    "young_children": (
        _("Young children missed."),
        _("Death rates of children that are based on the census are then too high."),
    ),
}
"""The name of each kind of fault, and the direction in which it pushes the estimates."""


def data_used(setting: Setting) -> Text:
    tables = []
    for name, table in setting.study.tables.items():
        areas = (
            [area for area in setting.parts if area in set(table.rows["area"].unique())] if setting.few_parts else []
        )
        described = _table_of(name, list(table.periods.values()))
        some = 0 < len(areas) < len(setting.parts)
        tables.append(_("{table} of {areas} alone", table=described, areas=areas) if some else described)
    if not tables:
        return _("No table could be read.")
    covered = [
        *([named(setting.parts, FEW_AREAS)] if setting.parts else []),
        *([_("{people} only", people=people(setting.sex))] if setting.is_of_one_sex else []),
    ]
    return joined(
        _("The data are {tables}.", tables=joined(*tables, by="; ") if len(tables) > 3 else tables),
        _("They cover {scope}.", scope=joined(*covered, by=", ")) if covered else None,
    )


def sums_made(setting: Setting) -> Text | None:
    """Says that the whole was added up from its parts, and where it could not be."""
    checks = {finding.check for finding in setting.context.analysis.data_findings}
    if not setting.study.whole or "areas_added" not in checks or "given_whole" in checks:
        return None
    return joined(
        _("The figures of {whole} come from the sum of their counts.", whole=setting.study.whole),
        _("A sum was made only where every area has the data.") if checks & {"part_lacking", "not_added"} else None,
    )


def _table_of(name: str, periods: Sequence[Period]) -> Text:
    dated = sorted(period for period in periods if period != UNDATED)
    if not dated:
        return _TABLES[name]
    unbroken = all((later.start - earlier.end).days <= _LONGEST_BREAK_DAYS for earlier, later in pairwise(dated))
    years = list(dict.fromkeys(period.short for period in dated))
    if unbroken:
        return _("{table} ({years})", table=_TABLES[name], years=Period.spanning(dated).short)
    if len(years) <= _MOST_DATES:
        return _("{table} ({years})", table=_TABLES[name], years=years)
    return _(
        "{table} ({count} dates in {years})", table=_TABLES[name], count=len(years), years=Period.spanning(dated).short
    )


def _place(findings: Sequence[Finding]) -> Text:
    """Names the table of the first finding, with the years of all the findings that are like it."""
    first = findings[0]
    alike = [finding for finding in findings if (finding.check, finding.table) == (first.check, first.table)]
    years = sorted({years_of_finding(finding) for finding in alike} - {""})
    table = _TABLES.get(first.table, _("the data"))
    return _("{table} ({years})", table=table, years=years) if 0 < len(years) <= _MOST_FAULTY_DATES else table


def _in_areas(sentence: Text, areas: Sequence[str], setting: Setting) -> Text:
    known = [area for area in areas if area]
    if setting.lead is not None or not known:
        return sentence
    return _("In {areas}, {sentence:lower}", areas=named(known), sentence=sentence)


def fault_name(fault: Fault) -> Text:
    return _FAULTS[fault.kind][0]


def fault_direction(fault: Fault) -> Text:
    return _FAULTS[fault.kind][1]


def fault_seen(fault: Fault, setting: Setting) -> Text:
    """Says what shows the fault, and where."""
    alike = list(dict.fromkeys(finding.area for finding in fault.findings if finding.check == fault.findings[0].check))
    more = _("There are signs of it in {count:,.0f} areas in all.", count=len(fault.areas))
    elsewhere = setting.lead is None and 0 < len(alike) < len(fault.areas)
    return joined(_in_areas(_seen(fault), alike or list(fault.areas), setting), more if elsewhere else None)


def _seen(fault: Fault) -> Text:
    if fault.kind == "errors":
        return _("Part of {table} could not be used.", table=_place(fault.findings))
    if fault.kind == "unequal_coverage" and math.isfinite(fault.size):
        change = math.expm1(fault.size)
        if change > 0:
            return _("The second census seems to be {change:.1%} more complete than the first.", change=change)
        return _("The second census seems to be {change:.1%} less complete than the first.", change=-change)
    if fault.kind == "too_many_children":
        if len(fault.areas) > 1:
            return _("Children aged 5 to 14 make up {share:.0%} of the population or more.", share=fault.size)
        return _("Children aged 5 to 14 make up {share:.0%} of the population.", share=fault.size)
    if fault.findings:
        in_short = CHECKS[fault.findings[0].check].in_short or _("Some years, ages or sexes are missing.")
        return _("A check of {table} found that {seen:lower}", table=_place(fault.findings), seen=in_short)
    if fault.cohorts:
        return _("The census counts fewer young children than the registered births imply.")
    return {
        "unequal_coverage": _("The cohorts suggest that one census counted people better than the other."),
        "wrong_growth": _("The cohorts suggest that the growth rates given are too high or too low."),
        "migration": _("The numbers by age suggest that people moved, beyond any migration that was recorded."),
        "overstated_ages": _("The balance of the older cohorts suggests that ages were pushed up."),
        "slope": _("The deaths of the old and of the young seem not to be registered equally well."),
    }.get(fault.kind, _("The counts jump from one age group to the next."))


def doubt(fault: Fault, setting: Setting, is_first: bool) -> Text:
    """Words a fault for the summary. A series with errors is set aside, and so casts no doubt on the rest."""
    seen = _seen(fault if fault.doubted_by_checks else replace(fault, findings=[]))
    if is_first and fault.kind != "errors":
        seen = _("{seen:unended}, which casts doubt on the figures.", seen=seen)
    return _in_areas(seen, list(fault.doubted), setting)


def fault_evidence(fault: Fault, setting: Setting) -> Iterator[Text]:
    """Gives an instance of each check that found the fault, with its numbers."""
    told = _TOLD_BY_THE_INDICES if setting.lead is not None else ()
    alike: dict[tuple[str, str], list[Finding]] = {}
    for warning in fault.findings:
        if warning.severity == "warning" and not (warning.check in told and warning.table == "population"):
            alike.setdefault((warning.check, warning.table), []).append(warning)
    for finding, *others in list(alike.values())[:2]:
        by_sex = finding.sex in ("female", "male") and not setting.is_of_one_sex
        table = TABLES[finding.table].title if finding.table not in ("", "population") else None
        named_already = table is None or dedup_key(finding.seen).startswith(dedup_key(table))
        place = joined(
            finding.area if setting.lead is None else None,
            None if named_already else Text("{table:lower}", {"table": table}),
            people(finding.sex) if by_sex else None,
            by=", ",
        )
        opening = Text("{place:capital}", {"place": place})
        if others:
            opening = _("For example ({place})", place=place)
        yield labelled(opening, finding.seen) if place.values else finding.seen
    if fault.cohorts and (worst := fault.cohorts.most_undercounted) is not None:
        estimated, registered = (by_year[worst] for by_year in fault.cohorts.births)
        yield _(
            "The children counted imply {estimated:,.0f} births in {year}, when {registered:,.0f} were registered: the "
            "census missed at least {missed:.0%} of that cohort.",
            estimated=estimated,
            registered=registered,
            year=fault.cohorts.labels[worst],
            missed=1 - estimated / registered,
        )


def repair(repair: Repair, setting: Setting) -> Text:
    first = repair.findings[0]
    seen = _(
        "A check of {table} found that {seen:lower}", table=_place(repair.findings), seen=CHECKS[first.check].in_short
    )
    return joined(
        _in_areas(seen, list(dict.fromkeys(finding.area for finding in repair.findings)), setting), first.remedy
    )


def nothing_else_found(after_faults: bool) -> Text:
    if after_faults:
        return _("The other checks of the data found no problem.")
    return _("The checks of the data found no fault that casts doubt on the figures.")


def age_reporting(reporting: AgeReporting) -> Iterator[Text]:
    if reporting.worst_of_several:
        yield _("The age groups are most uneven in {area}, whose figures follow.", area=reporting.area)
    if math.isfinite(index := reporting.united_nations_index):
        yield _(
            "The United Nations index rates the ages of the census of {years} as {band}: it is {index:.1f}, where "
            "under 20 is accurate.",
            years=reporting.years,
            band=UN_INDEX_BANDS.of(index),
            index=index,
        )
    else:
        yield _(
            "In {years}, five-year age groups differ from the mean of their neighbours by {score:.0%} on average.",
            years=reporting.years,
            score=reporting.score / 100,
        )
    if math.isfinite(reporting.whipple):
        yield _(
            "Whipple's index, which is 100 when nobody rounds to a final 0 or 5, is {index:.0f} ({band}).",
            index=reporting.whipple,
            band=WHIPPLE_BANDS.of(reporting.whipple),
        )


def age_anomaly(reporting: AgeReporting) -> Text:
    anomaly = reporting.anomaly
    gap = anomaly.ratios[anomaly.worst] - 100
    values = {
        "people": people(anomaly.census.sex),
        "ages": anomaly.groups.labels[anomaly.worst].replace("-", "–"),
        "gap": abs(gap) / 100,
    }
    if not reporting.has_anomaly:
        return _("No age group is more than {gap:.0%} out of line with its neighbours.", gap=math.ceil(abs(gap)) / 100)
    if gap > 0:
        return _("There are {gap:.0%} more {people} aged {ages} than the neighbouring groups suggest.", **values)
    return _("There are {gap:.0%} fewer {people} aged {ages} than the neighbouring groups suggest.", **values)


def age_anomaly_meaning(reporting: AgeReporting) -> Text | None:
    if not reporting.has_anomaly:
        return None
    return _("Misstated ages do that, though so do wars, migration and swings in births.")
