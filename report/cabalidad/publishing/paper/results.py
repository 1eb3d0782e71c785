"""The chapters on completeness and on mortality."""

from collections.abc import Iterator

from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.mortality import ChildMethods, DatedReports, Hump, LatestLevel, LifeTables
from cabalidad.publishing.conclusions.registration import (
    ChildCohorts,
    Registration,
    ShiftedRatios,
    StandardGraphs,
    Tally,
)
from cabalidad.publishing.document import Block, Paragraph, Section
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.exhibits import mortality as mortality_exhibits
from cabalidad.publishing.paper.exhibits import registration as registration_exhibits
from cabalidad.publishing.paper.late_registration import late_registration
from cabalidad.publishing.paper.sentences import mortality as of_mortality
from cabalidad.publishing.paper.sentences import registration as of_registration
from cabalidad.publishing.paper.voice import Voice, cited

_OF_REGISTRATION = (quantities.ALL_AGES_COMPLETENESS, quantities.BIRTH_COMPLETENESS, quantities.CHILD_COMPLETENESS)
_OF_MORTALITY = ("e", "q1", "q5", "q15_60", "imr_classic", "crude_death_rate", "standardized_rate")


def completeness(draft: Draft) -> Section:
    return Section(
        _("Completeness of registration"),
        [*_adults(draft), *_births_and_children(draft), *late_registration(draft)],
        key="completeness",
    )


def _adults(draft: Draft) -> Iterator[Block]:
    conclusions, voice = draft.conclusions, draft.voice
    for verdict in conclusions.all(Registration):
        yield Paragraph(joined(of_registration.verdict(verdict, voice), *of_registration.verdict_in_detail(verdict)))
    for evidence in conclusions.all(StandardGraphs):
        figure = registration_exhibits.evidence_figure(evidence, draft.setting)
        opening, reading = of_registration.how_to_read_evidence(evidence)
        yield Paragraph(joined(cited(opening, figure), reading))
        yield figure
    for shifted in conclusions.all(ShiftedRatios):
        figure = registration_exhibits.shifted_figure(shifted)
        yield Paragraph(joined(cited(of_registration.SHIFT_PURPOSE, figure), of_registration.shift_meaning(shifted)))
        yield figure
    for tally in conclusions.all(Tally):
        drawn = draft.areas_figure if tally.level == "parts" else None
        opening = (
            _("Completeness was measured in the same way for each region.")
            if tally.level == "regions"
            else (_("Completeness was measured for each area on its own."))
        )
        details = [*of_registration.why_unmeasurable(tally), of_registration.why_doubtful(tally)]
        yield Paragraph(joined(cited(opening, drawn), of_registration.tally(tally, voice), *details))
        yield from draft.print_here(drawn)


def _births_and_children(draft: Draft) -> Iterator[Block]:
    levels = [level for level in draft.conclusions.all(LatestLevel) if level.measurement.quantity in _OF_REGISTRATION]
    if levels:
        older = [of_registration.older_cohorts(cohorts) for cohorts in draft.conclusions.all(ChildCohorts)]
        yield Paragraph(joined(*_levels(levels, draft.voice), *older))
    for cohorts in draft.conclusions.all(ChildCohorts):
        table = registration_exhibits.cohorts_table(cohorts)
        opening, *rest = of_registration.cohorts_in_detail(cohorts)
        yield Paragraph(joined(cited(opening, table, draft.cohorts_figure), *rest))
        yield from draft.print_here(table, draft.cohorts_figure)


def _levels(levels: list[LatestLevel], voice: Voice) -> Iterator[Text]:
    for level in levels:
        yield of_mortality.level(level, voice)
        voice = voice.after_level(level)


def mortality(draft: Draft) -> Section:
    others = any(level.measurement.quantity.indicator not in _OF_MORTALITY for level in _other_levels(draft))
    return Section(_("Estimates") if others else _("Mortality"), list(_mortality(draft)), key="mortality")


def _other_levels(draft: Draft) -> list[LatestLevel]:
    return [
        level
        for level in draft.conclusions.all(LatestLevel)
        if level.measurement.quantity not in _OF_REGISTRATION and not level.repeats_another
    ]


def _mortality(draft: Draft) -> Iterator[Block]:
    conclusions, voice = draft.conclusions, draft.voice
    if levels := _other_levels(draft):
        yield Paragraph(joined(*_levels(levels, voice)))
    hump, tables = conclusions.first(Hump), conclusions.first(LifeTables)
    if tables:
        life_table = mortality_exhibits.life_table(tables, voice)
        pattern = cited(of_mortality.death_rates(tables, hump), draft.death_rates_figure, life_table)
        rises = of_mortality.death_rates(tables, None) if hump and hump.is_steep and not tables.by_area else None
        yield Paragraph(
            joined(of_mortality.hump(hump) if hump else None, pattern, rises, *of_mortality.how_adjusted(tables))
        )
        yield from draft.print_here(draft.death_rates_figure, life_table)
    elif hump:
        yield Paragraph(of_mortality.hump(hump))
    for by_method in conclusions.all(ChildMethods):
        table = mortality_exhibits.child_methods_table(by_method, voice)
        yield Paragraph(
            joined(cited(of_mortality.child_methods(by_method), table), of_mortality.child_methods_meaning(by_method))
        )
        yield table
    if dated := conclusions.all(DatedReports):
        opening, *rest = of_mortality.courses_meaning(dated)
        yield Paragraph(
            joined(
                cited(opening, draft.dated_figure), *(of_mortality.course(reports, voice) for reports in dated), *rest
            )
        )
        yield from draft.print_here(draft.dated_figure)
