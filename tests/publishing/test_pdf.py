import io
import sys

import pytest
from pypdf import PdfReader

from cabalidad.common.errors import ExplainedError
from cabalidad.publishing.browser import installed_browsers
from cabalidad.publishing.destination import Destination
from cabalidad.publishing.output import publish
from cabalidad.publishing.pdf import render_pdf
from tests.publishing.support import page_of, small_page, stable_study
from tests.support import analysis_of, english


@pytest.fixture
def no_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)


def test_an_image_that_weasyprint_would_drop_is_a_failure():
    with pytest.raises(ExplainedError, match="could not be made whole"):
        render_pdf('<img src="data:image/png;base64,AAAA">')


@pytest.mark.parametrize("typed", ["url(data:font/ttf;base64,AAAAA)", "src: url(data:font/ttf;base64,AAAA)"])
def test_text_that_looks_like_an_embedded_font_is_printed_as_typed(typed):
    pdf, _outcome = render_pdf(small_page(f"<p>{typed}</p>"))
    assert PdfReader(io.BytesIO(pdf)).pages[0].extract_text() == typed


def test_without_pango_or_a_browser_all_else_is_written(no_pango, monkeypatch, tmp_path):
    monkeypatch.setenv("CABALIDAD_BROWSER", str(tmp_path / "no-browser"))
    study = stable_study(0.7)
    published = publish(analysis_of(study, "preston_1978"), Destination(tmp_path / "out", study), english)
    assert published.report.name == "report.html"
    assert {"workbook.xlsx", "estimates.csv", "manifest.json"} < {
        path.name for path in published.report.parent.iterdir()
    }
    (notice,) = published.outcome.messages
    assert "Install Edge or Chrome" in english(notice)


@pytest.mark.skipif(not list(installed_browsers()), reason="neither Edge nor Chrome is installed")
@pytest.mark.parametrize(("settings", "created"), [("", None), ("published = 2024-03-01", "D:20240301")])
def test_without_pango_a_browser_prints_the_pdf(no_pango, settings, created):
    pdf, outcome = render_pdf(page_of(analysis_of(stable_study(0.7, settings), "preston_1978")))
    reader = PdfReader(io.BytesIO(pdf))
    assert "Summary" in reader.pages[0].extract_text()
    assert reader.metadata.get("/CreationDate") == created
    assert "through the browser" in english(outcome.messages)
