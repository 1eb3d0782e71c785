"""Prints the HTML report with WeasyPrint."""

import contextlib
import io
import logging

from cabalidad.common.errors import ExplainedError
from cabalidad.common.text import _


class NoPdfEngine(ExplainedError):
    """Everything but the PDF can still be written."""


class _LoggedErrors(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage()[:300])


def render_pdf(html: str) -> bytes:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # WeasyPrint prints its own advice when Pango is missing
            import weasyprint
    except OSError:
        raise NoPdfEngine(
            _("The PDF needs the Pango library, which was not found. The README says how to install it.")
        ) from None
    # WeasyPrint drops a bad image or font with only a log line.
    errors, logger = _LoggedErrors(), logging.getLogger("weasyprint")
    logger.addHandler(errors)
    try:
        pdf = weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols={"data"})).write_pdf()
    finally:
        logger.removeHandler(errors)
    if errors.messages:
        raise ExplainedError(_("The PDF could not be made whole: {cause}", cause=errors.messages[0]))
    return pdf
