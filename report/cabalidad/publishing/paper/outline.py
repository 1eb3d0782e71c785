"""Which chapters the paper has, and in what order. A chapter for which there are no data is left out."""

from cabalidad.common.text import Text, Words, _, as_typed, joined
from cabalidad.publishing.bibliography import bibliography
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.deciding import Conclusions, decide
from cabalidad.publishing.conclusions.differences import AreaSpread
from cabalidad.publishing.conclusions.mortality import Level
from cabalidad.publishing.conclusions.registration import Cohorts, Registration, Tally
from cabalidad.publishing.document import Document, Section
from cabalidad.publishing.material import Material
from cabalidad.publishing.paper import annex, closing, differences, results, summary, trust
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.voice import people


def paper(material: Material) -> Document:
    study, settings = material.study, material.study.settings
    draft = Draft(decide(material))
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
    subject = joined(_subject(draft.found), people(draft.setting.sex) if draft.setting.is_of_one_sex else None, by=": ")
    title: Words = as_typed(settings.title)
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
        [each for each in [annex.annex(draft)] if each.blocks],
        subject=subject if title else "",
        published=settings.published,
    )


def _subject(found: Conclusions) -> Text:
    """Promises only what the paper holds."""
    verdict, levels = found.first(Registration), [each.measurement for each in found.all(Level)]
    figures = [*levels, *(each.figures[0] for each in found.all(AreaSpread))]
    if found.first(Tally) or (verdict and verdict.verdict.kind != "not_measurable"):
        return _("Completeness of death registration, and adjusted mortality")
    if found.first(Cohorts):
        of_children = any(each.from_reports for each in figures)
        return _("Registration of births, and child mortality") if of_children else _("Registration of births")
    if any(each.from_reports for each in figures):
        return _("Mortality from reports on relatives")
    if found.first(Standardization):
        return _("Registered mortality and age structure")
    if any(each.basis == "registered" for each in figures):
        return _("Quality of the data, and registered mortality")
    return _("Demographic estimates") if figures else _("Quality of the data")
