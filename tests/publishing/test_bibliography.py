"""Citations and the list of works."""

import re

import pytest

from cabalidad.common.language import language
from cabalidad.methods import references
from cabalidad.publishing.bibliography import bibliography, citation, entry, narrative_citation
from cabalidad.publishing.document import Document, Section
from cabalidad.publishing.numbering import Numbering
from cabalidad.publishing.typesetter import load_weasyprint
from cabalidad.synthesis.analysis import catalogue
from tests.publishing.support import small_page

english, spanish = language("en"), language("es")


def markup(words):
    empty = Document("", "", [], "", "", words, Section("", []), [], [])
    return str(Numbering(empty, english).markup(words))


def test_citations_give_surnames_and_years_in_the_language_of_the_report():
    works = [references.BRASS_1975, references.HILL_1987, references.BRASS_1975]
    assert english(citation(works)) == "Brass, 1975; Hill, 1987"
    works = [references.MANUAL_X, references.PRESTON_1980, references.PRESTON_HILL, references.MENDEZ]
    assert (
        spanish(citation(works)) == "Naciones Unidas, 1983; Preston y otros, 1980; Preston y Hill, 1980; Méndez, s. f."
    )
    assert english(narrative_citation(references.MINA)) == "Mina Valdés (n.d.)"


def test_the_list_has_each_work_once_by_author_and_year():
    works = [references.MINA, references.PRESTON_1983, references.MENDEZ, references.PRESTON_1978, references.MINA]
    openings = [english(item).partition(").")[0] for item in bibliography(works).items]
    assert openings == ["Méndez, G. (n.d.", "Mina Valdés, A. (n.d.", "Preston, S. H. (1978", "Preston, S. H. (1983"]


def test_an_entry_has_its_book_or_journal_in_italics():
    assert markup(entry(references.PRESTON_HILL)) == (
        "Preston, S. H. and Hill, K. (1980). Estimating the completeness of death registration."
        "<i> Population Studies</i> 34(2): 349–366."
    )
    assert markup(entry(references.COALE_DEMENY)) == (
        "Coale, A. J. and Demeny, P. (1966).<i> Regional Model Life Tables and Stable Populations.</i> "
        "Princeton: Princeton University Press."
    )


def test_every_person_cited_has_initials():
    names = {name for method in catalogue().values() for work in method.references for name in work.authors}
    assert [name for name in names if isinstance(name, str) and not re.fullmatch(r"[^,]+,( [A-Z]\.)+", name)] == []


def test_no_line_is_cut_short_when_the_title_ends_at_the_margin():
    weasyprint = load_weasyprint() or pytest.skip("needs Pango")

    def paragraphs(body):
        pages = weasyprint.HTML(string=small_page(body)).render().pages
        boxes = [box for page in pages for box in page._page_box.descendants()]
        return [box for box in boxes if box.element_tag == "p" and type(box).__name__ == "BlockBox"]

    text = markup(entry(references.PRESTON_HILL))
    filled = paragraphs(f"<p>{text.partition('<i>')[0].strip()}</p>")[0].children[0].width
    for paragraph in paragraphs("".join(f'<p style="width: {filled + spare}px">{text}</p>' for spare in (0.5, 1, 2))):
        assert len(paragraph.children) == 2
