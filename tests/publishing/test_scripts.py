"""Names in scripts other than the Latin one."""

import base64
import io
import re
import sys
import unicodedata
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.font_manager import findfont
from pypdf import PdfReader
from pypdf.generic import ContentStream

from cabalidad.common.language import language
from cabalidad.common.text import Text, _, as_typed, joined
from cabalidad.methods.framework.exhibits import Chart, Points
from cabalidad.publishing import glyphs
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.direction import isolating
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import ems, wrapped
from cabalidad.publishing.glyphs import missing_glyph_messages
from cabalidad.publishing.pdf import render_pdf
from tests.publishing.support import CHILDREN, skip_drawing_and_printing, small_page
from tests.support import command, english

NORTH, SOUTH = "الشمال", "الجنوب"
NO_FONT_HAS = "\u0378"
"""Unicode has not assigned it."""


def chart_with(row="", panel="", y_label="", legend="", tag=""):
    chart = Chart(_("Year"), "", y_label, [Points([0, 1], [0, 1], legend, [tag, ""])], rows=[row, ""] if row else ())
    return draw_figure(Figure("test", "", [(panel, chart)]), english)


def glyphs_printed(body):
    """The numbers of the glyphs on the page, from left to right within each line, as one string of hexadecimal."""
    page = PdfReader(io.BytesIO(render_pdf(small_page(body))[0])).pages[0]
    shown = [
        operands[0]
        for operands, operator in ContentStream(page.get_contents(), page.pdf, "bytes").operations
        if operator == b"TJ"
    ]
    return "".join(part.hex() for parts in shown for part in parts if isinstance(part, bytes))


def last_origin(body):
    """Where the text that is printed last starts, in points from its top left corner."""
    page = PdfReader(io.BytesIO(render_pdf(small_page(body))[0])).pages[0]
    found = []

    def note(operator, _operands, page_matrix, text_matrix):
        if operator == b"TJ":
            (a, b, c, d, e, f), (x, y) = page_matrix, text_matrix[4:]
            found.append((a * x + c * y + e, page.mediabox.height - (b * x + d * y + f)))

    page.extract_text(visitor_operand_before=note)
    return found[-1]


@pytest.mark.parametrize("place", ["row", "panel", "y_label", "legend", "tag"])
def test_a_chart_prints_an_arabic_name_as_a_paragraph_does(place):
    in_a_paragraph = glyphs_printed(f'<p style="font-weight: {600 if place == "panel" else 400}">{NORTH}</p>')
    assert len(in_a_paragraph) == 4 * len(NORTH)
    assert in_a_paragraph in glyphs_printed(chart_with(**{place: NORTH}))


@pytest.mark.parametrize(("place", "back"), [("panel", (0, 0)), ("row", (-1, 0)), ("y_label", (0, 0.5))])
def test_a_label_that_is_laid_over_a_chart_stays_in_its_place(place, back):
    """`back` leads from the anchor to the start of the label, in its lengths. That of the y axis runs upwards."""
    name = "n\N{COMBINING TILDE}"
    svg = chart_with(**{place: name})
    (label,) = (text for text in ElementTree.fromstring(svg).iter() if text.text == name)
    anchor = re.findall(r"[\d.]+", label.get("transform", ""))[:2] or (label.get("x"), label.get("y"))
    length = ems("ñ") * float(label.get("font-size"))
    expected = [float(at) + share * length for at, share in zip(anchor, back, strict=True)]
    assert last_origin(svg) == pytest.approx(expected, abs=0.3)  # a thirtieth of the height of the letters


@pytest.mark.parametrize("name", [NORTH, as_typed({"en": NORTH})])
def test_each_figure_is_printed_beside_its_own_area(name):
    sentence = Text("{a} in {north}, {b} in {south}", {"a": 141, "north": name, "b": 109, "south": SOUTH})
    pieces = ["141 in", NORTH, ", 109 in", SOUTH]
    printed = glyphs_printed(f"<p>{isolating(english)(sentence)}</p>")
    places = [printed.index(glyphs_printed(f"<p>{piece}</p>")) for piece in pieces]
    assert places == sorted(places)


