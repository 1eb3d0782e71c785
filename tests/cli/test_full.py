"""`--full` changes the PDF alone."""

import pytest

import cabalidad
from cabalidad.publishing import printing
from cabalidad.publishing.outcome import Outcome
from tests.publishing.support import CHILDREN, skip_drawing_and_printing
from tests.support import command


@pytest.mark.parametrize("from_python", [False, True])
def test_the_technical_report_is_appended_to_what_is_printed_and_to_nothing_else(tmp_path, monkeypatch, from_python):
    skip_drawing_and_printing(monkeypatch)
    monkeypatch.setattr(printing, "render_pdf", lambda html: (html.encode(), Outcome()))
    table, out = tmp_path / "children.csv", tmp_path / "out"
    table.write_text(CHILDREN, encoding="utf-8")
    if from_python:
        cabalidad.report(table, out, full=True, by_area=True, jobs=1)
    else:
        assert command("report", table, "-o", out, "--full", "--by-area", "--jobs", 1).exit_code == 0
    for folder in (out, out / "by-area" / "sur"):
        holding = [path.name for path in sorted(folder.glob("*.*")) if b"Table T1." in path.read_bytes()]
        assert holding == ["report.pdf"]
