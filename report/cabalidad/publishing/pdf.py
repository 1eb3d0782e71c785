"""Prints the HTML report: with WeasyPrint as PDF/A, or else through a browser."""

import base64
import contextlib
import gc
import io
import logging
import re
from collections.abc import Iterator
from typing import Any

from cabalidad.common.errors import ExplainedError
from cabalidad.common.text import Text, _
from cabalidad.publishing.browser import print_with_browser

_EMBEDDED_FONT = re.compile(r"url\(data:font/ttf;base64,([A-Za-z0-9+/=]+)\)")


def render_pdf(html: str) -> tuple[bytes | None, list[Text]]:
    """The PDF, if this machine can make one, and what the user must be told."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # WeasyPrint prints its own advice when Pango is missing
            import weasyprint
    except (OSError, ImportError):
        return _without_pango(html)
    return _with_weasyprint(weasyprint, html)


def _without_pango(html: str) -> tuple[bytes | None, list[Text]]:
    if pdf := print_with_browser(html):
        return pdf, [
            _(
                "The Pango library was not found, so the PDF was printed through the browser. It is not PDF/A, and "
                "its contents have no page numbers."
            )
        ]
    return None, [
        _(
            "There is no PDF, because neither the Pango library nor Edge or Chrome could be used. Everything else was "
            "written. Install Edge or Chrome and run again, or open report.html and print it to PDF."
        )
    ]


def _with_weasyprint(weasyprint: Any, html: str) -> tuple[bytes, list[Text]]:
    fonts: dict[str, bytes] = {}
    refused: list[str] = []

    def set_aside(font: re.Match[str]) -> str:
        """The CSS parser reads a data URL letter by letter, which for the fonts takes a second."""
        url = f"font:{len(fonts)}"
        fonts[url] = base64.b64decode(font[1])
        return f"url({url})"

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return weasyprint.urls.URLFetcherResponse(url, fonts[url])
            if not url.lower().startswith("data:"):
                refused.append(url)
            return super().fetch(url, headers)

    with _logged_errors() as errors, _without_collections():
        page = weasyprint.HTML(
            string=_EMBEDDED_FONT.sub(set_aside, html),
            base_url="study:/",
            url_fetcher=Fetcher(allowed_protocols={"data"}),
        )
        pdf = page.write_pdf(pdf_variant="pdf/a-2u")
    if others := [error for error in errors if not any(url in error for url in refused)]:
        raise ExplainedError(_("The PDF could not be made whole: {cause}", cause=others[0][:300]))
    return pdf, [
        _("The report fetches nothing, so {address} was left out. Embed it as a data: URL.", address=url[:200])
        for url in dict.fromkeys(url.removeprefix("study:/") for url in refused)
    ]


@contextlib.contextmanager
def _logged_errors() -> Iterator[list[str]]:
    """WeasyPrint drops a bad image or font with only a log line."""
    messages: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append(record.getMessage())

    handler, logger = Collector(logging.ERROR), logging.getLogger("weasyprint")
    logger.addHandler(handler)
    try:
        yield messages
    finally:
        logger.removeHandler(handler)


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """Layout makes millions of objects that live to the end; looking for garbage among them takes a third of it."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
