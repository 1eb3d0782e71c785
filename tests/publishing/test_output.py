"""Whole output folders, read back."""

import hashlib
import json
import os
import re
import subprocess
import sys
from functools import cache
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from cabalidad.common.language import language
from cabalidad.publishing.destination import Destination
from cabalidad.publishing.outcome import Outcome
from cabalidad.publishing.output import Extras, publish
from tests.publishing.pages import pages_of
from tests.publishing.support import TWO_METHODS, page_of, stable_study, text_of, workbook_xml
from tests.support import ROOT, analysis_of, case_folder, english

TYPED = ["<script>alert(1)</script>", "{{ 7*7 }}", "$x^$", "=SUM(A1)"]
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="40" height="20"/></svg>'


@cache
def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.fixture(scope="module")
def costa_rica(tmp_path_factory):
    analysis = analysis_of(case_folder("costa-rica-1963"), "growth_balance")
    published = publish(
        analysis,
        Destination(tmp_path_factory.mktemp("report") / "out", analysis.study),
        language("es"),
        extras=Extras(word=True),
    )
    assert published.outcome == Outcome()
    return published.report.parent


@pytest.fixture(scope="module")
def as_typed(tmp_path_factory):
    settings = f"""
        title = {json.dumps(" ".join(TYPED))}
        sources = {json.dumps(TYPED)}
        [report]
        paper = "letter"
        worksheets = "none"
        logo = "logo.svg"
        css = "ours.css"
    """
    css = b'/* {{ 7*7 }} </style> */ h2::after { content: " (ours)" } h1 { background: url(outside.png) }'
    study = stable_study(
        dict(zip(TYPED, (0.6, 0.7, 0.8, 0.9), strict=True)), settings, {"logo.svg": LOGO, "ours.css": css}
    )
    return publish(
        analysis_of(study, *TWO_METHODS), Destination(tmp_path_factory.mktemp("typed") / "out", study), english
    )


def test_the_technical_report_holds_the_papers_figures_with_decimal_commas(costa_rica):
    text = text_of((costa_rica / "technical.html").read_text(encoding="utf-8"))
    for printed in ("1,038", "0,03459", "0,0422", "122.783"):  # Rincón, Cuadros 23-26
        assert printed in text


def test_every_figure_is_in_the_pdf_and_in_its_own_file(costa_rica):
    files = sorted((costa_rica / "figures").glob("*.svg"))
    captions = re.findall(r"Gráfico (\d+)\.", pdf_text(costa_rica / "report.pdf"))
    assert files
    assert [int(file.name[:2]) for file in files] == list(map(int, captions))
    assert all(ElementTree.parse(file).findall("{*}text") for file in files)


def test_the_technical_report_has_its_own_figures_and_a_list_of_its_sections(costa_rica):
    page = (costa_rica / "technical.html").read_text(encoding="utf-8")
    files = sorted((costa_rica / "figures" / "technical").iterdir())
    assert [str(int(file.name[:2])) for file in files] == re.findall(r'<figure id="figure-(\d+)"', page)
    assert all(file.read_text(encoding="utf-8") in page for file in files)
    contents = re.search("<nav.*</nav>", page, re.DOTALL)[0]
    assert re.findall('href="#([^"]+)"', contents) == re.findall('<h[23] id="([^"]+)"', page)


def test_the_pdf_is_archival_and_carries_the_fingerprint(costa_rica):
    pdf = PdfReader(costa_rica / "report.pdf")
    fingerprint = json.loads((costa_rica / "manifest.json").read_text())["fingerprint"]
    assert b'pdfaid:part="2"' in pdf.root_object["/Metadata"].get_data()
    assert pdf.metadata["/Keywords"] == f"sha256:{fingerprint}"
    assert fingerprint in pdf.pages[-1].extract_text()
    assert [mark.title[:2] for mark in pdf.outline if not isinstance(mark, list)][1:4] == ["Re", "1 ", "2 "]


def test_only_the_bundled_fonts_are_used_and_all_are_embedded(costa_rica):
    fonts = [
        font.get_object() for font in PdfReader(costa_rica / "report.pdf").pages[0]["/Resources"]["/Font"].values()
    ]
    assert fonts
    for font in fonts:
        assert re.search(r"\+(Source-S(ans|erif)-Pro|DejaVu-Sans)", font["/BaseFont"])
        assert "/FontFile2" in font["/DescendantFonts"][0].get_object()["/FontDescriptor"]


