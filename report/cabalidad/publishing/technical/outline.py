"""Which chapters the technical report has, and in what order."""

from cabalidad.common.text import _, joined
from cabalidad.common.topics import TOPICS
from cabalidad.publishing.document import Document, Link
from cabalidad.publishing.material import Material
from cabalidad.publishing.technical.annexes import not_applied, references
from cabalidad.publishing.technical.areas import areas_side_by_side
from cabalidad.publishing.technical.comparison import comparison
from cabalidad.publishing.technical.conclusions import conclusions
from cabalidad.publishing.technical.data import data_and_sources, quality_of_data
from cabalidad.publishing.technical.options import options_used
from cabalidad.publishing.technical.recommended import recommended
from cabalidad.publishing.technical.series import series_by_age
from cabalidad.publishing.technical.summary import summary
from cabalidad.publishing.technical.topics import topic_chapter
from cabalidad.publishing.technical.worksheets import working


def outline(material: Material) -> Document:
    study, settings = material.study, material.study.settings
    chapters = [
        data_and_sources(material),
        quality_of_data(material),
        *(topic_chapter(material, topic) for topic in TOPICS if topic not in ("data_quality", "synthesis")),
        comparison(material),
        recommended(material),
        areas_side_by_side(material),
        conclusions(material),
    ]
    annexes = [
        working(material),
        series_by_age(material),
        not_applied(material),
        options_used(material),
        references(material),
    ]
    title = material.title
    area = study.areas[0] if material.one_area else ""
    return Document(
        title,
        joined(area) if area and (study.chosen_areas or area not in str(settings.title)) else "",
        settings.authors,
        settings.institution,
        study.fingerprint,
        _("calculated from the data listed in {chapter}.", chapter=Link("data")),
        summary(material),
        [chapter for chapter in chapters if chapter.blocks],
        [annex for annex in annexes if annex.blocks],
        subject=_("Technical report"),
        published=settings.published,
        kind="technical",
    )
