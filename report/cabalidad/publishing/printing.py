"""Draws a document's figures, and makes the paper's page and PDF. Nothing here touches the output folder."""

from dataclasses import dataclass, replace

from cabalidad.common.language import LANGUAGES, Language, language
from cabalidad.common.text import _
from cabalidad.publishing.branding import Branding
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.document import Document, Figure
from cabalidad.publishing.formulas import equations
from cabalidad.publishing.html import render_html
from cabalidad.publishing.outcome import Outcome
from cabalidad.publishing.pdf import render_pdf
from cabalidad.publishing.typesetter import load_weasyprint, text_libraries


@dataclass(frozen=True)
class Printed:
    page: str
    drawings: dict[Figure, str]
    pdf: bytes | None
    outcome: Outcome


def drawings_of(document: Document, translate: Language) -> dict[Figure, str]:
    figures = (block for block in document.blocks() if isinstance(block, Figure))
    return {figure: draw_figure(figure, translate, document.most_height_of(figure)) for figure in figures}


def print_paper(document: Document, branding: Branding, lang: str, appendix: str = "") -> Printed:
    """Draws the paper's figures, and makes its page and its PDF. `appendix` is HTML that goes into the PDF only."""
    translate = language(lang)
    drawings = drawings_of(document, translate)
    page = render_html(document, drawings, branding, translate)
    to_print = render_html(document, drawings, branding, translate, appendix) if appendix else page
    pdf, outcome = render_pdf(to_print)
    return Printed(page, drawings, pdf, replace(outcome, text_libraries=text_libraries()))


def warm_up() -> None:
    """Loads what printing needs, whatever the paper."""
    load_weasyprint()
    for translate in map(language, LANGUAGES):
        translate(_("Table {number}", number=0.5))
        equations("x", translate)