def test_a_name_that_is_broken_across_lines_is_isolated_on_each():
    first, second = wrapped(isolating(english)(joined(f"{NORTH} {NORTH} {SOUTH}", "2010", by=", ")), 8)
    assert (first, second) == (f"\u2068{NORTH} {NORTH}", f"\u2068{SOUTH}\u2069\u200e, 2010")


def test_names_are_isolated_in_the_page_and_its_charts_but_not_in_the_data(tmp_path, monkeypatch):
    skip_drawing_and_printing(monkeypatch)
    table, out = tmp_path / "children.csv", tmp_path / "out"
    table.write_text(CHILDREN.replace("Norte", NORTH).replace("Sur", SOUTH), encoding="utf-8")
    assert command("report", table, "-o", out).exit_code == 0
    page = (out / "technical.html").read_text(encoding="utf-8")
    assert page.count(NORTH) == page.count(f"\u2068{NORTH}\u2069") > 0
    labels = [text.text for text in ElementTree.fromstring(chart_with(panel=joined(NORTH, "2010", by=", "))).iter()]
    assert f"\u2068{NORTH}\u2069\u200e, 2010" in labels
    data = [(out / name).read_text(encoding="utf-8") for name in ("estimates.csv", "findings.csv")]
    data.append(command("estimate", table, "--format", "json").stdout)
    with zipfile.ZipFile(out / "workbook.xlsx") as book:
        data.append("".join(book.read(name).decode() for name in book.namelist() if name.endswith(".xml")))
    for text in data:
        assert NORTH in text
        assert "Cf" not in {unicodedata.category(letter) for letter in text}


@pytest.mark.parametrize("in_a_chart", [False, True])
def test_a_character_that_no_font_has_is_named(in_a_chart):
    name = f"a{NO_FONT_HAS}"
    _pdf, outcome = render_pdf(small_page(chart_with(row=name) if in_a_chart else f"<p>{name}</p>"))
    (message,) = outcome.messages
    assert "No font on this machine has U+0378, so" in english(message)


def test_the_marks_that_isolate_a_name_need_no_font():
    assert render_pdf(small_page(f"<p>{isolating(english)(NORTH)}</p>"))[1].messages == []


def test_without_pango_the_installed_fonts_are_searched(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setenv("CABALIDAD_BROWSER", str(tmp_path / "no-browser"))
    script_capital_a = "\N{MATHEMATICAL SCRIPT CAPITAL A}"  # in matplotlib's STIX, and in no font of the report's
    page = f"<p>\u2068{NORTH}\u2069\n{script_capital_a}</p>"
    monkeypatch.setattr(glyphs, "findSystemFonts", list)
    assert render_pdf(page)[1].missing_glyphs == {script_capital_a}
    monkeypatch.setattr(glyphs, "findSystemFonts", lambda: [findfont("STIXGeneral:italic")])
    assert render_pdf(page)[1].missing_glyphs == set()


def test_the_message_names_a_font_for_each_script():
    devanagari, ethiopic, han, symbol = missing_glyph_messages("ሰሜउ東🙂")
    assert "U+0909 (उ)" in english(devanagari)
    assert re.search("U.121C .ሜ. and U.1230 .ሰ.*Ethiopic script, such as Noto Sans Ethiopic", english(ethiopic))
    assert "etiópico" in language("es")(ethiopic)
    assert "Noto Sans CJK" in english(han)
    assert "a font of symbols" in english(symbol)


def test_a_font_that_does_not_come_with_the_report_is_recorded():
    data = base64.b64encode(Path(findfont("STIXGeneral")).read_bytes()).decode()
    face = f"<style>@font-face {{ font-family: Other; src: url(data:font/ttf;base64,{data}) }}</style>"
    (recorded,) = render_pdf(small_page(f'{face}<p>a <span style="font-family: Other">b</span></p>'))[1].machine_fonts
    assert recorded.startswith("STIXGeneral")
