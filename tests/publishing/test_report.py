import json

import pytest
from pypdf import PdfReader

import cabalidad
from tests.support import case_folder


@pytest.fixture(scope="module")
def spanish_report(tmp_path_factory):
    return cabalidad.report(case_folder("costa-rica-1963"), tmp_path_factory.mktemp("report") / "out", lang="es")


def test_the_pdf_holds_the_papers_figures_with_decimal_commas(spanish_report):
    text = " ".join(page.extract_text() for page in PdfReader(spanish_report).pages)
    for printed in ("1,038", "0,03459", "0,0422", "122.783", "Cuadro 1.", "Gráfico 1."):  # Rincón, Cuadros 23-26
        assert printed in text


def test_the_manifest_lists_every_other_output(spanish_report):
    folder = spanish_report.parent
    written = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert set(json.loads((folder / "manifest.json").read_text())["outputs"]) == written - {"manifest.json"}
    assert {"report.pdf", "report.html", "estimates.csv", "findings.csv"} < written
