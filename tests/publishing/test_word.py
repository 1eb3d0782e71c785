"""report.docx, read back with python-docx."""

import io
import re
import zipfile
from datetime import date

import docx
import numpy as np
import pytest
from PIL import Image

from cabalidad.common.language import language
from cabalidad.common.text import Text, _
from cabalidad.methods.framework.exhibits import Chart, Column, Points
from cabalidad.publishing.branding import PAPERS, Branding
from cabalidad.publishing.document import (
    Bullets,
    CrossReference,
    Document,
    Figure,
    Formula,
    Italic,
    Paragraph,
    Section,
    Table,
)
from cabalidad.publishing.png import figure_picture
from cabalidad.publishing.word.document import render_word
from tests.publishing.random_papers import LOGO
from tests.support import english

TYPED = '<w:p>&amp; {{ 7*7 }} "quoted"'
NORTH = "الشمال"
CHART = Chart(_("Total"), "Age", "", [Points([0, 1, 2], [0, 1, 2], NORTH)], rows=[NORTH, "Sur", TYPED])
FIGURE = Figure("test", "What it shows", [("", CHART)])
TABLE = Table(
    TYPED,
    [
        Column("Area", [NORTH, TYPED]),
        Column("Value", [0.5, -1.25], ".2f", "c", group="Females"),
        Column("Value", [1000, 2000], ",.0f", group="Females", total=3000),
    ],
    subheads={1: "Others"},
    strong_rows={0},
)
CITING = Text(
    "{table}, {figure}, {chapter}, {annex}; {name} 109; {book}",
    {
        "table": CrossReference(TABLE),
        "figure": CrossReference(FIGURE),
        "chapter": CrossReference("data"),
        "annex": CrossReference("annex"),
        "name": NORTH,
        "book": Italic("Manual X"),
    },
)
PAPER = Document(
    f"{TYPED} " * 10,
    "",
    ["A. Author", "B. Author"],
    "Statistical Office",
    "0" * 64,
    "",
    Section("Summary", [Paragraph(CITING, "lead"), Paragraph("Take care.", "caution", "Note.")]),
    [
        Section("Data", [TABLE, Section("Ages", [FIGURE, Bullets(["a", "b"], style="numbered")])], key="data"),
        Section("Advice", [Bullets(["c"], style="numbered"), Bullets(["d"]), Bullets(["e"], _("Total"), "caution")]),
    ],
    [Section("Formulas", [Formula(r"c = \dfrac{N(x)}{D(x)} \qquad r = 0.5", _("Total"))], key="annex")],
    subject="Completeness",
    published=date(2024, 3, 1),
)


def written(logo=(LOGO, "image/svg+xml")):
    return render_word(PAPER, Branding(PAPERS["letter"], logo, "", None, ""), language("es"))


@pytest.fixture(scope="module")
def content():
    return written()


@pytest.fixture(scope="module")
def word(content):
    return docx.Document(io.BytesIO(content))


def styled(word, name):
    return [paragraph for paragraph in word.paragraphs if paragraph.style.name == name]


def test_every_paragraph_and_run_has_a_style_that_the_document_defines(word):
    used = set(word.element.xpath(".//w:pStyle/@w:val | .//w:rStyle/@w:val | .//w:tblStyle/@w:val"))
    assert used <= {style.style_id for style in word.styles}
    assert {"Title", "Heading1", "Heading2", "Caption", "ListBullet", "ListNumber", "Note", "PaperTable"} <= used
    assert [paragraph.text for paragraph in styled(word, "Heading 1")] == ["Data", "Advice"]
    assert [paragraph.paragraph_format.page_break_before for paragraph in styled(word, "Heading 1")] == [True, None]


def test_captions_are_numbered_by_fields_and_every_reference_leads_to_a_bookmark(word):
    assert [paragraph.text for paragraph in styled(word, "Caption")] == [
        f"Cuadro 1. {TYPED}",
        "Gráfico 1. What it shows",
    ]
    fields = [field.split()[:2] for field in word.element.xpath(".//w:instrText/text()")]
    assert [name for kind, name in fields if kind == "SEQ"] == ["Cuadro", "Gráfico"]
    targets = [name for kind, name in fields if kind == "REF"] + word.element.xpath(".//w:hyperlink/@w:anchor")
    assert len(set(targets)) == 4
    assert set(targets) <= set(word.element.xpath(".//w:bookmarkStart/@w:name"))
    assert styled(word, "Lead")[0].text.replace("\xa0", " ").startswith("cuadro 1, gráfico 1, capítulo 1, anexo A;")


def test_a_table_has_its_cells_spans_and_repeated_heads(word):
    (table,) = word.tables
    assert [[cell.text.replace("\u200e", "") for cell in row.cells] for row in table.rows] == [
        ["", "Females", "Females"],
        ["Area", "Value\nc", "Value"],
        [NORTH, "0,50", "1.000"],
        ["Others"] * 3,
        [TYPED, "−1,25", "2.000"],
        ["Total", "", "3.000"],
    ]
    assert [len(row._tr.tc_lst) for row in table.rows] == [2, 3, 3, 1, 3, 3]
    assert [bool(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [True] * 2 + [False] * 4
    assert table.cell(2, 1).paragraphs[0].runs[0].style.name == "Strong"


def test_each_numbered_list_starts_anew(word):
    first, second, third = (paragraph._p.pPr.numPr.numId.val for paragraph in styled(word, "List Number"))
    assert first == second != third


def test_a_name_written_from_right_to_left_is_a_run_of_its_own(word):
    (lead,) = styled(word, "Lead")
    assert [run.text for run in lead.runs if run.font.rtl] == [NORTH]
    assert not re.search("[\u2066-\u2069]", word.element.xml)


def test_pictures_have_descriptions(word):
    assert word.element.xpath(".//wp:docPr/@descr") == [
        "Statistical Office",
        "What it shows",
        r"c = \dfrac{N(x)}{D(x)}",
        "r = 0{,}5",
    ]


def test_the_page_language_and_properties_are_the_studys(word):
    page, properties = word.sections[0], word.core_properties
    assert (round(page.page_width.pt), round(page.page_height.pt)) == (612, 792)
    assert "PAGE" in page.footer._element.xml
    assert word.styles.element.xpath(".//w:docDefaults//w:lang/@w:val") == ["es-419"]
    assert (properties.author, properties.created.date()) == ("A. Author y B. Author", date(2024, 3, 1))
    assert styled(word, "Byline")[0].text == "A. Author y B. Author · 1 de marzo de 2024"


def test_the_file_holds_no_clock(content):
    assert {member.date_time for member in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {(1980, 1, 1, 0, 0, 0)}


def test_a_photograph_may_be_the_logo_and_keeps_its_shape():
    logo = io.BytesIO()
    Image.new("CMYK", (600, 100)).save(logo, "JPEG")
    shape = docx.Document(io.BytesIO(written((logo.getvalue(), "image/jpeg")))).inline_shapes[0]
    assert (shape.width.pt, shape.height.pt) == (120, 20)


def test_a_figure_is_sharp_and_fills_its_picture():
    picture = figure_picture(FIGURE, english)
    ink = np.asarray(Image.open(io.BytesIO(picture.png)).convert("L")) < 128
    assert ink.shape[1] / (picture.width / 72) >= 300
    rows, columns = np.nonzero(ink)
    assert np.ptp(rows) > 0.8 * ink.shape[0] and np.ptp(columns) > 0.8 * ink.shape[1]
