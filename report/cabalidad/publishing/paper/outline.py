"""Which chapters the paper has, and in what order. A chapter for which there are no data is left out."""

from cabalidad.common.text import Message, Text, _, as_typed, joined
from cabalidad.publishing.bibliography import bibliography
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.deciding import Conclusions, decide
from cabalidad.publishing.conclusions.differences import AreaSpread
from cabalidad.publishing.conclusions.mortality import LatestLevel
from cabalidad.publishing.conclusions.registration import ChildCohorts, Registration, Tally
from cabalidad.publishing.document import Document, Section
from cabalidad.publishing.paper import annex, closing, differences, results, summary, trust
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.voice import people
from cabalidad.publishing.report_context import ReportContext


def paper(context: ReportContext) -> Document:
    study, settings = context.study, context.study.settings
    draft = Draft(decide(context))
    first_page = summary.summary(draft)
    works = annex.references(draft)
    chapters = [
        trust.trust(draft),
        trust.quality(draft),
        results.completeness(draft),
        results.mortality(draft),
        differences.differences(draft),
        closing.limits(draft),
        closing.what_to_do(draft),
        Section(_("References"), [bibliography(works)] if works else [], key="references"),
    ]
    subject = joined(
        _subject(draft.conclusions), people(draft.setting.sex) if draft.setting.is_of_one_sex else None, by=": "
    )
    title: Message = as_typed(settings.title)
    area = draft.setting.lead or ""
    return Document(
        title or subject,
        joined(area) if area and (study.chosen_areas or area not in str(settings.title)) else "",
        settings.authors,
        settings.institution,
        study.fingerprint,
        "",
        first_page,
        [chapter for chapter in chapters if chapter.blocks],
        [section for section in [annex.annex(draft)] if section.blocks],
        subject=subject if title else "",
        published=settings.published,
    )


def _subject(conclusions: Conclusions) -> Text:
    """Gives the line that says what the paper is about, which promises only what the paper holds."""
    verdict, levels = conclusions.first(Registration), [level.measurement for level in conclusions.all(LatestLevel)]
    estimates = [*levels, *(spread.estimates[0] for spread in conclusions.all(AreaSpread))]
    if conclusions.first(Tally) or (verdict and verdict.verdict.kind != "not_measurable"):
        return _("Completeness of death registration, and adjusted mortality")
    if conclusions.first(ChildCohorts):
        of_children = any(estimate.from_reports for estimate in estimates)
        return _("Registration of births, and child mortality") if of_children else _("Registration of births")
    if any(estimate.from_reports for estimate in estimates):
        return _("Mortality from reports on relatives")
    if conclusions.first(Standardization):
        return _("Registered mortality and age structure")
    if any(estimate.basis == "registered" for estimate in estimates):
        return _("Quality of the data, and registered mortality")
    return _("Demographic estimates") if estimates else _("Quality of the data")
