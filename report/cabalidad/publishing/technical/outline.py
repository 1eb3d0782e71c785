"""Which chapters the technical report has, and in what order."""

from cabalidad.common.text import _, joined
from cabalidad.common.topics import TOPICS
from cabalidad.publishing.document import CrossReference, Document
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.annexes import not_applied, references
from cabalidad.publishing.technical.areas import areas_side_by_side
from cabalidad.publishing.technical.comparison import comparison
from cabalidad.publishing.technical.conclusions import conclusions
from cabalidad.publishing.technical.data import data_and_sources, quality_of_data
from cabalidad.publishing.technical.options import options_used
from cabalidad.publishing.technical.recommended import recommended
from cabalidad.publishing.technical.records import late_registration
from cabalidad.publishing.technical.series import series_by_age
from cabalidad.publishing.technical.summary import summary
from cabalidad.publishing.technical.topics import topic_chapter
from cabalidad.publishing.technical.worksheets import working


def outline(context: ReportContext) -> Document:
    study, settings = context.study, context.study.settings
    chapters = [
        data_and_sources(context),
        quality_of_data(context),
        late_registration(context),
        *(topic_chapter(context, topic) for topic in TOPICS if topic not in ("data_quality", "synthesis")),
        comparison(context),
        recommended(context),
        areas_side_by_side(context),
        conclusions(context),
    ]
    annexes = [
        working(context),
        series_by_age(context),
        not_applied(context),
        options_used(context),
        references(context),
    ]
    title = context.title
    area = study.areas[0] if context.one_area else ""
    return Document(
        title,
        joined(area) if area and (study.chosen_areas or area not in str(settings.title)) else "",
        settings.authors,
        settings.institution,
        study.fingerprint,
        _("calculated from the data listed in {chapter}.", chapter=CrossReference("data")),
        summary(context),
        [chapter for chapter in chapters if chapter.blocks],
        [annex for annex in annexes if annex.blocks],
        subject=_("Technical report"),
        published=settings.published,
        kind="technical",
    )
