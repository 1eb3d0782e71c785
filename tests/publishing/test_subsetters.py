"""WeasyPrint cuts fonts down with HarfBuzz-Subset where a machine has it, and else with fontTools. Both are tried."""

import io
import logging
import os
import subprocess
import sys
import time

import pytest
import uharfbuzz
from fontTools.ttLib import TTFont
from pypdf import PdfReader

from cabalidad.publishing import typesetter
from cabalidad.publishing.manifest import software
from cabalidad.publishing.pdf import render_pdf
from cabalidad.publishing.typesetter import load_weasyprint
from tests.publishing.support import small_page
from tests.support import ROOT

PAGE = small_page("<p>Cabalidad</p>")


def subset_with_the_wheel(font, glyphs, _hinting):
    """The same library from its wheel. It cannot be loaded in WeasyPrint's way beside the machine's own HarfBuzz."""
    wanted = uharfbuzz.SubsetInput()
    wanted.glyph_set.update(set(glyphs))
    wanted.flags = uharfbuzz.SubsetFlags.RETAIN_GIDS
    font.file_content = uharfbuzz.subset(uharfbuzz.Face(font.file_content, font.index), wanted).blob.data


@pytest.fixture(params=["fonttools", "harfbuzz"])
def subsetter(request, monkeypatch):
    """Makes the machine look to WeasyPrint as one with or without the library. Checks afterwards which one ran."""
    weasyprint, ran = load_weasyprint(), set()
    fonts, library = weasyprint.pdf.fonts, weasyprint.text.ffi.harfbuzz_subset
    if request.param == "fonttools":
        library = None
    elif not library:
        library = uharfbuzz
        monkeypatch.setattr(fonts.Font, "_harfbuzz_subset", subset_with_the_wheel)
    monkeypatch.setattr(fonts, "harfbuzz_subset", library)
    monkeypatch.setattr(
        typesetter, "_library", lambda name, find=typesetter._library: library if "subset" in name else find(name)
    )

    def watch(name):
        subset = getattr(fonts.Font, f"_{name}_subset")
        monkeypatch.setattr(fonts.Font, f"_{name}_subset", lambda *arguments: (ran.add(name), subset(*arguments)))

    watch("fonttools")
    watch("harfbuzz")
    yield request.param
    assert ran == {request.param}


def embedded_font(pdf):
    (font,) = PdfReader(io.BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()
    descriptor = font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
    return TTFont(io.BytesIO(descriptor["/FontFile2"].get_data()))


def test_neither_the_clock_nor_the_users_source_date_reaches_the_pdf(subsetter, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    first, _outcome = render_pdf(PAGE)
    assert "SOURCE_DATE_EPOCH" not in os.environ
    assert ord("Z") not in embedded_font(first).getBestCmap()  # so the font was cut down

    tomorrow = time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert render_pdf(PAGE)[0] == first
    for own in ("1700000000", "not a number"):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", own)
        assert render_pdf(PAGE)[0] == first
        assert os.environ["SOURCE_DATE_EPOCH"] == own


def test_the_manifest_names_the_subsetter_that_ran_and_the_user_is_not_troubled_with_it(subsetter, caplog):
    with caplog.at_level(logging.WARNING):
        _pdf, outcome = render_pdf(PAGE)
    assert software()["font-subsetter"] == subsetter
    assert (outcome.messages, outcome.machine_fonts) == ([], set())
    assert "HarfBuzz" not in caplog.text


def test_the_libraries_recorded_are_those_that_weasyprint_loaded():
    loaded, recorded = load_weasyprint().text.ffi, typesetter.text_libraries()
    major, minor, micro = map(int, recorded["harfbuzz"].split("."))
    assert loaded.harfbuzz.hb_version_atleast(major, minor, micro)
    assert not loaded.harfbuzz.hb_version_atleast(major, minor, micro + 1)
    assert recorded["pango"] == str(loaded.pango.pango_version())
    assert (recorded["font-subsetter"] == "harfbuzz") == bool(loaded.harfbuzz_subset)


def test_loading_weasyprint_without_the_library_gives_no_warning():
    script = """
import cffi
from cabalidad.publishing.typesetter import load_weasyprint

def without_subset(ffi, name, *flags, dlopen=cffi.FFI.dlopen):
    if "subset" in name:
        raise OSError(name)
    return dlopen(ffi, name, *flags)

cffi.FFI.dlopen = without_subset
print(load_weasyprint().text.ffi.harfbuzz_subset)
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "report")}
    run = subprocess.run(
        [sys.executable, "-W", "always", "-c", script], env=environment, capture_output=True, text=True
    )
    assert run.stdout.strip() == "None"
    assert "HarfBuzz" not in run.stderr
