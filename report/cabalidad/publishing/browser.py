"""Prints a page through an installed Edge or Chrome, for machines without Pango."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

_COMMANDS = ("msedge", "microsoft-edge", "google-chrome", "chrome", "chromium", "chromium-browser")
_ON_WINDOWS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
_ON_MACOS = ("Microsoft Edge", "Google Chrome", "Chromium")
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--disable-extensions",
    "--disable-quic",
    "--disable-sync",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
)
_MOST_SECONDS = 300
_DATES = re.compile(rb"/(CreationDate|ModDate) \(D:[^)]*\)")
_PUBLISHED = re.compile(r'<meta name="dcterms.created" content="(\d{4})-(\d\d)-(\d\d)">')


def print_with_browser(html: str) -> bytes | None:
    """Gives the PDF from the first installed browser that can print the page, or None if none can."""
    for browser in installed_browsers():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
            folder = Path(name)
            page, pdf = folder / "report.html", folder / "report.pdf"
            page.write_bytes(html.encode())
            # Chromium refuses to start as root with its sandbox on.
            as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
            places = [f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={pdf}", page.as_uri()]
            try:
                subprocess.run([browser, *_FLAGS, *as_root, *places], capture_output=True, timeout=_MOST_SECONDS)
                printed = pdf.read_bytes()
            except (OSError, subprocess.TimeoutExpired):
                continue
            if printed.rstrip().endswith(b"%%EOF"):
                return _without_clock(printed, html)
    return None


def _without_clock(pdf: bytes, html: str) -> bytes:
    """Replaces the time of printing in a PDF with the date of publication, if the page has one.

    Blanks fill the rest of each entry, so that the file's offsets stay right.
    """
    published = _PUBLISHED.search(html)
    day = "".join(published.groups()).encode() if published else b""
    return _DATES.sub(lambda date: (b"/%b (D:%b)" % (date[1], day) if day else b"").ljust(len(date[0])), pdf)


def installed_browsers() -> Iterator[str]:
    if chosen := os.environ.get("CABALIDAD_BROWSER"):
        yield chosen
        return
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")))
    places = [Path(root, place) for root in roots for place in _ON_WINDOWS]
    places += [Path("/Applications", f"{name}.app", "Contents", "MacOS", name) for name in _ON_MACOS]
    yield from (str(place) for place in places if place.is_file())
    yield from filter(None, map(shutil.which, _COMMANDS))