def test_the_summary_takes_one_page(costa_rica):
    pages = PdfReader(costa_rica / "report.pdf").pages
    assert "Resumen" in pages[0].extract_text()
    assert pages[1].extract_text().startswith("1 ")


def test_the_pages_have_no_flaw_of_layout(costa_rica):
    pages = pages_of(costa_rica / "report.pdf")
    assert (pages.wide_gaps(), pages.split_main_tables, pages.stranded_headings) == ({}, {}, {})


def test_the_workbook_has_the_worksheets_as_numbers(costa_rica):
    rows = CalamineWorkbook.from_path(costa_rica / "workbook.xlsx").get_sheet_by_name("growth_balance").to_python()
    numbers = [cell for row in rows for cell in row if isinstance(cell, float)]
    slopes = [number for number in numbers if round(number, 3) == 1.038]  # Rincón, Cuadro 25
    assert slopes
    assert all(slope != round(slope, 6) for slope in slopes)


def test_the_manifest_lists_every_other_output(costa_rica):
    written = {path.relative_to(costa_rica).as_posix() for path in costa_rica.rglob("*") if path.is_file()}
    assert set(json.loads((costa_rica / "manifest.json").read_text())["outputs"]) == written - {"manifest.json"}
    assert {
        "report.pdf",
        "report.html",
        "technical.html",
        "report.docx",
        "estimates.csv",
        "findings.csv",
        "workbook.xlsx",
    } < written


def test_another_process_folder_time_zone_and_locale_give_the_same_bytes(costa_rica, tmp_path):
    """The script has no `__main__` guard, and its paper is printed in a second process: this one could not."""
    (tmp_path / "script.py").write_text(
        "import sys, pathlib, cabalidad; from cabalidad.common.language import language;"
        "from cabalidad.publishing import output, press, printing; from cabalidad.synthesis.analysis import analyse\n"
        "print('run'); printing.render_pdf = None\n"
        "with press.opened_press(2) as second:\n"
        "    analysis = analyse(cabalidad.read(sys.argv[1]), ['growth_balance'])\n"
        "    output.write_outputs(analysis, pathlib.Path.cwd(), language('es'), output.Extras(word=True), second)"
    )
    elsewhere = {"TZ": "Asia/Kathmandu", "LC_ALL": "C", "PYTHONHASHSEED": "7", "PYTHONPATH": str(ROOT / "report")}
    command = [sys.executable, "script.py", case_folder("costa-rica-1963")]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | elsewhere, check=True, capture_output=True)
    assert run.stdout.split() == [b"run"]
    for name, digest in json.loads((costa_rica / "manifest.json").read_text())["outputs"].items():
        assert hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() == digest, name


@pytest.mark.parametrize("typed", TYPED)
def test_users_text_comes_out_as_typed(as_typed, typed):
    folder = as_typed.report.parent
    assert typed in pdf_text(as_typed.report)
    figure = ElementTree.parse(folder / "figures" / "technical" / "01-summary.svg")
    assert typed in [text.text for text in figure.findall("{*}text")]
    rows = CalamineWorkbook.from_path(folder / "workbook.xlsx").get_sheet_by_name("Main figures").to_python()
    assert typed in [row[0] for row in rows]


@pytest.mark.parametrize("name", ["report.html", "technical.html"])
def test_users_text_is_never_run(as_typed, name):
    folder = as_typed.report.parent
    page = (folder / name).read_text(encoding="utf-8")
    assert "<script" not in page
    assert page.count("</style>") == 1
    assert "/* {{ 7*7 }}" in page
    assert "<f>" not in workbook_xml(folder / "workbook.xlsx")
    assert "\n=SUM" not in (folder / "estimates.csv").read_text(encoding="utf-8")


def test_a_title_given_by_language_is_plain_text_too():
    study = stable_study(0.7, r'title = { en = "Zone -5 \u0001script\u0002" }')
    page = page_of(analysis_of(study, "preston_1978"))
    assert "<h1>Zone -5  script </h1>" in page


def test_the_studys_paper_and_style_sheet_are_used(as_typed):
    page = PdfReader(as_typed.report).pages[0]
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (612, 792)
    assert "Summary (ours)" in page.extract_text()


def test_what_a_style_sheet_points_to_is_not_fetched(as_typed):
    (notice,) = map(english, as_typed.outcome.messages)
    assert "outside.png was left out" in notice
