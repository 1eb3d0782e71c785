"""Prints the HTML report: with WeasyPrint as PDF/A, or else through a browser."""

import base64
import contextlib
import copy
import gc
import io
import logging
import os
import re
import threading
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from cabalidad.common.errors import ExplainedError
from cabalidad.common.text import _
from cabalidad.publishing.browser import print_with_browser
from cabalidad.publishing.floats import laid_out
from cabalidad.publishing.fonts import bundled_editions, edition_of, without_layout_tables
from cabalidad.publishing.glyphs import lacking_on_this_machine
from cabalidad.publishing.outcome import Outcome
from cabalidad.publishing.shaping import with_shaped_labels
from cabalidad.publishing.typesetter import load_weasyprint

# Users' text is escaped, so it can hold no tag.
_STYLE_SHEET = re.compile(r"<style>.*?</style>", re.DOTALL)
_EMBEDDED_FONT = re.compile(r"src: url\(data:font/ttf;base64,([A-Za-z0-9+/=]+)\)")
_FONT_CLOCK = "SOURCE_DATE_EPOCH"
_ONE_AT_A_TIME = threading.Lock()
"""The lock on printing, since the environment, the logger and the garbage collector belong to the whole process."""


def render_pdf(html: str) -> tuple[bytes | None, Outcome]:
    """Returns the PDF, if this machine can make one, and what else came of printing it."""
    weasyprint = load_weasyprint()
    return _with_weasyprint(weasyprint, html) if weasyprint else _without_pango(html)


def _without_pango(html: str) -> tuple[bytes | None, Outcome]:
    if pdf := print_with_browser(html):
        notice = _(
            "The Pango library was not found, so the PDF was printed through the browser. It is not PDF/A, and "
            "its tables and figures are not moved to fill the pages."
        )
    else:
        notice = _(
            "There is no PDF, because neither the Pango library nor Edge or Chrome could be used. Everything else was "
            "written. Install Edge or Chrome and run again, or open report.html and print it to PDF."
        )
    return pdf, Outcome((notice,), missing_glyphs=lacking_on_this_machine(_STYLE_SHEET.sub("", html)))


def _with_weasyprint(weasyprint: Any, html: str) -> tuple[bytes, Outcome]:
    fonts: dict[str, bytes] = {}
    refused: list[str] = []

    def set_aside(font: re.Match[str]) -> str:
        """Swaps a font's data URL for a short one.

        The CSS parser reads a URL letter by letter, which for the fonts takes a second.
        """
        url = f"font:{len(fonts)}"
        fonts[url] = base64.b64decode(font[1])
        return f"src: url({url})"

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return weasyprint.urls.URLFetcherResponse(url, fonts[url])
            if not url.lower().startswith("data:"):
                refused.append(url)
            return super().fetch(url, headers)

    with _ONE_AT_A_TIME, _logged_errors() as errors, _without_collections(), _without_clock():
        page = weasyprint.HTML(
            string=_STYLE_SHEET.sub(lambda sheet: _EMBEDDED_FONT.sub(set_aside, sheet[0]), with_shaped_labels(html)),
            base_url="study:/",
            url_fetcher=Fetcher(allowed_protocols={"data"}),
        )
        options = {"pdf_variant": "pdf/a-2u", "font_config": weasyprint.text.fonts.FontConfiguration(), "cache": {}}
        document = laid_out(page.etree_element, lambda root: _with_root(page, root).render(**options))
        document.fonts = _UsedFonts()
        pdf = document.write_pdf(pdf_variant="pdf/a-2u")
    if others := [error for error in errors if not any(url in error for url in refused)]:
        raise ExplainedError(_("The PDF could not be made whole: {cause}", cause=others[0][:300]))
    used = document.fonts.values()
    return pdf, Outcome(
        tuple(
            _("The report fetches nothing, so {address} was left out. Embed it as a data: URL.", address=url[:200])
            for url in dict.fromkeys(url.removeprefix("study:/") for url in refused)
        ),
        missing_glyphs=frozenset(chr(code) for font in used for code in font.missing),
        machine_fonts=frozenset(edition_of(io.BytesIO(font.file_content), font.index) for font in used)
        - bundled_editions(),
    )


def _with_root(page: Any, root: Element) -> Any:
    """Copies a page and gives it another root element.

    WeasyPrint takes no parsed document, and parsing ours again would take as long as measuring it.
    """
    twin = copy.copy(page)
    twin.etree_element, twin.wrapper_element = root, page.wrapper_element.from_html_root(root)
    return twin


class _UsedFonts(dict[object, Any]):
    """The fonts of a PDF, stripped of their tables of kerning and ligatures as they are added.

    A PDF does not need those tables, and fontTools takes a second to read them and drop them.
    """

    def __setitem__(self, key: object, font: Any) -> None:
        font.file_content = without_layout_tables(font.file_content)
        super().__setitem__(key, font)


@contextlib.contextmanager
def _without_clock() -> Iterator[None]:
    """Fixes the time with which fontTools stamps each font that it saves inside the block."""
    previous = os.environ.get(_FONT_CLOCK)
    os.environ[_FONT_CLOCK] = "0"
    try:
        yield
    finally:
        if previous is None:
            del os.environ[_FONT_CLOCK]
        else:
            os.environ[_FONT_CLOCK] = previous


@contextlib.contextmanager
def _logged_errors() -> Iterator[list[str]]:
    """Collects the errors that WeasyPrint logs, since it drops a bad image or font with only a log line."""
    messages: list[str] = []

    def passes(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            messages.append(record.getMessage())
        return "HarfBuzz-Subset" not in str(record.msg)  # it asks for a library that the user does not need

    logger = logging.getLogger("weasyprint")
    logger.addFilter(passes)
    try:
        yield messages
    finally:
        logger.removeFilter(passes)


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """Turns off garbage collection inside the block.

    Layout makes millions of objects that live to the end, and looking for garbage among them takes a third of its time.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
