"""Which chapters the report has, and in what order."""

from cabalidad.publishing.chapters.annexes import not_applied, references
from cabalidad.publishing.chapters.comparison import comparison
from cabalidad.publishing.chapters.data import data_and_checks
from cabalidad.publishing.chapters.methods import method_chapters
from cabalidad.publishing.chapters.summary import summary
from cabalidad.publishing.document import Document
from cabalidad.synthesis.analysis import Analysis
from cabalidad.synthesis.comparison import headline_figures


def outline(analysis: Analysis) -> Document:
    settings = analysis.study.settings
    figures = headline_figures(analysis.applied)
    chapters = [data_and_checks(analysis), *method_chapters(analysis), comparison(figures)]
    annexes = [not_applied(analysis), references(analysis)]
    return Document(
        settings.title or analysis.study.name,
        settings.authors,
        settings.institution,
        summary(analysis, figures),
        [chapter for chapter in chapters if chapter.blocks],
        [annex for annex in annexes if annex.blocks],
    )
