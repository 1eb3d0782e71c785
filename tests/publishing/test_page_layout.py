"""The paper's pages, read back from the PDF. The limits are those that docs/report.md promises."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from cabalidad.methods.framework.exhibits import Chart, Points
from cabalidad.publishing import floats
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.document import Document, Figure, Paragraph, Section
from cabalidad.publishing.html import render_appendix
from cabalidad.publishing.pagination import LEAST_SCALE
from cabalidad.publishing.svg import FAMILIES
from tests.publishing.pages import pages_of, runs_of
from tests.publishing.random_papers import Writer
from tests.support import english


def texts(pdf):
    return [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.mark.parametrize(
    ("seed", "paper", "css"),
    [(0, "a4", ""), (1, "letter", ""), (2, "a4", "html { font-size: 11pt } p { margin-bottom: 10pt }")],
)
def test_a_random_paper_has_no_flaw_of_layout(seed, paper, css):
    writer = Writer(seed)
    document = writer.paper(chapters=3)
    pages = pages_of(writer.printed(document, paper, css))
    assert list(pages.chapters.values())[:2] == [1, 2]
    assert pages.wide_gaps() == {}
    assert pages.split_main_tables == {}
    assert (pages.stranded_headings, pages.lone_colophon) == ({}, False)
    for kind in ("Table", "Figure"):
        numbers = [int(label.split()[1][:-1]) for label in pages.captions if label.startswith(kind)]
        assert numbers == list(range(1, 1 + sum(type(block).__name__ == kind for block in document.blocks())))


def test_the_reader_of_pages_is_not_misled_by_the_labels_of_a_chart():
    writer = Writer(0)
    figure = writer.figure(300)
    chart = Chart("", "Age", "Rate", [Points([0, 1], [0, 1])])
    writer.drawings = lambda: {figure: draw_figure(Figure("test", "", [("Panel", chart)]), english)}
    document = replace(writer.paper(0), summary=Section("Summary", [figure]), annexes=[])
    assert 0.45 < pages_of(writer.printed(document)).gaps[1] < 0.7  # a heading and a strip take under half the page


def test_the_reader_of_pages_sees_each_flaw(monkeypatch):
    monkeypatch.setattr(floats, "has_class", lambda *_arguments: False)  # so that nothing floats
    writer = Writer(0)
    blocks = [writer.figure(400), writer.figure(400), writer.numbers(30), Section("Last", [writer.figure(600)])]
    document = writer.paper(summary=Section("Summary", [writer.paragraph()]), chapters=0)
    document = replace(document, chapters=[Section("First", blocks)], annexes=[])
    css = "main.paper .table { break-inside: auto } h3 { break-after: auto } footer { break-before: page }"
    pages = pages_of(writer.printed(document, css=css))
    assert list(pages.wide_gaps()) == [2, 4]
    assert (pages.split_main_tables, pages.stranded_headings) == ({4: "Table 1."}, {4: "Last"})
    assert pages.lone_colophon


@pytest.mark.parametrize(("paper", "words"), [("a4", 230), ("letter", 150), ("letter", 260)])
def test_a_crowded_summary_stays_on_the_first_page(paper, words):
    writer = Writer(3)
    chapters = [Section("First", [writer.paragraph()])]
    document = replace(writer.paper(0, title=writer.words(30), summary=writer.summary(words)), chapters=chapters)
    pages = pages_of(writer.printed(replace(document, annexes=[]), paper))
    assert (pages.captions, pages.count) == ({"Table 1.": 1, "Figure 1.": 1}, 2)


@pytest.mark.parametrize(("rows", "split"), [(65, {}), (90, {3: "Table 2."})])
def test_a_table_taller_than_the_page_is_set_closer_or_else_split_under_its_label(rows, split):
    writer = Writer(3)
    chapters = [Section("First", [writer.paragraph(), writer.numbers(rows), writer.paragraph()])]
    pdf = writer.printed(replace(writer.paper(0), chapters=chapters, annexes=[]))
    assert pages_of(pdf).split_tables == split
    assert [at for at, text in enumerate(texts(pdf), start=1) if "Table 2. (continued)" in text] == list(split)


def test_a_reduced_figure_has_its_right_to_left_labels_reduced_too():
    writer = Writer(0)
    figure = writer.figure(700)
    label = '<text x="200" y="690" font-size="20" text-anchor="start">שלום</text>'
    svg = writer.drawings()[figure].replace("><rect", f' font-family="{FAMILIES}">{label}<rect')
    document = replace(writer.paper(0), summary=Section("Summary", [writer.paragraph()]), annexes=[])
    writer.drawings = lambda: {figure: svg}
    pdf = writer.printed(
        replace(document, chapters=[Section("First", [figure]), Section("Next", [writer.paragraph()])])
    )
    (run,) = (text_run for text_run in runs_of(PdfReader(io.BytesIO(pdf)).pages[1]) if "ש" in text_run.text)
    assert 20 * LEAST_SCALE <= run.size < 20 * 680 / 700  # the heading and caption take over 40 of the page's 720


def test_a_template_may_add_the_contents_and_a_preface_without_costing_a_page():
    writer = Writer(4)
    template = (
        '{% extends "report.html.j2" %}{% block contents %}{{ contents }}{% endblock %}'
        "{% block preface %}<h2>Preface</h2><p>Ours.</p>{% endblock %}"
    )
    chapters = [Section("First", [writer.paragraph()]), Section("Second", [writer.paragraph()], new_page=True)]
    annexes = [Section("Worksheets", [writer.paragraph()])]
    pdf = writer.printed(replace(writer.paper(0), chapters=chapters, annexes=annexes), template=template)
    assert pages_of(pdf).chapters == {"Summary": 1, "Preface": 2, "1 First": 2, "2 Second": 3, "Annex A. Worksheets": 3}
    assert texts(pdf)[1].startswith("Contents")


def test_the_header_and_the_metadata_have_the_date_of_publication():
    writer = Writer(5)
    pdf = writer.printed(replace(writer.paper(0), annexes=[]))
    assert "A. Author and B. Author · 1 March 2024" in texts(pdf)[0]
    assert PdfReader(io.BytesIO(pdf)).metadata["/CreationDate"] == "D:20240301"
    assert "Source:" not in "".join(texts(pdf))


def test_an_appended_report_has_its_own_numbers_links_and_bookmarks():
    writer = Writer(6)
    data = Section("Data", [Paragraph("Words."), writer.numbers(3)])
    technical = Document("", "", [], "", "0", "", Section("Digest", []), [data], [], "Technical", kind="technical")
    pdf = writer.printed(replace(writer.paper(0), annexes=[]), appendix=render_appendix(technical, {}, english))
    reader = PdfReader(io.BytesIO(pdf))
    assert pages_of(pdf).captions == {"Table 1.": 1, "Figure 1.": 1, "Table T1.": 4}
    places = {
        name: reader.get_destination_page_number(destination) + 1
        for name, destination in reader.named_destinations.items()
    }
    assert (places["section-1"], places["technical-section-1"]) == (2, 4)
    assert "technical-section-1" in [link.get_object()["/Dest"] for link in reader.pages[3]["/Annots"]]
    assert (reader.outline[-2].title, reader.outline[-1][-1].title) == ("Technical", "1 Data")
    assert texts(pdf)[3].endswith("\n4")
    assert b'pdfaid:part="2"' in reader.root_object["/Metadata"].get_data()
