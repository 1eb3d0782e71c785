"""The second page: how far the finding can be trusted. Then the chapter on the quality of the data."""

from collections.abc import Iterator

from cabalidad.common.text import Text, _, as_typed, joined
from cabalidad.publishing.conclusions.ages import AgeReporting
from cabalidad.publishing.conclusions.comparison import Adoption, AreaDepartures, AuthorsChoice, MethodsCompared
from cabalidad.publishing.conclusions.faults import Fault, Repair
from cabalidad.publishing.document import Block, Paragraph, Section
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.exhibits.methods import comparative_table
from cabalidad.publishing.paper.sentences import data, methods
from cabalidad.publishing.paper.voice import cited

_MAIN_FAULTS = 3


def trust(draft: Draft) -> Section:
    return Section(_("How far can this be trusted?"), list(_trust(draft)), key="trust")


def _trust(draft: Draft) -> Iterator[Block]:
    setting, conclusions = draft.setting, draft.conclusions
    yield Paragraph(joined(data.data_used(setting), data.sums_made(setting)))
    if sources := setting.study.settings.sources:
        yield Paragraph(joined(*map(as_typed, sources), by=" · "), "small", _("Sources:"))
    yield from (_fault(fault, draft) for fault in conclusions.all(Fault)[:_MAIN_FAULTS])
    said = [data.repair(repair, setting) for repair in conclusions.all(Repair)]
    if not (_examined(draft) and (said or conclusions.first(Fault))):
        said.append(data.nothing_else_found(after_faults=bool(said or conclusions.first(Fault))))
    if said:
        yield Paragraph(joined(*said))
    adopted: list[Text] = [
        sentence for adoption in conclusions.all(Adoption) for sentence in methods.adoption(adoption)
    ]
    if setting.lead is None and (
        fits := [fit for fit in setting.fits if fit.measurable and not fit.corrected.adults.overridden]
    ):
        departures = (
            methods.area_departures(departures, fits[0].one_census) for departures in conclusions.all(AreaDepartures)
        )
        adopted = [methods.how_adopted(fits[0].source), *departures]
    adopted += map(methods.authors_choice, conclusions.all(AuthorsChoice))
    if adopted:
        yield Paragraph(joined(*adopted))
    for compared in conclusions.all(MethodsCompared):
        table = comparative_table(compared, conclusions, draft.voice)
        opening = cited(methods.methods_compared(compared), table)
        unmeasured = setting.lead_fit and not setting.lead_fit.measurable
        none_adopted = methods.none_adopted(compared, setting.sex) if unmeasured else None
        yield Paragraph(joined(opening, none_adopted, methods.set_aside(compared, len(setting.subjects))))
        yield table


def _fault(fault: Fault, draft: Draft) -> Paragraph:
    return Paragraph(
        joined(data.fault_seen(fault, draft.setting), data.fault_direction(fault)), head=data.fault_name(fault)
    )


def quality(draft: Draft) -> Section:
    """Writes the chapter on the quality of the data.

    With nothing to examine the chapter is left out, and the second page says what passed the checks.
    """
    blocks: list[Block] = _examined(draft)
    if blocks and (draft.conclusions.first(Fault) or draft.conclusions.first(Repair)):
        blocks.append(Paragraph(data.nothing_else_found(after_faults=True)))
    return Section(
        _("Quality of the data"), [*blocks[:1], *draft.print_here(draft.ages_figure), *blocks[1:]], key="quality"
    )


def _examined(draft: Draft) -> list[Block]:
    setting, conclusions = draft.setting, draft.conclusions
    blocks: list[Block] = []
    for reporting in conclusions.all(AgeReporting):
        anomaly = cited(data.age_anomaly(reporting), draft.ages_figure)
        blocks.append(Paragraph(joined(*data.age_reporting(reporting), anomaly, data.age_anomaly_meaning(reporting))))
    for at, fault in enumerate(conclusions.all(Fault)):
        evidence = list(data.fault_evidence(fault, setting))
        if at >= _MAIN_FAULTS:
            evidence = [*(evidence or [data.fault_seen(fault, setting)]), data.fault_direction(fault)]
        if evidence:
            blocks.append(Paragraph(joined(*evidence), head=data.fault_name(fault)))
    return blocks
